"""The planners of a problem's zones and technologies, and the best plant for any load."""

from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from h2supply.config.common import Solver
from h2supply.finance import HOURS_PER_DAY
from h2supply.model.site import can_be_sorted
from h2supply.solving.deadline import NEVER, Deadline
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.plant.minimum_output import MinimumOutputPlanner
from h2supply.supply.plant.operation import DailyPlanner, Operation, Planner
from h2supply.supply.plant.programs import Programs
from h2supply.supply.plant.site_data import operating_rules, site_prices
from h2supply.supply.plant.storage import StoragePlanner
from h2supply.supply.plant.surcharge import Surcharge

_SLACK = 1 + 1e-9  # A load that fills a plant exactly must not fall foul of rounding.


class PlantOption(NamedTuple):
    """All that a plant's cost depends on, except its throughput and its site's connection."""

    planner: Planner
    limits: Limits

    @property
    def max_load(self) -> float:
        return self.planner.max_load(self.limits) * _SLACK


class Plants:
    """Finds the best plant for any place and throughput, and remembers it."""

    def __init__(
        self,
        problem: Problem,
        solver: Solver,
        deadline: Deadline = NEVER,
        programs: Programs | None = None,
        surcharge: Surcharge | None = None,
    ) -> None:
        self.solver, self.surcharge = solver, surcharge or Surcharge()
        self.problem, self.deadline, self.programs = problem, deadline, programs or Programs()
        self.planner = cache(partial(_planner, problem, solver, deadline, self.programs))
        self.best = cache(lambda option, load: option.planner.operate(load, option.limits))
        self.size = cache(lambda option, load: option.planner.size(load, option.limits))
        self.at_site = cache(self._at_site)
        self.at_station = cache(self._at_station)

    def of(self, problem: Problem, surcharge: Surcharge | None = None) -> "Plants":
        """Return those of a problem with the same prices and settings, which share their work."""
        plants = Plants(problem, self.solver, self.deadline, self.programs, surcharge)
        plants.planner, plants.best, plants.size = self.planner, self.best, self.size
        return plants

    def _at_site(self, site: str, plant: Technology) -> PlantOption:
        problem = self.problem
        blocks = problem.blocks.get(("central", site))
        option = self._option("central", site, problem.sites.at[site, "zone"], plant.carrier)
        allowed = [blocks[0].carrier] if blocks else problem.supply.carriers
        return option if plant.carrier in allowed else PlantOption(option.planner, Limits(0, 0, 0))

    def _at_station(self, station: str) -> PlantOption:
        return self.of_gas("onsite", station)

    def of_gas(self, kind: str, name: str) -> PlantOption:
        """Return the option of a plant that makes gas, as every one on site or for works does."""
        return self._option(kind, name, self.problem.places_of(kind).at[name, "zone"], "gas")

    def _option(self, kind: str, name: str, zone: str, carrier: str) -> PlantOption:
        """Return the planner and the limits of a plant at this place.

        What the plant would cost even if it stood idle is left out of the planner's costs.
        """
        problem, plant = self.problem, self.problem.plant_at(kind, name, carrier)
        planner = self.planner(zone, replace(plant, beside_mw=0) if plant.beside_mw else plant)
        if plant.beside_mw:
            planner = planner.costing(partial(coefficients.capital_eur, problem, plant))
        if (kind, name) in problem.blocks or (kind == "central" and name in problem.decided_mw):
            idle = sunk.idle_plant(problem, kind, name)
            decided_kg_per_h = idle.added_kg_per_day / HOURS_PER_DAY
            paid_eur = coefficients.capital_eur(problem, idle.technology, decided_kg_per_h)
            existing_kg_per_h = problem.existing_kg_per_day(kind, name) / HOURS_PER_DAY
            planner = planner.extending(existing_kg_per_h, paid_eur)
        planner = self.surcharge.planner((kind, name), plant, planner)
        return PlantOption(planner, limits_at(problem, kind, name))

    def onsite(self, station: str) -> Operation:
        return self.best(self.at_station(station), self.problem.demand_kg_per_day[station])

    def possible_onsite(self) -> pd.Series:
        demand = self.problem.demand_kg_per_day
        if not self.problem.allows_onsite:
            return pd.Series(False, demand.index)
        return demand <= [self.at_station(name).max_load for name in demand.index]


def _planner(
    problem: Problem,
    solver: Solver,
    deadline: Deadline,
    programs: Programs,
    zone: str,
    plant: Technology,
) -> Planner:
    rules = operating_rules(problem, plant, zone)
    hourly = coefficients.hourly_eur_per_kg(problem, plant, zone).reshape(-1, rules.period_h)
    of_size = partial(coefficients.capital_eur, problem, plant)
    capital = of_size if problem.supply.is_planning else of_size(1)  # the thesis's is linear
    if can_be_sorted(rules):
        kind = MinimumOutputPlanner if rules.may_vent else DailyPlanner
        by_day = hourly.reshape(-1, HOURS_PER_DAY)  # also at a source for works, which runs evenly
        return kind(by_day, rules.needed.reshape(len(by_day), -1).sum(axis=1), capital)
    prices = site_prices(problem, plant, zone)
    return StoragePlanner(
        hourly,
        rules.needed,
        capital,
        prices.of_columns["tank_kg"],
        rules.boil_off,
        solver,
        rules=rules,
        prices=prices,
        deadline=deadline,
        programs=programs,
    )
