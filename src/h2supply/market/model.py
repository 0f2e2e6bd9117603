"""The market's optimisation model: PyPSA's own, and what a user's network adds to it."""

import logging

import linopy
import pandas as pd
import pypsa

from h2supply.errors import InputError, listing, suggestion
from h2supply.hooks import load_hook
from h2supply.market.terms import NetworkTerms

logger = logging.getLogger(__name__)

_HOOK_KEY = "market.extra_functionality"
# The keywords of `Network.optimize` that shape the model of one period.
_KEYWORDS = (
    *("transmission_losses", "linearized_unit_commitment", "committable_big_m"),
    *("meshed_thresholds", "piecewise_options", "cycle_basis_method"),
)
# The types of global constraint that PyPSA turns into rows. It passes over any other in silence.
_TYPES_OF_PYPSA = (
    *("primary_energy", "operational_limit", "tech_capacity_expansion_limit"),
    *("transmission_volume_expansion_limit", "transmission_expansion_cost_limit"),
)
_CO2_ATMOSPHERE = "co2_atmosphere"  # PyPSA-Eur's cap on CO2 in a sector-coupled network


def require_buildable(network: pypsa.Network, terms: NetworkTerms) -> None:
    """Raise `InputError` for what the model would leave out, before any long solve."""
    for keyword in sorted(terms.optimize.keys() - set(_KEYWORDS)):
        hint = suggestion(keyword, _KEYWORDS)
        if keyword.startswith("solver"):
            hint = "Set the solver and its options under `solver`."
        raise InputError(f"market.optimize: '{keyword}' cannot be passed to PyPSA. {hint}")
    if terms.extra_functionality:
        load_hook(terms.extra_functionality, _HOOK_KEY)  # which may state any other constraint
        return
    for name, limit in _beyond_pypsa(network).iterrows():
        if limit["type"] != _CO2_ATMOSPHERE or _atmosphere(network, limit).empty:
            offer = ", or set feedback.rounds to 0" if terms.uses_file_prices else ""
            raise InputError(
                f"PyPSA would ignore its global constraint '{name}' of the type '{limit['type']}'. "
                f"State it in a function under {_HOOK_KEY}, or remove it{offer}."
            )


def build_model(network: pypsa.Network) -> linopy.Model:
    if not (terms := NetworkTerms.of(network)):
        return network.optimize.create_model(include_objective_constant=False)
    try:
        model = network.optimize.create_model(include_objective_constant=False, **terms.optimize)
    except MemoryError:
        raise
    except Exception as error:  # PyPSA's checks raise errors of many kinds.
        raise InputError(f"market.network: PyPSA cannot build its model ({error}).") from error
    if terms.extra_functionality:
        with linopy.options:
            linopy.options["semantics"] = "legacy"  # the default, which the hook was written for
            load_hook(terms.extra_functionality, _HOOK_KEY)(network, network.snapshots)
    unstated = []
    for name, limit in _beyond_pypsa(network).iterrows():
        if f"GlobalConstraint-{name}" in model.constraints or name in model.constraints:
            continue
        if limit["type"] == _CO2_ATMOSPHERE and len(_atmosphere(network, limit)):
            _cap_atmosphere(network, limit)
        else:
            unstated.append(name)
    if unstated:
        logger.warning(
            f"PyPSA ignores the global constraint {listing(unstated)}, and {_HOOK_KEY} adds no row "
            "of that name. It holds only if that function states it under another."
        )
    return model


def _beyond_pypsa(network: pypsa.Network) -> pd.DataFrame:
    limits = network.global_constraints
    return limits[~limits["type"].isin(_TYPES_OF_PYPSA)]


def _atmosphere(network: pypsa.Network, limit: pd.Series) -> pd.Index:
    """Return the stores that gather what a `co2_atmosphere` global constraint counts."""
    attribute, stores = limit["carrier_attribute"], network.stores
    if attribute not in network.carriers:
        return stores.index[:0]
    counted = network.carriers.index[network.carriers[attribute].fillna(0) != 0]
    gathers = stores["bus"].map(network.buses["carrier"]).isin(counted)
    return stores.index[gathers & ~stores["e_cyclic"] & stores["active"]]


def _cap_atmosphere(network: pypsa.Network, limit: pd.Series) -> None:
    """Add a `co2_atmosphere` limit on what its stores hold after the last snapshot."""
    levels = network.model["Store-e"].sel(name=list(_atmosphere(network, limit)))
    gathered = levels.isel(snapshot=-1, drop=True).sum()
    sign = "=" if limit["sense"] == "==" else limit["sense"]
    network.model.add_constraints(
        gathered, sign, limit["constant"], name=f"GlobalConstraint-{limit.name}"
    )
