"""A build-out with foresight through `solve`: its properties, and with each other feature."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import h2supply
from builders import SHARED, needs_shared, planning_tables, wind_for
from choosing import choice_tables
from futures import SIMPLE, TWO, arguments_of, flat_tables, table_of
from h2supply.supply.results.archive import read_plan
from industry import industry_tables

pytestmark = pytest.mark.slow
GAP = 0.005


def planned(arguments, futures=TWO, until=2040, **settings):
    table = futures if isinstance(futures, pd.DataFrame) else table_of(futures)
    return h2supply.solve(**arguments, futures=table, until=until, **{"gap": GAP} | settings)


def given(seed, sites=2, stations=3):
    names = "sites", "stations", "prices", "profile"
    return dict(zip(names, planning_tables(seed, sites, stations), strict=True))


@needs_shared
def test_the_reference_optimum_of_one_future():
    cases, folder = SHARED / "cases", SHARED / "cases/buildout"
    roles = ("sites", "demand", "candidates", "prices", "profile")
    found = h2supply.solve(
        **{role: folder / f"small/{role}.csv" for role in roles},
        design="mixed",
        config=[
            cases / "planning/costs.yaml",
            cases / "network/fitted.yaml",
            folder / "simple.yaml",
        ],
        futures=folder / "one-future.csv",
        until=2044,
        gap=0.003,
    )
    optimum_eur = pd.read_csv(folder / "optima.csv", index_col=0).at[
        "one-future.csv", "expected_present_eur"
    ]
    assert found.bound_eur <= optimum_eur * 1.0001
    assert found.expected_present_eur == pytest.approx(optimum_eur, rel=0.003)
    assert found.myopic_present_eur > 1.02 * optimum_eur


@pytest.mark.parametrize("are_chosen", [False, True])
def test_one_future_of_one_step_is_what_solve_finds(are_chosen):
    arguments = arguments_of(choice_tables(3), True) if are_chosen else given(3)
    settings = {"use": SIMPLE["use"] if are_chosen else "planning", "design": "mixed", "gap": 0.001}
    plan = h2supply.solve(**arguments, **settings)
    found = planned(arguments, table_of({"only": (1, [1])}, [2030]), until=2030, **settings)
    total_eur = (
        plan.choice["total_eur_per_year"] if are_chosen else plan.summary["cost_eur_per_year"]
    )
    assert found.expected_present_eur * 1.08 == pytest.approx(total_eur, rel=0.001)
    assert found.knowing_present_eur == found.myopic_present_eur == found.expected_present_eur


def test_knowing_is_cheaper_and_myopia_dearer_and_halving_a_future_changes_nothing():
    arguments = arguments_of(flat_tables(2), False)
    whole = planned(arguments, **SIMPLE)
    assert whole.knowing_bound_eur <= whole.knowing_present_eur < 0.99 * whole.bound_eur
    assert whole.bound_eur <= whole.expected_present_eur <= whole.myopic_present_eur
    halves = {
        "slow": TWO["slow"],
        "fast": (0.2, TWO["fast"][1]),
        "also fast": (0.2, TWO["fast"][1]),
    }
    split = planned(arguments, halves, **SIMPLE)
    for name in ("expected_present_eur", "bound_eur", "knowing_present_eur", "myopic_present_eur"):
        assert split.summary[name] == pytest.approx(whole.summary[name], rel=1e-9)
    assert split.plan("also fast", 2033).plants.equals(whole.plan("fast", 2033).plants)


def test_it_waits_while_no_station_is_worth_building():
    futures = {"never": (0.5, [0.02, 0.02]), "late": (0.5, [0.03, 2])}
    found = planned(arguments_of(flat_tables(1, sites=1), True), futures, **SIMPLE)
    assert list(found.results) == [("late", 2033)]
    assert repr(found).startswith("Build nothing for 2030, and wait")
    with pytest.raises(h2supply.InputError, match="In never, nothing has been built by 2033"):
        found.plan("never", 2033)
    case = h2supply.business_case(found, 12)
    (own,) = case.cases.values()
    assert case.expected_npv_eur == pytest.approx(0.5 * own.summary["npv_eur"] / 1.08**3)


def test_a_budget_holds_for_all_that_was_invested_up_to_each_step_vehicles_too():
    arguments = arguments_of(flat_tables(1, sites=1), True)
    settings = SIMPLE | {"supply.transport.leased": False}
    budgets = {
        "first": {"of": "investment_eur", "at_most": 11.5e6, "years": 2030},
        "all": {"of": "investment_eur", "at_most": 32e6},
    }
    free, found = (
        planned(arguments, **settings, **{"supply.limits": each}) for each in ({}, budgets)
    )
    so_far, without = (
        each.steps["investment_eur"].groupby("future").cumsum() for each in (found, free)
    )
    assert so_far.xs(2030, level="year").max() <= 11.5e6 < without.xs(2030, level="year").max()
    assert so_far.max() <= 32e6 < without.max()
    assert found.bound_eur > free.expected_present_eur
    assert found.plan("fast", 2033).limits.at["all", "value"] == pytest.approx(so_far["fast", 2033])


def test_a_limit_that_no_build_out_can_meet_is_named():
    limits = {"supply.limits.grid": {"of": "electrolyser_mw", "at_most": 5, "years": 2033}}
    with pytest.raises(h2supply.InputError, match=r"No build-out can meet supply\.limits\.grid"):
        planned(arguments_of(flat_tables(0), False), **SIMPLE, **limits)


def test_afir_holds_from_its_year_on_and_its_stations_stay():
    sites, points, candidates, prices, profile = flat_tables(0, sites=1, spots=3)
    candidates[["lat", "lon"]] = [[59, 13.2], [59, 15], [59, 16.8]]
    points[["lat", "lon"]] = [[59, 15], [59.01, 15], [59.02, 15]]
    corridor = gpd.GeoDataFrame(geometry=[LineString([(12.5, 59), (17.5, 59)])], crs=4326)
    arguments = arguments_of(
        (sites, points.assign(reach_km=20.0), candidates, prices, profile), True
    )
    futures = table_of({"only": (1, [0.5, 0.6])}, (2027, 2030))
    found = planned(arguments, futures, corridors=corridor, **SIMPLE)
    before, after = found.plan("only", 2027), found.plan("only", 2030)
    assert (list(before.stations.index), before.choice["afir"]) == (["spot1"], None)
    assert after.choice["afir"]["meets_rule"]
    assert after.stations["reason"].to_dict() == {
        "spot0": "rule",
        "spot1": "earlier",
        "spot2": "rule",
    }
    assert after.stations["capacity_kg_per_day"].min() == 1000


def test_standard_stations_are_built_for_the_largest_future_and_keep_their_carrier():
    arguments = given(1, sites=2, stations=2)
    arguments["stations"]["demand_kg_per_day"] = [9000, 700]
    arguments["sites"]["max_mw"] = np.nan
    cheap_liquid = {
        "supply.liquefaction.reference_investment_eur": 1e6,
        "supply.liquid.station_cost_factor": 0.3,
    }
    found = planned(arguments, use="planning", design="centralised", carrier="best", **cheap_liquid)
    slow, fast = (read_plan(found.plan(future, 2030)) for future in TWO)
    assert slow.problem.units.equals(fast.problem.units)
    assert slow.problem.units["station0"] == np.ceil(0.9 * 9000 * slow.problem.peak / 1000)
    assert set(found.built["carrier"]) == {"liquid"}


def test_an_existing_plant_stays_and_an_earlier_plans_stations_are_not_paid_twice(tmp_path, caplog):
    arguments = arguments_of(flat_tables(1, sites=1), True)
    settings = SIMPLE | {"supply.transport.leased": False, "supply.electrolyser.lifetime_years": 6}
    earlier = h2supply.solve(**arguments, **settings, **{"supply.year": 2026}, out=tmp_path)
    found = planned(arguments, existing=earlier, **settings)
    assert "with foresight no plant shrinks" in caplog.text
    for future in TWO:
        last = found.plan(future, 2033)
        assert last.plants["capacity_mw"].sum() >= earlier.plants["capacity_mw"].sum() * (1 - 1e-9)
        assert set(earlier.stations.index) <= set(last.stations.index)
    assert found.steps.at[("slow", 2030), "stations_eur"] == 0
    assert (
        found.steps.at[("slow", 2033), "electrolysers_eur"]
        > 0
        == found.steps.at[("slow", 2033), "added_mw"]
    )
    assert found.bound_eur <= found.expected_present_eur


def test_works_sources_customers_tanks_and_a_renewable_rule_together(tmp_path):
    tables, industry = industry_tables(2, stations=2, days=1)
    wind_for(tables, 2).rename_axis("time").to_csv(tmp_path / "wind.csv")
    rule = {
        "matching": "hourly",
        "contracts": {
            "wind": {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 110}
        },
    }
    futures = table_of(TWO).assign(
        **{
            "supply.works_scale": [0.5, 0.5, 0.5, 1],
            "supply.electrolyser.kwh_per_kg": [56.4, 54] * 2,
        }
    )
    found = planned(
        dict(zip(("sites", "stations", "prices", "profile"), tables, strict=True)),
        futures,
        works=industry.works.assign(max_mw=np.nan),
        sources=industry.sources,
        use="planning",
        design="mixed",
        carrier="gas",
        gap=0.02,
        **{"supply.renewable": rule, "supply.storage.enabled": True},
    )
    works_mw = found.steps["works_capacity_mw"]
    assert works_mw["slow", 2030] == works_mw["fast", 2030] < works_mw["fast", 2033]
    assert found.plan("fast", 2033).of_works.summary["demand_kg_per_year"] == 365 * 12_000
    assert found.works["gap"] < 0.05
    assert 0 <= found.gap < 0.1


def test_works_alone_build_ahead_of_their_demand():
    tables, industry = industry_tables(0, days=1)
    futures = table_of(TWO).rename(columns={"demand.scale": "supply.works_scale"})
    found = planned({"works": industry.works.assign(max_mw=np.nan), "prices": tables[2]}, futures)
    mw = found.steps["capacity_mw"]
    assert mw["slow", 2030] == mw["fast", 2030] >= 0.9 * 12_000 * 56.4 / 24_000
    assert found.knowing_present_eur < found.expected_present_eur <= found.myopic_present_eur
    assert h2supply.write_report(found, out=found.folder).is_file()


def test_a_rising_price_of_vehicles_leaves_no_bound(caplog):
    futures = table_of({"only": (1, [1, 1])}).assign(
        **{"supply.gas.trailer.investment_eur": [5e5, 9e5]}
    )
    settings = SIMPLE | {"supply.transport.leased": False}
    found = planned(arguments_of(flat_tables(0, sites=1), False), futures, **settings)
    assert (found.bound_eur, found.gap) == (None, None)
    assert "The price of a trailer rises" in caplog.text


def test_the_myopic_pathway_from_python_is_the_myopic_plan_of_one_future(tmp_path):
    arguments = arguments_of(flat_tables(2), False)
    years = {2030: {"demand.scale": 1}, 2031: {"demand": {"scale": 1.5}}}
    myopic = h2supply.pathway(years, **arguments, **SIMPLE, out=tmp_path)
    found = h2supply.solve(
        **arguments, **SIMPLE, pathway={str(y): c for y, c in years.items()}, until=2040
    )
    worth = (found.steps["present_eur"] / found.steps["total_eur_per_year"]).to_numpy()
    yearly_eur = [plan.summary["cost_eur_per_year"] for plan in myopic.plans.values()]
    assert found.myopic_present_eur == pytest.approx(worth @ yearly_eur, rel=0.002)
    assert found.expected_present_eur < 0.995 * found.myopic_present_eur
    assert list(myopic.table["demand_t_per_year"]) == pytest.approx(
        list(found.steps["sold_t_per_year"])
    )
    assert h2supply.business_case(myopic, 12).cash_flow["calendar_year"].iloc[0] == 2030
