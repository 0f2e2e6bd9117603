"""Clearing the market. `outcome` has what can then be read off it."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError, SolveError
from h2supply.market import outcome, stored_solution
from h2supply.market.buses import zones
from h2supply.market.cleared import ClearedMarket
from h2supply.market.imbalance import IMBALANCES, NEGLIGIBLE_MW, SHEDDING, warn_of_imbalance
from h2supply.market.model import build_model
from h2supply.market.network import add_carrier, unused
from h2supply.market.outcome import (  # noqa: F401  The first release had these here.
    generation,
    prices_eur_per_mwh,
    reservoir_levels_twh,
    shortage_hours,
    write_results,
    zone_summary,
)
from h2supply.market.snapshots import Snapshots
from h2supply.market.tallying import tallies_of, totals_of
from h2supply.market.terms import FILE_PRICE, PRICE_OFFSET, NetworkTerms
from h2supply.readers.networks import OWN_NAME, pypsa_options
from h2supply.solving import solver
from h2supply.solving.backends.base import has_integers
from h2supply.solving.backends.folding import Folded
from h2supply.solving.backends.linear import is_linear_program

logger = logging.getLogger(__name__)


class UnclearedError(InputError):
    """No dispatch meets the load."""


@pypsa_options()
def clear_without_load(
    network: pypsa.Network, settings: Solver
) -> tuple[ClearedMarket | None, dict[str, Any]]:
    """Clear the market without the hydrogen load, and return it with its totals.

    The `ClearedMarket` can be cleared again quickly, and is None where that is not possible. The
    solution of a user's network is compared with the one in its file. Where plans use the file's
    prices, the network keeps their offset from its duals, so that later runs move them only by what
    the load does.
    """
    if not (terms := NetworkTerms.of(network)):
        return clear_market(network, settings), totals_of(network)
    if not terms.is_solved_again:
        hours = float(Snapshots.of(network).minutes.sum() / 60)
        return None, {"hours": hours, "own_network": stored_solution.compared(network, terms)}
    if terms.capacities == "optimised":
        offer = " With feedback.rounds: 0, a plan needs no solve." if terms.uses_file_prices else ""
        logger.info("Solving the network with its capacities free, which may take long.%s", offer)
    cleared = clear_market(network, settings)
    comparison = stored_solution.compared(network, terms)
    if comparison["warning"]:
        logger.warning("%s", comparison["warning"])
    if terms.uses_file_prices:
        prices = network.buses_t[FILE_PRICE], network.buses_t.marginal_price
        network.buses_t[PRICE_OFFSET] = prices[0].sub(prices[1], fill_value=0)
        if cleared:
            offsets = outcome.price_offsets(network, pd.Index(cleared.zones))
            cleared = replace(cleared, offsets=offsets.to_numpy())
    if terms.extra_functionality:  # whose rows may depend on the load
        cleared = None
    return cleared, totals_of(network) | {"own_network": comparison}


@pypsa_options()
def clear_market(
    network: pypsa.Network,
    settings: Solver,
    constrain: Callable[[pypsa.Network], None] | None = None,
) -> ClearedMarket | None:
    """Dispatch the network at least cost, and leave the solution on it.

    `constrain` may add to the model before the solve. If HiGHS solved it as a linear program,
    return a `ClearedMarket`, which can be cleared again quickly with more load.
    """
    model, terms = build_model(network), NetworkTerms.of(network)
    if constrain:
        constrain(network)
    if network.name != OWN_NAME and has_integers(model):
        raise InputError(_cannot_solve("has integer variables, and so gives no prices", terms))
    settings, cleared = solver.for_duals(settings), None
    try:
        if settings.name == "highs" and is_linear_program(model):
            cleared = _solve_folded(network, settings)
        else:
            solver.solve(model, settings, "Power market")
    except InfeasibleError:
        raise UnclearedError(_why_infeasible(network, terms)) from None
    except SolveError as error:
        if not terms:
            raise
        raise InputError(_cannot_solve(f"was not solved ({error})", terms)) from None
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    for role in IMBALANCES:
        warn_of_imbalance(role, (outcome.output_mw(network, role) > NEGLIGIBLE_MW).sum().items())
    return cleared


@pypsa_options()
def clear_loaded(
    network: pypsa.Network,
    settings: Solver,
    loaded: Iterable[str],
    constrain: Callable[[pypsa.Network], None] | None = None,
) -> None:
    """Clear a market that has more load at the `loaded` buses, as `clear_market` does.

    In a user's network, those buses may shed load only if there is no solution otherwise.
    """
    try:
        clear_market(network, settings, constrain)
    except UnclearedError:
        if not (terms := NetworkTerms.of(network)):
            raise
        add_carrier(network, SHEDDING)
        at = pd.Index(dict.fromkeys(loaded))
        network.add(
            "Generator",
            unused(at + f" {SHEDDING} for hydrogen", network.generators.index),
            bus=list(at),
            carrier=SHEDDING,
            marginal_cost=terms.shedding_eur_per_mwh,
            p_nom=np.inf,
        )
        clear_market(network, settings, constrain)


def _why_infeasible(network: pypsa.Network, terms: NetworkTerms | None) -> str:
    if network.name == OWN_NAME:
        return (
            "The power market has no solution. In market.reservoirs, the inflow may be too small "
            "for min_output and end_level. Or an hourly limit forces more flow than is allowed."
        )
    fault = "has no solution: its load cannot be met within its limits, or its cost has no floor"
    if terms and terms.capacities == "fixed":
        fault += (
            ". Fixed capacities may leave no room for rounding, so give it a generator that "
            "sheds load"
        )
    return _cannot_solve(fault, terms)


def _cannot_solve(fault: str, terms: NetworkTerms | None) -> str:
    message = f"market.network: its model {fault}."
    if terms and terms.uses_file_prices:
        message += " To plan on the file's own prices without solving it, set feedback.rounds to 0."
    return message


def _solve_folded(network: pypsa.Network, settings: Solver) -> ClearedMarket:
    model = network.model
    # PyPSA puts the balances of buses with many connections in constraints of their own.
    parts = [c.labels for name, c in model.constraints.items() if name.endswith("nodal_balance")]
    balances = pd.concat([part.transpose("snapshot", ...).to_pandas() for part in parts], axis=1)
    balances = balances[[zone for zone in zones(network) if zone in balances]]
    balances = balances.loc[:, (balances >= 0).all()]  # A bus with nothing on it has no row.
    folded = Folded(model, keep=balances.to_numpy())
    rows = folded.rows(balances.to_numpy())
    # Capacities tie all snapshots together, which makes the simplex method slow from a cold start.
    has_capacities = any(name.endswith("_nom") for name in model.variables)
    optimum = solver.solve_program(
        folded.program, settings, "Power market", priced=rows, by_interior_point=has_capacities
    )
    folded.assign(optimum)

    roles = outcome.roles(network).loc[lambda role: role.isin(list(IMBALANCES))]
    slacks = np.empty((len(balances), 0), int)
    if len(roles):
        outputs = model["Generator-p"].labels.transpose("snapshot", ...).to_pandas()
        slacks = outputs[roles.index].to_numpy()
    snapshots, tallies = Snapshots.of(network), tallies_of(network)
    return ClearedMarket(
        folded.program,
        optimum.basis,
        hours=snapshots.starts,
        minutes=snapshots.minutes,
        tallies=tallies.renumbered(folded.columns),
        weights=network.snapshot_weightings["objective"].to_numpy(),
        zones=np.array(balances.columns, str),
        balances=rows,
        slacks=folded.columns(slacks),
        slack_carriers=np.array(roles, str),
        slack_zones=np.array(network.generators["bus"][roles.index], str),
        behind_h=np.array(snapshots.behind_h),
        offsets=np.array(0.0),
    )
