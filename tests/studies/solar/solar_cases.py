"""Small problems, and a square of land 30 km wide whose layers can be worked out by hand."""

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import Affine

from h2supply.config.check import checked
from h2supply.config.load import defaults
from h2supply.config.merge import overlay
from h2supply.config.reading import DEFAULT_READING
from h2supply.studies.solar import layers
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.problem import Problem
from h2supply.studies.solar.settings import Solar

CRS = "+proj=laea +lat_0=40 +lon_0=-4 +datum=WGS84 +units=m"
CELLS = [f"r0{row}c0{column}" for row in (1, 2, 3) for column in (1, 2, 3)]


def settings(changes=None):
    return checked(Solar, overlay(defaults()["solar"], changes or {}), "data", "test", "solar.")


def grid_of(solar):
    return Grid(layers.region(solar.region, DEFAULT_READING), solar.grid)


def problem(sun, land_km2, demand, km, changes=None):
    solar = settings(changes)
    sites = pd.DataFrame({"irradiation_kwh_per_m2_day": sun, "land_km2": land_km2})
    sites = sites.rename(index="s{}".format)
    demand = pd.Series(demand, dtype=float).rename("d{}".format)
    distances = pd.DataFrame(km, sites.index, demand.index, dtype=float)
    return Problem(sites, demand, distances, solar.hub, solar.truck, solar.economy)


def random_problem(seed, sites, destinations, changes=None):
    rng = np.random.default_rng(seed)
    a, b = rng.uniform(0, 200, (sites, 1, 2)), rng.uniform(0, 200, (destinations, 2))
    sun, demand = rng.uniform(4.5, 4.7, sites), rng.uniform(1000, 4000, destinations)
    land_km2 = rng.uniform(0.3, 2, sites) * demand.sum() / 15_000
    return problem(sun, land_km2, demand, np.linalg.norm(a - b, axis=2), changes)


def box_km(west, south, east, north):
    return shapely.box(*(1000 * km for km in (west, south, east, north)))


def write_vector(path, shapes, to="EPSG:25830", **columns):
    gpd.GeoDataFrame(columns, geometry=shapes, crs=CRS).to_crs(to).to_file(path)
    return str(path)


def write_raster(path, value_at, crs=CRS, east_km=0, nodata=None):
    """Pixels of 500 m, 5 km beyond the square, with a value for each x and y in km."""
    x, y = np.meshgrid(np.arange(-19.75, 20, 0.5), np.arange(19.75, -20, -0.5))
    values = np.broadcast_to(value_at(x, y), x.shape).astype("float32")
    place = Affine(500, 0, 1000 * (east_km - 20), 0, -500, 20_000)
    with rasterio.open(path, "w", "GTiff", 80, 80, 1, crs, place, "float32", nodata) as file:
        file.write(values, 1)
    return str(path)


def square(folder, changes=None):
    """Settings for nine cells of even sun, with every filter off."""
    own = {
        "region": write_vector(folder / "region.gpkg", [box_km(-15, -15, 15, 15)]),
        "grid.pixels_per_side": 20,
        "irradiation.file": write_raster(folder / "even_sun.tif", lambda x, y: 5),
        "screening.land_use.file": None,
        "screening.elevation.file": None,
        "screening.slope.max_degrees": None,
        "roads.file": None,
    }
    return settings(own | (changes or {}))
