"""A plan run hour by hour, from cash flows alone, as a check on the closed forms."""

import numpy as np
import pandas as pd

from h2supply.studies.wind import tables
from h2supply.studies.wind.problem import Plan
from h2supply.studies.wind.settings import Search


def operate(plan: Plan, wind_mw: np.ndarray, price_eur_per_mwh: np.ndarray) -> pd.DataFrame:
    """Return each hour's delivered hydrogen in kg, and its profit in EUR.

    The profit is what the plan earns beyond what selling only power would bring.
    """
    model, capacities = plan.problem.model, plan.capacity_kg_per_h
    _, transports = plan.problem.load(plan.sites, plan.members)
    grid_eur_per_mwh = np.maximum(price_eur_per_mwh - model.generation_cost_eur_per_mwh, 0)
    profit, delivered = np.zeros(len(wind_mw)), np.zeros(len(wind_mw))
    for capacity, transport in zip(capacities, transports, strict=True):
        own_mw = np.maximum(wind_mw, 0) * (capacity / capacities.sum() if model.shared_wind else 1)
        netback = model.hydrogen_price_eur_per_kg - model.processing_cost_eur_per_kg - transport
        h2_eur_per_mwh = model.efficiency_kg_per_mwh * netback - model.generation_cost_eur_per_mwh
        runs = h2_eur_per_mwh >= grid_eur_per_mwh
        used_mw = runs * np.minimum(own_mw, capacity / model.efficiency_kg_per_mwh)
        profit += used_mw * (h2_eur_per_mwh - grid_eur_per_mwh)
        profit -= plan.problem.plant.own_cost_eur_per_h(capacity)
        delivered += used_mw * model.efficiency_kg_per_mwh
    return pd.DataFrame({"profit_eur_per_h": profit, "delivered_kg_per_h": delivered})


def check(plan: Plan, search: Search) -> pd.DataFrame:
    """Return a plan's expected profit and deliveries beside their simulated means.

    The closed forms are compared with independent Monte Carlo draws, and with the series' own hours
    if the market has any. Those hours keep the link between wind and price, which the model leaves
    out.
    """
    market, rng = plan.problem.market, np.random.default_rng(search.seed)
    wind_mw = market.wind_mw.draw(rng, search.simulated_hours)
    drawn = operate(plan, wind_mw, market.price_eur_per_mwh.draw(rng, search.simulated_hours))
    result = pd.DataFrame(
        {
            "expected": tables.plants(plan)[drawn.columns].sum(),
            "simulated": drawn.mean(),
            "standard_error": drawn.sem(),
            "hour_by_hour": np.nan,
        }
    )
    if (hours := market.hours) is not None:
        paired = operate(plan, hours["wind_mw"].to_numpy(), hours["price_eur_per_mwh"].to_numpy())
        result["hour_by_hour"] = paired.mean()
    return result.rename_axis("quantity").reset_index()
