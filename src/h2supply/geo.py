"""Distances on the globe, and which shape a point lies in."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import geopandas as gpd

WGS84 = "EPSG:4326"
EARTH_RADIUS_KM = 6371.0


def great_circle_km(
    lat1: ArrayLike,
    lon1: ArrayLike,
    lat2: ArrayLike,
    lon2: ArrayLike,
    radius_km: float = EARTH_RADIUS_KM,
) -> np.ndarray:
    """Return the haversine distance between points given in degrees, in km.

    The arguments broadcast.
    """
    phi1, lam1, phi2, lam2 = (np.radians(np.asarray(x, float)) for x in (lat1, lon1, lat2, lon2))
    haversine = (
        np.sin((phi2 - phi1) / 2) ** 2
        + np.cos(phi1) * np.cos(phi2) * np.sin((lam2 - lam1) / 2) ** 2
    )
    return 2 * radius_km * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def distances_km(
    origins: pd.DataFrame, destinations: pd.DataFrame, radius_km: float = EARTH_RADIUS_KM
) -> pd.DataFrame:
    """Return the great-circle distance from each origin to each destination, in km.

    Both tables have `lat` and `lon`. Their indices label the rows and the columns of the result.
    """
    lat, lon = (origins[column].to_numpy()[:, None] for column in ("lat", "lon"))
    km = great_circle_km(lat, lon, destinations["lat"], destinations["lon"], radius_km)
    return pd.DataFrame(km, index=origins.index, columns=destinations.index)


def nearest_place(places: pd.DataFrame, others: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each place, the position of the nearest of `others`, and its distance in km."""
    from scipy.spatial import KDTree

    chord, found = KDTree(on_sphere(others)).query(on_sphere(places))
    return found, 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / EARTH_RADIUS_KM / 2, 1))


def on_sphere(places: pd.DataFrame) -> np.ndarray:
    """Return the Cartesian x, y and z of each place, in km.

    Short straight-line distances between these points match those on the ground.
    """
    lat, lon = (np.radians(places[axis].to_numpy(float)) for axis in ("lat", "lon"))
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return EARTH_RADIUS_KM * np.column_stack(axes)


def points(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return a table that has `lat` and `lon` as a layer of points."""
    import geopandas as gpd

    geometry = gpd.points_from_xy(table["lon"], table["lat"])
    return gpd.GeoDataFrame(table, geometry=geometry, crs=WGS84)


def local_crs(layer: gpd.GeoDataFrame | gpd.GeoSeries) -> str:
    """Return an equal-area projection in metres, centred on a layer, for maps, areas or buffers."""
    west, south, east, north = layer.to_crs(WGS84).total_bounds
    lat, lon = (south + north) / 2, (west + east) / 2
    return f"+proj=laea +lat_0={lat:.2f} +lon_0={lon:.2f} +datum=WGS84 +units=m"


def nearest_shape(table: pd.DataFrame, shapes: gpd.GeoDataFrame | gpd.GeoSeries) -> pd.DataFrame:
    """Return the index label of the `shape` nearest to each row of a table, and its `distance_km`.

    The table has `lat` and `lon`. The distance is zero inside a shape. Coastlines are coarse, so
    containment alone would not do.
    """
    crs = local_crs(shapes)
    located = points(table[["lat", "lon"]]).to_crs(crs).geometry
    (_, found), metres = shapes.to_crs(crs).sindex.nearest(
        located, return_all=False, return_distance=True
    )
    return pd.DataFrame(
        {"shape": shapes.index[found], "distance_km": metres / 1000}, index=table.index
    )
