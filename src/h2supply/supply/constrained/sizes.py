"""One plant at every capacity that it may have, and how it runs where the master puts it."""

from __future__ import annotations

from copy import copy
from math import ceil, isinf, log

import numpy as np

from h2supply.facility_location.shortlist import Chord
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.plant.chords import capacity_ranges, chord_of, tangents_at
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import CurvePlanner, Operation
from h2supply.supply.plant.planners import PlantOption
from h2supply.supply.plant.storage import StoragePlanner, TankCut

_RATIO = 1.6  # of a first chord's ends, which leaves it about 0.4% under the capital
_UTILISATIONS = np.array([0, 0.3, 0.5, 0.65, 0.78, 0.87, 0.93, 0.97, 1])  # of the first cuts
_AROUND = np.array([1, 0.996, 1.004, 0.98, 1.02, 0.92, 1.08])  # a capacity, for a close look
_OVERSIZE = 20  # No plant is larger than this many times what all of its offtakers need.
_FIRST_TOLERANCE = 0.002  # of a running cost that takes a solver to find


class Sizes:
    """The chords and cuts of a plant that sells between the two `throughputs`, in kg a day.

    `at_least_kg_per_h` is a capacity that its chords must reach, if its limits allow.
    """

    def __init__(
        self, option: PlantOption, throughputs: tuple[float, float], at_least_kg_per_h: float
    ) -> None:
        planner, limits = option
        assert isinstance(planner, CurvePlanner)
        self._planner, self._limits = planner, limits
        least, self._most = (min(each, option.max_load) for each in throughputs)
        typical = np.unique(np.geomspace(least, self._most, 3))
        for throughput in typical:
            planner.refine(throughput, limits, _FIRST_TOLERANCE)
        best = np.array([planner.size(each, limits).capacity_kg_per_h for each in typical])
        highest = planner.running.loads[-1]
        largest = max(
            _OVERSIZE * self._most / highest, best[-1], at_least_kg_per_h, limits.smallest
        )
        largest = min(largest, limits.largest)
        start = min(max(limits.smallest, least / highest), best[-1])
        steps = ceil(log(best[-1] / start) / log(_RATIO))
        self._capacities = {limits.smallest, *np.geomspace(start, best[-1], steps + 1), largest}
        self._unit_throughputs = {*(highest * _UTILISATIONS), *(typical / best)}
        self.tank_cuts: list[TankCut] = []

    def copy(self) -> Sizes:
        other = copy(self)
        other._capacities, other._unit_throughputs = {*self._capacities}, {*self._unit_throughputs}
        other.tank_cuts = [*self.tank_cuts]
        return other

    def chords(self) -> list[Chord]:
        """Return them from the smallest plant to the largest. All have the same cuts."""
        cuts = tangents_at(self._planner.running, self._unit_throughputs)
        ranges = capacity_ranges(self._planner, self._capacities)
        return [chord_of(self._planner, ends, (0, self._most), cuts) for ends in ranges]

    def operate(
        self, capacity_kg_per_day: float, throughput: float, tank_kg: float
    ) -> tuple[Operation | None, TankCut | None]:
        """Return how it best runs at this capacity, unless that takes a larger tank.

        If the tank is limited, the second result is the cut at this point.
        """
        planner, capacity = self._planner, self._within_limits(capacity_kg_per_day, throughput)
        if not throughput:
            nothing = np.zeros(planner.eur_per_kg.shape)
            return Operation(capacity, nothing, planner.capital_eur(capacity), slope=0), None
        free = planner.operate(throughput, Limits(capacity, capacity, 0))
        if isinf(tank_kg) or free.results.get("tank_kg", 0) <= tank_kg:
            return free, None
        assert isinstance(planner, StoragePlanner)
        return planner.within_tank(throughput, capacity, max(tank_kg, 0))

    def touch(
        self, capacity_kg_per_day: float, throughput: float, cut: TankCut | None, closely: bool
    ) -> bool:
        """Make the chords and cuts exact at this point, and `closely` around it too.

        Return whether that changes them.
        """
        before = len(self._capacities), len(self._unit_throughputs), len(self.tank_cuts)
        capacity = self._within_limits(capacity_kg_per_day, throughput)
        least = max(min(self._capacities), throughput / self._planner.running.loads[-1])
        for size in (
            (capacity * _AROUND).clip(least, max(self._capacities)) if closely else [capacity]
        ):
            if not np.isclose(size, [*self._capacities], rtol=1e-7, atol=0).any():
                self._capacities.add(size)
            self._unit_throughputs.add(throughput / size)
        if cut and not any(np.allclose(cut, known, rtol=1e-9) for known in self.tank_cuts):
            self.tank_cuts.append(cut)
        return before != (len(self._capacities), len(self._unit_throughputs), len(self.tank_cuts))

    def _within_limits(self, capacity_kg_per_day: float, throughput: float) -> float:
        """Return that capacity in kg an hour, without the rounding that a solver leaves."""
        least = max(self._limits.smallest, throughput / self._planner.running.loads[-1], 1e-6)
        capacity = min(max(capacity_kg_per_day / HOURS_PER_DAY, least), self._limits.largest)
        ends = [end for end in (least, self._limits.largest) if abs(capacity / end - 1) < 1e-9]
        return float(min(ends, default=capacity))
