"""Which cells can hold a hub, how much land they have, and how much sun."""

import logging
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.studies.solar import layers
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.settings import Screening, Solar
from h2supply.studies.solar.tables import SITE

logger = logging.getLogger(__name__)

# The filters in the order in which they apply, each with the setting that loosens it.
FILTERS = {
    "too small": "solar.screening.min_land_km2",
    "land use": "solar.screening.land_use.excluded",
    "excluded area": "solar.screening.exclusions",
    "elevation": "solar.screening.elevation",
    "slope": "solar.screening.slope.max_degrees",
    "no irradiation data": "solar.irradiation.file",
    "far from a road": "solar.screening.max_road_km",
}


def screen(grid: Grid, settings: Solar, reading: Reading) -> gpd.GeoDataFrame:
    """Return every cell, with a `status` that is `site` or names the filter that ruled it out."""
    screening = settings.screening
    irradiation = layers.irradiation_kwh_per_m2_day(settings.irradiation, grid)
    road_km = _road_km(grid, layers.roads(settings.roads, grid, reading))
    status = pd.Series(SITE, grid.cells.index)
    usable = grid.inside
    for name, passes in _land_filters(grid, screening, irradiation, reading):
        usable = usable & passes
        land_km2 = grid.sums(usable) * grid.pixel_km2
        _drop(status, land_km2 < screening.min_land_km2, name)
    if screening.max_road_km is not None:
        _drop(status, road_km > screening.max_road_km, "far from a road")
    logger.info("%d of %d cells are sites.", (status == SITE).sum(), len(status))
    return grid.cells.assign(
        land_km2=land_km2,
        irradiation_kwh_per_m2_day=grid.means(irradiation),
        road_km=road_km,
        status=status,
    ).to_crs(geo.WGS84)


def _land_filters(
    grid: Grid, screening: Screening, irradiation: np.ndarray, reading: Reading
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield the name of each filter that is on, and the pixels that pass it.

    A pixel with no data does not pass.
    """
    yield "too small", grid.inside
    land_use, elevation, slope = screening.land_use, screening.elevation, screening.slope
    if land_use.file:
        yield "land use", layers.permitted_land_use(land_use.file, land_use, grid, reading)
    for path in screening.exclusions:
        yield "excluded area", ~layers.excluded_areas(path, grid, reading)
    if elevation.file:
        elevation_m = layers.elevation_m(elevation.file, grid)
        if elevation.min_m is not None:
            yield "elevation", elevation_m >= elevation.min_m
        if elevation.max_m is not None:
            yield "elevation", elevation_m <= elevation.max_m
    if slope.max_degrees is not None:
        if slope.file:
            yield "slope", layers.slope_degrees(slope.file, grid) <= slope.max_degrees
        elif elevation.file:
            yield "slope", slope_degrees(elevation_m, grid.pixel_m) <= slope.max_degrees
        else:
            logger.warning("Slope is not screened: there is no layer of slope or of elevation.")
    yield "no irradiation data", ~np.isnan(irradiation)


def slope_degrees(elevation_m: np.ndarray, pixel_m: float) -> np.ndarray:
    return np.degrees(np.arctan(np.hypot(*np.gradient(elevation_m, pixel_m))))


def _road_km(grid: Grid, roads: gpd.GeoDataFrame | None) -> pd.Series:
    if roads is None:
        return pd.Series(np.nan, grid.cells.index)
    centres = geo.points(pd.DataFrame(grid.cells[["lat", "lon"]])).to_crs(grid.crs).geometry
    _, metres = roads.to_crs(grid.crs).sindex.nearest(
        centres, return_all=False, return_distance=True
    )
    return pd.Series(metres / 1000, grid.cells.index)


def _drop(status: pd.Series, fails: pd.Series, name: str) -> None:
    earlier = status[status != SITE].value_counts()
    left = (status == SITE).sum()
    status[(status == SITE) & fails] = name
    if not (status == SITE).any():
        before = ", ".join(f"'{other}' {count}" for other, count in earlier.items())
        raise InputError(
            f"No site is left after screening: the filter '{name}' ({FILTERS[name]}) removed "
            f"the last {left} of {len(status)} cells."
            + (f" Before it: {before}." if before else "")
        )
