"""The zones' outlines as they are handed on to maps."""

from collections.abc import Collection
from typing import Any

import geopandas as gpd
import pandas as pd

from h2supply import files, geo
from h2supply.config.settings import Settings
from h2supply.inputs import region
from h2supply.readers.geodata.area import at_home


def as_features(zones: gpd.GeoDataFrame | None, **properties: str) -> list[dict[str, Any]]:
    named = None if zones is None else zones.geometry.reset_index(name="geometry")
    return [] if named is None else list(named.assign(**properties).iterfeatures())


def from_features(features: Collection[dict[str, Any]]) -> gpd.GeoDataFrame | None:
    layer = gpd.GeoDataFrame.from_features(features, geo.WGS84) if features else None
    return None if layer is None else layer.set_index("name")


def write_outlines(zones: gpd.GeoDataFrame | None, path: files.PathLike) -> None:
    collection = {"type": "FeatureCollection", "features": as_features(zones)}
    files.write_json(collection, path, indent=None)


def read_outlines(path: files.PathLike) -> gpd.GeoDataFrame | None:
    return from_features(files.read_json(path)["features"])


def study_outlines(settings: Settings, places: pd.DataFrame | None) -> gpd.GeoDataFrame | None:
    """Return the outlines of the region's zones, or of the zones in the places' countries."""
    if places is None:
        return region.zone_shapes(settings)
    places = places.dropna(subset="lat")
    return outlines_around(region.zones_around(region.zones_anywhere(settings), places), places)


def outlines_around(
    shapes: gpd.GeoDataFrame | None, places: pd.DataFrame
) -> gpd.GeoDataFrame | None:
    """Return the zones' outlines, or None if the places lie in another part of the world."""
    if shapes is None or (shapes := at_home(shapes)).empty:
        return None
    if shapes.index.has_duplicates:
        shapes = shapes.dissolve("name")
    west, south, east, north = shapes.total_bounds
    inside = places["lon"].between(west, east) & places["lat"].between(south, north)
    return shapes if inside.any() else None
