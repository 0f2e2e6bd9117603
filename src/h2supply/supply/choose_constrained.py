"""Choosing stations and their supply within the limits and the user's own rows.

A small problem goes to the master whole. For a large one, the search chooses stations at prices on
the rows, which also give the bound, and the master combines those choices. The supply of each
promising choice is then planned as that of given stations, so that it truly meets the rows.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

import pandas as pd

from h2supply.errors import InfeasibleError, InputError, NoSolutionInTimeError
from h2supply.facility_location.search import CURVE_SHARE
from h2supply.model.master_data import MasterProblem
from h2supply.process import without_warnings
from h2supply.solving.deadline import too_late
from h2supply.solving.solver import GAP_ROUNDING, relative_gap
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import LABEL, OpenMaster
from h2supply.supply.constrained.prices import Prices
from h2supply.supply.constrained.pricing import Priced, price_rows
from h2supply.supply.constrained.rows import Rows, Totals
from h2supply.supply.constrained.searching import search_at
from h2supply.supply.constrained.solve import unmet_rows
from h2supply.supply.constrained.stations import StationTables
from h2supply.supply.constrained.usage import Usage
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.optimisation.selection import Selection
from h2supply.supply.optimisation.two_tiers import Chosen, choose, total_bound_eur
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan, Unconstrained
from h2supply.supply.solve import solve_supply

logger = logging.getLogger(__name__)

_FEW_SALES = 300  # pairs of a point and a candidate, which the master can take at once
_MOST_ROUNDS = 30
_CHOICES_SUPPLIED = 2  # of those that the search made, besides any that meets the rows already
_ROUGH_SHARE = 0.25  # of the whole's gap: that of a supply, until its stations are known to be best
_COMBINING_S = 30  # for the master on the search's choices, which proves nothing of the others


@dataclass(frozen=True, eq=False)
class _Searched:
    plan: Plan
    outlets: Outlets
    chosen: Chosen


def choose_within_rows(choice: ChoiceProblem, plants: Plants, free: Plan, chosen: Chosen) -> Plan:
    """Return the best plan that meets them, given the `free` one and its `chosen` stations."""
    assert free.sales
    total_eur = _total_eur(free)
    values = limits.values(free, choice.problem.limits).to_dict()
    without = Unconstrained(total_eur, min(free.sales.bound_eur, total_eur), values, is_whole=True)
    search = _Search(choice, plants, free, chosen)
    plan = replace(free, problem=replace(free.problem, is_constrained=True))
    if not search.rows.admit(search.rows.totals(plan)):
        plan = search.result()
    return replace(plan, unconstrained=without)


class _Search:
    """The best plan so far that meets the rows, and a bound on the total of all that do."""

    def __init__(self, choice: ChoiceProblem, plants: Plants, free: Plan, chosen: Chosen) -> None:
        assert free.sales
        self.choice, self.plants, self.free, self.chosen = choice, plants, free, chosen
        self.master = OpenMaster(plants, free.works, CURVE_SHARE * plants.solver.gap, True)
        self.rows = self.master.rows
        self.best: Plan | None = None
        self.bound_eur = min(free.sales.bound_eur, _total_eur(free))
        self._supplied: dict[bytes, bool] = {}  # by choice: whether a supply met the rows
        self._selection: Selection | None = None  # of the best plan
        self._supply_gap = plants.solver.gap
        self._last: MasterProblem | None = None

    def result(self) -> Plan:
        is_small = ways_of.are_few(self.choice.problem) and len(self.choice.ways) <= _FEW_SALES
        if is_small:
            self._by_master(ways_of.every_way(self.choice.problem), is_complete=True)
        else:
            self._supply_gap = max(self._supply_gap, _ROUGH_SHARE * self.choice.terms.gap)
            self._by_prices()
            self._finish()
        is_late = self.plants.deadline.has_passed
        if self.best and self.best.sales:
            bound_eur = min(self.bound_eur, _total_eur(self.best))
            sales = replace(self.best.sales, bound_eur=bound_eur, timed_out=is_late)
            return replace(self.best, sales=sales)
        if is_late or self._last is None:
            raise too_late(LABEL)
        raise unmet_rows(self.master, self._last, is_proven=is_small)

    def _is_within(self, gap: float) -> bool:
        if not self.best:
            return False
        total_eur = _total_eur(self.best)
        return relative_gap(total_eur, min(self.bound_eur, total_eur)) <= gap + GAP_ROUNDING

    def _by_prices(self) -> None:
        gap, rows, free = self.choice.terms.gap, self.rows, self.free
        outlets = Outlets(self.choice, self.plants)
        first = _Searched(free, outlets, self.chosen), _total_eur(free), rows.totals(free)
        deadline = self.plants.deadline.halfway
        plans = price_rows(rows, Priced(*first, {}), self._search_at, gap / 4, deadline).plans
        plans.sort(key=lambda each: -each.value_eur)
        admitted = [each for each in plans if rows.admit(each.totals)]
        cheapest = sorted(admitted, key=lambda each: each.cost_eur)[:1]
        for each in [*cheapest, *plans[:_CHOICES_SUPPLIED]]:
            self._supply(replace(each.found.chosen.selection, choice=self.choice))
        if (priced := plans[0]).prices:
            enough_eur = _total_eur(self.best) * (1 - gap) + priced.rebate_eur if self.best else inf
            found = priced.found
            bound_eur = total_bound_eur(found.outlets, found.plan, enough_eur, found.chosen.covers)
            self.bound_eur = max(self.bound_eur, bound_eur - priced.rebate_eur)
        if not self._is_within(gap):
            known = [each.found.plan for each in [*plans[:3], *cheapest]]
            self._by_master(self._combined([*known, *filter(None, [self.best])]), is_complete=False)

    def _search_at(self, prices: Totals) -> tuple[_Searched, float, Totals]:
        """Choose stations and plan their supply at these prices on the totals."""
        plants, works = self.plants, self.free.works
        surcharge = Prices(prices, self.master.usage, self.rows, plants)
        outlets = Outlets(self.choice, plants.of(self.choice.problem, surcharge))
        try:
            chosen = choose(outlets, plants.deadline.halfway)
        except InputError as error:  # At these prices, nothing is sold.
            raise InfeasibleError(str(error)) from None
        unpriced = plants.of(chosen.selection.problem())
        usage = Usage(unpriced.problem, works)
        surcharge = Prices(prices, usage, Rows(usage), unpriced)
        plan = search_at(surcharge, unpriced, plants.solver.gap, works).plan
        plan = replace(plan, sales=chosen.selection.sales(chosen.is_late))
        return _Searched(plan, outlets, chosen), _total_eur(plan), self.rows.totals(plan)

    def _combined(self, plans: list[Plan]) -> pd.DataFrame:
        """Return the ways of these plans."""
        problem = self.choice.problem
        return ways_of.joined(ways_of.of_plan(plan, problem) for plan in plans)

    def _by_master(self, ways: pd.DataFrame, is_complete: bool) -> None:
        """Let the master choose among these ways. Only with all of them does it give a bound."""
        master, solver = self.master, self.plants.solver
        stations = StationTables(master, Outlets(self.choice, self.plants), self.chosen.covers)
        gap = min(solver.gap, self.choice.terms.gap) if is_complete else self.choice.terms.gap
        limit_s = None if is_complete else _COMBINING_S
        for _ in range(_MOST_ROUNDS):
            if self._is_within(gap) or self.plants.deadline.has_passed:
                return
            self._last = stations.tables(ways, master.sites_that_may_idle())
            try:
                found = master.solve(self._last, gap / 2, limit_s=limit_s)
            except (InfeasibleError, NoSolutionInTimeError):
                return
            is_valid = not (master.excess.any() or any(cover.suffices for cover in stations.covers))
            if is_complete and is_valid:
                self.bound_eur = max(self.bound_eur, found.bound_eur)
            logger.debug("The master chooses stations for %.0f.", found.cost_eur)
            if stations.learns(found):
                continue
            is_refined = any([stations.refine(found), master.examine(found).is_refined])
            is_met = self._supply(stations.selection(found))
            if not is_complete and self.best:
                return
            if not is_refined:
                if is_met or not len(master.excess):
                    return
                # Plans use more than the coefficients say, so ever more is set aside.
                master.excess += (1e-3 + master.excess).where(found.usage > 0.9, 0)

    def _supply(self, selection: Selection) -> bool:
        """Plan the supply of these stations within the rows, and keep it if it is the best so far.

        Return whether it meets them.
        """
        key = selection.depots.index.to_numpy().tobytes() + selection.buys_at.to_json().encode()
        if key not in self._supplied:
            self._supplied[key] = False
            solver = self.plants.deadline.limiting(self.plants.solver, gap=self._supply_gap)
            with suppress(InputError, NoSolutionInTimeError), without_warnings():
                plan = solve_supply(selection.problem(), solver, self.plants, self.free.works)
                plan, self._supplied[key] = replace(plan, sales=selection.sales(False)), True
                if self.best is None or _total_eur(plan) < _total_eur(self.best):
                    self.best, self._selection = plan, selection
        return self._supplied[key]

    def _finish(self) -> None:
        """Plan the best stations' supply to the gap that was asked for, if it is not within it."""
        rough, gap = self.best, self.plants.solver.gap
        if not (rough and self._selection):
            return
        if rough.gap > gap:
            self.best, self._supply_gap, self._supplied = None, gap, {}
            self._supply(self._selection)
        fine = self.best or rough
        best = min(fine, rough, key=lambda plan: plan.cost_eur)
        bound_eur = min(max(fine.bound_eur, rough.bound_eur), best.cost_eur)
        self.best = replace(best, bound_eur=bound_eur, target_gap=gap)


def _total_eur(plan: Plan) -> float:
    assert plan.sales
    return plan.sales.total_eur(plan.cost_eur)
