"""Distances and routes by road: shortest paths on a layer of lines. Read `network` first."""

import logging

import geopandas as gpd
import pandas as pd
import shapely

from h2supply import geo
from h2supply.roads.network import Driving, RoadNetwork
from h2supply.roads.roadmap import SNAP_M as SNAP_M

logger = logging.getLogger(__name__)


def road_distances_km(
    origins: pd.DataFrame,
    destinations: pd.DataFrame,
    roads: gpd.GeoDataFrame | None,
    detour_factor: float,
) -> pd.DataFrame:
    """Return the shortest distance by road from each origin to each destination, in km.

    Both tables have `lat` and `lon`, and their indices label the result. Lines that are not `apart`
    join wherever they cross or touch, and can be driven both ways.

    What is not on a line counts as the great circle times `detour_factor`: the way to and from the
    nearest line, the shortest bridges between disconnected pieces, and the whole way if `roads` is
    None or if two places are nearer to each other than their two ways to the road are long.
    """
    if roads is None or origins.empty or destinations.empty:
        return geo.distances_km(origins, destinations) * detour_factor
    network = RoadNetwork(
        roads.filter([roads.geometry.name, "apart"]), origins, destinations, Driving(detour_factor)
    )
    if len(network.bridges_km):
        logger.info(
            "The roads are in %d disconnected pieces, now joined across gaps of up to %.1f km.",
            len(network.bridges_km) + 1,
            network.bridges_km.max(),
        )
    return pd.DataFrame(network.ways().km, origins.index, destinations.index)


def road_routes(
    starts: pd.DataFrame, ends: pd.DataFrame, roads: gpd.GeoDataFrame | None, detour_factor: float
) -> list[shapely.LineString]:
    """Return the route from each start to the end in the same row, as a line.

    It is the route that `road_distances_km` measures.
    """
    if roads is None or starts.empty:
        positions = (table[["lon", "lat"]].to_numpy(float) for table in (starts, ends))
        return [shapely.LineString(pair) for pair in zip(*positions, strict=True)]
    network = RoadNetwork(
        roads.filter([roads.geometry.name, "apart"]), starts, ends, Driving(detour_factor)
    )
    return [network.route(row, row) for row in range(len(starts))]
