"""Named points from tables and GIS files, in degrees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.files import PathLike
from h2supply.geo import WGS84
from h2supply.readers.geodata import shapes
from h2supply.readers.geodata.degrees import as_decimals, outside_area_of_use
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, matches
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

_DEGREES = ("deg", "degrees", "decimal degrees", "dd", "WGS84", "N", "E", "deg N", "deg E", "DMS")
LAT = Column("lat", "number", ("latitude", "latitud", "breddgrad"), maximum=180, units=_DEGREES)
LON = Column(
    "lon",
    "number",
    ("longitude", "lng", "long", "longitud", "längdgrad"),
    maximum=360,
    units=_DEGREES,
)
_X = Column("x", "number", ("easting", "east", "E", "E-koordinat", "öst"), units=("m", *_DEGREES))
_Y = Column(
    "y", "number", ("northing", "north", "N", "N-koordinat", "nord"), units=("m", *_DEGREES)
)


@dataclass(frozen=True)
class Points:
    """A table with `lat` and `lon` by row number, and the sheet to point to in messages."""

    table: pd.DataFrame
    sheet: Sheet

    def error(self, row: int, cause: str) -> InputError:
        name, lat, lon = self.table.loc[row, ["name", "lat", "lon"]]
        return self.sheet.error(f"'{name}' at lat {lat:g}, lon {lon:g} {cause}", row)


def point_sheet(path: PathLike, reading: Reading) -> Sheet:
    """Return a table as it is, or a GIS layer as a table with `lat` and `lon`.

    The position of an area is its centroid.
    """
    if not shapes.is_gis(path):
        return read_sheet(path, reading, has_positions)
    layer = shapes.read_layer(path, reading)
    if (areas := layer.geom_type.str.endswith("Polygon")).any():
        import shapely

        layer.loc[areas, "geometry"] = shapely.centroid(layer.geometry[areas].to_numpy())
    shapes.check_geometry(layer, path, "Point")
    single = layer.explode()
    if single.index.has_duplicates:
        number = single.index[single.index.duplicated()][0]
        raise InputError(f"{path}, feature {number}: holds several points, where one is needed.")
    stale = [name for name in layer if matches([name], LAT) or matches([name], LON)]
    layer = layer.drop(columns=stale).assign(lat=single.geometry.y, lon=single.geometry.x)
    return shapes.attributes(layer, path, reading)


def has_positions(sheet: Sheet) -> bool:
    return has_columns(sheet, [LAT, LON]) or _has_xy(sheet)


def parse_points(sheet: Sheet, columns: Sequence[Column]) -> Points:
    """Return the points with the given columns, of which one is `name`, and valid coordinates."""
    position = [LAT, LON]
    if not has_columns(sheet, position) and _has_xy(sheet):
        position = [_Y, _X]
    body, positions = locate(sheet, [*columns, *position])
    table = convert(_in_decimals(body, positions), positions, [*columns, *position])
    if _X in position:
        table = _from_xy(table, body)
    points = Points(table, body)
    off = (table["lat"].abs() > 90) | (table["lon"].abs() > 180)
    if off.any():
        lon = table.at[off.idxmax(), "lon"]
        hint = " Are lat and lon swapped?" if abs(lon) <= 90 else ""
        raise points.error(off.idxmax(), f"is not on the globe.{hint}")
    return points


def to_degrees(x: pd.Series, y: pd.Series, crs: str) -> pd.DataFrame:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(crs, WGS84, always_xy=True)
    except ProjError as error:
        raise InputError(f"reading.crs: '{crs}' is no coordinate system like EPSG:3006.") from error
    lon, lat = transformer.transform(x.tolist(), y.tolist())
    return pd.DataFrame({"lat": lat, "lon": lon}, index=x.index)


def _in_decimals(body: Sheet, positions: dict[str, int]) -> Sheet:
    cells = body.cells.copy()
    axes = {"lat": "lat", "lon": "lon"} | ({} if body.reading.crs else {"y": "lat", "x": "lon"})
    for name in axes.keys() & positions.keys():
        cells[positions[name]] = as_decimals(body, positions[name], axes[name])
    return replace(body, cells=cells)


def _has_xy(sheet: Sheet) -> bool:
    return has_columns(sheet, [_X, _Y])


def _from_xy(table: pd.DataFrame, body: Sheet) -> pd.DataFrame:
    if body.reading.crs:
        degrees = to_degrees(table["x"], table["y"], body.reading.crs)
        if fault := outside_area_of_use(table["x"], table["y"], body.reading.crs, body.reading):
            raise body.error(fault[1], fault[0])
        return table.drop(columns=["x", "y"]).join(degrees)
    if (projected := np.maximum(table["x"].abs(), table["y"].abs()) > 360).any():
        cause = "x and y are not degrees. Set reading.crs to their coordinate system."
        raise body.error(cause, projected.idxmax())
    return table.rename(columns={"y": "lat", "x": "lon"})
