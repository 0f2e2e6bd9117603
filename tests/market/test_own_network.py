"""A user's network as the market, and a plan in a user's network."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, hours
from h2supply.config.reading import DEFAULT_READING
from h2supply.coupling.feedback import from_basis, prices_with_load
from h2supply.coupling.flexible import dispatch_flexibly
from h2supply.errors import InputError
from h2supply.inputs.buses import at_buses
from h2supply.market import buses, dispatch, outcome
from h2supply.market.snapshots import Snapshots
from h2supply.market.tallying import totals_of
from h2supply.readers.networks import pypsa_options
from h2supply.supply.results.archive import read_plan
from networks import BUSES, STATIONS, as_market, by_hand, co2_t, optimised, small_network

solved = cache(small_network)


@pytest.fixture(autouse=True)
def _options():
    with pypsa_options():
        yield


def load_mw(days=2):
    index = hours(days, "2013-03-04")
    return pd.DataFrame({"007": 12 + 9 * np.sin(np.arange(len(index))), "DE0 0": 7.0}, index)


@pytest.mark.parametrize(("step_h", "weight"), [(3, 5), (1, 1), (0.5, 1)])
@pytest.mark.slow
def test_with_load_it_equals_pypsa_by_hand(tmp_path, step_h, weight):
    network, load = solved(step_h, 2, weight), load_mw()
    theirs, market = by_hand(network, load), as_market(network, tmp_path)
    cleared = dispatch.clear_market(market, EXACT)
    before, (prices, after) = totals_of(market), from_basis(cleared, load, EXACT)
    assert after["objective_eur"] == pytest.approx(theirs.objective, rel=1e-9)
    assert after["cost_eur"] == pytest.approx(theirs.objective / weight, rel=1e-9)
    assert after["co2_t"] == pytest.approx(co2_t(theirs))
    assert after["co2_t"] > before["co2_t"] + 1
    more_mwh = sum(after["energy_mwh"].values()) - sum(before["energy_mwh"].values())
    assert more_mwh == pytest.approx(load.sum(axis=None))
    full = theirs.lines_t.p0["north"].abs() > 104.99
    assert after["congested_hours"] == {"Line north": step_h * full.sum()}
    assert list(prices) == list(BUSES)
    assert prices["007"].mean() == pytest.approx(theirs.buses_t.marginal_price["007"].mean())


@pytest.mark.slow
def test_load_that_cannot_be_met_is_shed_and_said(tmp_path, caplog):
    prices = prices_with_load(
        as_market(solved(), tmp_path, capacities="fixed"), 30 * load_mw(), EXACT
    )
    assert prices["007"].max() == pytest.approx(3000)
    assert "007 sheds load" in caplog.text


@pytest.mark.slow
def test_the_uniform_price_is_the_mean_by_load():
    network = solved(3, 2, 5)
    nodal = outcome.prices_eur_per_mwh(network)
    uniform = outcome.mean_price_eur_per_mwh(network)["uniform"]
    assert uniform.to_numpy() == pytest.approx(nodal.to_numpy() @ [20, 60, 90] / 170)
    assert len(nodal) == 48


def _spoilt(network, fault):
    match fault:
        case "committable":
            network.generators.loc["coal", "committable"] = True
        case "investment periods":
            network.investment_periods = [2030, 2040]
        case "stochastic":
            network.set_scenarios({"wet": 0.5, "dry": 0.5})
        case "whole days":
            network.set_snapshots(network.snapshots[:-1])
        case "in one piece":
            network.set_snapshots(network.snapshots.delete([3, 4]))
        case "not dates":
            network.set_snapshots(range(8))
        case "no connected bus":
            network.buses["carrier"] = "heat"
    return network


@pytest.mark.parametrize(
    "fault",
    [
        "committable",
        "in one piece",
        "investment periods",
        "stochastic",
        "whole days",
        "not dates",
        "no connected bus",
    ],
)
@pytest.mark.slow_beyond(1)
def test_what_cannot_work_is_refused_by_name(tmp_path, fault):
    with pytest.raises(InputError, match=rf"mine\.nc: .*{fault}"):
        as_market(_spoilt(small_network(solved=False), fault), tmp_path)


@pytest.mark.slow
def test_capacities_that_are_not_known_cannot_be_fixed(tmp_path):
    with pytest.raises(
        InputError, match="Link 'OCGT' is extendable, but the network is not solved"
    ):
        as_market(small_network(solved=False), tmp_path, capacities="fixed")


def test_a_leap_day_that_is_left_out_repeats_the_day_before():
    network = small_network(12, 3, start="2020-02-28", solved=False)
    network.set_snapshots(network.snapshots.delete([2, 3]))
    snapshots = Snapshots.of(network)
    hourly = snapshots.to_hours(np.array([[1.0], [2], [3], [4]]))
    assert hourly[::12, 0].tolist() == [1, 2, 1, 2, 3, 4]
    assert snapshots.from_hours(hourly).ravel().tolist() == [1, 2, 3, 4]


def test_a_place_joins_the_nearest_bus_that_has_a_price_or_the_one_it_names():
    known = buses.places(small_network(solved=False)).assign(area="DE-LU")

    def zones(places):
        return at_buses(places, known, DEFAULT_READING, "mine.csv")["zone"].tolist()

    assert zones(STATIONS) == list(BUSES)
    assert zones(STATIONS.assign(zone=["007", "de_lu", None])) == ["007", "DE0 1", "007"]
    with pytest.raises(InputError, match="Mainz is far from every bus"):
        zones(STATIONS.assign(lon=[8.8, -3, 10.9]))
    with pytest.raises(InputError, match="Bremen is in the zone 'EU gas', which is no bus"):
        zones(STATIONS.assign(zone=["EU gas", None, None]))


@cache
def plan_for(step_h, boil_off=0.02):
    """On the network's prices, made uneven enough for spare capacity and tanks to pay."""
    prices = outcome.prices_eur_per_mwh(solved(step_h)).mul(np.repeat([0.2, 9], 24), axis=0)
    tank = {"enabled": True, "gas": {"investment_eur_per_kg": 20, "boil_off_per_day": boil_off}}
    supply = {"storage": tank, "onsite": {"max_mw": 30}}
    stations = STATIONS.assign(zone=list(BUSES))
    return h2supply.solve(
        stations=stations, prices=prices, design="decentralised", use="planning", supply=supply
    )


@pytest.mark.slow
def test_as_loads_a_plan_is_its_load_csv():
    plan, network = plan_for(3), solved(3).copy()
    plan.add_to(network)
    assert optimised(network).objective == pytest.approx(
        by_hand(solved(3), plan.series("load")).objective
    )
    with pytest.raises(InputError, match="already has h2supply "):
        plan.add_to(network)
    plan.add_to(network, prefix="again ", buses={"007": "DE0 1"})
    assert "007" not in set(network.loads.filter(like="again ", axis=0)["bus"])


@pytest.mark.parametrize("step_h", [3, 1])
@pytest.mark.slow
def test_as_links_and_stores_pypsa_runs_it_as_flexible_feedback_does(step_h):
    plan, (theirs, ours) = plan_for(step_h), (solved(step_h).copy() for _ in range(2))
    assert plan.plants["storage_kg"].min() > 100
    for network in (theirs, ours):
        network.optimize.fix_optimal_capacities()
    plan.add_to(theirs, flexible=True)
    most_mwh = (theirs.stores_t.e_max_pu * theirs.stores["e_nom"]).iloc[-1].filter(like="h2supply")
    assert most_mwh.sum() == pytest.approx(plan.plants["storage_kg"].sum() * 0.03333, rel=1e-3)
    dispatch_flexibly(ours, read_plan(plan), EXACT)
    assert optimised(theirs).objective == pytest.approx(ours.model.objective.value, rel=1e-8)


@pytest.mark.slow
def test_a_plan_for_other_days_leaves_the_network_as_it_was():
    network = small_network(start="2013-07-01", solved=False)
    with pytest.raises(InputError, match="nothing for 48 of the network's hours"):
        plan_for(3).add_to(network, flexible=True)
    assert len(network.links) == 1
