"""The exact methods against full enumeration, and the heuristics against their definitions."""

import logging
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from h2supply.errors import InfeasibleError, InputError
from h2supply.studies.wind import proportional, single, tables
from h2supply.studies.wind.bounds import Bounder, Duals
from h2supply.studies.wind.branch_and_price import branch_and_price
from h2supply.studies.wind.design import design
from h2supply.studies.wind.distributions import Normal, Uniform
from h2supply.studies.wind.inputs import plane_distances
from h2supply.studies.wind.median import median_heuristic, median_sites
from h2supply.studies.wind.pricing import Rules, exact_offers
from h2supply.studies.wind.problem import UNSERVED, Market, Problem
from studies.wind.markets import defaults, enumerated, exact, random_problem, site_profits, subsets

MODELS = [
    (kind, objective)
    for kind in ("normal", "uniform", "empirical")
    for objective in ("section_4_2", "equation_2_7")
]


def on_a_plane(points_km, demand_kg_per_h, **model):
    market = Market(
        pd.DataFrame({"demand_kg_per_h": demand_kg_per_h}, range(len(points_km))),
        plane_distances(pd.DataFrame(points_km)),
        Uniform(0, 10_000),
        Normal(39, 15.6),
    )
    return Problem(market, defaults().model.but(**model))


@pytest.mark.parametrize(("kind", "objective"), MODELS)
@pytest.mark.parametrize("seed", range(5))
def test_pricing_finds_the_best_plant_at_every_site(kind, objective, seed):
    problem = random_problem(seed, 10, kind, objective=objective)
    rng = np.random.default_rng(seed)
    duals = Duals(rng.normal(10, 60, 10), rng.normal(0, 30))
    truth = np.maximum((site_profits(problem) - duals.of(subsets(10))).max(axis=1), 0)
    offers, ceiling = exact_offers(Bounder(problem), duals, Rules.none(10), 0)
    assert offers.gain_eur_per_h == pytest.approx(truth)
    assert ceiling == pytest.approx(truth)
    _, early = exact_offers(Bounder(problem), duals, Rules.none(10), 0, deadline=0)
    assert (early >= truth - 1e-9).all()


@pytest.mark.parametrize(("seed", "model"), list(enumerate(MODELS, start=1)))
@pytest.mark.parametrize("level", [None, 0.6])
@pytest.mark.slow_beyond(2)
def test_both_policies_equal_enumeration(seed, model, level):
    problem = random_problem(seed, 10, model[0], objective=model[1])
    problem = problem.at_level(level) if level else problem
    plan = branch_and_price(problem, exact())
    assert plan.profit_eur_per_h == pytest.approx(enumerated(problem), abs=1e-6)
    assert plan.gap == 0
    assert (plan.site_of[plan.sites] == plan.sites).all()
    assert level is None or (plan.site_of != UNSERVED).all()


@pytest.mark.parametrize("seed", [0, 6])
@pytest.mark.slow
def test_branching_closes_a_fractional_master(seed, caplog):
    problem = random_problem(seed, 10, "uniform")
    with caplog.at_level(logging.DEBUG, "h2supply.studies.wind"):
        plan = branch_and_price(problem, exact())
    assert caplog.records[-1].args[0] > 3  # nodes
    assert plan.profit_eur_per_h == pytest.approx(enumerated(problem), abs=1e-6)
    assert plan.gap == 0


@pytest.mark.parametrize("stop", [{"gap": 0.2}, {"time_limit_s": 1e-9}])
def test_a_search_that_stops_early_still_has_a_valid_bound(stop):
    problem = random_problem(0, 10, "uniform", objective="equation_2_7")
    plan = branch_and_price(problem, exact().model_copy(update=stop))
    assert plan.profit_eur_per_h <= enumerated(problem) + 1e-9 < plan.bound_eur_per_h < np.inf
    assert plan.timed_out == ("time_limit_s" in stop)


def test_the_order_of_the_distance_table_does_not_matter():
    problem = random_problem(2, 6)
    market = problem.market
    shuffled = market.distance_km.sample(frac=1, random_state=1).iloc[:, ::-1]
    other = Market(market.cities, shuffled, market.wind_mw, market.price_eur_per_mwh)
    assert enumerated(Problem(other, problem.model)) == enumerated(problem)


@pytest.mark.parametrize(
    "model",
    [
        {"objective": "equation_2_7", "capacity_exponent": 1.3, "fixed_cost_eur_per_h": 5},
        {"policy": "proportional", "shared_wind": True, "capacity_exponent": 1.15},
    ],
)
def test_the_search_over_capacity_equals_enumeration_over_levels(model):
    problem = random_problem(4, 5, hydrogen_price_eur_per_kg=3.9, **model)
    plan = proportional.best_capacity(problem, exact(), 3)
    swept = max(enumerated(problem.at_level(level)) for level in np.linspace(0.02, 1, 50))
    assert 0.05 < plan.coverage < 0.95
    assert plan.profit_eur_per_h >= swept - 1e-6
    assert plan.profit_eur_per_h == pytest.approx(enumerated(plan.problem))
    assert np.isnan(plan.gap)


@pytest.mark.parametrize("objective", ["section_4_2", "equation_2_7"])
def test_one_plant_for_all_stands_at_the_median_with_its_best_capacity(objective):
    problem = random_problem(0, 10, objective=objective)
    plan = proportional.one_plant(problem)
    assert list(plan.sites) == [(problem.distance_km @ problem.demand_kg_per_h).argmin()]
    assert 0 < plan.coverage < 1
    assert plan.coverage == pytest.approx(proportional.resized(plan).coverage, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_single_plant_methods_rank_as_they_must(seed):
    problem = random_problem(seed, 9, objective="equation_2_7")
    nearest, greedy, hybrid, best = (
        single.best_site(problem, method).profit_eur_per_h
        for method in (*single.HEURISTICS.values(), single.enumeration)
    )
    assert 0 < nearest <= hybrid <= best
    assert 0 < greedy <= best
    assert best == pytest.approx(site_profits(problem).max())
    assert single.proven_best_site(problem).profit_eur_per_h == pytest.approx(best)


def test_only_nearest_node_stops_at_a_city_that_is_too_large():
    problem = on_a_plane([(0, 0), (5, 0), (10, 0)], [300, 60_000, 300])
    chosen = {name: list(method(problem, 0)) for name, method in single.HEURISTICS.items()}
    assert chosen.pop("nearest node") == [True, False, False]
    assert list(chosen.values()) == [[True, False, True]] * 2


def test_the_median_heuristic_starts_from_the_true_median():
    problem = random_problem(0, 8)

    def kg_km(sites):
        return problem.distance_km[list(sites)].min(axis=0) @ problem.demand_kg_per_h

    best = min(map(kg_km, combinations(range(8), 3)))
    assert kg_km(median_sites(problem, 3, exact())) == pytest.approx(best)
    with pytest.raises(InputError, match="median_plants: 9 is more than the 8 cities"):
        median_sites(problem, 9, exact())


def test_a_city_that_two_medians_want_goes_to_the_one_that_gains_more():
    problem = on_a_plane([(0, 0), (80, 0), (45, 0)], [900, 900, 200], hydrogen_price_eur_per_kg=3.6)
    assert all(single.hybrid(problem, site)[2] for site in (0, 1))
    assert list(median_heuristic(problem, 2, exact()).site_of) == [0, 1, 1]


@pytest.mark.parametrize(
    "policy", [{}, {"policy": "proportional"}, {"policy": "proportional", "service_level": 0.5}]
)
def test_an_unprofitable_market_gives_an_empty_plan_that_says_so(policy):
    problem = random_problem(1, 3, hydrogen_price_eur_per_kg=1.5, **policy)
    search = defaults().search.model_copy(update={"service_levels": 1})
    plan = design(problem.market, problem.model, exact(), search)
    row = tables.summary({"cheap": plan}).iloc[0]
    assert (row["plants"], row["profit_eur_per_h"], row["coverage_pct"]) == (0, 0, 0)
    assert row["status"].startswith("empty: no profitable plan")


def test_a_service_level_beyond_the_wind_names_the_city():
    problem = on_a_plane([(0, 0), (5, 0)], [100, 200_000]).at_level(1)
    with pytest.raises(InfeasibleError, match="cannot supply 1 at a service level of 1"):
        branch_and_price(problem, exact())
