"""The cheapest plants and pipes for works that are planned together.

A small network goes to the master whole, whose chords and cuts are refined until the gap is proven.
For a large one, a Lagrangian relaxation gives a bound and a shortlist first. What that bound cannot
rule out then goes to the master too, unless it is too much.
"""

import logging
from dataclasses import replace
from math import inf

from h2supply.errors import InfeasibleError, NoSolutionInTimeError, SolveError
from h2supply.facility_location.search import CURVE_SHARE
from h2supply.solving import solver
from h2supply.solving.deadline import too_late
from h2supply.supply.constrained.solve import unmet_rows
from h2supply.supply.network.master import NetworkMaster
from h2supply.supply.network.reach import require_reachable
from h2supply.supply.network.shortlist import Offer, Shortlists
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan, Unconstrained

logger = logging.getLogger(__name__)

_LABEL = "Choosing pipes"
# In pairs of a works and a line or a plant: what needs no shortlist, and the most for a proof.
_FEW, _MOST = 1_500, 25_000
_HABITS = (0.03, 0.002)  # the least share of a shortlisted line, in one try after the other
_MOST_ROUNDS, _ROUNDS_ON_SHORTLIST = 30, 2
_SHORTLIST_GAP = 0.001  # The shortlist is no proof, so its master need not be exact.


def solve_network(plants: Plants) -> Plan:
    """Return the cheapest plan that was found, within any limits and the user's own rows."""
    problem, tolerance = plants.problem, CURVE_SHARE * plants.solver.gap
    master = NetworkMaster(plants, tolerance)
    require_reachable(master)
    if not problem.has_rows:
        return _Search(master).result()
    unlimited = plants.of(replace(problem, is_constrained=False))
    unlimited.deadline = plants.deadline.halfway
    search = _Search(NetworkMaster(unlimited, tolerance))
    plan = free = replace(search.result(), problem=problem)
    if not master.rows.admit(master.rows.totals(free)):
        plan = _Search(master, free.bound_eur, search.shortlists).result()
    without = Unconstrained(free.cost_eur, free.bound_eur, limits.values(free).to_dict())
    return replace(plan, unconstrained=without)


class _Search:
    """The best plan so far that meets the rows, and a bound on all that do."""

    def __init__(
        self, master: NetworkMaster, bound_eur: float = -inf, shortlists: Shortlists | None = None
    ) -> None:
        self.master, self.gap = master, master.plants.solver.gap
        self.bound_eur, self.shortlists = bound_eur, shortlists
        self.best: Plan | None = None
        self.timed_out = False

    def result(self) -> Plan:
        master, deadline = self.master, self.master.plants.deadline
        self._consider(master.without_pipes())
        offer, left_out_eur = (master.lines, list(master.options)), inf
        if len(master.lines) and self._size(offer) > _FEW:
            self.shortlists = self.shortlists or Shortlists(master, self.gap, deadline.halfway)
            self.bound_eur = max(self.bound_eur, self.shortlists.bound_eur)
            self._on_shortlists(self.shortlists)
            if self.best:
                left_out_eur = self.best.cost_eur - self.gap * abs(self.best.cost_eur)
                offer = self.shortlists.within(left_out_eur)
        if not self.best or self._size(offer) <= _MOST:
            self._improve(offer, self.gap / 2, _MOST_ROUNDS, left_out_eur)
        if self.best:
            bound_eur = min(self.bound_eur, self.best.cost_eur)
            return replace(self.best, bound_eur=bound_eur, timed_out=self._is_late)
        if self._is_late:
            raise too_late(_LABEL)
        if master.problem.has_rows:
            raise unmet_rows(master, master.tables(*offer), is_proven=self.bound_eur == inf)
        raise SolveError(f"{_LABEL}: the solver found no network, though one can meet the demand.")

    @property
    def _is_done(self) -> bool:
        best = self.best
        return best is not None and solver.is_proven(best.cost_eur, self.bound_eur, self.gap)

    @property
    def _is_late(self) -> bool:
        return self.timed_out or self.master.plants.deadline.has_passed

    def _size(self, offer: Offer) -> int:
        return len(self.master.problem.offtakers) * sum(map(len, offer))

    def _on_shortlists(self, shortlists: Shortlists) -> None:
        gap = max(self.gap / 4, _SHORTLIST_GAP)
        for least_share in _HABITS:
            offer = shortlists.habitual(least_share, self.master.problem.has_rows)
            if self._improve(offer, gap, _ROUNDS_ON_SHORTLIST, -inf):
                return

    def _improve(self, offer: Offer, gap: float, rounds: int, left_out_eur: float) -> bool:
        """Solve the master on this offer and refine it. Return False if it has no plan at all.

        A plan with anything that the offer leaves out costs at least `left_out_eur`.
        """
        master = self.master
        for _ in range(rounds):
            if self._is_done or self._is_late:
                break
            is_relaxation = not master.excess.any()
            try:
                if not offer[1]:
                    raise InfeasibleError(f"{_LABEL}: no plant is on offer.")
                found = master.solve(master.tables(*offer), gap, label=_LABEL)
            except InfeasibleError:
                if is_relaxation:
                    self.bound_eur = max(self.bound_eur, left_out_eur)
                return False
            except NoSolutionInTimeError:
                self.timed_out = True
                break
            self.timed_out = found.timed_out
            if is_relaxation:
                self.bound_eur = max(self.bound_eur, min(found.bound_eur, left_out_eur))
            answer = master.examine(found, closely=left_out_eur > -inf)
            self._consider(master.plan_of(answer))
            is_changed = answer.is_refined
            if master.problem.has_rows and not self._is_done:
                plan, excess = master.polished(*master.shape_of(found))
                self._consider(plan)
                if plan:
                    is_changed |= master.touch(plan)
                elif not is_changed and (excess > master.excess).any():
                    master.excess, is_changed = excess.clip(lower=master.excess), True
            logger.debug(
                "%d lines cost %.0f. The bound is %.0f.",
                len(offer[0]),
                found.cost_eur,
                self.bound_eur,
            )
            if not is_changed:
                break
        return True

    def _consider(self, plan: Plan | None) -> None:
        if plan is None or (self.best and plan.cost_eur >= self.best.cost_eur):
            return
        if self.master.rows.admit(self.master.rows.totals(plan)):
            self.best = plan
