"""The solution in a user's file: whether it fits its network, and whether ours gives it again."""

from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2supply.config.market import Market
from h2supply.errors import InputError, listing
from h2supply.market import buses
from h2supply.market.terms import FILE_PRICE, NetworkTerms

TOLERATED = 0.02  # the share by which our prices or objective may differ without a warning
_NOISE_MW = 1e-3


def has_prices(network: pypsa.Network) -> bool:
    return bool(network.buses_t.marginal_price.fillna(0).any(axis=None))


def objectives_eur(network: pypsa.Network) -> list[float]:
    """Return the stored objective in EUR, with and without the cost of existing capacity.

    Files state either. The list is empty for a network that is not solved.
    """
    if not network.is_solved:
        return []
    objective = float(network.objective or 0)
    return [objective + float(network.objective_constant or 0), objective]


def require_fitting(network: pypsa.Network) -> None:
    """Refuse prices that leave out some of the network's snapshots or buses."""
    zones = buses.zones(network)
    prices = network.buses_t.marginal_price.reindex(columns=zones, fill_value=0.0)
    is_idle = (prices == 0).all(axis=1) & (network.generators_t.p.fillna(0) == 0).all(axis=1)
    is_missing = is_idle | ~np.isfinite(prices).all(axis=1)
    unserved = network.loads["bus"][_demand_mw(network).any() & ~_served_mw(network).any()]
    unpriced = zones[zones.isin(unserved) & (prices == 0).all()]
    if is_missing.any():
        fault = f"{is_missing.sum()} of its {len(prices)} snapshots, from {is_missing.idxmax()}"
    elif len(unpriced):
        fault = f"the bus {listing(unpriced)}"
    else:
        return
    raise InputError(
        f"its stored prices do not fit it: there are none for {fault}. Solve the whole network "
        "and save it again, or save it without its prices to have it solved here."
    )


def changed_loads(network: pypsa.Network) -> list[str]:
    """Return the loads whose demand differs from what they got in the stored solution."""
    if network.loads_t.p.empty:
        return []
    is_same = np.isclose(_demand_mw(network), _served_mw(network), rtol=1e-3, atol=_NOISE_MW)
    return list(network.loads.index[~is_same.all(axis=0)])


def likely_cause(network: pypsa.Network, market: Market, is_short_run: bool) -> str:
    """Return the likely reason, in words, if a new solve does not give the file's results.

    The reason goes only by what the file shows.
    """
    if is_short_run:
        return (
            "fixing the capacities takes their rent, and any price of CO2, out of the prices. Set "
            "market.capacities to optimised for the long run"
        )
    if changed := changed_loads(network):
        return f"the load {listing(changed, 3)} was changed after the network was solved"
    lost_mw = np.nansum(network.lines_t.p0) + np.nansum(network.lines_t.p1)
    has_losses = lost_mw > 1e-4 * np.nansum(network.lines_t.p0.abs()) + _NOISE_MW
    if has_losses and not market.optimize.get("transmission_losses"):
        return (
            "the file was solved with losses on its lines. Give transmission_losses under "
            "market.optimize"
        )
    return (
        "the file was solved with constraints or options that it does not hold, or was changed "
        "since. Pass those by market.extra_functionality and market.optimize"
    )


def compared(network: pypsa.Network, terms: NetworkTerms) -> dict[str, Any]:
    """Return the file's prices and objective compared with the new solve's, for totals.json.

    `warning` has a message if they differ. `price_difference` is the mean absolute difference over
    buses and snapshots, as a share of the file's mean absolute price.
    """
    zones, weights = buses.zones(network), network.snapshot_weightings["objective"]

    def mean(prices: pd.DataFrame) -> float:
        return float(np.average(prices.mean(axis=1), weights=weights))

    found: dict[str, Any] = {
        "capacities": terms.capacities,
        "prices": "file" if terms.uses_file_prices else "solved",
    }
    theirs, ours = (
        network.buses_t.get(name, pd.DataFrame())
        .reindex(network.snapshots, columns=zones)
        .fillna(0)
        for name in (FILE_PRICE, "marginal_price")
    )
    has_own = theirs.any(axis=None)
    if has_own:
        found["file_mean_eur_per_mwh"] = mean(theirs)
    if not terms.is_solved_again:
        return found
    found["solved_mean_eur_per_mwh"] = mean(ours)
    if has_own:
        found["price_difference"] = mean((ours - theirs).abs()) / mean(theirs.abs())
    if stated := [eur for eur in terms.file_objectives_eur if eur]:
        objective = network.objective or 0.0
        found["objective_difference"] = min((objective / eur - 1 for eur in stated), key=abs)
    return found | {"warning": _warning(found, terms)}


def _warning(found: dict[str, Any], terms: NetworkTerms) -> str | None:
    differences = []
    if found.get("price_difference", 0) > TOLERATED:
        differences.append(
            f"its prices differ from the file's by {found['price_difference']:.0%}, with a mean of "
            f"{found['solved_mean_eur_per_mwh']:.2f} EUR/MWh against "
            f"{found['file_mean_eur_per_mwh']:.2f}"
        )
    if abs(found.get("objective_difference", 0)) > TOLERATED:
        differences.append(
            f"its objective differs from the file's by {found['objective_difference']:+.0%}"
        )
    if not differences:
        return None
    consequence = "Plans use the prices of the new solve."
    if terms.uses_file_prices:
        consequence = "Plans use the file's prices, and the load's effect on them is in doubt."
    return (
        f"When the network is solved again, {', and '.join(differences)}. The likely cause is that "
        f"{terms.likely_cause}. {consequence}"
    )


def _demand_mw(network: pypsa.Network) -> pd.DataFrame:
    asked = network.get_switchable_as_dense("Load", "p_set")
    return asked[network.loads.index] * network.loads["active"]


def _served_mw(network: pypsa.Network) -> pd.DataFrame:
    return network.loads_t.p.reindex(columns=network.loads.index).fillna(0)
