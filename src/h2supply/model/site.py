"""The site model's two balances, its objective and its results.

    power, in each hour        import + generation + discharge
                                   = electrolysis + conversion + standby + charge + export
    hydrogen, in each period   made + withdrawn from the tank + shortfall = delivered

The terms, and all limits on them, come from the modules in `ASSETS`. Where `can_be_sorted` holds,
no model is built: `supply/plant/operation.py` finds the same optimum by sorting each day's hours.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from operator import add
from typing import TYPE_CHECKING

import numpy as np

from h2supply.model.assets.battery import Battery
from h2supply.model.assets.delivery import DeliveryWindows
from h2supply.model.assets.electrolyser import Electrolyser
from h2supply.model.assets.generators import Generators
from h2supply.model.assets.grid import Grid
from h2supply.model.assets.heat import Heat
from h2supply.model.assets.minimum_load import MinimumLoad
from h2supply.model.assets.part_load import PartLoad
from h2supply.model.assets.ppa import PPAs
from h2supply.model.assets.reserves import Reserves
from h2supply.model.assets.shortfall import Shortfall
from h2supply.model.assets.tank import Tank
from h2supply.model.parts import Asset, Costs, Site, Values
from h2supply.model.rules import OperatingRules, SitePrices

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable

# An asset may use the variables of those before it.
ASSETS: list[Asset] = [
    Electrolyser(),
    PartLoad(),
    MinimumLoad(),
    Heat(),
    Shortfall(),
    DeliveryWindows(),
    Tank(),
    Generators(),
    Battery(),
    PPAs(),
    Grid(),
    Reserves(),
]


def add_site(
    model: Model,
    name: str,
    rules: OperatingRules,
    throughput_kg_per_day: LinearExpression,
    capacity_mw: float | Variable,
) -> Site:
    """Add a plant that meets its throughput, or several if that has a term for each of them."""
    assets = [asset for asset in ASSETS if asset.is_used(rules)]
    site = Site(model, name, rules, throughput_kg_per_day, capacity_mw, assets)
    for asset in assets:
        asset.add_to(site)
    _power_balance(site)
    _hydrogen_balance(site)
    return site


def can_be_sorted(rules: OperatingRules) -> bool:
    """Return whether filling each day's cheapest hours gives the optimum, without a solver."""
    return all(asset.allows_sorting for asset in ASSETS if asset.is_used(rules))


def _power_balance(site: Site) -> None:
    site.add_constraint("power_balance", reduce(add, site.power_mw) == 0)


def _hydrogen_balance(site: Site) -> None:
    surplus_kg = reduce(add, site.hydrogen_kg) - site.demand_kg
    is_met = surplus_kg >= 0 if site.rules.may_vent else surplus_kg == 0
    site.add_constraint("hydrogen_balance", is_met)


def running_costs(site: Site, prices: SitePrices) -> Costs:
    """Return the site's cost coefficients by variable, except for its electrolyser's size."""
    costs = {name: eur for name, eur in prices.of_columns.items() if name in site}
    for asset in site.assets:
        costs |= asset.costs(site, prices)
    return costs


def cost_expression(site: Site, costs: Costs) -> LinearExpression:
    """Return the sum of each variable times its coefficient in `costs`, for an objective."""
    terms = []
    for name, eur in costs.items():
        variable = site[name]
        coefficients = variable.labels.copy(data=np.broadcast_to(eur, variable.shape))
        terms.append((variable * coefficients).sum())
    return reduce(add, terms)


def solved_values(variable: Variable) -> np.ndarray:
    return variable.solution.to_numpy()


def results(site: Site, values: Values = solved_values) -> dict[str, np.ndarray]:
    """Return the results of all the site's assets, once its model is solved."""

    def without_rounding(variable: Variable) -> np.ndarray:
        return np.maximum(values(variable), 0)

    return {
        name: result
        for asset in site.assets
        for name, result in asset.results(site, without_rounding).items()
    }


def sections() -> list[str]:
    """Return the sections of the settings that assets read."""
    return [asset.section for asset in ASSETS if asset.section]


def size_columns() -> dict[str, str]:
    """Return the column of plants.csv for each variable that is an asset's size."""
    return {name: column for asset in ASSETS for name, column in asset.sizes.items()}


def total_columns() -> dict[str, str]:
    """Return the column of plants.csv for each variable that is added up over a year."""
    return {name: column for asset in ASSETS for name, column in asset.totals.items()}


def columns(found: Mapping[str, np.ndarray], years: float) -> dict[str, float]:
    """Return one plant's columns of plants.csv, from its results over so many years."""
    sizes = {column: float(found[name]) for name, column in size_columns().items() if name in found}
    totals = total_columns().items()
    return sizes | {column: found[name].sum() / years for name, column in totals if name in found}
