"""The cheapest plan for given stations that meets the limits and the user's own rows.

The plan without them comes first: if it meets them, it stands. Otherwise `pricing` gives a bound
and a shortlist, on which the master finds the plan. A small problem needs no shortlist.
"""

import logging
from contextlib import suppress
from dataclasses import replace
from math import inf

import pandas as pd

from h2supply.errors import InfeasibleError, InputError, NoSolutionInTimeError
from h2supply.facility_location.search import CURVE_SHARE, FIRST_LINKS_PER_CUSTOMER
from h2supply.model.master_data import MasterProblem
from h2supply.solving import solver
from h2supply.solving.deadline import too_late
from h2supply.solving.solver import relative_gap
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import LABEL, OpenMaster
from h2supply.supply.constrained.prices import Prices
from h2supply.supply.constrained.pricing import Priced, Pricing, price_rows
from h2supply.supply.constrained.rows import Totals
from h2supply.supply.constrained.searching import Searched, search_at
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan, Unconstrained

logger = logging.getLogger(__name__)

_MOST_ROUNDS = 40
_MOST_LINKS = 8_000  # that the master is given, each with every size of its plant
_MASTER_SHARE = 0.5  # of the gap asked for
_PRICING_SHARE, _FINEST_PRICING = 0.2, 2e-4


class UnmetRowsError(InputError):
    """No plan meets the limits and the user's own rows."""


def within_rows(free: Plan, plants: Plants) -> Plan:
    """Return the cheapest plan that meets them, given the `free` one that ignores them."""
    master = OpenMaster(plants, free.works, CURVE_SHARE * plants.solver.gap)
    values = limits.values(free, plants.problem.limits).to_dict()
    without = Unconstrained(free.cost_eur, min(free.bound_eur, free.cost_eur), values)
    plan = free if master.rows.admit(master.rows.totals(free)) else _Search(master, free).result()
    return replace(plan, unconstrained=without)


def priced_plans(master: OpenMaster, gap: float) -> Pricing[Searched]:
    """Return the search's plan for each round of prices on the rows."""
    rows, plants, gap = master.rows, master.plants, max(_PRICING_SHARE * gap, _FINEST_PRICING)

    def search(prices: Totals) -> tuple[Searched, float, Totals]:
        surcharge = Prices(prices, master.usage, rows, plants) if prices else None
        found = search_at(surcharge, plants, 2 * gap, master.works)
        return found, found.plan.cost_eur, rows.totals(found.plan)

    return price_rows(rows, Priced(*search({}), {}), search, gap, plants.deadline.halfway)


def unmet_rows(master: OpenMaster, tables: MasterProblem, is_proven: bool) -> UnmetRowsError:
    """Return the error that names the fewest rows which these tables cannot meet together."""

    def can_meet(names: list[str]) -> bool:
        with suppress(InfeasibleError):
            with suppress(NoSolutionInTimeError):
                master.solve(tables, 0.99, master.rows.only(names))
            return True
        return False

    names = master.rows.names
    for name in names[::-1]:
        if (others := [each for each in names if each != name]) and not can_meet(others):
            names = others
    lead = "No plan can meet" if is_proven else "No plan was found that meets"
    if len(names) == 1:
        return UnmetRowsError(f"{lead} {names[0]}. Ease it, or allow other sites or designs.")
    return UnmetRowsError(f"{lead} {' and '.join(names)} together. Ease one of them.")


class _Search:
    """The best plan so far that meets the rows, and a bound on all that do."""

    def __init__(self, master: OpenMaster, free: Plan) -> None:
        self.master, self.problem, self.gap = master, master.problem, master.plants.solver.gap
        self.best: Plan | None = None
        self.bound_eur, self.timed_out = min(free.bound_eur, free.cost_eur), False
        self._known = [ways_of.of_plan(free, self.problem)]
        self._priced: Priced[Searched] | None = None
        self._is_hopeless = False
        self._count = FIRST_LINKS_PER_CUSTOMER * len(self.problem.offtakers)

    def result(self) -> Plan:
        if not ways_of.are_few(self.problem):
            self._price()
        for _ in range(_MOST_ROUNDS):
            if self._is_done or self._is_late or not self._branch():
                break
        if self.best:
            bound_eur = min(self.bound_eur, self.best.cost_eur)
            return replace(self.best, bound_eur=bound_eur, timed_out=self._is_late)
        if self._is_late:
            raise too_late(LABEL)
        ways, left_out_eur = self._shortlist()
        tables = self.master.tables(ways, self.master.sites_that_may_idle())
        raise unmet_rows(self.master, tables, left_out_eur == inf and not self.master.excess.any())

    @property
    def _is_done(self) -> bool:
        best = self.best
        return best is not None and solver.is_proven(best.cost_eur, self.bound_eur, self.gap)

    @property
    def _is_late(self) -> bool:
        return self.timed_out or self.master.plants.deadline.has_passed

    def _price(self) -> None:
        plans, self._is_hopeless = priced_plans(self.master, self.gap)
        self._priced = max(plans, key=_bound_eur)
        self.bound_eur = max(self.bound_eur, _bound_eur(self._priced))
        for each in plans:
            if self.master.rows.admit(each.totals):
                self._keep(each.found.plan)
        nearest = sorted(plans, key=lambda each: -each.value_eur)[:3]
        self._known += [ways_of.of_plan(each.found.plan, self.problem) for each in nearest]

    def _branch(self) -> bool:
        """Solve the master on the shortlist. Return False if no further solve could help."""
        master, (ways, left_out_eur) = self.master, self._shortlist()
        aim_eur = self.best.cost_eur * (1 - self.gap) if self.best else inf
        may_grow = left_out_eur < aim_eur and self._count < _MOST_LINKS
        gap = _MASTER_SHARE * self.gap
        if self.best and left_out_eur < aim_eur:  # It need not prove much beyond that bound.
            gap = max(gap, min(relative_gap(self.best.cost_eur, left_out_eur) / 4, 0.01))
        try:
            found = master.solve(master.tables(ways, master.sites_that_may_idle()), gap)
        except InfeasibleError:
            self._count = min(3 * self._count, _MOST_LINKS)
            return may_grow and not self._is_hopeless
        except NoSolutionInTimeError:
            self.timed_out = True
            return False
        self.timed_out = found.timed_out
        if not master.excess.any():
            self.bound_eur = max(self.bound_eur, min(found.bound_eur, left_out_eur))
        answer = master.examine(found)
        if (plan := master.plan_of(answer)) and master.rows.admit(master.rows.totals(plan)):
            self._keep(plan)
        is_changed = answer.is_refined
        if is_changed or not self._is_done:
            plan, excess = master.polished(*master.shape_of(found))
            if plan:
                self._keep(plan)
                is_changed |= master.touch(plan)
            elif not is_changed and (excess > master.excess).any():
                master.excess, is_changed = excess.clip(lower=master.excess), True
        logger.debug("%d ways: bound %.0f, master %.0f.", len(ways), self.bound_eur, found.cost_eur)
        if may_grow and (left_out_eur < found.bound_eur or not is_changed):
            self._count = min(3 * self._count, _MOST_LINKS)
            return True
        return is_changed and (not self.best or left_out_eur >= found.bound_eur)

    def _shortlist(self) -> tuple[pd.DataFrame, float]:
        """Return the ways for the master, and the least cost of a plan that uses any other."""
        if not (priced := self._priced):
            return ways_of.every_way(self.problem), inf
        room_eur = self.best.cost_eur * (1 - self.gap) - _bound_eur(priced) if self.best else inf
        ways, left_out_eur = priced.found.shortlist(max(room_eur, 0), self._count)
        of_best = [ways_of.of_plan(self.best, self.problem)] if self.best else []
        ways = ways_of.joined([ways, *self._known, *of_best])
        if self.master.usage.has("investment_eur", "co2e_t_per_year"):
            ways = ways_of.in_every_mode(ways, self.problem)
        return ways, left_out_eur - priced.rebate_eur

    def _keep(self, plan: Plan) -> None:
        if self.best is None or plan.cost_eur < self.best.cost_eur:
            self.best = plan


def _bound_eur(priced: Priced[Searched]) -> float:
    return priced.found.solution.bound_eur - priced.rebate_eur
