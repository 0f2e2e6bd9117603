"""Every part of the bound must lie under the truth, even when the search is cut short."""

from itertools import product
from math import inf

import numpy as np
import pytest

from builders import EXACT, planning_problem, planning_tables
from enumeration import Enumeration
from h2supply.config.common import Solver
from h2supply.facility_location import curve, relaxation, search
from h2supply.facility_location.instance import OUTSIDE
from h2supply.facility_location.penalties import likeliest_links, links_of
from h2supply.supply.optimisation import facilities
from h2supply.supply.optimisation.facilities import Facilities
from h2supply.supply.plant.envelope import envelope
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import DailyPlanner
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solve import solve_supply


@pytest.fixture
def weak_search(monkeypatch):
    """Poor multipliers and poor first plans, so that all rests on the links that are left out."""
    monkeypatch.setattr(search, "FIRST_LINKS_PER_CUSTOMER", 2)
    monkeypatch.setattr(search, "improved", lambda instance, assignment, *_: assignment)
    monkeypatch.setattr(relaxation, "MAX_STEPS", 3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow_beyond(1)
def test_a_weak_search_still_finds_and_proves_the_optimum(weak_search, seed):
    problem = planning_problem(planning_tables(seed, 4, 4), design="centralised", carrier="gas")
    plan, optimum = solve_supply(problem, EXACT), Enumeration(problem).optimum_eur()
    assert (plan.cost_eur, plan.status) == (pytest.approx(optimum, rel=1e-8), "optimal")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow_beyond(1)
def test_coarse_curves_and_a_loose_gap_still_bound_the_optimum(monkeypatch, seed):
    monkeypatch.setattr(curve, "MAX_LEVELS", 0)
    monkeypatch.setattr(facilities, "FIRST_TOLERANCE", 0.5)
    problem = planning_problem(
        planning_tables(seed, 2, 4), carrier="gas", storage={"enabled": True}
    )
    plan = solve_supply(problem, Solver(name="highs", gap=0.1))
    assert plan.bound_eur <= Enumeration(problem).optimum_eur() * (1 + 1e-9)
    assert 0 < plan.gap <= 0.1


@pytest.mark.parametrize("seed", range(8))
def test_the_envelope_stays_under_the_cost_and_near_it(seed):
    rng = np.random.default_rng(seed)
    exponent, limits = [0.5, 0.8, 1, 0.7][seed % 4], Limits([0, 10][seed % 3 > 0], 100, 0)
    prices = 1 + rng.uniform(0.1, 2) * rng.normal(size=(5, 24))
    planner = DailyPlanner(prices, rng.uniform(0.8, 1.2, 5), lambda k: 2500 * (k / 50) ** exponent)
    loads = np.geomspace(20, planner.max_load(limits), 400)
    found = envelope(planner, limits, (loads[0], loads[-1]), 0.01, exact_at=loads[[5, 200, 395]])
    below = [planner.operate(load, limits).cost_eur for load in loads] - found.at(loads)
    assert below.min() > -1e-7
    assert (below / loads).max() <= 0.02
    assert below[[5, 200, 395]] == pytest.approx(0, abs=1e-7)


def small_instance(seed, monkeypatch):
    monkeypatch.setattr(curve, "MAX_LEVELS", 0 if seed % 2 else 130)
    supply = {
        "central": {"min_mw": [2, 9][seed % 3 > 0]},
        "design": ["mixed", "centralised"][seed > 2],
    }
    problem = planning_problem(planning_tables(seed, 2, 4), carrier="gas", **supply)
    return Facilities(Plants(problem, EXACT), 0.001).instance()


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_with_a_link_left_out_costs_at_least_the_penalty_more(seed, monkeypatch):
    monkeypatch.setattr(relaxation, "MAX_STEPS", 30)
    instance = small_instance(seed, monkeypatch)
    *_, dual = relaxation.climb(instance, 0, inf)
    plans = map(np.array, product(*([*instance.links.to([n]), OUTSIDE] for n in range(4))))
    plans = [(cost, plan) for plan in plans if (cost := instance.cost_eur(plan)) < inf]
    used = [(cost, set(links_of(instance, plan).itertuples(index=False))) for cost, plan in plans]
    assert dual.bound_eur <= min(cost for cost, _ in plans) + 1e-3
    for count in (1, 4, 12, 30):
        allowed, penalty = likeliest_links(instance, dual, inf, count)
        kept = set(allowed.itertuples(index=False))
        others = [cost for cost, links in used if not links <= kept]
        assert dual.bound_eur + penalty <= min(others, default=inf) + 1e-3
