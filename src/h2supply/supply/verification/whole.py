"""Checking who buys where, and costing stations, supply and detours again.

Like `check`, it calls none of the optimiser's code.
"""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import TOLERANCE, check_plan, require
from h2supply.supply.verification.costings import audit_of


def check_whole(plan: Plan, stated: Mapping[str, Any]) -> None:
    """Raise a `SolveError` unless the sales are allowed, and cost what the summary has `stated`."""
    assert plan.sales
    check_plan(plan)
    audit, points, problem = audit_of(plan), plan.sales.points, plan.problem
    stations = pd.concat([problem.stations, problem.idle_stations])
    served, lost = points[points["station"].notna()], points[points["station"].isna()]
    require(served["station"].isin(stations.index), "every point buys at an open station")
    require(lost["unserved_eur_per_kg"] < math.inf, "all that must be served is")
    require(served["distance_km"] <= served["reach_km"] + 1e-3, "points buy within reach")
    if plan.sales.measured == "great circles":
        direct = served[~served["on_corridor"]]
        km = audit.direct_km(direct, stations.loc[direct["station"]])
        require((direct["distance_km"] - km).abs() <= 1e-3, "points' distances are as stated")

    bought = served.groupby("station")["demand_kg_per_day"].sum()
    bought = bought.reindex(stations.index, fill_value=0)
    sold = stations["demand_kg_per_day"]
    require((bought - sold).abs() <= TOLERANCE * (1 + sold), "stations sell what is bought")
    capacity = stations.index.to_series().map(audit.capacity_kg_per_day)
    require(capacity <= stations["max_kg_per_day"] * (1 + TOLERANCE), "no station is too large")

    access = sum(
        365 * p.demand_kg_per_day * p.distance_km * p.access_eur_per_kg_km
        for p in served.itertuples()
    )
    unserved = sum(365 * p.demand_kg_per_day * p.unserved_eur_per_kg for p in lost.itertuples())
    total = audit.components_eur().sum() + access + unserved
    expected = {"access": access, "unserved": unserved, "total": total}
    slack = TOLERANCE * abs(total)
    agrees = {k: abs(stated[f"{k}_eur_per_year"] - eur) <= slack for k, eur in expected.items()}
    agrees["bound"] = plan.sales.bound_eur <= total + slack
    require(pd.Series(agrees), "the whole costs what it says")
