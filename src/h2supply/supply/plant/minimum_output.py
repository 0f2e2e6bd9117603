"""A plant that makes either nothing or at least its minimum in each hour, and may overshoot."""

from functools import cached_property
from math import nan

import numpy as np

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import DailyPlanner, Operation, Planner


class MinimumOutputPlanner(Planner):
    """Sizes and schedules plants with a minimum output.

    It is exact, although the cost is convex neither in the capacity nor in the throughput. The
    plant's capital must be in proportion to its size.
    """

    def operate(self, load: float, limits: Limits) -> Operation:
        needed, floor = load * self.factors, limits.min_output
        capacity = self._best_capacity(needed, limits)
        running, full, rest = (x.T for x in self._hours(needed, np.array([capacity]), floor))
        production = (
            floor * (self._rank < running)
            + (capacity - floor) * (self._rank < full)
            + rest * (self._rank == full)
        )
        return Operation(capacity, production, self.cost_eur(capacity, production), slope=nan)

    @cached_property
    def convex(self) -> Planner:
        """A planner with no minimum output, but still free to run flat out at negative prices."""
        earned = float(self.eur_per_kg.clip(max=0).sum())
        return DailyPlanner(self.eur_per_kg.clip(min=0), self.factors, self.capital_eur(1) + earned)

    def _hours(
        self, needed: np.ndarray, capacities: np.ndarray, floor: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the hours running, the hours at full output, and the next hour's extra kg.

        Each is by capacity and day. A day runs in every hour with a negative price, and otherwise
        in as few as it can.
        """
        capacity = capacities[:, None]
        running = np.maximum(np.ceil(needed / capacity - 1e-9), self._negative_hours)
        above_floor = np.maximum(needed - running * floor, 0)
        headroom = np.maximum(capacity - floor, 1e-12)
        full = np.clip(above_floor // headroom, self._negative_hours, running)
        rest = np.maximum(above_floor - full * headroom, 0) * (full < running)
        return running.astype(int), full.astype(int), rest

    def _electricity_eur(self, needed: np.ndarray, sizes: np.ndarray, floor: float) -> np.ndarray:
        running, full, rest = self._hours(needed, sizes, floor)
        day = np.arange(len(needed))
        return (
            floor * self._cheapest_sum[day, running]
            + (sizes[:, None] - floor) * self._cheapest_sum[day, full]
            + rest * self.merit_order[day, np.minimum(full, HOURS_PER_DAY - 1)]
        ).sum(axis=1)

    def _best_capacity(self, needed: np.ndarray, limits: Limits) -> float:
        """Return the cheapest capacity in kg per hour, by branch and bound over the cost's kinks.

        The bound holds because more capacity never makes electricity more expensive.
        """
        sizes = _kinks(needed, limits)
        capital = self.capital_eur(sizes)
        electricity = np.full(len(sizes), nan)
        new = np.unique([0, len(sizes) - 1])
        while len(new):
            electricity[new] = self._electricity_eur(needed, sizes[new], limits.min_output)
            known = np.flatnonzero(~np.isnan(electricity))
            low, high = known[:-1], known[1:]
            promising = capital[low + 1] + electricity[high] < np.nanmin(capital + electricity)
            new = ((low + high) // 2)[promising & (high - low > 1)]
        return float(sizes[np.nanargmin(capital + electricity)])

    @cached_property
    def _rank(self) -> np.ndarray:
        return self.eur_per_kg.argsort(axis=1, kind="stable").argsort(axis=1)

    @cached_property
    def _negative_hours(self) -> np.ndarray:
        return (self.merit_order < 0).sum(axis=1)

    @cached_property
    def _cheapest_sum(self) -> np.ndarray:
        return np.pad(self.merit_order.cumsum(axis=1), ((0, 0), (1, 0)))


def _kinks(needed: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the capacities at which some day is met by whole hours at full and minimum output."""
    running, at_floor = np.tril_indices(HOURS_PER_DAY + 1, -1)
    sizes = (np.unique(needed)[:, None] - at_floor * limits.min_output) / (running - at_floor)
    smallest = min(max(limits.smallest, needed.max() / HOURS_PER_DAY), limits.largest)
    return np.unique(np.append(sizes.clip(smallest, limits.largest), [smallest, limits.largest]))
