import numpy as np
import pytest

from h2supply.facility_location.curve import Tangents, attainable_loads, lower_hull
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.minimum_output import MinimumOutputPlanner
from h2supply.supply.plant.operation import DailyPlanner

ANY_SIZE = Limits(0, 1e6, 0)
CHEAP_MORNING = np.array([[1.0] * 12 + [3.0] * 12])


@pytest.mark.parametrize(("capacity_eur", "capacity", "cost"), [(23, 20, 700), (25, 10, 730)])
def test_a_larger_plant_is_built_only_if_the_cheap_hours_pay_for_it(capacity_eur, capacity, cost):
    # One more kg/h moves 12 kg from 3 to 1 EUR, and so saves 24.
    plant = DailyPlanner(CHEAP_MORNING, np.ones(1), capacity_eur).operate(240, ANY_SIZE)
    assert (plant.capacity_kg_per_h, plant.cost_eur) == pytest.approx((capacity, cost))


def test_equally_cheap_hours_share_the_output():
    plant = DailyPlanner(CHEAP_MORNING, np.ones(1), 1).operate(240, Limits(50, 100, 0))
    assert list(plant.production_kg[0]) == [20] * 12 + [0] * 12


def test_negative_prices_do_not_make_a_plant_overproduce():
    plant = DailyPlanner(-CHEAP_MORNING, np.ones(1), 1).operate(240, Limits(50, 100, 0))
    assert plant.production_kg.sum() == pytest.approx(240)


def test_a_minimum_output_can_force_a_surplus():
    plant = MinimumOutputPlanner(CHEAP_MORNING, np.ones(1), 1).operate(25, Limits(10, 10, 10))
    assert sorted(plant.production_kg[plant.production_kg > 0]) == [10, 10, 10]


@pytest.mark.parametrize("spread", [0, 0.2, 2])
def test_tangents_never_pass_above_the_cost(spread, monkeypatch):
    monkeypatch.setattr("h2supply.facility_location.curve.MAX_INITIAL_TANGENTS", 500)
    rng = np.random.default_rng(0)
    planner = DailyPlanner(1 + spread * rng.normal(size=(5, 24)), rng.uniform(0.8, 1.2, 5), 30)
    limits = Limits(10, 100, 0)
    # A rounding error past a full plant must not give the slope of a plant with room to spare.
    highest = planner.max_load(limits) * (1 + 1e-10)
    tangents = Tangents(planner, limits, 20, highest)
    tangents.refine(1e-3)
    curve = tangents.curve()
    loads = np.linspace(20, highest, 200)
    true = np.array([planner.operate(load, limits).cost_eur for load in loads])
    below = true - np.interp(loads, curve.loads, curve.costs_eur)
    assert below.min() > -1e-6
    assert (below / loads).max() <= 1e-3


def test_the_hull_skips_points_above_it_and_never_pays_an_idle_plant():
    curve = lower_hull([1, 2, 3, 4], [1, 9, 7, 20])
    assert (list(curve.loads), list(curve.costs_eur)) == ([0, 1, 3, 4], [0, 1, 7, 20])


def test_attainable_loads():
    assert list(attainable_loads(np.array([2.0, 2, 3]), 6)) == [2, 3, 4, 5]
    assert attainable_loads(2.0 ** np.arange(12), 1e9) is None
