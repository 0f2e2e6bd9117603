"""The conventions of PyPSA and PyPSA-Eur, in a user's network."""

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, hours
from h2supply.config.reading import Reading
from h2supply.coupling.feedback import from_basis, prices_with_load
from h2supply.errors import InputError
from h2supply.market import outcome
from h2supply.market.clock import Clock
from h2supply.market.dispatch import clear_without_load
from h2supply.readers.networks import pypsa_options
from networks import as_market, one_bus


@pytest.fixture(autouse=True)
def _options():
    with pypsa_options():
        yield


def sector_coupled(limit_type, weight=1):
    """Coal power costs 25 and puts 0.85 t a MWh into a store. Clean power costs 90."""
    n = one_bus(weight)
    n.add("Carrier", "co2", co2_emissions=-1.0)
    n.add("Bus", ["air", "EU coal"], carrier=["co2", "coal"])
    n.add("Store", "air", bus="air", carrier="co2", e_nom=np.inf, e_min_pu=-1)
    n.add("Generator", "EU coal", bus="EU coal", carrier="coal", p_nom=1000, marginal_cost=10)
    ports = {"bus0": "EU coal", "bus1": "N", "bus2": "air"}
    n.add("Link", "coal", carrier="coal", p_nom=1000, efficiency=0.4, efficiency2=0.34, **ports)
    n.add("Generator", "clean", bus="N", carrier="biomass", p_nom=300, marginal_cost=90)
    limit = {"carrier_attribute": "co2_emissions", "sense": "<=", "constant": 850 * weight}
    n.add("GlobalConstraint", "CO2Limit", type=limit_type, **limit)
    return n


def test_the_cap_on_the_atmosphere_holds_with_weights_for_a_year(tmp_path):
    market = as_market(sector_coupled("co2_atmosphere", weight=365), tmp_path)
    cleared, totals = clear_without_load(market, EXACT)
    assert totals["co2_t"] == pytest.approx(850)
    assert totals["energy_mwh"]["coal"] == pytest.approx(1000)
    assert outcome.prices_eur_per_mwh(market)["N"].to_numpy() == pytest.approx(90)
    load_mw = pd.DataFrame({"N": 30.0}, hours(1, "2030-03-04"))
    assert from_basis(cleared, load_mw, EXACT)[1]["co2_t"] == pytest.approx(850)


def test_a_limit_that_pypsa_would_ignore_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="'CO2Limit' of the type 'co2_budget'"):
        as_market(sector_coupled("co2_budget"), tmp_path)


def test_signs_shedding_water_and_low_voltage(tmp_path):
    n = one_bus()
    n.add("Bus", "N low voltage", carrier="low voltage")
    n.add("Link", "grid", bus0="N", bus1="N low voltage", p_nom=500)
    n.loads["bus"] = "N low voltage"
    n.add("Generator", "in kW", bus="N", carrier="coal", sign=1e-3, p_nom=60e3, marginal_cost=0.03)
    n.add("Generator", "river", bus="N", carrier="water", p_nom=30)
    n.optimize.add_load_shedding(buses=pd.Index(["N"]), marginal_cost=3)
    market = as_market(n, tmp_path)
    totals = clear_without_load(market, EXACT)[1]
    made = outcome.generation(market).set_index("carrier")
    assert (1e6 * made["energy_twh"]).to_dict() == pytest.approx({"coal": 1440, "water": 720})
    assert made["capacity_mw"].to_dict() == {"coal": 60, "water": 30}
    assert totals["energy_mwh"]["load shedding"] == pytest.approx(240)
    zone = outcome.zone_summary(market).set_index("zone").loc["N"]
    assert (1e6 * zone["load_twh"], zone["shortage_hours"]) == (pytest.approx(2400), 24)


@pytest.mark.slow
def test_a_component_that_has_one_of_our_names_stays_as_it_is(tmp_path):
    n = one_bus()
    n.add("Load", "N hydrogen", bus="N", p_set=20)
    n.add("Generator", "N load shedding", bus="N", carrier="coal", p_nom=130, marginal_cost=30)
    market = as_market(n, tmp_path)
    prices = prices_with_load(market, pd.DataFrame({"N": 30.0}, hours(1, "2030-03-04")), EXACT)
    assert market.loads_t.p.iloc[0].tolist() == [100, 20, 30]
    assert market.generators_t.p.iloc[0].tolist() == [130, 20]
    assert prices["N"].to_numpy() == pytest.approx(3000)


def test_snapshots_in_utc_are_an_hour_later_in_standard_time(tmp_path):
    n = one_bus()
    n.add("Generator", "market", bus="N", p_nom=1000, marginal_cost=10)
    n.generators_t.marginal_cost["market"] = np.where(np.arange(8) == 4, 99.0, 10)
    market = as_market(n, tmp_path, clock=Clock.of(Reading(naive_time="utc")))
    cleared, _ = clear_without_load(market, EXACT)
    prices = outcome.prices_eur_per_mwh(market)["N"]
    assert list(prices.index[prices > 50].hour) == [13, 14, 15]
    assert from_basis(cleared, 0 * prices.to_frame(), EXACT)[0]["N"].tolist() == prices.tolist()
