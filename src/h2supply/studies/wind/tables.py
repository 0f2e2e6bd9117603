"""Plans as rows and tables."""

from typing import Any

import numpy as np
import pandas as pd

from h2supply.studies.wind.problem import UNSERVED, Plan


def headline(plan: Plan) -> dict[str, Any]:
    return {
        "plants": len(plan.sites),
        "profit_eur_per_h": plan.profit_eur_per_h,
        "coverage_pct": 100 * plan.coverage,
        "gap": plan.gap,
    }


def status(plan: Plan) -> str:
    if plan.timed_out:
        return "time limit"
    if not len(plan.sites):
        return "empty: no profitable plan" + (" was found" if np.isnan(plan.gap) else "")
    return "local optimum" if np.isnan(plan.gap) else "optimal within the gap"


def summary(plans: dict[str, Plan]) -> pd.DataFrame:
    """Return a table with a row of results for each scenario."""
    return pd.DataFrame({"scenario": name, **_summary(plan)} for name, plan in plans.items())


def plants(plan: Plan) -> pd.DataFrame:
    problem, plant, sites = plan.problem, plan.problem.plant, plan.sites
    demand, transport = problem.load(sites, plan.members)
    capacity = plan.capacity_kg_per_h
    return (
        _places(plan)
        .iloc[sites]
        .assign(
            cities=plan.members.sum(axis=1),
            demand_kg_per_h=demand,
            delivered_kg_per_h=plant.output_kg_per_h(capacity) * plant.running_share(transport),
            capacity_kg_per_h=capacity,
            capacity_mw=capacity / problem.model.efficiency_kg_per_mwh,
            transport_eur_per_kg=transport,
            break_even_eur_per_mwh=plant.break_even_eur_per_mwh(transport),
            running_share=plant.running_share(transport),
            capacity_cost_eur_per_h=plant.cost_eur_per_h(capacity),
            profit_eur_per_h=plant.profit_eur_per_h(demand, transport),
        )
    )


def links(plan: Plan) -> pd.DataFrame:
    """Return a row per city, with the `plant` that serves it, which is empty if none does."""
    problem, served = plan.problem, plan.site_of != UNSERVED
    return _places(plan).assign(
        demand_kg_per_h=problem.full_kg_per_h,
        served_kg_per_h=problem.demand_kg_per_h * served,
        plant=problem.market.cities.index[plan.site_of].where(served),
        distance_km=np.where(
            served, problem.distance_km[plan.site_of, range(problem.size)], np.nan
        ),
    )


def stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the scenarios' tables as one, with a `scenario` column."""
    return pd.concat(tables, names=["scenario"]).reset_index("scenario")


def _places(plan: Plan) -> pd.DataFrame:
    return plan.problem.market.cities.filter(["lat", "lon"]).rename_axis("name").reset_index()


def _summary(plan: Plan) -> dict[str, Any]:
    problem, built = plan.problem, plants(plan)
    model, wind_mw = problem.model, problem.market.wind_mw
    delivered = built["delivered_kg_per_h"].sum()
    needed_mw = (
        problem.plant.output_kg_per_h(plan.capacity_kg_per_h).sum() / model.efficiency_kg_per_mwh
    )
    return headline(plan) | {
        "status": status(plan),
        "bound_eur_per_h": plan.bound_eur_per_h,
        "cities_served": built["cities"].sum(),
        "delivered_pct": 100 * delivered / problem.full_kg_per_h.sum(),
        "capacity_mw": built["capacity_mw"].sum(),
        "wind_used_pct": 100 * needed_mw / float(wind_mw.capped_mean(wind_mw.top)),
        "objective": model.objective,
        "policy": model.policy,
        "hydrogen_price_eur_per_kg": model.hydrogen_price_eur_per_kg,
        "equipment_subsidy": model.equipment_subsidy,
        "market_share": model.market_share,
        "efficiency_kg_per_mwh": model.efficiency_kg_per_mwh,
    }
