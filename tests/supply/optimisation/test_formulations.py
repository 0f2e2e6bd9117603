"""The decomposition against the hour-by-hour model, on seeded random cases."""

import pytest

from builders import EXACT, problem_of, random_tables
from h2supply.config.common import Solver
from h2supply.facility_location import curve, search
from h2supply.supply.solve import solve_supply

DESIGNS = [
    {"design": "centralised"},
    {"design": "mixed", "transport": {"cost_factor": 0.2}},
    {"design": "centralised", "carrier": "liquid", "central": {"max_mw": 22}},
    {"design": "decentralised"},
]


def both(tables, **supply):
    return [
        solve_supply(problem_of(tables, formulation=formulation, **supply), EXACT)
        for formulation in ("decomposed", "hourly")
    ]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_beyond(2)
def test_both_formulations_find_the_same_optimum(seed):
    fast, hourly = both(random_tables(seed, equal=seed % 3 == 0), **DESIGNS[seed % 4])
    assert fast.cost_eur == pytest.approx(hourly.cost_eur, rel=1e-8)
    assert fast.status == "optimal"


@pytest.mark.parametrize("seed", range(20, 28))
@pytest.mark.slow_beyond(1)
def test_they_agree_with_a_minimum_output(seed):
    tables = random_tables(seed, sites=2, stations=3, days=1 + seed % 2, equal=seed % 3 == 0)
    fast, hourly = both(tables, minimum_output=True, **DESIGNS[seed % 4])
    assert fast.cost_eur == pytest.approx(hourly.cost_eur, rel=1e-7)
    assert fast.status == "optimal"


@pytest.mark.parametrize("seed", range(30, 34))
@pytest.mark.slow
def test_tangents_and_pruned_links_reach_the_same_optimum(seed, monkeypatch):
    monkeypatch.setattr(curve, "MAX_LEVELS", 0)
    monkeypatch.setattr(search, "FIRST_LINKS_PER_CUSTOMER", 2)
    tables = random_tables(seed, sites=5, stations=7)
    fast, hourly = both(tables, central={"max_mw": 14 + 4 * (seed % 2)})
    assert fast.cost_eur == pytest.approx(hourly.cost_eur, rel=1e-8)
    assert fast.status == "optimal"


@pytest.mark.parametrize("seed", range(40, 43))
@pytest.mark.slow
def test_where_the_fast_path_is_not_exact_its_gap_covers_the_difference(seed, monkeypatch, caplog):
    monkeypatch.setattr(curve, "MAX_LEVELS", 0)
    sites, stations, prices, profile = random_tables(seed, sites=2, stations=3)
    small = stations.assign(demand_kg_per_day=stations["demand_kg_per_day"] / 4)
    fast, hourly = both((sites, small, prices.abs(), profile), minimum_output=True)
    assert fast.bound_eur <= hourly.cost_eur * (1 + 1e-9) <= fast.cost_eur * (1 + 2e-9)
    assert fast.status == "feasible"
    assert "not the 0% asked for" in caplog.text


@pytest.mark.parametrize("seed", range(50, 53))
def test_a_loose_gap_still_has_a_valid_bound(seed):
    problem = problem_of(random_tables(seed, sites=15, stations=14))
    loose = solve_supply(problem, Solver(name="highs", gap=0.05))
    exact = solve_supply(problem, EXACT)
    assert loose.bound_eur <= exact.cost_eur * (1 + 1e-9) <= loose.cost_eur * (1 + 2e-9)
    assert loose.gap <= 0.05


def test_a_surplus_is_reported():
    sites, stations, prices, _ = random_tables(0, stations=1)
    tables = (sites, stations.assign(demand_kg_per_day=100), prices.abs(), None)
    for plan in both(tables, minimum_output=True):
        assert plan.surplus_kg_per_year == pytest.approx(365 * (10_000 / 47.6 - 100))


def test_another_solver_finds_the_same_optimum():
    problem = problem_of(random_tables(1), design="mixed")
    scip = solve_supply(problem, Solver(name="scip", gap=0, time_limit_s=60))
    assert scip.cost_eur == pytest.approx(solve_supply(problem, EXACT).cost_eur, rel=1e-8)
    assert scip.status == "optimal"
