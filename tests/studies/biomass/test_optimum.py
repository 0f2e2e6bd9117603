"""The search against brute force.

Written as flows along whole paths from field to city, the model has one limit per field and one per
city. Costs are concave, so both the most profit and the least cost per kg lie at a vertex, and
every vertex can be listed.
"""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from h2supply.studies.biomass.config.settings import SupplyCurve
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.search import Search, cost_floor_usd_per_kg
from h2supply.studies.biomass.results.curve import supply_curve


def all_paths(region, modes):
    """Each with the candidate pipelines that it runs through."""
    trunks = region.pipelines.query("kind == 'site'")
    (between,) = region.pipelines.query("kind == 'city'").index
    rows = []
    for field, site, mode, city in product(
        region.fields.index, region.sites.index, modes, region.cities.index
    ):
        trunk = trunks.index[trunks["start"] == site][0]
        pipes = [trunk] if trunks.at[trunk, "end"] == city else [trunk, between]
        rows.append((field, site, mode, city, pipes if mode == "pipeline" else []))
    return pd.DataFrame(rows, columns=["field", "site", "mode", "city", "pipes"])


def vertices(matrix, limits):
    rows, columns = matrix.shape
    with_slack = np.hstack([matrix, np.eye(rows)])
    bases = np.array(list(combinations(range(columns + rows), rows)))
    squares = with_slack[:, bases].transpose(1, 0, 2)
    regular = np.abs(np.linalg.det(squares)) > 1e-9
    flows = np.zeros((regular.sum(), columns + rows))
    np.put_along_axis(flows, bases[regular], np.linalg.solve(squares[regular], limits), axis=1)
    flows = flows[(flows > -1e-6).all(axis=1), :columns]
    return np.where(flows > 1e-6, flows, 0)


def brute_force(problem):
    """At every vertex: the kg a year sold in each city, and the yearly cost."""
    r, e = problem.region, problem.economics
    paths = all_paths(r, e.modes)
    capacity = 1 / np.array([costs.sold_per_capacity(e, mode) for mode in paths["mode"]])
    tonnes = capacity / costs.capacity_per_harvest(e)
    limits = [tonnes * (paths["field"] == field) for field in r.fields.index]
    limits += [paths["city"] == city for city in r.cities.index]
    most = [*r.fields["straw_tonnes_per_year"], *r.cities["demand_kg_per_day"]]
    sold = vertices(np.array(limits, float), np.array(most))

    def total(weight=1, **where):
        return sold @ (weight * (paths[list(where)] == pd.Series(where)).all(axis=1)).to_numpy(
            float
        )

    cost = costs.Cost()
    for site in r.sites.index:
        cost += costs.gasifier(e, total(capacity, site=site))
        for field, radius_km in r.fields["radius_km"].items():
            harvest = total(tonnes, site=site, field=field)
            cost += costs.straw(e, harvest, radius_km, r.field_km.at[site, field])
        for mode in e.modes:
            cost += costs.terminal(e, mode, total(capacity, site=site, mode=mode))
    for mode, (name, city) in product(e.modes, r.cities.iterrows()):
        kg, size = total(mode=mode, city=name), city["station_kg_per_day"]
        cost += costs.stations(e, mode, kg, size)
        if mode == "pipeline":
            demand = city["demand_kg_per_day"]
            count = kg / size if e.city.partly_piped == "spread" else demand / size
            share = 1 if e.city.partly_piped == "spread" else kg / demand
            cost += costs.urban_pipe(e, 2.43 * city["radius_km"] * count**0.4909 * share)
            continue
        cost += costs.cabs(e, mode, total(capacity, mode=mode, city=name))
        cost += costs.parked_trailers(e, mode, kg, size)
        cost += costs.trips_in_city(e, mode, kg, city["radius_km"])
        for site, km in r.city_km[name].items():
            sent = total(site=site, mode=mode, city=name) / costs.sold_per_sent(e, mode)
            cost += costs.trips_to_city(e, mode, sent, km)
    for pipe, km in r.pipelines["km"].items():
        is_laid = sold @ np.array([pipe in pipes for pipes in paths["pipes"]], float) > 0
        cost += costs.rural_pipe(e, km * is_laid)
    return 365 * np.column_stack([total(city=name) for name in r.cities.index]), cost.usd_per_year


def most_profit(problem, prices):
    kg, usd = brute_force(problem)
    return (kg @ np.broadcast_to(prices, 2) - usd).max()


def exact(defaults, problem):
    return Search(problem, defaults.solver.model_copy(update={"gap": 1e-6}))


@pytest.fixture
def gas_only(defaults):
    return defaults.economics.model_copy(update={"modes": ["gas"]})


CASES = {
    "a pipeline that runs on to the second city": (
        {"tonnes": (500_000, 300_000), "station": (1000, 1000), "cities_at": (100, 115)},
        {},
        (5.0, 5.0),
        lambda plan: (plan.piped_kg_per_day[plan.problem.arcs["kind"] == "city"] > 0).any(),
    ),
    "two plants with a mode each": (
        {
            "fields_at": (0, 900),
            "sites_at": (10, 890),
            "cities_at": (20, 880),
            "demand": (45_000, 30_000),
            "radius_km": (5, 25),
        },
        {"economics.modes": ["gas", "pipeline"]},
        (6.0, 6.0),
        lambda plan: (
            (plan.terminal_kg_per_day > 0).sum().to_dict() == {"gas": 1, "liquid": 0, "pipeline": 1}
        ),
    ),
    "tankers to the far city that pays more": (
        {"cities_at": (100, 700), "demand": (90_000, 70_000), "station": (1000, 1500)},
        {"economics.electricity_usd_per_kwh": 0.04, "economics.modes": ["gas", "liquid"]},
        (3.0, 6.0),
        lambda plan: plan.sold_kg_per_day["liquid"].iloc[1] == pytest.approx(70_000),
    ),
    "stations spread over a city that is served in part": (
        {"demand": (120_000, 40_000), "radius_km": (6, 6)},
        {"economics.city.partly_piped": "spread", "economics.modes": ["pipeline"]},
        (5.0, 4.0),
        lambda plan: 0 < plan.piped_share.iloc[0] < 1,
    ),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_most_profit_and_least_cost_equal_brute_force(case, small, configured, defaults):
    layout, changes, prices, is_as_named = CASES[case]
    problem = small(**layout, economics=configured(changes).economics)
    kg, usd = brute_force(problem)
    search = exact(defaults, problem)

    richest = search.most_profit(pd.Series(prices, problem.cities.index)[::-1])
    assert richest.value == pytest.approx((kg @ prices - usd).max(), rel=1e-6)
    assert richest.bound == pytest.approx(richest.value, rel=2e-6)
    assert is_as_named(richest.plan)

    selling = kg.any(axis=1)
    usd_per_kg = usd[selling] / kg[selling].sum(axis=1)
    cheapest = search.least_cost()
    assert cheapest.value == pytest.approx(usd_per_kg.min(), rel=1e-6)
    assert cheapest.bound == pytest.approx(cheapest.value, rel=2e-6)

    sales = kg[selling].sum(axis=1) / 365
    for at in sales.argsort()[[0, len(sales) // 2, -1]]:
        assert cost_floor_usd_per_kg(problem, sales[at]) < usd_per_kg[sales <= sales[at]].min()


@pytest.mark.slow
def test_a_constraint_added_to_the_linopy_model_holds_in_every_solve(small, defaults, gas_only):
    search = Search(small(economics=gas_only), defaults.solver)
    model = search.milp.model
    model.add_constraints(model["sold"].sum() <= 20, name="twenty_tonnes_a_day")
    for price in (9.0, 10.0):  # The first solve refines the chords for the second.
        sold = search.most_profit(price).plan.sold_kg_per_day
        assert sold.sum(axis=None) == pytest.approx(20_000)


@pytest.mark.system
def test_another_solver_finds_the_same_least_cost(small, defaults):
    pytest.importorskip("pyscipopt")
    problem = small()
    settings = defaults.solver.model_copy(update={"name": "scip", "gap": 1e-5})
    least = exact(defaults, problem).least_cost().value
    assert Search(problem, settings).least_cost().value == pytest.approx(least, rel=1e-5)


def test_a_search_out_of_time_reports_its_true_gap(small, defaults, gas_only, caplog):
    problem = small(**CASES["two plants with a mode each"][0], economics=gas_only)
    settings = defaults.solver.model_copy(update={"time_limit_s": 1e-9, "gap": 1e-6})
    solution = Search(problem, settings).most_profit(6.0)

    assert (solution.rounds, solution.proven) == (1, False)
    assert solution.value <= most_profit(problem, 6.0) * (1 + 1e-9) < solution.bound
    assert solution.gap == pytest.approx(solution.bound / solution.value - 1)
    assert "time_limit_s ran out" in caplog.text


@pytest.mark.slow
def test_supply_curve_is_within_its_gap_at_every_price(small, defaults, gas_only):
    problem = small(fields_at=(60, -900), economics=gas_only)
    kg, usd = brute_force(problem)
    prices = SupplyCurve(lowest_usd_per_kg=3, highest_usd_per_kg=7, prices=9)
    curve = supply_curve(Search(problem, defaults.solver), prices)

    best = (np.outer(curve["price_usd_per_kg"], kg.sum(axis=1)) - usd).max(axis=1)
    assert (curve["profit_usd_per_year"] <= best + 10).all()
    assert (curve["profit_usd_per_year"] * (1 + curve["gap"]) >= best - 10).all()
    assert curve["gap"].max() <= 0.005
    assert curve["sold_kg_per_day"].is_monotonic_increasing
    assert curve["sold_kg_per_day"].round().nunique() == 3  # nothing, the near field, then both
