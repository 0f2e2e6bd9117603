"""A plant for which sorting will not do, as with a tank or PPAs. It takes the site model."""

from __future__ import annotations

from bisect import bisect
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import NoSolutionInTimeError
from h2supply.facility_location.curve import Curve, Tangents
from h2supply.finance import HOURS_PER_DAY
from h2supply.model.rules import OperatingRules, SitePrices
from h2supply.model.site import add_site, running_costs
from h2supply.solving import solver
from h2supply.solving.deadline import NEVER, Deadline
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import Capital, CurvePlanner, Operation, Planner
from h2supply.supply.plant.programs import Programs, UnitSite

OPERATION_SHARE = 0.02  # of the gap asked for, by which a plant may miss its best size
_FIRST_SHARE = 0.6
_UNMET_EUR_PER_KG = 1e5  # far above the yearly cost of the tank that would meet it
_UNIT = Limits(1, 1, 0)
_LABEL = "Sizing tanks and contracts"


class TankCut(NamedTuple):
    """A plane under the running cost: a × capacity + b × throughput − c × the largest tank."""

    eur_per_capacity: float  # in kg a day
    eur_per_throughput: float
    eur_per_tank_kg: float


class StoragePlanner(CurvePlanner):
    """A planner that solves the site model, as a plant with a tank or PPAs needs.

    Its running cost is known only by tangents, which are added where plans need them.
    """

    is_quick = False

    def __init__(
        self,
        eur_per_kg: np.ndarray,
        factors: np.ndarray,
        capacity_eur: float | Capital,
        tank_eur_per_kg: float,
        boil_off: float | None,
        settings: Solver,
        rules: OperatingRules | None = None,
        prices: SitePrices | None = None,
        deadline: Deadline = NEVER,
        programs: Programs | None = None,
    ) -> None:
        super().__init__(eur_per_kg, factors, capacity_eur)
        self.tank_eur_per_kg, self.boil_off = tank_eur_per_kg, boil_off
        self.settings = solver.for_duals(settings)
        self.needed = pd.Series(HOURS_PER_DAY * factors).rename_axis("date")
        self._tolerance = OPERATION_SHARE * settings.gap
        rules = rules or OperatingRules(factors, boil_off)
        if prices is None:
            eur_per_mwh = eur_per_kg / rules.electrolysis_mwh_per_kg
            prices = SitePrices(eur_per_mwh, of_columns={"tank_kg": tank_eur_per_kg})
        self._unit = _UnitPlant(
            eur_per_kg, rules, prices, self.settings, deadline, programs or Programs()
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

    def within_tank(
        self, load: float, capacity_kg_per_h: float, tank_kg: float
    ) -> tuple[Operation | None, TankCut]:
        """Return how a plant of this capacity best runs with no larger a tank, and the cut there.

        There is no operation if that tank is too small for its throughput.
        """
        unit, cut = self._unit.within_tank(load / capacity_kg_per_h, tank_kg / capacity_kg_per_h)
        if unit is None:
            return None, cut
        plant = unit.scaled(capacity_kg_per_h)
        return replace(plant, cost_eur=plant.cost_eur + self.capital_eur(capacity_kg_per_h)), cut

    def _surest(self, load: float, limits: Limits) -> float:
        """Return the best capacity by the schedules solved so far, when time has run out."""
        unit = self._unit
        sizes = (load / np.array(unit.tangents.loads[1:])).clip(limits.smallest, limits.largest)
        return min(sizes, key=lambda k: self.capital_eur(k) + k * unit.tangents.above(load / k))


class _UnitPlant(Planner):
    """A plant of one kg per hour, without capital cost.

    Everything scales with the size, so it stands for plants of any size.
    """

    def __init__(
        self,
        eur_per_kg: np.ndarray,
        rules: OperatingRules,
        prices: SitePrices,
        settings: Solver,
        deadline: Deadline,
        programs: Programs,
    ) -> None:
        super().__init__(eur_per_kg, rules.needed, 0)
        self._rules, self._prices, self._settings = rules, prices, settings
        self._mw = rules.electrolysis_mwh_per_kg  # its capacity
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
        """Return how far above `running` the true cost may be at this throughput, in EUR a year."""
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
        """The highest throughput that the plant can meet, in kg a day.

        That is full output all year, less what boils off before the peak days or cannot be matched.
        """
        rules = self._rules
        if rules.boil_off == 0 and not (rules.converts_at_most or rules.matching):
            return rules.period_h / self.factors.mean()
        if rules.boil_off == 0 and rules.matching and not rules.converts_at_most:
            highest = rules.matching.most_full_hours / self.factors.sum()
        else:
            highest = self._highest_load()
        # There is exactly one schedule at that load, which rounding must not rule out.
        return highest * (1 - 1e-10) if highest > 1e-7 else 0.0

    @solver.by_label()
    def _highest_load(self) -> float:
        self._deadline.require(_LABEL)
        model = solver.new_model()
        throughput = 1 * model.add_variables(name="throughput_kg_per_day")
        site = add_site(model, "plant", self._rules, throughput, capacity_mw=1.0)
        if "ppa_mw" in site:
            site["ppa_mw"].update(lower=site["ppa_mw"].upper)
        model.add_objective(throughput, sense="max")
        return solver.solve_in_time(model, self._settings, _LABEL, self._deadline) * self._mw

    @cached_property
    def tangents(self) -> Tangents:
        def cost_and_slope(load: float) -> tuple[float, float]:
            plant = self._solve(load, self._deadline if len(self._solved) < 2 else self._refining)
            return plant.cost_eur, plant.slope

        # With contracts and an hourly balance, the highest load takes long, and seldom pays.
        share = _FIRST_SHARE if self._rules.matching and self._rules.period_h == 1 else 1
        return Tangents(cost_and_slope, 0, share * self.highest_load)

    @cached_property
    def _site(self) -> UnitSite:
        program, site = self._programs.of(self._rules)
        return UnitSite(program, site, running_costs(site, self._prices), self._settings, _LABEL)

    def _solve(self, load: float, deadline: Deadline) -> Operation:
        """Solve the site model, which is of one MW, and scale its answer to one kg per hour."""
        if load not in self._solved:
            deadline.require(_LABEL)
            cost_eur, slope, found = self._site.solve(load / self._mw, deadline)
            of_one_mw = Operation.of_results(1 / self._mw, found, cost_eur, slope)
            self._solved[load] = replace(of_one_mw.scaled(self._mw), capacity_kg_per_h=1)
        return self._solved[load]

    def within_tank(self, load: float, tank_kg: float) -> tuple[Operation | None, TankCut]:
        """Solve the site model with a limit on its tank, and with unmet demand at a high price.

        That price keeps it feasible, and makes the cut steep where the tank is too small.
        """
        program, site = self._programs.of(self._rules)
        throughput, tank_kg = min(load, self.highest_load) / self._mw, tank_kg / self._mw
        costs = running_costs(site, self._prices) | {"unmet_kg": _UNMET_EUR_PER_KG}
        upper = {"tank_kg": tank_kg * (1 + 1e-7) + 1e-7, "unmet_kg": np.inf}
        highs = self._settings if self._settings.name == "highs" else Solver(name="highs", gap=0)
        limited = UnitSite(program, site, costs, highs, _LABEL, upper=upper)
        cost_eur, slope, found = limited.solve(throughput, self._deadline)
        saved_eur = max(-limited.reduced_cost("tank_kg"), 0)
        per_mw_eur = cost_eur - slope * throughput + saved_eur * upper["tank_kg"]
        cut = TankCut(per_mw_eur * self._mw / HOURS_PER_DAY, slope, saved_eur)
        if found["unmet_kg"].sum() > 1e-9:
            return None, cut
        of_one_mw = Operation.of_results(1 / self._mw, found, cost_eur, slope)
        return replace(of_one_mw.scaled(self._mw), capacity_kg_per_h=1), cut

    def _blend(self, load: float) -> Operation:
        """Return a weighted mean of the two solved schedules nearest to this throughput.

        It keeps every constraint, since all are linear.
        """
        known = self.tangents.loads
        at = min(max(bisect(known, load), 1), len(known) - 1)
        share = (load - known[at - 1]) / (known[at] - known[at - 1])
        low = self._solved[known[at - 1]].scaled(1 - share)
        high = self._solved[known[at]].scaled(share)

        output = low.production_kg + high.production_kg
        level = None if low.level_kg is None else low.level_kg + high.level_kg
        results = {name: low.results[name] + high.results[name] for name in low.results}
        cost = self.cost_eur(1, output)
        for name in self._prices.of_columns.keys() & results.keys():
            cost += self._prices.of_columns[name] * results[name].sum()
        if rule := self._rules.matching:
            cost += rule.yearly_eur(results["ppa_mw"], output.ravel() * self._mw)
        return Operation(1, output, cost, high.slope, level, results)
