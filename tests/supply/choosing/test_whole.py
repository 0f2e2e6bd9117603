"""Chosen stations against trying everything."""

from functools import cache
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import h2supply
from builders import SHARED, needs_shared
from choosing import Whole, choice_of, choice_tables
from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.facility_location.tiers.bound import lower_bound
from h2supply.solving.deadline import NEVER
from h2supply.supply.choose import choose_stations
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.plant.planners import Plants

TIGHT = Solver(name="highs", gap=1e-4)
CHOICE = "demand.stations.choice"
VARIANTS = [
    {"supply.carrier": "gas"},
    {"supply.carrier": "gas", "supply.design": "centralised", "supply.pipeline.min_km": 3},
    {"supply.electrolyser.scale_ends_mw": 5},
    {"supply.design": "decentralised", "supply.carrier": "gas"},
    {
        f"{CHOICE}.max_kg_per_day": 3000,
        f"{CHOICE}.reach_km": 25,
        f"{CHOICE}.unserved_eur_per_kg": 30,
    },
]
SEEDS = range(20)


@cache
def solved(seed):
    tables = choice_tables(seed)
    choice = choice_of(tables, **VARIANTS[seed % len(VARIANTS)], **{f"{CHOICE}.gap": 0.001})
    return choose_stations(choice, TIGHT), Whole(choice, tables).optimum_eur(), choice


def total_eur(plan):
    return plan.sales.total_eur(plan.cost_eur)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow_beyond(1)
def test_the_total_is_that_of_enumeration_and_the_bound_is_under_it(seed):
    plan, optimum_eur, _ = solved(seed)
    assert total_eur(plan) == pytest.approx(optimum_eur, rel=3e-4)
    assert plan.sales.bound_eur <= optimum_eur * (1 + 1e-9) <= total_eur(plan) * (1 + 2e-9)


@pytest.mark.slow
def test_those_cases_meet_every_limit_and_lie_inside_them_too():
    plans = [solved(seed)[0] for seed in SEEDS]
    stations = pd.concat(
        pd.concat([p.problem.stations, p.problem.idle_stations]).assign(
            size=p.problem.capacity_kg_per_day
        )
        for p in plans
    )
    assert (stations["reason"] == "open").any()
    assert (stations["size"] == stations["min_kg_per_day"]).any()
    assert stations["size"].between(stations["min_kg_per_day"] + 1, 2400).any()
    assert {mode for plan in plans for mode in plan.modes} >= {"gas", "onsite", "pipeline"}
    points = pd.concat(plan.sales.points for plan in plans)
    assert 0.1 < points["station"].isna().mean() < 0.6


@pytest.mark.parametrize("looser", [{"reach_km": 500}, {"max_kg_per_day": np.nan}])
@pytest.mark.slow
def test_reach_and_size_bind_in_some_of_them(looser):
    def without_limit(seed):
        sites, points, spots, *series = choice_tables(seed)
        tables = [t.assign(**{k: v for k, v in looser.items() if k in t}) for t in (points, spots)]
        return Whole(solved(seed)[2], (sites, *tables, *series)).optimum_eur()

    assert any(without_limit(seed) < solved(seed)[1] * 0.999 for seed in SEEDS)


def test_the_bound_is_so_near_that_raising_it_would_show_and_beats_the_simple_one():
    plan, optimum_eur, choice = solved(1)
    network = Outlets(choice, Plants(choice.problem, TIGHT)).network(5e-5)
    simple_eur = lower_bound(network, [], -np.inf, NEVER)
    assert simple_eur < 0.99 * optimum_eur
    assert 0.998 * optimum_eur < plan.sales.bound_eur <= optimum_eur


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_without_a_worth_all_are_served(seed):
    sites, points, spots, *series = choice_tables(seed + 30)
    points = points.assign(unserved_eur_per_kg=np.nan, reach_km=200)
    tables = sites, points, spots.assign(max_kg_per_day=[3000, 4000, np.nan]), *series
    choice = choice_of(tables, **{f"{CHOICE}.unserved_eur_per_kg": None, "supply.carrier": "gas"})
    plan = choose_stations(choice, TIGHT)
    assert plan.sales.unserved.empty
    assert total_eur(plan) == pytest.approx(Whole(choice, tables).optimum_eur(), rel=3e-4)


def on_a_road(seed):
    """330 km along a meridian, with four candidates on it, and a city at a fifth beside it."""
    rng = np.random.default_rng([seed, 4])
    sites, points, spots, *series = choice_tables(seed, sites=2, candidates=5, points=3)
    km = np.array([40, 130, 200, 290]) + rng.uniform(-35, 35, 4)
    spots = spots.assign(lat=[*(58 + km / 110), 59.5], lon=[15, 15, 15, 15, 15.4], open=False)
    near = spots.iloc[rng.integers(5, size=3)]
    points = points.assign(lat=near["lat"].to_numpy() + 0.02, lon=near["lon"].to_numpy())
    points["demand_kg_per_day"] *= 0.6
    road = LineString([(15, 58), (15, 61)])
    layer = gpd.GeoDataFrame({"length_km": [330.0]}, geometry=[road], crs="EPSG:4326")

    def meets_rule(built):
        at = [km[n] for n in range(4) if built.get(f"spot{n}", 0) >= 1000]
        gaps = [2 * at[0], 2 * (330 - at[-1]), *(b - a for a, b in pairwise(at))] if at else [999]
        return max(gaps) <= 200 and "spot4" in built

    return (sites[:1], points, spots, *series), layer, spots.iloc[[4]], meets_rule


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow_beyond(1)
def test_under_afir_it_is_that_of_enumeration_too(seed):
    tables, layer, city, meets_rule = on_a_road(seed)
    choice = choice_of(tables, layer, city, **{"supply.carrier": "gas"})
    plan, optimum_eur = (
        choose_stations(choice, TIGHT),
        Whole(choice, tables, meets_rule).optimum_eur(),
    )
    assert meets_rule(plan.problem.capacity_kg_per_day.to_dict())
    assert total_eur(plan) == pytest.approx(optimum_eur, rel=3e-4)
    assert 0.97 * optimum_eur < plan.sales.bound_eur <= optimum_eur * (1 + 1e-9)
    assert Whole(choice, tables).optimum_eur() < optimum_eur * 0.99
    stations = pd.concat([plan.problem.stations, plan.problem.idle_stations])
    assert (stations.loc[stations["demand_kg_per_day"] == 0, "reason"] == "rule").all()


@pytest.mark.slow
def test_under_afir_and_a_limit_it_is_that_of_enumeration_too():
    tables, layer, city, meets_rule = on_a_road(1)
    free = choose_stations(choice_of(tables, layer, city, **{"supply.carrier": "gas"}), TIGHT)
    count = len(free.problem.capacity_kg_per_day) + 1

    def within(**ends):
        terms = {"supply.carrier": "gas", "supply.limits.n": {"of": "stations"} | ends}
        return choice_of(tables, layer, city, **terms)

    choice = within(at_least=count)
    plan = choose_stations(choice, TIGHT)
    optimum_eur = Whole(choice, tables, lambda b: meets_rule(b) and len(b) >= count).optimum_eur()
    assert meets_rule(plan.problem.capacity_kg_per_day.to_dict())
    assert total_eur(free) < total_eur(plan) == pytest.approx(optimum_eur, rel=3e-4)
    assert plan.sales.bound_eur <= optimum_eur * (1 + 1e-9)
    with pytest.raises(InputError, match=r"meet supply\.limits\.n"):
        choose_stations(within(at_most=2), TIGHT)


@needs_shared
@pytest.mark.parametrize("row", [0, 2])
@pytest.mark.slow
def test_known_optima(row):
    case, what, optimum = pd.read_csv(SHARED / "cases/network/optima.csv").iloc[row]
    tables = {path.stem: path for path in (SHARED / "cases" / case).glob("*.csv")}
    roles = ("sites", "stations", "demand", "candidates", "prices", "profile")
    configs = [SHARED / "cases/planning/costs.yaml", SHARED / "cases/network/fitted.yaml"]
    plan = h2supply.solve(**{r: tables.get(r) for r in roles}, design="mixed", config=configs)
    found = plan.choice[what.removeprefix("choice.")] if plan.choice else plan.summary[what]
    assert optimum * (1 - 1e-6) <= found <= optimum * 1.001
