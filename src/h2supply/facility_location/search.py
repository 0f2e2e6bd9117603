"""The fast formulation: cost curves for plants, then facility location, until the gap closes."""

import logging
import time
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, NoSolutionInTimeError, SolveError
from h2supply.facility_location.greedy import greedy_plan
from h2supply.facility_location.instance import ONSITE, Choices
from h2supply.facility_location.local_search import improved
from h2supply.facility_location.milp import best_sources
from h2supply.facility_location.penalties import likeliest_links, links_of
from h2supply.facility_location.relaxation import climb
from h2supply.facility_location.responses import Dual
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline
from h2supply.supply.optimisation.decomposed import Candidates
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import GAP_ROUNDING, Decisions

logger = logging.getLogger(__name__)

FIRST_LINKS_PER_STATION = 8
MOST_LINKS = 400_000  # that the solver is given
# How the gap asked for is shared out. The rest is room for the links left out.
SOLVER_SHARE, CURVE_SHARE, SEARCH_SHARE = 0.85, 0.1, 0.02


def solve_decomposed(plants: Plants, settings: Solver) -> Decisions:
    """The Lagrangian bound and a local search often close the gap. A MILP does the rest."""
    search = _Search(Candidates(plants, CURVE_SHARE * settings.gap), settings)
    search.relax()
    while not (search.is_done or search.is_late):
        if search.tighten():
            search.relax()
        elif not search.branch():
            break
    return search.result()


class _Search:
    """The best plan so far, and a bound that holds for every plan."""

    def __init__(self, candidates: Candidates, settings: Solver) -> None:
        self.candidates, self.settings = candidates, settings
        self.started = self.reported = time.monotonic()
        self.deadline = Deadline.of(settings)
        self.choices: Choices = candidates.choices()
        self.dual: Dual | None = None
        self.bound_eur = -inf
        self.sources: np.ndarray | None = None  # the cheapest on the curves, which may be too low
        self.best: Decisions | None = None  # the cheapest in truth
        self.link_count = FIRST_LINKS_PER_STATION * len(self.choices.demand)
        self.exhausted = self.timed_out = False

    @property
    def is_done(self) -> bool:
        return (
            self.best is not None
            and self._gap(self.best.cost_eur) <= self.settings.gap + GAP_ROUNDING / 2
        )

    @property
    def is_late(self) -> bool:
        return self.timed_out or self.deadline.has_passed

    def relax(self) -> None:
        """Raise the Lagrangian bound, and let each of its stages suggest a plan."""
        choices, gap = self.choices, self.settings.gap
        if not len(choices.links):
            self.sources = np.full(len(choices.demand), ONSITE)
            self.bound_eur = choices.all_onsite_eur
        else:
            start = None if self.dual is None else self.dual.multipliers
            halfway = self.deadline.halfway.at
            for self.dual in climb(choices, max(SEARCH_SHARE * gap, 2e-5), halfway, start):
                self.bound_eur = max(self.bound_eur, self.dual.bound_eur)
                if (found := greedy_plan(choices, self.dual)) is not None:
                    self._consider(found, self.dual)
                if self._report() <= gap / 2:
                    break
        self._cost_truly()

    def tighten(self) -> bool:
        if self.sources is None or not self.candidates.tighten(self.choices, self.sources):
            return False
        self.choices, self.exhausted = self.candidates.choices(), False
        return True

    def branch(self) -> bool:
        """Solve on the likeliest links. False if that has been done with all that could matter.

        The bound holds for the whole problem, since a plan that uses a link left out costs at least
        the Lagrangian bound plus that link's penalty.
        """
        choices, dual = self.choices, self.dual
        if dual is None or self.exhausted:
            return False
        aim_eur = inf
        if self.best is not None:
            aim_eur = self.best.cost_eur - self.settings.gap * abs(self.best.cost_eur)
        allowed, penalty = likeliest_links(choices, dual, aim_eur - dual.bound_eur, self.link_count)
        left_out = dual.bound_eur + penalty
        self.exhausted = left_out >= aim_eur or self.link_count >= MOST_LINKS
        if not self.exhausted:
            self.link_count = min(4 * self.link_count, MOST_LINKS)
        if self.sources is not None:
            allowed = pd.concat([allowed, links_of(choices, self.sources)])
        # While links that matter are left out, the solver need not prove much beyond their bound.
        gap = SOLVER_SHARE * self.settings.gap
        if self.best is not None and not self.exhausted:
            gap = max(gap, min(solver.relative_gap(self.best.cost_eur, left_out) / 2, 0.01))
        proven = self._solve(allowed, dual, gap) if len(allowed) else choices.all_onsite_eur
        self.bound_eur = max(self.bound_eur, min(proven, left_out))
        self._cost_truly()
        logger.debug("%d links: gap %.4f%%", len(allowed), 100 * self._report())
        return True

    def result(self) -> Decisions:
        if self.best is not None:
            bound_eur = min(self.bound_eur, self.best.cost_eur)
            return replace(self.best, bound_eur=bound_eur, timed_out=self.is_late)
        if self.bound_eur == inf:
            raise InfeasibleError("Choosing sites: no solution meets all the constraints.")
        if self.is_late:
            raise NoSolutionInTimeError(
                "Choosing sites: no solution was found in time. Raise solver.time_limit_s."
            )
        raise SolveError(f"Choosing sites: no solution was found on the {MOST_LINKS:,} best links.")

    def _solve(self, allowed: pd.DataFrame, dual: Dual, gap: float) -> float:
        """A bound on the plans that use only these links."""
        try:
            found, proven, self.timed_out = best_sources(
                self.choices, allowed, self.deadline.limiting(self.settings, gap=gap)
            )
        except InfeasibleError:
            if self.sources is not None:
                raise SolveError("Choosing sites: the solver ruled out a valid plan.") from None
            return inf
        except NoSolutionInTimeError:
            self.timed_out = True
            return -inf
        self._consider(found, dual)
        return proven

    def _consider(self, sources: np.ndarray, dual: Dual) -> None:
        cost_eur = self.choices.cost_eur
        if cost_eur(sources) < inf:  # A solver may overfill a plant, within its tolerance.
            sources = improved(self.choices, sources, dual.multipliers, self.deadline.at)
            if self.sources is None or cost_eur(sources) < cost_eur(self.sources):
                self.sources = sources

    def _cost_truly(self) -> None:
        if self.sources is not None:
            found = self.candidates.decisions(self.choices, self.sources)
            if self.best is None or found.cost_eur < self.best.cost_eur:
                self.best = found

    def _gap(self, cost_eur: float) -> float:
        return solver.relative_gap(cost_eur, min(self.bound_eur, cost_eur))

    def _report(self) -> float:
        """The gap on the curves, which is also shown now and then."""
        gap = inf if self.sources is None else self._gap(self.choices.cost_eur(self.sources))
        logger.debug(
            "%.1f s: bound %.0f, gap %.4f%%",
            time.monotonic() - self.started,
            self.bound_eur,
            100 * gap,
        )
        if time.monotonic() - self.reported > solver.PROGRESS_INTERVAL_S:
            self.reported = time.monotonic()
            logger.info(
                "Choosing sites: %.0f s, gap %.2f%%", self.reported - self.started, 100 * gap
            )
        return gap
