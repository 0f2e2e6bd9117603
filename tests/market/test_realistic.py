"""Reservoirs, must-run output, hourly limits and trade, against cases worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, ROOT, generator, hours, market_settings
from h2supply.config.load import load_settings
from h2supply.config.region import Regression
from h2supply.errors import InputError
from h2supply.inputs.weather import predict
from h2supply.market import dispatch, outcome
from h2supply.market.network import build_network
from h2supply.market.shape import price_shape

GAS = {"gas": generator(60, N=500, S=500)}
LINK = {"N-S": {"zones": ["N", "S"], "capacity_mw": 1000}}


def cleared(folder, series, **market):
    network = build_network(market_settings(folder, series, **market))
    dispatch.clear_market(network, EXACT)
    return network


def prices(network, zone="N", hours=2):
    return list(outcome.prices_eur_per_mwh(network)[zone].head(hours))


def with_lake(folder, series=(), **changes):
    lake = {
        "capacity_mw": {"N": 100},
        "storage_twh": {"N": 0.01},
        "inflow": "rain",
        "min_output": 0.1,
        "start_level": 0.5,
        "end_level": 0.5,
    }
    return cleared(
        folder,
        {"load": {"N": [40, 120], "S": [0]}, "rain": {"N": [45]}, **dict(series)},
        generators=GAS | {"coal": generator(20, N=50)},
        reservoirs={"hydro": lake | changes},
    )


@pytest.mark.slow
def test_water_goes_to_the_dear_hours_and_is_worth_what_it_displaces(tmp_path):
    # Two hours bring 90 MWh: 10 must run, 70 keep gas off, and the last 10 displace coal.
    network = with_lake(tmp_path)
    assert prices(network) == [20, 20]
    energy = outcome.generation(network).groupby("carrier")["energy_twh"].sum() * 1e6
    assert energy.to_dict() == pytest.approx({"hydro": 24 * 45, "coal": 24 * 35, "gas": 0})
    assert outcome.reservoir_levels_twh(network)["N hydro"].iloc[-1] == pytest.approx(0.005)


@pytest.mark.slow
def test_the_minimum_output_and_the_end_level_take_water_from_the_peak(tmp_path):
    assert prices(with_lake(tmp_path, min_output=0.3)) == [20, 60]
    assert prices(with_lake(tmp_path, end_level=0.52)) == [20, 60]


@pytest.mark.slow
def test_rising_bids_make_the_price_follow_the_load(tmp_path):
    assert prices(with_lake(tmp_path, bids_eur_per_mwh=[0, 15])) == [20, 35]


@pytest.mark.slow
def test_a_guide_keeps_the_level_from_being_moved(tmp_path):
    network = with_lake(tmp_path, {"usual": {"N": [0.5]}}, guide="usual", guide_band=0)
    assert prices(network) == [0, 60]


@pytest.mark.slow
def test_too_little_water_is_named(tmp_path):
    with pytest.raises(InputError, match="inflow may be too small"):
        with_lake(tmp_path, end_level=0.9)


@pytest.mark.parametrize(("guide", "level"), [(None, 0.5 - 0.1 / 365), ("usual", 0.5)])
@pytest.mark.slow
def test_a_short_horizon_ends_on_course_for_the_years_end_level(tmp_path, guide, level):
    # The inflow is even, so the steady course is a straight line from 0.5 to 0.4.
    settings = market_settings(tmp_path, {"load": {"N": [200], "S": [0]}}, generators=GAS)
    lake = {
        "capacity_mw": {"N": 100},
        "storage_twh": {"N": 0.1},
        "inflow": "rain",
        "min_output": 0.1,
        "start_level": 0.5,
        "end_level": 0.4,
        "guide": guide,
    }
    series = {"rain": {"monthly": [45] * 12}, "usual": {"monthly": [0.5] * 12}}
    tree = settings.model_dump()
    tree["market"]["reservoirs"] = {"hydro": lake}
    network = build_network(settings.model_validate(tree | {"series": tree["series"] | series}))
    dispatch.clear_market(network, EXACT)
    assert outcome.reservoir_levels_twh(network)["N hydro"].iloc[-1] == pytest.approx(0.1 * level)


@pytest.mark.system
def test_the_realistic_example_runs_for_a_few_days():
    settings = load_settings(ROOT / "config/realistic-2030.yaml", overrides={"horizon.days": 3})
    dispatch.clear_market(network := build_network(settings), EXACT)
    level = outcome.reservoir_levels_twh(network).iloc[-1].sum() / 33.2
    # January has 0.3 of the mean inflow, whose monthly factors have a mean of 1.0032.
    assert level == pytest.approx(0.65 - 67.4 * 3 / 365 * (1 - 0.3 / 1.0032) / 33.2, abs=1e-4)
    assert not outcome.shortage_hours(network).any()


def test_must_run_output_runs_below_its_cost(tmp_path, caplog):
    heat = generator(90, N=100) | {"series": "heat", "must_run": 1}
    series = {"load": {"N": [50], "S": [0]}, "heat": {"N": [0.3, 0.8]}}
    assert prices(cleared(tmp_path, series, generators=GAS | {"heat": heat})) == [60, -500]
    assert "N has more forced output" in caplog.text


@pytest.mark.slow
def test_an_hourly_limit_replaces_the_fixed_one(tmp_path):
    series = {"load": {"N": [1], "S": [50]}, "limits": {"N>S": [99, 10]}}
    generators = GAS | {"coal": generator(20, N=500)}
    network = cleared(tmp_path, series, generators=generators, links=LINK, hourly_limits="limits")
    assert prices(network, "S") == [20, 60]
    with pytest.raises(InputError, match="no column of the series 'load' names a connection"):
        cleared(tmp_path, series, generators=generators, links=LINK, hourly_limits="load")


def with_limits(folder, limits, links=LINK):
    series = {"load": {"N": [1], "S": [50]}, "limits": limits}
    generators = GAS | {"coal": generator(20, N=500)}
    return cleared(folder, series, generators=generators, links=links, hourly_limits="limits")


@pytest.mark.parametrize("column", ["N>SS", "N->SS", "NS"])
def test_a_misspelt_column_of_limits_is_refused(tmp_path, column):
    with pytest.raises(InputError, match=r"names no link or cable\. Did you mean 'N>S'"):
        with_limits(tmp_path, {column: [10], "S>N": [10]})


@pytest.mark.slow
def test_the_limits_of_other_borders_are_named_and_left_out(tmp_path, caplog):
    network = with_limits(tmp_path, {"n>s": [10], "S>NO": [5], "NO>S": [5]})
    assert prices(network, "S") == [60, 60]
    assert "name no link or cable: NO>S, S>NO. There is none for S>N." in caplog.text


@pytest.mark.slow
def test_links_side_by_side_share_their_borders_limit(tmp_path):
    links = LINK | {"second": {"zones": ["S", "N"], "capacity_mw": 1000}}
    assert prices(with_limits(tmp_path, {"N>S": [51, 49]}, links), "S") == [20, 60]


@pytest.mark.parametrize(
    "market",
    [
        {"generators": GAS, "fixed_exports": "mw"},
        {"generators": GAS | {"wind": {"marginal_cost_eur_per_mwh": 0, "series": "mw"}}},
    ],
)
def test_a_column_in_mw_that_names_no_zone_is_named(tmp_path, caplog, market):
    series = {"load": {"N": [9], "S": [9]}, "mw": {"N": [5], "South": [5]}}
    build_network(market_settings(tmp_path, series, **market))
    assert "no zone of the region: South. There is none for S." in caplog.text


def test_a_zone_that_the_yearly_loads_leave_out_is_named(tmp_path, caplog):
    series = {"load": {"N": [9], "S": [9]}}
    build_network(market_settings(tmp_path, series, generators=GAS, load_twh={"N": 1}))
    assert "market.load_twh: there is no load in S" in caplog.text


@pytest.mark.slow
def test_a_neighbour_sets_the_price_until_its_cable_is_full(tmp_path):
    abroad = {"NO": {"series": "abroad", "cables": {"S": {"import_mw": 30, "export_mw": 90}}}}
    series = {"load": {"N": [0], "S": [20, 40, 20, 20]}, "abroad": {"NO": [5, 5, 40, 99]}}
    generators = GAS | {"coal": generator(20, S=50)}
    network = cleared(tmp_path, series, generators=generators, neighbours=abroad)
    assert prices(network, "S", 4) == [5, 20, 40, 60]
    south = outcome.zone_summary(network).set_index("zone").loc["S"]
    assert list(south[["import_twh", "export_twh"]] * 1e6) == pytest.approx([6 * 50, 6 * 120])


def test_a_regression_orders_the_hours_on_its_duration_curve():
    index = hours(1)
    wind = pd.DataFrame({"N": np.arange(24.0), "S": 5.0}, index)
    regression = Regression(
        **{"constant": 1, "heating_per_c": 0, "weekend": 0, "daily": [], "yearly": []},
        follows={"wind": {"S": 9, "N": -1}},
        levels={1: 3, 0: -1, 0.5: 0},
    )
    shape = predict(regression, pd.Series(0.0, index), 1.0, 0, {"wind": wind})
    assert shape.is_monotonic_decreasing
    assert shape.iloc[[0, -1]].tolist() == pytest.approx([3 - 6 / 48, -1 + 2 / 48])


def test_the_shape_of_prices():
    prices = pd.DataFrame({"N": [0.0, 40] * 12 + [4.0, 36] * 6 + [20.0] * 12}, hours(2))
    assert price_shape(prices).loc["N"].tolist() == pytest.approx([20, 36 / 20, 18 / 48])


@pytest.mark.slow
def test_the_market_of_2030_is_as_uneven_as_recent_years():
    settings = load_settings(overrides={"use": ["planned-grid", "realistic-market"]})
    dispatch.clear_market(network := build_network(settings), settings.solver)
    shape = price_shape(outcome.prices_eur_per_mwh(network)).loc["SE3"]
    assert 1 < shape["daily_spread"] < 2
    assert 0.07 < shape["cheap_share"] < 0.3
