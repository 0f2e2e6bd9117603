"""A convex, piecewise-linear lower bound on a central plant's cost as a function of its load."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from h2supply.supply.operation import Planner
from h2supply.supply.problem import Limits

MAX_LEVELS = 130
MAX_INITIAL_TANGENTS = 24


@dataclass(frozen=True, eq=False)
class Curve:
    """Straight between its knots, from a load of zero to the largest that the plant can meet."""

    loads: np.ndarray
    costs_eur: np.ndarray

    @property
    def slopes(self) -> np.ndarray:
        return np.diff(self.costs_eur) / np.diff(self.loads)

    @property
    def intercepts(self) -> np.ndarray:
        return self.costs_eur[:-1] - self.slopes * self.loads[:-1]


def lower_hull(loads: Iterable[float], costs_eur: Iterable[float]) -> Curve:
    """The highest convex curve that passes above none of these points."""
    hull: list[tuple[float, float]] = []
    for load, cost in sorted(zip(loads, costs_eur, strict=True)):
        if hull and load - hull[-1][0] <= 1e-9 * load:
            cost = min(cost, hull.pop()[1])
        while len(hull) > 1 and _on_line(hull[-2], hull[-1], load) >= cost - 1e-12 * abs(cost):
            hull.pop()
        hull.append((load, cost))
    # No open plant has a load of zero, so any cost will do there, if it does not pay to idle.
    at_zero = _on_line(hull[0], hull[1], 0) if len(hull) > 1 else hull[0][1]
    if len(hull) > 1 and at_zero >= 0:
        hull.pop(0)
    return Curve(*np.array([(0, max(at_zero, 0)), *hull]).T)


def _on_line(first: tuple[float, float], second: tuple[float, float], load: float) -> float:
    return first[1] + (second[1] - first[1]) * (load - first[0]) / (second[0] - first[0])


def attainable_loads(demands: np.ndarray, max_load: float) -> np.ndarray | None:
    """Every load that a set of stations can add up to, or None if there are too many."""
    loads = np.zeros(1)
    for demand in demands:
        loads = np.sort(np.concatenate([loads, loads + demand]))
        loads = loads[(np.diff(loads, prepend=-1) > 1e-11 * loads) & (loads <= max_load)]
        if len(loads) > MAX_LEVELS:
            return None
    return loads[1:]


class Tangents:
    """Tangents to a convex cost, which can be added to wherever a plan finds them too low."""

    def __init__(self, planner: Planner, limits: Limits, low: float, high: float) -> None:
        self._planner, self._limits = planner, limits
        self._touching: dict[float, tuple[float, float]] = {}
        self.add(low)
        self.add(high)

    def add(self, load: float) -> bool:
        """Touch the cost at this load too. False if a tangent already does."""
        if any(abs(load - known) <= 1e-9 * load for known in self._touching):
            return False
        operation = self._planner.operate(load, self._limits)
        self._touching[load] = (operation.cost_eur, operation.slope)
        return True

    def refine(self, tolerance_eur_per_load: float) -> None:
        """Add tangents where two neighbours meet furthest below the chord between them."""
        while len(self._touching) < MAX_INITIAL_TANGENTS / (1 if self._planner.is_quick else 2):
            errors = [(depth / load, load) for load, _, depth in self._corners()]
            error, load = max(errors, default=(0, 0))
            if error <= tolerance_eur_per_load or not self.add(load):
                return

    def curve(self) -> Curve:
        points = [(load, cost) for load, (cost, _) in self._touching.items()]
        points += [(load, cost) for load, cost, _ in self._corners()]
        return lower_hull(*zip(*points, strict=True))

    def _corners(self) -> list[tuple[float, float, float]]:
        """Where neighbouring tangents cross: the load, the cost, and the depth below the chord."""
        corners = []
        for (x0, (y0, slope0)), (x1, (y1, slope1)) in pairwise(sorted(self._touching.items())):
            if slope1 - slope0 > 1e-12 * abs(slope1):
                x = min(max(x0 + (slope1 * (x1 - x0) - (y1 - y0)) / (slope1 - slope0), x0), x1)
                y = y0 + slope0 * (x - x0)
                corners.append((x, y, _on_line((x0, y0), (x1, y1), x) - y))
        return corners
