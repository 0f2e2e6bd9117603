"""The power system as a PyPSA network, and that network as a file."""

import pandas as pd
import pypsa

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs import grid
from h2supply.market import system

SHEDDING = "load shedding"

# Choose today what PyPSA would otherwise warn about, and keep it from looking for updates.
pypsa.options.api.legacy_string_dtype = False
pypsa.options.general.allow_network_requests = False


def build_network(
    settings: Settings, fleets: dict[str, system.Fleet] | None = None
) -> pypsa.Network:
    """A bus per zone. Snapshots are in standard time, since PyPSA refuses time zones."""
    market, zones = settings.market, pd.Index(settings.region.zones)
    load_mw = system.load_mw(settings)
    network = pypsa.Network(name="h2supply")
    network.set_snapshots(load_mw.index)
    network.add("Carrier", ["AC", SHEDDING, *market.generators])
    network.add("Bus", zones)
    add_load(network, load_mw, "load")
    for name, fleet in (fleets or system.fleets(settings)).items():
        _add_generators(network, name, fleet, market.generators[name].marginal_cost_eur_per_mwh)
    # Shedding makes scarcity show as hours at a high price, and not as an infeasible model.
    unlimited = system.Fleet(pd.Series(float("inf"), zones), None)
    _add_generators(network, SHEDDING, unlimited, market.shedding_eur_per_mwh)
    for name, link in grid.links(settings).items():
        reverse_mw = link.capacity_mw if link.reverse_mw is None else link.reverse_mw
        if size_mw := max(link.capacity_mw, reverse_mw):
            network.add(
                "Link",
                name,
                bus0=link.zones[0],
                bus1=link.zones[1],
                carrier="AC",
                p_nom=size_mw,
                p_max_pu=link.capacity_mw / size_mw,
                p_min_pu=-reverse_mw / size_mw,
            )
    return network


def add_load(network: pypsa.Network, load_mw: pd.DataFrame, label: str) -> None:
    """Add a fixed load to each zone that has a column."""
    named = load_mw.loc[network.snapshots].add_suffix(f" {label}")
    network.add("Load", named.columns, bus=list(load_mw.columns), p_set=named)


def _add_generators(network: pypsa.Network, carrier: str, fleet: system.Fleet, cost: float) -> None:
    if fleet.capacity_mw.empty:
        return
    suffix = f" {carrier}"
    network.add(
        "Generator",
        fleet.capacity_mw.index + suffix,
        bus=list(fleet.capacity_mw.index),
        carrier=carrier,
        p_nom=fleet.capacity_mw.add_suffix(suffix),
        p_max_pu=1 if fleet.availability is None else fleet.availability.add_suffix(suffix),
        marginal_cost=cost,
    )


def write_network(network: pypsa.Network, path: files.PathLike) -> None:
    with files.atomic(path) as scratch:
        network.export_to_netcdf(scratch)


def read_network(path: files.PathLike) -> pypsa.Network:
    return pypsa.Network(path)
