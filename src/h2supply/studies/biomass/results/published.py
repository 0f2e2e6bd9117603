"""Comparisons with Tables 7 and 34 to 37 of Parker (2007). Nothing here feeds the model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from h2supply import files
from h2supply.finance import DAYS_PER_YEAR
from h2supply.studies.biomass.config.economics import Economics
from h2supply.studies.biomass.config.settings import PUBLISHED_FILE
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.costs import Cost

_SCENARIO = ["demand_pct", "straw_pct"]


def read_published() -> pd.DataFrame:
    return files.read_csv(PUBLISHED_FILE).set_index(_SCENARIO)


def beside_published(summary: pd.DataFrame, cities: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """Return a table of our plans, and their demand level's cities, beside the published ones."""
    ours = summary.set_index(_SCENARIO)[["site", "mode", "capacity_kg_per_day", "cost_usd_per_kg"]]
    levels = [cities[pct] for pct in summary["demand_pct"]]
    ours["cities"] = [len(level) for level in levels]
    ours["demand_kg_per_day_km2"] = [
        level["demand_kg_per_day"].sum() / (np.pi * level["radius_km"] ** 2).sum()
        for level in levels
    ]
    table = ours.join(read_published()[ours.columns].add_prefix("published_"), how="inner")
    table["cost_difference"] = table["cost_usd_per_kg"] / table["published_cost_usd_per_kg"] - 1
    return table.reset_index()


def recomputed_tables(e: Economics) -> pd.DataFrame:
    """Return each published design priced by our cost functions, beside the published figures.

    There is a row for each scenario and each row of the published tables.
    """
    published = read_published()
    ours = pd.DataFrame(
        [_recomputed(e, row) for row in published.to_dict("records")], published.index
    )
    both = {"published": published[ours.columns].stack(), "recomputed": ours.stack()}
    table = pd.DataFrame(both).dropna()
    table["difference"] = table["recomputed"] / table["published"] - 1
    return table.reset_index(names=[*_SCENARIO, "row"])


def _recomputed(e: Economics, row: Mapping[str, Any]) -> dict[str, float]:
    """Return the figures of one published design, as our cost functions give them.

    What depends on the unpublished geography is taken as printed: the price of straw, the km driven
    and the pipe.
    """
    mode, capacity, size = row["mode"], row["capacity_kg_per_day"], row["station_kg_per_day"]
    sold = capacity * costs.sold_per_capacity(e, mode)
    stages = {
        "gasifier": costs.gasifier(e, capacity),
        "terminal": costs.terminal(e, mode, capacity),
        "station": costs.stations(e, mode, sold, size),
    }
    result = {
        "delivered_kg_per_year": sold * DAYS_PER_YEAR,
        "stations": costs.station_count(e, mode, sold, size),
    }
    for name, cost in stages.items():
        result[f"{name}_capital_usd"] = cost.capital_usd
        result[f"{name}_om_usd"] = cost.om_usd_per_year
        result[f"{name}_electricity_usd"] = cost.electricity_usd_per_year

    if mode == "pipeline":
        delivery = costs.rural_pipe(e, row["pipeline_capital_usd"] / e.pipeline.rural_usd_per_km)
    else:
        km = row["truck_fuel_usd"] / costs.driving(e, mode, 1).diesel_usd_per_year
        delivery = costs.cabs(e, mode, capacity) + costs.parked_trailers(e, mode, sold, size)
        delivery += costs.driving(e, mode, km)
        # The tables count trucks on the terminal's peak flow, though they price them on capacity.
        peak = capacity * e.gasifier.capacity_factor / e.terminal_capacity_factor
        result["trucks"] = peak / e.truck(mode).capacity_kg_per_day
        result["truck_capital_usd"] = delivery.capital_usd
        result["truck_om_usd"] = delivery.om_usd_per_year

    tonnes = capacity * e.gasifier.capacity_factor * DAYS_PER_YEAR / costs.hydrogen_kg_per_tonne(e)
    straw_gj = tonnes * (1 - e.straw.moisture) * e.straw.hhv_gj_per_dry_tonne
    straw = Cost(om_usd_per_year=row["straw_usd_per_gj"] * straw_gj)
    total = sum(stages.values(), straw + delivery)
    return result | {"cost_usd_per_kg": total.usd_per_year / result["delivered_kg_per_year"]}
