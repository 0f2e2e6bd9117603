"""A Lagrangian bound on facility location.

Give each customer a multiplier in place of the rule that it is served once. Every site then serves
the customers that pay it best, on its own. Whatever the multipliers, the total is a lower bound.
"""

import time
from collections.abc import Iterator

import numpy as np

from h2supply.facility_location.instance import Instance
from h2supply.facility_location.responses import Dual, Responder

MAX_STEPS = 1500
STEPS_PER_STAGE = 100


def climb(
    instance: Instance, tolerance: float, deadline: float, start: np.ndarray | None = None
) -> Iterator[Dual]:
    """Ever better bounds, one for each stage, until a stage gains less than `tolerance` of it.

    This is Barahona and Anbil's volume algorithm: steps along a running mean of the subgradients.
    """
    responder, ceiling = Responder(instance), instance.outside_eur
    multipliers = np.minimum(_lowest_multipliers(instance) if start is None else start, ceiling)
    bound, direction, net, usage = _evaluate(responder, multipliers)
    scale = np.sqrt(instance.demand / instance.demand.mean())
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


def _lowest_multipliers(instance: Instance) -> np.ndarray:
    lowest = np.full(len(instance.demand), np.inf)
    np.minimum.at(lowest, instance.links.customer, instance.least_link_eur)
    return lowest


def _evaluate(
    responder: Responder, multipliers: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The bound, each customer's unserved share, each facility's net cost, and which ones open."""
    instance, response = responder.instance, responder.respond(multipliers)
    paying = np.flatnonzero(response.net_eur < 0)
    paying = paying[np.argsort(response.net_eur[paying], kind="stable")]
    opened = np.zeros(len(instance.site))
    opened[paying[np.unique(instance.site[paying], return_index=True)[1]]] = 1

    facility, customer = (
        ends[response.links] for ends in (instance.links.facility, instance.links.customer)
    )
    shares = (
        ((opened * response.load)[facility] - response.before) / instance.demand[customer]
    ).clip(0, 1)
    unserved = 1.0 - np.bincount(customer, shares, len(multipliers))
    bound = instance.fixed_eur + multipliers.sum() + response.net_eur[opened > 0].sum()
    return float(bound), unserved, response.net_eur, opened
