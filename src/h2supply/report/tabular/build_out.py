"""A pathway, year by year."""

from collections.abc import Sequence

import pandas as pd

from h2supply.supply.results.result import Result


def year_of(result: Result) -> int:
    return int(result.summary["settings"]["supply"]["year"])


def added_mw(result: Result) -> pd.Series:
    """Return the capacity that a result adds at each plant, in MW."""
    return result.plants.get("added_mw", result.plants["capacity_mw"])


def pathway_table(results: Sequence[Result]) -> pd.DataFrame:
    """Return a table with a row for each year of a pathway.

    A year's investment is what it adds, and what was renewed since the pathway's previous year.
    """
    rows, earlier_mw = [], None
    for result in results:
        capacity_mw, new_mw = result.plants["capacity_mw"].sum(), added_mw(result).sum()
        spent = pd.Series(result.summary["investment_eur"])
        retired_mw = (
            0.0 if earlier_mw is None else max(0.0, round(earlier_mw + new_mw - capacity_mw, 5))
        )
        rows.append(
            {
                "year": year_of(result),
                "cost_eur_per_kg": result.cost_eur_per_kg,
                "gap": result.summary["gap"],
                "demand_t_per_year": result.summary["demand_kg_per_year"] / 1000,
                "stations": len(result.stations),
                "capacity_mw": capacity_mw,
                "added_mw": new_mw,
                "retired_mw": retired_mw,
                "investment_eur": spent.sum(),
                **{f"{name}_eur": eur for name, eur in spent.items()},
                **(_of_works(result.of_works) if result.of_works else {}),
            }
        )
        earlier_mw = capacity_mw
    return pd.DataFrame(rows)


def _of_works(works: Result) -> dict[str, float]:
    """Return the columns of the industrial offtakers, who stay out of the stations' columns."""
    return {
        "works_cost_eur_per_kg": works.cost_eur_per_kg,
        "works_capacity_mw": works.plants["capacity_mw"].sum(),
        "works_investment_eur": sum(works.summary["investment_eur"].values()),
    }
