"""The transmission grid, as PyPSA-Eur's buses.csv and lines.csv describe it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import listing
from h2supply.files import PathLike
from h2supply.geo import WGS84, great_circle_km
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, present
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

if TYPE_CHECKING:
    import geopandas as gpd

_VOLTAGE = Column("voltage_kv", "number", ("voltage", "v_nom"), required=False, minimum=0)
_UNDER_CONSTRUCTION = Column("under_construction", "boolean", required=False)
_BUSES = (
    Column("bus_id", unique=True),
    Column("y", "number", minimum=-90, maximum=90),
    Column("x", "number", minimum=-180, maximum=180),
    _VOLTAGE,
    Column("dc", "boolean", required=False),
    Column("symbol", required=False),
    _UNDER_CONSTRUCTION,
    Column("country", required=False),
    Column("tags", required=False),
)
_LINES = (
    Column("line_id", aliases=("link_id", "name"), unique=True),
    Column("bus0"),
    Column("bus1"),
    _VOLTAGE,
    Column("circuits", "number", required=False, minimum=0),
    _UNDER_CONSTRUCTION,
    Column("geometry", required=False),
)


def is_buses(sheet: Sheet) -> bool:
    return has_columns(sheet, _BUSES)


def read_buses(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return the buses of the grid, under names like `bus-1`.

    The columns are `bus_id`, `lat`, `lon`, `voltage_kv`, `dc`, `symbol`, `under_construction` and
    `country`.
    """
    return parse_buses(read_sheet(path, reading, is_buses))


def near(sheet: Sheet, zones: gpd.GeoDataFrame) -> Sheet:
    """Return the sheet without the buses that lie far outside the zones' bounding box.

    Faults in their rows then stop nothing.
    """
    body, at = locate(sheet, _BUSES)
    lat, lon = (pd.to_numeric(body.cells[at[axis]], errors="coerce") for axis in "yx")
    west, south, east, north = zones.total_bounds
    km = great_circle_km(lat, lon, lat.clip(south, north), lon.clip(west, east))
    is_far = km > sheet.reading.bounds_margin_km
    return sheet if is_far.all() else sheet.keep(~sheet.cells.index.isin(lat.index[is_far]))


def parse_buses(sheet: Sheet, optional: Sequence[Column] = ()) -> pd.DataFrame:
    """Return the buses, with those of the `optional` columns that the table has."""
    body, positions = locate(sheet, [*_BUSES, *optional])
    found = present(body, optional)
    columns = [*_BUSES, *(column for column in optional if column.name in found)]
    buses = convert(body, positions, columns).rename(columns={"y": "lat", "x": "lon"})
    tagged = buses.pop("tags").str.extract(r'"country"=>"(\w\w)"', expand=False)
    buses["country"] = buses["country"].fillna(tagged)
    return buses.set_axis(pd.Index(_bus_names(buses["bus_id"]), name="name"))


def read_grid_lines(path: PathLike, reading: Reading = DEFAULT_READING) -> gpd.GeoDataFrame:
    """Return the lines of the grid, by `line_id`.

    The columns are `bus0`, `bus1`, `voltage_kv`, `circuits`, `under_construction` and `geometry`.
    The ends bear the names that `read_buses` gives. A line has one circuit unless it says more.
    """
    import geopandas as gpd

    body, positions = locate(read_sheet(path, reading, lambda s: has_columns(s, _LINES)), _LINES)
    lines = convert(body, positions, _LINES)
    text = lines.pop("geometry")
    wkt = text.astype(object).where(text.notna(), None)
    course = gpd.GeoSeries.from_wkt(wkt, on_invalid="ignore", crs=WGS84)
    if "geometry" in positions:
        body.refuse(course.isna() & text.notna(), positions["geometry"], "{} is not a WKT line.")
    lines = lines.assign(
        bus0=_bus_names(lines["bus0"]),
        bus1=_bus_names(lines["bus1"]),
        circuits=lines["circuits"].fillna(1),
    )
    volts = listing(f"{kv:g}" for kv in sorted(lines["voltage_kv"].dropna().unique()))
    tell([path], counted(len(lines), "grid lines"), f"{volts} kV" if volts else "")
    return gpd.GeoDataFrame(lines, geometry=course).set_index("line_id")


def _bus_names(ids: pd.Series) -> pd.Series:
    return "bus-" + ids
