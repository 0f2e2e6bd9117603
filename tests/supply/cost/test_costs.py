"""The thesis's figures that follow from the parameters alone."""

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, hours, places, problem_of
from h2supply.config.load import load_settings
from h2supply.supply.cost.common import standard_station_eur
from h2supply.supply.solve import solve_supply


def per_kg(**supply):
    rng = np.random.default_rng(0)
    stations = places("s", 90, rng).assign(demand_kg_per_day=30_462_570 / 365 / 90)
    prices = pd.DataFrame(10.0, hours(1), ["A", "B"])
    plan = solve_supply(problem_of((places("p", 2, rng), stations, prices, None), **supply), EXACT)
    return {name: eur / plan.problem.yearly_kg for name, eur in plan.components_eur.items()}


@pytest.mark.parametrize(
    ("carrier", "count", "million_eur"),
    [("gas", 90, 1.379), ("gas", 109, 1.355), ("liquid", 90, 1.771), ("liquid", 109, 1.741)],
)
def test_table_4_4(carrier, count, million_eur):
    supply = load_settings(overrides={"supply.carrier": carrier}).supply
    assert (
        round(standard_station_eur(supply.station, supply.carried, count) / 1e6, 3) == million_eur
    )


def test_components_of_gas():
    gas = per_kg()
    assert [round(gas[code], 3) for code in ("PCC", "SCC", "TCC", "SOC")] == [
        0.345,
        0.527,
        0.291,
        0.241,
    ]
    assert gas["POC"] == pytest.approx(0.476)
    assert gas["CCC"] == gas["COC"] == 0


def test_components_of_liquid():
    liquid = per_kg(carrier="liquid")
    assert [round(liquid[code], 3) for code in ("PCC", "CCC", "TCC", "SOC")] == [
        0.345,
        0.371,
        0.355,
        0.093,
    ]
    assert liquid["COC"] == pytest.approx((6.78 * 1.0165 + 0.6) * 0.01)
