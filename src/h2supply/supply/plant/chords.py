"""A plant's cost as the master problem takes it: chords under its capital, and cuts under its
running cost.

Both are exact at a set of points, each a capacity and a throughput. Planners count capacity in kg
an hour, and the master in kg a day.
"""

from collections.abc import Iterable
from itertools import pairwise
from math import inf

import numpy as np

from h2supply.facility_location.shortlist import Chord
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import CurvePlanner

Point = tuple[float, float]  # a capacity in kg an hour, and a throughput in kg a day
_CLOSE = 1e-9  # Nearer than this share, two capacities or utilisations are the same.


class Chords:
    """The chords and cuts of a kind of plant that sells between two `throughputs`, in kg a day."""

    def __init__(
        self, planner: CurvePlanner, limits: Limits, throughputs: tuple[float, float]
    ) -> None:
        self._planner, self._limits, self._throughputs = planner, limits, throughputs
        self._points: set[Point] = set()
        self._chords: list[Chord] | None = None
        self._running = planner.running  # as it stood when the chords were made

    def touch(self, throughputs: Iterable[float]) -> None:
        """Make the chords and cuts exact at the best capacity for each of these throughputs."""
        for throughput in throughputs:
            self._add((self._best_capacity(throughput), throughput))

    def all(self) -> list[Chord]:
        """Return the chords in order, from the smallest plant to the largest that is touched."""
        if self._chords is None or self._running is not self._planner.running:
            self._running = self._planner.running
            self._chords = [self._chord(*ends) for ends in self._ranges()]
        return self._chords

    def best_between(self, low: float, high: float) -> list[Chord]:
        """Return the chords that hold the best capacity for each throughput from `low` to `high`.

        The best capacity never falls as the throughput grows.
        """
        least, most = sorted(HOURS_PER_DAY * self._best_capacity(end) for end in (low, high))
        chords = [chord for chord in self.all() if chord.most_capacity > least * (1 + _CLOSE)]
        within = [chord for chord in chords if chord.least_capacity < most * (1 - _CLOSE)]
        return within or chords[:1] or self.all()[-1:]

    def refine(self, throughput: float, tolerance: float) -> bool:
        """Add points until no capacity seems cheaper than the best by more than `tolerance`.

        That is a share of the cost. Return whether any point was added.
        """
        true_eur = self._planner.size(throughput, self._limits).cost_eur
        count = len(self._points)
        while True:
            believed_eur, capacity = min(_cheapest(chord, throughput) for chord in self.all())
            is_close = abs(true_eur - believed_eur) <= tolerance * abs(true_eur)
            best = self._best_capacity(throughput)
            if is_close or not (self._add((best, throughput)) or self._add((capacity, throughput))):
                return len(self._points) > count

    def _add(self, point: Point) -> bool:
        """Add a point at which the chords and cuts are exact, and return whether it is new."""
        if point in self._points:
            return False
        self._points.add(point)
        self._chords = None
        return True

    def _best_capacity(self, throughput: float) -> float:
        throughput = min(max(throughput, self._throughputs[0]), self._throughputs[1])
        return self._planner.size(throughput, self._limits).capacity_kg_per_h

    def _ranges(self) -> list[tuple[float, float]]:
        """Return the capacities between which the chords run. A linear capital takes only one."""
        sizes = sorted({self._limits.smallest, *(capacity for capacity, _ in self._points)})
        ends = sizes[:1]
        for size in sizes[1:]:
            if len(ends) > 1 and self._is_straight(ends[-2], ends[-1], size):
                ends.pop()
            ends.append(size)
        return list(pairwise(ends)) or [(ends[0], ends[0])]

    def _is_straight(self, *sizes: float) -> bool:
        """Return whether the capital at the middle size lies on the chord between the other two."""
        costs = self._planner.capital_eur(np.array(sizes))
        on_chord = np.interp(sizes[1], sizes[::2], costs[::2])
        return bool(costs[1] - on_chord <= 1e-13 * np.abs(costs).max())

    def _chord(self, least: float, most: float) -> Chord:
        at_least, at_most = self._planner.capital_eur(np.array([least, most]))
        slope = (at_most - at_least) / (most - least) if most > least * (1 + _CLOSE) else 0.0
        highest = self._running.loads[-1] * (1 + _CLOSE)  # in kg a day for each kg an hour
        return Chord(
            least_capacity=HOURS_PER_DAY * least,
            most_capacity=HOURS_PER_DAY * most,
            fixed_eur=at_least - slope * least,
            eur_per_capacity=slope / HOURS_PER_DAY,
            least_throughput=self._throughputs[0],
            most_throughput=min(self._throughputs[1], highest * most),
            max_utilisation=highest / HOURS_PER_DAY,
            cuts=self._cuts(least, most),
        )

    def _cuts(self, least: float, most: float) -> np.ndarray:
        """Return the tangents to the running cost on both sides of each point on this chord."""
        running = self._running
        segments = {
            running.segment(throughput / capacity * side)
            for capacity, throughput in self._points
            if least * (1 - _CLOSE) <= capacity <= most * (1 + _CLOSE)
            for side in (1 - _CLOSE, 1 + _CLOSE)
        }
        chosen = sorted(segments)
        return np.column_stack([running.intercepts[chosen] / HOURS_PER_DAY, running.slopes[chosen]])


def _cheapest(chord: Chord, throughput: float) -> tuple[float, float]:
    """Return the least that the master would pay on this chord, and its capacity in kg an hour.

    That is at an end of the chord, or where two neighbouring cuts cross.
    """
    least = max(chord.least_capacity, throughput / chord.max_utilisation)
    if least > chord.most_capacity:
        return inf, inf
    per_capacity, per_throughput = chord.cuts.T
    falls, rises = -np.diff(per_capacity), np.diff(per_throughput)
    crossings = throughput * rises[falls > 0] / falls[falls > 0]
    sizes = np.append(crossings, [least, chord.most_capacity]).clip(least, chord.most_capacity)
    running_eur = (np.outer(sizes, per_capacity) + throughput * per_throughput).max(axis=1)
    costs = chord.fixed_eur + chord.eur_per_capacity * sizes + running_eur
    return float(costs.min()), float(f"{sizes[costs.argmin()] / HOURS_PER_DAY:.12g}")
