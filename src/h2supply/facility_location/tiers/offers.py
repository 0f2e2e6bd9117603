"""The most that each customer would bring each plant, for the few plants that it could open."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array, csgraph

from h2supply.facility_location.tiers.network import TwoTierNetwork

_PAIRS_AT_A_TIME = 300_000  # of link and plant
_MARKUPS = (-0.03, 0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.22, 0.35, 0.7, 2)  # on a plant's least price
_ROUNDING = 1e-6  # more than single precision loses


def blocks(
    network: TwoTierNetwork, form: np.ndarray, customer: np.ndarray
) -> Iterator["OfferGroup"]:
    """Yield an `OfferGroup` for each connected set of plants and the forms that they feed.

    `form` and `customer` describe the fed links, which must be in order of customer.
    """
    feeds, count = network.plants.links, len(network.depot)
    size = count + len(network.plants.site)
    pairs = np.ones(len(feeds)), (feeds.customer, count + feeds.facility)
    piece = csgraph.connected_components(coo_array(pairs, (size, size)), directed=False)[1]
    for each in np.unique(piece[form]):
        links = np.flatnonzero(piece[form] == each)
        plants = np.flatnonzero(piece[count:] == each)
        yield OfferGroup(network, plants, links, form[links], customer[links])


class OfferGroup:
    """Plants that feed the same forms, and those forms' links. Amounts are per unit of load.

    It remembers what all plants were last offered. With how far offers can have risen since, that
    rules out most of them without a look at any link.
    """

    def __init__(
        self,
        network: TwoTierNetwork,
        plants: np.ndarray,
        links: np.ndarray,
        form: np.ndarray,
        customer: np.ndarray,
    ) -> None:
        tier, feeds = network.plants, network.plants.links
        self.plants, self.links = plants, links
        self.customers, self._starts, self._buyer = np.unique(
            customer, return_index=True, return_inverse=True
        )
        self._size = network.forms.demand[self.customers].astype(np.float32)
        self._slope = tier.least_slope[plants].astype(np.float32)
        forms, self._row = np.unique(form, return_inverse=True)
        own, self._feed = feeds.to(forms), np.full((len(forms), len(plants)), np.inf, np.float32)
        at = forms.searchsorted(feeds.customer[own]), plants.searchsorted(feeds.facility[own])
        self._feed[at] = feeds.cost_eur[own]
        self._floor = (self._feed + self._slope).min(axis=1)[self._row]
        self._is_single = (np.isfinite(self._feed).sum(axis=1) == 1)[self._row]
        self._nearest = self._feed.argmin(axis=1)[self._row]
        least = tier.least_eur_per_load[plants]
        self._prices = np.array(
            [self._slope, *(least + m * abs(least) for m in _MARKUPS)], np.float32
        )

        curves = [tier.curves[number] for number in tier.curve[plants]]
        knots = max(len(curve.loads) for curve in curves)
        self._loads, costs_eur = (
            np.array([np.pad(values, (0, knots - len(values)), "edge") for values in column])
            for column in zip(*((curve.loads, curve.costs_eur) for curve in curves), strict=True)
        )
        self._costs_eur = costs_eur + tier.opening_eur[plants, None]
        self._last: tuple[np.ndarray, np.ndarray, int] | None = None

    def offers(self, passed: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the plant, the customer and the gain per unit of each offer that may matter.

        `passed` is what each fed link passes on to the plants.
        """
        passed, every = passed[self.links].astype(np.float32), np.arange(len(self.plants))
        columns, room = every, 0
        if self._last:
            before, best, room = self._last
            rise = np.maximum.reduceat(passed - before, self._starts)
            columns = every[self._may_open(best + rise[:, None].clip(min=0), every)]
        columns = columns if len(columns) <= room else every
        best = self._best(passed, columns)
        may_open = self._may_open(best, columns)
        if columns is every:
            self._last = passed, best, 2 * int(may_open.sum()) + len(every) // 5
        best, columns = best[:, may_open], columns[may_open]
        row, column = np.nonzero(best > self._slope[columns])
        gain = best[row, column].astype(float) + _ROUNDING * float(np.abs(passed).max())
        return self.plants[columns[column]], self.customers[row], gain

    def sold(self, plant: int, shares: np.ndarray, passed: np.ndarray) -> np.ndarray:
        """Return the share of each link that a plant sells, given that of each customer.

        A customer's share is split evenly over those of its links that bring the plant most.
        """
        brings = passed[self.links] - self._feed[self._row, self.plants.searchsorted(plant)]
        is_best = brings == np.maximum.reduceat(brings, self._starts)[self._buyer]
        each = shares[self.customers] / np.add.reduceat(is_best, self._starts, dtype=int)
        return is_best * each[self._buyer]

    def _best(self, passed: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return the best offer per unit, by customer and plant.

        It is never below the plant's least slope, at which an offer gains the plant nothing.
        """
        best = np.tile(self._slope[columns], (len(self.customers), 1))
        feed, is_offered = self._feed[:, columns], passed > self._floor
        links = np.flatnonzero(is_offered & self._is_single & np.isin(self._nearest, columns))
        at = self._buyer[links], columns.searchsorted(self._nearest[links])
        np.maximum.at(best, at, passed[links] - feed[self._row[links], at[1]])
        offered = np.flatnonzero(is_offered & ~self._is_single)
        step = _PAIRS_AT_A_TIME // max(len(columns), 1) + 1
        for first in range(0, len(offered) if len(columns) else 0, step):
            links = offered[first : first + step]
            starts = np.flatnonzero(np.diff(self._buyer[links], prepend=-1))
            short = np.take(feed, self._row[links], axis=0)
            short -= passed[links, None]
            buyers = self._buyer[links[starts]]
            best[buyers] = np.maximum(best[buyers], -np.minimum.reduceat(short, starts))
        return best

    def _may_open(self, gains: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return whether each plant could gain by opening, at these offers.

        At any price, a load earns at most that price plus all that customers gain above it.
        """
        prices, loads, costs_eur = (
            self._prices[:, columns],
            self._loads[columns],
            self._costs_eur[columns],
        )
        nets, above = [], np.empty_like(gains)
        for price in prices:
            np.maximum(np.subtract(gains, price, out=above), 0, out=above)
            at_knots = costs_eur - price[:, None] * loads - 1.001 * (self._size @ above)[:, None]
            nets.append(np.minimum(at_knots[:, :-1], at_knots[:, 1:]))
        return np.max(nets, axis=0).min(axis=1) < 0
