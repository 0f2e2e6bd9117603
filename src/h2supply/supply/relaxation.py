"""A Lagrangian bound on facility location, which also tells the links worth keeping.

Offer each station a price in place of the rule that it has one source. Every site then serves the
stations that pay it best, on its own. Whatever the prices, the total is a valid lower bound.
"""

import time
from dataclasses import dataclass

import numpy as np

from h2supply.supply.curve import Curve
from h2supply.supply.location import ONSITE, Location

MAX_STEPS = 1500


@dataclass(frozen=True, eq=False)
class Relaxation:
    """No plan costs less than `bound_eur`, nor less than that plus the penalty of its links."""

    bound_eur: float
    penalty_eur: np.ndarray
    prices_eur: np.ndarray


def relax(location: Location, tolerance: float, deadline: float) -> Relaxation:
    """Search for good prices, until a hundred steps gain less than `tolerance` of the bound."""
    prices = _volume_search(location, tolerance, deadline)
    bound, _, values, marginals = _evaluate(location, prices)
    forced = location.delivery_eur + np.outer(marginals, location.demand) - prices
    return Relaxation(bound, forced.clip(min=0) + values.clip(min=0)[:, None], prices)


def greedy_sources(location: Location, relaxation: Relaxation) -> np.ndarray | None:
    """A plan without the solver, if one turns up: the largest stations choose first."""
    room = np.array([location.curves[zone].loads[-1] for zone in location.zones])
    sources = np.full(len(location.demand), ONSITE)
    for station in np.argsort(-location.demand, kind="stable"):
        fits = room >= location.demand[station] * (1 - 1e-12)
        penalties = np.where(fits, relaxation.penalty_eur[:, station], np.inf)
        onsite = location.onsite_eur[station] - relaxation.prices_eur[station]
        if penalties.min() < onsite:
            sources[station] = penalties.argmin()
            room[sources[station]] -= location.demand[station]
        elif onsite == np.inf:
            return None
    return sources


def _volume_search(location: Location, tolerance: float, deadline: float) -> np.ndarray:
    """Barahona and Anbil's volume algorithm: steps along a running mean of the subgradients."""
    prices = np.minimum(_lowest_prices(location), location.onsite_eur)
    bound, direction, *_ = _evaluate(location, prices)
    step = 0.02 * np.abs(prices).mean()
    checkpoint = bound
    for count in range(1, MAX_STEPS + 1):
        uphill = np.where(prices < location.onsite_eur, direction, direction.clip(max=0))
        if (size := np.sqrt(np.mean(uphill**2))) < 1e-9 or time.monotonic() > deadline:
            break
        trial = np.minimum(prices + step * uphill / size, location.onsite_eur)
        value, unserved, *_ = _evaluate(location, trial)
        direction = 0.9 * direction + 0.1 * unserved
        if value > bound:
            prices, bound, step = trial, value, step * 1.2
        else:
            step *= 0.96
        if count % 100 == 0:
            if bound - checkpoint <= tolerance * abs(bound):
                break
            checkpoint = bound
    return prices


def _lowest_prices(location: Location) -> np.ndarray:
    """What each station would cost from a plant that runs at its cheapest load."""
    cheapest = {zone: (c.costs_eur[1:] / c.loads[1:]).min() for zone, c in location.curves.items()}
    production = np.outer([cheapest[zone] for zone in location.zones], location.demand)
    return (location.delivery_eur + production).min(axis=0)


def _evaluate(
    location: Location, prices: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The bound, each station's unserved share, and each site's net cost and marginal cost."""
    values, marginals = np.empty((2, len(location.zones)))
    unserved = np.ones(len(prices))
    for zone, curve in location.curves.items():
        here = location.zones == zone
        offers = (prices - location.delivery_eur[here]) / location.demand
        values[here], marginals[here], served = _best_responses(offers, location.demand, curve)
        unserved -= served
    bound = location.fixed_eur + prices.sum() + values.clip(max=0).sum()
    return float(bound), unserved, values, marginals


def _best_responses(
    offers: np.ndarray, demand: np.ndarray, curve: Curve
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each site takes the best offers per kg until its marginal cost meets them."""
    slopes = curve.slopes
    takers = max(int((offers > slopes[0]).sum(axis=1).max()), 1)
    order = np.argpartition(-offers, takers - 1, axis=1)[:, :takers]
    order = np.take_along_axis(order, np.argsort(-np.take_along_axis(offers, order, 1)), 1)
    ranked, sizes = np.take_along_axis(offers, order, 1), demand[order]
    loads = sizes.cumsum(axis=1)

    asked = np.append(slopes, np.inf)[np.searchsorted(curve.loads[1:], loads)]
    marginal = np.minimum(ranked, asked).max(axis=1, initial=slopes[0])[:, None]
    # This is the dual value, which is a lower bound whatever the marginal cost.
    plant = (curve.costs_eur - marginal * curve.loads).min(axis=1)
    values = plant - (sizes * (ranked - marginal).clip(min=0)).sum(axis=1)

    pays = values < 0
    wanted = curve.loads[np.searchsorted(slopes, ranked[pays])]
    shares = (1 - (loads[pays] - wanted) / sizes[pays]).clip(0, 1)
    served = np.bincount(order[pays].ravel(), shares.ravel(), minlength=len(demand))
    return values, marginal[:, 0], served
