"""Clearing the market, and what can be read off the result."""

import logging
from collections.abc import Callable

import pandas as pd
import pypsa

from h2supply import solver
from h2supply.config.common import Solver
from h2supply.market.network import SHEDDING
from h2supply.market.system import MWH_PER_TWH

logger = logging.getLogger(__name__)


def clear_market(
    network: pypsa.Network,
    settings: Solver,
    constrain: Callable[[pypsa.Network], None] | None = None,
) -> None:
    """Dispatch at least cost, after `constrain` has added to the model. Results stay on the network."""
    model = network.optimize.create_model(include_objective_constant=False)
    if constrain:
        constrain(network)
    # Prices are duals, which only a finished solve has.
    solver.solve(model, settings.model_copy(update={"time_limit_s": None}), "Power market")
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    for zone, hours in shortage_hours(network).items():
        if hours:
            logger.warning("%s sheds load in %d hours, which sets its price in them.", zone, hours)


def prices_eur_per_mwh(network: pypsa.Network) -> pd.DataFrame:
    """The duals of the zones' balances."""
    prices = network.buses_t.marginal_price.reindex(columns=network.buses.index, fill_value=0.0)
    return prices.round(6).rename_axis(index="time", columns=None) + 0.0  # no negative zero


def shortage_hours(network: pypsa.Network) -> pd.Series:
    shedding = network.generators[network.generators["carrier"] == SHEDDING]
    shed_mw = network.generators_t.p.reindex(columns=shedding.index, fill_value=0.0)
    return (shed_mw > 1e-6).sum().rename(shedding["bus"])


def generation(network: pypsa.Network) -> pd.DataFrame:
    """`carrier, zone, energy_twh, capacity_mw` over the horizon. Shed load is not generation."""
    generators = network.generators[network.generators["carrier"] != SHEDDING]
    energy_mwh = network.generators_t.p.sum().reindex(generators.index, fill_value=0.0)
    return pd.DataFrame(
        {
            "carrier": generators["carrier"],
            "zone": generators["bus"],
            "energy_twh": (energy_mwh / MWH_PER_TWH).round(9) + 0.0,
            "capacity_mw": generators["p_nom"],
        }
    )


def zone_summary(network: pypsa.Network) -> pd.DataFrame:
    """`zone, mean_price_eur_per_mwh, load_twh, shortage_hours`."""
    load_mwh = network.loads_t.p.sum().groupby(network.loads["bus"]).sum()
    table = {
        "mean_price_eur_per_mwh": prices_eur_per_mwh(network).mean(),
        "load_twh": load_mwh.reindex(network.buses.index, fill_value=0.0) / MWH_PER_TWH,
        "shortage_hours": shortage_hours(network),
    }
    return pd.DataFrame(table).rename_axis("zone").reset_index()
