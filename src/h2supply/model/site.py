"""The site model's two balances, its objective and its results.

    power, in each hour        import = electrolysis + conversion
    hydrogen, in each period   made + withdrawn from the tank + unmet = demand

The terms, and all limits on them, come from the modules in `ASSETS`.
"""

from __future__ import annotations

from functools import reduce
from operator import add
from typing import TYPE_CHECKING

import numpy as np

from h2supply.model.assets import electrolyser, grid, ppa, shortfall, tank
from h2supply.model.parts import Asset, Costs, Site, Values
from h2supply.model.rules import OperatingRules, SitePrices

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable

# An asset may use the variables of those before it.
ASSETS: tuple[Asset, ...] = (electrolyser, shortfall, tank, ppa, grid)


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


def _power_balance(site: Site) -> None:
    site.add_constraint("power_balance", reduce(add, site.power_mw) == 0)


def _hydrogen_balance(site: Site) -> None:
    surplus_kg = reduce(add, site.hydrogen_kg) - site.demand_kg
    is_met = surplus_kg >= 0 if site.rules.may_vent else surplus_kg == 0
    site.add_constraint("hydrogen_balance", is_met)


def running_costs(site: Site, prices: SitePrices) -> Costs:
    """Return all that the site costs but for its electrolyser's size, by variable."""
    return {name: eur for asset in site.assets for name, eur in asset.costs(site, prices).items()}


def cost_expression(site: Site, costs: Costs) -> LinearExpression:
    """Return the sum of those costs, for an objective."""
    terms = []
    for name, eur in costs.items():
        variable = site[name]
        coefficients = variable.labels.copy(data=np.broadcast_to(eur, variable.shape))
        terms.append((variable * coefficients).sum())
    return reduce(add, terms)


def solved_values(variable: Variable) -> np.ndarray:
    return variable.solution.to_numpy()


def results(site: Site, values: Values = solved_values) -> dict[str, np.ndarray]:
    """Return the results of all its assets, once its model is solved."""

    def without_rounding(variable: Variable) -> np.ndarray:
        return np.maximum(values(variable), 0)

    return {
        name: result
        for asset in site.assets
        for name, result in asset.results(site, without_rounding).items()
    }
