"""The closed forms, against independent values, quadrature and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from h2supply.studies.wind import simulation
from h2supply.studies.wind.branch_and_price import branch_and_price
from h2supply.studies.wind.distributions import Empirical, Normal, Uniform
from h2supply.studies.wind.plant import Plant
from h2supply.studies.wind.problem import Market, Plan, Problem
from studies.wind.markets import defaults, distributions, random_problem

KINDS = ["normal", "uniform", "empirical"]


def spanish_plant(**model):
    return Plant(defaults().model.but(**model), Uniform(0, 10083.334), Normal(39, 15.6))


@pytest.mark.parametrize(
    ("price", "efficiency", "demand", "transport", "margin", "capacity", "profit"),
    [
        (3.25, 18.71, 1000, 0, 1.114012, 1002.664, 33.4566),
        (3.50, 18.71, 1000, 0.10, 1.251701, 1002.664, 171.1453),
        (4.00, 22.52, 8000, 0.05, 2.130886, 8146.116, 6943.6770),
    ],
)
def test_unit_values(price, efficiency, demand, transport, margin, capacity, profit):
    plant = spanish_plant(hydrogen_price_eur_per_kg=price, efficiency_kg_per_mwh=efficiency)
    assert plant.margin_eur_per_kg(transport) == pytest.approx(margin, rel=1e-5)
    assert plant.capacity_kg_per_h(demand) == pytest.approx(capacity, rel=1e-5)
    assert plant.profit_eur_per_h(demand, transport) == pytest.approx(profit, rel=1e-5)


@pytest.mark.parametrize(
    ("efficiency", "prices", "published"),
    [(18.71, (3.5, 4), 19796.7), (22.52, (3.25, 3.5), 10083.0), (22.52, (3.5, 4), 20355.8)],
)
def test_price_steps_of_table_4_1_follow_the_margin(efficiency, prices, published):
    low, high = (
        spanish_plant(hydrogen_price_eur_per_kg=p, efficiency_kg_per_mwh=efficiency) for p in prices
    )
    step = 40836 * (high.margin_eur_per_kg(0) - low.margin_eur_per_kg(0))
    assert step == pytest.approx(published, rel=1e-4)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Normal(30, 40), stats.norm(30, 40)),
        (Uniform(20, 90), stats.uniform(20, 70)),
        (Uniform(-30, 90), stats.uniform(-30, 120)),
    ],
)
@pytest.mark.parametrize("cap", [5, 45, 85])
def test_capped_mean_is_the_integral_and_has_an_inverse(ours, theirs, cap):
    mean = integrate.quad(theirs.sf, 0, cap, points=[min(20, cap)])[0]
    assert ours.capped_mean(cap) == pytest.approx(mean)
    assert ours.cap_for(mean) == pytest.approx(cap)


def test_empirical_values_count_with_their_repeats():
    values = Empirical([-2, 0, 4, 4, 10])
    assert values.cdf([3.9, 4]) == pytest.approx([0.4, 0.8])
    assert values.shortfall(5) == pytest.approx((7 + 5 + 1 + 1) / 5)
    assert values.capped_mean(6) == pytest.approx((4 + 4 + 6) / 5)
    assert values.cap_for(14 / 5) == pytest.approx(6)


def test_more_than_the_mean_wind_cannot_be_supplied():
    most = 18.71 * 10083.334 / 2
    profit = spanish_plant().profit_eur_per_h([0.999 * most, 1.001 * most], 0)
    assert list(np.isfinite(profit)) == [True, False]


@pytest.mark.parametrize("kind", KINDS)
def test_newsvendor_beats_every_other_capacity(kind):
    plant = Plant(defaults().model, *distributions(kind, np.random.default_rng(1)))

    def profit(capacity):
        revenue = plant.margin_eur_per_kg(0.05) * plant.output_kg_per_h(capacity)
        return revenue - plant.own_cost_eur_per_h(capacity)

    best = profit(np.linspace(0, plant.largest_kg_per_h, 20_000)).max()
    assert 0 < best <= profit(plant.newsvendor_kg_per_h(0.05)) + 1e-9
    assert plant.newsvendor_kg_per_h(1.5) == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("objective", ["section_4_2", "equation_2_7"])
def test_simulation_confirms_the_closed_forms(kind, objective):
    problem = random_problem(
        3, 4, kind, objective=objective, hydrogen_price_eur_per_kg=3.1, equipment_subsidy=0.6
    )
    plan = Plan(problem, np.array([0, 0, 2, 2]))
    result = simulation.check(plan, defaults().search).set_index("quantity")
    assert (abs(result["simulated"] - result["expected"]) < 4 * result["standard_error"]).all()
    assert (result["standard_error"] < 0.02 * abs(result["expected"])).all()
    delivered = result.loc["delivered_kg_per_h", "expected"] / problem.demand_kg_per_h.sum()
    assert delivered == pytest.approx(1) if objective == "equation_2_7" else delivered < 0.99


def test_simulation_confirms_plants_that_share_the_wind():
    problem = random_problem(3, 5, policy="proportional", service_level=0.9, shared_wind=True)
    plan = Plan(problem, np.arange(5))
    result = simulation.check(plan, defaults().search)
    assert (abs(result["simulated"] - result["expected"]) < 4 * result["standard_error"]).all()


def test_real_hours_show_what_independence_leaves_out():
    hours = pd.DataFrame({"wind_mw": [0, 0, 90, 90], "price_eur_per_mwh": [90, 90, 15, 15]})
    towns = random_problem(0, 2).market
    market = Market(towns.cities, towns.distance_km, *(Empirical(hours[c]) for c in hours), hours)
    model = defaults().model.but(capacity_cost_eur_per_h=0, fixed_cost_eur_per_h=0)
    plan = branch_and_price(Problem(market, model), defaults().solver)
    result = simulation.check(plan, defaults().search)
    assert list(result["hour_by_hour"] / result["expected"]) == pytest.approx([2, 2])
