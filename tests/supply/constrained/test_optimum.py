"""Plans under limits, against enumeration."""

import math

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, SHARED, needs_shared, planning_problem, planning_tables
from choosing import Whole, choice_of, choice_tables
from enumeration import Enumeration
from h2supply.config.common import Solver
from h2supply.config.limits import Limit
from h2supply.errors import InputError
from h2supply.supply import choose_constrained
from h2supply.supply.choose import choose_stations
from h2supply.supply.constrained import ways
from h2supply.supply.solution import limits
from h2supply.supply.solve import solve_supply
from limited import UnderLimits, volatile

CLOSE = Solver(name="highs", gap=1e-5)
SUPPLY = {"carrier": "gas", "emissions": {"zones_g_per_mj": {"A": 8, "B": 60}}}

# Each end is a multiple of what the plan without limits has, or for a count what it adds to that.
KINDS = {
    "a zone's MW": [("electrolyser_mw", True, "at_most", 0.6)],
    "more plants": [("central_plants", False, "at_least", 1)],
    "budget": [("investment_eur", False, "at_most", 0.95)],
    "emissions": [("co2e_t_per_year", False, "at_most", 0.7)],
    "MW": [("electrolyser_mw", False, "at_most", 0.9)],
    "more MW": [("electrolyser_mw", False, "at_least", 1.2)],
    "fewer plants": [("central_plants", False, "at_most", -1)],
    "a zone's budget": [("investment_eur", True, "at_most", 0.85)],
    "two on MW": [
        ("electrolyser_mw", True, "at_most", 0.7),
        ("electrolyser_mw", False, "at_most", 0.93),
    ],
    "budget and plants": [
        ("investment_eur", False, "at_most", 0.98),
        ("central_plants", False, "at_least", 1),
    ],
    "MW and emissions": [
        ("electrolyser_mw", False, "at_most", 0.93),
        ("co2e_t_per_year", False, "at_most", 0.8),
    ],
    "binding and slack": [
        ("electrolyser_mw", False, "at_most", 0.9),
        ("investment_eur", False, "at_most", 1.5),
    ],
}


def limited(kind, seed, tables=None):
    """The plan without limits, and the problem with limits that this plan breaks."""
    tables = tables or volatile(seed)
    supply = SUPPLY | {"design": ["centralised", "mixed"][seed % 2]}
    free, found = solve_supply(planning_problem(tables, **supply), EXACT), {}
    largest = free.plants.groupby("zone")["capacity_mw"].sum().idxmax()
    for number, (of, in_zone, end, change) in enumerate(KINDS[kind]):
        limit = {"of": of, "zone": [largest] if in_zone else []}
        value = limits.values(free, {"it": Limit(**limit, at_most=0)})["it"]
        bound = max(value + change, 0) if of == "central_plants" else value * change
        found[f"limit{number}"] = limit | {end: float(bound)}
    return free, planning_problem(tables, **supply, limits=found)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, 3])
@pytest.mark.slow_beyond(4)
def test_it_equals_enumeration(kind, seed):
    _, problem = limited(kind, seed)
    optimum_eur = UnderLimits(problem).optimum_eur()
    if optimum_eur == math.inf:
        with pytest.raises(InputError, match=r"No plan can meet supply\.limits\.limit"):
            solve_supply(problem, CLOSE)
        return
    plan = solve_supply(problem, CLOSE)
    assert plan.bound_eur <= optimum_eur * (1 + 1e-7)
    assert plan.cost_eur == pytest.approx(optimum_eur, rel=2e-5)
    assert plan.status == "optimal"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [1])
@pytest.mark.slow_beyond(1)
def test_prices_and_a_shortlist_give_a_valid_bound(kind, seed, monkeypatch):
    """As a large problem is solved."""
    monkeypatch.setattr(ways, "_FEW", 0)
    _, problem = limited(kind, seed)
    optimum_eur = UnderLimits(problem).optimum_eur()
    if optimum_eur == math.inf:
        with pytest.raises(InputError, match="No plan"):
            solve_supply(problem, CLOSE)
        return
    plan = solve_supply(problem, Solver(name="highs", gap=1e-3))
    assert plan.bound_eur <= optimum_eur * (1 + 1e-7) <= plan.cost_eur * (1 + 2e-7)
    assert plan.gap <= 1e-3


@pytest.mark.parametrize(
    "of", ["electrolyser_mw", "central_plants", "investment_eur", "co2e_t_per_year"]
)
def test_a_limit_that_does_not_bind_changes_nothing(of):
    free, _ = limited("MW", 0)
    wide = {"wide": {"of": of, "at_most": 1e10}}
    plan = solve_supply(
        planning_problem(volatile(0), **SUPPLY, design="centralised", limits=wide), EXACT
    )
    assert plan.plants.equals(free.plants)
    assert plan.production_kg.equals(free.production_kg)
    assert not limits.table(plan)["binds"].any()
    assert limits.summary(plan)["added_eur_per_year"] == 0


class _WithTankOf(Enumeration):
    def __init__(self, problem, kg_per_kg_per_h):
        super().__init__(problem)
        self.most = kg_per_kg_per_h

    def program(self, zone, kind):
        program = super().program(zone, kind)
        return program | {"bounds": [*program["bounds"][:-1], (0, self.most)]}


@pytest.mark.slow
def test_a_budget_is_shared_between_the_electrolyser_and_its_tank():
    """For one plant, each of many sizes is tried with the largest tank that the budget leaves."""
    sites, stations, prices, profile = planning_tables(0, 2, 2, days=3)
    prices.iloc[:] = np.repeat([10.0, 20, 500], 24)[:, None]
    tables = sites[:1], stations, prices, 0 * profile + 1
    supply = {"carrier": "gas", "design": "centralised", "storage": {"enabled": True}}
    supply["pipeline"] = {"enabled": False}
    free = solve_supply(planning_problem(tables, **supply), EXACT)
    spent_eur = limits.values(free, {"it": Limit(of="investment_eur", at_most=0)})["it"]
    budget = {"budget": {"of": "investment_eur", "at_most": 0.9 * spent_eur}}
    problem = planning_problem(tables, **supply, limits=budget)
    plan, by_hand = solve_supply(problem, CLOSE), UnderLimits(problem)
    assert 0.1 < plan.plants["storage_kg"].item() / free.plants["storage_kg"].item() < 0.9

    def invested_eur(of, mw):
        delivered = sum(of.delivered_eur("site0", name, "gas") for name in stations.index)
        return of.capital_eur("gas", mw) + delivered

    costs, zone = [], sites.at["site0", "zone"]
    others_eur = sum(by_hand.delivered_eur("site0", name, "gas") for name in stations.index)
    others_eur += np.nan_to_num(sites.at["site0", "connection_eur_per_year"])
    for mw in plan.plants["capacity_mw"].item() * np.linspace(0.9, 1.1, 11):
        left_eur = 0.9 * spent_eur - by_hand.invested_eur(lambda of, mw=mw: invested_eur(of, mw))
        tank_kg = left_eur / problem.supply.storage.gas.investment_eur_per_kg
        if tank_kg >= 0:
            one = _WithTankOf(problem, tank_kg * by_hand.mw_per_kg_per_h / mw)
            kg = stations["demand_kg_per_day"].sum()
            costs.append(others_eur + one.plant_eur(zone, "gas", kg, (mw, mw)))
    assert plan.bound_eur <= min(costs) * (1 + 1e-7)
    assert plan.cost_eur == pytest.approx(min(costs), rel=2e-5)


@pytest.mark.parametrize(
    ("seed", "end", "is_large"),
    [(1, "at_most", False), (2, "at_least", False), (2, "at_most", True), (0, "at_least", True)],
)
@pytest.mark.slow_beyond(1)
def test_so_many_chosen_stations(seed, end, is_large, monkeypatch):
    tables, terms = (
        choice_tables(seed),
        {"supply.carrier": "gas", "demand.stations.choice.gap": 1e-4},
    )
    tables[2]["open"] = False
    free = choose_stations(choice_of(tables, **terms), CLOSE)
    count = len(free.problem.stations) + (1 if end == "at_least" else -1)
    count = min(max(count, 1), 3)
    choice = choice_of(tables, **terms, **{"supply.limits": {"n": {"of": "stations", end: count}}})
    keeps = (
        (lambda built: len(built) >= count) if end == "at_least" else (lambda b: len(b) <= count)
    )
    optimum_eur = Whole(choice, tables, keeps).optimum_eur()
    if is_large:
        monkeypatch.setattr(choose_constrained, "_FEW_SALES", 0)
    plan = choose_stations(choice, CLOSE)
    total_eur = plan.sales.total_eur(plan.cost_eur)
    assert plan.sales.bound_eur <= optimum_eur * (1 + 1e-7) <= total_eur * (1 + 2e-7)
    assert total_eur == pytest.approx(optimum_eur, rel=0.02 if is_large else 2e-4)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("row", range(8))
def test_the_known_optima(row):
    cases = SHARED / "cases"
    known = pd.read_csv(cases / "buildout/limits.csv").iloc[row].dropna()
    limit = known.drop(["case", "total_eur_per_year"]).to_dict()
    configs = ["planning/costs.yaml", "network/fitted.yaml", "buildout/simple.yaml"]
    plan = h2supply.solve(
        **{path.stem: path for path in (cases / known["case"]).glob("*.csv")},
        design="mixed",
        gap=2e-4,
        config=[cases / name for name in configs],
        supply={"limits": {"it": limit} if limit else {}},
    )
    whole = plan.summary.get("choice")
    total_eur = whole["total_eur_per_year"] if whole else plan.summary["cost_eur_per_year"]
    bound_eur = whole["bound_eur_per_year"] if whole else total_eur * (1 - plan.gap)
    assert total_eur == pytest.approx(known["total_eur_per_year"], rel=1e-3)
    assert bound_eur <= known["total_eur_per_year"] + 1
