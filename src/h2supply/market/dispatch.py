"""Clearing the market, and what can be read off the result."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError
from h2supply.market.buses import electric, zones
from h2supply.market.cleared import ClearedMarket
from h2supply.market.connections import TRADE
from h2supply.market.imbalance import (
    IMBALANCES,
    NEGLIGIBLE_MW,
    SHEDDING,
    SURPLUS,
    warn_of_imbalance,
)
from h2supply.market.network import ELECTROLYSIS, OWN_NAME, add_carrier, pypsa_options, unused
from h2supply.market.reservoirs import WATER
from h2supply.market.snapshots import Snapshots
from h2supply.market.system import MWH_PER_TWH
from h2supply.market.tallying import tallies_of, totals_of
from h2supply.solving import solver
from h2supply.solving.backends.base import has_integers
from h2supply.solving.backends.folding import Folded
from h2supply.solving.backends.linear import is_linear_program

logger = logging.getLogger(__name__)

_NO_GENERATION = [SHEDDING, SURPLUS, TRADE, ELECTROLYSIS]


class UnclearedError(InputError):
    """No dispatch meets the load."""


@pypsa_options()
def clear_market(
    network: pypsa.Network,
    settings: Solver,
    constrain: Callable[[pypsa.Network], None] | None = None,
) -> ClearedMarket | None:
    """Dispatch at least cost, once `constrain` has added to the model, into `network`.

    If HiGHS solved it as a linear program, return what clears it again quickly with more load.
    """
    model = network.optimize.create_model(include_objective_constant=False)
    if constrain:
        constrain(network)
    if network.name != OWN_NAME and has_integers(model):
        raise InputError("The network's model has integer variables, and so gives no prices.")
    settings, cleared = solver.for_duals(settings), None
    try:
        if settings.name == "highs" and is_linear_program(model):
            cleared = _solve_folded(network, settings)
        else:
            solver.solve(model, settings, "Power market")
    except InfeasibleError:
        causes = (
            "In market.reservoirs, the inflow may be too small for min_output and end_level. Or an "
            "hourly limit forces more flow than is allowed."
            if network.name == OWN_NAME
            else "Capacities that are fixed at their optimum leave no room for rounding, so give "
            "market.network a generator that sheds load."
        )
        raise UnclearedError(f"The power market has no solution. {causes}") from None
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    for carrier in IMBALANCES:
        warn_of_imbalance(carrier, (_by_zone(network, carrier) > NEGLIGIBLE_MW).sum().items())
    return cleared


@pypsa_options()
def clear_loaded(
    network: pypsa.Network,
    settings: Solver,
    loaded: Iterable[str],
    constrain: Callable[[pypsa.Network], None] | None = None,
) -> None:
    """The same with more load at some buses. Only if it cannot be met may they shed some."""
    try:
        clear_market(network, settings, constrain)
    except UnclearedError:
        if not (cost := network.meta.get("shedding_eur_per_mwh")):
            raise
        add_carrier(network, SHEDDING)
        at = pd.Index(dict.fromkeys(loaded))
        names = unused(at + f" {SHEDDING} for hydrogen", network.generators.index)
        network.add(
            "Generator", names, bus=list(at), carrier=SHEDDING, marginal_cost=cost, p_nom=np.inf
        )
        clear_market(network, settings, constrain)


def _solve_folded(network: pypsa.Network, settings: Solver) -> ClearedMarket:
    model = network.model
    # PyPSA puts the balances of buses with many connections in constraints of their own.
    parts = [c.labels for name, c in model.constraints.items() if name.endswith("nodal_balance")]
    balances = pd.concat([part.transpose("snapshot", ...).to_pandas() for part in parts], axis=1)
    balances = balances[[zone for zone in zones(network) if zone in balances]]
    balances = balances.loc[:, (balances >= 0).all()]  # A bus with nothing on it has no row.
    folded = Folded(model, keep=balances.to_numpy())
    rows = folded.rows(balances.to_numpy())
    optimum = solver.solve_program(folded.program, settings, "Power market", priced=rows)
    folded.assign(optimum)

    units = network.generators
    slacks = units[units["active"] & units["carrier"].isin(list(IMBALANCES))]
    outputs = model["Generator-p"].labels.transpose("snapshot", ...).to_pandas()[slacks.index]
    snapshots, tallies = Snapshots.of(network), tallies_of(network)
    by_column = {name: folded.columns(getattr(tallies, name)) for name in ("variables", "flows")}
    return ClearedMarket(
        folded.program,
        optimum.basis,
        hours=snapshots.starts,
        minutes=snapshots.minutes,
        tallies=replace(tallies, **by_column),
        weights=network.snapshot_weightings["objective"].to_numpy(),
        zones=np.array(balances.columns, str),
        balances=rows,
        slacks=folded.columns(outputs.to_numpy()),
        slack_carriers=np.array(slacks["carrier"], str),
        slack_zones=np.array(slacks["bus"], str),
    )


def prices_eur_per_mwh(network: pypsa.Network) -> pd.DataFrame:
    """The duals of the zones' balances."""
    prices = network.buses_t.marginal_price.reindex(columns=zones(network), fill_value=0.0)
    return Snapshots.of(network).hourly(prices).round(6).rename_axis(columns=None) + 0.0  # no -0


def mean_price_eur_per_mwh(network: pypsa.Network) -> pd.DataFrame:
    """Each hour's, over all buses of electricity by their load, as a column `uniform`."""
    load_mw, prices = _load_mw(network).clip(lower=0), network.buses_t.marginal_price
    weighted = (prices.reindex(columns=load_mw.columns, fill_value=0.0) * load_mw).sum(axis=1)
    plain = prices.reindex(columns=zones(network), fill_value=0.0).mean(axis=1)
    mean = (weighted / load_mw.sum(axis=1)).fillna(plain).to_frame("uniform")
    return Snapshots.of(network).hourly(mean).round(6) + 0.0


def shortage_hours(network: pypsa.Network) -> pd.Series:
    return (Snapshots.of(network).hourly(_by_zone(network, SHEDDING)) > NEGLIGIBLE_MW).sum()


def generation(network: pypsa.Network) -> pd.DataFrame:
    """`carrier, zone, energy_twh, capacity_mw` over the horizon, without trade or shed load."""
    grid, links = electric(network), network.links
    generators = network.generators.query("bus in @grid and carrier not in @_NO_GENERATION")
    links = links[links["bus1"].isin(grid) & ~links["bus0"].isin(grid)]
    turbines = links.assign(bus=links["bus1"], p_nom=links["p_nom"] * links["efficiency"])
    units = [
        table[["carrier"]].assign(
            zone=table["bus"],
            energy_twh=_mwh(network, mw) / MWH_PER_TWH,
            capacity_mw=table["p_nom"],
        )
        for table, mw in (
            (generators, network.generators_t.p),
            (turbines, -network.links_t.p1),
            (network.storage_units.query("bus in @grid"), network.storage_units_t.p_dispatch),
        )
        if len(table)
    ]
    totals = pd.concat(units).groupby(["carrier", "zone"], sort=False).sum()
    return (totals.round(9) + 0.0).reset_index()


def zone_summary(network: pypsa.Network) -> pd.DataFrame:
    """`zone, mean_price_eur_per_mwh, load_twh, shortage_hours, import_twh, export_twh`."""
    load_mwh = _mwh(network, _load_mw(network))
    table = {
        "mean_price_eur_per_mwh": prices_eur_per_mwh(network).mean(),
        "load_twh": load_mwh.reindex(zones(network), fill_value=0.0) / MWH_PER_TWH,
        "shortage_hours": shortage_hours(network),
        "import_twh": _mwh(network, _by_zone(network, TRADE)) / MWH_PER_TWH,
        "export_twh": _mwh(network, _by_zone(network, TRADE, sign=-1)) / MWH_PER_TWH,
    }
    return pd.DataFrame(table).rename_axis("zone").reset_index()


def reservoir_levels_twh(network: pypsa.Network) -> pd.DataFrame:
    """By hour, with a column per reservoir."""
    levels = network.stores_t.e.reindex(
        columns=network.stores.index[network.stores["carrier"] == WATER], fill_value=0.0
    )
    return levels.rename(columns=lambda name: name.removesuffix(f" {WATER}")) / MWH_PER_TWH


def write_results(network: pypsa.Network, utc_offset_hours: float, **paths: files.PathLike) -> None:
    """To the paths named `prices`, `reservoirs`, `generation` and `zones`, and to any named
    `uniform` and `totals`."""
    files.write_series(prices_eur_per_mwh(network), paths["prices"], utc_offset_hours)
    files.write_series(reservoir_levels_twh(network), paths["reservoirs"], utc_offset_hours)
    files.write_csv(generation(network), paths["generation"])
    files.write_csv(zone_summary(network), paths["zones"])
    if "totals" in paths:
        files.write_series(mean_price_eur_per_mwh(network), paths["uniform"], utc_offset_hours)
        files.write_json(totals_of(network), paths["totals"])


def _mwh(network: pypsa.Network, mw: pd.DataFrame) -> pd.Series:
    return mw.mul(Snapshots.of(network).minutes / 60, axis=0).sum()


def _load_mw(network: pypsa.Network) -> pd.DataFrame:
    """By bus of electricity."""
    loads = network.loads[network.loads["bus"].isin(electric(network))]
    by_load = network.loads_t.p.reindex(columns=loads.index, fill_value=0.0)
    return by_load.T.groupby(loads["bus"]).sum().T


def _by_zone(network: pypsa.Network, carrier: str, sign: int = 1) -> pd.DataFrame:
    """The hourly output of a carrier's generators in one direction."""
    units = network.generators[network.generators["carrier"] == carrier]
    output = network.generators_t.p.reindex(columns=units.index, fill_value=0.0)
    by_zone = (sign * output).clip(lower=0).T.groupby(units["bus"]).sum().T
    return by_zone.reindex(columns=zones(network), fill_value=0.0) + 0.0
