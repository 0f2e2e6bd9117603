"""A first assignment without the solver, led by the Lagrangian multipliers."""

import heapq

import numpy as np

from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.facility_location.responses import Dual

_UNSERVED = -2


def greedy_assignment(instance: Instance, dual: Dual) -> np.ndarray | None:
    """Return an assignment that is built greedily, or None if it leaves a customer unserved.

    The facilities that open in the Lagrangian relaxation are tried first.
    """
    partial = _Partial(instance, dual.multipliers)
    partial.extend(np.flatnonzero(dual.usage > 0.01))
    left = np.flatnonzero(partial.assignment == _UNSERVED)
    partial.extend(np.unique(instance.links.facility[instance.links.to(left)]))
    return None if (partial.assignment == _UNSERVED).any() else partial.assignment


class _Partial:
    """An assignment that is built up greedily.

    Each step serves the customers whose cost per unit exceeds their multipliers least.
    """

    def __init__(self, instance: Instance, multipliers: np.ndarray) -> None:
        self.instance, self.multipliers = instance, multipliers
        self.assignment = np.full(len(instance.demand), _UNSERVED)
        self.loads = np.zeros(len(instance.site))
        self.built: dict[int, int] = {}  # by site

    def extend(self, facilities: np.ndarray) -> None:
        instance = self.instance
        outside = (instance.outside_eur - self.multipliers) / instance.demand
        waiting = [int(s) for s in np.argsort(-outside, kind="stable") if np.isfinite(outside[s])]
        ranked = {int(facility): self._ranked(facility) for facility in facilities}
        # An excess only grows as others take its customers, so only the least needs a new look.
        queue = [(-np.inf, facility) for facility in ranked]
        while queue:
            facility = heapq.heappop(queue)[1]
            excess, links = self._best_batch(facility, ranked[facility])
            if not len(links):
                continue
            if not queue or excess <= queue[0][0]:
                if waiting and outside[waiting[-1]] < excess:
                    while waiting and outside[waiting[-1]] < excess:
                        self._go_outside(waiting.pop())
                else:
                    self._serve(facility, links)
                    excess = -np.inf
            heapq.heappush(queue, (excess, facility))
        for customer in waiting:
            self._go_outside(customer)

    def _ranked(self, facility: int) -> np.ndarray:
        links = self.instance.links.of(np.array([facility]))
        customer = self.instance.links.customer[links]
        excess = self.instance.links.cost_eur[links] - self.multipliers[customer]
        return links[np.argsort(excess / self.instance.demand[customer], kind="stable")]

    def _best_batch(self, facility: int, links: np.ndarray) -> tuple[float, np.ndarray]:
        instance, load = self.instance, self.loads[facility]
        if self.built.get(instance.site[facility], facility) != facility:
            return np.inf, links[:0]
        customer, room = instance.links.customer[links], instance.max_load[facility] - load
        is_free = self.assignment[customer] == _UNSERVED
        links = links[is_free & (instance.demand[customer] <= room)]
        added = instance.demand[instance.links.customer[links]].cumsum()
        links, added = links[added <= room], added[added <= room]
        if not len(links):
            return np.inf, links
        curve = instance.curves[instance.curve[facility]]
        so_far = curve.at(load) if load else -instance.opening_eur[facility]
        cost = curve.at(load + added) - so_far
        paid = self.multipliers[instance.links.customer[links]] - instance.links.cost_eur[links]
        excess = (cost - paid.cumsum()) / added
        return float(excess.min()), links[: excess.argmin() + 1]

    def _serve(self, facility: int, links: np.ndarray) -> None:
        customers = self.instance.links.customer[links]
        self.assignment[customers] = links
        self.loads[facility] += self.instance.demand[customers].sum()
        self.built[self.instance.site[facility]] = facility

    def _go_outside(self, customer: int) -> None:
        if self.assignment[customer] == _UNSERVED:
            self.assignment[customer] = OUTSIDE
