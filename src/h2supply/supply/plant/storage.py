"""A plant whose days are tied together, by a tank or by contracts: a linear program per zone."""

from __future__ import annotations

from bisect import bisect
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import NoSolutionInTimeError
from h2supply.facility_location.curve import Curve, Tangents
from h2supply.finance import HOURS_PER_DAY
from h2supply.solving import solver
from h2supply.solving.deadline import NEVER, Deadline
from h2supply.solving.resolver import Resolver
from h2supply.supply.plant.balance import Operated, Regime, add_operation
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import Capital, CurvePlanner, Operation, Planner
from h2supply.supply.plant.programs import Programs

OPERATION_SHARE = 0.02  # of the gap asked for, by which a plant may miss its best size
_FIRST_SHARE = 0.6
_UNIT = Limits(1, 1, 0)
_LABEL = "Sizing tanks and contracts"


class StoragePlanner(CurvePlanner):
    """Its running cost is known only by tangents, which are added where plans need them."""

    is_quick = False

    def __init__(
        self,
        eur_per_kg: np.ndarray,
        factors: np.ndarray,
        capacity_eur: float | Capital,
        tank_eur_per_kg: float,
        boil_off: float | None,
        settings: Solver,
        regime: Regime | None = None,
        mw_per_kg_per_h: float = 0,
        deadline: Deadline = NEVER,
        programs: Programs | None = None,
    ) -> None:
        super().__init__(eur_per_kg, factors, capacity_eur)
        self.tank_eur_per_kg, self.boil_off = tank_eur_per_kg, boil_off
        self.settings = solver.for_duals(settings)
        self.needed = pd.Series(HOURS_PER_DAY * factors).rename_axis("date")
        self._tolerance = OPERATION_SHARE * settings.gap
        self._unit = _UnitPlant(
            eur_per_kg,
            regime or Regime(factors, boil_off),
            tank_eur_per_kg,
            mw_per_kg_per_h,
            self.settings,
            deadline,
            programs or Programs(),
        )

    @property
    def running(self) -> Curve:
        return self._unit.running

    @property
    def is_late(self) -> bool:
        return self._unit.is_late

    def prepare(self) -> None:
        _ = self._unit.tangents

    def max_load(self, limits: Limits) -> float:
        return limits.largest * self._unit.highest_load

    def operate(self, load: float, limits: Limits) -> Operation:
        self.refine(load, limits, self._tolerance)
        size = self.size(load, limits)
        capacity = self._surest(load, limits) if self.is_late else size.capacity_kg_per_h
        plant = self._unit.operate(load / capacity, _UNIT).scaled(capacity)
        cost = plant.cost_eur + self.capital_eur(capacity)
        return replace(plant, cost_eur=cost, slope=self._slope(load, size, limits))

    def refine(self, load: float, limits: Limits, tolerance: float) -> None:
        while True:
            capacity, cost = self.size(load, limits)
            doubt = capacity * self._unit.doubt_eur(load / capacity)
            if doubt <= max(tolerance, 1e-11) * abs(cost) or not self._unit.touch(load / capacity):
                return

    def _surest(self, load: float, limits: Limits) -> float:
        """The best capacity by the schedules at hand, with no time for more."""
        unit = self._unit
        sizes = (load / np.array(unit.tangents.loads[1:])).clip(limits.smallest, limits.largest)
        return min(sizes, key=lambda k: self.capital_eur(k) + k * unit.tangents.above(load / k))


class _UnitPlant(Planner):
    """One kg per hour, free of capital. Everything scales, so it stands for plants of any size."""

    def __init__(
        self,
        eur_per_kg: np.ndarray,
        regime: Regime,
        tank_eur_per_kg: float,
        mw_per_kg_per_h: float,
        settings: Solver,
        deadline: Deadline,
        programs: Programs,
    ) -> None:
        super().__init__(eur_per_kg, regime.needed, 0)
        self._regime, self._tank_eur_per_kg, self._settings = regime, tank_eur_per_kg, settings
        self._mw_per_kg_per_h = mw_per_kg_per_h  # Contracts are priced by the MW.
        # Without its first two schedules there is no plan. More only make it better, and leave the
        # search some of the time.
        self._deadline, self._refining = deadline, deadline.halfway
        self._programs = programs
        self._solved: dict[float, Operation] = {}

    @property
    def is_late(self) -> bool:
        return self._refining.has_passed

    def operate(self, load: float, limits: Limits) -> Operation:
        load = min(load, self.highest_load)
        is_beyond = load > self.tangents.loads[-1] * (1 + 1e-9)  # where nothing can be blended
        try:
            return self._solve(load, self._deadline if is_beyond else self._refining)
        except NoSolutionInTimeError:
            if is_beyond:
                raise
            return self._blend(load)

    @cached_property
    def running(self) -> Curve:
        loads, costs = np.array(self.tangents.knots(self.highest_load)).T
        distinct = np.diff(loads, append=np.inf) > 1e-10 * loads
        return Curve(loads[distinct], costs[distinct])

    def doubt_eur(self, load: float) -> float:
        """How far above `running` the true cost may be."""
        return self.tangents.above(load) - float(self.running.at(load))

    def touch(self, load: float) -> bool:
        vars(self).pop("running", None)
        if (known := self.tangents.loads)[-1] < 0.9 * self.highest_load:  # It goes step by step.
            load = min(max(load, 0.85 * known[1]), (known[-1] + self.highest_load) / 2)
        try:
            return self.tangents.add(min(load, self.highest_load))
        except NoSolutionInTimeError:
            return False

    @cached_property
    def highest_load(self) -> float:
        """Flat out all year, less what boils off before the peak days, or cannot be matched."""
        regime = self._regime
        if regime.boil_off == 0 and not (regime.converts_at_most or regime.matching):
            return regime.span_h / self.factors.mean()
        if regime.boil_off == 0 and regime.matching and not regime.converts_at_most:
            highest = regime.matching.most_full_hours / self.factors.sum()
        else:
            highest = self._highest_load()
        # There is exactly one schedule at that load, which rounding must not rule out.
        return highest * (1 - 1e-10) if highest > 1e-7 else 0.0

    @solver.by_label()
    def _highest_load(self) -> float:
        self._deadline.require(_LABEL)
        model = solver.new_model()
        load = model.add_variables(name="load")
        plant = add_operation(model, "plant", self._regime, 1 * load, 1.0)
        if plant.contracts is not None:
            plant.contracts.update(lower=plant.contracts.upper)
        model.add_objective(1 * load, sense="max")
        return solver.solve_in_time(model, self._settings, _LABEL, self._deadline)

    @cached_property
    def tangents(self) -> Tangents:
        def cost_and_slope(load: float) -> tuple[float, float]:
            plant = self._solve(load, self._deadline if len(self._solved) < 2 else self._refining)
            return plant.cost_eur, plant.slope

        # With contracts and an hourly balance, the highest load takes long, and seldom pays.
        share = _FIRST_SHARE if self._regime.matching and self._regime.span_h == 1 else 1
        return Tangents(cost_and_slope, 0, share * self.highest_load)

    @cached_property
    def _program(self) -> tuple[Resolver, Operated]:
        held, plant = self._programs.of(self._regime)
        costs: list[tuple[Any, Any]] = [(plant.output, self.eur_per_kg)]
        if plant.tank is not None:
            costs.append((plant.tank, self._tank_eur_per_kg))
        if rule := self._regime.matching:
            costs.append((plant.contracts, rule.eur_per_mw.to_numpy() * self._mw_per_kg_per_h))
            if plant.earning is not None:
                gain_eur = rule.gain_eur_per_mw.to_numpy() * self._mw_per_kg_per_h
                costs.append((plant.earning, -gain_eur))
        return Resolver(held, costs, self._settings, _LABEL, self._regime.span_h == 1), plant

    def _solve(self, load: float, deadline: Deadline) -> Operation:
        if load not in self._solved:
            deadline.require(_LABEL)
            program, plant = self._program
            cost, slope = program.solve(load, deadline)
            output = program.values(plant.output).clip(min=0)
            level = None if plant.level is None else program.values(plant.level).clip(min=0)
            contracts = None
            if plant.contracts is not None and (rule := self._regime.matching):
                found = program.values(plant.contracts).clip(min=0)
                contracts = rule.without_spare(found, output.ravel())
            self._solved[load] = Operation(1, output, cost, slope, level, contracts)
        return self._solved[load]

    def _blend(self, load: float) -> Operation:
        """The nearest two schedules in proportion, which keeps every rule, since all are linear."""
        known = self.tangents.loads
        at = min(max(bisect(known, load), 1), len(known) - 1)
        share = (load - known[at - 1]) / (known[at] - known[at - 1])
        low = self._solved[known[at - 1]].scaled(1 - share)
        high = self._solved[known[at]].scaled(share)

        def both(part: str) -> Any:
            return None if getattr(low, part) is None else getattr(low, part) + getattr(high, part)

        output, level, contracts = map(both, ("production_kg", "level_kg", "contracts_kg_per_h"))
        cost = self.cost_eur(1, output)
        cost += 0 if level is None else self._tank_eur_per_kg * level.max()
        if rule := self._regime.matching:
            cost += rule.yearly_eur(contracts, output.ravel()) * self._mw_per_kg_per_h
        return Operation(1, output, cost, high.slope, level, contracts)
