"""Piecewise linear costs, and what a facility does on one."""

from math import inf

import numpy as np
import pytest

from h2supply.facility_location.curve import Curve, Tangents, attainable_loads, through
from h2supply.facility_location.instance import Instance, Links
from h2supply.facility_location.responses import Responder


def test_tangents_lie_under_a_convex_cost_and_their_chords_above_it():
    tangents, loads = Tangents(lambda load: (load**2, 2 * load), 1, 9), np.linspace(1, 9, 33)
    assert tangents.add(4) and not tangents.add(4)
    below = loads**2 - through(tangents.knots()).at(loads)
    assert (below.min(), below.max(), below[12]) == pytest.approx((0, 2.5**2, 0))
    assert [tangents.above(load) for load in (4, 6.5)] == [16, 48.5]


def test_attainable_loads():
    assert list(attainable_loads(np.array([2.0, 2, 3]), 6)) == [2, 3, 4, 5]
    assert attainable_loads(2.0 ** np.arange(12), 1e9) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_response_is_the_best_that_any_load_pays_a_facility(seed):
    """On curves with cheap spare hours at first, and kinks of both kinds after that."""
    rng, count = np.random.default_rng(seed), 30
    demand, multipliers = rng.integers(1, 15, 6).astype(float), rng.uniform(20, 120, 6)
    curves = []
    for _ in range(count):
        widths, slopes = rng.integers(1, 12, 5), [0.5, *rng.uniform(2, 9, 4)]
        costs = rng.uniform(5, 60) + np.append(0, np.cumsum(widths * slopes))
        curves.append(Curve(np.append(0.0, widths.cumsum()), costs))
    link_eur, every = rng.uniform(0, 90, (count, 6)), np.arange(count)
    links = Links(*np.indices(link_eur.shape).reshape(2, -1), link_eur.ravel())
    instance = Instance(demand, np.full(6, inf), links, every, 0.0 * every, every, curves)

    net_eur = Responder(instance).respond(multipliers).net_eur
    for found, cost, own_eur in zip(net_eur, curves, link_eur, strict=True):
        paid = np.sort(((multipliers - own_eur) / demand).repeat(demand.astype(int)))[::-1].cumsum()
        loads = np.arange(1, int(min(cost.loads[-1], demand.sum())) + 1)
        least = (cost.at(loads) - paid[loads - 1]).min()
        assert found <= least + 1e-9
        assert min(found, 0) == pytest.approx(min(least, 0))
