"""A Lagrangian bound on a network that grows, and the facilities that it points to.

As in `tiers.bound`, each customer of each step pays a multiplier to be served, and a second one on
each link says how much of that goes on to the plants. Covers and limits have multipliers too. Every
site then chooses its own growth along the whole tree. The bound thus knows both that a decision
comes before its demand, and that building in stages loses economies of scale.
"""

import logging
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from h2supply.facility_location.growth.answers import Paths, PlantsAnswer, depots_answer
from h2supply.facility_location.growth.bids import UnitCurves
from h2supply.facility_location.growth.network import GrowingNetwork
from h2supply.facility_location.growth.tier import CLOSED, Growth, Tier
from h2supply.facility_location.instance import Links
from h2supply.facility_location.relaxation import Evaluation, Steps, ascend
from h2supply.solving.deadline import Deadline

logger = logging.getLogger(__name__)

_STALL = 6e-4  # of the bound: a stage that gains less is the last
_FOLLOWS = 0.5  # the share of a rise in a customer's multiplier that goes to the plants at once
_LINK_STEP, _LIMIT_STEP = 0.3, 0.5  # as shares of a customer's step
# Between two looks at all paths, only those are asked that would be used at prices higher by a
# margin, which follows how fast the prices move, and those of the plants that usually stand.
_LOOK_EVERY, _MARGINS, _USUAL = 20, (0.004, 0.03), 0.1
_MEMORY = 0.03  # the weight of the latest answer in a mean
_MARKUPS = (0.02, 0.05, 0.12, 0.3, 0.8)  # on what is seldom built, one stage after the other
_FORGOTTEN = 0.003  # A facility that stands in a smaller share of the answers is left out of those.
_NOTHING = np.empty(0)


@dataclass(eq=False)
class Habits:
    """Running means of a tier's answers, by decision and facility."""

    stands: np.ndarray
    grows: np.ndarray
    size: np.ndarray
    added: np.ndarray

    @classmethod
    def of(cls, tier: Tier) -> "Habits":
        return cls(*np.zeros((4, *tier.cost_eur.shape[:2])))

    def note(self, tier: Tier, growth: Growth, facilities: np.ndarray) -> None:
        """Add the answer of a tier that has these facilities."""
        size = tier.size_at(growth.after)
        added = size - tier.size_at(growth.before)
        latest = growth.after != CLOSED, growth.after != growth.before, size, added
        for mean, value in zip(vars(self).values(), latest, strict=True):
            mean *= 1 - _MEMORY
            mean[:, facilities] += _MEMORY * value


class Relaxation:
    """Call `bound` and then `settle`. `plants`, `depots` and `links` then have the habits.

    `network` is then the part that is still in use.
    """

    network: GrowingNetwork
    _asked: tuple[Tier, Paths] | None  # the plants and the paths that the last look left

    def __init__(self, network: GrowingNetwork) -> None:
        self._curves, self._weight = UnitCurves(network.curves), network.weight[network.step]
        covers = len(network.covers.decision) if network.covers else 0
        self._ends = np.cumsum([len(network.demand), covers, len(network.room)])
        self._multipliers, self._margin = _NOTHING, _MARGINS[1]
        self._calls, self._looked_at = 0, _NOTHING  # since the last look at all plants, its prices
        self.plants = Habits.of(network.plants)
        self.depots = Habits.of(network.depots.tier if network.depots else network.plants)
        self.links = np.zeros(len(network.links))  # the mean share of its customer that each serves
        self._take(network)

    def bound(self, deadline: Deadline) -> float:
        """Raise the bound until it stalls, and return it."""
        self._multipliers = self._start(deadline)
        steps = self._steps(0.0015 if self.network.depots else 0.005)
        for dual in ascend(self._evaluate, self._multipliers, steps, _STALL, deadline.at):
            logger.debug("The bound for the build-out is about %.0f.", dual.bound_eur)
            self._multipliers = dual.multipliers
        return self._evaluate(self._multipliers, asks_all=True)[0]

    def settle(self, deadline: Deadline) -> None:
        """Make what is seldom built ever more expensive, so that the habits come near one plan."""
        self._narrow()
        true = self.network
        for markup in _MARKUPS:
            levels = np.arange(true.plants.sizes.shape[1])
            plants = _marked_up(true.plants, self.plants.grows, levels[:, None] < levels, markup)
            depots = true.depots
            if depots:
                levels = np.arange(depots.tier.sizes.shape[1])
                opens = (levels[:, None] == CLOSED) & (levels != CLOSED)
                stands = self.depots.stands
                opened = stands - np.append(stands, 0 * stands[:1], axis=0)[depots.tier.parent]
                depots = replace(depots, tier=_marked_up(depots.tier, opened, opens, markup))
            self.network, self._asked = replace(true, plants=plants, depots=depots), None
            stages = ascend(self._evaluate, self._multipliers, self._steps(0.001), -1, deadline.at)
            self._multipliers = next(stages).multipliers
        self.network = true

    def _take(self, network: GrowingNetwork) -> None:
        self.network, self._all_paths = network, Paths.of(network)
        self._asked = None
        self._load = network.demand[network.links.customer]
        self._floor = self._delivered(self._curves.least_slope[network.curve])

    def _narrow(self) -> None:
        """Leave out the plants and the depots that next to no answer has, with their links."""
        network, feeds, links = self.network, self.network.feeds, self.network.links
        feeds = _only(feeds, (self.plants.stands.max(axis=0) > _FORGOTTEN)[feeds.facility])
        if network.depots:
            is_kept = (self.depots.stands.max(axis=0) > _FORGOTTEN)[network.depots.of_form]
            is_kept = is_kept[links.facility] & np.isin(links.facility, feeds.customer)
            others, asked = np.split(self._multipliers, self._ends[-1:])
            self._multipliers = np.append(others, asked[is_kept])
            links, self.links = _only(links, is_kept), self.links[is_kept]
        self._take(replace(network, feeds=feeds, links=links))

    def _start(self, deadline: Deadline) -> np.ndarray:
        """Return the multipliers that the customers pay if the plants sell at typical prices."""
        network, links = self.network, self.network.links
        price = self._delivered(network.typical_price)
        paid = np.array(network.outside_eur)
        np.minimum.at(paid, links.customer, links.cost_eur + price * self._load)
        start = np.append(paid, np.zeros(self._ends[-1] - len(paid)))
        if not network.depots:
            return start

        def evaluate(multipliers: np.ndarray) -> Evaluation:
            paid, covers_eur, limits_eur = np.split(multipliers, self._ends[:-1])
            net_eur, sold, unmet, _ = self._at_depots(
                self._worth(paid) - price, covers_eur, limits_eur
            )
            unserved = 1 - np.bincount(links.customer, sold, len(paid))
            slopes = np.concatenate([unserved, unmet, 0 * limits_eur])
            return float(self._weight @ paid + net_eur), slopes, _NOTHING, _NOTHING

        self._multipliers = start
        steps = self._steps(0.02)
        *_, dual = islice(ascend(evaluate, start, steps, 5 * _STALL, deadline.at), 3)
        worth = self._worth(dual.multipliers)
        passed = np.maximum(np.minimum(price, worth), self._floor)
        return np.append(dual.multipliers, passed - _FOLLOWS * worth)

    def _steps(self, first: float) -> Steps:
        """Return steps that start at this share of what a customer pays per unit."""
        network, (count, covers_end, limits_end) = self.network, self._ends
        paid, step, demand = self._multipliers[:count], network.step, network.demand
        mean = (np.bincount(step, demand) / np.bincount(step))[step]
        scale = np.full(len(self._multipliers), _LINK_STEP)
        scale[:count] = np.sqrt(demand * mean)
        scale[count:covers_end] = mean.mean()
        scale[covers_end:limits_end] = _LIMIT_STEP * (self._weight @ demand) / len(network.weight)
        floor, ceiling = np.full((2, len(scale)), [[-np.inf], [np.inf]])
        floor[count:limits_end], ceiling[:count] = 0, network.outside_eur
        return Steps(first * np.abs(paid).sum() / demand.sum(), scale, floor, ceiling)

    def _evaluate(self, multipliers: np.ndarray, asks_all: bool = False) -> Evaluation:
        """Return the bound and its slopes. It is valid only if it `asks_all` plants."""
        network, customer = self.network, self.network.links.customer
        paid, covers_eur, limits_eur, asked = np.split(multipliers, self._ends)
        worth = self._worth(paid)
        bound_eur = network.fixed_eur + self._weight @ paid - limits_eur @ network.room
        if not network.depots:
            net_eur, made, usage = self._at_plants(worth, limits_eur, asks_all)
            self.links += _MEMORY * (made - self.links)
            slopes = np.append(1 - np.bincount(customer, made, len(paid)), usage - network.room)
            return float(bound_eur + net_eur), slopes, _NOTHING, _NOTHING

        # To pass on more than a link is worth, or less than any plant takes, would gain nothing.
        asked = asked + _FOLLOWS * worth
        is_high, is_low = asked > worth, asked < self._floor
        passed = np.maximum(np.minimum(asked, worth), self._floor)
        plants_eur, made, usage = self._at_plants(passed, limits_eur, asks_all)
        depots_eur, sold, unmet, more = self._at_depots(worth - passed, covers_eur, limits_eur)
        self.links += _MEMORY * (sold - self.links)
        short, follows = sold - made, np.where(is_high, 1, np.where(is_low, 0, _FOLLOWS))
        unserved = 1 - np.bincount(customer, sold - follows * short, len(paid))
        short[(is_high & (short > 0)) | (is_low & (short < 0))] = 0
        slopes = np.concatenate([unserved, unmet, usage + more - network.room, short])
        return float(bound_eur + plants_eur + depots_eur), slopes, _NOTHING, _NOTHING

    def _at_plants(
        self, price: np.ndarray, limits_eur: np.ndarray, asks_all: bool
    ) -> tuple[float, np.ndarray, np.ndarray | float]:
        """Return the plants' net cost, their share of each link, and their usage of the limits."""
        network, curves = self.network, self._curves
        tier, paths = network.plants, self._all_paths
        if not asks_all:
            if self._asked is None or self._calls >= _LOOK_EVERY or self._has_risen(price):
                factor = 0.5 if self._calls >= _LOOK_EVERY else 2 if self._calls < 4 else 1
                self._margin = float(np.clip(factor * self._margin, *_MARGINS))
                self._calls, self._looked_at = 0, price
                raised = price + self._margin * np.abs(price)
                answer = PlantsAnswer(network, curves, tier, paths, raised, limits_eur)
                is_kept = self.plants.stands.max(axis=0) > _USUAL
                is_kept[0] = True  # so that there is one
                near = answer.near(2 * self._margin * float(np.abs(price).mean()), is_kept)
                self._asked = tier.only(near.plants), near
            self._calls += 1
            tier, paths = self._asked
        answer = PlantsAnswer(network, curves, tier, paths, price, limits_eur)
        self.plants.note(tier, answer.growth, paths.plants)
        return answer.growth.net_eur, answer.shares, tier.usage(answer.growth)

    def _has_risen(self, price: np.ndarray) -> bool:
        """Return whether some step's prices have used up half the margin since the last look."""
        step = self.network.step[self.network.links.customer]
        rise = (price - self._looked_at).clip(min=0) - self._margin / 2 * np.abs(price)
        return bool((np.bincount(step, rise * self._load) > 0).any())

    def _at_depots(
        self, margin: np.ndarray, covers_eur: np.ndarray, limits_eur: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray, np.ndarray | float]:
        """Return the same of the depots, with what the covers pay and how far each is unmet."""
        network, depots, covers = self.network, self.network.depots, self.network.covers
        assert depots and covers
        tier, (depot, cover) = depots.tier, (covers.members.facility, covers.members.customer)
        decision = covers.decision[cover]
        covers_eur = covers_eur * np.bincount(network.decision, network.weight)[covers.decision]
        counts = tier.sizes[depot] >= covers.least_size[cover, None]
        counts[:, CLOSED] = False
        least_level = np.where(counts.any(axis=1), counts.argmax(axis=1), counts.shape[1])
        rewards_eur = np.zeros((*tier.cost_eur.shape[:2], counts.shape[1] + 1))
        np.add.at(rewards_eur, (decision, depot, least_level), covers_eur[cover])
        rewards_eur = rewards_eur.cumsum(axis=2)[..., :-1]
        growth, sold = depots_answer(network, depots, margin, rewards_eur, limits_eur)
        self.depots.note(tier, growth, np.arange(len(tier.site)))
        is_met = growth.after[decision, depot] >= least_level
        unmet = 1 - np.bincount(cover, is_met, len(covers_eur))
        return growth.net_eur + covers_eur.sum(), sold, unmet, tier.usage(growth)

    def _worth(self, multipliers: np.ndarray) -> np.ndarray:
        """Return what each link's customer pays per unit, less the link's own cost."""
        links = self.network.links
        return np.asarray((multipliers[links.customer] - links.cost_eur) / self._load)

    def _delivered(self, prices: np.ndarray) -> np.ndarray:
        """Return what a unit costs at each link's form, at these prices by step and plant."""
        network, feeds, links = self.network, self.network.feeds, self.network.links
        step = np.zeros(max(feeds.customer.max(initial=0), links.facility.max(initial=0)) + 1, int)
        step[links.facility] = network.step[links.customer]
        least = np.full(len(step), np.inf)
        eur = feeds.cost_eur + prices[step[feeds.customer], feeds.facility]
        np.minimum.at(least, feeds.customer, eur)
        return least[links.facility]


def _marked_up(tier: Tier, habit: np.ndarray, moves: np.ndarray, markup: float) -> Tier:
    """Return the tier with these moves between levels dearer, the less each is a habit."""
    factor = 1 + markup * (1 - habit.clip(0, 1))[..., None, None] * moves
    return replace(tier, cost_eur=tier.cost_eur * factor)


def _only(links: Links, is_kept: np.ndarray) -> Links:
    return Links(links.facility[is_kept], links.customer[is_kept], links.cost_eur[is_kept])
