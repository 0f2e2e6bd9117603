"""The best plant at each site, given a dual price on each city: quickly, or with proof."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from h2supply.studies.wind.bounds import Bound, Bounder, Duals, Parts
from h2supply.studies.wind.plant import Plant
from h2supply.studies.wind.problem import Problem

_BATCH = 512
_NARROWEST_EUR_PER_KG = 1e-9


@dataclass(frozen=True)
class Rules:
    """The cities that a plant must serve and those that it may serve, with a row per site."""

    must: np.ndarray
    may: np.ndarray

    @classmethod
    def none(cls, size: int) -> "Rules":
        return cls(np.eye(size, dtype=bool), np.ones((size, size), bool))

    @property
    def open_sites(self) -> np.ndarray:
        return np.flatnonzero(~(self.must & ~self.may).any(axis=1))

    def allow(self, sites: np.ndarray, members: np.ndarray) -> np.ndarray:
        return ~np.where(members, ~self.may[sites], self.must[sites]).any(axis=1)


@dataclass(frozen=True)
class Offers:
    """A plant for each site, and its gain: its profit less the duals, in EUR/h.

    A gain of zero means that no plant should be built there.
    """

    members: np.ndarray
    gain_eur_per_h: np.ndarray

    def accept(self, sites: np.ndarray, members: np.ndarray, gain_eur_per_h: np.ndarray) -> None:
        """Take each of these plants that is the best so far at its site."""
        np.maximum.at(self.gain_eur_per_h, sites, gain_eur_per_h)
        winners = gain_eur_per_h == self.gain_eur_per_h[sites]
        self.members[sites[winners]] = members[winners]


def quick_offers(problem: Problem, duals: Duals, rules: Rules, weight: float = 1) -> Offers:
    """Return a good plant for each site, found quickly and without proof.

    The cities are ranked by `weight` times the transport cost plus the dual per kg. The plant
    serves as many from the top of that ranking as gives the most gain.
    """
    demand, transport = problem.demand_kg_per_h, problem.transport_eur_per_kg
    sites = np.arange(problem.size)
    rank = np.where(rules.must, -np.inf, weight * transport + duals.cities / demand)
    order = np.argsort(np.where(rules.may, rank, np.inf), axis=1)
    served = demand[order].cumsum(axis=1)
    paid = (demand * transport)[sites[:, None], order].cumsum(axis=1)
    owed = duals.cities[order].cumsum(axis=1) + duals.plant
    gain = problem.plant.profit_eur_per_h(served, paid / served) - owed
    count = sites + 1
    valid = (count >= rules.must.sum(axis=1)[:, None]) & (count <= rules.may.sum(axis=1)[:, None])
    gain = np.where(valid & np.isin(sites, rules.open_sites)[:, None], gain, 0)
    members = np.empty_like(rules.must)
    members[sites[:, None], order] = sites <= gain.argmax(axis=1)[:, None]
    return Offers(members, np.maximum(gain.max(axis=1), 0))


def exact_offers(
    bounder: Bounder,
    duals: Duals,
    rules: Rules,
    tolerance_eur_per_h: float,
    deadline: float = math.inf,
) -> tuple[Offers, np.ndarray]:
    """Return the best plant at each site by branch-and-bound, and a ceiling on the gain there.

    The ceiling, in EUR/h, is within the tolerance of the offer, unless the deadline cuts the search
    short.
    """
    problem, sites = bounder.problem, rules.open_sites
    best = quick_offers(problem, duals, rules)
    ceiling = np.zeros(problem.size)
    anywhere = np.zeros(len(sites)), np.full(len(sites), np.inf)
    stack = [Parts(sites, rules.must[sites], (rules.may & ~rules.must)[sites], *anywhere)]
    while stack:
        parts = stack.pop()
        if len(parts.site) > _BATCH:
            stack.append(parts[:-_BATCH])
            parts = parts[-_BATCH:]
        parts = bounder.narrowed(parts)
        bound = bounder.bound(parts, duals, best.gain_eur_per_h[parts.site] + tolerance_eur_per_h)
        members = parts.chosen | (parts.free & (bound.city_eur_per_h > 0))
        profit = problem.profit_eur_per_h(parts.site, members)
        best.accept(parts.site, members, profit - duals.of(members))
        excess = bound.gain_eur_per_h - best.gain_eur_per_h[parts.site]
        # Beyond this margin a city's own sign decides: the other choice cannot beat the best.
        decided = parts.free & (np.abs(bound.city_eur_per_h) >= excess[:, None])
        parts.chosen = parts.chosen | (decided & (bound.city_eur_per_h > 0))
        parts.free = parts.free & ~decided
        undecided = parts.free.any(axis=1)
        done = (excess <= tolerance_eur_per_h) | (time.monotonic() > deadline)
        np.maximum.at(ceiling, parts.site[undecided & done], bound.gain_eur_per_h[undecided & done])
        if (rest := undecided & ~done).any():
            stack.append(_divide(problem, parts[rest], bound[rest], excess[rest]))
    return best, np.maximum(ceiling, best.gain_eur_per_h)


def _divide(problem: Problem, parts: Parts, bound: Bound, excess: np.ndarray) -> Parts:
    """Split each part of the search in two.

    Halve the range of t where its width is what loosens the bound most. Otherwise decide one city
    both ways.
    """
    low, high = parts.low_eur_per_kg, parts.high_eur_per_kg
    by_range = (bound.looseness_eur_per_h > excess / 4) & (high - low > _NARROWEST_EUR_PER_KG)
    wide = parts[by_range]
    below, above = _middle(problem.plant, low[by_range], high[by_range])
    doubt = problem.demand_kg_per_h / (np.abs(bound.city_eur_per_h) + excess[:, None] / 4)
    city = np.arange(problem.size) == np.where(parts.free, doubt, -1).argmax(axis=1)[:, None]
    without = replace(parts, free=parts.free & ~city)[~by_range]
    return Parts.joined(
        [
            replace(wide, low_eur_per_kg=above),
            replace(wide, high_eur_per_kg=below),
            without,
            replace(without, chosen=without.chosen | city[~by_range]),
        ]
    )


def _middle(plant: Plant, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where to cut each range of t, as the end of one half and the start of the other.

    The cut is in the middle, or between the two floats at the range's middle step of F. Observed
    prices make F a staircase, and a range with a step inside never gets a tight bound.
    """
    top, bottom = plant.planned_share(low), plant.planned_share(high)
    stepped = (top > bottom) & plant.price_eur_per_mwh.has_steps
    below, above = (np.where(stepped, end, (low + high) / 2) for end in (low, high))
    while True:
        middle = (below + above) / 2
        if not ((below < middle) & (middle < above)).any():
            return below, above
        before = plant.planned_share(middle) - bottom > (top - bottom) / 2
        below, above = np.where(before, middle, below), np.where(before, above, middle)


def best_plants(problem: Problem, deadline: float = math.inf) -> tuple[Offers, np.ndarray]:
    """Return the most profitable plant at each site, and a ceiling on the profit there.

    This is `exact_offers` with nothing to pay for a city.
    """
    free = Duals(np.zeros(problem.size))
    return exact_offers(Bounder(problem), free, Rules.none(problem.size), 0, deadline)
