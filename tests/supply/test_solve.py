import pandas as pd
import pytest

from builders import EXACT, hours, problem_of, random_tables
from h2supply.config.common import Solver
from h2supply.errors import InputError, SolveError
from h2supply.supply.solve import solve_supply


def test_the_order_of_rows_and_columns_does_not_matter():
    tables = random_tables(3, sites=5, stations=6, days=3)
    sites, stations, prices, profile = (table.sample(frac=1, random_state=1) for table in tables)
    shuffled = (sites[["zone", "lon", "lat"]], stations, prices[["B", "A"]], profile)
    first, second = (solve_supply(problem_of(t, design="mixed"), EXACT) for t in (tables, shuffled))
    pd.testing.assert_frame_equal(first.production_kg, second.production_kg)
    pd.testing.assert_frame_equal(first.links, second.links)


def test_a_leap_year_costs_the_same_per_kg_as_one_of_its_days():
    sites, stations, day, _ = random_tables(4, days=1)
    year = pd.concat([day] * 366).set_axis(hours(366, "2028-01-01"))
    short, long = (solve_supply(problem_of((sites, stations, p, None)), EXACT) for p in (day, year))
    assert len(long.production_kg) == 8784
    assert long.cost_eur_per_kg == pytest.approx(short.cost_eur_per_kg, rel=1e-9)


def test_the_load_is_electrolysis_plus_conversion():
    plan = solve_supply(problem_of(random_tables(5), carrier="liquid"), EXACT)
    kg = 2 * plan.problem.demand_kg_per_day.sum()
    assert plan.load_mw.sum().sum() == pytest.approx(kg * (47.6 + 6.78 * 1.0165 + 0.6) / 1000)


def test_price_factors_scale_one_zone():
    tables = random_tables(5)
    prices = problem_of(tables, price_factors={"B": 2}).prices_eur_per_mwh
    pd.testing.assert_frame_equal(prices, tables[2] * [1, 2])


def test_an_onsite_plant_never_shares_a_name_with_a_central_one():
    sites, stations, prices, _ = random_tables(0, sites=1, stations=3)
    stations = stations.assign(zone="B", demand_kg_per_day=[900, 4000, 4000])
    stations.loc["station0", "lat"] = 68
    sites = sites.assign(zone="A").set_axis(["station0"])
    tables = (sites, stations, prices.assign(A=0.0, B=200.0), None)
    plan = solve_supply(problem_of(tables, design="mixed"), EXACT)
    assert plan.plants["kind"].to_dict() == {"station0": "central", "station0 (on site)": "onsite"}


NO_TIME = Solver(name="highs", gap=0, time_limit_s=1e-9)


@pytest.mark.parametrize("design", ["centralised", "mixed"])
@pytest.mark.slow
def test_a_time_limit_gives_the_best_plan_its_true_gap_and_a_warning(design, caplog):
    tables = random_tables(6, sites=20, stations=25)
    problem = problem_of(tables, design=design, transport={"cost_factor": 0.2})
    plan, best = (
        solve_supply(problem, NO_TIME),
        solve_supply(problem, EXACT),
    )
    assert plan.status == "time_limit"
    assert plan.bound_eur < best.cost_eur <= plan.cost_eur
    assert plan.gap == pytest.approx(1 - plan.bound_eur / plan.cost_eur)
    assert "The time limit was reached" in caplog.text


def test_no_plan_within_the_time_limit_is_an_error():
    problem = problem_of(random_tables(6, sites=20, stations=25), formulation="hourly")
    with pytest.raises(SolveError, match=r"Raise solver\.time_limit_s"):
        solve_supply(problem, NO_TIME)


SITES, STATIONS, PRICES, PROFILE = random_tables(0)
CROWDED = STATIONS.assign(demand_kg_per_day=[3000, 3000, 3000, 3000])


@pytest.mark.parametrize(
    ("change", "supply", "message"),
    [
        ({1: STATIONS.assign(lat=68.0)}, {}, "no site in sites can reach station0"),
        ({1: STATIONS.assign(demand_kg_per_day=9e4)}, {}, "more than one plant can make"),
        ({1: STATIONS.assign(demand_kg_per_day=4e4)}, {}, "more than plants at all 3 sites"),
        ({1: CROWDED}, {"central": {"max_mw": 10}}, "more than the plants in reach can make"),
        ({}, {"design": "decentralised", "onsite": {"max_mw": 0.1}}, "supply.onsite.max_mw"),
        ({1: STATIONS.assign(demand_kg_per_day=0)}, {}, "no station has any demand"),
        ({0: SITES.iloc[:0]}, {}, "there are no sites"),
        ({0: SITES.assign(zone="C")}, {}, "no prices for the zone C"),
        ({2: PRICES.drop(PRICES.index[30])}, {}, "missing 2030-01-02 06:00"),
        ({3: PROFILE.iloc[:1]}, {}, "no factor for 2030-01-02"),
        ({}, {"price_factors": {"C": 2}}, "supply.price_factors"),
    ],
)
def test_bad_input_names_its_cause(change, supply, message):
    tables = [change.get(n, table) for n, table in enumerate((SITES, STATIONS, PRICES, PROFILE))]
    with pytest.raises(InputError, match=message):
        solve_supply(problem_of(tables, **supply), EXACT)


@pytest.mark.parametrize(
    ("size", "supply", "message"),
    [
        ({"stations": 5001}, {}, "5,001 stations are more than the limit"),
        ({"sites": 2001, "stations": 5000}, {}, "more links .* than the limit of 10,000,000"),
        (
            {"sites": 220, "stations": 109, "days": 365},
            {"formulation": "hourly"},
            "12,607,100 variables",
        ),
    ],
)
def test_oversized_problems_are_refused(size, supply, message):
    with pytest.raises(InputError, match=message):
        solve_supply(problem_of(random_tables(0, **size), **supply), EXACT)
