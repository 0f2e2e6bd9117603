"""Stations as large as their sales, and the two further cost rules that come with them."""

import numpy as np
import pytest

import h2supply
from builders import EXACT, planning_problem, planning_tables
from h2supply.config.load import load_settings
from h2supply.errors import InputError
from h2supply.supply.cost.common import electrolyser_investment_eur
from h2supply.supply.solution.investment import investment_eur
from h2supply.supply.solve import solve_supply

FITTED = ["planning", "fitted-stations"]


def test_a_station_costs_by_its_peak_day_and_at_least_its_least_size():
    sites, stations, prices, profile = planning_tables(0)
    stations["demand_kg_per_day"] = np.array([100, 1000, 2000, 300, 0]) / 1.25
    stations["min_kg_per_day"] = [np.nan, 600, np.nan, 4000, 8000]
    plan = h2supply.solve(
        sites=sites,
        stations=stations.assign(open=True),
        prices=prices,
        profile=profile * 0 + [1.25, 0.75],
        design="centralised",
        carrier="gas",
        use=FITTED,
        supply={"pipeline": {"enabled": False}},
    )
    sizes = np.array([500, 1000, 2000, 4000, 8000])
    assert list(plan.served["capacity_kg_per_day"]) == pytest.approx(sizes)
    each_eur = 2.4e6 * (sizes / 1000) ** 0.7
    assert list((each_eur / 1e6).round(1)) == [1.5, 2.4, 3.9, 6.3, 10.3]
    assert plan.summary["investment_eur"]["stations"] == pytest.approx(each_eur.sum())
    assert plan.summary["standard_stations"] == 5  # with one set of trailers each


def test_beyond_the_end_of_scale_each_mw_costs_what_the_last_did():
    supply = load_settings(overrides={"use": FITTED}).supply
    at = [electrolyser_investment_eur(supply, mw) for mw in (50, 99.999, 100, 200, 300)]
    assert at[0] == pytest.approx(18.86e6 * 5**0.8)
    assert [at[3] - at[2], at[4] - at[3]] == pytest.approx([1e5 * (at[2] - at[1])] * 2, rel=1e-5)


def test_a_short_pipeline_costs_as_one_of_the_least_length():
    sites, stations, *series = planning_tables(0)
    tables = sites[1:2], stations[:1], *series
    pipeline = {"min_km": 2.5, "investment_eur_per_km": 1e5}
    problem = planning_problem(tables, design="centralised", carrier="gas", pipeline=pipeline)
    plan = solve_supply(problem, EXACT)
    assert plan.links["distance_km"].item() < 2
    assert investment_eur(plan)["pipelines"] == pytest.approx(2.5e5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"use": FITTED, "supply.station.learning_rate": 0.06}, "learning_rate counts standard"),
        ({"use": FITTED, "supply.gas.station_scale_exponent": 1.1}, "must be at most 1"),
        ({"use": "fitted-stations"}, "is read only under `costing: planning`"),
    ],
)
def test_what_does_not_fit_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        load_settings(overrides=settings)
