"""The search: a Lagrangian bound and a local search often close the gap.

Otherwise they give a shortlist of links to the master problem, whose links are kept as they stand.
"""

import logging
import time
from dataclasses import dataclass, replace
from math import inf
from typing import Protocol

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, NoSolutionInTimeError, SolveError
from h2supply.facility_location.greedy import greedy_assignment
from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.facility_location.local_search import improved
from h2supply.facility_location.penalties import likeliest_links, links_of
from h2supply.facility_location.relaxation import climb
from h2supply.facility_location.responses import Dual
from h2supply.facility_location.shortlist import Sizing, best_assignment
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline, too_late

logger = logging.getLogger(__name__)

FIRST_LINKS_PER_CUSTOMER = 8
MOST_LINKS = 400_000  # that the solver is given
# How the gap asked for is shared out. The rest is room for the links left out.
SOLVER_SHARE, CURVE_SHARE, SEARCH_SHARE = 0.85, 0.1, 0.02


class Approximation(Protocol):
    """A problem whose true costs lie on or above the curves of its instance."""

    def instance(self) -> Instance:
        """Return the instance with the curves as they stand. Its links never change."""

    def true_cost_eur(self, assignment: np.ndarray) -> float: ...

    def tighten(self, instance: Instance, assignment: np.ndarray) -> bool:
        """Make the curves exact at this assignment's loads. Return False if they already are."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The cheapest assignment found, its true cost, and a bound on that of any other."""

    assignment: np.ndarray
    cost_eur: float
    bound_eur: float = -inf
    timed_out: bool = False
    instance: Instance | None = None  # with the curves as they stood at the end
    dual: Dual | None = None  # the last multipliers, which give the links' penalties


def locate(
    problem: Instance | Approximation,
    settings: Solver,
    label: str = "Locating",
    start: np.ndarray | None = None,
    is_proof_needed: bool = True,
    sizing: Sizing | None = None,
) -> Solution:
    """Return the cheapest assignment found within `settings.gap`, or by the time limit.

    It improves on the assignment `start`. If no proof is needed, it avoids the master problem where
    it can. `sizing` gives the master the capacities behind the curves, if there are any. It raises
    as `solver.solve` does.
    """
    search = _Search(problem, settings, label, start, sizing or Sizing())
    search.relax()
    while not (search.is_done or search.is_late) and (is_proof_needed or not search.best):
        if search.tighten():
            search.relax()
        elif not search.branch():
            break
    return search.result()


class _Search:
    """The state of the search: the best plan so far, and a bound that holds for every plan."""

    def __init__(
        self,
        problem: Instance | Approximation,
        settings: Solver,
        label: str,
        start: np.ndarray | None,
        sizing: Sizing,
    ) -> None:
        self.problem, self.settings, self.label = problem, settings, label
        self.start, self.sizing = start, sizing
        self.started = self.reported = time.monotonic()
        self.deadline = Deadline.of(settings)
        self.instance = problem if isinstance(problem, Instance) else problem.instance()
        self.dual: Dual | None = None
        self.bound_eur = -inf
        self.assignment: np.ndarray | None = None  # the cheapest on the curves
        self.best: Solution | None = None  # the cheapest in truth
        self.link_count = FIRST_LINKS_PER_CUSTOMER * len(self.instance.demand)
        self.exhausted = self.timed_out = False

    @property
    def is_done(self) -> bool:
        best, gap = self.best, self.settings.gap
        return best is not None and solver.is_proven(best.cost_eur, self.bound_eur, gap)

    @property
    def is_late(self) -> bool:
        return self.timed_out or self.deadline.has_passed

    def relax(self) -> None:
        """Raise the Lagrangian bound, and let each of its stages suggest a plan."""
        instance, gap = self.instance, self.settings.gap
        if not len(instance.links):
            self.assignment = np.full(len(instance.demand), OUTSIDE)
            self.bound_eur = instance.all_outside_eur
        else:
            start = None if self.dual is None else self.dual.multipliers
            halfway = self.deadline.halfway.at
            for self.dual in climb(instance, max(SEARCH_SHARE * gap, 2e-5), halfway, start):
                self.bound_eur = max(self.bound_eur, self.dual.bound_eur)
                if (found := greedy_assignment(instance, self.dual)) is not None:
                    self._improve(found, self.dual)
                if self._report() <= gap / 2:
                    break
            if self.start is not None and self.dual:
                self._improve(self.start, self.dual)
        self._cost_truly()

    def tighten(self) -> bool:
        if isinstance(self.problem, Instance) or self.assignment is None:
            return False
        if not self.problem.tighten(self.instance, self.assignment):
            return False
        self.instance, self.exhausted = self.problem.instance(), False
        return True

    def branch(self) -> bool:
        """Solve the master problem on the likeliest links.

        Return False if that has been done with all the links that could matter. The bound holds for
        the whole problem, since a plan that uses a link left out costs at least the Lagrangian
        bound plus that link's penalty.
        """
        instance, dual = self.instance, self.dual
        if dual is None or self.exhausted:
            return False
        aim_eur = inf
        if self.best is not None:
            aim_eur = self.best.cost_eur - self.settings.gap * abs(self.best.cost_eur)
        room_eur = aim_eur - dual.bound_eur
        allowed, penalty = likeliest_links(instance, dual, room_eur, self.link_count)
        left_out = dual.bound_eur + penalty
        self.exhausted = left_out >= aim_eur or self.link_count >= MOST_LINKS
        if not self.exhausted:
            self.link_count = min(4 * self.link_count, MOST_LINKS)
        if self.assignment is not None:
            allowed = pd.concat([allowed, links_of(instance, self.assignment)])
            self.sizing.refine(instance, self.assignment)
        # While links that matter are left out, the solver need not prove much beyond their bound.
        gap = SOLVER_SHARE * self.settings.gap
        if self.best is not None and not self.exhausted:
            gap = max(gap, min(solver.relative_gap(self.best.cost_eur, left_out) / 2, 0.01))
        proven = self._solve_master(allowed, gap) if len(allowed) else instance.all_outside_eur
        self.bound_eur = max(self.bound_eur, min(proven, left_out))
        self._cost_truly()
        logger.debug("%d links: gap %.4f%%", len(allowed), 100 * self._report())
        return True

    def result(self) -> Solution:
        if self.best is not None:
            bound_eur = min(self.bound_eur, self.best.cost_eur)
            best = replace(self.best, instance=self.instance, dual=self.dual)
            return replace(best, bound_eur=bound_eur, timed_out=self.is_late)
        if self.bound_eur == inf:
            raise InfeasibleError(f"{self.label}: no solution meets all the constraints.")
        if self.is_late:
            raise too_late(self.label)
        raise SolveError(f"{self.label}: no solution was found on the {MOST_LINKS:,} best links.")

    def _solve_master(self, allowed: pd.DataFrame, gap: float) -> float:
        """Keep the master's answer, and return its bound on the plans that use only these links."""
        settings = self.deadline.limiting(self.settings, gap=gap)
        try:
            found, proven, self.timed_out = best_assignment(
                self.instance, allowed, settings, self.label, self.sizing
            )
        except InfeasibleError:
            if self.assignment is not None:
                raise SolveError(f"{self.label}: the solver ruled out a valid plan.") from None
            return inf
        except NoSolutionInTimeError:
            self.timed_out = True
            return -inf
        # A solver may overfill a facility within its tolerance, which then costs infinitely much.
        if self.instance.cost_eur(found) < inf:
            self._keep_if_cheaper(found)
            if self.sizing.refine(self.instance, found):
                self.exhausted = False
        return proven

    def _improve(self, assignment: np.ndarray, dual: Dual) -> None:
        if self.instance.cost_eur(assignment) < inf:
            self._keep_if_cheaper(
                improved(self.instance, assignment, dual.multipliers, self.deadline.at)
            )

    def _keep_if_cheaper(self, assignment: np.ndarray) -> None:
        cost_eur = self.instance.cost_eur
        if self.assignment is None or cost_eur(assignment) < cost_eur(self.assignment):
            self.assignment = assignment

    def _cost_truly(self) -> None:
        if self.assignment is not None:
            cost_eur = self.instance.cost_eur(self.assignment)
            if not isinstance(self.problem, Instance):
                cost_eur = self.problem.true_cost_eur(self.assignment)
            if self.best is None or cost_eur < self.best.cost_eur:
                self.best = Solution(self.assignment, cost_eur)

    def _gap(self, cost_eur: float) -> float:
        return solver.relative_gap(cost_eur, min(self.bound_eur, cost_eur))

    def _report(self) -> float:
        """Return the gap on the curves, and log it now and then."""
        gap = inf if self.assignment is None else self._gap(self.instance.cost_eur(self.assignment))
        seconds = time.monotonic() - self.started
        logger.debug("%.1f s: bound %.0f, gap %.4f%%", seconds, self.bound_eur, 100 * gap)
        if time.monotonic() - self.reported > solver.PROGRESS_INTERVAL_S:
            self.reported = time.monotonic()
            logger.info("%s: %.0f s, gap %.2f%%", self.label, seconds, 100 * gap)
        return gap
