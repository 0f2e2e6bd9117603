"""A second market run, with a plan's load added as it was scheduled.

From a cleared market this takes less time than importing PyPSA or pandas, so both wait until used.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.market.cleared import ClearedMarket, read_cleared
from h2supply.supply.results.formats import NEW_GENERATION_FILE

if TYPE_CHECKING:
    import pandas as pd
    import pypsa


def prices_with_load(
    network: pypsa.Network,
    load_mw: pd.DataFrame,
    solver: Solver,
    new_generation_mw: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Add the load and what new PPAs could yield, clear the market again, and return its prices."""
    from h2supply.market.dispatch import clear_loaded
    from h2supply.market.network import add_contracted, add_load
    from h2supply.market.outcome import prices_eur_per_mwh

    add_load(network, load_mw, "hydrogen")
    if new_generation_mw is not None:
        add_contracted(network, new_generation_mw)
    clear_loaded(network, solver, load_mw.columns)
    return prices_eur_per_mwh(network)


def from_basis(
    market: ClearedMarket, load_mw: pd.DataFrame, solver: Solver
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the prices with the load added, and the market's totals.

    The solver starts from the basis at which the first run ended.
    """
    import pandas as pd

    by_zone = {str(zone): mw.to_numpy() for zone, mw in load_mw.items()}
    prices, totals = market.with_load(load_mw.index.to_numpy(), by_zone, solver)
    hours = pd.DatetimeIndex(market.snapshots.hours, name="time")
    return pd.DataFrame(prices, hours, market.zones.tolist()), totals


def write_prices_with_load(
    path: files.PathLike, solver: Solver, utc_offset_hours: float, **inputs: files.PathLike
) -> dict[str, Any]:
    """Write the prices with a plan's load added, and return the market's totals.

    It reads the files named `load` and `program`. The file `network` is needed where the solver
    left no program, where new PPAs have a file beside the load's, and where the load cannot be met.
    """
    new = Path(inputs["load"]).with_name(NEW_GENERATION_FILE)
    if not new.is_file() and (market := read_cleared(inputs["program"])):
        hours, zones, mw = files.read_hours(inputs["load"])
        with suppress(InfeasibleError):
            prices, totals = market.with_load(hours, dict(zip(zones, mw.T, strict=True)), solver)
            files.write_hours(market.snapshots.hours, market.zones, prices, path, utc_offset_hours)
            return totals
    from h2supply.market.network import read_network
    from h2supply.market.tallying import totals_of

    network, load_mw = read_network(inputs["network"]), files.read_series(inputs["load"])
    added_mw = files.read_series(new) if new.is_file() else None
    files.write_series(prices_with_load(network, load_mw, solver, added_mw), path, utc_offset_hours)
    return totals_of(network)
