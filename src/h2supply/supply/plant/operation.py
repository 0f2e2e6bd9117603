"""The cheapest way for one plant to meet a load. It depends on its zone and technology.

Here a `load` is never power. It is the search's word for a plant's throughput, as a mean in kg a
day: day d needs `load × factors[d]`, where `factors` is the site model's `needed`. A planner counts
capacity in kg an hour, and hourly arrays have a row per day.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.existing import added
from h2supply.supply.plant.limits import Limits

Capital = Callable[[Any], Any]  # EUR a year for a capacity in kg per hour, or for an array of them
_ANY_KG_PER_H = 1e12


@dataclass(frozen=True, eq=False)
class Operation:
    """A plant's size and schedule, their yearly cost, and that cost's slope in the throughput."""

    capacity_kg_per_h: float
    production_kg: np.ndarray
    cost_eur: float
    slope: float
    level_kg: np.ndarray | None = None  # in the tank at the end of each day
    results: Mapping[str, np.ndarray] = field(default_factory=dict)  # of the site model's assets

    @classmethod
    def of_results(
        cls,
        capacity_kg_per_h: float,
        results: Mapping[str, np.ndarray],
        cost_eur: float,
        slope: float,
    ) -> Self:
        """Return the operation that a solution of the site model describes."""
        others = dict(results)
        production_kg, level_kg = others.pop("production_kg"), others.pop("level_kg", None)
        return cls(capacity_kg_per_h, production_kg, cost_eur, slope, level_kg, others)

    def scaled(self, factor: float) -> "Operation":
        return Operation(
            self.capacity_kg_per_h * factor,
            self.production_kg * factor,
            self.cost_eur * factor,
            self.slope,
            None if self.level_kg is None else self.level_kg * factor,
            {name: amounts * factor for name, amounts in self.results.items()},
        )


class Size(NamedTuple):
    """The best capacity for a throughput, and a lower bound on any such plant's yearly cost."""

    capacity_kg_per_h: float
    cost_eur: float


class Planner(ABC):
    """Sizes and schedules the plants of one zone and technology.

    `capacity_eur` states the capital: as the yearly cost of one kg per hour, or as a concave
    function of the capacity. `capital_eur` works it out for a capacity, whichever form it has.
    """

    is_quick = True  # whether it does without a solver

    def __init__(
        self, eur_per_kg: np.ndarray, factors: np.ndarray, capacity_eur: float | Capital
    ) -> None:
        self.eur_per_kg = eur_per_kg
        self.factors = factors
        self.capacity_eur = capacity_eur
        self.merit_order = np.sort(eur_per_kg, axis=1)

    def capital_eur(self, capacity_kg_per_h: Any) -> Any:
        if callable(self.capacity_eur):
            return self.capacity_eur(capacity_kg_per_h)
        return self.capacity_eur * capacity_kg_per_h

    def costing(self, capacity_eur: Capital) -> Self:
        """Return a copy of the planner with another cost of capacity."""
        other = copy(self)
        other.capacity_eur = capacity_eur
        return other

    def extending(self, existing_kg_per_h: float, paid_eur: float = 0) -> Self:
        """Return a copy of the planner in which only capacity beyond the existing costs capital.

        `paid_eur` of that yearly cost is paid anyway, and is left out.
        """
        return self.costing(lambda k: self.capital_eur(added(k, existing_kg_per_h)) - paid_eur)

    def max_load(self, limits: Limits) -> float:
        return min(limits.largest, limits.usable) * HOURS_PER_DAY / self.factors.max()

    @abstractmethod
    def operate(self, load: float, limits: Limits) -> Operation:
        """Return the cheapest size and schedule for the throughput `load`, in kg a day."""

    def size(self, load: float, limits: Limits) -> Size:
        plant = self.operate(load, limits)
        return Size(plant.capacity_kg_per_h, plant.cost_eur)

    def prepare(self) -> None:
        """Do the work without which there is no plant at all."""
        return

    @property
    def is_late(self) -> bool:
        """Whether the time for refining the running cost is over."""
        return False

    def refine(self, load: float, limits: Limits, tolerance: float) -> None:
        """Bring `size` within this share of the true cost at this throughput, if it is inexact."""
        return

    @property
    def convex(self) -> "Planner":
        """A planner with a convex running cost, whose whole cost is nowhere above this one's."""
        return self

    def cost_eur(self, capacity_kg_per_h: float, production_kg: np.ndarray) -> float:
        return float(self.capital_eur(capacity_kg_per_h) + np.vdot(self.eur_per_kg, production_kg))


class CurvePlanner(Planner):
    """A planner whose plants have a convex running cost and a concave capital cost.

    The running cost scales with the plant's size.
    """

    @property
    @abstractmethod
    def running(self) -> Curve:
        """The running cost of a plant of one kg per hour by throughput, or a lower bound on it."""

    def size(self, load: float, limits: Limits) -> Size:
        """Return the best capacity for the throughput `load`, and its yearly cost.

        Between knots of the running cost, the whole cost is concave in the capacity, so a knot or a
        limit is best.
        """
        knots = self.running.loads
        largest = min(limits.largest, _ANY_KG_PER_H)
        smallest = min(max(limits.smallest, load / knots[-1]), largest)
        first, last = np.searchsorted(knots, [load / largest, load / smallest])
        inside = (load / knots[first:last][::-1]).clip(smallest, largest)
        capacities = np.concatenate([[smallest], inside, [largest]])
        costs = self.capital_eur(capacities) + capacities * self.running.at(load / capacities)
        least = costs.min()
        best = np.argmax(costs <= least + 1e-13 * abs(least))  # the smallest of equals
        return Size(float(capacities[best]), float(costs[best]))

    def _slope(self, load: float, size: Size, limits: Limits) -> float:
        """Return the slope of the yearly cost in the throughput, in EUR per kg a day.

        At a limit on the size, only the running cost grows with the throughput. Elsewhere the whole
        plant does.
        """
        capacity, whole = size.capacity_kg_per_h, size.cost_eur / load
        running = self.running.slopes[self.running.segment(load / capacity)]
        least = -inf if capacity == limits.smallest else whole
        most = inf if capacity == limits.largest else whole
        return min(max(running, least), most)


class DailyPlanner(CurvePlanner):
    """A planner that fills each day's cheapest hours, and equally cheap ones evenly."""

    def costing(self, capacity_eur: Capital) -> Self:
        _ = self.running, self._ranks  # worked out once, for the copies too
        return super().costing(capacity_eur)

    @cached_property
    def running(self) -> Curve:
        """The yearly running cost of a plant of one kg per hour, by its throughput.

        A day that needs `throughput × factor` kg runs for that many of its cheapest hours, so its
        cost grows by `factor` times the price of the hour that it is filling. At a throughput of
        `k / factor` it has filled k hours, and its slope rises by the step to the next hour's
        price. The year's slope is the running sum of all days' rises, in order of throughput.
        """
        factors, merit_order = self.factors[self.factors > 0], self.merit_order[self.factors > 0]
        loads = (np.arange(HOURS_PER_DAY) / factors[:, None]).ravel()
        rises = (np.diff(merit_order, axis=1, prepend=0) * factors[:, None]).ravel()
        highest = HOURS_PER_DAY / factors.max()
        is_knot = ((rises != 0) | (loads == 0)) & (loads < highest * (1 - 1e-9))
        knots, knot = np.unique(loads[is_knot], return_inverse=True)
        knots, slopes = np.append(knots, highest), np.bincount(knot, rises[is_knot]).cumsum()
        return Curve.of_slopes(knots, slopes)

    def operate(self, load: float, limits: Limits) -> Operation:
        size = self.size(load, limits)
        capacity, needed = size.capacity_kg_per_h, load * self.factors
        cheaper, equal = self._ranks
        production = np.clip((needed[:, None] - capacity * cheaper) / equal, 0, capacity)
        cost = self.cost_eur(capacity, production)
        return Operation(capacity, production, cost, self._slope(load, size, limits))

    @cached_property
    def _ranks(self) -> tuple[np.ndarray, np.ndarray]:
        """The number of hours in each hour's day that are cheaper, and that cost the same."""
        hour, others = self.eur_per_kg[:, :, None], self.eur_per_kg[:, None, :]
        return (others < hour).sum(axis=2), (others == hour).sum(axis=2)
