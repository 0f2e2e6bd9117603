"""The master problem on its own, with every link and every size, and no search before it."""

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, planning_problem, planning_tables, problem_of, random_tables
from enumeration import Enumeration
from h2supply.model.master import Master
from h2supply.supply.constrained.master import OpenMaster
from h2supply.supply.constrained.ways import every_way
from h2supply.supply.plant.chords import Chords
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import DailyPlanner
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solve import beside_works, solve_supply
from industry import WithIndustry, industry_problem, industry_tables

CASES = [
    {"carrier": "gas"},
    {"carrier": "gas", "design": "centralised", "storage": {"enabled": True}},
    {"design": "centralised", "central": {"min_mw": 9}},
    {"carrier": "liquid", "electrolyser": {"scale_ends_mw": 12}},
]


def alone(problem, add_rows=None):
    """Its answer and its model, once the chords and cuts are exact where the answer lies."""
    refining = OpenMaster(Plants(problem, EXACT), None, tolerance=0)
    while True:
        master = Master(refining.tables(every_way(problem)), add_rows)
        found = master.solve(EXACT)
        if not refining.examine(found, closely=True).is_refined:
            return found, master.model


def totals(model):
    names = ("is_built", "capacity_mw", "throughput_kg_per_day")
    return pd.DataFrame({name: model[name].solution.to_series() for name in names})


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_beyond(1)
def test_it_equals_enumeration(seed):
    problem = planning_problem(planning_tables(seed, 3, 4), **CASES[seed % 4])
    found, _ = alone(problem)
    expected = pytest.approx(Enumeration(problem).optimum_eur(), rel=1e-7)
    assert (found.cost_eur, found.bound_eur) == (expected, expected)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow_beyond(1)
def test_it_equals_enumeration_with_works_sources_and_decided_sites(seed):
    tables, industry = industry_tables(seed, stations=3)
    problem = industry_problem(tables, industry, carrier="gas")
    found, model = alone(beside_works(problem, EXACT)[0])
    expected = WithIndustry(problem, tables, industry).optimum_eur()
    assert found.cost_eur == pytest.approx(expected, rel=1e-7)
    assert totals(model).at["source0", "capacity_mw"] == 0


@pytest.mark.slow
def test_it_equals_the_hourly_formulation_at_the_thesis_s_costs():
    tables = random_tables(3, sites=2, stations=3, days=1)
    found, _ = alone(problem_of(tables))
    hourly = problem_of(tables, formulation="hourly")
    assert found.cost_eur == pytest.approx(solve_supply(hourly, EXACT).cost_eur, rel=1e-7)


def test_its_variables_have_every_plant_and_those_that_stand_idle():
    sites, stations, prices, profile = planning_tables(0, 2, 3)
    sites.loc["far"] = {"lat": 70, "lon": 15, "zone": "A"}
    existing = pd.DataFrame({"name": ["far"], "capacity_mw": [7.0]})
    problem = planning_problem((sites, stations, prices, profile), existing=existing, carrier="gas")
    plan, found = solve_supply(problem, EXACT), totals(alone(problem)[1])
    assert list(found.index) == ["far", "site0", "site1", *stations.index]
    assert found.loc["far"].tolist() == pytest.approx([1, 7, 0])
    built = found[found["is_built"] > 0.5]
    assert built["capacity_mw"].to_dict() == pytest.approx(plan.plants["capacity_mw"].to_dict())
    assert built["throughput_kg_per_day"].to_dict() == pytest.approx(
        plan.throughput_kg_per_day.to_dict()
    )


def test_a_row_on_capacity_gives_a_smaller_plant_and_a_higher_bound():
    """Half of the hours are far cheaper, so the best plant is larger than it must be."""
    sites, stations, prices, profile = planning_tables(0, 2, 3)
    prices.iloc[:] = np.resize([10.0, 600], len(prices))[:, None]
    tables, given = (stations, prices, profile), {"design": "centralised", "carrier": "gas"}
    free = solve_supply(planning_problem((sites[:1], *tables), **given), EXACT)
    cap_mw = 0.8 * free.plants.at["site0", "capacity_mw"]

    def cap(model):
        model.add_constraints(model["capacity_mw"].sel(plant="site0") <= cap_mw, name="cap")

    found, model = alone(free.problem, cap)
    capped = planning_problem((sites[:1].assign(max_mw=cap_mw), *tables), **given)
    optimum_eur = Enumeration(capped).optimum_eur()
    assert totals(model).at["site0", "capacity_mw"] == pytest.approx(cap_mw)
    assert 1.01 * free.cost_eur < found.bound_eur == pytest.approx(optimum_eur, rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_chords_and_cuts_lie_under_the_cost_at_any_capacity_and_throughput(seed):
    rng = np.random.default_rng(seed)
    prices, factors = 1 + rng.normal(size=(5, 24)), rng.uniform(0.8, 1.2, 5)
    planner = DailyPlanner(prices, factors, lambda k: 2500 * (k / 50) ** [0.6, 1][seed % 2])
    chords = Chords(planner, Limits(10, 100, 0), (20, 1900))
    chords.touch(np.geomspace(20, 1900, 5))
    assert (len(chords.all()) == 1) == bool(seed % 2)
    for chord in chords.all():
        for capacity in np.linspace(chord.least_capacity, chord.most_capacity, 5):
            size = capacity / 24
            for throughput in capacity * np.linspace(0.05, 1 / factors.max(), 7):
                believed = chord.fixed_eur + chord.eur_per_capacity * capacity
                believed += (chord.cuts @ [capacity, throughput]).max()
                true = planner.operate(throughput, Limits(size, size, 0)).cost_eur
                assert believed <= true + 1e-7
