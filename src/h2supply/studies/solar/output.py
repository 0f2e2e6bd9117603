"""Writing a case's plan."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from h2supply import files, geo, provenance
from h2supply.files import PathLike
from h2supply.roads import road_routes
from h2supply.studies.solar import tables
from h2supply.studies.solar.plan import Plan
from h2supply.studies.solar.problem import Problem

FORMAT_VERSION = 1


def route_layer(
    plan: Plan, destinations: pd.DataFrame, roads: gpd.GeoDataFrame | None, detour_factor: float
) -> gpd.GeoDataFrame:
    """Return the plan's routes as a layer, each with its destination's town and its course."""
    starts, ends = plan.hubs.loc[plan.routes["site"]], destinations.loc[plan.routes["destination"]]
    routes = plan.routes.copy()
    routes.insert(2, "town", ends["town"].to_numpy())
    lines = road_routes(starts, ends, roads, detour_factor)
    return gpd.GeoDataFrame(routes, geometry=lines, crs=geo.WGS84)


def write_plan(
    plan: Plan,
    problem: Problem,
    routes: gpd.GeoDataFrame,
    folder: PathLike,
    settings: Mapping[str, Any],
    inputs: Mapping[str, PathLike],
) -> None:
    """Write a case's four files into the folder that bears its name, all of them or none."""
    summary = {
        "format_version": FORMAT_VERSION,
        "case": Path(folder).name,
        "hubs": len(plan.hubs),
        "pv_mwp": float(plan.hubs["pv_mwp"].sum()),
        "cost_usd_per_year": plan.cost_usd_per_year,
        "cost_usd_per_kg": plan.cost_usd_per_year / problem.kg_per_year,
        "gap": plan.gap,
        "status": "time_limit" if plan.timed_out else "optimal",
        "trucks": int(plan.routes["trucks"].sum()),
        "demand_kg_per_day": problem.total_kg_per_day,
        "components_usd_per_year": plan.costs_usd_per_year,
        **provenance.record(settings, inputs),
    }
    with files.staged(folder, last="summary.json") as scratch:
        files.write_csv(plan.hubs.reset_index(), scratch / "hubs.csv")
        files.write_csv(pd.DataFrame(routes.drop(columns="geometry")), scratch / "routes.csv")
        tables.write_layer(routes, scratch / "routes.geojson")
        files.write_json(summary, scratch / "summary.json")
