"""What a plan comes to in each of its limits, and what they cost."""

from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.limits import COUNTS, Limit
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.solution import emissions, investment
from h2supply.supply.solution.plan import Plan

COLUMNS = ["name", "value", "at_least", "at_most", "binds", "shadow_price"]
TOLERANCE = 1e-7  # the share by which a solver's rounding may pass a limit on MW
_AT_LIMIT = 1e-3


def values(plan: Plan, limits: dict[str, Limit] | None = None) -> pd.Series:
    """Return each limit's sum, in its own unit. By default the limits are the plan's own."""
    limits = plan.problem.limits if limits is None else limits
    by_zone = {of: _by_zone(plan, of) for of in {limit.of for limit in limits.values()}}
    found = {}
    for name, limit in limits.items():
        amounts = by_zone[limit.of]
        found[name] = amounts[amounts.index.isin(limit.zone)].sum() if limit.zone else amounts.sum()
    return pd.Series(found, dtype=float).rename_axis("limit")


def is_kept(limit: Limit, value: float) -> bool:
    most = np.inf if limit.at_most is None else limit.at_most
    room = (TOLERANCE if limit.of == "electrolyser_mw" else 1e-12) * max(abs(value), 1)
    return bool((limit.at_least or 0) - room <= value <= most + room)


def is_near(limit: Limit, value: float) -> bool:
    """Return whether this value lies at an end of the limit, or all but."""
    ends = [end for end in (limit.at_least or None, limit.at_most) if end is not None]
    return bool(np.isclose(value, ends, rtol=_AT_LIMIT, atol=1e-9).any())


def renewed_eur(plan: Plan) -> float:
    """Return what was renewed since an earlier plan, unless this one is a step of a build-out."""
    if plan.problem.invested_before_eur is not None or not plan.problem.standing:
        return 0.0
    whole_eur = sum(investment.investment_eur(plan).values())
    return float(whole_eur - investment.invested_by_zone_eur(plan).sum())


def table(plan: Plan) -> pd.DataFrame:
    """Return limits.csv.

    A limit binds if the plan lies at it, or if the best plan without limits breaks it.
    """
    rows, limits, free = [], plan.problem.limits, plan.unconstrained
    without = free.values.items() if free else ()
    broken = [name for name, value in without if not is_kept(limits[name], value)]
    adds_nothing = free is not None and not broken and _cost_eur(plan) <= free.cost_eur
    for name, value in values(plan).items():
        limit = limits[name]
        binds = not adds_nothing and (is_near(limit, value) or name in broken)
        price = plan.shadow_prices.get(name)
        shadow_price = price.saved_eur_per_year if price and limit.of not in COUNTS else np.nan
        rows.append((name, value, limit.at_least, limit.at_most, binds, shadow_price))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"at_least": float, "at_most": float})


def summary(plan: Plan) -> dict[str, Any] | None:
    """Return what the limits and the hook add to the yearly cost, and the range that is proven."""
    if not (free := plan.unconstrained):
        return None
    cost_eur = _cost_eur(plan)
    bound_eur = plan.sales.bound_eur if plan.sales and free.is_whole else plan.bound_eur
    most_eur = cost_eur - free.bound_eur
    return {
        "added_eur_per_year": max(cost_eur - free.cost_eur, 0),
        "least_added_eur_per_year": max(min(bound_eur, cost_eur) - free.cost_eur, 0),
        "most_added_eur_per_year": max(most_eur, 0) if np.isfinite(most_eur) else None,
        "values_without": dict(free.values),
        "added_mw_per_unit": {name: price.added_mw for name, price in plan.shadow_prices.items()},
    }


def _cost_eur(plan: Plan) -> float:
    """Return the cost that the plan without limits is to be compared with."""
    if plan.sales and plan.unconstrained and plan.unconstrained.is_whole:
        return plan.sales.total_eur(plan.cost_eur)
    return plan.cost_eur


def _by_zone(plan: Plan, measure: str) -> pd.Series:
    """Return the amounts that such a limit adds up, each under its zone."""
    problem, plants = plan.problem, plan.plants
    match measure:
        case "electrolyser_mw":
            return pd.concat(part.plants.set_index("zone")["capacity_mw"] for part in plan.parts)
        case "central_plants":
            return pd.Series(1.0, plants.loc[plants["kind"] == "central", "zone"])
        case "stations":
            selling = problem.offtakers.loc[problem.dispenses, "zone"]
            return pd.Series(1.0, [*selling, *problem.idle_stations.loc[problem.open_idle, "zone"]])
        case "investment_eur":  # Renewals belong to no zone.
            renewed = pd.Series({None: renewed_eur(plan)})
            return pd.concat([investment.invested_so_far_eur(plan), renewed])
        case _:
            kg_per_kg = emissions.by_station(plan).sum(axis=1, skipna=False)
            tonnes = kg_per_kg * plan.supplied_kg_per_day * DAYS_PER_YEAR / 1000
            return tonnes.set_axis(problem.offtakers.loc[tonnes.index, "zone"])
