"""The report's section on a plan's alternatives, and what they all have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from h2supply.errors import listing
from h2supply.readers.summary import counted
from h2supply.supply.results.alternatives import StoredAlternatives
from h2supply.supply.results.result import Result
from h2supply.supply.solution.alternatives import MOVED_KM, is_near

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 6
_SOME_MW = 0.05


def section(best: Result, found: StoredAlternatives) -> dict[str, Any]:
    names = {"least_mw": "Least MW", "best_mw": "In the best plan", "most_mw": "Most MW"}
    return {
        "name": best.name,
        "words": in_common(best, found),
        "table": table(best, found),
        "ranges": found.ranges[list(names)].rename(columns=names).reset_index(names="Zone"),
        "figure": side_by_side(best, found) if len(found.table) else None,
    }


def table(best: Result, found: StoredAlternatives) -> pd.DataFrame:
    rows = [
        {
            "Plan": result.name,
            "EUR/kg": result.cost_eur_per_kg,
            "More": result.cost_eur_per_kg / best.cost_eur_per_kg - 1,
            "MW moved": found.table.at[result.name, "moved_share"],
            "Plants at": listing(result.at_sites.index, 4) or "the stations",
        }
        for result in found.results
    ]
    return pd.DataFrame(rows, columns=["Plan", "EUR/kg", "More", "MW moved", "Plants at"])


def in_common(best: Result, found: StoredAlternatives) -> list[str]:
    """Return in sentences what holds for every plan that was found. Nothing of it is proven."""
    slack, ranges = f"{100 * found.summary['slack']:g}%", found.ranges
    if not found.results:
        return [f"No plan with plants at other sites was found within {slack} of the best's cost."]
    moved = found.table["moved_share"].max()
    words = [
        f"Within {slack} of the best plan's cost, {counted(len(found.results), 'other plans')} "
        f"would do. Up to {moved:.0%} of the MW can stand over {MOVED_KM} km from the best's "
        "plants."
    ]
    needed = ranges["least_mw"][ranges["least_mw"] >= _SOME_MW]
    if len(needed):
        amounts = (f"{mw:,.{0 if mw >= 10 else 1}f} MW in {zone}" for zone, mw in needed.items())
        words.append(f"Every good plan that was found has at least {listing(amounts, 8)}.")
    else:
        words.append("No zone has a plant in every good plan that was found.")
    if len(unused := ranges.index[ranges["most_mw"] < _SOME_MW]):
        words.append(f"None that was found builds in {listing(unused, 8)}.")
    sites = best.at_sites
    is_kept = pd.DataFrame({each.name: is_near(sites, each.plants) for each in found.results})
    if len(kept := sites.index[is_kept.all(axis=1)]):
        words.append(f"Every alternative has a plant within {MOVED_KM} km of {listing(kept, 8)}.")
    for site in sites.index[:_MOST_PANELS]:
        without = [each for each in found.results if site not in each.plants.index]
        if other := min(without, key=lambda each: each.cost_eur_per_kg, default=None):
            more = other.cost_eur_per_kg - best.cost_eur_per_kg
            words.append(
                f"If {site} falls through, {other.name} does without it ({more:+.3f} EUR/kg)."
            )
    return words


def side_by_side(best: Result, found: StoredAlternatives) -> Figure:
    from h2supply.report.mapping.maps import supply_map  # which imports matplotlib
    from h2supply.report.mapping.web_map import zones_of

    shown = {"best": best} | {each.name: each for each in found.results[: _MOST_PANELS - 1]}
    return supply_map(shown, zones_of([best]))
