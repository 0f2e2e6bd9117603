"""A second market run, with a plan's load added as it was scheduled.

From a cleared market this takes less time than importing PyPSA or pandas, so both wait until used.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from h2supply import files
from h2supply.config.common import Solver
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
    """Add the load, and what new contracts could yield, and clear the market again."""
    from h2supply.market.dispatch import clear_market, prices_eur_per_mwh
    from h2supply.market.network import add_contracted, add_load

    add_load(network, load_mw, "hydrogen")
    if new_generation_mw is not None:
        add_contracted(network, new_generation_mw)
    clear_market(network, solver)
    return prices_eur_per_mwh(network)


def prices_from_basis(market: ClearedMarket, load_mw: pd.DataFrame, solver: Solver) -> pd.DataFrame:
    """The same prices, from where the first run ended."""
    import pandas as pd

    by_zone = {str(zone): mw.to_numpy() for zone, mw in load_mw.items()}
    prices = market.prices_with_load(load_mw.index.to_numpy(), by_zone, solver)
    return pd.DataFrame(prices, pd.DatetimeIndex(market.hours, name="time"), market.zones.tolist())


def write_prices_with_load(
    path: files.PathLike, solver: Solver, utc_offset_hours: float, **inputs: files.PathLike
) -> None:
    """From the files named `load` and `program`, or `network` if the solver left no program.

    That is also needed where new contracts have a file beside the load's.
    """
    new = Path(inputs["load"]).with_name(NEW_GENERATION_FILE)
    if not new.is_file() and (market := read_cleared(inputs["program"])):
        hours, zones, mw = files.read_hours(inputs["load"])
        prices = market.prices_with_load(hours, dict(zip(zones, mw.T, strict=True)), solver)
        files.write_hours(market.hours, market.zones, prices, path, utc_offset_hours)
    else:
        from h2supply.market.network import read_network

        network, load_mw = read_network(inputs["network"]), files.read_series(inputs["load"])
        added_mw = files.read_series(new) if new.is_file() else None
        files.write_series(
            prices_with_load(network, load_mw, solver, added_mw), path, utc_offset_hours
        )
