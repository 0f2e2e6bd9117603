"""Putting a plan into a PyPSA network."""

from collections.abc import Mapping

import pandas as pd
import pypsa

from h2supply.config.reading import DEFAULT_READING
from h2supply.coupling.components import add_as_loads, add_flexibly
from h2supply.errors import InputError, listing
from h2supply.inputs.buses import at_buses
from h2supply.market import buses as of_network
from h2supply.market.network import pypsa_options
from h2supply.market.own import require_one_horizon
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result


@pypsa_options()
def add_plan(
    result: Result, network: pypsa.Network, flexible: bool, buses: Mapping[str, str], prefix: str
) -> None:
    """Whatever is refused is so before the network changes."""
    require_one_horizon(network)
    plan, known = read_plan(result), of_network.places(network)
    tables = [part.plants for part in plan.parts]
    if unknown := set(buses).difference(*({*t.index, *t["zone"]} for t in tables)):
        raise InputError(f"buses: the plan has no plant or zone called {listing(sorted(unknown))}.")
    present = network.loads.index.union(network.buses.index)
    if len(twice := present.intersection([prefix + name for t in tables for name in t.index])):
        raise InputError(f"The network already has {listing(twice)}. Give another prefix.")

    def bus_of(plants: pd.DataFrame) -> pd.Series:
        named = [buses.get(name) or buses.get(zone) for name, zone in plants["zone"].items()]
        zone = pd.Series(named, plants.index, object).fillna(
            plants["zone"][plants["zone"].isin(known.index)]
        )
        return at_buses(plants.assign(zone=zone), known, DEFAULT_READING, "The plan")["zone"]

    add, found = add_flexibly if flexible else add_as_loads, list(map(bus_of, tables))
    trial = pypsa.Network()
    trial.set_snapshots(network.snapshots)
    trial.snapshot_weightings = network.snapshot_weightings
    trial.add("Bus", known.index)
    for each in (trial, network):
        add(each, plan, found, prefix)
