"""The planning model against enumeration, known optima and outside figures."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import holmberg
from builders import (
    EXACT,
    SHARED,
    hours,
    needs_shared,
    planning_problem,
    planning_tables,
    random_tables,
)
from enumeration import Enumeration
from h2supply.config.common import Solver
from h2supply.config.load import load_settings
from h2supply.facility_location import curve
from h2supply.supply.solve import solve_supply

CHEAP_LIQUID = {
    "liquefaction": {"reference_investment_eur": 1.5e7, "kwh_per_kg": 2},
    "liquid": {"station_cost_factor": 1},
}
CHEAP_LOHC = {"lohc": {"station_cost_factor": 1.1, "station_heat_kwh_per_kg": 2}}
STORAGE = {"storage": {"enabled": True, "liquid": {"boil_off_per_day": 0.02}}}
CASES = [
    {},
    {"design": "centralised", "carrier": "gas", "transport": {"max_driving_h": 1.5}},
    {"carrier": "liquid", **CHEAP_LIQUID},
    {"design": "centralised", "carrier": "lohc", "central": {"min_mw": 45}},
    {"design": "centralised", "central": {"max_mw": 22, "min_mw": 0}, **CHEAP_LIQUID},
    {**CHEAP_LOHC, "transport": {"toll_eur_per_km": 0.3, "cost_factor": 0.8}},
    {"design": "decentralised", "station": {"learning_rate": 0.1}},
    {"pipeline": {"investment_eur_per_km": 30_000}, "electrolyser": {"scale_exponent": 0.6}},
    {"carrier": "gas", **STORAGE},
    {"design": "centralised", **CHEAP_LIQUID, **STORAGE},
    {"design": "centralised", "carrier": "lohc", **STORAGE},
]


@cache
def solved(seed):
    """Every other case has its costs as curves, where so few stations would have them by load."""
    problem = planning_problem(planning_tables(seed), **CASES[seed % len(CASES)])
    with pytest.MonkeyPatch.context() as patch:
        if seed % 2:
            patch.setattr(curve, "MAX_LEVELS", 0)
        return solve_supply(problem, EXACT)


SEEDS = range(2 * len(CASES))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow_beyond(1)
def test_the_optimum_is_that_of_enumeration(seed):
    plan = solved(seed)
    assert plan.cost_eur == pytest.approx(Enumeration(plan.problem).optimum_eur(), rel=1e-8)
    assert plan.status == "optimal"


@pytest.mark.slow
def test_those_cases_use_every_mode_tanks_and_sizes_at_and_inside_their_limits():
    plans = [solved(seed) for seed in SEEDS]
    modes = {mode for plan in plans for mode in plan.modes}
    assert modes == {"onsite", "gas", "liquid", "lohc", "pipeline"}
    central = pd.concat(
        plan.plants.query("kind == 'central'").assign(
            least=plan.problem.supply.central.min_mw,
            most=plan.problem.sites.reindex(columns=["max_mw"])["max_mw"].fillna(
                plan.problem.supply.central.max_mw
            ),
            output=plan.production_kg.mean() * plan.problem.mw_per_kg_per_h,
        )
        for plan in plans
        if "central" in set(plan.plants["kind"])
    )
    size = central["capacity_mw"]
    assert np.isclose(size, central["most"]).any()
    assert np.isclose(size, central["least"]).any()
    inside = (size > central["least"] + 0.1) & (size < central["most"] - 0.1)
    assert (inside & (size > 1.5 * central["output"])).any()
    assert set(central.query("storage_kg > 0")["carrier"]) == {"gas", "liquid", "lohc"}


def test_each_plant_chooses_its_own_carrier():
    """One station is next door to its site, and the others are seven hours from theirs."""
    tables = planning_tables(0, sites=2, stations=3)
    rows = [("site1", "station0", 1), ("site0", "station1", 420), ("site0", "station2", 420)]
    km = pd.DataFrame(rows, columns=["site", "station", "distance_km"])
    plan = solve_supply(planning_problem(tables, km, design="centralised", **CHEAP_LIQUID), EXACT)
    assert list(plan.modes) == ["pipeline", "liquid", "liquid"]
    assert plan.plants["carrier"].to_dict() == {"site0": "liquid", "site1": "gas"}
    assert plan.cost_eur == pytest.approx(Enumeration(plan.problem).optimum_eur(), rel=1e-8)


@pytest.mark.parametrize("seed", [0, 4, 9])
@pytest.mark.slow_beyond(1)
def test_the_stations_costs_add_up_to_the_total(seed):
    plan = solved(seed)
    yearly_kg = 365 * plan.problem.demand_kg_per_day
    assert plan.station_eur_per_kg @ yearly_kg == pytest.approx(plan.cost_eur)
    at_gate = ["PCC", "POC", "SWC", "GFC", "CCC", "COC", "STC"]
    assert plan.links["plant"].map(plan.gate_eur_per_kg) @ yearly_kg == pytest.approx(
        sum(plan.components_eur.get(code, 0) for code in at_gate)
    )


def test_a_station_further_away_pays_for_its_own_driving():
    sites, stations, prices, _ = random_tables(0, sites=1, stations=2)
    km = pd.DataFrame({"site": "site0", "station": stations.index, "distance_km": [100, 160]})
    tables = (sites, stations.assign(demand_kg_per_day=995), prices, None)
    plan = solve_supply(planning_problem(tables, km, design="centralised", carrier="gas"), EXACT)
    # A trip a day is 120 km and 2 hours longer.
    vehicle_eur = 210_000 * (0.174015 + 0.12) + 860_000 * (0.132695 + 0.02)
    trip_eur = 120 * 0.08 * 9 + 2 * (35 + vehicle_eur / 4000)
    assert plan.station_eur_per_kg.diff().iloc[1] == pytest.approx(trip_eur / 995, rel=1e-5)


def test_a_sparse_table_of_distances_with_its_own_hours():
    tables, rng = planning_tables(3), np.random.default_rng(0)
    pairs = pd.MultiIndex.from_product(
        [tables[0].index, tables[1].index], names=["site", "station"]
    )
    table = pairs.to_frame().assign(
        distance_km=rng.uniform(5, 300, 15), driving_h=rng.choice([np.nan, 1, 4, 9.5], 15)
    )
    table = table.iloc[[14, 0, 7, 1, 3, 4, 5, 8, 11, 12]]
    plan = solve_supply(planning_problem(tables, table, design="centralised"), EXACT)
    assert plan.cost_eur == pytest.approx(Enumeration(plan.problem).optimum_eur(), rel=1e-8)
    used = table.loc[list(zip(plan.links["plant"], plan.links.index, strict=True))]
    assert list(plan.links["distance_km"]) == list(used["distance_km"])


def test_the_load_has_each_plants_own_steps_and_losses():
    plan = solved(3)
    sold_kg = 2 * plan.problem.demand_kg_per_day.sum()
    assert plan.load_mw.sum(axis=None) == pytest.approx(sold_kg / 0.995 / 0.99 * 0.05677)


def test_the_production_cost_of_him():
    """992 EUR per kg a day, 8%, 10 years, 3% O&M, 5,300 hours, 60 EUR/MWh and 0.04 EUR of water."""
    sites, stations, _, _ = random_tables(0, sites=1, stations=1)
    kg_per_day = 24 * 10_000 / 47.6 * 5300 / 8760
    prices = pd.DataFrame(60.0, hours(1), ["A", "B"])
    problem = planning_problem(
        (sites, stations.assign(demand_kg_per_day=kg_per_day), prices, None),
        design="centralised",
        carrier="gas",
        electrolyser={
            "investment_eur_per_kw": 992 * 24 / 47.6,
            "kwh_per_kg": 47.6,
            "lifetime_years": 10,
            "om_share": 0.03,
            "stack_eur_per_kw": 0,
        },
        central={"min_mw": 10, "max_mw": 10, "grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 0},
        compression={"reference_investment_eur": 0, "kwh_per_kg": 0, "loss": 0},
        gas={"station_loss": 0},
    )
    assert round(solve_supply(problem, EXACT).gate_eur_per_kg.item(), 4) == 3.7002


@needs_shared
@pytest.mark.parametrize("instance", ["p2", "p13", "p41"])
@pytest.mark.slow
def test_holmbergs_published_optima(instance):
    folder = SHARED / "data/facility_location/holmberg"
    optimum = pd.read_csv(folder / "optima.csv", index_col="instance").at[instance, "optimum"]
    plan = solve_supply(holmberg.problem(folder / instance), Solver(name="highs", gap=holmberg.GAP))
    assert (plan.cost_eur, plan.status) == (pytest.approx(optimum), "optimal")


@needs_shared
def test_the_preset_has_the_reference_costs():
    preset = load_settings(overrides={"use": "planning"})
    reference = load_settings(
        SHARED / "cases/planning/costs.yaml",
        SHARED / "cases/backbone/network.yaml",
        overrides={"supply.electrolyser.scale_ends_mw": 100},
    )
    assert (preset.supply, preset.finance) == (reference.supply, reference.finance)
