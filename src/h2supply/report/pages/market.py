"""The report's section on the power market, and on what the electrolysers do to it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.errors import listing
from h2supply.inputs import europe
from h2supply.market.shape import price_shape
from h2supply.readers.words.zones import known_zone
from h2supply.report.tabular import renewable
from h2supply.report.tabular.effects import TOTALS_FILE, Effects
from h2supply.report.tabular.summary import price_changes, span
from h2supply.supply.results.comparison import CHOICE, are_comparable
from h2supply.supply.results.result import Result

_MOST_ZONES = 8  # in a table
_MOST_BRANCHES = 10
COST_HEADINGS = {
    "scenario": "Scenario",
    "round": "Round",
    "cost_planned_eur_per_kg": "At the prices planned on",
    "cost_resulting_eur_per_kg": "At the prices that result",
    "works_cost_planned_eur_per_kg": "Works, as planned",
    "works_cost_resulting_eur_per_kg": "Works, at those prices",
    "feedback": "Outcome",
    "unmatched_resulting_pct": "Use then left unmatched (%)",
    "works_unmatched_resulting_pct": "Of works (%)",
    "gap": "Gap",
    "plan_changed": "Replanning changes it",
}


def section(
    summary: pd.DataFrame, results: Sequence[Result], folder: Path, markets: Mapping[str, str]
) -> dict[str, Any]:
    """Return the content of the report's section on the market in `folder`.

    `markets` has the folder of each scenario's market.
    """
    fed_back = summary[summary["feedback"] != "none"]
    first = next(result for result in results if not result.settings["supply"].get("prices"))
    results = [result for result in results if result.name in set(fed_back["scenario"])]
    settings = first.settings["market"]
    plants = files.read_csv(folder / "generation.csv", ("carrier", "zone"))
    zones = files.read_csv(folder / "zones.csv", ("zone",))
    changes = price_changes(fed_back, "eur_per_mwh")
    changes = changes.loc[:, changes.columns.isin(changes.abs().max().nlargest(_MOST_ZONES).index)]
    effects = {r.name: e for r in results if (e := Effects.of(r, markets.get(r.name, folder)))}
    is_own = bool(settings.get("network"))
    return {
        "is_own": is_own,
        "is_fed_back": bool(results),
        "own_prices": _own_prices(folder) if is_own else None,
        "mismatches": mismatches([folder, *markets.values()]),
        "built": _built(effects),
        "zone_count": len(zones),
        "shortage": bool(zones["shortage_hours"].any()),
        "zones": None
        if len(zones) > _MOST_ZONES
        else _zones(zones, is_own or not settings["neighbours"]),
        "features": [] if is_own else features(settings),
        "has_neighbours": bool(settings["neighbours"]) and not is_own,
        "mix": _mix(plants),
        "shape": _shape(folder, first, is_own),
        "changes": changes.rename_axis("Scenario").reset_index(),
        "effects": _effects(results, effects),
        "states_co2": any(each.before["co2_t"] is not None for each in effects.values()),
        "generation": _generation(effects),
        "congested": _congested(effects),
        "uniform": _uniform(fed_back, results, effects),
        "costs": fed_back.filter(list(COST_HEADINGS))
        .drop(columns="gap")
        .rename(columns=COST_HEADINGS),
        "rounds": {r.name: rounds_table(r) for r in results if "feedback" in r.summary},
        "exemptions": renewable.exemptions([] if is_own else results, plants, zones),
    }


def mismatches(markets: Iterable[files.PathLike]) -> list[str]:
    """Return the warnings of those networks whose new solve did not give their file's results."""
    paths = (Path(market, TOTALS_FILE) for market in markets)
    totals = (files.read_json(path) for path in paths if path.is_file())
    warnings = (each.get("own_network", {}).get("warning") for each in totals)
    return list(dict.fromkeys(filter(None, warnings)))


def _own_prices(folder: Path) -> str:
    """Return sentences on which prices of a user's network are planned on, beside the others."""
    found = files.read_json(folder / TOTALS_FILE).get("own_network", {})
    theirs, ours = (found.get(f"{which}_mean_eur_per_mwh") for which in ("file", "solved"))
    capacities = "free" if found.get("capacities") == "optimised" else "fixed"
    if found.get("prices") == "file":
        text = f"Plans use the prices in its file, whose mean is {theirs:.2f} EUR/MWh."
        if ours is None:
            return f"{text} It was not solved again."
        return (
            f"{text} Solved again with its capacities {capacities}, it gives {ours:.2f}. What the "
            "load changes in that solve is added to the file's prices."
        )
    beside = "" if theirs is None else f", against {theirs:.2f} in its file"
    return (
        f"Plans use the prices of a new solve with its capacities {capacities}, whose mean is "
        f"{ours:.2f} EUR/MWh{beside}."
    )


def _built(effects: Mapping[str, Effects]) -> pd.DataFrame:
    """Return the change in capacity by carrier and scenario, without those that hardly move."""
    table = pd.DataFrame({name: each.built for name, each in effects.items()})
    moved = table.abs().max(axis=1).sort_values(ascending=False)
    table = table.loc[moved.index[moved >= 0.05]]
    return table.rename(lambda name: name[:1].upper() + name[1:]).reset_index(names="Capacity")


def _zones(zones: pd.DataFrame, is_closed: bool) -> pd.DataFrame:
    names = {
        "zone": "Zone",
        "mean_price_eur_per_mwh": "Mean price (EUR/MWh)",
        "load_twh": "Load (TWh)",
        "shortage_hours": "Hours short",
    } | ({} if is_closed else {"import_twh": "Imports (TWh)", "export_twh": "Exports (TWh)"})
    return zones.filter(list(names)).rename(columns=names)


def features(market: Mapping[str, Any]) -> list[str]:
    """Return, in words, the features that this market has and the thesis's market lacks."""
    features = {
        "reservoirs that choose when to run": market["reservoirs"],
        "output that must run": any(g["must_run"] for g in market["generators"].values()),
        "hourly transfer limits": market["hourly_limits"],
        "trade at given prices with " + ", ".join(market["neighbours"]): market["neighbours"],
    }
    return [feature for feature, present in features.items() if present]


def _mix(plants: pd.DataFrame) -> pd.DataFrame:
    mix = plants.groupby("carrier", sort=False)[["capacity_mw", "energy_twh"]].sum()
    table = {
        "Capacity (MW)": mix["capacity_mw"],
        "Energy (GWh)": 1000 * mix["energy_twh"],
        "Share": mix["energy_twh"] / mix["energy_twh"].sum(),
    }
    return pd.DataFrame(table).rename_axis("Source").reset_index()


def _shape(folder: Path, result: Result, is_own: bool) -> pd.DataFrame:
    """Return a table of the shape of the modelled prices beside that of the observed ones.

    The mean price of a user's network stands beside the zones that the network lies in.
    """
    observed = files.read_csv(europe.FOLDER / "price_shapes.csv", ("zone",))
    modelled = price_shape(files.read_series(folder / ("uniform.csv" if is_own else "prices.csv")))
    if is_own:
        codes = {each.code for each in europe.countries_at(result.served).values()}
        known = {zone for code in codes for zone in europe.countries()[code].zones}
        modelled.index, like = ["All buses, by load"], {"All buses, by load": known}
    else:
        like = {zone: {known_zone(zone) or zone} for zone in modelled.index[:_MOST_ZONES]}
    rows = []
    for zone, alike in like.items():
        seen = observed[observed["zone"].isin(alike)]
        years = span(seen["year"] if len(seen) else observed["year"][-1:], "d")
        where = f"{listing(sorted(alike), 3)}, {years}" if len(seen) else f"Europe's zones, {years}"
        seen = seen if len(seen) else observed[observed["year"] == int(years)]
        rows.append(
            {
                "Zone": zone,
                "A day's spread": modelled.at[zone, "daily_spread"],
                "Observed spread": span(seen["daily_spread"], ".2f"),
                "Cheap hours": modelled.at[zone, "cheap_share"],
                "Observed cheap hours": span(seen["cheap_share"], ".0%"),
                "Observed in": where,
            }
        )
    return pd.DataFrame(rows)


def _effects(results: Sequence[Result], effects: Mapping[str, Effects]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Scenario": result.name,
            "The system's cost, EUR/kg": effects[result.name].system_eur_per_kg,
            "Its CO2, kg per kg": effects[result.name].kg_co2_per_kg,
            "The legal figure, kg CO2e per kg": result.summary.get("emissions", {}).get(
                "kg_co2e_per_kg"
            ),
        }
        for result in results
        if result.name in effects
    ).infer_objects()


def _generation(effects: Mapping[str, Effects]) -> pd.DataFrame:
    """Return each carrier's change in generation as a share of the load, by scenario.

    Carriers that hardly move are left out, and so is a plan that exports more than it draws.
    """
    shares = pd.DataFrame(
        {n: e.energy_mwh / mwh for n, e in effects.items() if (mwh := e.energy_mwh.sum()) > 1e-6}
    ).fillna(0)
    shares = shares[shares.abs().max(axis=1) >= 0.005].T
    return shares.rename(columns=lambda c: c[:1].upper() + c[1:]).reset_index(names="Scenario")


def _congested(effects: Mapping[str, Effects]) -> pd.DataFrame:
    """Return the branches whose hours at their limit the first scenario increases most."""
    if not effects:
        return pd.DataFrame()
    hours = next(iter(effects.values())).congested_hours.eval("more = after - before")
    hours = hours.query("more > 0").nlargest(_MOST_BRANCHES, "more")[["before", "after"]]
    return hours.set_axis(["Without hydrogen", "With it"], axis=1).reset_index(names="Branch")


def _uniform(
    summary: pd.DataFrame, results: Sequence[Result], effects: Mapping[str, Effects]
) -> list[str]:
    """Return a text on what ignoring the grid costs, for each scenario with uniform pricing."""
    costs, sentences = summary.set_index("scenario"), []
    pricing = {r.name: r.summary["settings"]["market"].get("pricing") for r in results}
    for result in (r for r in results if pricing[r.name] == "uniform"):
        planned, paid = costs.loc[
            result.name, ["cost_planned_eur_per_kg", "cost_resulting_eur_per_kg"]
        ]
        text = (
            f"Planned on one price for all, {result.name} seems to cost {planned:.2f} EUR/kg. At "
            f"the prices of its own buses it costs {paid:.2f}"
        )
        nodal = (r for r in results if pricing[r.name] != "uniform")
        twins = (r for r in nodal if are_comparable(result, r, ["market.pricing", *CHOICE]))
        if (twin := next(twins, None)) and {result.name, twin.name} <= effects.keys():
            more = effects[result.name].system_eur_per_kg - effects[twin.name].system_eur_per_kg
            theirs = costs.at[twin.name, "cost_resulting_eur_per_kg"]
            text += f", where {twin.name} costs {theirs:.2f}. Beside that, the power system's own "
            text += f"cost changes by {more:+.2f} EUR/kg"
        sentences.append(f"{text}.")
    return sentences


def rounds_table(result: Result) -> pd.DataFrame:
    table = files.read_csv(result.folder / "rounds.csv")
    prices = table.filter(regex="^price_").rename(
        columns=lambda c: c[len("price_") : -len("_eur_per_mwh")]
    )
    prices = prices if prices.shape[1] <= _MOST_ZONES else prices.mean(axis=1).to_frame("All buses")
    table["plan_changed"] = table["plan_changed"].map({True: "yes", False: "no"})
    return table.filter(list(COST_HEADINGS)).rename(columns=COST_HEADINGS).join(prices)
