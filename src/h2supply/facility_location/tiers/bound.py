"""A Lagrangian bound on both tiers together.

Each customer pays a multiplier to be served. On each link of a fed form, a second multiplier says
how much of that goes on to the plants. Forms then choose their customers for what is left, and
plants theirs, each by the link that brings it most. A plant so earns from a customer only once,
however many depots lie between them, which makes this far tighter than a price for each plant.
"""

import logging
from dataclasses import replace

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.relaxation import Evaluation, Steps, ascend, climb
from h2supply.facility_location.responses import Responder, best_at_each_site
from h2supply.facility_location.tiers.network import DepotTier, TwoTierNetwork
from h2supply.facility_location.tiers.offers import blocks
from h2supply.solving.deadline import Deadline

logger = logging.getLogger(__name__)

STALL = 2e-4  # of the bound: a stage that gains less is the last
_FOLLOWS = 0.5  # the share of a rise in a customer's multiplier that goes to the plants at once
_FIRST_STEPS = 0.0015, 0.0004  # of the mean multiplier: for a customer, and for a link


def lower_bound(
    network: TwoTierNetwork, likely: np.ndarray, enough_eur: float, deadline: Deadline
) -> float:
    """Return a lower bound on the cost of every plan of the network.

    The bound starts with each plant at its least price, and rises until it reaches `enough_eur`, or
    stalls. It rises sooner if the plants that are `likely` to open are the right ones.
    """
    plants = replace(network.plants, curves=list(map(_steeper, network.plants.curves)))
    covers = tuple(cover for cover in network.covers if not cover.suffices)
    network = replace(network, plants=plants, covers=covers)
    tier = DepotTier(network, network.least_prices, None).instance
    if not len(tier.links):
        return tier.all_outside_eur
    *_, simple = climb(tier, 5 * STALL, deadline.halfway.at)
    paths = _Paths(network, likely)
    start, steps = paths.start(simple.multipliers)
    bound = paths.evaluate(start)[0]
    logger.debug("With each plant at its least price, the bound is %.0f.", bound)
    if bound < enough_eur:
        for dual in ascend(paths.evaluate, start, steps, STALL, deadline.at, enough_eur):
            logger.debug("The bound for both tiers is %.0f.", bound := dual.bound_eur)
    return bound


def _steeper(curve: Curve) -> Curve:
    """Return a curve under this one, without the flat start of an oversized plant.

    Offers below a curve's least slope need not be looked at, so this spares most of them.
    """
    later = [piece.slopes.min() for piece in curve.convex_pieces[1:]]
    slope = min([*later, (curve.costs_eur[1:] / curve.loads[1:]).min()])
    above_eur = np.minimum.accumulate((curve.costs_eur - slope * curve.loads)[::-1])[::-1]
    return Curve(curve.loads, above_eur + slope * curve.loads)


class _Paths:
    """The Lagrangian relaxation of both tiers.

    Its multipliers are those of the customers, of the covers, and of the fed links. Links are in
    order of customer, and their costs and multipliers are per unit.
    """

    def __init__(self, network: TwoTierNetwork, likely: np.ndarray) -> None:
        self.network, forms, plants = network, network.forms, network.plants
        floor, links = network.delivered_eur(plants.least_slope), forms.links
        size = forms.demand[links.customer]
        least_eur = links.cost_eur + (floor + forms.least_slope)[links.facility] * size
        self.forms = Responder(forms)
        self.empty_eur = forms.open_eur(np.arange(len(forms.site)), np.zeros(len(forms.site)))
        is_kept = least_eur < forms.outside_eur[links.customer]
        kept = np.flatnonzero(is_kept & self._may_pay(floor, is_kept)[links.facility])
        kept = kept[np.argsort(links.customer[kept], kind="stable")]
        self.form, self.customer, self.size = links.facility[kept], links.customer[kept], size[kept]
        self.cost, self.slope = links.cost_eur[kept] / self.size, forms.least_slope[self.form]
        self.fed = np.flatnonzero(network.is_fed[self.form])
        self.floor = floor[self.form[self.fed]]  # For less than this, no plant is interested.
        self.blocks = list(blocks(network, self.form[self.fed], self.customer[self.fed]))
        self.follows = np.zeros(len(self.fed))
        for block in self.blocks:
            self.follows[block.links] = _FOLLOWS * np.isin(block.plants, likely).any()
        self.plants = Responder(plants) if self.blocks else self.forms

    def start(self, multipliers: np.ndarray) -> tuple[np.ndarray, Steps]:
        """Return the first multipliers, and the steps to take from them.

        `multipliers` are those of the depots' tier, with each plant at its least price.
        """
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
        start = np.append(multipliers, passed - self.follows * worth).clip(floor, ceiling)
        return start, Steps(per_unit, scale, floor, ceiling)

    def evaluate(self, multipliers: np.ndarray) -> Evaluation:
        network, fed, count = self.network, self.fed, len(self.network.forms.demand)
        paid, asked = np.split(multipliers, [count + len(network.covers)])
        worth = self._worth(paid)
        asked, most = asked + self.follows * worth[fed], (worth - self.slope)[fed]
        passed = np.maximum(np.minimum(asked, most), self.floor)
        worth[fed] -= passed
        net, opened, used = self._at_depots(worth, paid[count:])
        plants_eur, sold = self._at_plants(passed)

        excess, covers = used[fed] - sold, network.cover_links
        is_high, is_low = asked > most, asked < self.floor
        follows = np.where(is_high, 1, np.where(is_low, 0, self.follows))
        unserved = 1 - np.bincount(self.customer, used, count)
        unserved = unserved + np.bincount(self.customer[fed], follows * excess, count)
        unmet = 1 - np.bincount(covers.customer, opened[covers.facility], len(network.covers))
        excess[(is_high & (excess > 0)) | (is_low & (excess < 0))] = 0
        bound = network.forms.fixed_eur + paid.sum() + net @ opened + plants_eur
        return float(bound), np.concatenate([unserved, unmet, excess]), net, opened

    def _may_pay(self, floor: np.ndarray, is_kept: np.ndarray) -> np.ndarray:
        """Return whether each form could beat standing idle, if customers paid their utmost."""
        network, forms = self.network, self.network.forms
        links = forms.links
        form, customer, eur = (v[is_kept] for v in (links.facility, links.customer, links.cost_eur))
        gain = (forms.outside_eur[customer] - eur) / forms.demand[customer] - floor[form]
        sure = np.isfinite(gain)
        net = self.forms.to_offers(form[sure], forms.demand[customer[sure]], gain[sure]).net_eur
        net[form[~sure]] = -np.inf
        idle_eur = self.empty_eur[network.idle]
        return net < idle_eur * np.isin(np.arange(len(net)), network.cover_links.facility)

    def _worth(self, paid: np.ndarray) -> np.ndarray:
        return paid[self.customer] / self.size - self.cost

    def _at_depots(self, gain: np.ndarray, covers_eur: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return each form's net cost, whether it opens, and the share served of each link."""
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
        """Return the net cost of the plants that open, and the share sold of each fed link."""
        demand, sold = self.network.forms.demand, np.zeros(len(passed))
        if not self.blocks:
            return 0, sold
        offers = (block.offers(passed) for block in self.blocks)
        plant, customer, gain = map(np.concatenate, zip(*offers, strict=True))
        response = self.plants.to_offers(plant, demand[customer], gain)
        opened = best_at_each_site(self.network.plants, response.net_eur)
        plant, customer = plant[response.links], customer[response.links]
        shares = response.shares(opened, plant, demand[customer])
        for block in self.blocks:
            for each in block.plants[opened[block.plants] > 0]:
                own = np.bincount(customer[plant == each], shares[plant == each], len(demand))
                sold[block.links] += block.sold(each, own, passed)
        return float(response.net_eur[opened > 0].sum()), sold
