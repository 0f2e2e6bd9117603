"""A PPA below the market price, in planning and in all that follows from a plan."""

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, hours, planning_tables, problem_under_rule, wind_for
from enumeration import Enumeration
from h2supply.config.renewable import Renewable
from h2supply.supply.data.matching import matching_in
from h2supply.supply.solve import solve_supply
from two_days import PRICES, STATIONS, on_site, rule

FLAT = PRICES * 0 + 80
ONE = STATIONS[:1].assign(demand_kg_per_day=995)
MW = 1000 * 56.4 / 24 / 1000  # for that station, with its losses
MWH = MW * 8760
SOLD_KG = 995 * 365


@pytest.fixture(scope="module")
def plan():
    """Cheap power for 40% of its use, and the rest at 10 EUR/MWh above the market."""
    cheap = {"price_eur_per_mwh": 50, "max_mw_per_mw": 0.4}
    return on_site(
        stations=ONE, prices=FLAT, supply=rule(cheap=cheap, rest={"price_eur_per_mwh": 90})
    )


def test_the_gain_and_the_obligation_are_those_worked_out_by_hand(plan):
    assert plan.costs["Renewable contracts"] * SOLD_KG == pytest.approx(MWH * (0.6 * 10 - 0.4 * 30))
    assert plan.summary["counted_gain_eur_per_year"] == pytest.approx(0.4 * MWH * 30)
    owed_eur = MWH * (0.4 * 50 + 0.6 * 90)
    assert plan.summary["take_or_pay_eur_per_year"] == pytest.approx(owed_eur)
    assert plan.contracts["at_limit"].tolist() == [True, False]
    assert f"take or pay {owed_eur:,.0f} EUR a year" in repr(plan)
    assert "The PPA cheap is at its limit at A." in repr(plan)
    assert "PPA rest is" not in repr(plan)


def test_no_plant_is_built_to_trade_power_and_the_earlier_rule_counts_no_gain():
    supply = rule(cheap={"price_eur_per_mwh": 0})
    free = on_site(stations=ONE, prices=FLAT, supply=supply)
    assert free.plants["capacity_mw"].item() == pytest.approx(MW)
    assert free.costs["Renewable contracts"] == pytest.approx(
        -free.costs["Electrolyser electricity"]
    )
    supply["renewable"]["gain"] = "none"
    assert on_site(stations=ONE, prices=FLAT, supply=supply).costs["Renewable contracts"] == 0


@pytest.mark.slow
def test_a_plant_on_ppas_is_hedged_in_other_years_and_in_draws(plan):
    assert h2supply.evaluate(plan, FLAT + 5).years["cost_eur_per_kg"].item() == pytest.approx(
        plan.cost_eur_per_kg
    )
    ranges = {
        "prices.scale": [0.5, 1, 2],
        "supply.renewable.contracts.cheap.price_eur_per_mwh": [40, 50, 60],
    }
    ends = h2supply.uncertainty(plan, draws=1, cores=1, ranges=ranges).drivers["plan_eur_per_kg"]
    change = 10 * 0.4 * MWH / SOLD_KG
    assert (ends - plan.cost_eur_per_kg).tolist() == pytest.approx(
        [0, 0, -change, change], abs=1e-6
    )


def test_in_a_ramp_up_the_gain_is_on_what_is_used_and_the_loss_on_all(plan):
    case = h2supply.business_case(plan, 9, ramp_up=[0.2, 0.5])
    variable, gain_eur = case.cash_flow["variable_eur"], 30 * MWH
    before_gain = variable[3] + 0.4 * gain_eur
    expected = [0.2 * before_gain - 0.2 * gain_eur, 0.5 * before_gain - 0.4 * gain_eur]
    assert variable[1:3].tolist() == pytest.approx(expected)
    assert case.cash_flow["fixed_eur"][1:].nunique() == 1
    assert h2supply.business_case(plan, 9).break_even_eur_per_kg == pytest.approx(
        plan.cost_eur_per_kg
    )


def test_the_best_ppa_earns_first_and_each_year_is_settled_alone():
    index = hours(730, "2029-01-01")
    price = pd.Series(np.where(index.year == 2029, 100.0, 50.0), index, name="A")
    terms = {"fair": {"price_eur_per_mwh": 70}, "best": {"price_eur_per_mwh": 60}}
    firm = dict.fromkeys(terms, pd.DataFrame({"A": 1.0}, index))
    matching = matching_in(price, firm, Renewable(matching="hourly", contracts=terms))
    gained, lost = 1 * 40 + 0.5 * 30, 2 * 20 + 1 * 10
    found = matching.yearly_eur(np.array([2.0, 1.0]), np.full(len(index), 1.5))
    assert found == pytest.approx((lost - gained) * 8760 / 2)


@pytest.mark.slow_beyond(1)
@pytest.mark.parametrize(
    ("seed", "matching", "tank"), [(0, "hourly", True), (3, "monthly", False), (4, "hourly", False)]
)
def test_the_optimum_is_that_of_an_hour_by_hour_model(seed, matching, tank):
    tables = planning_tables(seed, sites=2, stations=2)
    contracts = {
        "wind": {"availability": "wind.csv", "price_eur_per_mwh": 15, "max_mw_per_mw": 0.8},
        "hydro": {"price_eur_per_mwh": 45, "max_mw_per_mw": 1},
    }
    local = {"carrier": "gas", "onsite": {"max_mw": 25}, "storage": {"enabled": tank}}
    problem = problem_under_rule(tables, wind_for(tables, seed), matching, contracts, **local)
    plan = solve_supply(problem, EXACT)
    assert plan.counted_gain_eur().sum() > 0
    assert plan.cost_eur == pytest.approx(Enumeration(problem).optimum_eur(), rel=1e-7)
