"""The user's layers on the study's grid. Every complaint names the layer's key and file."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing, suggestion
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.readers.geodata import shapes
from h2supply.readers.geodata.rasters import Kind, read_raster
from h2supply.readers.geodata.roads import read_land_roads
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.settings import Irradiation, LandUse, Roads

logger = logging.getLogger(__name__)

_KWH_PER_M2_DAY = {
    "kWh/m2/day": 1,
    "kWh/m2/year": 1 / DAYS_PER_YEAR,
    "MJ/m2/day": 1 / 3.6,
    "W/m2": HOURS_PER_DAY / 1000,
}
# What occurs on Earth. Anything else is a wrong unit or an undeclared no-data value.
_IRRADIATION_KWH_PER_M2_DAY = (0.1, 12)
_ELEVATION_M = (-500, 9000)
# Coastlines never agree exactly, so a smaller gap in a layer is not worth a warning.
_NOTABLE_GAP = 0.01


@contextmanager
def named(key: str) -> Iterator[None]:
    """Put a layer's key before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"solar.{key}: {error}") from error


def misses_region(path: str) -> InputError:
    return InputError(
        f"{path}: has no data inside solar.region. Check its coordinate system (CRS), "
        "or name a layer that covers the region."
    )


def region(path: str, reading: Reading) -> gpd.GeoDataFrame:
    with named("region"):
        layer = shapes.read_layer(path, reading)
        shapes.check_geometry(layer, path, "Polygon")
        west, _, east, _ = layer.total_bounds
        if east - west > 180:
            raise InputError(f"{path}: spans over 180 degrees of longitude, or the date line.")
    return layer[["geometry"]]


def roads(settings: Roads, grid: Grid, reading: Reading) -> gpd.GeoDataFrame | None:
    """Return the road layer, or None if none is set.

    It is not clipped, since the shortest way between two cells may leave the region.
    """
    if settings.file is None:
        return None
    with named("roads.file"):
        layer = read_land_roads(settings.file, reading)
        _touching(layer, settings.file, grid)
    return layer


def irradiation_kwh_per_m2_day(settings: Irradiation, grid: Grid) -> np.ndarray:
    factor = _KWH_PER_M2_DAY[settings.unit]
    low, high = (limit / factor for limit in _IRRADIATION_KWH_PER_M2_DAY)
    with named("irradiation.file"):
        what = f"a mean irradiation in {settings.unit} (solar.irradiation.unit)"
        return raster(settings.file, grid, "level", (low, high), what) * factor


def elevation_m(path: str, grid: Grid) -> np.ndarray:
    with named("screening.elevation.file"):
        return raster(path, grid, "level", _ELEVATION_M, "an elevation in metres")


def slope_degrees(path: str, grid: Grid) -> np.ndarray:
    with named("screening.slope.file"):
        return raster(path, grid, "level", (0, 90), "a slope in degrees")


def excluded_areas(path: str, grid: Grid, reading: Reading) -> np.ndarray:
    with named("screening.exclusions"):
        return grid.covered_by(_polygons(path, grid, reading).geometry)


def permitted_land_use(path: str, settings: LandUse, grid: Grid, reading: Reading) -> np.ndarray:
    """Return whether each pixel has a land-use class, and one that is not excluded."""
    excluded = pd.Series(settings.excluded, dtype="str")
    numbers = pd.to_numeric(excluded, errors="coerce")
    with named("screening.land_use"):
        if shapes.is_gis(path):
            return _permitted_polygons(path, settings.column, excluded, grid, reading)
        if numbers.isna().any():
            name = excluded[numbers.isna()].iloc[0]
            raise InputError(f"{path}: a raster's classes are numbers, so '{name}' is not one.")
        classes = raster(path, grid, "class")
        return ~np.isnan(classes) & ~np.isin(classes, numbers)


def raster(
    path: str,
    grid: Grid,
    kind: Kind,
    limits: tuple[float, float] = (-np.inf, np.inf),
    what: str = "",
) -> np.ndarray:
    values = read_raster(path, grid.pixels, kind)
    _check_coverage(~np.isnan(values), path, grid)
    low, high = np.nanmin(values[grid.inside]), np.nanmax(values[grid.inside])
    if low < limits[0] or high > limits[1]:
        raise InputError(
            f"{path}: holds {low if low < limits[0] else high:.6g}, which cannot be {what}. "
            "Check the unit, and that the file declares its no-data value."
        )
    return values


def _permitted_polygons(
    path: str, column: str, excluded: pd.Series, grid: Grid, reading: Reading
) -> np.ndarray:
    layer = _polygons(path, grid, reading)
    columns = [name for name in layer if name != "geometry"]
    if column not in columns:
        raise InputError(f"{path}: has no attribute '{column}'. {suggestion(column, columns)}")
    layer = layer[layer[column].notna()]
    classes = _spelling(layer[column])
    barred = classes.isin(_spelling(excluded))
    if len(absent := excluded[~_spelling(excluded).isin(classes)]):
        logger.warning(
            "%s: solar.screening.land_use.excluded names %s, which is none of its classes in the "
            "region: %s.",
            path,
            listing(absent, most=12),
            listing(classes.unique(), most=12),
        )
    classified = grid.covered_by(layer.geometry)
    _check_coverage(classified, path, grid)
    return classified & ~grid.covered_by(layer.geometry[barred])


def _spelling(classes: pd.Series) -> pd.Series:
    """Return the classes in one spelling: `Forest ` becomes `forest`, and 13.0 becomes 13."""
    return classes.astype("str").str.strip().str.casefold().str.removesuffix(".0")


def _polygons(path: str, grid: Grid, reading: Reading) -> gpd.GeoDataFrame:
    layer = shapes.read_layer(path, reading)
    shapes.check_geometry(layer, path, "Polygon")
    return _touching(layer, path, grid)


def _touching(layer: gpd.GeoDataFrame, path: str, grid: Grid) -> gpd.GeoDataFrame:
    """Return the features that reach into the region, in the grid's projection."""
    projected = layer.set_geometry(grid.projected(layer), crs=grid.crs)
    shapely.prepare(grid.outline)
    touching = projected[shapely.intersects(grid.outline, projected.geometry.to_numpy())]
    if touching.empty:
        raise misses_region(path)
    return touching


def _check_coverage(has_data: np.ndarray, path: str, grid: Grid) -> None:
    gap = 1 - has_data[grid.inside].mean()
    if gap == 1:
        raise misses_region(path)
    if gap > _NOTABLE_GAP:
        logger.warning(
            "%s: has no data on %.0f%% of the region, which is left out.", path, 100 * gap
        )
