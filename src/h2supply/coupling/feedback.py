"""A second market run, with a plan's load added as it was scheduled."""

import pandas as pd
import pypsa

from h2supply.config.common import Solver
from h2supply.market.dispatch import clear_market, prices_eur_per_mwh
from h2supply.market.network import add_load


def prices_with_load(network: pypsa.Network, load_mw: pd.DataFrame, solver: Solver) -> pd.DataFrame:
    """Add the load to the network, and clear its market again."""
    add_load(network, load_mw, "hydrogen")
    clear_market(network, solver)
    return prices_eur_per_mwh(network)
