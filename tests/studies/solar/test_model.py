import math
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

from h2supply.config.common import Solver
from h2supply.errors import InputError, SolveError
from h2supply.solving import solver
from h2supply.studies.solar.model import USD_PER_UNIT, build_model
from h2supply.studies.solar.plan import check_plan
from h2supply.studies.solar.ranking import rank_sites
from h2supply.studies.solar.solve import solve_hubs
from studies.solar.solar_cases import problem, random_problem

EXACT = Solver(name="highs", gap=0)
RECOVERY = 0.05 * 1.05**20 / (1.05**20 - 1)


def cost_by_hand(case, flows):
    """The paper's equations on its Table 1, for kg a day by (site, destination)."""
    cost = 0
    for (site, destination), kg in flows.items():
        km, trips = case.distance_km.at[site, destination], math.ceil(kg / 670 - 1e-7)
        kwp = kg / 0.021 / case.sites.at[site, "irradiation_kwh_per_m2_day"]
        trucks = math.ceil(trips * (2 * km / 60 + 2) / 12 - 1e-9)
        cost += RECOVERY * (kwp * (1806 + 550) + kg * 555 + trucks * 605_000)
        cost += kwp * (54 + 16.5) + kg * 11.1 + 2 * trips * km * 0.55 / 2.55 * 365
    return cost


def test_pv_and_electrolyser_cost_259_552_usd_per_kwp_year():
    costs = random_problem(0, 1, 1).costs_usd_per_year(
        hubs=1, pv_mwp=0.001, kg_per_day=0, trucks=0, trip_km_per_day=0
    )
    assert sum(costs.values()) == pytest.approx(259.552, abs=0.0005)


def test_one_route_by_hand():
    plan = solve_hubs(problem([5], [10], [2100], [[90]]), 1, EXACT)
    assert plan.hubs.loc["s0", ["pv_mwp", "pv_km2"]].tolist() == pytest.approx([20, 20 / 158])
    assert plan.routes.loc[0, ["trips_per_day", "trucks"]].tolist() == [4, 2]
    assert plan.costs_usd_per_year["truck_fuel"] == pytest.approx(720 * 0.55 / 2.55 * 365)


def test_full_loads_and_full_days_are_not_rounded_up():
    plan = solve_hubs(problem([5], [10], [3 * 670], [[60]]), 1, EXACT)
    assert plan.routes.loc[0, ["trips_per_day", "trucks"]].tolist() == [3, 1]


@pytest.mark.parametrize(("seed", "sites", "destinations"), [(1, 250, 2), (2, 119, 16)])
def test_one_hub_equals_enumeration(seed, sites, destinations):
    case = random_problem(seed, sites, destinations)
    demand = case.demand_kg_per_day
    enumerated = pd.Series(
        {
            site: cost_by_hand(case, {(site, to): kg for to, kg in demand.items()})
            for site, (sun, land_km2) in case.sites.iterrows()
            if land_km2 * 1e6 * 0.158 * sun * 0.021 >= demand.sum()
        }
    ).sort_values()
    plan = solve_hubs(case, 1, Solver(name="highs", gap=0.5))
    assert list(plan.hubs.index) == [enumerated.index[0]]
    assert plan.cost_usd_per_year == pytest.approx(enumerated.iloc[0], rel=1e-9)
    assert plan.gap < 1e-9
    ranked = rank_sites(case).dropna(subset="rank")
    assert len(ranked) < sites
    assert list(ranked.index) == list(enumerated.index)
    assert ranked["cost_usd_per_year"].tolist() == pytest.approx(enumerated.tolist())


def test_several_hubs_equal_enumeration_of_every_way_to_share_the_loads():
    km = np.random.default_rng(3).uniform(5, 200, (4, 3))
    case = problem([4.5, 4.6, 4.7, 4.55], 10, [1340, 2010, 670], km)
    loads = ["d0"] * 2 + ["d1"] * 3 + ["d2"]
    cheapest = {}
    for sites in product(case.sites.index, repeat=len(loads)):
        routes = list(zip(sites, loads, strict=True))
        if routes == sorted(routes, key=lambda route: route[::-1]):
            cost = cost_by_hand(case, {route: 670 * routes.count(route) for route in routes})
            cheapest[len(set(sites))] = min(cost, cheapest.get(len(set(sites)), math.inf))
    cheapest["best"] = min(cheapest.values())
    for hubs in (2, "best"):
        assert solve_hubs(case, hubs, EXACT).cost_usd_per_year == pytest.approx(cheapest[hubs])


@pytest.mark.parametrize("hubs", [2, "best"])
@pytest.mark.slow
def test_the_shortlists_bound_holds_for_the_whole_model(hubs, monkeypatch):
    monkeypatch.setattr("h2supply.studies.solar.solve.FEW_ROUTES", 0)
    case = random_problem(4, 12, 4)
    optimum = solver.solve(build_model(case, hubs), EXACT).objective * USD_PER_UNIT
    plan = solve_hubs(case, hubs, Solver(name="highs", gap=0.01))
    assert plan.bound_usd_per_year <= optimum * (1 + 1e-9) <= plan.cost_usd_per_year * (1 + 2e-9)
    assert plan.gap <= 0.01


@pytest.mark.slow
def test_out_of_time_there_is_a_plan_with_its_true_gap(caplog):
    case = random_problem(4, 60, 4)
    plan = solve_hubs(case, 3, Solver(name="highs", gap=0, time_limit_s=1e-6))
    assert plan.timed_out
    assert plan.gap > 0
    assert "time_limit_s" in caplog.text


def test_scarce_land_splits_a_destination_between_hubs():
    case = problem([6, 4], [0.1, 10], [5000], [[10], [10]])
    plan = solve_hubs(case, "best", EXACT)
    assert plan.hubs.at["s0", "pv_km2"] == pytest.approx(0.1)
    assert plan.routes["kg_per_day"].tolist() == pytest.approx([1990.8, 3009.2])


def test_a_cost_per_site_lowers_the_best_number():
    given = ([5, 5], 10, [3000, 3000], [[0, 150], [150, 0]])
    assert len(solve_hubs(problem(*given), "best", EXACT).hubs) == 2
    assert len(solve_hubs(problem(*given, {"hub.site_capex_usd": 1e7}), "best", EXACT).hubs) == 1


def test_tables_are_joined_by_label():
    case = random_problem(1, 8, 3)
    shuffled = replace(case, sites=case.sites[::-1], distance_km=case.distance_km.iloc[:, ::-1])
    plan = solve_hubs(shuffled, 2, Solver(name="highs", gap=0.01))
    flows = plan.routes.set_index(["site", "destination"])["kg_per_day"]
    assert plan.cost_usd_per_year == pytest.approx(cost_by_hand(case, flows))


@pytest.mark.parametrize(
    ("land_km2", "hubs", "message"),
    [
        (10, 4, "only 3 sites"),
        (0.05, 1, "Allow more hubs"),
        (0.01, "best", "Loosen solar.screening"),
        (10, 3, "min_output_kg_per_day"),
    ],
)
def test_an_impossible_case_says_why(land_km2, hubs, message):
    with pytest.raises(InputError, match=message):
        solve_hubs(problem([5, 5, 5], land_km2, [1500], [[1], [2], [3]]), hubs, EXACT)


def test_the_check_catches_each_broken_plan():
    case = problem([5], [10], [2100], [[90]])
    plan = solve_hubs(case, 1, EXACT)
    broken = {
        "demand": replace(plan, routes=plan.routes.assign(kg_per_day=2000)),
        "make what": replace(plan, hubs=plan.hubs.assign(pv_mwp=19)),
        "land": replace(plan, hubs=plan.hubs.assign(pv_km2=11)),
        "trips carry": replace(plan, routes=plan.routes.assign(trips_per_day=3)),
        "trucks make": replace(plan, routes=plan.routes.assign(trucks=1)),
        "bound": replace(plan, bound_usd_per_year=1.01 * plan.cost_usd_per_year),
    }
    for message, wrong in broken.items():
        with pytest.raises(SolveError, match=message):
            check_plan(wrong, case, 1)
    with pytest.raises(SolveError, match="number of hubs"):
        check_plan(plan, case, 2)
