"""The thesis's results and the names of the first release, on the general core."""

from math import inf

import numpy as np
import pytest
from h2supply.supply.curve import Tangents, lower_hull
from h2supply.supply.location import Location, choose_sources
from h2supply.supply.operation import DailyPlanner
from h2supply.supply.plan import Decisions, make_plan
from h2supply.supply.plants import Plants
from h2supply.supply.problem import Limits
from h2supply.supply.relaxation import greedy_sources, relax

from builders import EXACT, problem_of, random_tables
from h2supply.supply import costs
from h2supply.supply.solve import solve_supply

# What commit 667e4c6 gives, in EUR/kg.
RELEASED = [
    ({}, 4.399747767),
    ({"carrier": "liquid"}, 2.6128230398),
    ({"design": "mixed", "transport": {"cost_factor": 0.2}}, 1.4383684587),
    ({"design": "decentralised"}, 2.7123152083),
    ({"minimum_output": True}, 2.0179248278),
    ({"storage": {"enabled": True}}, 1.5238212565),
]


@pytest.mark.parametrize("seed", range(len(RELEASED)))
@pytest.mark.slow_beyond(4)
def test_the_thesis_costs_what_it_did(seed):
    supply, eur_per_kg = RELEASED[seed]
    plan = solve_supply(problem_of(random_tables(seed, 4, 5, 3), **supply), EXACT)
    assert plan.cost_eur_per_kg == pytest.approx(eur_per_kg, abs=1e-9)


def test_the_terms_one_by_one_add_up_to_a_plan():
    problem = problem_of(random_tables(1), carrier="liquid", storage={"enabled": True})
    plan, supply = solve_supply(problem, EXACT), problem.supply
    parts, kg_per_h = plan.components_eur, plan.plants["capacity_mw"].sum() / 0.0476
    assert costs.station_investment_eur(supply, 90) == pytest.approx(1.771e6, abs=500)
    with pytest.deprecated_call():
        assert costs.capacity_eur_per_kg_per_h(problem) * kg_per_h == pytest.approx(parts["PCC"])
    running = (costs.production_eur_per_kg(problem) * plan.production_by_zone_kg).sum().sum()
    links = zip(plan.links["plant"], plan.links.index, strict=True)
    found = {
        "POC COC": running,
        "STC": costs.tank_eur_per_kg(problem) * plan.plants["storage_kg"].sum(),
        "CCC": costs.conversion_eur(problem),
        "SCC": costs.stations_eur(problem),
        "SOC": costs.station_electricity_eur(problem),
        "CCC SCC SOC": costs.fixed_eur(problem),
        "TCC": costs.fleet_eur(problem).sum(),
        "TOC": costs.driving_eur_per_km(problem) @ plan.links["distance_km"],
        "TCC TOC": sum(costs.delivery_eur(problem).at[link] for link in links),
    }
    assert found == pytest.approx({codes: sum(map(parts.get, codes.split())) for codes in found})
    assert costs.plant_kwh_per_kg(supply) - costs.conversion_kwh_per_kg(supply) == pytest.approx(
        47.6
    )
    assert costs.yearly(100, supply.station, 0) == pytest.approx(10.5)


def test_a_program_can_still_put_the_decomposition_together():
    problem = problem_of(random_tables(2, equal=True))
    plants, best = Plants(problem, EXACT), solve_supply(problem, EXACT)
    assert plants.possible_links().all(axis=None)
    limits, curves = problem.central_limits, {}
    for zone, planner in plants.planners.items():
        tangents = Tangents(planner, limits, 2500, min(10_000, plants.max_load(limits)))
        tangents.add(5000), tangents.add(7500)
        curves[zone] = tangents.curve()
        assert planner.best_capacity_per_load > 0
    location = Location(
        problem.demand_kg_per_day.to_numpy(),
        costs.delivery_eur(problem).to_numpy(),
        np.full(4, inf),
        costs.fixed_eur(problem),
        problem.sites["zone"].to_numpy(str),
        curves,
    )
    relaxation = relax(location, 1e-5, inf)
    sources, bound_eur, _ = choose_sources(location, np.isfinite(relaxation.penalty_eur), EXACT)
    assert 0.99 * bound_eur < relaxation.bound_eur <= bound_eur + 1e-3
    assert bound_eur == pytest.approx(best.cost_eur)
    assert set(greedy_sources(location, relaxation)) <= {0, 1, 2}

    sites = dict(zip(problem.stations.index, problem.sites.index[sources], strict=True))
    loads = problem.demand_kg_per_day.groupby(sites).sum()
    central = {s: plants.central(problem.sites.at[s, "zone"], load) for s, load in loads.items()}
    plan = make_plan(problem, Decisions(central, {}, sites, bound_eur, bound_eur, False), 0)
    assert plan.cost_eur == pytest.approx(best.cost_eur)


@pytest.mark.parametrize("spread", [0, 0.2, 2])
def test_tangents_never_pass_above_the_cost(spread, monkeypatch):
    monkeypatch.setattr("h2supply.supply.curve.MAX_INITIAL_TANGENTS", 500)
    rng = np.random.default_rng(0)
    planner = DailyPlanner(1 + spread * rng.normal(size=(5, 24)), rng.uniform(0.8, 1.2, 5), 30)
    limits = Limits(10, 100, 0)
    # A rounding error past a full plant must not give the slope of a plant with room to spare.
    highest = planner.max_load(limits) * (1 + 1e-10)
    tangents = Tangents(planner, limits, 20, highest)
    tangents.refine(1e-3)
    curve = tangents.curve()
    loads = np.linspace(20, highest, 200)
    true = np.array([planner.operate(load, limits).cost_eur for load in loads])
    below = true - np.interp(loads, curve.loads, curve.costs_eur)
    assert below.min() > -1e-6
    assert (below / loads).max() <= 1e-3


def test_the_hull_skips_points_above_it_and_never_pays_an_idle_plant():
    curve = lower_hull([1, 2, 3, 4], [1, 9, 7, 20])
    assert (list(curve.loads), list(curve.costs_eur)) == ([0, 1, 3, 4], [0, 1, 7, 20])
