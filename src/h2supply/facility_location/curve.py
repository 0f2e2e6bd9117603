"""Costs that are piecewise linear in a facility's load, and ways to stay below a true cost."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import isclose
from typing import Any

import numpy as np

MAX_LEVELS = 130


@dataclass(frozen=True, eq=False)
class Curve:
    """A cost that is linear between knots, from zero load to the largest that can be met."""

    loads: np.ndarray
    costs_eur: np.ndarray

    @classmethod
    def of_slopes(cls, loads: np.ndarray, slopes: np.ndarray) -> Curve:
        """Return the curve that starts at a cost of zero and has these slopes.

        It keeps the slopes as given, since working them out from close knots would blur them.
        """
        curve = cls(loads, np.append(0, (slopes * np.diff(loads)).cumsum()))
        vars(curve)["slopes"] = slopes
        return curve

    @cached_property
    def slopes(self) -> np.ndarray:
        return np.diff(self.costs_eur) / np.diff(self.loads)

    @cached_property
    def intercepts(self) -> np.ndarray:
        return self.costs_eur[:-1] - self.slopes * self.loads[:-1]

    def at(self, loads: Any) -> Any:
        return np.interp(loads, self.loads, self.costs_eur)

    def segment(self, load: float) -> int:
        """Return the number of the linear segment that holds this load."""
        return int(np.searchsorted(self.loads[1:-1], load))

    @cached_property
    def convex_pieces(self) -> list[Curve]:
        """The convex pieces of the curve, which is cut at each knot where its slope falls."""
        cuts = [0, *np.flatnonzero(np.diff(self.slopes) < 0) + 1, len(self.slopes)]
        return [Curve(self.loads[a : b + 1], self.costs_eur[a : b + 1]) for a, b in pairwise(cuts)]


Knot = tuple[float, float]  # a load and its cost


def through(knots: Iterable[Knot]) -> Curve:
    """Return the curve through these knots, extended to a load of zero.

    The knots must be in order of load.
    """
    kept: list[Knot] = []
    for load, cost in knots:
        if kept and load - kept[-1][0] <= 1e-10 * load:
            cost = min(cost, kept.pop()[1])
        if len(kept) > 1 and isclose(
            _on_line(kept[-2], (load, cost), kept[-1][0]), kept[-1][1], rel_tol=1e-12
        ):
            kept.pop()
        kept.append((load, cost))
    return _from_zero(kept)


def thinned(convex: Curve, loads: list[float], tolerance_eur_per_load: float) -> list[Knot]:
    """Return a few knots that stay under a convex curve, and touch it at these loads.

    The loads must be in order.
    """

    def corners(left: int, right: int) -> Iterator[Knot]:
        slopes, intercepts = convex.slopes[[left, right]], convex.intercepts[[left, right]]
        if slopes[1] - slopes[0] <= 1e-12 * abs(slopes[1]):
            return
        load = (intercepts[0] - intercepts[1]) / (slopes[1] - slopes[0])
        load = min(max(load, convex.loads[left + 1]), convex.loads[right])
        cost, middle = intercepts[0] + slopes[0] * load, convex.segment(load)
        if left < middle < right and convex.at(load) - cost > tolerance_eur_per_load * load:
            yield from corners(left, middle)
            yield from corners(middle, right)
        else:
            yield load, cost

    knots = [knot for pair in pairwise(map(convex.segment, loads)) for knot in corners(*pair)]
    return sorted(knots + [(load, convex.at(load)) for load in (loads[0], loads[-1])])


def _from_zero(knots: list[Knot]) -> Curve:
    """Return the curve through these knots, with a first knot at a load of zero.

    No open facility has a load of zero, so any cost will do there, as long as idling does not pay.
    """
    at_zero = _on_line(knots[0], knots[1], 0) if len(knots) > 1 else knots[0][1]
    if len(knots) > 1 and at_zero >= 0:
        knots = knots[1:]
    return Curve(*np.array([(0, max(at_zero, 0)), *knots]).T)


def _on_line(first: tuple[float, float], second: tuple[float, float], load: float) -> float:
    return first[1] + (second[1] - first[1]) * (load - first[0]) / (second[0] - first[0])


def attainable_loads(demands: np.ndarray, max_load: float) -> np.ndarray | None:
    """Return every load that a set of customers can add up to, or None if there are too many."""
    loads = np.zeros(1)
    for demand in demands:
        loads = np.sort(np.concatenate([loads, loads + demand]))
        loads = loads[(np.diff(loads, prepend=-1) > 1e-11 * loads) & (loads <= max_load)]
        if len(loads) > MAX_LEVELS:
            return None
    return loads[1:]


class Tangents:
    """Tangents to a convex cost, which can be added to wherever a plan finds them too low."""

    def __init__(
        self, cost_and_slope: Callable[[float], tuple[float, float]], low: float, high: float
    ) -> None:
        self._cost_and_slope = cost_and_slope
        self._touching: dict[float, tuple[float, float]] = {}
        self.add(low)
        self.add(high)

    def add(self, load: float) -> bool:
        """Add a tangent at this load, and return False if there is one already."""
        if any(abs(load - known) <= 1e-9 * load for known in self._touching):
            return False
        self._touching[load] = self._cost_and_slope(load)
        return True

    @property
    def loads(self) -> list[float]:
        """The loads at which a tangent touches the cost, in rising order."""
        return sorted(self._touching)

    def knots(self, up_to: float = 0) -> list[Knot]:
        """Return the two ends, and the corners where neighbouring tangents cross.

        The last tangent is extended to the load `up_to`, if that lies beyond it.
        """
        first, last = (
            (load, self._touching[load][0]) for load in (min(self._touching), max(self._touching))
        )
        if up_to > last[0]:
            last = up_to, last[1] + self._touching[last[0]][1] * (up_to - last[0])
        return [first, *((load, cost) for load, cost, _ in self._corners()), last]

    def above(self, load: float) -> float:
        """Return an upper bound on the true cost at this load.

        It is the chord between the nearest loads that have a tangent, and infinite beyond the last.
        """
        if load > (loads := self.loads)[-1] * (1 + 1e-9):
            return np.inf
        return float(np.interp(load, loads, [self._touching[known][0] for known in loads]))

    def _corners(self) -> list[tuple[float, float, float]]:
        """Return the load, cost and depth below the chord where neighbouring tangents cross."""
        corners = []
        for (x0, (y0, slope0)), (x1, (y1, slope1)) in pairwise(sorted(self._touching.items())):
            if slope1 - slope0 > 1e-12 * abs(slope1):
                x = min(max(x0 + (slope1 * (x1 - x0) - (y1 - y0)) / (slope1 - slope0), x0), x1)
                y = y0 + slope0 * (x - x0)
                corners.append((x, y, _on_line((x0, y0), (x1, y1), x) - y))
        return corners
