"""Truck traffic: counts at points, or lines that carry it."""

import logging
from dataclasses import replace

import pandas as pd
import shapely

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.readers.geodata.points import parse_points, point_sheet
from h2supply.readers.geodata.roads import TRAFFIC, read_roads
from h2supply.readers.geodata.shapes import is_gis, read_layer
from h2supply.readers.summary import number, tell_places
from h2supply.readers.tables.headings import Column

log = logging.getLogger(__name__)

_STEP_DEGREES = 0.02  # between the points that stand for a line
_COUNT = Column(TRAFFIC[0], "number", TRAFFIC[1:], minimum=0, allow_empty=True)


def read_traffic(
    path: PathLike, reading: Reading = DEFAULT_READING, named: str | None = None
) -> pd.DataFrame:
    """Return a table of `lat`, `lon` and `traffic`, which may be in any unit.

    `named` is the file's column of traffic, if that has none of the usual names.
    """
    if is_gis(path) and read_layer(path, reading, True).geom_type.str.endswith("String").any():
        lines = read_roads(path, reading, {"traffic": named}, are_corridors=True)
        if "traffic" not in lines:
            raise InputError(f"{path}: its lines have none of {listing(TRAFFIC, 9)}.")
        courses = shapely.segmentize(lines.geometry.to_numpy(), _STEP_DEGREES)
        xy, line = shapely.get_coordinates(courses, return_index=True)
        table = pd.DataFrame(xy, columns=["lon", "lat"])
        table["traffic"] = lines["traffic"].to_numpy()[line]
    else:
        count = replace(_COUNT, name=named, aliases=()) if named else _COUNT
        columns = [Column("name", required=False), count]
        table = parse_points(point_sheet(path, reading), columns).table
        table = table.rename(columns={count.name: "traffic"})
        if empty := table["traffic"].isna().sum():
            log.warning("%s: left out %d rows without a count.", path, empty)
        tell_places([path], "counts", table, f"{number(table['traffic'].mean())} on average")
    if not table["traffic"].gt(0).any():
        raise InputError(f"{path}: has no traffic above zero.")
    return table[["lat", "lon", "traffic"]].dropna()
