"""A row per scenario: its cost, and what it does to power prices."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.renewable import Renewable
from h2supply.finance import HOURS_PER_YEAR
from h2supply.model.matching import PowerUse
from h2supply.readers.summary import counted
from h2supply.report.tabular.effects import Effects
from h2supply.report.tabular.project import projects_of
from h2supply.supply.data.matching import matching_in
from h2supply.supply.results.result import Result

TEXT_COLUMNS = ("scenario", "status", "design", "carrier", "profile")
WITHOUT_ROUNDS = ("one pass", "none")  # as `feedback`; the second also for given prices
_OF_CHOICE = ("total_eur_per_year", "gap", "served_share")
_OF_WORKS = ("cost_eur_per_kg", "gap")
_OF_NETWORK = ("km", "saving_eur_per_year", "tariff_eur_per_kg")
_OF_EFFECTS = {
    "system_cost_eur_per_kg": "system_eur_per_kg",
    "market_kg_co2_per_kg": "kg_co2_per_kg",
}
DELIVERED_AS = {
    "gas": "compressed gas",
    "liquid": "liquid hydrogen",
    "lohc": "hydrogen in a liquid carrier (LOHC)",
}
MODE_WORDS = {
    "onsite": "made on site",
    "gas": "by gas trailer",
    "liquid": "by liquid trailer",
    "lohc": "by LOHC trailer",
    "pipeline": "by pipeline",
    "network": "by shared pipe",
}


def summarise(summaries: Iterable[str], prices_before: Iterable[str]) -> pd.DataFrame:
    """Return the summary table, with a row for each scenario.

    It is made from each scenario's `summary.json`, and the market prices that it was planned on.
    """
    paths = list(prices_before)
    prices = {path: files.read_series(path) for path in set(paths)}
    return pd.DataFrame(
        _row(Result.beside(summary), prices[path], Path(path).parent)
        for summary, path in zip(summaries, paths, strict=True)
    )


def read_summary(path: files.PathLike) -> pd.DataFrame:
    return files.read_csv(path, TEXT_COLUMNS)


def price_changes(summary: pd.DataFrame, unit: str = "pct") -> pd.DataFrame:
    """Return the change of each zone's mean price by scenario, in `pct` or `eur_per_mwh`."""
    changes = summary.set_index("scenario").filter(regex=f"^price_change_.+_{unit}$")
    return changes.rename(columns=lambda name: name[len("price_change_") : -len(unit) - 1])


def _row(result: Result, prices_before: pd.DataFrame, market: Path) -> dict[str, Any]:
    summary, settings = result.summary, result.summary["settings"]
    has_market = not settings["supply"].get("prices")
    is_fed_back = has_market and settings.get("feedback", {}).get("rounds") != 0
    rise = result.series("prices") - prices_before if is_fed_back else prices_before.iloc[:, :0]
    before, change = prices_before.mean(), rise.mean().round(9)
    statuses = [part.summary["status"] for part in result.parts]
    percent = (100 * change / before[change.index].abs()).where(before != 0)
    planned_on = prices_before
    if has_market and settings.get("market", {}).get("pricing") == "uniform":
        planned_on = (0 * prices_before).add(
            files.read_series(market / "uniform.csv")["uniform"], axis=0
        )
    effects = Effects.of(result, market) if is_fed_back else None
    return {
        "scenario": result.name,
        "cost_eur_per_kg": result.cost_eur_per_kg,
        "gap": summary["gap"],
        **{f"{code.lower()}_eur_per_kg": eur for code, eur in result.components_eur_per_kg.items()},
        **{f"price_change_{zone}_eur_per_mwh": eur for zone, eur in change.items()},
        **{f"price_change_{zone}_pct": pct for zone, pct in percent.items()},
        **{f"price_{zone}_eur_per_mwh": eur for zone, eur in before.items()},
        **_costs_around_feedback(
            result, planned_on, rise + (prices_before - planned_on)[rise.columns]
        ),
        "status": next((s for s in statuses if s != "optimal"), "optimal"),
        "design": settings["supply"]["design"],
        "carrier": settings["supply"]["carrier"],
        "profile": settings["demand"]["profile"],
        "demand_t_per_year": summary["demand_kg_per_year"] / 1000,
        "stations": len(result.stations) if result.has_stations else 0,
        "standard_stations": summary["standard_stations"],
        "central_plants": int((result.plants["kind"] == "central").sum()),
        "onsite_plants": int((result.plants["kind"] == "onsite").sum()),
        "capacity_mw": result.plants["capacity_mw"].sum(),
        **(stage_costs(result) if result.is_planning else {}),
        **{f"works_{key}": summary["works"][key] for key in _OF_WORKS if result.of_works},
        **_of_projects(result),
        **{f"network_{key}": result.network[key] for key in _OF_NETWORK if result.network},
        **{f"choice_{key}": result.choice[key] for key in _OF_CHOICE if result.choice},
        **{name: getattr(effects, key) for name, key in _OF_EFFECTS.items() if effects},
    }


def _of_projects(result: Result) -> dict[str, float]:
    """Return the further sizes and the shortfall of all of a result's projects together."""
    if not (projects := projects_of(result)):
        return {}
    sizes = [f"{name}_mw" for name in projects[0].supply["generators"]]
    sizes += ["tank_kg", "battery_mw", "battery_mwh", "connection_mw", "power_only_eur_per_year"]
    totals = result.works[sizes].sum()
    totals["shortfall_kg_per_year"] = sum(each.shortfall_kg_per_year for each in projects)
    return {f"works_{name}": total for name, total in totals.items()}


def stage_costs(result: Result) -> dict[str, Any]:
    """Return the cost at the plant gate and at the cheapest and the most expensive station.

    The costs are in EUR/kg, and the emissions follow in kg CO2e per kg. The result must have the
    planning costing.
    """
    delivered = result.stations["cost_eur_per_kg"]
    if not result.has_stations:
        delivered = delivered.iloc[:0]
    return {
        "gate_cost_eur_per_kg": result.summary["gate_cost_eur_per_kg"],
        "cheapest_station_eur_per_kg": delivered.min(),
        "dearest_station_eur_per_kg": delivered.max(),
        "kg_co2e_per_kg": result.summary["emissions"]["kg_co2e_per_kg"],
    }


def _costs_around_feedback(
    result: Result, before: pd.DataFrame, rise: pd.DataFrame
) -> dict[str, Any]:
    """Return the cost at the prices that were planned on and at those that result, in EUR/kg."""
    if rounds := result.summary.get("feedback"):
        costs = {key: value for key, value in rounds.items() if "cost_" in key}
        return costs | {"feedback": rounds["outcome"]}
    if rise.columns.empty:
        costs = dict.fromkeys(
            ["cost_planned_eur_per_kg", "cost_resulting_eur_per_kg"], result.cost_eur_per_kg
        )
        return costs | {"feedback": "none"}
    load_mw, of_works = result.series("load"), {}
    if result.of_works:
        of_works = _costs_around_feedback(result.of_works, before, rise)
        of_works = {f"works_{key}": value for key, value in of_works.items() if key != "feedback"}
        load_mw = load_mw.sub(result.of_works.series("load"), fill_value=0)
    factors = result.summary["settings"]["supply"]["price_factors"]
    extra_eur = sum(factors.get(zone, 1) * mw @ rise[zone] for zone, mw in load_mw.items())
    unmatched = {}
    if len(result.contracts):
        seen = pd.Series(factors).reindex(before.columns, fill_value=1)
        (was_eur, _), (now_eur, percent) = (
            _contracts_at(result, prices * seen) for prices in (before, before + rise)
        )
        extra_eur += (now_eur - was_eur) * len(rise) / HOURS_PER_YEAR
        unmatched = {"unmatched_resulting_pct": percent}
    kg = result.summary["demand_kg_per_year"] * len(rise) / HOURS_PER_YEAR
    return (
        {
            "cost_planned_eur_per_kg": result.cost_eur_per_kg,
            "cost_resulting_eur_per_kg": result.cost_eur_per_kg + extra_eur / kg,
            "feedback": "one pass",
        }
        | unmatched
        | of_works
    )


def _contracts_at(result: Result, prices: pd.DataFrame) -> tuple[float, float]:
    """Return the yearly cost of a result's PPAs at these prices, in EUR.

    The second value is the percentage of electrolysis that they then leave unmatched.
    """
    supply, eur, short_mwh = result.settings["supply"], 0.0, 0.0
    unit = supply["electrolyser"]
    made_kg = result.series("production").loc[:, result.plants["capacity_mw"] > 0]
    flows = result.flows or {
        name: {"electrolysis_mw": kg * unit["kwh_per_kg"] / 1000} for name, kg in made_kg.items()
    }
    generators = supply["generators"] if result.is_project else ()
    uses = {n: PowerUse.of(f, generators, unit.get("standby_share", 0)) for n, f in flows.items()}
    rule = Renewable.model_validate(supply["renewable"])
    in_zone = cache(lambda zone: matching_in(prices[zone], result.availability, rule))
    for plant, own in result.contracts.set_index("contract").groupby("plant")["capacity_mw"]:
        matching = in_zone(result.plants.at[plant, "zone"])
        contracts_mw = own[matching.eur_per_mw.index].to_numpy()
        eur += matching.yearly_eur(contracts_mw, uses[plant].bought)
        short_mwh += matching.unmatched(own, uses[plant].to_match, uses[plant].own_output)
    return eur, round(100 * short_mwh / sum(use.electrolysis.sum() for use in uses.values()), 6)


def plant_counts(central: int, onsite: int) -> str:
    """Return the numbers of plants in words, like '3 central and 12 on-site plants'."""
    kinds = [
        f"{count} {kind}" for kind, count in (("central", central), ("on-site", onsite)) if count
    ]
    return " and ".join(kinds) + (" plant" if (onsite or central) == 1 else " plants")


def plants_of(result: Result) -> str:
    """Return a result's plants in words, like '2 central plants and 1 source'."""
    kinds = result.plants["kind"].value_counts()
    own = kinds.get("central", 0), kinds.get("onsite", 0) + kinds.get("works", 0)
    parts = [plant_counts(*own)] if any(own) else []
    parts += [f"{kinds['extension']} extended works"] if "extension" in kinds else []
    parts += [counted(kinds["source"], "sources")] if "source" in kinds else []
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def kind_of_pipe(cost_share: float) -> str:
    """Return whether a shared pipe is `new`, `repurposed` or `existing`, by what it costs."""
    if cost_share >= 1:
        return "new"
    return "repurposed" if cost_share else "existing"


def mode_counts(modes: pd.Series) -> str:
    """Return how stations are supplied in words, like '12 by gas trailer, 1 by pipeline'."""
    return ", ".join(f"{count} {MODE_WORDS[mode]}" for mode, count in modes.value_counts().items())


def span(values: pd.Series, spec: str) -> str:
    """Return the range of some values in words, or one number if they all print alike."""
    low, high = (format(value, spec) for value in (values.min(), values.max()))
    return "–" if values.isna().all() else low if low == high else f"{low} to {high}"


def terminal_table(summary: pd.DataFrame) -> str:
    width = max(summary["scenario"].str.len().max(), len("Scenario"))
    lines = [f"{'Scenario':<{width}}  EUR/kg     Gap  Power price change"]
    changes = price_changes(summary, "eur_per_mwh")
    for row in summary.itertuples():
        change = span(changes.loc[row.scenario], "+.2f")
        note = "" if row.status == "optimal" else "  (gap not reached)"
        note = note if row.feedback in WITHOUT_ROUNDS else f"  (feedback {row.feedback})"
        if pd.notna(whole := getattr(row, "choice_gap", None)):
            note += f"  ({row.stations} stations; with their choice, the gap is {whole:.2%})"
        if pd.notna(works := getattr(row, "works_cost_eur_per_kg", None)):
            note += f"  (works pay {works:.2f})"
        cost = f"{row.cost_eur_per_kg:6.3f}  {row.gap:6.2%}"
        if change != "–":
            change += " EUR/MWh"
        lines.append(f"{row.scenario:<{width}}  {cost}  {change}{note}")
    return "\n".join(lines)
