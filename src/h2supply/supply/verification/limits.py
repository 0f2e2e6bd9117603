"""Checking a plan against its limits. Like `check`, it calls none of the optimiser's code."""

from collections.abc import Mapping

import pandas as pd

from h2supply.supply.solution import emissions
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import TOLERANCE, require
from h2supply.supply.verification.costings import audit_of


def check_limits(
    plan: Plan, stated: Mapping[str, float] | None = None, renewed_eur: float = 0
) -> None:
    """Raise a `SolveError` unless the plan keeps each limit, at any value that is `stated` for it.

    `renewed_eur` counts in a budget for the whole plan.
    """
    kept, agrees = {}, {}
    for name, limit in plan.problem.limits.items():
        amounts = _amounts(plan, limit.of)
        value = sum(amount for zone, amount in amounts if not limit.zone or zone in limit.zone)
        value += renewed_eur if limit.of == "investment_eur" and not limit.zone else 0
        slack = TOLERANCE * max(value, 1)
        is_below = limit.at_most is None or value <= limit.at_most + slack
        kept[name] = is_below and value >= (limit.at_least or 0) - slack
        agrees[name] = stated is None or abs(stated[name] - value) <= slack
    require(pd.Series(kept, dtype=bool), "the limits are kept")
    require(pd.Series(agrees, dtype=bool), "the limits have the values that are stated")


def _amounts(plan: Plan, measure: str) -> list[tuple[str, float]]:
    """Return all that such a limit adds up, each with its zone."""
    problem = plan.problem
    if measure == "electrolyser_mw":
        return [(p.zone, p.capacity_mw) for part in plan.parts for p in part.plants.itertuples()]
    if measure == "central_plants":
        return [(plant.zone, 1) for plant in plan.plants.itertuples() if plant.kind == "central"]
    if measure == "stations":
        every = pd.concat([problem.stations, problem.idle_stations])
        kinds = every.get("kind", pd.Series("station", every.index))
        return [(zone, 1) for zone in every.loc[kinds != "customer", "zone"]]
    if measure == "investment_eur":
        return [
            *audit_of(plan).invested_eur().items(),
            *(problem.invested_before_eur or {}).items(),
        ]
    kg_per_kg, supplied_kg = emissions.by_station(plan).sum(axis=1), plan.supplied_kg_per_day
    return [
        (offtaker.zone, 0.365 * supplied_kg[offtaker.Index] * kg_per_kg[offtaker.Index])
        for offtaker in problem.offtakers.itertuples()
    ]
