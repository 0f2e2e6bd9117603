"""Holding points against the study area, and finding their zones."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.errors import listing
from h2supply.geo import WGS84, great_circle_km, nearest_shape
from h2supply.readers.geodata.points import Points
from h2supply.readers.words.zones import respell

if TYPE_CHECKING:
    import geopandas as gpd


def at_home(zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the zones that are not marked `abroad`.

    The zones abroad serve only to give a zone to places that lie outside all the others.
    """
    return zones[~zones["abroad"]] if "abroad" in zones else zones


def no_zones() -> gpd.GeoDataFrame:
    """Return an empty layer of outlines, for places that are given their zones later."""
    import geopandas as gpd

    return gpd.GeoDataFrame(geometry=[], crs=WGS84)


def with_zones(points: Points, zones: gpd.GeoDataFrame | None) -> pd.DataFrame:
    table, home = points.table.copy(), None if zones is None else at_home(zones)
    stated = table["zone"].notna()
    if zones is not None and zones.empty:
        return table.set_index("name")
    table.loc[stated, "zone"] = respell(table["zone"][stated], () if home is None else home.index)
    if home is not None and len(home):
        _check_bounds(points, table[table["zone"].isin(home.index)], home)
    if not stated.all():
        if zones is None or home is None:
            cause = "has no zone, and there are no zone shapes to find it in. Fill in `zone`."
            raise points.error((~stated).idxmax(), cause)
        rest = table[~stated]
        if 0 < len(home) < len(zones):
            found = nearest_shape(rest, home)
            is_near = found["distance_km"] <= points.sheet.reading.coast_margin_km
            table.loc[rest.index[is_near], "zone"], rest = found["shape"][is_near], rest[~is_near]
        if len(rest):
            check_near(points, rest, zones)
            table.loc[rest.index, "zone"] = nearest_shape(rest, zones)["shape"]
    return table.set_index("name")


def check_near(points: Points, rows: pd.DataFrame, area: gpd.GeoDataFrame) -> None:
    _check_distance(points, rows, lambda table: km_from(table, area), "area_margin_km")


def _check_bounds(points: Points, rows: pd.DataFrame, area: gpd.GeoDataFrame) -> None:
    west, south, east, north = area.total_bounds

    def km_from_box(table: pd.DataFrame) -> pd.Series:
        lat, lon = table["lat"], table["lon"]
        km = great_circle_km(lat, lon, lat.clip(south, north), lon.clip(west, east))
        return pd.Series(km, index=table.index)

    _check_distance(points, rows, km_from_box, "bounds_margin_km")


def _check_distance(
    points: Points, rows: pd.DataFrame, km: Callable[[pd.DataFrame], pd.Series], setting: str
) -> None:
    margin = getattr(points.sheet.reading, setting)
    distance = km(rows)
    outside = rows[distance > margin]
    if outside.empty:
        return
    first, *rest = outside.index
    cause = f"is {distance[first]:,.0f} km outside the study area"
    if km(swapped(outside))[first] <= margin:
        cause += ": its lat and lon are swapped."
    else:
        cause += f", and reading.{setting} allows {margin:g}."
    also = f" Also outside: {points.sheet.row_word} {listing(rest)}." if rest else ""
    raise points.error(first, cause + also)


def swapped(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(lat=np.clip(table["lon"], -90, 90), lon=table["lat"])


def km_from(table: pd.DataFrame, area: gpd.GeoDataFrame) -> pd.Series:
    return nearest_shape(table, area)["distance_km"]
