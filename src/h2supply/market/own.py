"""A user's own PyPSA network, checked and made ready to serve as the market."""

import logging

import pandas as pd
import pypsa

from h2supply import files, hooks
from h2supply.config.market import Market
from h2supply.errors import InputError, listing
from h2supply.market import buses, stored_solution
from h2supply.market.clock import SAME_CLOCK, Clock
from h2supply.market.model import require_buildable
from h2supply.market.snapshots import Snapshots
from h2supply.market.terms import FILE_PRICE, PRICE_OFFSET, NetworkTerms
from h2supply.readers.networks import OWN_NAME, open_network, pypsa_options
from h2supply.readers.summary import counted, tell

logger = logging.getLogger(__name__)


@pypsa_options()
def read_own_network(
    path: files.PathLike, market: Market, clock: Clock = SAME_CLOCK, feeds_back: bool = True
) -> pypsa.Network:
    """Return a user's network with its `NetworkTerms` attached and its own prices set aside.

    A network that cannot serve as the market is refused. Unless a plan's load `feeds_back`, a
    network that holds its prices is not solved again.
    """
    network = open_network(path)
    try:
        snapshots = _require_one_market(network)
        terms = _terms(
            network, market, SAME_CLOCK if network.name == OWN_NAME else clock, feeds_back
        )
        if terms.uses_file_prices:
            stored_solution.require_fitting(network)
        if terms.is_solved_again:
            _require_solvable(network, terms)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if (
        terms.capacities == "fixed"
        and terms.is_solved_again
        and (extendable := _extendable(network))
    ):
        network.optimize.fix_optimal_capacities()
        logger.info("%s: %d capacities are fixed at their optimum.", path, len(extendable))
    if not terms.is_solved_again:
        _warn_without_solve(path, network, terms)
    network.buses_t[FILE_PRICE] = network.buses_t.marginal_price.copy()
    network.buses_t.pop(PRICE_OFFSET, None)
    terms.attach_to(network)
    _tell(path, network, snapshots, terms)
    return network


def require_one_horizon(network: pypsa.Network) -> Snapshots:
    if network.has_periods:
        periods = listing(network.periods)
        raise InputError(f"the network has the investment periods {periods}. Give one of them.")
    if network.has_scenarios:
        raise InputError("the network is stochastic. Give one scenario, by its get_scenario.")
    return Snapshots.of(network)


def _require_one_market(network: pypsa.Network) -> Snapshots:
    if network.buses.empty:
        raise InputError("it holds no network with buses.")
    snapshots = require_one_horizon(network)
    if buses.zones(network).empty:
        carriers = listing(network.buses["carrier"].unique())
        raise InputError(
            f"it has no connected bus of the carrier AC, DC or electricity, only {carriers}."
        )
    return snapshots


def _terms(network: pypsa.Network, market: Market, clock: Clock, feeds_back: bool) -> NetworkTerms:
    is_extendable, hook = bool(_extendable(network)), market.extra_functionality
    capacities = market.capacities or ("optimised" if is_extendable else "fixed")
    wants_file_prices = capacities == "optimised" or not (feeds_back or market.capacities)
    uses_file_prices = wants_file_prices and stored_solution.has_prices(network)
    is_short_run = capacities == "fixed" and is_extendable
    return NetworkTerms(
        market.shedding_eur_per_mwh,
        capacities,
        market.optimize,
        hook,
        hook_checksum=files.checksum(hooks.file_of(hook)) if hook else None,
        behind_h=clock.behind_h,
        uses_file_prices=uses_file_prices,
        is_solved_again=feeds_back or not uses_file_prices,
        file_objectives_eur=[] if is_short_run else stored_solution.objectives_eur(network),
        likely_cause=stored_solution.likely_cause(network, market, is_short_run),
    )


def _require_solvable(network: pypsa.Network, terms: NetworkTerms) -> None:
    committed = _units(network, "committable")
    if committed and not terms.optimize.get("linearized_unit_commitment"):
        raise InputError(
            f"{listing(committed)} is committable, and unit commitment gives no prices. Set "
            "committable to False, or linearized_unit_commitment to true under market.optimize."
        )
    extendable = _extendable(network)
    if terms.capacities == "fixed" and extendable and not network.is_solved:
        raise InputError(
            f"{listing(extendable)} is extendable, but the network is not solved, so its size is "
            "not known. Optimise it first, or set market.capacities to optimised."
        )
    require_buildable(network, terms)


def _warn_without_solve(path: files.PathLike, network: pypsa.Network, terms: NetworkTerms) -> None:
    if changed := stored_solution.changed_loads(network):
        logger.warning(
            f"{path}: the load {listing(changed)} was changed after the network was solved, so its "
            "prices may be those of another system. Solve it again."
        )
    if terms.optimize or terms.extra_functionality:
        logger.warning(
            "market.optimize and market.extra_functionality have no effect, as feedback.rounds is "
            f"0 and plans use the prices in {path}."
        )


def _tell(
    path: files.PathLike, network: pypsa.Network, snapshots: Snapshots, terms: NetworkTerms
) -> None:
    zones = counted(len(buses.zones(network)), "buses").replace("1 buse", "1 bus")
    clock = "UTC" if terms.behind_h else "standard time"
    span = f"{snapshots.hours[0]} to {snapshots.hours[-1]}, taken for {clock}"
    prices = "its own prices" if terms.uses_file_prices else "the prices of a new solve"
    tell(
        [path],
        f"{zones} of electricity",
        f"{len(network.snapshots):,} snapshots from {span}",
        f"plans use {prices}",
    )


def _extendable(network: pypsa.Network) -> list[str]:
    return _units(network, "._nom_extendable")


def _units(network: pypsa.Network, switch: str) -> list[str]:
    """Return the active components whose attribute `switch` is set, like `Generator 'gas'`."""
    found: list[str] = []
    for component in network.components.values():
        units: pd.DataFrame = component.static
        if "active" in units:
            is_set = units.filter(regex=f"^{switch}$").any(axis=1) & units["active"]
            found += [f"{component.name} '{name}'" for name in units.index[is_set]]
    return found
