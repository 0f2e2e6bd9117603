"""A plan as tables, and its files."""

import logging
import math
from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from h2supply import files, geo, provenance
from h2supply.finance import DAYS_PER_YEAR
from h2supply.studies.biomass.optimisation.plan import Plan
from h2supply.studies.biomass.optimisation.search import Solution

logger = logging.getLogger(__name__)

FORMAT_VERSION = 1
_ENDS = ["start_lat", "start_lon", "end_lat", "end_lon"]


def describe(plan: Plan, gap: float) -> dict[str, Any]:
    """Return a plan's main figures as one row. An empty plan has no site, mode or cost per kg."""
    return {
        "site": plan.site,
        "mode": plan.mode,
        "capacity_kg_per_day": float(plan.capacity_kg_per_day.sum()),
        "cost_usd_per_kg": None if plan.is_empty else plan.cost_usd_per_kg,
        "gap": gap,
        "sold_kg_per_day": plan.sold_kg_per_year / DAYS_PER_YEAR,
    }


def write_least_cost(
    solution: Solution, folder: files.PathLike, settings: Mapping[str, Any]
) -> None:
    plan = solution.plan
    message = f"{plan.cost_usd_per_kg:.2f} USD/kg, from {plan.site} by {plan.mode}."
    _write(solution, folder, settings, message, {"bound_usd_per_kg": solution.bound})


def write_most_profit(
    solution: Solution, prices: pd.Series, folder: files.PathLike, settings: Mapping[str, Any]
) -> None:
    plan = solution.plan
    span = " to ".join(dict.fromkeys(f"{price:.2f}" for price in (prices.min(), prices.max())))
    if not plan.is_empty:
        message = f"At {span} USD/kg the profit is {solution.value:,.0f} USD a year."
    elif solution.proven:
        message = f"Nothing is built: {span} USD/kg is too low a price for any plant to pay."
    else:
        message = f"Nothing is built: no plant that pays at {span} USD/kg was found in time."
    figures = {"profit_usd_per_year": solution.value, "bound_usd_per_year": solution.bound}
    _write(solution, folder, settings, message, figures)


def _write(
    solution: Solution,
    folder: files.PathLike,
    settings: Mapping[str, Any],
    message: str,
    figures: dict[str, float],
) -> None:
    plan = solution.plan
    status = "unproven" if not solution.proven else "empty" if plan.is_empty else "optimal"
    result = describe(plan, solution.gap) | figures
    result = {name: None if x == math.inf else x for name, x in result.items()}
    summary = {
        "format_version": FORMAT_VERSION,
        "message": message,
        "result": result | {"status": status} | _totals(plan),
        "rounds": solution.rounds,
        **provenance.record(settings, {}),
    }
    tables = {"plants": plants(plan), "sales": sales(plan), "flows": flows(plan)}
    with files.staged(folder, last="summary.json") as scratch:
        for name, table in tables.items():
            files.write_csv(table, scratch / f"{name}.csv")
        files.write_csv(plan.costs.reset_index(), scratch / "costs.csv")
        files.write_text(
            _network(**tables).to_json(drop_id=True, na="drop"), scratch / "network.geojson"
        )
        files.write_json(summary, scratch / "summary.json")
    logger.info("%s", message)


def plants(plan: Plan) -> pd.DataFrame:
    table = plan.problem.region.sites[["lat", "lon"]].assign(
        capacity_kg_per_day=plan.capacity_kg_per_day,
        straw_tonnes_per_year=plan.straw_tonnes_per_year.sum(axis="columns"),
    )
    table = table.join(plan.terminal_kg_per_day.add_suffix("_terminal_kg_per_day"))
    return table[table["capacity_kg_per_day"] > 0].reset_index(names="name")


def sales(plan: Plan) -> pd.DataFrame:
    """Return each city's demand and its sales by mode, in kg/day, whether it is served or not."""
    table = plan.problem.cities[["lat", "lon", "demand_kg_per_day"]]
    table = table.join(plan.sold_kg_per_day.add_suffix("_kg_per_day"))
    return table.assign(urban_pipe_km=plan.urban_pipe_km).reset_index(names="name")


def flows(plan: Plan) -> pd.DataFrame:
    """Return a row per link in use: `straw` from a field to a site, or hydrogen by its mode."""
    p, arcs = plan.problem, plan.problem.arcs
    places = pd.concat({"field": p.fields, "site": p.region.sites, "city": p.cities})[
        ["lat", "lon"]
    ]

    def by_road(km: pd.DataFrame, column: str, amounts: pd.DataFrame) -> pd.DataFrame:
        table = pd.DataFrame({"km": km.stack(), column: amounts.stack()})
        return table.reset_index(names=["start", "end"])

    straw = by_road(p.field_km.T, "tonnes_per_year", plan.straw_tonnes_per_year.T)
    parts = [straw.assign(mode="straw", kind="field", to="site")]
    for mode, sent in plan.trucked_kg_per_day.items():
        parts.append(
            by_road(p.city_km, "kg_per_day", sent).assign(mode=mode, kind="site", to="city")
        )
    parts.append(arcs.assign(kg_per_day=plan.piped_kg_per_day, mode="pipeline", to="city"))
    table = pd.concat(parts, ignore_index=True).query("tonnes_per_year > 0 or kg_per_day > 0")
    table = table.join(places.add_prefix("start_"), on=["kind", "start"])
    table = table.join(places.add_prefix("end_"), on=["to", "end"])
    return table[["mode", "start", "end", "km", "tonnes_per_year", "kg_per_day", *_ENDS]]


def _totals(plan: Plan) -> dict[str, Any]:
    p = plan.problem
    straw_tonnes = plan.straw_tonnes_per_year.sum(axis=None)
    totals = {
        "plants": int((plan.capacity_kg_per_day > 0).sum()),
        "cities_served": int(plan.sold_kg_per_day.any(axis="columns").sum()),
        "straw_used_share": float(straw_tonnes / p.harvest_tonnes_per_year.sum()),
        "capital_usd": float(plan.costs["capital_usd"].sum()),
        "pipeline_km": plan.rural_pipe_km + float(plan.urban_pipe_km.sum()),
    }
    totals |= {f"{mode}_kg_per_day": float(kg) for mode, kg in plan.sold_kg_per_day.sum().items()}
    return totals | {
        f"{stage}_usd_per_kg": None if plan.is_empty else usd / plan.sold_kg_per_year
        for stage, usd in plan.costs["usd_per_year"].items()
    }


def _network(plants: pd.DataFrame, sales: pd.DataFrame, flows: pd.DataFrame) -> gpd.GeoDataFrame:
    lines = shapely.linestrings(flows[_ENDS].to_numpy(float).reshape(-1, 2, 2)[..., ::-1])
    layers = [
        geo.points(plants).assign(feature="plant"),
        geo.points(sales).assign(feature="city"),
        gpd.GeoDataFrame(flows.drop(columns=_ENDS), geometry=lines, crs=geo.WGS84).assign(
            feature="flow"
        ),
    ]
    return pd.concat([layer for layer in layers if len(layer)], ignore_index=True)
