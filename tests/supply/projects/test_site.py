"""A project's optimum, and the check of its flows."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, SHARED, needs_shared
from h2supply.config.common import Solver
from h2supply.errors import SolveError
from h2supply.supply.data import problem as problems
from h2supply.supply.optimisation.projects import program
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan
from projects import BATTERY, CURVE, HEAT, LINEAR, OWN, RESERVES, STATES, in_pypsa, ppa, project

CLOSE = Solver(name="highs", gap=1e-4)
LIMITED = {"import_mw": 14, "export_mw": 6, "heat_mw": 3, "wind_max_mw": 30, "solar_mw": 8}
LIMITED["tank_eur_per_kg"] = 200
EVERY = OWN | BATTERY | HEAT | CURVE | STATES | RESERVES | ppa(95, max_mw_per_mw=0.5)
COLUMNS = LIMITED | {"shortfall_eur_per_kg": 6, "tank_max_kg": 300, "delivery_h": 3}


@pytest.fixture(scope="module")
def plan():
    return solve_supply(project(EVERY, **COLUMNS), Solver(name="highs", gap=0.003))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow_beyond(1)
def test_it_equals_the_same_site_in_pypsa(seed):
    columns = {name: mw for name, mw in LIMITED.items() if name != "solar_mw"}
    problem = project(OWN | BATTERY | HEAT | LINEAR, seed, **columns)
    found = solve_supply(problem, EXACT)
    assert (found.plants[["wind_mw", "battery_mwh", "storage_kg"]] > 1).all(axis=None)
    assert found.net_cost_eur == pytest.approx(in_pypsa(problem), rel=1e-7)


@pytest.mark.parametrize("supply", [{}, ppa(40), ppa(150, "monthly")])
@pytest.mark.slow_beyond(1)
def test_without_any_option_it_is_the_works_of_the_search(supply, monkeypatch):
    """That holds its economies of scale, and its bound, to a method that enumeration confirms."""
    plain = solve_supply(project(supply), EXACT)
    monkeypatch.setattr(problems, "are_projects", lambda *_: True)
    found = solve_supply(project(supply), CLOSE)
    assert found.flows and not plain.flows
    assert found.bound_eur <= plain.cost_eur * (1 + 1e-9) <= found.cost_eur * (1 + 2e-9)
    assert found.gap <= 1e-4


@pytest.mark.slow
def test_its_bound_lies_under_every_size_even_where_scale_pays_most():
    supply = OWN | {"electrolyser.scale_exponent": 0.5, "electrolyser.scale_ends_mw": None}
    found = solve_supply(project(supply, import_mw=12), CLOSE)
    sizes = [*np.geomspace(22, 150, 8), found.plants["capacity_mw"].item()]
    fixed = (project(supply, import_mw=12, build_mw=mw, max_mw=mw) for mw in sizes)
    least_eur = min(solve_supply(each, EXACT).cost_eur for each in fixed)
    assert found.bound_eur <= least_eur * (1 + 1e-9)
    assert found.cost_eur == pytest.approx(least_eur, rel=1e-4)


@pytest.mark.slow
def test_adding_an_option_never_raises_the_optimum():
    seed = 0
    options = [(OWN, {}), (BATTERY, {}), (CURVE, {}), (HEAT, {}), (RESERVES, {})]
    options += [({}, {"export_mw": 5}), ({}, {"delivery_h": 24}), ({}, {"shortfall_eur_per_kg": 4})]
    supply, columns, costs = LINEAR | ppa(130), {"import_mw": 40}, []
    for number in np.random.default_rng(seed).permutation(len(options)):
        supply, columns = supply | options[number][0], columns | options[number][1]
        costs.append(solve_supply(project(supply, seed, **columns), EXACT).net_cost_eur)
    assert (np.diff(costs) <= 1e-8 * costs[0]).all()
    assert costs[-1] < 0.9 * costs[0]


def test_a_cheap_ppa_earns_nothing_once_the_generators_make_more_than_is_used():
    """So the best of both ways is taken, and a large farm is not curtailed to earn on a PPA."""
    supply = LINEAR | {"generators": {"wind": OWN["generators"]["wind"]}}
    large = {"wind_mw": 150, "export_mw": 150}
    with_ppa, without = (
        solve_supply(project(supply | more, **large), EXACT) for more in (ppa(1), {})
    )
    assert with_ppa.problem.matching["A"].counts_gain
    assert with_ppa.counted_gain_eur().item() == 0
    assert with_ppa.net_cost_eur == pytest.approx(without.net_cost_eur)


def test_the_power_business_does_not_cheapen_the_hydrogen():
    """A free farm that can sell all its power leaves hydrogen at what that power would fetch."""
    free = {"generators": {"wind": OWN["generators"]["wind"] | {"investment_eur_per_kw": 0}}}
    supply = LINEAR | {"central": {"grid_eur_per_mwh": 0, "grid_eur_per_kw_year": 0}}
    problem = project(supply | free, wind_mw=50, export_mw=100)
    found, on_the_grid = solve_supply(problem, EXACT), solve_supply(project(supply), EXACT)
    earned = (
        50 * problem.series["generators.wind"]["A"] * problem.prices_eur_per_mwh["A"].clip(lower=0)
    )
    assert found.power_only_eur["Mill"] == pytest.approx(-8760 * earned.mean())
    assert found.cost_eur_per_kg == pytest.approx(on_the_grid.cost_eur_per_kg)
    assert found.net_cost_eur == pytest.approx(found.cost_eur - 8760 * earned.mean())


def test_a_minimum_load_gives_the_best_of_all_states():
    """Without a tank, only starts link the hours, so the best states are found hour by hour."""
    supply = LINEAR | STATES | {"electrolyser.start_eur_per_mw": 15}
    columns = {"build_mw": 20, "max_mw": 20, "tank_max_kg": 0, "shortfall_eur_per_kg": 4}
    problem = project(supply, days=1, **columns)
    found, unit = solve_supply(problem, Solver(name="highs", gap=1e-6)), problem.supply.electrolyser
    price = problem.prices_eur_per_mwh["A"].to_numpy() + 2
    kg, wear = 8000 / 24, 20 * 1000 * unit.stack_eur_per_kw / unit.stack_hours
    made = np.array([[0.3 * 20_000 / unit.kwh_per_kg], [kg]])
    running = (made * (price * unit.kwh_per_kg / 1000 + unit.water_eur_per_kg - 4)).min(
        axis=0
    ) + wear
    hourly = np.array([running, 0.02 * 20 * price, 0 * price]) + 4 * kg
    least_eur = math.inf
    for last in range(3):
        costs = np.where(np.arange(3) == last, 0, np.inf)
        for hour in range(24):
            steps = [[costs[a] + 15 * 20 * (a == 2 != b) for a in range(3)] for b in range(3)]
            costs = np.min(steps, axis=1) + hourly[:, hour]
        least_eur = min(least_eur, costs[last])
    flows, on_size = found.flows["Mill"], found.components_eur["PCC"] + 20_000 * 28
    assert flows["standby_mw"].any() and flows["start_mw"].any()
    assert found.cost_eur - on_size == pytest.approx(365 * least_eur, rel=1e-6)
    assert found.bound_eur <= found.cost_eur


def test_with_every_option_each_limit_binds_and_each_term_counts(plan):
    """So the check, which every plan passes, sees any row or term that the model loses."""
    flows, sizes = plan.flows["Mill"], plan.plants.loc["Mill"]
    reached = {
        "import_mw": 14,
        "export_mw": 6,
        "heat_mw": 3,
        "level_kg": 300,
        "reserve_up_mw": 0.5 * sizes["capacity_mw"],
        "reserve_down_mw": 0.3 * sizes["capacity_mw"],
    }
    assert flows[list(reached)].max().to_dict() == pytest.approx(reached)
    loads = (flows["electrolysis_mw"] / flows["running_mw"])[flows["running_mw"] > 1]
    assert loads.min() == pytest.approx(0.3)
    assert list(sizes[["wind_mw", "solar_mw"]]) == pytest.approx([30, 8])
    assert [code for code, eur in plan.components_eur.items() if abs(eur) < 1] == []
    assert plan.gap < 0.01


@pytest.mark.parametrize(
    ("supply", "columns"),
    [
        (OWN | BATTERY | HEAT | RESERVES | ppa(40, max_mw_per_mw=0.5), LIMITED),
        (OWN | BATTERY | CURVE, {"import_mw": 0}),
        (OWN | {"limits.budget": {"of": "investment_eur", "at_most": 7e7}}, {}),
        (EVERY, COLUMNS),
    ],
)
@pytest.mark.slow
def test_with_its_sizes_apart_as_on_a_long_horizon_it_is_the_same(supply, columns, monkeypatch):
    whole = solve_supply(project(supply, **columns), CLOSE)
    monkeypatch.setattr(program, "_LONG_H", 0)
    apart = solve_supply(project(supply, **columns), CLOSE)
    assert apart.bound_eur + sum(apart.power_only_eur.values()) <= whole.net_cost_eur * (1 + 1e-8)
    assert apart.cost_eur == pytest.approx(whole.cost_eur, rel=2e-4 + 2 * whole.gap)
    assert apart.gap <= max(1e-4, 3 * whole.gap)


def changed(plan, sizes=(), **flows):
    table = plan.flows["Mill"].assign(**flows)
    return replace(plan, flows={"Mill": table}, plants=plan.plants.assign(**dict(sizes)))


def under(plan, supply=(), **columns):
    return replace(plan, problem=project(EVERY | dict(supply), **COLUMNS | columns))


FAULTS = {
    "the power balance": lambda p: changed(p, import_mw=lambda t: 0.99 * t["import_mw"]),
    "the limit on import": lambda p: under(p, import_mw=13),
    "the limit on export": lambda p: under(p, export_mw=5),
    "the connection": lambda p: changed(p, {"connection_mw": 10}),
    "the curve": lambda p: under(p, {"electrolyser.part_load": {0.25: 53, 0.5: 53, 0.75: 55}}),
    "one state in each hour": lambda p: changed(p, {"capacity_mw": p.plants["capacity_mw"] + 1}),
    "the minimum load": lambda p: under(p, {"electrolyser.min_load": 0.9}),
    "each start counts": lambda p: changed(p, start_mw=0.0),
    "the availability of wind": lambda p: changed(p, {"wind_mw": 29}),
    "the size of solar": lambda p: under(p, solar_mw=9),
    "the largest size of wind": lambda p: under(p, wind_max_mw=29),
    "the battery's balance": lambda p: under(p, {"battery.round_trip_efficiency": 0.9}),
    "the battery's MW": lambda p: changed(p, {"battery_mw": 0.9 * p.plants["battery_mw"]}),
    "the battery's MWh": lambda p: changed(p, {"battery_mwh": 0.9 * p.plants["battery_mwh"]}),
    "the share of heat": lambda p: under(p, {"electrolyser.heat.share": 0.1}),
    "the limit on heat": lambda p: under(p, heat_mw=2),
    "the share of reserves": lambda p: under(p, {"reserves.up.max_share": 0.4}),
    "reserves fit the electrolyser": lambda p: changed(
        p, reserve_down_mw=lambda t: t["reserve_down_mw"].max()
    ),
    "the largest tank": lambda p: under(p, tank_max_kg=200),
    "shortfall has a price": lambda p: under(p, shortfall_eur_per_kg=math.nan),
    "each window's delivery": lambda p: under(p, delivery_h=2),
    "the hourly balance": lambda p: changed(p, shortfall_kg=0.0),
    "contracts yield": lambda p: replace(p, contracts_mw=0.5 * p.contracts_mw),
    "the optimiser agrees": lambda p: under(p, {"electrolyser.heat.price_eur_per_mwh": 30}),
}


@pytest.mark.parametrize("rule", FAULTS)
def test_the_check_finds_a_fault_in_each_asset(rule, plan):
    with pytest.raises(SolveError, match=f"fails its check, {rule}"):
        check_plan(FAULTS[rule](plan))


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("row", range(11))
def test_the_known_optima(row, monkeypatch):
    monkeypatch.chdir(SHARED / "cases/project")
    known = pd.read_csv("optima.csv").iloc[row]
    config = ["../planning/costs.yaml", *known["config"].split()]
    found = h2supply.solve(works=known["works"], prices="prices.csv", config=config, gap=1e-4)
    columns = ["cost_eur_per_year", "power_only_eur_per_year"]
    assert list(found.works.loc["Mill", columns]) == pytest.approx(list(known[columns]), rel=5e-4)
