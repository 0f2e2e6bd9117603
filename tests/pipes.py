"""Small networks of works with their optimum by trying every flow, and Steiner trees as such."""

import numpy as np
import pandas as pd

from builders import hours

UNIT = 5000  # kg a day. Every amount is a multiple of it, so some optimal flows are too.
DIAMETERS = {100: (1, 3e5), 200: (2, 4e5), 300: (4, 6e5)}  # units, and EUR per km
PLACES = ["buyer", "steel", "glass", "site", "junction", "source"]


def network_case(seed, **supply):
    """The arguments of `solve`. The pure buyer takes more than the widest pipe carries."""
    rng = np.random.default_rng([seed, 9])
    at = pd.DataFrame(
        {"lat": rng.uniform(59, 60, 6), "lon": rng.uniform(14, 16, 6), "zone": list("BBBABB")},
        pd.Index(PLACES, name="name"),
    )
    ends = ["site junction", "junction buyer", "junction steel", "source buyer", "steel glass"]
    pipes = pd.DataFrame([pair.split() for pair in [*ends, "glass source"]], columns=["from", "to"])
    diameters = {
        mm: {"kg_per_day": units * UNIT, "investment_eur_per_km": eur / 2}
        for mm, (units, eur) in DIAMETERS.items()
    }
    return {
        "works": at[:3].assign(
            demand_kg_per_day=UNIT * np.array([5, rng.integers(1, 4), 1]),
            max_mw=[0, np.nan, np.nan],
        ),
        "sites": at[3:5].assign(max_mw=[np.nan, 0], connection_eur_per_year=[3e5, 0]),
        "sources": at[5:].assign(
            price_eur_per_kg=rng.uniform(2, 3), max_kg_per_day=2 * UNIT, kg_co2e_per_kg=9.0
        ),
        "pipes": pipes.assign(km=rng.uniform(10, 90, 6).round(), cost_share=[1, 0.3, 0.3, 1, 1, 1]),
        "prices": pd.DataFrame({"A": rng.uniform(5, 25), "B": 60.0}, hours(1)).round(2),
        "gap": 1e-4,
        "use": "planning",
        "replace": ["supply.network.diameters"],
        "supply": {
            "network": {
                "diameters": diameters,
                "compression_eur_per_kg_1000km": 0.5,
                "cost_factor": 2,
            }
        }
        | supply,
    }


def by_enumeration(case, settings, most_mw_in_a=np.inf):
    """The least yearly cost, written from the manual alone.

    At flat prices a plant runs all the time, and its cost is concave in what it makes.
    """
    supply, wacc = settings["supply"], settings["finance"]["wacc"]
    unit, fees, pipes = supply["electrolyser"], supply["central"], case["pipes"]

    def yearly(asset):
        return wacc / (1 - (1 + wacc) ** -asset["lifetime_years"]) + asset["om_share"]

    flows = np.indices([9] * len(pipes), np.int8).reshape(len(pipes), -1).T - 4
    made = {place: np.zeros(len(flows)) for place in PLACES}
    for name, kg in case["works"]["demand_kg_per_day"].items():
        made[name] += kg
    total = np.zeros(len(flows))
    eur_per_km = [0] + [next(e for u, e in DIAMETERS.values() if u >= n) for n in range(1, 5)]
    for pipe, units in zip(pipes.to_dict("records"), flows.T.astype(int), strict=True):
        made[pipe["from"]] += UNIT * units
        made[pipe["to"]] -= UNIT * units
        invested = pipe["km"] * pipe["cost_share"] * np.take(eur_per_km, abs(units))
        total += invested * yearly(supply["pipeline"])
        total += 365 * UNIT * abs(units) * 0.5 * pipe["km"] / 1000
    source = case["sources"].loc["source"]
    total += 365 * made["source"] * source["price_eur_per_kg"]
    is_possible = np.all([kg >= 0 for kg in made.values()], axis=0)
    is_possible &= (made["buyer"] == 0) & (made["junction"] == 0)
    is_possible &= made["source"] <= source["max_kg_per_day"]
    for name, zone in (("steel", "B"), ("glass", "B"), ("site", "A")):
        kg = made[name].clip(min=0)
        mw = kg * unit["kwh_per_kg"] / 24_000
        scaling = np.minimum(mw, unit["scale_ends_mw"] or np.inf)
        scale = (scaling / unit["reference_mw"]) ** unit["scale_exponent"]
        scale *= 1 + unit["scale_exponent"] * (mw - scaling) / (unit["scale_ends_mw"] or 1)
        total += 1000 * unit["investment_eur_per_kw"] * unit["reference_mw"] * scale * yearly(unit)
        per_mwh = case["prices"][zone].mean() + fees["grid_eur_per_mwh"]
        per_mwh += 1000 * unit["stack_eur_per_kw"] / unit["stack_hours"]
        total += mw * (8760 * per_mwh + 1000 * fees["grid_eur_per_kw_year"])
        total += 365 * kg * unit["water_eur_per_kg"]
    total += (made["site"] > 0) * case["sites"].at["site", "connection_eur_per_year"]
    is_possible &= made["site"] * unit["kwh_per_kg"] / 24_000 <= most_mw_in_a * (1 + 1e-9)
    return total[is_possible].min()


def steiner_case(path):
    """The arguments of `solve` for an STP file. One terminal is a source that gives hydrogen away.

    The other terminals are pure buyers, all other nodes are junctions, and a km costs a EUR a year.
    """
    rows = [line.split() for line in path.read_text().splitlines()]
    edges = [(f"n{r[1]}", f"n{r[2]}", float(r[3])) for r in rows if r[:1] == ["E"]]
    root, *terminals = (f"n{row[1]}" for row in rows if row[:1] == ["T"])
    names = sorted({name for edge in edges for name in edge[:2]})
    at = pd.DataFrame({"lat": 59.0, "lon": 15.0, "zone": "A"}, pd.Index(names, name="name"))
    diameter = {"kg_per_day": 1000 * len(terminals), "investment_eur_per_km": 1}
    return {
        "works": at.loc[terminals].assign(demand_kg_per_day=1000, max_mw=0),
        "sites": at.drop([root, *terminals]).assign(max_mw=0),
        "sources": at.loc[[root]].assign(price_eur_per_kg=0, kg_co2e_per_kg=0),
        "pipes": pd.DataFrame(edges, columns=["from", "to", "km"]),
        "prices": pd.DataFrame({"A": 50.0}, hours(1)),
        "gap": 1e-4,
        "use": "planning",
        "replace": ["supply.network.diameters"],
        "finance": {"wacc": 0},
        "supply": {
            "pipeline": {"lifetime_years": 1, "om_share": 0},
            "network": {"diameters": {100: diameter}, "compression_eur_per_kg_1000km": 0},
        },
    }
