"""The planners of a problem's zones, and what they say about central and on-site plants."""

from functools import cache

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply import costs
from h2supply.supply.minimum_output import MinimumOutputPlanner
from h2supply.supply.operation import DailyPlanner, Operation, Planner
from h2supply.supply.problem import Limits, Problem
from h2supply.supply.storage import StoragePlanner

_SLACK = 1 + 1e-10  # A load that fills a plant exactly must not fall foul of rounding.


class Plants:
    """The best plant for any zone and load, remembered once it is worked out."""

    def __init__(self, problem: Problem, solver: Solver) -> None:
        self.problem = problem
        eur_per_kg = costs.production_eur_per_kg(problem)
        zones = sorted({*problem.sites["zone"], *problem.stations["zone"]})
        self.planners = {zone: _planner(problem, eur_per_kg[zone], solver) for zone in zones}
        self.operate = cache(self._operate)

    def _operate(self, zone: str, load: float, limits: Limits) -> Operation:
        return self.planners[zone].operate(load, limits)

    def central(self, zone: str, load: float) -> Operation:
        return self.operate(zone, load, self.problem.central_limits)

    def onsite(self, station: str) -> Operation:
        zone, load = self.problem.stations.loc[station, ["zone", "demand_kg_per_day"]]
        return self.operate(zone, load, self.problem.onsite_limits(station))

    def max_load(self, limits: Limits) -> float:
        """It is the same in every zone."""
        return next(iter(self.planners.values())).max_load(limits) * _SLACK

    def possible_links(self) -> pd.DataFrame:
        problem = self.problem
        fits = problem.demand_kg_per_day <= self.max_load(problem.central_limits)
        return problem.reachable.mul(fits, axis=1).astype(bool)

    def possible_onsite(self) -> pd.Series:
        problem = self.problem
        limits = [self.max_load(problem.onsite_limits(name)) for name in problem.stations.index]
        return (problem.demand_kg_per_day <= limits) & problem.allows_onsite


def _planner(problem: Problem, eur_per_kg: pd.Series, solver: Solver) -> Planner:
    supply = problem.supply
    basics = (
        eur_per_kg.to_numpy().reshape(-1, HOURS_PER_DAY),
        problem.factors.to_numpy(),
        costs.capacity_eur_per_kg_per_h(problem),
    )
    if supply.storage.enabled:
        tank = (costs.tank_eur_per_kg(problem), supply.tank.boil_off_per_day)
        return StoragePlanner(*basics, *tank, solver)
    return MinimumOutputPlanner(*basics) if supply.minimum_output else DailyPlanner(*basics)


def require_suppliable(plants: Plants) -> None:
    """Refuse the demand that no plan could meet, where that shows without solving."""
    problem, source = plants.problem, plants.problem.sources.stations
    demand = problem.demand_kg_per_day[~plants.possible_onsite()]
    if demand.empty:
        return
    if problem.supply.design == "decentralised":
        raise InputError(
            f"{source}: an on-site plant cannot make what {listing(demand.index)} needs on its "
            "peak day. Raise supply.onsite.max_mw, or choose another design."
        )
    if problem.sites.empty:
        raise InputError(f"{problem.sources.sites}: there are no sites for central plants.")
    reachable = problem.reachable[demand.index]
    if len(remote := demand.index[~reachable.any()]):
        transport = problem.supply.transport
        raise InputError(
            f"{source}: no site in {problem.sources.sites} can reach {listing(remote)} within "
            f"supply.transport.max_driving_h = {transport.max_driving_h:g} hours. The nearest to "
            f"{remote[0]} is {problem.road_km[remote[0]].min():,.0f} km away by road."
        )
    max_load = plants.max_load(problem.central_limits)
    limit = f"at supply.central.max_mw = {problem.supply.central.max_mw:g}"
    if len(large := demand.index[demand > max_load]):
        raise InputError(
            f"{source}: the demand of {listing(large)} is more than one plant can make: "
            f"{max_load:,.0f} kg a day on average {limit}. Each station has one source."
        )
    count = int(np.count_nonzero(reachable.any(axis=1)))
    if demand.sum() > count * max_load:
        raise InputError(
            f"{source}: the demand of {demand.sum():,.0f} kg a day is more than plants at all "
            f"{count} sites in reach can make: {count * max_load:,.0f} kg a day {limit}."
        )
