"""What is left once every plant runs at its best: facility location, in arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2supply.facility_location.curve import Curve

ONSITE = -1


@dataclass(frozen=True, eq=False)
class Links:
    """Which candidate can serve which station, and at what cost. They are in order of candidate."""

    candidate: np.ndarray
    station: np.ndarray
    cost_eur: np.ndarray

    def __len__(self) -> int:
        return len(self.candidate)

    def of(self, candidates: np.ndarray) -> np.ndarray:
        """The numbers of these candidates' links."""
        wanted = np.asarray(candidates, self.candidate.dtype)
        return spans(*(np.searchsorted(self.candidate, wanted, side) for side in ("left", "right")))

    def to(self, stations: np.ndarray) -> np.ndarray:
        """The numbers of the links to these stations."""
        order, station = self._by_station
        wanted = np.asarray(stations, station.dtype)
        return order[spans(*(np.searchsorted(station, wanted, side) for side in ("left", "right")))]

    @cached_property
    def _by_station(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.station, kind="stable").astype(np.int32)
        return order, self.station[order]


@dataclass(frozen=True, eq=False)
class Choices:
    """A candidate is a plant of one carrier at one site, and a site has room for one.

    A choice of sources is an array with each station's link, or ONSITE.
    """

    demand: np.ndarray
    onsite_eur: np.ndarray  # infinite where there can be no such plant
    links: Links
    site: np.ndarray  # of each candidate
    opening_eur: np.ndarray  # what each candidate costs on top of its curve
    curve: np.ndarray  # each candidate's number in `curves`
    curves: list[Curve]
    fixed_eur: float = 0

    @property
    def all_onsite_eur(self) -> float:
        return float(self.fixed_eur + self.onsite_eur.sum())

    @cached_property
    def max_load(self) -> np.ndarray:
        return np.array([curve.loads[-1] for curve in self.curves])[self.curve]

    @cached_property
    def least_eur_per_load(self) -> np.ndarray:
        """What each candidate costs at its cheapest load."""
        cheapest = np.array([(c.costs_eur[1:] / c.loads[1:]).min() for c in self.curves])
        return cheapest[self.curve] + self.opening_eur / self.max_load

    @cached_property
    def least_link_eur(self) -> np.ndarray:
        """What each link's station would cost from a plant that runs at that load."""
        links = self.links
        return (
            links.cost_eur + self.least_eur_per_load[links.candidate] * self.demand[links.station]
        )

    def with_links(self, numbers: np.ndarray) -> "Choices":
        """Only these links, whose numbers are in order."""
        links = self.links
        kept = Links(links.candidate[numbers], links.station[numbers], links.cost_eur[numbers])
        return replace(self, links=kept)

    def open_eur(self, candidates: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """What open plants cost at loads that they can meet."""
        keys, intercepts, slopes = self._segments
        key = self.curve[candidates] + loads / self.max_load[candidates] / 2
        segment = np.searchsorted(keys, key, "right") - 1
        return self.opening_eur[candidates] + intercepts[segment] + slopes[segment] * loads

    def plant_eur(self, candidates: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """The same for any load: a plant without one is closed, and one too large is no option."""
        most = self.max_load[candidates]
        cost = self.open_eur(candidates, loads.clip(0, most))
        return np.where(loads > most, np.inf, np.where(loads > 1e-9 * self._least_demand, cost, 0))

    def loads(self, sources: np.ndarray) -> np.ndarray:
        """Of each candidate."""
        linked = sources != ONSITE
        candidates = self.links.candidate[sources[linked]]
        return np.bincount(candidates, self.demand[linked], len(self.site)).astype(float)

    def cost_eur(self, sources: np.ndarray) -> float:
        loads, linked = self.loads(sources), sources != ONSITE
        built = np.flatnonzero(loads)
        plants = self.plant_eur(built, loads[built]).sum() + self.onsite_eur[~linked].sum()
        return float(self.fixed_eur + plants + self.links.cost_eur[sources[linked]].sum())

    @cached_property
    def _least_demand(self) -> float:
        return float(self.demand.min())

    @cached_property
    def _segments(self) -> tuple[np.ndarray, ...]:
        """All curves in a row, so that one search finds the segment of any load on any of them."""
        parts = [
            (number + curve.loads[:-1] / curve.loads[-1] / 2, curve.intercepts, curve.slopes)
            for number, curve in enumerate(self.curves)
        ]
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def spans(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The ranges from each start to its end, one after the other."""
    counts = ends - starts
    return np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum())
