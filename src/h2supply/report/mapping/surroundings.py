"""What a map shows around a plan: land, borders and the names of towns."""

from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import files, geo
from h2supply.config.base import BUNDLED_DIR
from h2supply.roads.land import outline

Box = tuple[float, float, float, float]  # west, south, east, north

_EUROPE = shapely.box(-12, 33.5, 42, 72)


def ground(box: Box) -> gpd.GeoSeries:
    """Return the shapes of Europe's countries, or elsewhere of the land, in this box of degrees."""
    if _EUROPE.contains(shapely.box(*box).centroid):
        shapes = shapely.intersection(_countries(), shapely.box(*box))
        rest = shapely.box(*box) - _EUROPE
        shapes = np.append(shapes, [] if rest.is_empty else outline(rest.bounds) & rest)
    else:
        shapes = np.array([outline(box)])
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return gpd.GeoSeries(shapely.segmentize(parts[shapely.area(parts) > 0], 0.5), crs=geo.WGS84)


def towns(box: Box, most: int = 1_500) -> pd.DataFrame:
    """Return `lat, lon` of the towns in a box of degrees, indexed by name, the largest first."""
    west, south, east, north = box
    table = _towns()
    return table[table["lon"].between(west, east) & table["lat"].between(south, north)].head(most)


def towns_near(lat: float, lon: float, km: float) -> pd.DataFrame:
    """Return the towns within `km` of a point that are in the same country as the nearest one.

    The first is the town that a place at that point would be said to be near.
    """
    table = towns((-180, lat - km / 110, 180, lat + km / 110), len(_towns()))
    away = geo.distances_km(pd.DataFrame({"lat": [lat], "lon": [lon]}), table).to_numpy()[0]
    pull = table["population"].to_numpy() / (away + 10) ** 3
    near = table.assign(pull=pull, away=away)[away <= km].sort_values("away", kind="stable")
    near = near[near["country"].isin(near["country"].head(1))]
    return near.sort_values("pull", ascending=False, kind="stable")


def room(towns: pd.DataFrame) -> np.ndarray:
    """Return how wide a name of ten letters may be at each town, to keep clear of earlier ones.

    The table has `x` and `y` by name, and names stand to the right of their towns.
    """
    right, above = (np.subtract.outer(*[towns[axis].to_numpy()] * 2) for axis in "xy")
    width = (towns.index.str.len().to_numpy() + 4) / 10
    allowed = np.maximum(
        np.abs(right) / np.where(right > 0, width, width[:, None]), 3 * np.abs(above)
    )
    is_earlier = np.tri(len(towns), k=-1, dtype=bool)
    return np.where(is_earlier, allowed, np.inf).min(axis=1, initial=np.inf)


@cache
def _countries() -> np.ndarray:
    return gpd.read_parquet(BUNDLED_DIR / "europe/ground.parquet").make_valid().to_numpy()


@cache
def _towns() -> pd.DataFrame:
    paths = (BUNDLED_DIR / name for name in ("europe/towns.csv", "world/cities.csv"))
    table = pd.concat(files.read_csv(path, ("name",)) for path in paths)
    table["name"] = table["name"].str.replace(" near .*", "", regex=True)
    return table.set_index("name").sort_values("population", ascending=False, kind="stable")
