"""One period and one scenario of a saved PyPSA network."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing
from h2supply.readers.networks import open_network
from h2supply.readers.tables.source import check_rows, check_size

if TYPE_CHECKING:
    import pypsa

PRICE_FILE = "buses-marginal_price.csv"


def one_scenario(path: Path, reading: Reading) -> tuple[pypsa.Network, float]:
    """Return the network, or the chosen scenario of a stochastic one, and its probability."""
    saved = path.parent if path.name == PRICE_FILE else path
    for file in saved.iterdir() if saved.is_dir() else [saved]:
        check_size(file, file.stat().st_size, reading)
    network = open_network(saved)
    check_rows(path, len(network.snapshots), reading)
    known = list(network.scenarios) if network.has_scenarios else []
    if not (scenario := choose(path, "scenario", known, reading.network_scenario)):
        return network, 1.0
    return network.get_scenario(scenario), float(network.scenario_weightings.at[scenario, "weight"])


def choose(path: Path, what: str, known: list[str], chosen: object) -> str:
    """Return the chosen or only one of a network's periods or scenarios, or "" if it has none."""
    setting = f"reading.network_{what}"
    if chosen is None and len(known) > 1:
        raise InputError(f"{path}: has the {what}s {listing(known, 20)}. Pick one with {setting}.")
    if chosen is not None and str(chosen) not in known:
        others = f"only {listing(known, 20)}" if known else "nor any other"
        raise InputError(f"{path}: has no {what} {chosen} ({setting}), {others}.")
    return next(iter(known), "") if chosen is None else str(chosen)
