"""The best size of a project's electrolyser, whose capital is concave, by branch and bound.

Between any two sizes, the chord lies under the capital. So the linear program on that chord bounds
all plans in that range, and its solution is a plan. A range whose bound is too low is split.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.solving.deadline import Deadline
from h2supply.supply.optimisation.projects.program import ProjectProgram, Solved

NEAR = 1.15  # Within this ratio of a size, a chord is about 0.03% of the whole cost too low.
_WIDE = 1.4  # the ratio of a range's ends beyond which its chord is loose
_MOST_STEPS = 150


class _Range(NamedTuple):
    bound_eur: float
    low_mw: float
    high_mw: float
    gaining: Collection[int]
    at_mw: float | None = None  # the size of its solution, once it is solved


@dataclass(frozen=True, eq=False)
class Sized:
    best: Solved
    bound_eur: float
    timed_out: bool


def best_size(
    program: ProjectProgram, sizes_mw: tuple[float, float], gap: float, deadline: Deadline
) -> Sized:
    """Return the cheapest solution, within the share `gap` of its cost less the offset.

    Raises `InfeasibleError` if there is none, and `NoSolutionInTimeError` if time runs out first.
    """
    search = _Search(program, gap, deadline)
    for gaining in program.ways_to_gain():
        search.open += _first_ranges(search, sizes_mw, gaining)
    try:
        for _ in range(_MOST_STEPS):
            span = search.next_range()
            if span is None or (search.best and deadline.has_passed) or not search.work_on(span):
                break
    except NoSolutionInTimeError:
        if search.best is None:
            raise
    if search.best is None:
        raise InfeasibleError(f"{program.works}: no size meets all the constraints.")
    bound_eur = min([search.best.cost_eur, *(each.bound_eur for each in search.open)])
    return Sized(search.best, bound_eur, deadline.has_passed)


def around(mw: float, sizes_mw: tuple[float, float], ratio: float = NEAR) -> tuple[float, float]:
    """Return the sizes near this one that lie within the limits."""
    return max(mw / ratio, sizes_mw[0]), min(mw * ratio, sizes_mw[1])


class _Search:
    def __init__(self, program: ProjectProgram, gap: float, deadline: Deadline) -> None:
        self.program, self.gap, self.deadline = program, max(gap, 1e-9), deadline
        self.open: list[_Range] = []
        self.best: Solved | None = None
        self.is_linear = False  # whether the capital is, so that one solve will do

    @property
    def enough_eur(self) -> float:
        """The bound at which the best solution is within the gap."""
        if self.best is None:
            return inf
        return self.best.cost_eur - self.gap * abs(self.best.cost_eur - self.program.offset_eur)

    def next_range(self) -> _Range | None:
        """Return a range that may hold a better plan: that with the least bound, or the nearest.

        On a long horizon, a solve far from the last one is slow, and a near one may rule it out.
        """
        doubtful = [each for each in self.open if each.bound_eur < self.enough_eur]
        if not (self.program.is_long and self.best):
            return min(doubtful, key=lambda each: each.bound_eur, default=None)
        mw = self.best.capacity_mw
        return min(
            doubtful, key=lambda each: max(each.low_mw / mw, mw / each.high_mw), default=None
        )

    def work_on(self, span: _Range) -> bool:
        """Solve a range, or split one that is solved. Return False if it is too narrow for that."""
        between_mw = span.low_mw, span.high_mw
        known_eur = self.program.known_bound_eur(between_mw, span.gaining)
        is_wide = span.high_mw > _WIDE * span.low_mw and not self.is_linear
        if known_eur >= self.enough_eur:
            found = [span._replace(bound_eur=known_eur)]
        elif span.at_mw is None and is_wide and known_eur > -inf:  # Splitting takes no solve.
            near_mw = self.best.capacity_mw if self.best else span.low_mw
            middle_mw = np.clip(sqrt(span.low_mw * span.high_mw), *_beside(near_mw, between_mw))
            found = _split(span._replace(bound_eur=max(span.bound_eur, known_eur)), [middle_mw])
        elif span.at_mw is None:
            found = []
            with suppress(InfeasibleError):
                solved = self.solve(between_mw, span.gaining)
                bound_eur = max(span.bound_eur, solved.on_chord_eur)
                found = [span._replace(bound_eur=bound_eur, at_mw=solved.capacity_mw)]
        elif span.high_mw > span.low_mw * (1 + 1e-7):
            found = _split(span, [_middle(span.low_mw, span.at_mw, span.high_mw)])
        else:
            return False
        self.open = [each for each in self.open if each is not span] + found
        return True

    def solve(
        self,
        between_mw: tuple[float, float],
        gaining: Collection[int],
        chord_mw: tuple[float, float] | None = None,
    ) -> Solved:
        """Solve the program, and keep the plan that this leads to if it is the best so far."""
        enough_eur = inf if chord_mw else self.enough_eur
        plan = solved = self.program.solve(between_mw, gaining, self.deadline, chord_mw, enough_eur)
        if not solved.is_within_budget:  # At just this size, the chord is exact.
            with suppress(InfeasibleError):
                plan = self.program.solve((solved.capacity_mw,) * 2, gaining, self.deadline)
        if plan.is_within_budget and (self.best is None or plan.cost_eur < self.best.cost_eur):
            self.best = plan
        return solved


def _first_ranges(
    search: _Search, sizes_mw: tuple[float, float], gaining: Collection[int]
) -> list[_Range]:
    """Return all sizes as one range, or else split around a good size, which spares solves."""
    program, whole = search.program, _Range(-inf, *sizes_mw, gaining)
    problem = program.problem
    steady_mw = problem.demand_kg_per_day[program.works] * problem.mw_per_kg_per_day
    guess_mw = float(np.clip(1.3 * steady_mw, *sizes_mw))
    sizes = sizes_mw[0], (sizes_mw[0] + guess_mw) / 2, guess_mw, sizes_mw[1]
    costs = list(map(program.capital_eur, sizes))
    search.is_linear = np.allclose(costs, np.interp(sizes, sizes[::3], costs[::3]), rtol=1e-9)
    program.start_from_sample(sizes_mw, around(guess_mw, sizes_mw), search.deadline)
    if search.is_linear:
        return [whole]
    try:
        mw = search.solve(sizes_mw, gaining, around(guess_mw, sizes_mw)).capacity_mw
    except InfeasibleError:
        return [whole] if program.limits else []  # A budget may fit on another chord.
    lower, near, upper = _split(whole, around(mw, sizes_mw))
    return [each for each in (near, lower, upper) if each.high_mw > each.low_mw]


def _split(span: _Range, at_mw: Collection[float]) -> list[_Range]:
    ends = pairwise([span.low_mw, *at_mw, span.high_mw])
    return [_Range(span.bound_eur, low, high, span.gaining) for low, high in ends]


def _beside(near_mw: float, between_mw: tuple[float, float]) -> tuple[float, float]:
    """Return the part of a range at that end of it which lies towards this size."""
    low_mw, high_mw = between_mw
    return (high_mw / 4, high_mw) if high_mw <= near_mw else (low_mw, 4 * low_mw)


def _middle(low_mw: float, at_mw: float, high_mw: float) -> float:
    """Return where to split a range: at its solution, where the chord then becomes exact.

    In a very wide range the chord is so flat that its solution is far too large.
    """
    if at_mw > 4 * low_mw > 0:
        return min(sqrt(low_mw * at_mw), 4 * low_mw)
    return at_mw if low_mw * (1 + 1e-9) < at_mw < high_mw * (1 - 1e-9) else (low_mw + high_mw) / 2
