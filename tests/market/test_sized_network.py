"""A network whose capacities were optimised gives the prices in its file."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, SHARED, hours, needs_shared, problem_of
from h2supply.config.load import load_config
from h2supply.coupling.feedback import from_basis, prices_with_load
from h2supply.coupling.flexible import dispatch_flexibly
from h2supply.errors import InputError
from h2supply.market import outcome
from h2supply.market.dispatch import clear_without_load
from h2supply.market.own import read_own_network
from h2supply.readers.networks import open_network, pypsa_options
from h2supply.supply.solve import solve_supply
from networks import as_market, by_hand, one_bus, optimised

LOAD_MW = pd.DataFrame({"N": 30.0}, hours(1, "2030-03-04"))


@pytest.fixture(autouse=True)
def _options():
    with pypsa_options():
        yield


@cache
def _sized():
    n = one_bus()
    n.loads_t.p_set["town"] = 100 + 20 * np.sin(np.arange(8))
    free = {"bus": "N", "p_nom_extendable": True}
    n.add(
        "Generator",
        "old",
        carrier="coal",
        p_nom_max=130,
        capital_cost=1200,
        marginal_cost=10,
        **free,
    )
    n.add("Generator", "new", carrier="wind", capital_cost=2400, marginal_cost=10, **free)
    return optimised(n)


def sized():
    """Power costs 60 EUR/MWh with its capital up to 130 MW, and 110 beyond. To run it costs 10."""
    return _sized().copy()


def mean_price(network):
    return outcome.prices_eur_per_mwh(network)["N"].mean()


def test_the_load_makes_the_system_build_and_pay_for_it(tmp_path):
    market = as_market(sized(), tmp_path)
    cleared, before = clear_without_load(market, EXACT)
    assert mean_price(market) == pytest.approx(60)
    assert before["own_network"]["warning"] is None
    prices, after = from_basis(cleared, LOAD_MW, EXACT)
    assert prices["N"].mean() == pytest.approx(110)
    peak_mw = market.loads_t.p_set["town"].max()
    assert before["capacities"] == pytest.approx({"coal, MW": peak_mw, "wind, MW": 0})
    assert after["capacities"] == pytest.approx({"coal, MW": 130, "wind, MW": peak_mw - 100})


@pytest.mark.slow
def test_fixed_capacities_are_the_short_run_and_say_so(tmp_path):
    network = sized()
    network.generators.loc["old", "p_nom_opt"] += 1
    market = as_market(network, tmp_path, capacities="fixed")
    found = clear_without_load(market, EXACT)[1]["own_network"]
    assert mean_price(market) == pytest.approx(10)
    assert "by 83%, with a mean of 10.00 EUR/MWh against 60.00" in found["warning"]
    assert "fixing the capacities" in found["warning"]


def test_only_what_the_load_changes_is_added_to_the_file_s_prices(tmp_path):
    network = sized()
    network.buses_t.marginal_price += 7
    market = as_market(network, tmp_path)
    cleared, totals = clear_without_load(market, EXACT)
    assert mean_price(market) == pytest.approx(67)
    assert "constraints or options that it does not hold" in totals["own_network"]["warning"]
    assert from_basis(cleared, LOAD_MW, EXACT)[0]["N"].mean() == pytest.approx(117)
    assert prices_with_load(market, LOAD_MW, EXACT)["N"].mean() == pytest.approx(117)


def test_without_feedback_nothing_is_solved(tmp_path, caplog):
    network = sized()
    network.generators["committable"] = True  # which no solve here could take
    network.loads_t.p_set["town"] *= 2
    market = as_market(network, tmp_path, feeds_back=False, optimize={"transmission_losses": 2})
    cleared, totals = clear_without_load(market, EXACT)
    assert cleared is None
    assert "objective_eur" not in totals
    assert mean_price(market) == pytest.approx(60)
    assert "the load town was changed after the network was solved" in caplog.text
    assert "market.optimize and market.extra_functionality have no effect" in caplog.text


def test_prices_that_leave_out_snapshots_are_refused(tmp_path):
    network = sized()
    network.buses_t.marginal_price.iloc[5:] = np.nan
    with pytest.raises(InputError, match="do not fit it: there are none for 3 of its 8 snapshots"):
        as_market(network, tmp_path)


@pytest.mark.slow
def test_a_network_that_cannot_be_solved_again_is_told_what_else_works(tmp_path):
    network = sized()
    network.generators["p_nom_max"] = 5
    with pytest.raises(InputError, match=r"has no solution.*set feedback\.rounds to 0"):
        clear_without_load(as_market(network, tmp_path), EXACT)


@pytest.mark.slow
def test_a_hook_adds_what_the_file_does_not_hold(tmp_path):
    hook = (
        "def f(n, snapshots):\n    "
        "n.model.add_constraints(n.model['Generator-p_nom'].loc[['old']] <= 50, name='mine')\n"
    )
    (tmp_path / "mine.py").write_text(hook)
    market = as_market(sized(), tmp_path, extra_functionality=f"{tmp_path}/mine.py:f")
    found = clear_without_load(market, EXACT)[1]["own_network"]
    assert found["solved_mean_eur_per_mwh"] == pytest.approx(110)
    assert "its objective differs from the file's by +" in found["warning"]
    with pytest.raises(InputError, match=r"mine\.py has no function g"):
        as_market(sized(), tmp_path, extra_functionality=f"{tmp_path}/mine.py:g")


@pytest.mark.slow
def test_losses_are_named_as_the_cause_until_they_are_passed_on(tmp_path):
    n, losses = one_bus(), {"transmission_losses": {"mode": "tangents", "segments": 2}}
    n.add("Bus", "S", x=9.9, y=52.5, v_nom=380)
    n.add("Line", "long", bus0="S", bus1="N", x=300, r=100, s_nom=200)
    n.add("Generator", ["cheap", "dear"], bus=["S", "N"], p_nom=[102, 100], marginal_cost=[10, 80])
    optimised(n, **losses)
    found = clear_without_load(as_market(n, tmp_path), EXACT)[1]["own_network"]
    assert "solved with losses on its lines" in found["warning"]
    market = as_market(n, tmp_path, optimize=losses)
    assert clear_without_load(market, EXACT)[1]["own_network"]["warning"] is None
    assert mean_price(market) == pytest.approx(80)


def test_a_keyword_that_shapes_no_model_is_refused(tmp_path):
    with pytest.raises(
        InputError, match=r"'transmision_losses' cannot be passed.*transmission_losses"
    ):
        as_market(sized(), tmp_path, optimize={"transmision_losses": 2})


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("name", "bus", "mw"),
    [
        ("base_s_6_belgium", "BE0 0", 5),
        ("elec_s_35_shedding", "DE1 0", 185),
        ("elec_s_37_co2_cap", "DE0 0", 185),
    ],
)
def test_pypsa_eur_s_networks(name, bus, mw):
    path, settings = SHARED / f"data/europe/networks/{name}.nc", load_config().base
    market, theirs = read_own_network(path, settings.market), open_network(path)
    cleared, totals = clear_without_load(market, settings.solver)
    assert totals["own_network"]["warning"] is None
    before = outcome.prices_eur_per_mwh(market)
    stored = theirs.buses_t.marginal_price.reindex(before.index, method="ffill")[list(before)]
    assert before.to_numpy() == pytest.approx(stored.to_numpy(), rel=1e-3, abs=1e-3)
    supplied_mwh = market.statistics.supply(
        components="Generator", bus_carrier="AC", round=9, nice_names=False
    ).drop("load", errors="ignore")
    weight = market.snapshot_weightings["generators"].sum() / len(before)
    ours_mwh = 1e6 * outcome.generation(market).groupby("carrier")["energy_twh"].sum()
    assert (weight * ours_mwh[supplied_mwh.index]).tolist() == pytest.approx(
        supplied_mwh.tolist(), abs=1
    )

    load_mw = pd.DataFrame({bus: float(mw)}, before.index)
    after, with_load = from_basis(cleared, load_mw, settings.solver)
    loaded = by_hand(theirs, load_mw, solver="ipm")
    assert with_load["objective_eur"] == pytest.approx(loaded.objective, rel=1e-8)
    change = loaded.buses_t.marginal_price[bus].mean() - market.buses_t.marginal_price[bus].mean()
    assert (after - before)[bus].mean() == pytest.approx(change, abs=1e-3)
    assert abs(change) < 1


@pytest.mark.slow
def test_flexible_plants_pay_the_file_s_prices(tmp_path):
    """To the model, all hours cost the same. In the file, the first half of the day costs more."""
    network = one_bus()
    network.add("Generator", "gas", bus="N", p_nom_extendable=True, p_nom_min=500, marginal_cost=50)
    optimised(network).buses_t.marginal_price["N"] += np.repeat([40.0, 0], 4)
    market = as_market(network, tmp_path)
    clear_without_load(market, EXACT)
    station = pd.DataFrame(
        {"lat": [53.5], "lon": 9.9, "zone": "N", "demand_kg_per_day": 1000}, ["s"]
    )
    early = pd.DataFrame({"N": np.repeat([0.0, 500], 12)}, hours(1, "2030-03-04"))
    problem = problem_of((station[:0], station, early, None), design="decentralised")
    plan = solve_supply(problem, EXACT)
    made_kg = dispatch_flexibly(market, plan, EXACT).production_kg["s"]
    assert plan.production_kg["s"].iloc[:12].sum() == pytest.approx(1000)
    assert made_kg.iloc[12:].sum() == pytest.approx(1000)
