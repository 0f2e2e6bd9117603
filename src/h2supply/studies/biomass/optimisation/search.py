"""Refining the chords until a plan is proven near the most profit, or near the least cost."""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass

import pandas as pd

from h2supply.config.common import Solver
from h2supply.finance import DAYS_PER_YEAR
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.check import check_plan
from h2supply.studies.biomass.optimisation.model import Milp
from h2supply.studies.biomass.optimisation.plan import Plan
from h2supply.studies.biomass.optimisation.problem import Problem

logger = logging.getLogger(__name__)

# Solvers cannot tell apart profits that differ by less.
RESOLUTION_USD_PER_YEAR = 10.0
# The share of the gap that is left to the solver. The chords may use up the rest.
_SOLVER_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class Solution:
    """A checked plan, its true profit or cost per kg, and a bound on that of any plan."""

    plan: Plan
    value: float
    bound: float
    gap: float
    proven: bool
    rounds: int
    timed_out: bool = False

    @property
    def outcome(self) -> solver.Outcome:
        return solver.Outcome(self.value, self.bound, self.timed_out)


class Search:
    """A search for the best plans of one problem, at any prices.

    It keeps the chords' breakpoints from one solve to the next.
    """

    def __init__(self, problem: Problem, settings: Solver) -> None:
        self.problem, self.settings = problem, settings
        self.milp = Milp(problem)

    def most_profit(self, prices_usd_per_kg: pd.Series | float) -> Solution:
        best, profit, bound = Plan.nothing(self.problem), 0.0, math.inf
        rounds = _Rounds(self.settings)
        while rounds.go_on(profit_gap(profit, bound)):
            plan, new_bound = self._solve(rounds, prices_usd_per_kg)
            if (earned := plan.profit_usd_per_year(prices_usd_per_kg)) > profit:
                best, profit, rounds.stalled = plan, earned, False
            bound = min(bound, new_bound)
            logger.debug("Round %d: %.0f USD a year, at most %.0f.", rounds.count, profit, bound)
        return rounds.solution(best, profit, bound, profit_gap(profit, bound))

    def least_cost(self) -> Solution:
        """Return the plan with the least cost per kg, of those that supply at least one station.

        This is Dinkelbach's method: a plan is cheaper than a price only if it profits at that
        price. If no plan of at least Q kg earns more than U there, none costs less than the price
        less U / Q.
        """
        p = self.problem
        best, cost = Plan.nothing(p), math.inf
        bound = cost_floor_usd_per_kg(p, _sales_range(p)[1])
        price = 1.25 * bound  # any first guess would do
        rounds = _Rounds(self.settings)
        while rounds.go_on(_cost_gap(cost, bound)):
            least_kg_per_day = _least_sales_below(p, price)
            kg_per_year = least_kg_per_day * DAYS_PER_YEAR
            plan, most_usd = self._solve(rounds, price, least_kg_per_day, abs(price) * kg_per_year)
            bound = max(bound, price - max(most_usd, 0) / kg_per_year)
            if plan.cost_usd_per_kg < cost:
                best, cost, rounds.stalled = plan, plan.cost_usd_per_kg, False
            price = cost
            logger.debug("Round %d: %.4f USD/kg, at least %.4f.", rounds.count, cost, bound)
        return rounds.solution(best, cost, bound, _cost_gap(cost, bound))

    def small_plant_floor_usd_per_kg(self) -> float:
        """Return a lower bound, in USD/kg, on the cost of plans that `least_cost` leaves out."""
        return cost_floor_usd_per_kg(self.problem, _sales_range(self.problem)[0])

    def _solve(
        self,
        rounds: _Rounds,
        prices_usd_per_kg: pd.Series | float,
        least_kg_per_day: float = 0,
        offset_usd: float = 0,
    ) -> tuple[Plan, float]:
        settings = rounds.solver_settings()
        plan, bound_usd = self.milp.solve(prices_usd_per_kg, settings, least_kg_per_day, offset_usd)
        check_plan(plan)
        rounds.stalled = not self.milp.refine(plan)
        return plan, bound_usd


def profit_gap(profit_usd: float, bound_usd: float) -> float:
    if abs(bound_usd - profit_usd) <= RESOLUTION_USD_PER_YEAR:
        return 0.0
    return solver.relative_gap(profit_usd, bound_usd)


def cost_floor_usd_per_kg(p: Problem, sold_kg_per_day: float) -> float:
    """Return a lower bound, in USD/kg, on the cost of any plan that sells this much or less.

    It gives all the sales the cheapest straw and the cheapest city, with no rural pipe. Costs are
    then concave, so one plant with one mode is the best that can be done.
    """
    e, floors = p.economics, []
    for mode in p.modes:
        capacity = sold_kg_per_day / costs.sold_per_capacity(e, mode)
        usd = (costs.gasifier(e, capacity) + costs.terminal(e, mode, capacity)).usd_per_year
        usd += p.straw_usd_per_tonne.min(axis=None) * capacity / costs.capacity_per_harvest(e)
        delivery = p.local_usd_per_kg[mode].to_numpy()
        if mode != "pipeline":
            haul = p.haul_usd_per_kg[mode].to_numpy().min(axis=0)
            delivery = delivery + haul / costs.sold_per_sent(e, mode)
        floors.append(usd / (sold_kg_per_day * DAYS_PER_YEAR) + delivery.min())
    return float(min(floors))


def _sales_range(p: Problem) -> tuple[float, float]:
    most = max(map(p.max_sales_kg_per_day, p.modes))
    return min(p.cities["station_kg_per_day"].min(), most), most


def _least_sales_below(p: Problem, usd_per_kg: float) -> float:
    """Return the kg/day that a plan must sell to have any chance of costing under `usd_per_kg`."""
    least, most = _sales_range(p)
    if cost_floor_usd_per_kg(p, most) >= usd_per_kg:
        return most
    while most > 1.001 * least:  # Bisection, whose lower end rules out no plan that costs less.
        middle = math.sqrt(least * most)
        too_few = cost_floor_usd_per_kg(p, middle) >= usd_per_kg
        least, most = (middle, most) if too_few else (least, middle)
    return least


def _cost_gap(cost: float, bound: float) -> float:
    return math.inf if math.isinf(cost) else solver.relative_gap(cost, bound)


class _Rounds:
    """A counter of the solves for one plan, which also says when to stop."""

    def __init__(self, settings: Solver) -> None:
        self.settings, self.count, self.stalled = settings, 0, False
        self.deadline = Deadline.of(settings)

    def go_on(self, gap: float) -> bool:
        late = self.count > 0 and self.deadline.has_passed
        return not (self._proven(gap) or self.stalled or late)

    def solver_settings(self) -> Solver:
        self.count += 1
        return self.deadline.limiting(self.settings, 1, gap=self.settings.gap * _SOLVER_SHARE)

    def solution(self, plan: Plan, value: float, bound: float, gap: float) -> Solution:
        proven = self._proven(gap)
        late = not proven and self.deadline.has_passed
        if not proven:
            cause = "biomass.solver.time_limit_s ran out" if late else "the solver got no nearer"
            logger.warning("The plan is proven only to within %.2f%%: %s.", 100 * gap, cause)
        return Solution(plan, value, bound, gap, proven, self.count, late)

    def _proven(self, gap: float) -> bool:
        return gap <= max(self.settings.gap, 1e-7)
