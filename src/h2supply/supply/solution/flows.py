"""A project's hourly flows, and what they add up to."""

import pandas as pd

from h2supply.supply.cost.uses import Flows
from h2supply.supply.data.problem import Problem


def yearly_flows(
    problem: Problem, works: str, hourly: pd.DataFrame, power_only_eur: float
) -> Flows:
    """Return what a works's flows come to in a year, at the problem's prices."""
    zone, yearly = problem.offtakers.at[works, "zone"], hourly / problem.years
    prices = problem.prices_eur_per_mwh[zone]
    shortfall_eur_per_kg = problem.offtakers.loc[works].dropna().get("shortfall_eur_per_kg", 0)
    totals = yearly.sum()
    return Flows(
        import_mwh=totals["import_mw"],
        import_eur=yearly["import_mw"] @ prices,
        export_eur=yearly["export_mw"] @ prices,
        running_mwh=totals["running_mw"],
        started_mw=totals.get("start_mw", 0.0),
        heat_mwh=totals.get("heat_mw", 0.0),
        reserves_eur=sum(
            yearly[f"reserve_{way}_mw"] @ problem.series[f"reserves.{way}"][zone]
            for way in problem.supply.reserves.offered
        ),
        shortfall_eur=shortfall_eur_per_kg * totals.get("shortfall_kg", 0.0),
        power_only_eur=power_only_eur,
    )
