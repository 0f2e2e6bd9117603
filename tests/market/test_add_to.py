"""A plan in a user's network: its names, its clock and its weights."""

import numpy as np
import pandas as pd
import pypsa
import pytest

import h2supply
from builders import EXACT, hours
from h2supply.errors import InputError
from h2supply.market import dispatch, outcome
from h2supply.market.network import add_load
from h2supply.readers.networks import pypsa_options
from two_days import FITTED, PRICES, STATIONS, WORKS, on_site


@pytest.fixture(autouse=True)
def _options():
    with pypsa_options():
        yield


def market(prices=PRICES):
    network = pypsa.Network()
    network.set_snapshots(prices.index)
    network.add("Carrier", ["AC", "water"])
    network.add("Bus", "SE3", x=16, y=59.5)
    network.add(
        "Generator", "power", bus="SE3", carrier="water", p_nom=1e4, marginal_cost=prices["SE3"]
    )
    return network


def bought_mw(network):
    dispatch.clear_market(network, EXACT)
    return network.generators_t.p["power"]


def test_a_works_and_its_extension_both_get_their_load():
    plan = h2supply.solve(
        works=WORKS,
        stations=STATIONS,
        prices=PRICES,
        use=FITTED,
        design="centralised",
        carrier="gas",
    )
    plan.add_to(network := market())
    assert sorted(network.loads.index) == ["h2supply Mill", "h2supply Mill (extension)"]
    assert network.loads_t.p_set.sum(axis=None) == pytest.approx(plan.series("load").sum(axis=None))


@pytest.mark.slow
def test_flexible_plants_shift_when_two_days_stand_for_a_year():
    plan, network = on_site(), market()
    network.snapshot_weightings = network.snapshot_weightings * 182.5
    plan.add_to(network, flexible=True)
    planned_eur = plan.series("load")["SE3"].to_numpy() @ PRICES["SE3"]
    assert bought_mw(network) @ PRICES["SE3"] == pytest.approx(planned_eur)
    assert outcome.generation(network)["carrier"].tolist() == ["water"]
    uneven = market()
    uneven.snapshot_weightings["stores"] = np.arange(1.0, 49)
    with pytest.raises(InputError, match="weights for stores"):
        plan.add_to(uneven, flexible=True)
    assert uneven.loads.empty


def test_the_load_falls_in_the_hours_of_the_clock_that_the_prices_were_read_in():
    in_utc = pd.DataFrame({"SE3": np.tile(PRICES["SE3"], 2)}, hours(4, "2021-02-01"))
    plan = on_site(prices=in_utc, reading={"naive_time": "utc"})
    mean_prices = []
    for naive_time in (None, "standard"):
        plan.add_to(network := market(in_utc[24:72]), naive_time=naive_time)
        mw = network.loads_t.p_set.sum(axis=1)
        mean_prices.append(mw @ in_utc["SE3"][mw.index] / mw.sum())
    load_mw = plan.series("load")["SE3"]
    planned = (
        load_mw @ in_utc["SE3"].shift(freq="h").reindex(load_mw.index).fillna(150) / load_mw.sum()
    )
    assert mean_prices[0] == pytest.approx(planned)
    assert mean_prices[1] > planned + 1


def test_a_load_of_the_users_that_has_our_name_stays():
    (network := market()).add("Load", "SE3 hydrogen", bus="SE3", p_set=100.0)
    add_load(network, PRICES * 0 + 7, "hydrogen")
    assert bought_mw(network).tolist() == pytest.approx([107] * 48)
