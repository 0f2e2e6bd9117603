"""The search on its own, against enumeration and published optima."""

from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pandas as pd
import pytest

import holmberg
from builders import EXACT, SHARED, needs_shared
from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import OUTSIDE, Instance, Links
from h2supply.facility_location.search import locate


def random_instance(seed):
    """Four facilities at three sites, on curves with kinks of both kinds, and five customers."""
    rng = np.random.default_rng(seed)
    demand, curves = rng.integers(2, 10, 5).astype(float), []
    for _ in range(2):
        widths = rng.integers(3, 9, 3)
        costs = rng.uniform(5, 30) + np.append(0, np.cumsum(widths * rng.uniform(1, 6, 3)))
        curves.append(Curve(np.append(0.0, widths.cumsum()), costs))
    facility, customer = np.nonzero(rng.uniform(size=(4, 5)) < 0.85)
    return Instance(
        demand,
        outside_eur=np.append(inf, demand[1:] * rng.uniform(5, 14, 4)),
        links=Links(facility, customer, rng.uniform(0, 25, len(facility))),
        site=np.array([0, 0, 1, 2]),
        opening_eur=rng.uniform(0, 15, 4),
        curve=np.array([0, 1, 0, 1]),
        curves=curves,
        fixed_eur=7,
    )


def cost_eur(instance, assignment):
    """Worked out apart from the instance's own arithmetic."""
    total, loads = instance.fixed_eur, {}
    for customer, link in enumerate(assignment):
        total += (
            instance.outside_eur[customer] if link == OUTSIDE else instance.links.cost_eur[link]
        )
        if link != OUTSIDE:
            facility = instance.links.facility[link]
            loads[facility] = loads.get(facility, 0) + instance.demand[customer]
    for facility, load in loads.items():
        curve = instance.curves[instance.curve[facility]]
        total += instance.opening_eur[facility]
        total += np.interp(load, curve.loads, curve.costs_eur, right=inf)
    return total if len(set(instance.site[list(loads)])) == len(loads) else inf


def optimum_eur(instance):
    options = ([*np.flatnonzero(instance.links.customer == n), OUTSIDE] for n in range(5))
    return min(cost_eur(instance, assignment) for assignment in product(*options))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_beyond(4)
def test_it_finds_and_proves_the_optimum(seed):
    found = locate(instance := random_instance(seed), EXACT)
    expected = pytest.approx(optimum_eur(instance), rel=1e-7)
    assert cost_eur(instance, found.assignment) == expected
    assert (found.cost_eur, found.bound_eur, found.timed_out) == (expected, expected, False)


class TooLowAtFirst:
    def __init__(self, true):
        self.true, halved = true, [Curve(c.loads, c.costs_eur / 2) for c in true.curves]
        self.believed = replace(true, curves=halved)

    def instance(self):
        return self.believed

    def true_cost_eur(self, assignment):
        return cost_eur(self.true, assignment)

    def tighten(self, instance, assignment):
        self.believed = self.true
        return instance is not self.true


def test_curves_that_are_too_low_are_tightened():
    problem = TooLowAtFirst(random_instance(1))
    misled = locate(problem.believed, EXACT).assignment
    expected = optimum_eur(problem.true)
    assert problem.true_cost_eur(misled) > 1.01 * expected
    found = locate(problem, EXACT)
    assert (found.cost_eur, found.bound_eur) == pytest.approx((expected, expected))


def test_demand_beyond_all_capacity_is_refused_under_the_callers_label():
    instance = replace(random_instance(0), demand=np.full(5, 9.0), outside_eur=np.full(5, inf))
    small = [Curve(np.array([0, 10.0]), np.array([1, 2.0]))] * 2
    with pytest.raises(InfeasibleError, match="Opening depots: no solution"):
        locate(replace(instance, curves=small), EXACT, "Opening depots")


@needs_shared
@pytest.mark.parametrize("name", ["p22", "p2", "p13", "p41", "p43", "p65"])
@pytest.mark.slow_beyond(1)
def test_holmbergs_published_optima(name):
    folder = SHARED / "data/facility_location/holmberg"
    optimum = pd.read_csv(folder / "optima.csv", index_col="instance").at[name, "optimum"]
    found = locate(holmberg.instance(folder / name), Solver(name="highs", gap=holmberg.GAP))
    assert found.cost_eur == pytest.approx(optimum)
    assert optimum - 1 < found.bound_eur <= optimum + 1e-6


def test_without_facilities_every_customer_takes_its_outside_option():
    none = np.empty(0, int)
    bare = Instance(np.ones(2), np.array([3.0, 4]), Links(none, none, none), none, none, none, [])
    found = locate(bare, EXACT)
    assert (list(found.assignment), found.cost_eur, found.bound_eur) == ([OUTSIDE] * 2, 7, 7)
