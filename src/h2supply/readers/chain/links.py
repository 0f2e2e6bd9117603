"""A table of road distances from sites to stations."""

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike
from h2supply.readers.summary import number, tell
from h2supply.readers.tables.sheet import read_sheet
from h2supply.readers.tables.table import Column, convert, has_columns, locate, present

_COLUMNS = (
    Column("site", aliases=("site_name", "plant", "from", "origin")),
    Column("station", aliases=("station_name", "to", "destination")),
    Column("distance_km", "number", ("road_km", "length_km", "km", "distance"), minimum=0),
    Column(
        "driving_h",
        "number",
        ("driving_hours", "driving_time_h", "time_h", "duration_h", "hours", "driving_time"),
        required=False,
        minimum=0,
        units=("hours", "hr"),
    ),
    Column("ferry_km", "number", required=False, minimum=0),
)


def read_distances(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """`site, station, distance_km, driving_h, ferry_km`. What is not given is a missing value."""
    sheet = read_sheet(path, reading, lambda sheet: has_columns(sheet, _COLUMNS))
    body, positions = locate(sheet, _COLUMNS)
    present(body, _COLUMNS)  # which warns of a heading that is nearly `driving_h`
    table = convert(body, positions, _COLUMNS)
    sites, stations = table[["site", "station"]].nunique()
    tell(
        [path],
        f"{len(table):,} links from {sites:,} sites to {stations:,} stations",
        f"mean {number(table['distance_km'].mean())} km",
        f"{table['driving_h'].count():,} with a driving time",
    )
    return table
