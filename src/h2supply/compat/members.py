"""Old names of the supply model. Importing this module gives its classes their old members back."""

from math import inf
from typing import Any

import pandas as pd
from typing_extensions import deprecated

from h2supply.model.assets.tank import withdrawn_kg
from h2supply.supply.data.carriers import technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.plant.operation import DailyPlanner, Operation, Planner
from h2supply.supply.plant.planners import PlantOption, Plants
from h2supply.supply.solution.plan import Plan


@deprecated("Use h2supply.model.assets.tank.withdrawn_kg.")
def withdrawn(level: Any, boil_off: float) -> Any:
    return withdrawn_kg(level, boil_off, "date")


def _given_to_base(members: type) -> None:
    for name in (name for name in vars(members) if not name.startswith(("__", "_abc"))):
        setattr(members.__base__, name, vars(members)[name])


@_given_to_base
class _Problem(Problem):
    @property
    @deprecated("Use h2supply.supply.plant.limits.limits_at.")
    def central_limits(self) -> Limits:
        return limits_at(self, "central")

    @deprecated("Use h2supply.supply.plant.limits.limits_at.")
    def onsite_limits(self, station: str) -> Limits:
        return limits_at(self, "onsite", station)


@_given_to_base
class _Plan(Plan):
    @property
    @deprecated("Use throughput_kg_per_day.")
    def loads_kg_per_day(self) -> pd.Series:
        return self.throughput_kg_per_day

    @property
    @deprecated("Use production_kg, with the zones of `plants`.")
    def production_by_zone_kg(self) -> pd.DataFrame:
        return self.production_kg.T.groupby(self.plants["zone"]).sum().T


@_given_to_base
class _DailyPlanner(DailyPlanner):
    @property
    @deprecated("Use size(load, limits).")
    def best_capacity_per_load(self) -> float:
        return inf if self.capital_eur(1) < 0 else self.size(1, Limits(0, inf, 0)).capacity_kg_per_h


@_given_to_base
class _Plants(Plants):
    @property
    @deprecated("Use Plants.planner(zone, technology).")
    def planners(self) -> dict[str, Planner]:
        zones = {*self.problem.sites["zone"], *self.problem.stations["zone"]}
        return {
            zone: self._central(zone, limits_at(self.problem, "central"))[0]
            for zone in sorted(zones)
        }

    @deprecated("Use Plants.best(spec, load).")
    def operate(self, zone: str, load: float, limits: Limits) -> Operation:
        return self.best(self._central(zone, limits), load)

    @deprecated("Use Plants.best(plants.at_site(site, technology), load).")
    def central(self, zone: str, load: float) -> Operation:
        return self.best(self._central(zone, limits_at(self.problem, "central")), load)

    @deprecated("Use PlantOption.max_load.")
    def max_load(self, limits: Limits) -> float:
        return self._central(None, limits).max_load

    @deprecated("Use Problem.links.")
    def possible_links(self) -> pd.DataFrame:
        problem = self.problem
        fits = (
            problem.demand_kg_per_day <= self._central(None, limits_at(problem, "central")).max_load
        )
        return problem.reachable.mul(fits, axis=1).astype(bool)

    def _central(self, zone: str | None, limits: Limits) -> PlantOption:
        supply, zone = self.problem.supply, zone or self.problem.stations["zone"].iloc[0]
        return PlantOption(
            self.planner(zone, technology(supply, "central", supply.carriers[0])), limits
        )
