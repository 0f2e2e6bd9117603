"""The power system as a PyPSA network, and that network as a file."""

import logging
from collections.abc import Iterable
from itertools import chain, count
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs.calendar import by_calendar
from h2supply.market import system
from h2supply.market.connections import TRADE, add_connections, co2_of
from h2supply.market.imbalance import SHEDDING, SURPLUS
from h2supply.market.reservoirs import WATER, add_reservoir
from h2supply.market.snapshots import Snapshots
from h2supply.readers.networks import OWN_NAME, pypsa_options

logger = logging.getLogger(__name__)

ELECTROLYSIS = "electrolysis"
PLANNED_ELECTROLYSIS = "h2supply electrolysis"  # in feedback, apart from any of the user's own
CONTRACTED = "contracted"


@pypsa_options()
def build_network(
    settings: Settings, fleets: dict[str, system.Fleet] | None = None
) -> pypsa.Network:
    """Return the power system in the settings as a PyPSA network, with a bus per zone.

    Snapshots are in standard time, since PyPSA refuses time zones.
    """
    market, zones = settings.market, pd.Index(settings.region.zones)
    load_mw = system.scaled_mw("load", list(market.load_twh or zones), market.load_twh, settings)
    if len(left_out := zones.difference(load_mw.columns)):
        logger.warning(
            "market.load_twh: there is no load in %s, whatever the series holds. Give a total, "
            "or 0 to confirm it.",
            listing(left_out),
        )
    network = pypsa.Network(name=OWN_NAME)
    network.set_snapshots(load_mw.index)
    network.add(
        "Carrier", ["AC", SHEDDING, SURPLUS, TRADE, WATER, *(market.generators | market.reservoirs)]
    )
    network.add("Bus", zones)
    add_load(network, load_mw, "load")
    for name, fleet in (fleets or system.fleets(settings)).items():
        _add_generators(network, name, fleet, settings)
    for name, reservoir in market.reservoirs.items():
        add_reservoir(network, name, reservoir, settings)
    add_connections(network, settings)

    # These two make an imbalance show as hours at an extreme price, not as an infeasible model.
    slack: dict[str, Any] = {"bus": list(zones), "p_nom": np.inf}
    cost = market.shedding_eur_per_mwh
    network.add("Generator", zones + f" {SHEDDING}", carrier=SHEDDING, marginal_cost=cost, **slack)
    if market.has_forced_output:
        cost = -market.surplus_eur_per_mwh
        network.add(
            "Generator",
            zones + f" {SURPLUS}",
            carrier=SURPLUS,
            marginal_cost=cost,
            sign=-1,
            **slack,
        )
    return network


@pypsa_options()
def add_load(
    network: pypsa.Network,
    load_mw: pd.DataFrame,
    label: str,
    buses: list[str] | None = None,
    **more: Any,
) -> None:
    """Add a fixed load for each column of hourly MW, at the bus of its name or at these `buses`."""
    named = in_snapshots(network, load_mw).add_suffix(f" {label}".rstrip())
    named.columns = unused(named.columns, network.loads.index)
    if len(named.columns):
        network.add("Load", named.columns, bus=buses or list(load_mw.columns), p_set=named, **more)


def unused(names: Iterable[str], taken: pd.Index) -> pd.Index:
    """Return the names with a number added to any that is taken.

    PyPSA would keep only one of two components that have the same name.
    """
    found: list[str] = []
    for name in names:
        numbered = (f"{name} {number}" for number in count(2))
        found.append(next(n for n in chain([name], numbered) if n not in taken and n not in found))
    return pd.Index(found, dtype=str)


def add_carrier(network: pypsa.Network, name: str) -> None:
    if name not in network.carriers.index:
        network.add("Carrier", name)


def in_snapshots(network: pypsa.Network, hourly: pd.DataFrame) -> pd.DataFrame:
    """Return the mean of an hourly table over each of the network's snapshots.

    A table of another year is matched date for date.
    """
    snapshots = Snapshots.of(network)
    hourly = by_calendar(hourly, pd.DatetimeIndex(snapshots.hours).as_unit(hourly.index.unit))
    if len(missing := hourly.index[hourly.isna().any(axis=1)]):
        raise InputError(
            f"The plan has nothing for {len(missing):,} of the network's hours, from {missing[0]}."
        )
    return pd.DataFrame(snapshots.from_hours(hourly.to_numpy()), network.snapshots, hourly.columns)


@pypsa_options()
def add_contracted(network: pypsa.Network, available_mw: pd.DataFrame) -> None:
    """Add generation that costs nothing, and may be curtailed, to each zone that has a column."""
    if not available_mw.empty:
        named = in_snapshots(network, available_mw).add_suffix(f" {CONTRACTED}")
        named.columns = unused(named.columns, network.generators.index)
        most = named.max().clip(lower=1e-9)
        add_carrier(network, CONTRACTED)
        zones = list(available_mw.columns)
        network.add(
            "Generator",
            named.columns,
            bus=zones,
            carrier=CONTRACTED,
            p_nom=most,
            p_max_pu=named / most,
        )


def _add_generators(
    network: pypsa.Network, name: str, fleet: system.Fleet, settings: Settings
) -> None:
    if fleet.capacity_mw.empty:
        return
    generator, suffix = settings.market.generators[name], f" {name}"
    available = 1 if fleet.availability is None else fleet.availability.add_suffix(suffix)
    network.add(
        "Generator",
        fleet.capacity_mw.index + suffix,
        bus=list(fleet.capacity_mw.index),
        carrier=name,
        p_nom=fleet.capacity_mw.add_suffix(suffix),
        p_max_pu=available,
        p_min_pu=generator.must_run * available if generator.must_run else 0.0,
        marginal_cost=generator.marginal_cost_eur_per_mwh,
        **co2_of(generator),
    )


@pypsa_options()
def write_network(network: pypsa.Network, path: files.PathLike) -> None:
    with files.atomic(path) as scratch:
        try:
            network.export_to_netcdf(scratch)
        except RuntimeError as error:  # which is how netCDF reports a full disk
            raise OSError(f"{error}; the disk may be full") from error


@pypsa_options()
def read_network(path: files.PathLike) -> pypsa.Network:
    return pypsa.Network(path)
