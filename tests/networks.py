"""A small network with much of what PyPSA-Eur's have."""

from functools import cache

import numpy as np
import pandas as pd
import pypsa

from h2supply.config.load import load_config
from h2supply.market.clock import SAME_CLOCK
from h2supply.market.network import write_network
from h2supply.market.own import read_own_network
from h2supply.readers.networks import pypsa_options

BUSES = {"DE0 0": (9.9, 53.5), "DE0 1": (8.7, 50.1), "007": (11.6, 48.1)}
STATIONS = pd.DataFrame(
    {"lat": [53.1, 50.0, 48.4], "lon": [8.8, 8.3, 10.9], "demand_kg_per_day": [3000, 1500, 3500]},
    pd.Index(["Bremen", "Mainz", "Augsburg"], name="name"),
)


@pypsa_options()
def small_network(step_h=3, days=2, weight=1, start="2013-03-04", solved=True):
    """Wind in the north, a line that congests, gas by way of a link, a battery and a CO2 limit."""
    n = pypsa.Network()
    n.set_snapshots(
        pd.date_range(start, periods=round(24 * days / step_h), freq=f"{60 * step_h:g}min")
    )
    n.snapshot_weightings = n.snapshot_weightings * float(step_h)
    n.snapshot_weightings["objective"] *= weight
    phase = np.arange(len(n.snapshots)) * step_h
    n.add(
        "Carrier",
        ["AC", "wind", "OCGT", "battery", "gas", "coal"],
        co2_emissions=[0, 0, 0, 0, 0.2, 0.34],
    )
    x, y = zip(*BUSES.values(), strict=True)
    n.add("Bus", list(BUSES), x=x, y=y, v_nom=380)
    n.add("Bus", "alone", x=8.31, y=50.01)
    n.add("Bus", "EU gas", carrier="gas", x=8.8, y=53.1)
    n.add(
        "Line",
        ["north", "south"],
        bus0=["DE0 0", "DE0 1"],
        bus1=["DE0 1", "007"],
        x=0.1,
        r=0.01,
        s_nom=[105, 300],
        carrier="AC",
    )
    n.add("Load", list(BUSES), bus=list(BUSES), p_set=[20, 60, 90])
    n.add(
        "Generator",
        "wind",
        bus="DE0 0",
        carrier="wind",
        p_nom=220,
        p_max_pu=0.55 + 0.4 * np.sin(phase / 5),
    )
    n.add(
        "Generator",
        "coal",
        bus="DE0 1",
        carrier="coal",
        p_nom=150,
        efficiency=0.4,
        marginal_cost=30 + phase / 7,
    )
    n.add("Generator", "gas", bus="EU gas", carrier="gas", p_nom=1000, marginal_cost=25)
    n.add(
        "Link",
        "OCGT",
        bus0="EU gas",
        bus1="007",
        carrier="OCGT",
        efficiency=0.4,
        p_nom_extendable=True,
        p_nom_min=400,
        capital_cost=1,
    )
    n.add(
        "StorageUnit",
        "battery",
        bus="007",
        carrier="battery",
        p_nom=10,
        max_hours=4,
        efficiency_store=0.9,
        cyclic_state_of_charge=True,
    )
    n.add(
        "GlobalConstraint",
        "CO2Limit",
        carrier_attribute="co2_emissions",
        sense="<=",
        constant=1400 * days,
    )
    return optimised(n) if solved else n


@pypsa_options()
def optimised(network, **keywords):
    status = network.optimize(
        include_objective_constant=False, log_to_console=False, progress=False, **keywords
    )
    assert status == ("ok", "optimal")
    network.model.solver_model = None
    return network


@pypsa_options()
def by_hand(network, load_mw, **keywords):
    """With hourly MW by bus added to it, as a user of PyPSA would."""
    network = network.copy()
    step = network.snapshots[1] - network.snapshots[0]
    mw = load_mw.resample(step).mean().reindex(network.snapshots).ffill().add_suffix(" mine")
    network.add("Load", mw.columns, bus=list(load_mw), p_set=mw)
    return optimised(network, **keywords)


@pypsa_options()
def one_bus(weight=1):
    """With a load of 100 MW for a day, and nothing to meet it yet."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-03-04", periods=8, freq="3h"))
    n.snapshot_weightings = n.snapshot_weightings * 3.0 * weight
    n.add("Bus", "N", x=9.9, y=53.5, v_nom=380)
    n.add("Load", "town", bus="N", p_set=100)
    return n


def as_market(network, folder, feeds_back=True, clock=SAME_CLOCK, **market):
    """Saved, and read as `market.network` with these other settings."""
    write_network(network, folder / "mine.nc")
    settings = _market().model_copy(update=market)
    return read_own_network(folder / "mine.nc", settings, clock, feeds_back)


@cache
def _market():
    return load_config().base.market


@pypsa_options()
def co2_t(network):
    mwh = network.generators_t.p.mul(network.snapshot_weightings["generators"], axis=0).sum()
    return 0.2 * mwh["gas"] + 0.34 * mwh["coal"] / 0.4
