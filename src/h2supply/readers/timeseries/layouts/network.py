"""The marginal prices of a solved PyPSA network."""

from __future__ import annotations

import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing
from h2supply.readers.networks import OWN_NAME, pypsa_options
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.source import read_bytes
from h2supply.readers.timeseries.clock import settle_clock
from h2supply.readers.timeseries.layouts.network_files import PRICE_FILE, choose, one_scenario
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import OtherQuantityError
from h2supply.readers.words.zones import usual_name

if TYPE_CHECKING:
    from pypsa import Network

log = logging.getLogger(__name__)

# Where a solution shows: the component, its flow, and the column that names the bus.
_FLOWS = [(name, "p", "bus") for name in ("generators", "loads", "storage_units", "stores")]
_FLOWS += [(name, f"p{n}", f"bus{n}") for name in ("lines", "links", "transformers") for n in "01"]
_LAST_CHECKED = (1, 4)  # up to this version, a scenario's prices are weighted by its probability


def is_netcdf(path: Path, reading: Reading) -> bool:
    signatures = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
    return path.is_file() and read_bytes(path, reading, most=4) in signatures


def is_network(path: Path, reading: Reading) -> bool:
    """Return whether a path is a netCDF file, a PyPSA CSV folder, or that folder's price file."""
    if path.is_dir():
        return (path / "snapshots.csv").is_file()
    if path.name != PRICE_FILE or not path.is_file():
        return is_netcdf(path, reading)
    beside = path.with_name("snapshots.csv").is_file()
    if not beside and re.search(rb"\n0,.*\n1,", read_bytes(path, reading, most=1_000_000)):
        raise InputError(f"{path}: PyPSA keeps its times in snapshots.csv, which is not beside it.")
    return beside


def read(path: Path, request: Request, reading: Reading) -> Record:
    prices, hours, others = _prices(path, request, reading)
    sheet = Sheet.of(path, [], reading, row_word="snapshot")
    stamps = pd.DataFrame({"local": prices.pop("time"), "offset": np.nan})
    clock = settle_clock(None, stamps["local"], reading)
    assumed = reading.naive_time == "auto"
    values = prices.rename(columns=usual_name) * units.factor(sheet, "price", "")
    unit = units.describe("price", "", reading)
    return Record(
        sheet, 0, stamps, clock, values, others, False, hours, "PyPSA network", unit, assumed
    )


@pypsa_options()
def _prices(
    path: Path, request: Request, reading: Reading
) -> tuple[pd.DataFrame, pd.Series, tuple[str, ...]]:
    """Return the prices, the length of each snapshot in hours, and the buses not asked for.

    The table of prices has a column `time`, and one for each bus that is asked for.
    """
    if request.quantity != "price":
        cause = f"a PyPSA network is read for prices, not {request.quantity}."
        raise OtherQuantityError(f"{path}: {cause}")
    network, probability = one_scenario(path, reading)
    stored = _series(network, "buses", "marginal_price")
    if stored.empty:
        raise InputError(f"{path}: holds no marginal prices. {_why_no_duals(network)}")
    snapshots = _snapshots(network, path, reading)
    stored = stored.loc[snapshots.index] / probability
    _warn_of_later_version(network, probability, path)
    _check_snapshots(network, stored, snapshots["time"], path)
    _check_clock(network, path, reading)
    buses = list(network.buses.index)
    prices = stored.reindex(columns=[bus for bus in buses if request.wants(bus)], fill_value=0.0)
    prices = prices.drop(columns=_unsolved_buses(network, prices, path, request))
    prices.insert(0, "time", snapshots["time"])
    others = tuple(bus for bus in buses if not request.wants(bus))
    rows = pd.Index(prices.index + 1, name="row")
    return prices.set_axis(rows), _hours(snapshots).set_axis(rows), others


def _why_no_duals(network: Network) -> str:
    if not network.is_solved:
        return "Is it a solved PyPSA network? It has no objective value: optimise it, then save it."
    for component in ("generators", "links", "lines", "storage_units", "stores"):
        if (
            network.components[component]
            .static.filter(regex="^committable$|_nom_mod$")
            .any(axis=None)
        ):
            return (
                f"It was solved with committable or modular {component}, and a mixed-integer "
                "problem has no duals. Solve it again as a linear one, with those choices fixed or "
                "with linearized_unit_commitment=True."
            )
    return "It was solved, but its duals were not saved, or every one of them is zero."


def _series(network: Network, component: str, attribute: str) -> pd.DataFrame:
    """Return a time-varying attribute, with a row for each snapshot by its position.

    PyPSA leaves out a column that is always zero.
    """
    table = network.components[component].dynamic[attribute]
    return table.reset_index(drop=True).rename_axis(columns=None)


def _snapshots(network: Network, path: Path, reading: Reading) -> pd.DataFrame:
    """Return the `time` and `weight` of the snapshots of one period, by their position."""
    time = network.snapshots.get_level_values(-1)
    if time.dtype.kind != "M":
        raise InputError(f"{path}: its snapshots are not dates and times.")
    weights = network.snapshot_weightings["stores"].to_numpy(float)
    table = pd.DataFrame({"time": time.as_unit("us"), "weight": weights})
    known = list(map(str, network.periods))
    if period := choose(path, "period", known, reading.network_period):
        return table[network.snapshots.get_level_values("period") == int(period)]
    return table


def _hours(snapshots: pd.DataFrame) -> pd.Series:
    """Return each snapshot's length in hours: its weight if that fits, or else the usual step."""
    steps = snapshots["time"].diff().shift(-1) / pd.Timedelta(hours=1)
    hours = snapshots["weight"]
    if len(steps) < 2 or not np.allclose(steps.iloc[:-1], hours.iloc[:-1]):
        usual = steps.abs().min()
        hours = pd.Series(usual if usual <= 24 else 1, steps.index)
    return np.ceil(hours.clip(1, 168)).astype(int)


def _warn_of_later_version(network: Network, probability: float, path: Path) -> None:
    version = str(network.pypsa_version)
    later = tuple(map(int, re.findall(r"\d+", version)[:2])) > _LAST_CHECKED
    if later and probability != 1:
        message = (
            "%s: prices are divided by the scenario's weight, as PyPSA 1.4's must be; check %s's."
        )
        log.warning(message, path, version)


def _check_clock(network: Network, path: Path, reading: Reading) -> None:
    if reading.naive_time == "auto" and network.name != OWN_NAME:
        log.warning(
            "%s: a PyPSA network states no clock, so its snapshots are taken for standard time, "
            "UTC%+g. PyPSA-Eur's are in UTC. Set reading.naive_time to utc or standard.",
            path,
            reading.utc_offset_hours,
        )


def _check_snapshots(network: Network, prices: pd.DataFrame, time: pd.Series, path: Path) -> None:
    """Raise `InputError` if some snapshots were never solved.

    PyPSA saves prices of zero for such a snapshot, and then nothing flows either.
    """
    idle = (prices.fillna(0) == 0).all(axis="columns")
    if not idle.any():
        return
    flows = [flow for name, p, _ in _FLOWS if not (flow := _series(network, name, p)).empty]
    for flow in flows:
        idle &= (flow.loc[idle.index].fillna(0) == 0).all(axis="columns")
    if flows and idle.any():
        raise InputError(
            f"{path}: {idle.sum()} of its {len(idle)} snapshots were never solved, from "
            f"{time[idle].iloc[0]:%Y-%m-%d %H:%M}. Solve them, or cut the network to the others."
        )


def _unsolved_buses(
    network: Network, prices: pd.DataFrame, path: Path, request: Request
) -> list[str]:
    """Return the buses whose price is always zero, and at which nothing ever flows."""
    idle = list(prices.columns[(prices.fillna(0) == 0).all()])
    if not idle:
        return []
    active: set[str] = set()
    for component, attribute, bus in _FLOWS:
        flow, table = _series(network, component, attribute), network.components[component].static
        if bus in table:
            active.update(table[bus].reindex(flow.columns[(flow.fillna(0) != 0).any()]))
    if not active:
        message = "%s: the price at %s is 0 throughout, and no flows show whether it was solved."
        log.warning(message, path, listing(idle))
        return []
    if unsolved := [bus for bus in idle if bus not in active]:
        fault = f"{path}: the bus {listing(unsolved)} was never solved: it has no price or flow."
        if request.zones is not None:
            raise InputError(fault)
        log.warning("%s It is left out.", fault)
    return unsolved
