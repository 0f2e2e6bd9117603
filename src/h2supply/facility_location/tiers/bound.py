"""A Lagrangian bound on both tiers together.

Each customer pays a multiplier to be served. On each link of a fed form, a second multiplier says
how much of that goes on to the plants. Forms then choose their customers for what is left, and
plants theirs, each by the link that brings it most. A plant so earns from a customer only once,
however many depots lie between them, which makes this far tighter than a price for each plant.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csgraph

from h2supply.facility_location.relaxation import Evaluation, Steps, ascend, climb
from h2supply.facility_location.responses import Responder, best_at_each_site
from h2supply.facility_location.tiers.network import DepotTier, Network
from h2supply.solving.deadline import Deadline

logger = logging.getLogger(__name__)

STALL = 2e-4  # of the bound: a stage that gains less is the last
_PAIRS_AT_A_TIME = 500_000  # of link and plant
_FOLLOWS = 0.5  # the share of a rise in a customer's multiplier that goes to the plants at once
_FIRST_STEPS = 0.0015, 0.001  # of the mean multiplier: for a customer, and for a link


def lower_bound(network: Network, enough_eur: float, deadline: Deadline) -> float:
    """Under the cost of every layout. It starts with each plant at its least price, and rises until
    it is enough, or stalls."""
    network = replace(network, covers=tuple(c for c in network.covers if not c.suffices))
    tier = DepotTier(network, network.least_prices, None).instance
    if not len(tier.links):
        return tier.all_outside_eur
    *_, simple = climb(tier, STALL / 10, deadline.halfway.at)
    paths = _Paths(network)
    start, steps = paths.start(simple.multipliers)
    bound = paths.evaluate(start)[0]
    logger.debug("With each plant at its least price, the bound is %.0f.", bound)
    if bound < enough_eur:
        for dual in ascend(paths.evaluate, start, steps, STALL, deadline.at, enough_eur):
            logger.debug("The bound for both tiers is %.0f.", bound := dual.bound_eur)
    return bound


@dataclass(frozen=True, eq=False)
class _Block:
    """Plants that feed the same forms, and the fed links of those forms."""

    plants: np.ndarray
    links: np.ndarray
    row: np.ndarray  # of each link in `feed_eur`
    feed_eur: np.ndarray  # by form and plant


class _Paths:
    """Its multipliers are those of the customers, of the covers, and of the fed links.

    Links are in order of customer, and their costs and multipliers are per unit.
    """

    def __init__(self, network: Network) -> None:
        self.network, forms, plants = network, network.forms, network.plants
        self.plant_slope = plants.least_slope if plants.curves else np.empty(0)
        floor, links = network.delivered_eur(self.plant_slope), forms.links
        size = forms.demand[links.customer]
        least_eur = links.cost_eur + (floor + forms.least_slope)[links.facility] * size
        kept = np.flatnonzero(least_eur < forms.outside_eur[links.customer])
        kept = kept[np.argsort(links.customer[kept], kind="stable")]
        self.form, self.customer, self.size = links.facility[kept], links.customer[kept], size[kept]
        self.cost, self.slope = links.cost_eur[kept] / self.size, forms.least_slope[self.form]
        self.fed = np.flatnonzero(network.is_fed[self.form])
        self.floor = floor[self.form[self.fed]]  # For less than this, no plant is interested.
        self.empty_eur = forms.open_eur(np.arange(len(forms.site)), np.zeros(len(forms.site)))
        self.forms, self.blocks = Responder(forms), list(self._blocks())
        self.plants = Responder(plants) if self.blocks else self.forms

    def start(self, multipliers: np.ndarray) -> tuple[np.ndarray, Steps]:
        """From those of the depots' tier at the least prices."""
        network, forms = self.network, self.network.forms
        passed = network.delivered_eur(network.least_prices)[self.form[self.fed]]
        worth = self._worth(multipliers)[self.fed]
        passed = np.maximum(np.minimum(passed, worth - self.slope[self.fed]), self.floor)
        covers, mean = np.ones(len(network.covers)), forms.demand.mean()
        sizes = np.append(np.sqrt(forms.demand * mean), mean * covers)
        scale = np.append(_FIRST_STEPS[0] * sizes, np.full(len(passed), _FIRST_STEPS[1]))
        free = np.full(len(passed), np.inf)
        floor = np.concatenate([np.full(len(forms.demand), -np.inf), 0 * covers, -free])
        ceiling = np.concatenate([forms.outside_eur, np.inf * covers, free])
        per_unit = np.abs(multipliers[: len(forms.demand)]).mean() / mean
        start = np.append(multipliers, passed - _FOLLOWS * worth).clip(floor, ceiling)
        return start, Steps(per_unit, scale, floor, ceiling)

    def evaluate(self, multipliers: np.ndarray) -> Evaluation:
        network, fed, count = self.network, self.fed, len(self.network.forms.demand)
        paid, asked = np.split(multipliers, [count + len(network.covers)])
        worth = self._worth(paid)
        asked, most = asked + _FOLLOWS * worth[fed], (worth - self.slope)[fed]
        passed = np.maximum(np.minimum(asked, most), self.floor)
        worth[fed] -= passed
        net, opened, used = self._at_depots(worth, paid[count:])
        plants_eur, sold = self._at_plants(passed)

        excess, covers = used[fed] - sold, network.cover_links
        is_high, is_low = asked > most, asked < self.floor
        follows = np.where(is_high, 1, np.where(is_low, 0, _FOLLOWS))
        unserved = 1 - np.bincount(self.customer, used, count)
        unserved = unserved + np.bincount(self.customer[fed], follows * excess, count)
        unmet = 1 - np.bincount(covers.customer, opened[covers.facility], len(network.covers))
        excess[(is_high & (excess > 0)) | (is_low & (excess < 0))] = 0
        bound = network.forms.fixed_eur + paid.sum() + net @ opened + plants_eur
        return float(bound), np.concatenate([unserved, unmet, excess]), net, opened

    def _worth(self, paid: np.ndarray) -> np.ndarray:
        return paid[self.customer] / self.size - self.cost

    def _at_depots(self, gain: np.ndarray, covers_eur: np.ndarray) -> tuple[np.ndarray, ...]:
        """Each form's net cost, whether it opens, and the share of each link that it serves."""
        offered, covers = np.flatnonzero(gain > self.slope), self.network.cover_links
        response = self.forms.to_offers(self.form[offered], self.size[offered], gain[offered])
        net = np.minimum(response.net_eur, self.empty_eur)
        net -= np.bincount(covers.facility, covers_eur[covers.customer], len(net))
        opened = best_at_each_site(self.network.forms, net)
        selling, links = opened * (response.net_eur <= self.empty_eur), offered[response.links]
        used = np.zeros(len(gain))
        used[links] = response.shares(selling, self.form[links], self.size[links])
        return net, opened, used

    def _at_plants(self, passed: np.ndarray) -> tuple[float, np.ndarray]:
        """The net cost of the plants that open, and the share of each fed link that they sell."""
        demand, sold = self.network.forms.demand, np.zeros(len(passed))
        if not (offers := [part for block in self.blocks for part in self._offers(block, passed)]):
            return 0, sold
        plant, customer, gain = map(np.concatenate, zip(*offers, strict=True))
        gain = gain.astype(float) + 3e-7 * np.abs(passed).max()  # more than was rounded away
        response = self.plants.to_offers(plant, demand[customer], gain)
        opened = best_at_each_site(self.network.plants, response.net_eur)
        plant, customer = plant[response.links], customer[response.links]
        shares = response.shares(opened, plant, demand[customer])
        plant, customer, shares = (values[shares > 0] for values in (plant, customer, shares))
        for block in self.blocks:
            for column in np.flatnonzero(opened[block.plants]):
                own = plant == block.plants[column]
                share = np.bincount(customer[own], shares[own], len(demand))
                buyer = self.customer[self.fed[block.links]]
                at = np.flatnonzero((share[buyer] > 0) & (passed > self.floor)[block.links])
                brings, buyer = (
                    passed[block.links[at]] - block.feed_eur[block.row[at], column],
                    buyer[at],
                )
                best = np.full(len(demand), -np.inf)
                np.maximum.at(best, buyer, brings)
                at, buyer = at[brings == best[buyer]], buyer[brings == best[buyer]]
                sold[block.links[at]] += share[buyer] / np.bincount(buyer)[buyer]
        return float(response.net_eur[opened > 0].sum()), sold

    def _offers(self, block: _Block, passed: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        """The plant, the customer and the most that it brings, where that could be of interest."""
        at = np.flatnonzero((passed > self.floor)[block.links])
        customer = self.customer[self.fed[block.links[at]]]
        starts = np.flatnonzero(np.diff(customer, prepend=-1))
        ends = np.append(starts[1:], len(at))
        cuts = np.flatnonzero(np.diff(starts * len(block.plants) // _PAIRS_AT_A_TIME)) + 1
        for part in np.split(np.arange(len(starts)), cuts) if len(at) else ():
            rows = at[starts[part[0]] : ends[part[-1]]]
            dearer = block.feed_eur[block.row[rows]]
            dearer -= passed[block.links[rows], None].astype(np.float32)
            best = -np.minimum.reduceat(dearer, starts[part] - starts[part[0]])
            row, column = np.nonzero(best > self.plant_slope[block.plants])
            yield block.plants[column], customer[starts[part]][row], best[row, column]

    def _blocks(self) -> Iterator[_Block]:
        feeds, count = self.network.plants.links, len(self.network.depot)
        size, form = count + len(self.network.plants.site), self.form[self.fed]
        pairs = np.ones(len(feeds)), (feeds.customer, count + feeds.facility)
        piece = csgraph.connected_components(coo_array(pairs, (size, size)), directed=False)[1]
        for each in np.unique(piece[form]):
            plants, links = (
                np.flatnonzero(piece[count:] == each),
                np.flatnonzero(piece[form] == each),
            )
            forms, row = np.unique(form[links], return_inverse=True)
            own, eur = feeds.to(forms), np.full((len(forms), len(plants)), np.inf, np.float32)
            at = forms.searchsorted(feeds.customer[own]), plants.searchsorted(feeds.facility[own])
            eur[at] = feeds.cost_eur[own]
            yield _Block(plants, links, row, eur)
