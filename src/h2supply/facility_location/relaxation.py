"""A Lagrangian bound on facility location.

Give each station a multiplier in place of the rule that it has one source. Every site then serves
the stations that pay it best, on its own. Whatever the multipliers, the total is a lower bound.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from typing_extensions import deprecated

from h2supply.facility_location.greedy import greedy_plan
from h2supply.facility_location.instance import Choices
from h2supply.facility_location.penalties import forced_net_eur
from h2supply.facility_location.responses import Dual, Responder

if TYPE_CHECKING:
    from h2supply.supply.location import Location

MAX_STEPS = 1500
STEPS_PER_STAGE = 100


def climb(
    choices: Choices, tolerance: float, deadline: float, start: np.ndarray | None = None
) -> Iterator[Dual]:
    """Ever better bounds, one for each stage, until a stage gains less than `tolerance` of it.

    This is Barahona and Anbil's volume algorithm: steps along a running mean of the subgradients.
    """
    responder, ceiling = Responder(choices), choices.onsite_eur
    multipliers = np.minimum(_lowest_multipliers(choices) if start is None else start, ceiling)
    bound, direction, net, usage = _evaluate(responder, multipliers)
    scale = np.sqrt(choices.demand / choices.demand.mean())
    step = (0.02 if start is None else 0.001) * np.abs(multipliers).mean()
    checkpoint = bound
    for count in range(1, MAX_STEPS + 1):
        uphill = np.where(multipliers < ceiling, direction, direction.clip(max=0))
        if (size := np.sqrt(np.mean(uphill**2))) < 1e-9 or time.monotonic() > deadline:
            break
        trial = np.minimum(multipliers + step * scale * uphill / size, ceiling)
        value, unserved, trial_net, opened = _evaluate(responder, trial)
        direction += 0.1 * (unserved - direction)
        usage += 0.03 * (opened - usage)
        if value > bound:
            multipliers, bound, net, step = trial, value, trial_net, step * 1.2
        else:
            step *= 0.96
        if count % STEPS_PER_STAGE == 0:
            if bound - checkpoint <= tolerance * abs(bound) or count == MAX_STEPS:
                break
            checkpoint = bound
            yield Dual(bound, multipliers, net, usage.copy())
    yield Dual(bound, multipliers, net, usage)


def _lowest_multipliers(choices: Choices) -> np.ndarray:
    lowest = np.full(len(choices.demand), np.inf)
    np.minimum.at(lowest, choices.links.station, choices.least_link_eur)
    return lowest


def _evaluate(
    responder: Responder, multipliers: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The bound, each station's unserved share, each candidate's net cost, and which ones open."""
    choices, response = responder.choices, responder.respond(multipliers)
    paying = np.flatnonzero(response.net_eur < 0)
    paying = paying[np.argsort(response.net_eur[paying], kind="stable")]
    opened = np.zeros(len(choices.site))
    opened[paying[np.unique(choices.site[paying], return_index=True)[1]]] = 1

    candidate, station = (
        ends[response.links] for ends in (choices.links.candidate, choices.links.station)
    )
    shares = (
        ((opened * response.load)[candidate] - response.before) / choices.demand[station]
    ).clip(0, 1)
    unserved = 1.0 - np.bincount(station, shares, len(multipliers))
    bound = choices.fixed_eur + multipliers.sum() + response.net_eur[opened > 0].sum()
    return float(bound), unserved, response.net_eur, opened


# For a deprecated `Location`, in dense matrices.


@dataclass(frozen=True, eq=False)
class Relaxation:
    """No plan costs less than `bound_eur`, nor less than that plus the penalty of its links."""

    bound_eur: float
    penalty_eur: np.ndarray
    prices_eur: np.ndarray


@deprecated("Use `climb`.")
def relax(location: Location, tolerance: float, deadline: float) -> Relaxation:
    choices, penalty = location.choices, np.full(location.delivery_eur.shape, np.inf)
    *_, dual = climb(choices, tolerance, deadline)
    for site in np.unique(choices.links.candidate):
        links = choices.links.of(np.array([site]))
        forced = forced_net_eur(choices, site, links, dual.multipliers).min(axis=0)
        penalty[site, choices.links.station[links]] = forced - min(dual.net_eur[site], 0)
    return Relaxation(dual.bound_eur, penalty, dual.multipliers)


@deprecated("Use h2supply.supply.greedy.greedy_plan.")
def greedy_sources(location: Location, relaxation: Relaxation) -> np.ndarray | None:
    every = np.ones(len(location.zones))
    dual = Dual(relaxation.bound_eur, relaxation.prices_eur, net_eur=0 * every, usage=every)
    sources = greedy_plan(location.choices, dual)
    return None if sources is None else location.sites_of(sources)
