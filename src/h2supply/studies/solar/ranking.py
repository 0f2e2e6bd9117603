"""Every site as the only hub. With one hub nothing is left to choose, so no solver is needed."""

import pandas as pd

from h2supply.studies.solar.problem import Problem


def rank_sites(problem: Problem) -> pd.DataFrame:
    """Return the sites ranked by their cost as the only hub, with the cheapest first.

    Those with too little land come last, with no `rank`.
    """
    demand, total = problem.demand_kg_per_day, problem.total_kg_per_day
    trucks = problem.full_trucks.sum(axis="columns").astype(int)
    pv_mwp = total / problem.kg_per_day_per_km2 * problem.mwp_per_km2
    costs = problem.costs_usd_per_year(
        hubs=1,
        pv_mwp=pv_mwp,
        kg_per_day=total,
        trucks=trucks,
        trip_km_per_day=problem.distance_km @ problem.full_trips,
    )
    cost = sum(costs.values())
    fits = problem.max_kg_per_day >= total
    table = problem.sites.assign(
        enough_land=fits,
        pv_mwp=pv_mwp,
        mean_distance_km=problem.distance_km @ demand / total,
        trucks=trucks,
        transport_usd_per_year=costs["truck_capital"] + costs["truck_fuel"],
        cost_usd_per_year=cost,
        cost_usd_per_kg=cost / problem.kg_per_year,
    ).sort_values(["enough_land", "cost_usd_per_year"], ascending=[False, True])
    table.insert(0, "rank", table["enough_land"].cumsum().where(table["enough_land"]))
    return table
