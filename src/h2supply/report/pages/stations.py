"""The report's section on stations that were chosen."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from h2supply.readers.summary import counted
from h2supply.report.pages import words
from h2supply.supply.results.comparison import STATIONS, are_comparable
from h2supply.supply.results.result import Result

_CHOICE = "demand.stations.choice."
_MOST_UNSERVED = 15


def section(
    best: Result, results: Sequence[Result], price_eur_per_kg: float | None = None
) -> dict[str, Any] | None:
    """Return the content of the section on chosen stations, or None if no result chose any.

    It shows the best result's stations as the scenario that chose them has them. The price is the
    one at which the page's business case sells.
    """
    choosers = [r for r in results if r.choice and not r.choice["same_as"]]
    source = best.choice["same_as"] if best.choice else None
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
        "findings": [
            *_above_price(own, price_eur_per_kg),
            *_choosing_saves(own, choosers),
            *_rule_costs(own, choosers),
        ],
    }


def differing_only_in(key: str, result: Result, others: Sequence[Result]) -> list[Result]:
    """Return the results that chose their stations on the same inputs, but for one `key`.

    The key is one of those under `demand.stations.choice`.
    """
    apart_from = [_CHOICE + key, STATIONS]
    if key == "among" and "points" in result.summary["inputs"]:
        apart_from += ["candidates", "nodes"]  # which the workflow makes by that very key
    choosers = (r for r in others if r.choice and not r.choice["same_as"])
    return [
        other
        for other in choosers
        if _term(other, key) != _term(result, key) and are_comparable(result, other, apart_from)
    ]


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


def _above_price(result: Result, price_eur_per_kg: float | None) -> list[str]:
    if price_eur_per_kg is None:
        return []
    if not (count := int((result.stations["cost_eur_per_kg"] > price_eur_per_kg).sum())):
        return []
    return [
        f"At {counted(count, 'stations')}, hydrogen costs more than the assumed selling price of "
        f"{price_eur_per_kg:.2f} EUR/kg. The choice goes by what hydrogen is worth, not by profit."
    ]


def _choosing_saves(own: Result, others: Sequence[Result]) -> list[str]:
    if _term(own, "among") != "candidates":
        return []
    return [
        f"Against the {len(other.stations)} stations of {other.name}, which follow rules of thumb, "
        f"choosing {_difference('saves', other, own)}."
        for other in differing_only_in("among", own, others)
    ]


def _rule_costs(own: Result, others: Sequence[Result]) -> list[str]:
    if not own.summary["choice"]["afir"]:
        return []
    return [
        f"AFIR {_difference('costs', own, other)}: without it, {other.name} builds "
        f"{len(other.stations)} stations."
        for other in differing_only_in("meets_afir", own, others)
    ]


def _difference(verb: str, dearer: Result, cheaper: Result) -> str:
    """Return, in words, the difference in total cost and the range that the two bounds allow.

    The results' gaps may hide the difference altogether.
    """
    (high, high_bound), (low, low_bound) = (
        [each.summary["choice"][f"{part}_eur_per_year"] / 1e6 for part in ("total", "bound")]
        for each in (dearer, cheaper)
    )
    if high <= low:
        return (
            f"{verb} nothing that shows, and at most {max(high - low_bound, 0):,.1f} M EUR a year"
        )
    return (
        f"{verb} {high - low:,.1f} M EUR a year, or {(high - low) / high:.1%} of the total "
        "(proven to be "
        f"{max(high_bound - low, 0):,.1f} to {high - low_bound:,.1f} M)"
    )
