"""Reading the fields, places, sites and roads, and checking that they lie in one region."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from h2supply import geo
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError
from h2supply.readers.geodata.places import read_places
from h2supply.readers.geodata.roads import read_land_roads
from h2supply.readers.geodata.shapes import check_geometry, read_layer
from h2supply.readers.tables.headings import Column
from h2supply.studies.biomass.config.geography import Geography, is_stand_in

_AREA = Column("area_km2", "number", required=False, minimum=0, units=("km²", "sq km"))
FIELD_COLUMNS = (
    Column(
        "straw_tonnes_per_year",
        "number",
        # The last is what a shapefile cuts the name to.
        ("residue_tonnes_per_year", "straw_t_per_year", "tonnes_per_year", "straw", "straw_tonn"),
        minimum=0,
        units=("t/yr", "t/year", "t/a", "tonnes/yr"),
    ),
    _AREA,
)
PLACE_COLUMNS = (
    Column("population", "number", ("pop", "inhabitants", "people"), required=False, minimum=0),
    Column(
        "demand_kg_per_day",
        "number",
        ("demand", "demand_kg_"),
        required=False,
        minimum=0,
        units=("kg/d",),
    ),
    _AREA,
    Column("price_usd_per_kg", "number", ("price", "price_usd_"), required=False, minimum=0),
)


@dataclass(frozen=True, eq=False)
class Inputs:
    """The study's input files as they were read.

    Tables are sorted by name, so the order of a file's rows changes nothing.
    """

    fields: pd.DataFrame
    places: pd.DataFrame
    sites: pd.DataFrame | None
    roads: gpd.GeoDataFrame | None
    area: gpd.GeoDataFrame | None


def read_inputs(geography: Geography, reading: Reading = DEFAULT_READING) -> Inputs:
    area, roads = read_ground(geography, reading)

    def read(path: str, columns: Sequence[Column]) -> pd.DataFrame:
        try:
            table = read_places(path, columns, area, reading).sort_index()
        except InputError as error:
            if "outside the study area," not in str(error):
                raise
            hint = "For another region, set biomass.geography.area to its outline or to null."
            raise InputError(f"{error} {hint}") from None
        if roads is not None:
            _check_access(table, path, roads, geography)
        return table

    fields_file, places_file = geography.fields.file, geography.cities.file
    fields = _with_straw(read(fields_file, FIELD_COLUMNS), fields_file)
    places = _with_demand(read(places_file, PLACE_COLUMNS), places_file)
    sites = read(geography.sites.file, ()) if geography.sites.file else None
    for table, path in ((fields, fields_file), (sites, geography.sites.file)):
        if table is not None:
            _check_haul(table, path, places, geography)
    return Inputs(fields, places, sites, roads, area)


def read_ground(
    geography: Geography, reading: Reading = DEFAULT_READING
) -> tuple[gpd.GeoDataFrame | None, gpd.GeoDataFrame | None]:
    """Return the layers of the land and of the roads, each None if it is not given."""
    area = roads = None
    if geography.area:
        area = read_layer(geography.area, reading)
        check_geometry(area, geography.area, "Polygon")
        area = area.geometry.force_2d().make_valid(method="structure").to_frame("geometry")
    if geography.roads.file:
        roads = read_land_roads(geography.roads.file, reading)
    return area, roads


def _with_straw(fields: pd.DataFrame, path: str) -> pd.DataFrame:
    fields = fields[fields["straw_tonnes_per_year"] > 0]
    if fields.empty:
        raise InputError(f"{path}: no field has any straw_tonnes_per_year.")
    return fields


def _with_demand(places: pd.DataFrame, path: str) -> pd.DataFrame:
    amount = places["demand_kg_per_day"].fillna(places["population"])
    if amount.isna().any():
        name = amount.isna().idxmax()
        raise InputError(f"{path}: '{name}' needs a population or a demand_kg_per_day.")
    if not (amount > 0).any():
        raise InputError(f"{path}: no place has any population or demand_kg_per_day.")
    return places[amount > 0]


def _check_haul(
    table: pd.DataFrame, path: str | None, places: pd.DataFrame, geography: Geography
) -> None:
    km = geo.nearest_shape(table, geo.points(places[["lat", "lon"]]))["distance_km"]
    if km.max() > geography.max_haul_km:
        raise InputError(
            f"{path}: '{km.idxmax()}' is {km.max():,.0f} km from the nearest place in "
            f"{geography.cities.file}, and biomass.geography.max_haul_km allows "
            f"{geography.max_haul_km:g}. Are lat and lon swapped?"
        )


def _check_access(
    table: pd.DataFrame, path: str, roads: gpd.GeoDataFrame, geography: Geography
) -> None:
    km = geo.nearest_shape(table, roads.explode())["distance_km"]
    if km.max() > (most_km := geography.roads.max_access_km):
        source = "the bundled roads" if is_stand_in(geography.roads.file) else geography.roads.file
        raise InputError(
            f"{path}: '{km.idxmax()}' is {km.max():,.0f} km from {source}, and "
            f"biomass.geography.roads.max_access_km allows {most_km:g}. Check its lat and lon, or "
            "set biomass.geography.roads.file to this region's roads or to null."
        )
