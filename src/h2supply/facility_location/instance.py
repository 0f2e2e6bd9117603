"""An instance of facility location, in arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2supply.facility_location.curve import Curve

OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class Links:
    """The pairs of a facility and a customer that it can serve, each with its cost.

    They are sorted by facility.
    """

    facility: np.ndarray
    customer: np.ndarray
    cost_eur: np.ndarray

    def __len__(self) -> int:
        return len(self.facility)

    def of(self, facilities: np.ndarray) -> np.ndarray:
        """Return the numbers of these facilities' links."""
        return equal_to(self.facility, facilities)[0]

    def to(self, customers: np.ndarray) -> np.ndarray:
        """Return the numbers of the links to these customers."""
        order, customer = self._by_customer
        return order[equal_to(customer, customers)[0]]

    @cached_property
    def _by_customer(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.customer, kind="stable").astype(np.int32)
        return order, self.customer[order]


@dataclass(frozen=True, eq=False)
class Instance:
    """Each customer is served whole by one open facility, or takes its outside option.

    A site has room for one facility. An assignment has each customer's link, or OUTSIDE.
    """

    demand: np.ndarray
    outside_eur: np.ndarray  # infinite for a customer that must be served
    links: Links
    site: np.ndarray  # of each facility
    opening_eur: np.ndarray  # what each facility costs on top of its curve
    curve: np.ndarray  # each facility's number in `curves`
    curves: list[Curve]
    fixed_eur: float = 0
    weight: np.ndarray | None = None  # of each customer in the bound's steps, if not its demand

    @property
    def all_outside_eur(self) -> float:
        return float(self.fixed_eur + self.outside_eur.sum())

    @cached_property
    def with_outside_option(self) -> np.ndarray:
        """The numbers of the customers that have an outside option."""
        return np.flatnonzero(np.isfinite(self.outside_eur))

    @cached_property
    def max_load(self) -> np.ndarray:
        return np.array([curve.loads[-1] for curve in self.curves])[self.curve]

    @cached_property
    def least_eur_per_load(self) -> np.ndarray:
        """Each facility's least cost per unit of load.

        Its opening cost is spread over its largest load.
        """
        cheapest = np.array([(c.costs_eur[1:] / c.loads[1:]).min() for c in self.curves])
        return cheapest[self.curve] + self.opening_eur / self.max_load

    @cached_property
    def least_slope(self) -> np.ndarray:
        """The least that a unit of load adds to each facility's cost."""
        return np.array([curve.slopes.min() for curve in self.curves])[self.curve]

    @cached_property
    def least_link_eur(self) -> np.ndarray:
        """The cost of each link's customer, if its facility runs at `least_eur_per_load`."""
        links = self.links
        return (
            links.cost_eur + self.least_eur_per_load[links.facility] * self.demand[links.customer]
        )

    def with_links(self, numbers: np.ndarray) -> "Instance":
        """Return the instance with only the links of these numbers, which must be in order."""
        links = self.links
        kept = Links(links.facility[numbers], links.customer[numbers], links.cost_eur[numbers])
        return replace(self, links=kept)

    def open_eur(self, facilities: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """Return what these facilities cost when open, at loads that they can meet."""
        keys, intercepts, slopes = self._segments
        key = self.curve[facilities] + loads / self.max_load[facilities] / 2
        segment = np.searchsorted(keys, key, "right") - 1
        return self.opening_eur[facilities] + intercepts[segment] + slopes[segment] * loads

    def facility_eur(self, facilities: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """Return what these facilities cost at any load.

        A facility without load is closed and costs nothing. One with too much costs infinitely
        much.
        """
        most = self.max_load[facilities]
        cost = self.open_eur(facilities, loads.clip(0, most))
        return np.where(loads > most, np.inf, np.where(loads > 1e-9 * self._least_demand, cost, 0))

    def loads(self, assignment: np.ndarray) -> np.ndarray:
        """Return the load of each facility under this assignment."""
        linked = assignment != OUTSIDE
        facilities = self.links.facility[assignment[linked]]
        return np.bincount(facilities, self.demand[linked], len(self.site)).astype(float)

    def cost_eur(self, assignment: np.ndarray) -> float:
        loads, linked = self.loads(assignment), assignment != OUTSIDE
        built = np.flatnonzero(loads)
        facilities = self.facility_eur(built, loads[built]).sum() if len(built) else 0
        links, outside = self.links.cost_eur[assignment[linked]], self.outside_eur[~linked]
        return float(self.fixed_eur + (facilities + outside.sum()) + links.sum())

    @cached_property
    def _least_demand(self) -> float:
        return float(self.demand.min())

    @cached_property
    def _segments(self) -> tuple[np.ndarray, ...]:
        """The search keys, intercepts and slopes of all curves' segments, laid end to end.

        One search then finds the segment of any load on any curve.
        """
        parts = [
            (number + curve.loads[:-1] / curve.loads[-1] / 2, curve.intercepts, curve.slopes)
            for number, curve in enumerate(self.curves)
        ]
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def spans(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return the ranges of integers from each start to its end, joined into one array."""
    counts = ends - starts
    return np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum())


def equal_to(ordered: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the positions of each wanted number in a sorted array, and how many each has."""
    wanted = np.asarray(wanted, ordered.dtype)  # or else the whole array would be converted
    first, last = np.searchsorted(ordered, wanted), np.searchsorted(ordered, wanted, "right")
    return spans(first, last), last - first
