"""The cheapest way for one plant to meet a load. It depends only on the zone and the load.

A load is a mean in kg per day: day d needs `load × factors[d]`. Hourly arrays have a row per day.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from math import inf, isclose

import numpy as np

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.problem import Limits


@dataclass(frozen=True, eq=False)
class Operation:
    """A plant's size and schedule, their yearly cost, and that cost's slope in the load."""

    capacity_kg_per_h: float
    production_kg: np.ndarray
    cost_eur: float
    slope: float
    level_kg: np.ndarray | None = None  # in the tank at the end of each day

    def scaled(self, factor: float) -> "Operation":
        return Operation(
            self.capacity_kg_per_h * factor,
            self.production_kg * factor,
            self.cost_eur * factor,
            self.slope,
            None if self.level_kg is None else self.level_kg * factor,
        )


class Planner(ABC):
    """Sizes and schedules the plants of one zone."""

    is_quick = True  # whether it can afford to work out every attainable load

    def __init__(self, eur_per_kg: np.ndarray, factors: np.ndarray, capacity_eur: float) -> None:
        self.eur_per_kg = eur_per_kg
        self.factors = factors
        self.capacity_eur = capacity_eur
        self.merit_order = np.sort(eur_per_kg, axis=1)

    def max_load(self, limits: Limits) -> float:
        return limits.largest * HOURS_PER_DAY / self.factors.max()

    @abstractmethod
    def operate(self, load: float, limits: Limits) -> Operation:
        """The best plant for this load."""

    @property
    def convex(self) -> "Planner":
        """A planner whose cost is convex in the load, and nowhere above this one's."""
        return self

    def cost_eur(self, capacity_kg_per_h: float, production_kg: np.ndarray) -> float:
        return self.capacity_eur * capacity_kg_per_h + float(
            np.vdot(self.eur_per_kg, production_kg)
        )


class DailyPlanner(Planner):
    """Each day fills its cheapest hours, and spreads its output evenly over equally cheap ones."""

    def operate(self, load: float, limits: Limits) -> Operation:
        capacity = min(max(self.best_capacity_per_load * load, limits.smallest), limits.largest)
        needed = load * self.factors
        cheaper, equal = self._standing
        production = np.clip((needed[:, None] - capacity * cheaper) / equal, 0, capacity)
        cost = self.cost_eur(capacity, production)
        if isclose(capacity, self.best_capacity_per_load * load):
            return Operation(capacity, production, cost, slope=cost / load)
        marginal_hour = np.minimum(needed // capacity, HOURS_PER_DAY - 1).astype(int)
        marginal_eur = self.merit_order[np.arange(len(needed)), marginal_hour]
        return Operation(capacity, production, cost, slope=float(marginal_eur @ self.factors))

    @cached_property
    def _standing(self) -> tuple[np.ndarray, np.ndarray]:
        """For each hour, how many hours of its day are cheaper, and how many cost the same."""
        hour, others = self.eur_per_kg[:, :, None], self.eur_per_kg[:, None, :]
        return (others < hour).sum(axis=2), (others == hour).sum(axis=2)

    @cached_property
    def best_capacity_per_load(self) -> float:
        """Shrink the plant until the electricity that this costs outweighs the capital saved.

        Below `factor / k`, a day needs hour k + 1 of its merit order, and each further unit of
        capacity removed moves k kg into that hour from the one before.
        """
        if self.capacity_eur < 0:
            return inf
        k = np.arange(1, HOURS_PER_DAY)
        capacities = (self.factors[:, None] / k).ravel()
        penalties = (k * np.diff(self.merit_order, axis=1)).ravel()
        order = np.argsort(-capacities, kind="stable")
        too_small = capacities[order][penalties[order].cumsum() > self.capacity_eur]
        return float(too_small.max(initial=self.factors.max() / HOURS_PER_DAY))
