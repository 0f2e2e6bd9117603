"""A user's own PyPSA network, checked and made ready to serve as the market."""

import logging

import pandas as pd
import pypsa

from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.market import buses
from h2supply.market.network import ELECTROLYSIS, pypsa_options
from h2supply.market.snapshots import Snapshots
from h2supply.readers.summary import counted, tell

logger = logging.getLogger(__name__)


@pypsa_options()
def read_own_network(path: PathLike, shedding_eur_per_mwh: float) -> pypsa.Network:
    """With its extendable capacities fixed at their optimum. What cannot work is refused."""
    try:
        network = pypsa.Network(path)
    except Exception as error:  # Each of its formats has errors of its own.
        raise InputError(f"{path}: PyPSA cannot open it ({error}).") from error
    try:
        snapshots = _require_usable(network)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if extendable := _extendable(network):
        network.optimize.fix_optimal_capacities()
        logger.info("%s: %d capacities are fixed at their optimum.", path, len(extendable))
    network.meta = {**network.meta, "shedding_eur_per_mwh": shedding_eur_per_mwh}
    span = f"{snapshots.hours[0]} to {snapshots.hours[-1]}"
    zones = counted(len(buses.zones(network)), "buses").replace("1 buse", "1 bus")
    tell([path], f"{zones} of electricity", f"{len(network.snapshots):,} snapshots from {span}")
    return network


def require_one_horizon(network: pypsa.Network) -> Snapshots:
    if network.has_periods:
        periods = listing(network.periods)
        raise InputError(f"the network has the investment periods {periods}. Give one of them.")
    if network.has_scenarios:
        raise InputError("the network is stochastic. Give one scenario, by its get_scenario.")
    return Snapshots.of(network)


def _require_usable(network: pypsa.Network) -> Snapshots:
    if network.buses.empty:
        raise InputError("it holds no network with buses.")
    snapshots = require_one_horizon(network)
    if buses.zones(network).empty:
        carriers = listing(network.buses["carrier"].unique())
        raise InputError(
            f"it has no connected bus of the carrier AC, DC or electricity, only {carriers}."
        )
    if committed := _units(network, "committable"):
        raise InputError(
            f"{listing(committed)} is committable, and unit commitment gives no prices. Set "
            "committable to False."
        )
    if (extendable := _extendable(network)) and not network.is_solved:
        raise InputError(
            f"{listing(extendable)} is extendable, but the network is not solved, so its size is "
            "not known. Optimise it first, or fix the size."
        )
    if ELECTROLYSIS in network.carriers.index:
        raise InputError(
            f"the name of its carrier '{ELECTROLYSIS}' is needed for the plan's plants."
        )
    return snapshots


def _extendable(network: pypsa.Network) -> list[str]:
    return _units(network, "._nom_extendable")


def _units(network: pypsa.Network, switch: str) -> list[str]:
    """The active ones that have it set."""
    found: list[str] = []
    for component in network.components.values():
        units: pd.DataFrame = component.static
        if "active" in units:
            is_set = units.filter(regex=f"^{switch}$").any(axis=1) & units["active"]
            found += [f"{component.name} '{name}'" for name in units.index[is_set]]
    return found
