"""Sites, stations and other named places."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.base import as_list
from h2supply.config.demand import LARGEST_STATION_KG
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.geo import nearest_shape
from h2supply.readers.geodata import fuel_stations, grid
from h2supply.readers.geodata.area import at_home, check_near, km_from, swapped, with_zones
from h2supply.readers.geodata.extent import Extent
from h2supply.readers.geodata.names import told_apart, unique_names
from h2supply.readers.geodata.points import LAT, LON, Points, parse_points, point_sheet
from h2supply.readers.summary import number, tell_places
from h2supply.readers.tables.cells import is_true
from h2supply.readers.tables.habits import is_unit
from h2supply.readers.tables.headings import Column, key, matches, present
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.source import Paths, as_paths

if TYPE_CHECKING:
    import geopandas as gpd

log = logging.getLogger(__name__)

_NAME = Column(
    "name",
    aliases=("namn", "station_name", "site_name", "station", "site", "location", "place", "id"),
    unique=True,
)
_ZONE = Column(
    "zone",
    aliases=("bidding_zone", "price_zone", "price_area", "zone_name", "elområde", "bzn"),
    required=False,
)
_DEMAND = Column(
    "demand_kg_per_day",
    "number",
    # The last but one is what a shapefile cuts the name to.
    ("demand_kg_day", "demand_kg_d", "kg_per_day", "daily_demand_kg", "demand_kg_", "demand"),
    minimum=0,
    units=("kg/d", "kg H2/day", "kg/dag", "kg/dygn"),
)
_OPEN = Column("open", required=False)
_LEAST = Column("min_kg_per_day", "number", required=False, minimum=0, units=_DEMAND.units)
_CANDIDATE_TERMS = (_LEAST, replace(_LEAST, name="max_kg_per_day"))
_POINT_TERMS = (
    Column("reach_km", "number", required=False, minimum=0),
    Column("access_eur_per_kg_km", "number", required=False, minimum=0),
    Column("unserved_eur_per_kg", "number", required=False, minimum=0),
)
_KIND = Column("kind", required=False)
_ON_CORRIDOR = Column("on_corridor", "boolean", required=False)
_MAX_MW = Column(
    "max_mw",
    "number",
    ("mw_max", "max_capacity_mw", "capacity_max_mw", "max_power_mw", "maximum_mw"),
    required=False,
    minimum=0,
)
_CONNECTION = Column(
    "connection_eur_per_year",
    "number",
    # The last is short enough for a shapefile.
    ("connection_cost_eur_per_year", "connection_eur_per_a", "conn_eur_a"),
    required=False,
    minimum=0,
    units=("EUR/a", "EUR/yr", "EUR/y", "EUR/år"),
)
_TANK = Column("tank_eur_per_kg", "number", required=False, minimum=0)
_BUILD_MW = Column("build_mw", "number", required=False, minimum=0)
_SITE_TERMS = (_MAX_MW, _CONNECTION, _BUILD_MW, _TANK)
_WORKS_TERMS = (_MAX_MW, _TANK)
# Any of these makes a works a project. So do the sizes of its generators.
PROJECT_COLUMNS = (
    *("import_mw", "export_mw", "heat_mw", "shortfall_eur_per_kg"),
    *("tank_max_kg", "build_mw", "delivery_h"),
)
_PRICE = Column("price_eur_per_kg", "number", ("eur_per_kg", "price_eur_", "price"), minimum=0)
_SOURCE_TERMS = (
    replace(_LEAST, name="max_kg_per_day"),
    Column("kg_co2e_per_kg", "number", required=False),
    Column("renewable", "boolean", required=False),
    _CONNECTION,
)


def read_places(
    path: PathLike,
    columns: Sequence[Column] = (),
    area: gpd.GeoDataFrame | None = None,
    reading: Reading = DEFAULT_READING,
    extent: Extent | None = None,
) -> pd.DataFrame:
    """Return `lat`, `lon` and the `columns` by `name`, from a table or a layer of points."""
    points = _named_points(_cut(point_sheet(path, reading), extent), columns)
    present(points.sheet, [], columns)
    if area is not None:
        check_near(points, points.table, area)
    tell_places([path], "places", points.table)
    return points.table.set_index("name")[["lat", "lon", *(column.name for column in columns)]]


def read_towns(
    path: PathLike, extent: Extent | None = None, reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return `lat`, `lon` and `population` of the towns, by `name`.

    Towns that share a name are told apart. If they also share a position, the file is refused.
    """
    people = Column("population", "number", minimum=0)
    points = _named_points(_cut(point_sheet(path, reading), extent), [people], unique=False)
    present(points.sheet, [], [people])
    towns = points.table
    if (is_twice := towns.duplicated(["name", "lat", "lon"])).any():
        raise points.error(is_twice.idxmax(), "is listed twice.")
    if extent is not None:
        check_near(points, towns, extent.shapes)
    tell_places([path], "towns", towns)
    return towns.assign(name=told_apart(towns)).set_index("name")[["lat", "lon", "population"]]


def read_sites(
    path: PathLike,
    zones: gpd.GeoDataFrame | None = None,
    reading: Reading = DEFAULT_READING,
    *,
    country: str | Sequence[str] | None = None,
    extent: Extent | None = None,
) -> pd.DataFrame:
    """Return `lat`, `lon` and `zone` of the candidate sites, by `name`.

    `max_mw`, `connection_eur_per_year`, `build_mw` and `tank_eur_per_kg` are included where the
    file has them. Of a PyPSA-Eur buses.csv, the buses inside the zones or tagged with `country`
    (`SE`) are kept. Another table is cut to the `extent`, unless it states zones.
    """
    sheet = point_sheet(path, reading)
    if grid.is_buses(sheet):
        zones = extent.shapes if extent and zones is not None and zones.empty else zones
        if zones is None or zones.empty:
            cause = "a PyPSA-Eur bus table names no zones, so it needs zone shapes."
            raise InputError(f"{path}: {cause}")
        zones = at_home(zones)
        countries = set(zones.get("country", map(str.upper, as_list(country or []))))
        buses = grid.parse_buses(grid.near(sheet, zones), _SITE_TERMS)
        terms = [column.name for column in _SITE_TERMS if column.name in buses]
        sites = _bus_sites(buses, path, zones, countries).join(buses[terms])
        tell_places([path], "sites", sites, "from PyPSA-Eur's buses")
        return sites
    if not sheet.find_row(lambda row: matches(row, _ZONE)):
        sheet = _cut(sheet, extent)
    points = _named_points(sheet, [_ZONE, *_SITE_TERMS])
    terms = present(points.sheet, _SITE_TERMS, [_NAME, _ZONE])
    sites = with_zones(points, zones)[["lat", "lon", "zone", *terms]]
    tell_places([path], "sites", sites, f"with {listing(terms)}" if terms else "")
    return sites


def read_stations(
    path: PathLike, zones: gpd.GeoDataFrame | None = None, reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return `lat`, `lon`, `zone` and `demand_kg_per_day` of the stations, by `name`.

    `min_kg_per_day`, `open` and `kind` are included where the file uses them.
    """
    points = _named_points(point_sheet(path, reading), [_ZONE, _DEMAND, _LEAST, _OPEN, _KIND])
    _check_demand_unit(points.sheet)
    stated = present(points.sheet, [_DEMAND, _LEAST], [_NAME, _ZONE])
    table = with_zones(points, zones)
    stations = table[["lat", "lon", "zone", *dict.fromkeys([_DEMAND.name, *stated])]]
    if (is_open := is_true(table["open"])).any():
        stations = stations.assign(open=is_open)
    if (is_customer := _are_customers(points)).any():
        stations = stations.assign(kind=np.where(is_customer, "customer", "station"))
    mean = f"mean demand {number(stations[_DEMAND.name].mean())} kg/day"
    tell_places([path], "stations", stations, mean)
    if len(large := stations.index[(stations[_DEMAND.name] > LARGEST_STATION_KG) & ~is_customer]):
        log.warning(
            f"{path}: {listing(large)} is costed as refuelling stations, but takes more than the "
            f"largest sells, {LARGEST_STATION_KG:,} kg a day. A steelworks or a refinery belongs "
            "in a table of works, and a buyer with its own dispensers is of the `kind` customer. "
            "See docs/industry.md."
        )
    return stations


def read_works(
    path: PathLike,
    zones: gpd.GeoDataFrame | None = None,
    reading: Reading = DEFAULT_READING,
    generators: Iterable[str] = (),
) -> pd.DataFrame:
    """Return the industrial offtakers, by `name`.

    The columns are `lat`, `lon`, `zone`, `demand_kg_per_day`, `max_mw` and `tank_eur_per_kg`, and
    those that it fills of the `PROJECT_COLUMNS` and of the sizes of the `generators`.
    """
    further = [*PROJECT_COLUMNS, *(f"{g}_{end}" for g in generators for end in ("mw", "max_mw"))]
    optional = (Column(name, "number", required=False, minimum=0) for name in further)
    works = _read_whole(path, [_DEMAND, *_WORKS_TERMS, *optional], zones, reading)
    works = works.drop(columns=[name for name in further if works[name].isna().all()])
    tell_places([path], "works", works, f"{number(works[_DEMAND.name].sum())} kg/day in all")
    return works


def read_sources(
    path: PathLike, zones: gpd.GeoDataFrame | None = None, reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return `lat`, `lon`, `zone` and `price_eur_per_kg` of the hydrogen sources, by `name`.

    Each of a source's optional columns is included too.
    """
    sources = _read_whole(path, [_PRICE, *_SOURCE_TERMS], zones, reading)
    tell_places([path], "sources", sources, f"from {number(sources[_PRICE.name].min())} EUR/kg")
    return sources


def _read_whole(
    path: PathLike, columns: Sequence[Column], zones: gpd.GeoDataFrame | None, reading: Reading
) -> pd.DataFrame:
    points = _named_points(point_sheet(path, reading), [_ZONE, *columns])
    if _DEMAND in columns:
        _check_demand_unit(points.sheet)
    present(points.sheet, columns, [_NAME, _ZONE])
    return with_zones(points, zones)[["lat", "lon", "zone", *(each.name for each in columns)]]


def _are_customers(points: Points) -> np.ndarray:
    kinds = points.table["kind"].fillna("station").map(key)
    if len(unknown := kinds.index[~kinds.isin(["station", "customer"])]):
        cause = (
            f"is of the kind '{points.table.at[unknown[0], 'kind']}', which is neither station "
            "nor customer. Works and sources have tables of their own."
        )
        raise points.error(unknown[0], cause)
    return (kinds == "customer").to_numpy(bool)


def read_demand(
    path: PathLike, reading: Reading = DEFAULT_READING, zones: gpd.GeoDataFrame | None = None
) -> pd.DataFrame:
    """Return `lat`, `lon` and `demand_kg_per_day` of the points of demand, by `name`.

    A point's optional terms are included where the file states them. Customers also have a `kind`
    and a `zone`.
    """
    columns = [_DEMAND, *_POINT_TERMS, _ON_CORRIDOR]
    points = _named_points(point_sheet(path, reading), [*columns, _ZONE, _KIND])
    _check_demand_unit(points.sheet)
    stated = dict.fromkeys([_DEMAND.name, *present(points.sheet, columns, [_NAME, _ZONE])])
    table = points.table.set_index("name")[["lat", "lon", *stated]]
    if (is_customer := _are_customers(points)).any():
        customers = with_zones(replace(points, table=points.table[is_customer]), zones)
        table = table.join(customers[["zone"]].assign(kind="customer"))
    total = f"{number(table[_DEMAND.name].sum())} kg/day in all"
    tell_places([path], "points of demand", table, total)
    return table


def read_open_candidates(
    path: PathLike, zones: gpd.GeoDataFrame | None = None, reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return `lat`, `lon`, `zone` and `open` of the candidate stations, by `name`.

    The limits on each station's size are included where the file states them.
    """
    is_open = replace(_OPEN, kind="boolean")
    points = _named_points(point_sheet(path, reading), [_ZONE, *_CANDIDATE_TERMS, is_open, _KIND])
    if (is_customer := points.table["kind"].fillna("").map(key) == "customer").any():
        cause = "is a customer. Those belong in the table of demand, with their `kind`."
        raise points.error(is_customer.idxmax(), cause)
    stated = present(points.sheet, _CANDIDATE_TERMS, [_NAME, _ZONE])
    table = with_zones(points, zones)[["lat", "lon", "zone", *stated, "open"]]
    tell_places([path], "station candidates", table, f"with {listing(stated)}" if stated else "")
    return table


def read_candidates(
    paths: Paths, area: gpd.GeoDataFrame | None = None, reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return `lat` and `lon` of the places in the area where a station could stand, by `name`."""
    files = as_paths(paths)
    found = pd.concat([_candidates(path, reading) for path in files], ignore_index=True)
    places = found
    if area is not None:
        places = found[km_from(found, area) <= reading.coast_margin_km]
        if places.empty:
            is_swapped = (km_from(swapped(found), area) <= reading.coast_margin_km).any()
            hint = " Lat and lon seem to be swapped." if is_swapped else ""
            raise InputError(f"{listing(files)}: no place lies in the study area.{hint}")
    distinct = places.drop_duplicates(["lat", "lon"])
    outside, repeated = len(found) - len(places), len(places) - len(distinct)
    dropped = f"dropped {outside} outside the study area and {repeated} duplicates"
    tell_places(files, "station candidates", distinct, "" if outside else dropped)
    if outside:
        log.warning("Kept %d station candidates; %s.", len(distinct), dropped)
    return distinct[["lat", "lon"]].set_axis(pd.Index(unique_names(distinct["name"]), name="name"))


def _cut(sheet: Sheet, extent: Extent | None) -> Sheet:
    return extent.rows(sheet, [LAT, LON]) if extent else sheet


def _named_points(sheet: Sheet, columns: Sequence[Column], unique: bool = True) -> Points:
    """Return the sheet's points, naming any that has no name after its position."""
    name = replace(_NAME, allow_empty=True, unique=unique, required=sheet.row_word == "row")
    points = parse_points(sheet, [name, *columns])
    table = points.table
    if not (nameless := table["name"].isna()).any():
        return points
    made = [
        f"{abs(lat):.4f}{'NS'[lat < 0]} {abs(lon):.4f}{'EW'[lon < 0]}"
        for lat, lon in table.loc[nameless, ["lat", "lon"]].to_numpy().tolist()
    ]
    made = unique_names(pd.Series([*table["name"].dropna(), *made]))[-len(made) :]
    log.warning(
        "%s: has no name, and is called '%s' after its position.%s",
        points.sheet.place(nameless.idxmax()),
        made[0],
        f" So are {len(made) - 1} more." if len(made) > 1 else "",
    )
    names = table["name"].fillna(pd.Series(made, table.index[nameless]))
    return replace(points, table=table.assign(name=names))


def _check_demand_unit(body: Sheet) -> None:
    known = [key(unit) for unit in ("", "kg", "kg/day", *_DEMAND.units)]
    for at in matches(body.headings, Column("demand_unit", aliases=("unit", "enhet"))):
        other = body.cells[at].map(lambda cell: is_unit(cell) and key(cell) not in known)
        body.refuse(other, at, "demand must be in kg/day, not {}.")


def _candidates(path: Path, reading: Reading) -> pd.DataFrame:
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    sheet = fuel_stations.read(path, reading) if is_yaml else point_sheet(path, reading)
    points = parse_points(sheet, [replace(_NAME, required=False, unique=False)])
    present(points.sheet, [])
    return points.table.assign(name=points.table["name"].fillna(path.stem))


def _bus_sites(
    buses: pd.DataFrame, path: PathLike, zones: gpd.GeoDataFrame, countries: set[str]
) -> pd.DataFrame:
    nearest = nearest_shape(buses, zones)
    kept = (nearest["distance_km"] == 0) | buses["country"].isin(countries)
    if not kept.any():
        raise InputError(f"{path}: no bus lies in the zones {listing(zones.index)}.")
    return buses[["lat", "lon"]].assign(zone=nearest["shape"])[kept]
