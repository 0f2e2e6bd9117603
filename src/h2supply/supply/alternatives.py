"""Finding plans that cost little more than the best, and differ from it in where the plants stand.

Each next plan makes as little hydrogen as it can near the plants of the earlier ones ("hop, skip
and jump"). Further plans push each zone's MW down and up. On a tiny problem the master pursues
each such goal exactly. On any other, the goal gets a price, at which the search finds plans
within the slack and beyond it. The master then combines their links.
"""

import logging
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import inf, sqrt

import pandas as pd

from h2supply.config.common import Solver
from h2supply.config.limits import Alternatives
from h2supply.errors import InfeasibleError, InputError, NoSolutionInTimeError
from h2supply.model.master import Goal
from h2supply.solving.deadline import Deadline
from h2supply.solving.solver import require_installed
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import OpenMaster
from h2supply.supply.constrained.prices import Prices
from h2supply.supply.constrained.rows import Totals
from h2supply.supply.constrained.searching import search_at
from h2supply.supply.constrained.solve import priced_plans
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.alternatives import NearOptimal, is_near
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import check_plan
from h2supply.supply.verification.limits import check_limits

logger = logging.getLogger(__name__)

_SAME_SITE = 0.25  # the further weight on a plant's very site, beside the 1 on all that are near it
_TRIES, _PRICE_STEP = 3, 4  # the prices for each goal on a large problem, and their ratio
_GOAL_GAP, _COMBINING_GAP = 0.01, 0.15  # of the goal: on every link, and on those of two plans
_FOR_CHORDS = 0.12  # of the slack, which is kept back since chords lie under the true cost
_SPENT = 0.4  # of the slack. A plan of the search that spends so much is not combined with another.
_FEW_WAYS = 30  # that the master takes whole. A goal is far harder for it than the cost.
_MOST_ROUNDS = 6


def find_alternatives(best: Plan, terms: Alternatives, solver: Solver) -> NearOptimal:
    """Return up to `terms.count` checked plans, which keep the stations, works and limits."""
    problem = best.problem
    if not problem.supply.is_planning:
        raise InputError("Alternatives need a plan at real costs. Solve it with `use: planning`.")
    if problem.network:
        raise InputError(
            "Alternatives move the plants of stations, and not those of works that share pipes. "
            "Solve again with a limit, or without a pipe or a site."
        )
    if not problem.allows_delivery:
        raise InputError(
            "Every plant of this plan stands at its offtaker, so none can stand elsewhere."
        )
    if best.gap < inf and terms.slack < best.gap:
        raise InputError(
            f"slack: {terms.slack:g} is below the plan's own gap of {best.gap:.2g}, within which "
            "the best plan is not known. Raise the slack, or solve to a smaller gap."
        )
    require_installed(solver)
    explorer, chosen = _Explorer(best, terms.slack, solver), [best]
    for _ in range(terms.count):
        weights = explorer.closeness_to(chosen)
        explorer.pursue("throughput_kg_per_day", weights)
        if new := [plan for plan in explorer.found if all(_differ(plan, each) for each in chosen)]:
            chosen.append(
                min(new, key=lambda plan: explorer.value(plan, "throughput_kg_per_day", weights))
            )
            logger.info("Alternative %d: %.4f EUR/kg.", len(chosen) - 1, chosen[-1].cost_eur_per_kg)
    for zone in problem.zones:
        explorer.push(zone)
    for plan in explorer.found:  # The search for the zones may have found others.
        if len(chosen) <= terms.count and all(_differ(plan, each) for each in chosen):
            chosen.append(plan)
    if explorer.master.plants.deadline.has_passed:
        logger.warning("The time limit was reached before the search for alternatives had ended.")
    if len(chosen) <= terms.count:
        logger.warning(
            f"Only {len(chosen) - 1} of {terms.count} plans were found with plants at other sites, "
            f"within a slack of {terms.slack:g}."
        )
    others = [plan for plan in explorer.found if plan not in chosen]
    return NearOptimal(best, terms.slack, [_finished(plan, best) for plan in chosen[1:]], others)


def _differ(one: Plan, other: Plan) -> bool:
    return set(one.places.values()) != set(other.places.values())


def _finished(plan: Plan, best: Plan) -> Plan:
    """Return it checked, with the best plan's bound and its sales."""
    sales = replace(best.sales, bound_eur=-inf, timed_out=False) if best.sales else None
    plan = replace(plan, bound_eur=min(best.bound_eur, plan.cost_eur), sales=sales)
    check_plan(plan)
    check_limits(plan)
    return plan


class _Explorer:
    """Pursues one goal after another, and keeps every plan that it has `found` within the slack."""

    def __init__(self, best: Plan, slack: float, solver: Solver) -> None:
        self.best, self.slack, self.problem = best, slack, best.problem
        self.most_eur = best.cost_eur + slack * abs(best.cost_eur)
        plants = Plants(self.problem, solver, Deadline.of(solver))
        self.master = OpenMaster(plants, best.works, tolerance=slack / 50)
        self.plants = self.master.rows.plants
        self.found: list[Plan] = []

    def closeness_to(self, plans: list[Plan]) -> pd.Series:
        """Return a weight on each plant's throughput, by how many of these plans have one near."""
        weights = pd.Series(0.0, self.plants.index)
        for plan in plans:
            weights += is_near(self.plants, plan.plants)
            weights += _SAME_SITE * self.plants["place"].isin(list(plan.places.values()))
        return weights / (weights.max() * self.problem.demand_kg_per_day.sum())

    def push(self, zone: str) -> None:
        """Look for the plans with the fewest and with the most MW in this zone."""
        weights = (self.plants["zone"] == zone) / max(self.best.plants["capacity_mw"].sum(), 1)
        if all(self.value(plan, "capacity_mw", weights) for plan in (self.best, *self.found)):
            self.pursue("capacity_mw", weights)
        self.pursue("capacity_mw", -weights)

    def value(self, plan: Plan, variable: str, weights: pd.Series) -> float:
        amounts = (
            plan.plants["capacity_mw"] if variable == "capacity_mw" else plan.throughput_kg_per_day
        )
        names = [self.master.rows.plant_at[plan.places[name]] for name in amounts.index]
        return float(amounts.to_numpy() @ weights[names].to_numpy())

    def pursue(self, variable: str, weights: pd.Series) -> None:
        """Look for the plan with the least weighted sum of this total."""
        goal = Goal(variable, weights, self.most_eur)
        with suppress(InfeasibleError, NoSolutionInTimeError):
            if self.master.plants.deadline.has_passed:
                return
            if ways_of.are_few(self.problem, _FEW_WAYS):
                self._by_master(goal, ways_of.every_way(self.problem), _GOAL_GAP, _MOST_ROUNDS)
            elif len(ends := self._by_prices(goal)) > 1:
                ways = ways_of.joined(ways_of.of_plan(plan, self.problem) for plan in ends)
                self._by_master(goal, ways, _COMBINING_GAP, rounds=1)

    def _by_master(self, goal: Goal, ways: pd.DataFrame, gap: float, rounds: int) -> None:
        """Let the master spend the slack on the goal, less what its chords may be too low."""
        master = self.master
        aim = replace(goal, most_cost_eur=goal.most_cost_eur * (1 - _FOR_CHORDS * self.slack))
        for _ in range(rounds):
            tables = master.tables(ways, master.sites_that_may_idle())
            found = master.solve(tables, gap, goal=aim)
            answer = master.examine(found)
            if self._keeps(self._within_rows(master.plan_of(answer), goal)):
                return
            if not answer.is_refined:
                aim = replace(aim, most_cost_eur=found.cost_eur - master.tolerance * self.most_eur)

    def _by_prices(self, goal: Goal) -> list[Plan]:
        """Raise the goal's price while the plans stay within the slack, and else lower it.

        Return the last plan within the slack, and the last beyond it if that leaves much unspent.
        """
        master, low, high = self.master, 0.0, inf
        within, beyond = self.best, None
        # At the first price, a fifth of the goal is worth the whole slack.
        price = 5 * self.slack * abs(self.best.cost_eur)
        for _ in range(_TRIES):
            prices = dict(self._of_rows)
            prices[goal.variable] = prices.get(goal.variable, 0) + price * goal.weights
            surcharge = Prices(prices, master.usage, master.rows, master.plants)
            plan = search_at(surcharge, master.plants, self.slack / 4, self.best.works).plan
            if plan.cost_eur <= self.most_eur:
                self._keeps(self._within_rows(plan))
                within, low, price = plan, price, min(_PRICE_STEP * price, sqrt(price * high))
            else:
                beyond, high, price = plan, price, max(price / _PRICE_STEP, sqrt(low * price))
        is_spent = within.cost_eur > self.best.cost_eur * (1 + _SPENT * self.slack)
        return [within, beyond] if beyond and not is_spent else [within]

    def _within_rows(self, plan: Plan | None, goal: Goal | None = None) -> Plan | None:
        """Return a plan on its ways that meets the rows, if there is one.

        Its sizes are the cheapest, unless the goal is on them.
        """
        rows = self.master.rows
        sizing = goal if goal and goal.variable == "capacity_mw" else None
        if plan is None:
            return None
        is_sized = not goal or (sizing and plan.cost_eur <= self.most_eur)
        if is_sized and rows.admit(rows.totals(plan)):
            return plan
        return self.master.polished(*ways_of.shape_of(plan), goal=sizing)[0]

    @cached_property
    def _of_rows(self) -> Totals:
        """The prices at which the search keeps the limits and the hook by itself."""
        if not self.problem.has_rows:
            return {}
        plans = priced_plans(self.master, self.slack).plans
        return max(plans, key=lambda each: each.value_eur).prices

    def _keeps(self, plan: Plan | None) -> bool:
        if plan is None or plan.cost_eur > self.most_eur:
            return False
        self.found.append(plan)
        return True
