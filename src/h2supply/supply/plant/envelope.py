"""A curve under a plant's whole cost, as a function of its load, with the best size at each.

The best size never falls as the load grows. So the loads come in three stretches. In the first and
the last, the size is at a limit, and the cost is convex like the running cost: tangents lie under
it. In between, the cost is the least of concave functions, one for each way to run: chords do.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from h2supply.facility_location.curve import Curve, Knot, thinned, through
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import CurvePlanner


class _Point(NamedTuple):
    load: float
    capacity: float
    cost_eur: float


def envelope(
    planner: CurvePlanner,
    limits: Limits,
    loads: tuple[float, float],
    tolerance_eur_per_load: float,
    exact_at: Iterable[float] = (),
) -> Curve:
    """Return a curve under a plant's yearly cost, between the two throughputs in `loads`.

    It touches the cost at the throughputs `exact_at`.
    """
    curve = _Stretches(planner, tolerance_eur_per_load, sorted(exact_at))
    first, last = (_Point(load, *planner.size(load, limits)) for load in loads)
    start = curve.last_where(lambda capacity: capacity == limits.smallest, first, last)
    end = curve.last_where(lambda capacity: capacity == limits.largest, last, start)
    return through(
        [*curve.tangents(first, start), *curve.chords(start, end), *curve.tangents(end, last)]
    )


class _Stretches:
    """Finds where the three stretches meet, and the knots of the curve on each."""

    def __init__(self, planner: CurvePlanner, tolerance: float, exact_at: list[float]) -> None:
        self.planner, self.tolerance, self.exact_at = planner, tolerance, exact_at

    def last_where(self, holds: Callable[[float], bool], near: _Point, far: _Point) -> _Point:
        """Return the last point from `near` towards `far` at whose best size `holds` is true.

        It is found by bisection.
        """
        if not holds(near.capacity):
            return near
        if holds(far.capacity):
            return far
        while abs(far.load - near.load) > 1e-12 * near.load:
            middle = self._between(near, far)
            near, far = (middle, far) if holds(middle.capacity) else (near, middle)
        return near

    def tangents(self, left: _Point, right: _Point) -> list[Knot]:
        if left.load == right.load:
            return [(left.load, left.cost_eur)]
        size, capital = left.capacity, self.planner.capital_eur(left.capacity)
        loads = [load / size for load in (left.load, *self._inside(left, right), right.load)]
        knots = thinned(self.planner.running, loads, self.tolerance)
        return [(size * load, capital + size * cost) for load, cost in knots]

    def chords(self, left: _Point, right: _Point) -> Iterator[Knot]:
        inside = [self._between(left, right, load) for load in self._inside(left, right)]
        for pair in pairwise([left, *inside, right]):
            yield from self._halved(*pair)

    def _halved(self, left: _Point, right: _Point) -> Iterator[Knot]:
        if right.load - left.load > 1e-6 * right.load:
            middle = self._between(left, right)
            share = (middle.load - left.load) / (right.load - left.load)
            chord = left.cost_eur + share * (right.cost_eur - left.cost_eur)
            if middle.cost_eur - chord > self.tolerance * middle.load:
                yield from self._halved(left, middle)
                yield from self._halved(middle, right)
                return
        yield right.load, right.cost_eur

    def _inside(self, left: _Point, right: _Point) -> list[float]:
        return [load for load in self.exact_at if left.load < load < right.load]

    def _between(self, one: _Point, other: _Point, load: float | None = None) -> _Point:
        """Return the point at a throughput between two others, by default their geometric mean.

        Its best size lies between theirs, which leaves few sizes to try.
        """
        load = sqrt(one.load * other.load) if load is None else load
        smallest, largest = sorted([one.capacity, other.capacity])
        return _Point(load, *self.planner.size(load, Limits(smallest, largest, 0)))
