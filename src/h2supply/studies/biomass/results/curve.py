"""The supply curve: how much is worth selling at each price."""

import numpy as np
import pandas as pd

from h2supply.studies.biomass.config.settings import SupplyCurve
from h2supply.studies.biomass.optimisation.plan import Plan
from h2supply.studies.biomass.optimisation.search import Search, profit_gap
from h2supply.studies.biomass.results.output import describe


def supply_curve(search: Search, settings: SupplyCurve) -> pd.DataFrame:
    """Return a table with a row per price, holding the most profitable plan and its gap.

    The most profit is convex in the price, so a line between the bounds at two prices bounds it at
    every price between. Only the prices at which that leaves too wide a gap are solved.
    """
    prices = np.linspace(settings.lowest_usd_per_kg, settings.highest_usd_per_kg, settings.prices)
    cheapest = search.least_cost()
    plans = [Plan.nothing(search.problem), cheapest.plan]
    bounds = {min(cheapest.bound, search.small_plant_floor_usd_per_kg()): 0.0}

    def row(price: float) -> dict[str, object]:
        best = max(plans, key=lambda plan: price * plan.sold_kg_per_year - plan.cost_usd_per_year)
        profit = price * best.sold_kg_per_year - best.cost_usd_per_year
        known = sorted(bounds)
        bound = np.interp(price, known, [bounds[at] for at in known], right=np.inf)
        figures = describe(best, profit_gap(profit, bound))
        return {"price_usd_per_kg": price} | figures | {"profit_usd_per_year": profit}

    while True:
        table = pd.DataFrame(map(row, prices))
        unproven = [p for p in prices[table["gap"] > search.settings.gap] if p not in bounds]
        if not unproven:
            return table
        price = unproven[len(unproven) // 2] if max(bounds) > unproven[-1] else unproven[-1]
        solution = search.most_profit(price)
        plans.append(solution.plan)
        bounds[price] = solution.bound
