"""What the plants and the depots would each build and sell, at given prices on the links."""

from dataclasses import dataclass

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.growth.bids import Bids, UnitCurves
from h2supply.facility_location.growth.network import Depots, GrowingNetwork
from h2supply.facility_location.growth.tier import CLOSED, Growth, Tier
from h2supply.facility_location.instance import equal_to, spans

_ROUNDING = 1e-6  # of a price: more than single precision loses
_FREE = UnitCurves([Curve(np.array([0.0, 1.0]), np.zeros(2))])


@dataclass(frozen=True, eq=False)
class Paths:
    """The ways from some `plants` through a link to a customer, in groups by plant and customer."""

    plants: np.ndarray
    link: np.ndarray  # by path
    feed_eur: np.ndarray
    starts: np.ndarray  # by group, and then the number of paths
    plant: np.ndarray  # by group: the position in `plants`
    customer: np.ndarray

    @classmethod
    def of(cls, network: GrowingNetwork) -> "Paths":
        """Return those of all plants. They are made for one plant at a time, to save memory."""
        links, feeds, parts = network.links, network.feeds, []
        plants = np.arange(len(network.plants.site))
        for plant in plants:
            own = feeds.of(np.array([plant]))
            link, counts = equal_to(links.facility, feeds.customer[own])
            order = np.argsort(links.customer[link], kind="stable")
            customers, sizes = np.unique(links.customer[link], return_counts=True)
            eur = feeds.cost_eur[own].repeat(counts)[order].astype(np.float32)
            group = np.full(len(sizes), plant, np.int32), customers.astype(np.int32), sizes
            parts.append((link[order].astype(np.int32), eur, *group))
        link, eur, of_group, customer, sizes = map(np.concatenate, zip(*parts, strict=True))
        return cls(plants, link, eur, np.append(0, sizes.cumsum()), of_group, customer)

    def of_groups(self, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the paths of these groups, and the position of each one's group among them."""
        first, last = self.starts[groups], self.starts[groups + 1]
        return spans(first, last), np.arange(len(groups)).repeat(last - first)


class PlantsAnswer:
    """The answer of the plants of `paths`, which make up `tier`, to a price on each link.

    A plant earns from a customer only once, by the link that brings it most.
    """

    def __init__(
        self,
        network: GrowingNetwork,
        curves: UnitCurves,
        tier: Tier,
        paths: Paths,
        price: np.ndarray,
        limits_eur: np.ndarray,
    ) -> None:
        self._paths, self._links = paths, len(price)
        self._brings = brings = price.astype(np.float32)[paths.link] - paths.feed_eur
        self._best = best = (
            np.maximum.reduceat(brings, paths.starts[:-1]) if len(brings) else brings
        )
        count, curve = len(paths.plants), network.curve[:, paths.plants].ravel()
        seller = network.step[paths.customer] * count + paths.plant
        groups = np.flatnonzero(best > curves.least_slope[curve][seller])
        offered = best[groups].astype(float) + _ROUNDING * np.abs(price).max(initial=0)
        bids = Bids(curves, curve, seller[groups], network.demand[paths.customer[groups]], offered)

        step, plant = np.divmod(bids.sellers, count)
        capacities = tier.sizes[plant] * network.capacity_per_size[step, paths.plants[plant], None]
        gains = np.zeros((len(network.weight), *tier.sizes.shape))
        gains[step, plant, 1:] = bids.gains_eur(capacities[:, 1:])
        self.growth = tier.best(_by_decision(network, gains), limits_eur)
        levels = self.growth.after[network.decision[step], plant]
        served = bids.shares(capacities[np.arange(len(step)), levels])
        self._groups, self._served = groups[served > 0], served[served > 0]

    @property
    def shares(self) -> np.ndarray:
        """The share of each link's customer that the plants serve by that link."""
        own, group = self._paths.of_groups(self._groups)
        is_best = self._brings[own] == self._best[self._groups][group]
        each = self._served / np.bincount(group, is_best, len(self._groups))
        return np.bincount(self._paths.link[own], is_best * each[group], self._links)

    def near(self, slack: float, is_kept: np.ndarray) -> Paths:
        """Return the paths that are in use, or bring within `slack` of one that is.

        A plant that `is_kept` has such paths to all of its customers, served or not.
        """
        paths = self._paths
        groups = np.union1d(self._groups, np.flatnonzero(is_kept[paths.plant]))
        plants = np.flatnonzero(is_kept | (self.growth.after != CLOSED).any(axis=0))
        own, group = paths.of_groups(groups)
        is_near = self._brings[own] >= self._best[groups][group] - slack
        starts = np.append(0, np.bincount(group[is_near], minlength=len(groups)).cumsum())
        kept = paths.link[own[is_near]], paths.feed_eur[own[is_near]], starts
        plant = plants.searchsorted(paths.plant[groups])
        return Paths(paths.plants[plants], *kept, plant, paths.customer[groups])


def depots_answer(
    network: GrowingNetwork,
    depots: Depots,
    margin: np.ndarray,
    covers_eur: np.ndarray,
    limits_eur: np.ndarray,
) -> tuple[Growth, np.ndarray]:
    """Return how the depots grow, and the share of each link's customer that they serve by it.

    They get a `margin` on each link, and `covers_eur` for each of their levels.
    """
    tier, links = depots.tier, network.links
    load = network.demand[links.customer]
    most_eur = np.bincount(links.facility, load * margin.clip(min=0), len(depots.form_eur))
    offered = np.flatnonzero((margin > 0) & (most_eur > depots.form_eur)[links.facility])
    curve = np.zeros(len(most_eur), int)
    bids = Bids(_FREE, curve, links.facility[offered], load[offered], margin[offered])

    forms = bids.sellers
    step = network.step[links.customer[links.facility.searchsorted(forms)]]
    depot, rows = depots.of_form[forms], np.arange(len(forms))
    capacities = tier.sizes[depot] * depots.load_per_size[step, None]
    of_forms = np.zeros(capacities.shape)
    of_forms[:, 1:] = bids.gains_eur(capacities[:, 1:]) - depots.form_eur[forms, None]
    place = step * len(tier.site) + depot
    starts = np.flatnonzero(np.diff(place, prepend=-1))
    gains = np.zeros((len(network.weight), *tier.sizes.shape))
    if len(forms):
        gains[step[starts], depot[starts]] = np.maximum.reduceat(of_forms, starts).clip(min=0)
    growth = tier.best(_by_decision(network, gains) + covers_eur, limits_eur)

    levels = growth.after[network.decision[step], depot]
    gain = of_forms[rows, levels]
    best = np.lexsort((-gain, place))[starts]
    is_taken = np.isin(rows, best) & (gain > 0) & (levels != CLOSED)
    shares = np.zeros(len(margin))
    shares[offered] = bids.shares(capacities[rows, levels] * is_taken)
    return growth, shares


def _by_decision(network: GrowingNetwork, gains_eur: np.ndarray) -> np.ndarray:
    """Return the weighted sum of the yearly gains of the steps that follow each decision."""
    follows = network.decision == np.arange(len(network.plants.parent))[:, None]
    return np.tensordot(follows * network.weight, gains_eur, 1)
