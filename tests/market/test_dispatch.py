"""Prices against merit orders worked out by hand."""

import pandas as pd
import pytest

from builders import EXACT, generator, market_settings
from h2supply.config.common import Solver
from h2supply.config.load import load_settings
from h2supply.coupling.feedback import prices_with_load
from h2supply.errors import InputError
from h2supply.market import dispatch, outcome, system
from h2supply.market.network import build_network, read_network, write_network

GENERATORS = {
    "hydro": generator(5, N=100),
    "atom": generator(10, S=50),
    "gas": generator(60, S=100),
}


def cleared(folder, load, link, generators=GENERATORS, **series):
    links = {"N-S": {"zones": ["N", "S"], **link}}
    settings = market_settings(folder, {"load": load, **series}, generators=generators, links=links)
    network = build_network(settings)
    dispatch.clear_market(network, EXACT)
    return network


def first_hours(network, count):
    return outcome.prices_eur_per_mwh(network).head(count).to_dict("list")


@pytest.mark.slow
def test_without_congestion_the_last_plant_needed_sets_one_price(tmp_path):
    network = cleared(tmp_path, {"N": [10], "S": [50, 120, 200]}, {"capacity_mw": 1000})
    assert first_hours(network, 3) == {"N": [5, 10, 60], "S": [5, 10, 60]}
    energy_mwh = outcome.generation(network).set_index("carrier")["energy_twh"] * 1e6
    assert energy_mwh.to_dict() == pytest.approx({"hydro": 8 * 260, "atom": 8 * 80, "gas": 8 * 60})


@pytest.mark.slow
def test_a_full_link_splits_the_price_and_each_way_has_its_limit(tmp_path, caplog):
    load = {"N": [10, 10, 10, 105, 115], "S": [20, 60, 120, 20, 20]}
    network = cleared(tmp_path, load, {"capacity_mw": 30, "reverse_mw": 10})
    assert first_hours(network, 5) == {"N": [5, 5, 5, 10, 3000], "S": [5, 10, 60, 10, 10]}
    assert outcome.shortage_hours(network).to_dict() == {"N": 4, "S": 0}
    assert "N sheds load in 4 hours" in caplog.text


@pytest.mark.slow
def test_wind_is_curtailed_at_its_own_bid(tmp_path):
    generators = GENERATORS | {"wind": generator(-2, S=100) | {"series": "breeze"}}
    load = {"S": [50], "N": [10]}
    network = cleared(tmp_path, load, {"capacity_mw": 99}, generators, breeze={"S": [1, 0.2]})
    assert first_hours(network, 2) == {"N": [-2, 5], "S": [-2, 5]}


@pytest.mark.slow
def test_a_network_read_back_solves_again_with_the_electrolysers(tmp_path):
    network = cleared(tmp_path, {"N": [10], "S": [70]}, {"capacity_mw": 30})
    write_network(network, tmp_path / "network.nc")
    load = pd.DataFrame({"S": [5.0, 15.0] * 12}, network.snapshots).iloc[::-1]
    prices = prices_with_load(read_network(tmp_path / "network.nc"), load, EXACT)
    assert prices.head(2).to_dict("list") == {"N": [5, 5], "S": [10, 60]}


@pytest.mark.slow
def test_a_solver_without_duals_does_not_give_prices_of_zero(tmp_path):
    series = {"load": {"N": [10], "S": [20, 60]}}
    network = build_network(market_settings(tmp_path, series, generators=GENERATORS))
    dispatch.clear_market(network, Solver(name="scip", gap=0))
    assert first_hours(network, 2) == {"N": [5, 5], "S": [10, 60]}


def test_a_series_in_mw_is_not_taken_for_a_share(tmp_path):
    wind = {"wind": generator(0, S=100) | {"series": "breeze"}}
    settings = market_settings(tmp_path, {"breeze": {"S": [80, 20]}}, generators=wind)
    with pytest.raises(InputError, match="its series reaches 80"):
        system.fleet("wind", settings.market.generators["wind"], settings)


@pytest.mark.slow
def test_the_bundled_year_has_its_totals_and_the_thesis_mix():
    network = build_network(load_settings())
    assert len(network.snapshots) == 8760
    assert network.loads_t.p_set.sum().sum() / 1e6 == pytest.approx(159)
    available = network.generators_t.p_max_pu.sum() * network.generators["p_nom"] / 1e6
    totals = available.groupby(network.generators["carrier"]).sum()
    assert list(totals[["wind", "solar", "hydro"]]) == pytest.approx([66.8, 3.5, 67.4])
    dispatch.clear_market(network, EXACT)
    energy = outcome.generation(network).groupby("carrier")["energy_twh"].sum()
    assert energy.sum() == pytest.approx(159)
    shares = 100 * energy[["wind", "hydro", "nuclear"]] / energy.sum()
    assert list(shares) == pytest.approx([42, 42, 14], abs=4)
