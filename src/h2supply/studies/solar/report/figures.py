"""Every figure of the solar study, from its result files."""

from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
from matplotlib.figure import Figure

from h2supply.report import style
from h2supply.report.charts.costs import stacked_bars
from h2supply.studies.solar import provenance, tables
from h2supply.studies.solar.report.maps import CellMaps
from h2supply.studies.solar.settings import Solar

# A part of the chain has one hue: strong for its capital, pale for its running cost.
COMPONENTS = {
    "pv_capital": ("PV capital", style.ORANGE),
    "pv_operation": ("PV operation", "#F5D999"),
    "electrolyser_capital": ("Electrolyser capital", style.BLUE),
    "electrolyser_operation": ("Electrolyser operation", "#9CCBE8"),
    "storage_capital": ("Storage capital", style.GREEN),
    "storage_operation": ("Storage operation", "#9FDCC8"),
    "truck_capital": ("Truck capital", style.PURPLE),
    "truck_fuel": ("Truck fuel", "#EBCADC"),
    "site_capital": ("Site capital", style.GREY),
}


def case_title(case: str, hubs: int) -> str:
    count = "1 hub" if hubs == 1 else f"{hubs} hubs"
    return f"Best number: {count}" if case == "best" else count


def components_musd_per_year(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the costs in million USD a year, with a row per case and a column per component.

    Both are labelled with the names that readers see.
    """
    parts = {
        label: summary[f"{name}_usd_per_year"] / 1e6 for name, (label, _) in COMPONENTS.items()
    }
    return pd.DataFrame(parts).set_axis(list(map(case_title, summary["case"], summary["hubs"])))


@style.applied()
def figures(
    folder: Path, settings: Solar, roads: gpd.GeoDataFrame | None
) -> Iterator[tuple[str, Figure]]:
    """Yield the name of each figure's file, and the figure."""
    stand_in = provenance.uses_stand_in(settings)
    maps = CellMaps(tables.read_layer(folder / "cells.geojson").set_index("cell"), roads)
    demand = tables.read(folder / "demand.csv").set_index("cell")
    summary = tables.read(folder / "summary.csv")
    yield "irradiation", maps.irradiation(stand_in)
    yield "screening", maps.screening()
    yield "demand", maps.demand(demand, settings.demand.threshold_kg_per_day)
    yield "ranking", maps.ranking(tables.read(folder / "ranking.csv").set_index("site"), stand_in)
    unit = "Million USD a year, on stand-in irradiation" if stand_in else "Million USD a year"
    yield (
        "costs",
        stacked_bars(components_musd_per_year(summary), unit, dict(COMPONENTS.values()), 1),
    )
    for row in summary.itertuples():
        hubs = tables.read(folder / row.case / "hubs.csv").set_index("site")
        routes = tables.read_layer(folder / row.case / "routes.geojson")
        title = f"{case_title(row.case, row.hubs)}, {row.cost_usd_per_kg:.2f} USD/kg"
        yield f"map-{row.case}", maps.plan(title, hubs, routes, stand_in)
