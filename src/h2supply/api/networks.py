"""Putting a plan into a PyPSA network."""

import logging
from collections.abc import Mapping

import pandas as pd
import pypsa

from h2supply.config.check import checked
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.coupling.components import add_as_loads, add_flexibly
from h2supply.coupling.groups import component_names
from h2supply.errors import InputError, listing
from h2supply.inputs import europe
from h2supply.inputs.buses import at_buses
from h2supply.market import buses as of_network
from h2supply.market.clock import SAME_CLOCK, Clock
from h2supply.market.own import require_one_horizon
from h2supply.market.terms import NetworkTerms
from h2supply.readers.networks import OWN_NAME, pypsa_options
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result

logger = logging.getLogger(__name__)


@pypsa_options()
def add_plan(
    result: Result,
    network: pypsa.Network,
    flexible: bool,
    buses: Mapping[str, str],
    prefix: str,
    naive_time: str | None = None,
) -> None:
    """Add a plan's plants to a PyPSA network. Any refusal comes before the network changes."""
    require_one_horizon(network)
    plan, known = read_plan(result), of_network.places(network)
    if len(unstated := known.dropna(subset="lat").query("country.isna()")):
        known = known.fillna({"country": europe.country_codes(unstated)})
    tables = [part.plants for part in plan.parts]
    if unknown := set(buses).difference(*({*t.index, *t["zone"]} for t in tables)):
        raise InputError(f"buses: the plan has no plant or zone called {listing(sorted(unknown))}.")
    names = [name for part in plan.parts for name in component_names(part, prefix).values()]
    present = {
        *network.loads.index,
        *network.buses.index,
        *network.links.index,
        *network.stores.index,
    }
    if twice := [name for name in names if name in present]:
        raise InputError(f"The network already has {listing(twice)}. Give another prefix.")

    def bus_of(plants: pd.DataFrame) -> pd.Series:
        named = [buses.get(name) or buses.get(zone) for name, zone in plants["zone"].items()]
        zone = pd.Series(named, plants.index, object).fillna(
            plants["zone"][plants["zone"].isin(known.index)]
        )
        return at_buses(plants.assign(zone=zone), known, DEFAULT_READING, "The plan")["zone"]

    found, clock = list(map(bus_of, tables)), _clock(result, network, naive_time)
    trial = pypsa.Network()
    trial.set_snapshots(network.snapshots)
    trial.snapshot_weightings = network.snapshot_weightings
    trial.add("Bus", known.index)
    for each in (trial, network):
        if flexible:
            add_flexibly(each, plan, found, prefix, clock)
        else:
            add_as_loads(each, plan, found, prefix, clock=clock)


def _clock(result: Result, network: pypsa.Network, naive_time: str | None) -> Clock:
    """Return the clock in which to read the network's snapshots.

    Unless the caller says otherwise, they are read as the plan's prices were.
    """
    stated = dict(result.settings["reading"])
    if NetworkTerms.of(network):  # the workflow's copy of a user's, which knows its own clock
        return SAME_CLOCK
    if naive_time is not None:
        stated["naive_time"] = naive_time
    elif network.name == OWN_NAME:  # which the workflow builds in standard time
        return SAME_CLOCK
    elif stated["naive_time"] == "clock":
        logger.warning(
            "The plan's prices were read in clock time, but a network has no summer time. Its "
            "snapshots are taken for standard time. If they are in UTC, give naive_time='utc'."
        )
        return SAME_CLOCK
    return Clock.of(checked(Reading, stated, "", "add_to"))
