import numpy as np
import pytest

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
