"""A plant with a tank, which carries hydrogen past midnight: one linear program per zone."""

from __future__ import annotations

from functools import cache, cached_property
from math import inf
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import solver
from h2supply.config.common import Solver
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.operation import Operation, Planner
from h2supply.supply.problem import Limits

if TYPE_CHECKING:
    from linopy import LinearExpression, Variable


def withdrawn(level: Variable, boil_off: float) -> LinearExpression:
    """What a tank gives out on each `date`. The last midnight leads on to the first day."""
    before = level.isel(date=np.roll(np.arange(level.sizes["date"]), 1))
    return (1 - boil_off) * before.assign_coords(date=level.indexes["date"]) - level


class StoragePlanner(Planner):
    """Everything scales with the load, so each program is solved for one kg an hour."""

    is_quick = False

    def __init__(
        self,
        eur_per_kg: np.ndarray,
        factors: np.ndarray,
        capacity_eur: float,
        tank_eur_per_kg: float,
        boil_off: float,
        settings: Solver,
    ) -> None:
        super().__init__(eur_per_kg, factors, capacity_eur)
        self.tank_eur_per_kg, self.boil_off = tank_eur_per_kg, boil_off
        self.settings = solver.for_duals(settings)
        self.needed = pd.Series(HOURS_PER_DAY * factors).rename_axis("date")
        self._best = cache(self._solve)

    def max_load(self, limits: Limits) -> float:
        return limits.largest * HOURS_PER_DAY * self._max_utilisation

    def operate(self, load: float, limits: Limits) -> Operation:
        scale = load / HOURS_PER_DAY
        plant = self._best(None)
        # At the largest load there is exactly one schedule, which rounding must not rule out.
        largest = max(limits.largest / scale, (1 + 1e-9) / self._max_utilisation)
        capacity = min(max(plant.capacity_kg_per_h, limits.smallest / scale), largest)
        if capacity != plant.capacity_kg_per_h:
            # The cost is convex in the capacity, so the nearest one allowed is the best.
            plant = self._best(capacity)
        return plant.scaled(scale)

    def _solve(self, fixed_capacity: float | None) -> Operation:
        """A fixed capacity is only a bound on each hour, which makes the program far quicker."""
        smallest, largest = (0, inf) if fixed_capacity is None else (fixed_capacity, fixed_capacity)
        eur_per_kg = pd.DataFrame(self.eur_per_kg).rename_axis(index="date", columns="hour")
        model = solver.new_model()
        capacity = model.add_variables(smallest, largest, name="capacity")
        tank = model.add_variables(0, name="tank")
        output = model.add_variables(0, coords=eur_per_kg.axes, name="output")
        level = model.add_variables(0, coords=[eur_per_kg.index], name="level")

        model.add_constraints(output <= capacity, name="output_within_capacity")
        model.add_constraints(level <= tank, name="level_within_tank")
        delivered = output.sum("hour") + withdrawn(level, self.boil_off)
        balance = model.add_constraints(delivered == self.needed, name="daily_balance")
        capital = self.capacity_eur * capacity + self.tank_eur_per_kg * tank
        model.add_objective(capital + (output * eur_per_kg).sum())

        cost = solver.solve(model, self.settings, "Sizing storage").objective
        levels = level.solution.to_numpy().clip(min=0)
        return Operation(
            capacity_kg_per_h=float(capacity.solution),
            production_kg=output.solution.to_numpy().clip(min=0),
            cost_eur=cost,
            slope=float(balance.dual.to_numpy() @ self.factors),
            level_kg=levels,
        )

    @cached_property
    def _max_utilisation(self) -> float:
        """A plant can run flat out all year, less what boils off on the way to the peak days."""
        if not self.boil_off:
            return 1.0
        model = solver.new_model()
        share = model.add_variables(0, name="share")
        level = model.add_variables(0, coords=[self.needed.index], name="level")
        model.add_constraints(
            share * self.needed - withdrawn(level, self.boil_off) <= HOURS_PER_DAY
        )
        model.add_objective(1 * share, sense="max")
        return solver.solve(model, self.settings, "Sizing storage").objective
