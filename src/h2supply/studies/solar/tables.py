"""The study's files: how each stage writes its result, and how the next one reads it."""

from collections.abc import Sequence

import geopandas as gpd
import pandas as pd

from h2supply import files, geo
from h2supply.config.reading import Reading
from h2supply.files import PathLike
from h2supply.readers.geodata.roads import read_land_roads
from h2supply.studies.solar.problem import Problem
from h2supply.studies.solar.settings import Roads, Solar

SITE = "site"
_TEXT = ("cell", "site", "destination", "town", "status", "case")
_SUMMARY = ["case", "hubs", "pv_mwp", "cost_usd_per_year", "cost_usd_per_kg", "gap"]


def read(path: PathLike) -> pd.DataFrame:
    return files.read_csv(path, _TEXT)


def write_layer(layer: gpd.GeoDataFrame, path: PathLike) -> None:
    files.write_text(layer.to_json(drop_id=True, to_wgs84=True, ensure_ascii=False), path)


def read_layer(path: PathLike) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame.from_features(files.read_json(path), geo.WGS84)


def read_roads(settings: Roads, reading: Reading) -> gpd.GeoDataFrame | None:
    """Read the road layer, if any, for the stages after screening.

    Screening has already checked it against the region.
    """
    return read_land_roads(settings.file, reading) if settings.file else None


def write_cells(cells: gpd.GeoDataFrame, table: PathLike, layer: PathLike) -> None:
    files.write_csv(pd.DataFrame(cells.drop(columns="geometry")).reset_index(), table)
    write_layer(cells.reset_index(), layer)


def read_sites(cells: PathLike) -> pd.DataFrame:
    table = read(cells).set_index("cell").rename_axis("site")
    return table.loc[
        table["status"] == SITE, ["lat", "lon", "land_km2", "irradiation_kwh_per_m2_day"]
    ]


def read_destinations(demand: PathLike) -> pd.DataFrame:
    table = read(demand).set_index("cell").rename_axis("destination")
    return table[table["served"]]


def read_problem(
    settings: Solar, cells: PathLike, demand: PathLike, distances: PathLike
) -> Problem:
    return Problem(
        read_sites(cells),
        read_destinations(demand)["demand_kg_per_day"],
        read(distances).set_index("site"),
        settings.hub,
        settings.truck,
        settings.economy,
    )


def summary_table(summaries: Sequence[PathLike]) -> pd.DataFrame:
    """Return a table with a row per case, from each case's `summary.json`."""
    rows = []
    for summary in map(files.read_json, summaries):
        row = {key: summary[key] for key in (*_SUMMARY, "status", "trucks", "demand_kg_per_day")}
        parts = summary["components_usd_per_year"]
        rows.append(row | {f"{name}_usd_per_year": usd for name, usd in parts.items()})
    return pd.DataFrame(rows)
