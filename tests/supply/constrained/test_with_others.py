"""Limits together with the other features."""

import math

import pandas as pd
import pytest

import h2supply
from builders import EXACT, planning_problem, problem_under_rule, wind_for
from enumeration import Enumeration
from h2supply.config.common import Solver
from h2supply.supply.constrained import ways
from h2supply.supply.solution import investment, limits
from h2supply.supply.solve import solve_supply
from industry import WithIndustry, industry_problem, industry_tables
from limited import volatile

CLOSE = Solver(name="highs", gap=1e-4)
CONTRACTS = {"wind": {"availability": "wind.csv", "price_eur_per_mwh": 150}}


def in_zone(mw, zone="A"):
    return {"cap": {"of": "electrolyser_mw", "zone": zone, "at_most": mw}}


def with_features(name, tables, **supply):
    supply = {"design": "centralised", "carrier": "gas"} | supply
    if name == "rule":
        return problem_under_rule(tables, wind_for(tables, 0), "monthly", CONTRACTS, **supply)
    if name == "existing":
        existing = pd.DataFrame({"name": ["site0"], "capacity_mw": [4.0], "carrier": "gas"})
        return planning_problem(tables, existing=existing, **supply)
    changes = {"tanks": {"storage": {"enabled": True}}, "carriers": {"carrier": "best"}}
    return planning_problem(tables, **supply | changes[name])


@pytest.mark.parametrize("name", ["existing", "tanks", "rule", "carriers"])
@pytest.mark.parametrize("few", [400, 0])
@pytest.mark.slow
def test_a_cap_on_a_zone_with_one_site_is_a_cap_on_that_site(name, few, monkeypatch):
    monkeypatch.setattr(ways, "_FEW", few)
    sites, stations, prices, profile = volatile(0, days=2)
    others = stations, prices.add([0, 60]), profile
    free = solve_supply(with_features(name, (sites, *others)), CLOSE)
    mw = 0.8 * free.plants.at["site0", "capacity_mw"]
    plan = solve_supply(with_features(name, (sites, *others), limits=in_zone(mw)), CLOSE)
    sites.loc["site0", "max_mw"] = mw
    optimum_eur = Enumeration(with_features(name, (sites, *others))).optimum_eur()
    assert 1.0005 * free.cost_eur < plan.bound_eur <= optimum_eur * (1 + 1e-7)
    assert plan.cost_eur == pytest.approx(optimum_eur, rel=2e-4)


@pytest.mark.parametrize("seed", [0, 2])
@pytest.mark.slow
def test_a_cap_at_the_works_own_mw_leaves_the_stations_to_the_source(seed):
    (sites, *others), industry = industry_tables(seed, stations=3)
    tables = sites.assign(build_mw=math.nan), *others
    industry.sources[["price_eur_per_kg", "max_kg_per_day"]] = 14, math.nan
    free = solve_supply(industry_problem(tables, industry, carrier="gas"), CLOSE)
    own_mw = free.works.plants["capacity_mw"].sum()
    cap = {"cap": {"of": "electrolyser_mw", "at_most": own_mw + 0.01}}
    problem = industry_problem(tables, industry, carrier="gas", limits=cap)
    plan = solve_supply(problem, CLOSE)
    assert list(plan.plants.index) == ["source0"] != list(free.plants.index)
    assert limits.values(plan)["cap"] == pytest.approx(own_mw)
    by_hand = WithIndustry(problem, tables, industry).site_eur("source0", (*tables[1].index,))
    assert plan.cost_eur == pytest.approx(by_hand)


def test_leased_vehicles_cost_the_same_and_are_no_investment():
    supply = {"design": "centralised", "carrier": "gas", "pipeline": {"enabled": False}}
    owned, leased = (
        solve_supply(planning_problem(volatile(0), **supply, transport={"leased": is_so}), EXACT)
        for is_so in (False, True)
    )
    assert leased.cost_eur == pytest.approx(owned.cost_eur)
    assert investment.investment_eur(owned)["vehicles"] > 0
    assert investment.investment_eur(leased) == investment.investment_eur(owned) | {"vehicles": 0}


@pytest.mark.slow
def test_other_years_and_draws_keep_the_limits():
    """Without the limit, the best plan at the plan's own prices would leave it a large regret."""
    sites, stations, prices, _ = volatile(0)
    given = {"sites": sites, "stations": stations, "prices": prices, "use": "planning"}
    given |= {"design": "centralised", "carrier": "gas"}
    mw = 0.9 * h2supply.solve(**given).plants["capacity_mw"].sum()
    plan = h2supply.solve(**given, supply={"limits": in_zone(mw, ["A", "B"])})
    assert plan.summary["limits"]["added_eur_per_year"] > 0.1 * plan.summary["cost_eur_per_year"]
    assert h2supply.evaluate(plan, prices).years["regret"].item() == pytest.approx(0, abs=0.01)
    draws = h2supply.uncertainty(plan, draws=2, ranges={"finance.wacc": [0.07, 0.08, 0.09]}).draws
    assert list(draws["best_eur_per_kg"]) == pytest.approx(list(draws["plan_eur_per_kg"]), rel=0.01)
