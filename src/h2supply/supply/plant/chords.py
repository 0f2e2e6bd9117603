"""A plant's cost as the master problem takes it: chords under its capital, and cuts under its
running cost.

Both are exact at a set of points, each a capacity and a throughput. Planners count capacity in kg
an hour, and the master in kg a day.
"""

from collections.abc import Iterable
from itertools import pairwise
from math import inf

import numpy as np

from h2supply.facility_location.curve import Curve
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
            sizes = {self._limits.smallest, *(capacity for capacity, _ in self._points)}
            self._chords = [
                chord_of(self._planner, ends, self._throughputs, self._cuts(*ends))
                for ends in capacity_ranges(self._planner, sizes)
            ]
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

    def _cuts(self, least: float, most: float) -> np.ndarray:
        """Return the tangents to the running cost on both sides of each point on this chord."""
        return tangents_at(
            self._running,
            (
                throughput / capacity
                for capacity, throughput in self._points
                if least * (1 - _CLOSE) <= capacity <= most * (1 + _CLOSE)
            ),
        )


def capacity_ranges(planner: CurvePlanner, sizes: Iterable[float]) -> list[tuple[float, float]]:
    """Return the ranges between these capacities, joined wherever the capital is linear."""
    first, *others = sorted(sizes)
    ends = [first]
    for size in others:
        if len(ends) > 1 and _is_straight(planner, ends[-2], ends[-1], size):
            ends.pop()
        ends.append(size)
    return list(pairwise(ends)) or [(first, first)]


def chord_of(
    planner: CurvePlanner,
    capacities_kg_per_h: tuple[float, float],
    throughputs: tuple[float, float],
    cuts: np.ndarray,
) -> Chord:
    """Return the chord under the capital between two capacities, in the master's units."""
    least, most = capacities_kg_per_h
    at_least, at_most = planner.capital_eur(np.array([least, most]))
    slope = (at_most - at_least) / (most - least) if most > least * (1 + _CLOSE) else 0.0
    highest = planner.running.loads[-1] * (1 + _CLOSE)  # in kg a day for each kg an hour
    return Chord(
        least_capacity=HOURS_PER_DAY * least,
        most_capacity=HOURS_PER_DAY * most,
        fixed_eur=at_least - slope * least,
        eur_per_capacity=slope / HOURS_PER_DAY,
        least_throughput=throughputs[0],
        most_throughput=min(throughputs[1], highest * most),
        max_utilisation=highest / HOURS_PER_DAY,
        cuts=cuts,
    )


def tangents_at(running: Curve, unit_throughputs: Iterable[float]) -> np.ndarray:
    """Return the cuts on both sides of each of these throughputs of a plant of one kg an hour."""
    sides = (1 - _CLOSE, 1 + _CLOSE)
    segments = sorted({running.segment(each * side) for each in unit_throughputs for side in sides})
    return np.column_stack([running.intercepts[segments] / HOURS_PER_DAY, running.slopes[segments]])


def _is_straight(planner: CurvePlanner, *sizes: float) -> bool:
    """Return whether the capital at the middle size lies on the chord between the other two."""
    costs = planner.capital_eur(np.array(sizes))
    on_chord = np.interp(sizes[1], sizes[::2], costs[::2])
    return bool(costs[1] - on_chord <= 1e-13 * np.abs(costs).max())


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
