"""Small projects, and the same site as PyPSA users would build it."""

from math import inf

import numpy as np
import pandas as pd

from builders import hours
from h2supply.config.load import load_settings
from h2supply.finance import annuity
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.industry import Industry


def generator(name, eur_per_kw):
    terms = {"investment_eur_per_kw": eur_per_kw, "lifetime_years": 25, "om_share": 0.02}
    return {name: {"availability": f"{name}.csv"} | terms}


OWN = {"generators": generator("wind", 900) | generator("solar", 500)}
BATTERY = {
    "battery": {"enabled": True, "investment_eur_per_kw": 150, "investment_eur_per_kwh": 250}
}
HEAT = {"electrolyser.heat": {"share": 0.2, "price_eur_per_mwh": 25}}
CURVE = {"electrolyser.part_load": {0.25: 52.5, 0.5: 52.0, 0.75: 54.0}}
STATES = {"electrolyser.min_load": 0.3, "electrolyser.standby_share": 0.02}
STATES["electrolyser.start_eur_per_mw"] = 12
RESERVES = {
    "reserves.up": {"prices": "up.csv", "max_share": 0.5},
    "reserves.down": {"prices": "down.csv", "max_share": 0.3},
}
LINEAR = {"electrolyser.scale_exponent": 1}


def ppa(eur_per_mwh, matching="hourly", **terms):
    contract = {"availability": "farm.csv", "price_eur_per_mwh": eur_per_mwh} | terms
    return {"renewable": {"matching": matching, "contracts": {"farm": contract}}}


def series(seed, days=2):
    """Prices, and the other series by the names that a problem gives them."""
    rng, index = np.random.default_rng([seed, 5]), hours(days)

    def waves(mean, swing, length_h):
        phase = rng.uniform(0, 6) + 2 * np.pi * np.arange(len(index)) / length_h
        return mean + swing * (np.sin(phase) + rng.normal(0, 0.25, len(index)))

    wind = waves(0.35, 0.33, 31).clip(0, 1)
    values = {
        "prices": waves(110, 90, 12) - 120 * wind,
        "generators.wind": wind,
        "generators.solar": 0.6 * np.sin((index.hour - 6) * np.pi / 12).to_numpy().clip(0),
        "farm": waves(0.4, 0.25, 17).clip(0.05, 1),
        "reserves.up": waves(12, 8, 9).clip(0),
        "reserves.down": waves(12, 8, 7).clip(0),
    }
    tables = {name: pd.DataFrame({"A": each.round(4)}, index) for name, each in values.items()}
    return tables.pop("prices"), tables


def works_table(**columns):
    row = {"lat": 59.0, "lon": 15.0, "zone": "A", "demand_kg_per_day": 8000.0, "max_mw": np.nan}
    return pd.DataFrame([row | columns], pd.Index(["Mill"], name="name"))


def project(supply, seed=0, days=2, **columns):
    """`supply` has settings by their dotted paths."""
    prices, given = series(seed, days)
    overrides = {f"supply.{key}": value for key, value in supply.items()}
    settings, works = (
        load_settings(overrides={"use": "planning"} | overrides),
        works_table(**columns),
    )
    terms, industry = (settings.supply, settings.finance.wacc), Industry(works)
    return make_problem(
        works[:0], works[:0], prices, None, *terms, availability=given, industry=industry
    )


def in_pypsa(problem):
    """The yearly cost of a site with generators, a battery, a tank and perhaps heat."""
    import pypsa

    from h2supply.readers.networks import pypsa_options

    supply, unit, battery = problem.supply, problem.supply.electrolyser, problem.supply.battery
    works = problem.offtakers.iloc[0].dropna()
    price, fees = problem.prices_eur_per_mwh[works["zone"]], supply.central
    kg_per_mwh, one_way = 1000 / unit.kwh_per_kg, battery.round_trip_efficiency**0.5

    def yearly(eur, asset):
        return eur * (annuity(problem.wacc, asset.lifetime_years) + asset.om_share)

    def extendable(name, eur_per_kw, asset, size="p"):
        cost = {"capital_cost": yearly(1000 * eur_per_kw, asset)}
        return {"name": name, f"{size}_nom_extendable": True} | cost

    def share_sizes(network, _):
        """One inverter charges and discharges, and one connection imports and exports."""
        model = network.model
        flow, size = model["Link-p"], model["Link-p_nom"]
        through = flow.sel(name="charge", drop=True) + one_way * flow.sel(
            name="discharge", drop=True
        )
        model.add_constraints(through <= size.sel(name="charge", drop=True), name="inverter")
        carried = model["Generator-p"].sel(name=["import", "export"]).sum("name")
        connection = model.add_variables(0, name="connection")
        model.add_constraints(carried <= connection, name="connection")
        model.objective += 1000 * fees.grid_eur_per_kw_year * connection

    with pypsa_options():
        network = pypsa.Network(snapshots=price.index)
        network.snapshot_weightings["objective"] = 8760 / len(price)
        network.add("Carrier", "AC")
        network.add("Bus", ["power", "hydrogen", "battery", "heat"])
        network.add("Load", "works", bus="hydrogen", p_set=works["demand_kg_per_day"] / 24)
        tank = extendable(
            "tank",
            works.get("tank_eur_per_kg", supply.storage.gas.investment_eur_per_kg) / 1000,
            supply.storage.gas,
            "e",
        )
        network.add("Store", **tank, bus="hydrogen", e_cyclic=True)
        wear = 1000 * unit.stack_eur_per_kw / unit.stack_hours + unit.water_eur_per_kg * kg_per_mwh
        outputs = {"bus1": "hydrogen", "efficiency": kg_per_mwh}
        outputs |= {"bus2": "heat", "efficiency2": unit.heat.share}
        electrolyser = extendable("electrolyser", unit.investment_eur_per_kw, unit)
        network.add("Link", **electrolyser, bus0="power", **outputs, marginal_cost=wear)
        for name, terms in supply.generators.items():
            shares = problem.series[f"generators.{name}"][works["zone"]]
            own = extendable(name, terms.investment_eur_per_kw, terms)
            most_mw = works.get(f"{name}_max_mw", inf)
            network.add("Generator", **own, bus="power", p_max_pu=shares, p_nom_max=most_mw)
        cells = extendable("cells", battery.investment_eur_per_kwh, battery, "e")
        network.add("Store", **cells, bus="battery", e_cyclic=True)
        inverter = extendable("charge", battery.investment_eur_per_kw, battery)
        network.add("Link", **inverter, bus0="power", bus1="battery", efficiency=one_way)
        network.add(
            "Link", "discharge", bus0="battery", bus1="power", efficiency=one_way, p_nom=1e4
        )
        for name, bus, sign, mw, eur in (
            ("import", "power", 1, works.get("import_mw", 1e4), price + fees.grid_eur_per_mwh),
            ("export", "power", -1, works.get("export_mw", 0), -price),
            ("heat", "heat", -1, works.get("heat_mw", 1e4), -unit.heat.price_eur_per_mwh),
            ("cooling", "heat", -1, 1e4, 0),
        ):
            network.add("Generator", name, bus=bus, sign=sign, p_nom=mw, marginal_cost=eur)
        network.optimize(
            extra_functionality=share_sizes, include_objective_constant=False, log_to_console=False
        )
    return network.objective
