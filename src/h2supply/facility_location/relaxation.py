"""A Lagrangian bound on facility location.

Give each customer a multiplier in place of the rule that it is served once. Every site then serves
the customers that pay it best, on its own. Whatever the multipliers, the total is a lower bound.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from h2supply.facility_location.instance import Instance
from h2supply.facility_location.responses import Dual, Responder, best_at_each_site

MAX_STEPS = 1500
STEPS_PER_STAGE = 100

# The bound, its slope in each multiplier, each facility's net cost, and which ones open.
Evaluation = tuple[float, np.ndarray, np.ndarray, np.ndarray]


class Steps(NamedTuple):
    """The first step's size, each multiplier's share of it, and the multipliers' limits."""

    first: float
    scale: np.ndarray
    floor: np.ndarray | float
    ceiling: np.ndarray | float


def climb(
    instance: Instance, tolerance: float, deadline: float, start: np.ndarray | None = None
) -> Iterator[Dual]:
    """Yield ever better Lagrangian bounds, one for each stage.

    It stops when a stage raises the bound by less than the share `tolerance`.
    """
    evaluate, ceiling = partial(_evaluate, Responder(instance)), instance.outside_eur
    multipliers = np.minimum(_lowest_multipliers(instance) if start is None else start, ceiling)
    weight = instance.demand if instance.weight is None else instance.weight
    step = (0.02 if start is None else 0.001) * np.abs(multipliers).mean()
    steps = Steps(step, np.sqrt(weight / weight.mean()), -np.inf, ceiling)
    return ascend(evaluate, multipliers, steps, tolerance, deadline)


def ascend(
    evaluate: Callable[[np.ndarray], Evaluation],
    multipliers: np.ndarray,
    steps: Steps,
    tolerance: float,
    deadline: float,
    enough_eur: float = np.inf,
) -> Iterator[Dual]:
    """Yield the best bound after each stage of Barahona and Anbil's volume algorithm.

    That algorithm steps along a running mean of the subgradients.
    """
    bound, direction, net, usage = evaluate(multipliers)
    (step, scale, floor, ceiling), checkpoint = steps, bound
    for count in range(1, MAX_STEPS + 1):
        uphill = direction * np.where(direction > 0, multipliers < ceiling, multipliers > floor)
        size = np.sqrt(np.mean(uphill**2))
        if size < 1e-9 or bound >= enough_eur or time.monotonic() > deadline:
            break
        trial = (multipliers + step * scale * uphill / size).clip(floor, ceiling)
        value, unserved, trial_net, opened = evaluate(trial)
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


def _lowest_multipliers(instance: Instance) -> np.ndarray:
    lowest = np.full(len(instance.demand), np.inf)
    np.minimum.at(lowest, instance.links.customer, instance.least_link_eur)
    return lowest


def _evaluate(responder: Responder, multipliers: np.ndarray) -> Evaluation:
    instance, response = responder.instance, responder.respond(multipliers)
    opened = best_at_each_site(instance, response.net_eur)
    facility, customer = (
        ends[response.links] for ends in (instance.links.facility, instance.links.customer)
    )
    shares = response.shares(opened, facility, instance.demand[customer])
    unserved = 1.0 - np.bincount(customer, shares, len(multipliers))
    bound = instance.fixed_eur + multipliers.sum() + response.net_eur[opened > 0].sum()
    return float(bound), unserved, response.net_eur, opened
