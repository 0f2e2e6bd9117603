"""Hydrogen demand per cell, from where people live."""

import logging

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.readers.geodata import shapes
from h2supply.readers.geodata.points import parse_points, point_sheet
from h2supply.readers.geodata.rasters import is_raster
from h2supply.readers.tables.headings import Column
from h2supply.readers.tables.table import parse_table
from h2supply.studies.solar import layers
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.settings import Demand

logger = logging.getLogger(__name__)

_NAME = Column("name", aliases=("town", "city", "place"), required=False)
_PEOPLE = Column("population", "number", ("pop", "inhabitants", "people"), minimum=0)


def demand_kg_per_day(people: pd.Series, settings: Demand) -> pd.Series:
    """Return each cell's demand for hydrogen, in kg a day.

    This is equation (16), times the market share that the paper states but leaves out of it.
    """
    km_per_day = settings.vehicles * settings.km_per_vehicle_year / DAYS_PER_YEAR
    return people / people.sum() * km_per_day * settings.hydrogen_kg_per_km * settings.market_share


def cell_demand(grid: Grid, settings: Demand, reading: Reading) -> pd.DataFrame:
    """Return a table of each cell's population and demand.

    It has `lat, lon`, the largest `town` if known, `population`, `demand_kg_per_day`, and whether
    the cell is `served`.
    """
    with layers.named("demand.population"):
        found = _population(settings.population, grid, reading)
        if not found["population"].sum() > 0:
            raise InputError(f"{settings.population}: counts nobody inside solar.region.")
    people = found["population"].reindex(grid.cells.index, fill_value=0)
    kg = demand_kg_per_day(people, settings)
    served = kg > settings.threshold_kg_per_day
    if not served.any():
        raise InputError(
            f"solar.demand.threshold_kg_per_day: no cell needs more than "
            f"{settings.threshold_kg_per_day:,g} kg a day. The most is {kg.max():,.0f}."
        )
    share = 100 * kg[served].sum() / kg.sum()
    logger.info("%d cells are served, with %.0f%% of the demand.", served.sum(), share)
    return pd.DataFrame(grid.cells[["lat", "lon"]]).assign(
        town=found.get("town"), population=people, demand_kg_per_day=kg, served=served
    )


def _population(path: str, grid: Grid, reading: Reading) -> pd.DataFrame:
    if is_raster(path):
        people = layers.raster(path, grid, "count", (0, np.inf), "a number of people")
        return grid.sums(people).to_frame("population")
    if shapes.is_gis(path):
        layer = shapes.read_layer(path, reading)
        if layer.geom_type.str.endswith("Polygon").any():
            return _from_areas(layer, path, grid, reading).to_frame("population")
    return _from_places(path, grid, reading)


def _from_areas(layer: gpd.GeoDataFrame, path: str, grid: Grid, reading: Reading) -> pd.Series:
    """Return the people in each cell, taking each area's people as spread evenly over it."""
    shapes.check_geometry(layer, path, "Polygon")
    table = parse_table(shapes.attributes(layer, path, reading), [_PEOPLE])
    areas, cells = grid.projected(layer.loc[table.index]), grid.cells.geometry
    area, cell = cells.sindex.query(areas, "intersects")
    if not len(area):
        raise layers.misses_region(path)
    shares = shapely.area(areas[area] & cells.to_numpy()[cell]) / shapely.area(areas[area])
    people = pd.Series(table["population"].to_numpy()[area] * shares)
    return people.groupby(cells.index[cell]).sum()


def _from_places(path: str, grid: Grid, reading: Reading) -> pd.DataFrame:
    places = parse_points(point_sheet(path, reading), [_NAME, _PEOPLE]).table
    nearest = geo.nearest_shape(places, grid.cells)
    near = nearest["distance_km"] <= reading.coast_margin_km
    if not near.any():
        swapped = places.assign(lat=places["lon"].clip(-90, 90), lon=places["lat"])
        if (geo.nearest_shape(swapped, grid.cells)["distance_km"] == 0).any():
            raise InputError(f"{path}: its lat and lon are swapped.")
        raise layers.misses_region(path)
    if not near.all():
        logger.warning(
            "%s: left out %d of %d places, with %.0f people, that lie outside the region.",
            path,
            (~near).sum(),
            len(near),
            places["population"][~near].sum(),
        )
    largest_first = places[near].sort_values("population", ascending=False, kind="stable")
    by_cell = largest_first.groupby(nearest["shape"])
    return by_cell.agg(town=("name", "first"), population=("population", "sum"))
