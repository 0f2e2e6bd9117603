"""Making an assignment cheaper by small moves, until none is left."""

import time

import numpy as np

from h2supply.facility_location.instance import OUTSIDE, Instance, equal_to

LINKS_PER_CUSTOMER = 200
MOVES_PAIRED = 12


def improved(
    instance: Instance, assignment: np.ndarray, multipliers: np.ndarray, deadline: float
) -> np.ndarray:
    """Return the assignment after local moves, made until none saves or the deadline passes.

    Only the links that cost least above their customer's multiplier are tried.
    """
    customer, linked = instance.links.customer, assignment != OUTSIDE
    excess = (instance.least_link_eur - multipliers[customer]) / instance.demand[customer]
    count = min(LINKS_PER_CUSTOMER * len(assignment), len(excess))
    near = excess <= np.partition(excess, count - 1)[count - 1]
    near[assignment[linked]] = True
    kept = np.flatnonzero(near)

    start = np.where(linked, kept.searchsorted(assignment), OUTSIDE)
    search = _Search(instance.with_links(kept), start)
    moves = (search.shift, search.chain, search.swap, search.relocate, search.close)
    while time.monotonic() < deadline and any(move() for move in moves):
        pass
    return np.where(search.assignment == OUTSIDE, OUTSIDE, kept[search.assignment])


class _Search:
    """A local search on one assignment. Each move returns whether it found a saving."""

    def __init__(self, instance: Instance, assignment: np.ndarray) -> None:
        self.instance, self.links, self.assignment = instance, instance.links, assignment
        self.least_saving = 1e-10 * abs(instance.cost_eur(assignment))

    def shift(self) -> bool:
        """Move single customers to another open facility, or to their outside option."""
        loads = self.instance.loads(self.assignment)
        links = self._other_links(loads)
        change = self._extra_eur(links, loads)
        customers = np.arange(len(self.assignment))
        customer = np.append(self.links.customer[links], customers)
        links = np.append(links, np.full(len(customers), OUTSIDE))
        change = np.append(change, self.instance.outside_eur) - self._savings()[customer]
        return self._apply(change, customer[:, None], links[:, None])

    def chain(self) -> bool:
        """Let a facility take a customer from a second facility, and pass one on to a third."""
        instance, loads = self.instance, self.instance.loads(self.assignment)
        links, customer, origin, to, detour = self._moves(loads)
        size = instance.demand[customer]
        arriving = detour + self._change_eur(origin, loads, -size)
        leaving = detour + self._change_eur(to, loads, size)
        one, other = _pairs(to, arriving, origin, leaving)
        change = arriving[one] + leaving[other]
        change += self._change_eur(to[one], loads, size[one] - size[other])
        change[origin[one] == to[other]] = np.inf
        pairs = np.column_stack([one, other])
        return self._apply(change, customer[pairs], links[pairs])

    def swap(self) -> bool:
        """Exchange two customers of facilities that are too full to take one without giving one."""
        loads = self.instance.loads(self.assignment)
        links, customer, origin, to, detour = self._moves(loads)
        one, other = _pairs(origin * len(loads) + to, detour, to * len(loads) + origin, detour)
        moved = self.instance.demand[customer[one]] - self.instance.demand[customer[other]]
        change = detour[one] + detour[other] + self._change_eur(to[one], loads, moved)
        change += self._change_eur(to[other], loads, -moved)
        pairs = np.column_stack([one, other])
        return self._apply(change, customer[pairs], links[pairs])

    def relocate(self) -> bool:
        """Move a facility with all its customers to another, at its own site or a free one."""
        instance, found = self.instance, False
        loads, serving = instance.loads(self.assignment), self._serving()
        taken = set(instance.site[loads > 0])
        for facility in np.flatnonzero(loads):
            customers = np.flatnonzero(serving == facility)
            links = self.links.to(customers)
            to = self.links.facility[links]
            others = np.flatnonzero(np.bincount(to) == len(customers))
            taken.remove(instance.site[facility])
            others = others[~np.isin(instance.site[others], list(taken))]
            cost = np.bincount(to, self.links.cost_eur[links])[others]
            cost += instance.facility_eur(others, np.full(len(others), loads[facility]))
            best = others[cost.argmin()]
            if cost.min() < cost[others == facility][0] - self.least_saving:
                self.assignment[customers], found = links[to == best], True
                facility = best
            taken.add(instance.site[facility])
        return found

    def close(self) -> bool:
        """Close a facility, and give each of its customers the cheapest option that is left."""
        instance, found = self.instance, False
        cost = instance.cost_eur(self.assignment)
        for facility in np.flatnonzero(instance.loads(self.assignment)):
            trial, loads = self.assignment.copy(), instance.loads(self.assignment)
            customers, loads[facility] = np.flatnonzero(self._serving() == facility), 0
            links = self.links.to(customers)
            links = links[loads[self.links.facility[links]] > 0]
            for customer in customers[np.argsort(-instance.demand[customers], kind="stable")]:
                own = links[self.links.customer[links] == customer]
                extra = self._extra_eur(own, loads)
                trial[customer] = OUTSIDE
                if extra.min(initial=np.inf) < instance.outside_eur[customer]:
                    trial[customer] = own[extra.argmin()]
                    loads[self.links.facility[trial[customer]]] += instance.demand[customer]
                elif instance.outside_eur[customer] == np.inf:
                    break
            if (trial_cost := instance.cost_eur(trial)) < cost - self.least_saving:
                self.assignment, cost, found = trial, trial_cost, True
        return found

    def _serving(self) -> np.ndarray:
        """Return the facility that serves each customer, or OUTSIDE."""
        return np.where(self.assignment == OUTSIDE, OUTSIDE, self.links.facility[self.assignment])

    def _other_links(self, loads: np.ndarray) -> np.ndarray:
        """Return the unused links of the open facilities."""
        links = self.links.of(np.flatnonzero(loads))
        return links[links != self.assignment[self.links.customer[links]]]

    def _moves(self, loads: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return the possible moves of a customer from one open facility to another.

        The arrays hold the new link, its customer, the old facility, the new facility, and how much
        more the new link costs than the old.
        """
        links = self._other_links(loads)
        links = links[self.assignment[self.links.customer[links]] != OUTSIDE]
        customer = self.links.customer[links]
        now = self.assignment[customer]
        origin, to = (self.links.facility[numbers].astype(int) for numbers in (now, links))
        return links, customer, origin, to, self.links.cost_eur[links] - self.links.cost_eur[now]

    def _change_eur(
        self, facilities: np.ndarray, loads: np.ndarray, more: np.ndarray
    ) -> np.ndarray:
        cost_eur = self.instance.facility_eur
        return cost_eur(facilities, loads[facilities] + more) - cost_eur(
            facilities, loads[facilities]
        )

    def _extra_eur(self, links: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """Return what serving the customer of each of these links would add to the cost."""
        more = self.instance.demand[self.links.customer[links]]
        return self.links.cost_eur[links] + self._change_eur(
            self.links.facility[links], loads, more
        )

    def _savings(self) -> np.ndarray:
        """Return how far the cost would fall without each customer."""
        instance, linked = self.instance, self.assignment != OUTSIDE
        links, savings = self.assignment[linked], instance.outside_eur.copy()
        loads, less = instance.loads(self.assignment), -instance.demand[linked]
        savings[linked] = self.links.cost_eur[links] - self._change_eur(
            self.links.facility[links], loads, less
        )
        return savings

    def _apply(self, change: np.ndarray, customers: np.ndarray, links: np.ndarray) -> bool:
        """Make the moves that save, best first, as long as they touch different facilities."""
        good, serving = np.flatnonzero(change < -self.least_saving), self._serving()
        touched: set[int] = set()
        moved: set[int] = set()
        for move in good[np.argsort(change[good], kind="stable")]:
            to = self.links.facility[links[move][links[move] != OUTSIDE]]
            facilities = {*serving[customers[move]], *to} - {OUTSIDE}
            if touched.isdisjoint(facilities) and moved.isdisjoint(customers[move]):
                self.assignment[customers[move]] = links[move]
                touched |= facilities
                moved.update(customers[move])
        return bool(moved)


def _pairs(
    key: np.ndarray, cost: np.ndarray, other_key: np.ndarray, other_cost: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return pairs of positions that join the cheapest few moves of two kinds, key by key."""

    def cheapest(key: np.ndarray, cost: np.ndarray) -> np.ndarray:
        order = np.lexsort((cost, key))
        return order[np.arange(len(order)) - np.searchsorted(key[order], key[order]) < MOVES_PAIRED]

    ones, others = cheapest(key, cost), cheapest(other_key, other_cost)
    partners, counts = equal_to(other_key[others], key[ones])
    return ones.repeat(counts), others[partners]
