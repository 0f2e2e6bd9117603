"""The report's section on stations that were chosen."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from h2supply.config.stated import flattened
from h2supply.report.pages import words
from h2supply.supply.results.result import Result

_CHOICE = "demand.stations.choice."
_MOST_UNSERVED = 15


def section(best: Result, results: Sequence[Result]) -> dict[str, Any] | None:
    """Of the best result's stations, as the scenario that chose them has them."""
    choosers = [r for r in results if r.choice and not r.choice["same_as"]]
    source = best.choice and best.choice["same_as"]
    own = best if best.choice else next(iter(choosers), None)
    if not (own := next((r for r in choosers if r.name == source), own)):
        return None
    lost = own.sales[own.sales["station"].isna()].nlargest(len(own.sales), "demand_kg_per_day")
    lost = lost["demand_kg_per_day"].rename_axis("Point of demand").reset_index(name="kg a day")
    return {
        "name": own.name,
        "words": words.whole(own),
        "afir": own.summary["choice"]["afir"],
        "stations": _stations(own),
        "unserved": lost.head(_MOST_UNSERVED),
        "more_unserved": lost.iloc[_MOST_UNSERVED:],
        "totals": pd.DataFrame(map(_totals, choosers)),
        "findings": [*_choosing_saves(own, choosers), *_rule_costs(own, choosers)],
    }


def differing_only_in(key: str, result: Result, others: Sequence[Result]) -> list[Result]:
    """Those that chose their stations on the same inputs, but for one key of the choice."""

    def question(each: Result) -> list[Any]:
        settings = flattened(each.summary["settings"])
        free = ("solver.", "feedback.", f"{_CHOICE}gap", _CHOICE + key)
        inputs = {role: each.summary["inputs"].get(role) for role in ("prices", "sites")}
        points = each.points[["lat", "lon", "demand_kg_per_day"]].round(3).to_dict()
        return [{k: v for k, v in settings.items() if not k.startswith(free)}, inputs, points]

    choosers = (r for r in others if r.choice and not r.choice["same_as"])
    asked = question(result)
    return [r for r in choosers if _term(r, key) != _term(result, key) and question(r) == asked]


def _term(result: Result, key: str) -> Any:
    return result.summary["settings"]["demand"]["stations"]["choice"][key]


def _stations(result: Result) -> pd.DataFrame:
    names = {
        "capacity_kg_per_day": "Size (kg a day)",
        "demand_kg_per_day": "Sells (kg a day)",
        "cost_eur_per_kg": "EUR/kg",
        "why": "Why it is built",
    }
    table = result.stations.sort_values(list(names)[:2], ascending=False, kind="stable")
    table = table.assign(why=table["why"].str[0].str.upper() + table["why"].str[1:])
    return table[list(names)].rename(columns=names).rename_axis("Station").reset_index()


def _totals(result: Result) -> dict[str, Any]:
    choice = result.summary["choice"]
    return {
        "Scenario": result.name,
        "Stations": len(result.stations),
        "Demand served": choice["served_share"],
        "EUR/kg sold": result.cost_eur_per_kg,
        "Supply": result.summary["cost_eur_per_year"] / 1e6,
        "Detours": choice["access_eur_per_year"] / 1e6,
        "Unserved": choice["unserved_eur_per_year"] / 1e6,
        "Total": choice["total_eur_per_year"] / 1e6,
        "Gap of the total": choice["gap"],
    }


def _choosing_saves(own: Result, others: Sequence[Result]) -> list[str]:
    if _term(own, "among") != "candidates":
        return []
    return [
        f"Against the {len(other.stations)} stations of {other.name}, which follow rules of thumb, "
        f"choosing saves {_difference(other, own)}."
        for other in differing_only_in("among", own, others)
    ]


def _rule_costs(own: Result, others: Sequence[Result]) -> list[str]:
    if not own.summary["choice"]["afir"]:
        return []
    return [
        f"AFIR costs {_difference(own, other)}: without it, {other.name} builds "
        f"{len(other.stations)} stations."
        for other in differing_only_in("meets_afir", own, others)
    ]


def _difference(dearer: Result, cheaper: Result) -> str:
    """With the range that the two bounds leave for it."""
    (high, high_bound), (low, low_bound) = (
        [each.summary["choice"][f"{part}_eur_per_year"] / 1e6 for part in ("total", "bound")]
        for each in (dearer, cheaper)
    )
    return (
        f"{high - low:,.1f} M EUR a year, or {(high - low) / high:.1%} of the total (proven to be "
        f"{max(high_bound - low, 0):,.1f} to {high - low_bound:,.1f} M)"
    )
