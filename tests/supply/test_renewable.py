"""Matching rules, contracts and emissions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, hours, planning_tables, problem_under_rule, wind_for
from enumeration import Enumeration
from h2supply import files
from h2supply.config.load import load_settings
from h2supply.errors import InputError, SolveError
from h2supply.model.matching import PowerUse
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.planners import Plants
from h2supply.supply.results.archive import read_plan
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan
from h2supply.supply.verification.ledger import matching_table

WIND = {"wind": {"availability": "wind.csv", "price_eur_per_mwh": 170}}
BOTH = WIND | {"hydro": {"price_eur_per_mwh": 260, "max_mw_per_mw": 0.6}}
LOCAL = {"carrier": "gas", "onsite": {"max_mw": 12}}


def starting(tables, day):
    *places, prices, profile = tables
    index = hours(len(profile), day)
    return *places, prices.set_axis(index), profile.set_axis(index[::24])


def one_station(price, wind, day="2030-01-01", matching="hourly", contract_eur=100, **supply):
    """1,000 kg a day are made on site, at prices and in a wind that repeat through the days."""
    index = hours(max(len(price), len(wind)) // 24, day)
    station = pd.DataFrame({"lat": 59, "lon": 15, "zone": "A", "demand_kg_per_day": 995}, ["s"])
    tables = station[:0], station, pd.DataFrame({"A": np.resize(price, len(index))}, index), None
    contracts = {"wind": WIND["wind"] | {"price_eur_per_mwh": contract_eur}}
    shares = pd.DataFrame({"A": np.resize(wind, len(index))}, index)
    return problem_under_rule(tables, shares, matching, contracts, design="decentralised", **supply)


@pytest.mark.parametrize(
    ("seed", "matching", "contracts", "tank", "day"),
    [
        (0, "hourly", BOTH, True, "2030-01-01"),
        (1, "monthly", WIND, False, "2030-12-31"),
        (2, "hourly", WIND, True, "2030-12-31"),
        (3, "hourly", BOTH, False, "2028-02-28"),
        (4, "monthly", BOTH, True, "2028-02-29"),
        (5, "yearly", WIND, True, "2030-01-31"),
        (6, "yearly", BOTH, False, "2030-12-31"),
        (7, "monthly", WIND, True, "2030-06-30"),
    ],
)
@pytest.mark.slow_beyond(1)
def test_the_optimum_is_that_of_an_hour_by_hour_model(seed, matching, contracts, tank, day):
    tables = starting(planning_tables(seed, sites=2, stations=3), day)
    exempt = ["B"] * (seed in (1, 7))
    problem = problem_under_rule(
        tables,
        wind_for(tables, seed),
        matching,
        contracts,
        exempt,
        storage={"enabled": tank},
        **LOCAL,
    )
    plan = solve_supply(problem, EXACT)
    assert plan.cost_eur == pytest.approx(Enumeration(problem).optimum_eur(), rel=1e-7)
    assert plan.gap <= 1e-7


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_stricter_rule_never_costs_less(seed):
    """No gain is counted, since without a rule there is no cheap PPA to gain on."""
    tables = starting(planning_tables(seed, sites=2, stations=3, days=4), "2030-01-30")
    rules = ("none", "yearly", "monthly", "hourly")
    problems = (
        problem_under_rule(tables, wind_for(tables, seed), r, BOTH, gain="none", **LOCAL)
        for r in rules
    )
    costs = [solve_supply(problem, EXACT).cost_eur for problem in problems]
    assert (np.diff(costs) >= -1e-7 * costs[0]).all()
    assert costs[0] < costs[1] < costs[3]


def test_a_contract_is_sized_inside_its_limit_and_costs_its_margin():
    plan = solve_supply(one_station([60] * 24, [0.4] * 24), EXACT)
    mw = 1000 * 56.4 / 24 / 1000
    assert plan.contracts_mw.at["s", "wind"] == pytest.approx(mw / 0.4)
    assert plan.components_eur["RCC"] == pytest.approx(mw * 8760 * (100 - 60))


def test_where_the_limit_on_a_contract_binds_the_electrolyser_grows():
    plan = solve_supply(one_station([60] * 24, [0.15] * 24), EXACT)
    assert plan.plants.at["s", "capacity_mw"] == pytest.approx(2.35 / 0.15 / 5)


def test_a_contract_below_the_market_earns_on_own_use_and_is_no_larger_than_needed():
    plan = solve_supply(one_station([60] * 24, [0.4] * 24, contract_eur=30), EXACT)
    assert plan.components_eur["RCC"] == pytest.approx(2.35 * 8760 * (30 - 60))
    use = PowerUse.of({"electrolysis_mw": np.ones(24)})
    kept = plan.problem.matching["A"].without_spare(np.array([5.0]), use)
    assert kept == pytest.approx([2.5 / 0.9])
    assert plan.contracts_mw.at["s", "wind"] == pytest.approx(2.35 / 0.4 / 0.9)


@pytest.mark.slow
def test_an_hour_at_exactly_the_threshold_is_cheap():
    calm_nights = [0] * 12 + [0.8] * 12
    made = solve_supply(one_station([20] * 12 + [60] * 12, calm_nights), EXACT).production_kg["s"]
    assert made[:12].sum() >= 500 - 1e-6
    dearer = one_station([20.01] * 12 + [60] * 12, calm_nights, onsite={"max_mw": 6})
    assert solve_supply(dearer, EXACT).production_kg["s"][:12].sum() == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
def test_cheap_hours_waive_the_timing_but_each_calendar_year_needs_its_own_yield():
    wind = [0.8] * 24 + [0.25] * 24
    sizes = [
        solve_supply(one_station([5] * 48, wind, day), EXACT).contracts_mw.at["s", "wind"]
        for day in ("2030-12-30", "2030-12-31")
    ]
    assert sizes == pytest.approx([2.35 / 0.525, 2.35 / 0.25])


def test_the_leap_day_is_matched_with_february():
    wind = [0.8] * 24 + [0.4] * 24 + [0.5] * 24
    plan = solve_supply(one_station([60] * 72, wind, "2028-02-28", "monthly"), EXACT)
    assert plan.contracts_mw.at["s", "wind"] == pytest.approx(2.35 / 0.5)
    table = matching_table(plan).set_index("period")
    assert table["use_mwh"].to_dict() == pytest.approx(
        {"2028-02": 112.8, "2028-03": 56.4, "2028": 169.2}
    )


def test_a_calm_day_without_a_tank_is_named_with_what_would_help():
    wind = [0.8] * 48 + [0] * 24
    with pytest.raises(
        InputError, match=r"hourly matching in A.* on 2030-01-03.*a tank.*firm power"
    ):
        solve_supply(one_station([60] * 72, wind), EXACT)
    assert solve_supply(one_station([60] * 72, wind, storage={"enabled": True}), EXACT).gap < 1e-7


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda wind: wind * 100, "a share from 0 to 1, but A has"),
        (lambda wind: wind - 1, "a share from 0 to 1"),
        (lambda wind: wind.drop(wind.index[5]), "missing hours: 2030-01-01 05:00"),
        (lambda wind: wind[["A"]], "no availability for 'B'"),
    ],
)
def test_bad_availability_is_refused(change, message, tmp_path):
    sites, stations, prices, _ = tables = planning_tables(0)
    files.write_series(change(wind_for(tables, 0)), tmp_path / "wind.csv", 1)
    contract = WIND["wind"] | {"availability": str(tmp_path / "wind.csv")}
    rule = {"renewable": {"matching": "hourly", "contracts": {"wind": contract}}}
    with pytest.raises(InputError, match=message):
        h2supply.solve(
            sites=sites,
            stations=stations,
            prices=prices,
            design="mixed",
            use="planning",
            supply=rule,
        )


def test_what_cannot_be_honoured_is_refused_by_name():
    tables = planning_tables(0)
    with pytest.raises(InputError, match="exempt_zones: there is no zone 'C'"):
        problem_under_rule(tables, wind_for(tables, 0), "hourly", WIND, ["C"])
    with pytest.raises(InputError, match="needs at least one"):
        problem_under_rule(tables, None, "monthly", {})
    rule = {"supply.renewable.matching": "hourly"}
    with pytest.raises(InputError, match=r"renewable\.matching is read only under"):
        load_settings(overrides=rule)


@pytest.mark.slow
def test_the_written_files_pass_the_check_and_fail_it_once_use_is_moved(tmp_path):
    problem = one_station([60] * 24, [0.2] * 12 + [0.8] * 12)
    files.write_series(problem.availability["wind"], tmp_path / "wind.csv", 1)
    contract = {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 100}
    result = h2supply.solve(
        stations=problem.stations,
        prices=problem.prices_eur_per_mwh,
        design="decentralised",
        use="planning",
        supply={"renewable": {"matching": "hourly", "contracts": {"wind": contract}}},
    )
    ledger = (
        pd.read_csv(result.folder / "matching.csv").groupby("rule")[["use_mwh", "yield_mwh"]].sum()
    )
    assert list(ledger["use_mwh"]) == pytest.approx([56.4, 56.4])
    assert 365 * ledger.at["hourly", "yield_mwh"] == pytest.approx(
        result.plants.at["s", "contracted_mwh_per_year"]
    )
    check_plan(plan := read_plan(result))
    with pytest.raises(SolveError, match="contracts yield the renewable power"):
        check_plan(
            replace(
                plan, production_kg=plan.production_kg.iloc[::-1].set_axis(plan.production_kg.index)
            )
        )


@pytest.mark.parametrize("exempt", [[], ["SE3"]])
def test_emissions_by_hand(exempt):
    place = pd.DataFrame({"lat": 59.0, "lon": 15.0, "zone": "SE3"}, ["p"])
    plan = h2supply.solve(
        sites=place,
        stations=place.assign(demand_kg_per_day=900),
        prices=pd.DataFrame({"SE3": 40.0}, hours(1)),
        distances=pd.DataFrame({"site": ["p"], "station": ["p"], "distance_km": [100]}),
        design="centralised",
        carrier="lohc",
        use="planning",
        supply={
            "emissions": {"zones_g_per_mj": {"SE3": 20}},
            "renewable": {"exempt_zones": exempt},
        },
    )
    grid, made = 20 * 3.6 / 1000, 1 / (0.995 * 0.99)
    expected = {
        "electrolysis": 0 if exempt else 56.4 * made * grid,
        "conversion": 0.37 * made * grid,
        "delivery": 200 * 0.08 * 3.38 / (1620 * 0.995),
        "station_power": 4.4 * grid,
        "station_heat": 11.7 * 3.6 * 73 / 1000,
    }
    found = plan.summary["emissions"]
    assert found["parts_kg_co2e_per_kg"] == pytest.approx(expected)
    assert (found["limit_kg_co2e_per_kg"], found["stations_over_limit"]) == (
        pytest.approx(3.384),
        1,
    )
    assert plan.stations.at["p", "kg_co2e_per_kg"] == pytest.approx(sum(expected.values()))


@pytest.mark.parametrize(("margin", "is_short"), [(0, True), (0.1, False)])
@pytest.mark.slow
def test_a_free_contract_keeps_a_margin_and_its_gain_is_told(margin, is_short, tmp_path):
    prices = pd.DataFrame({"A": 100.0}, hours(1))
    files.write_series(prices * 0 + 0.5, tmp_path / "wind.csv", 1)
    wind = {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 70}
    rule = {"matching": "hourly", "contracts": {"wind": wind}, "margin": margin}
    station = pd.DataFrame({"lat": 59, "lon": 15, "zone": "A", "demand_kg_per_day": 995}, ["s"])
    plan = h2supply.solve(
        stations=station,
        prices=prices,
        design="decentralised",
        use="planning",
        supply={"renewable": rule},
    )
    mw = plan.contracts["capacity_mw"].item()
    assert mw * 0.5 * (1 - margin) == pytest.approx(plan.plants["capacity_mw"].item())
    beyond_use_eur = mw * 0.5 * margin * 30 * 8760
    assert plan.summary["uncounted_gain_eur_per_year"] == pytest.approx(beyond_use_eur)
    assert ("which is not counted" in repr(plan)) == bool(margin)
    calmer = h2supply.evaluate(plan, prices, availability={"wind": prices * 0 + 0.49})
    assert calmer.unmet.empty != is_short


@pytest.mark.parametrize("matching", ["hourly", "monthly"])
@pytest.mark.parametrize("most", [0.8, 3])
def test_the_highest_load_with_a_tank_is_that_of_a_linear_program(matching, most):
    tables = starting(planning_tables(1, days=4), "2029-12-30")
    wind = {"wind": WIND["wind"] | {"max_mw_per_mw": most}}
    problem = problem_under_rule(
        tables, wind_for(tables, 1), matching, wind, storage={"enabled": True}
    )
    planner = Plants(problem, EXACT).planner("A", problem.modes["onsite"].plant)
    highest = Enumeration(problem).corners("A", "onsite")[0][-1]
    assert planner.max_load(Limits(0, 1, 0)) == pytest.approx(highest, rel=1e-8)
