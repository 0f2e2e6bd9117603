"""A table of road distances from sites to stations, as routers write them."""

from dataclasses import replace

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike, from_text
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, key, matches, present
from h2supply.readers.tables.measures import HOURS, KM, split_measure, words_of
from h2supply.readers.tables.numbers import is_missing, is_number, read_numbers
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate


def _end(name: str, *others: str) -> Column:
    endings = ("", "name", "id")
    return Column(name, aliases=[word + end for end in endings for word in (name, *others)])


_LENGTHS = (
    "distance",
    "dist",
    "length",
    "road",
    "road_distance",
    "driving_distance",
    "route_length",
)
_TIMES = ("driving", "driving_time", "drive_time", "travel_time", "duration", "time", "travel")
_COLUMNS = (
    _end("site", "plant", "from", "origin", "source", "start", "input"),
    _end("station", "to", "destination", "dest", "target", "end"),
    Column(
        "distance_km", "number", _LENGTHS, minimum=0, allow_empty=True, measure=KM, by_unit=True
    ),
    Column("driving_h", "number", _TIMES, required=False, minimum=0, measure=HOURS, by_unit=True),
    Column("ferry_km", "number", ("ferry_distance",), required=False, minimum=0, measure=KM),
    Column("unit", aliases=("units", "distance_unit", "distance_units"), required=False),
)
_NO_WAY = r"(?i)inf(inity)?|∞|unreachable|no (route|way|path)|zero_results"


def is_distances(sheet: Sheet) -> bool:
    return has_columns(sheet, _COLUMNS)


def matrix_header(sheet: Sheet) -> int | None:
    """Return the number of the header row of a distance matrix, or None if there is none.

    It is a row of places over a block of numbers, each row of which begins with a place.
    """
    header = sheet.find_row(lambda row: any(row[1:]))
    below = sheet.cells[sheet.cells.index > (header or 0)].head(50)
    if (
        header is None
        or below.empty
        or any(matches(sheet.top[header][1:], c) for c in _COLUMNS[1:3])
    ):
        return None
    cells = below.iloc[:, 1:].stack()
    is_value = is_number(cells) | is_missing(cells) | cells.str.fullmatch(_NO_WAY)
    return header if is_value.all() and below[0].is_unique else None


def read_distances(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return a table of `site`, `station`, `distance_km`, `driving_h` and `ferry_km`.

    What is not given is a missing value. In the table's `attrs`, `unstated` has the columns whose
    unit the file leaves open, and `undirected` says that the file does not tell sites from
    stations.
    """
    sheet = read_sheet(path, reading, is_distances)
    header = None if is_distances(sheet) else matrix_header(sheet)
    table = _pairs(sheet) if header is None else _matrix(sheet, header)
    no_way = table["distance_km"].isna()
    table = table[~no_way]
    sites, stations = table[["site", "station"]].nunique()
    tell(
        [path],
        f"distances of {counted(len(table), 'links')} from {sites:,} places to {stations:,}",
        f"{table['driving_h'].count():,} with a driving time",
        f"{counted(no_way.sum(), 'pairs')} with no way" if no_way.any() else "",
    )
    return table


def _pairs(sheet: Sheet) -> pd.DataFrame:
    body, at = locate(sheet, _COLUMNS)
    present(body, _COLUMNS[:-1], _COLUMNS)
    measured = [name for name in ("distance_km", "driving_h") if name in at]
    table = convert(_without_no_ways(body, [at[name] for name in measured]), at, _COLUMNS)
    unstated = {name for name in measured if at[name] not in body.worth}
    if (units := table.pop("unit")).notna().any():
        worth = units.str.lower().map(KM)
        is_given = table["distance_km"].notna()
        body.refuse(worth.isna() & is_given, at["unit"], "{} is no unit of length.")
        own = body.worth.get(at["distance_km"])
        body.refuse(is_given & (worth != (own or worth)), at["unit"], "{} contradicts the heading.")
        table["distance_km"] *= 1 if own else worth
        unstated.discard("distance_km")
    undirected = not key(body.labels[at["station"]]).startswith("station")
    table.attrs = {"unstated": unstated, "undirected": undirected}
    return table


def _matrix(sheet: Sheet, header: int) -> pd.DataFrame:
    body = sheet.below(header)
    columns = [at for at in body.labels if at > 0]
    said = " ".join([sheet.top[header][0], *(title for _, title in sheet.titles(header))])
    if any(word in HOURS or word in _TIMES[4:] for word in words_of(said)):
        raise sheet.error("is a matrix of times, where one of distances is needed.", header)
    worth = next(filter(None, (split_measure(word, KM)[1] for word in words_of(said))), None)
    wide = read_numbers(_without_no_ways(body, columns), columns) * (worth or 1)
    wide.index = pd.Index(body.cells[0].map(from_text), name="site")
    wide.columns = pd.Index([from_text(body.labels[at]) for at in columns], name="station")
    table = wide.stack().reset_index(name="distance_km")
    table = table.reindex(columns=[column.name for column in _COLUMNS[:-1]])
    table.attrs = {"unstated": set() if worth else {"distance_km"}, "undirected": True}
    return table


def _without_no_ways(body: Sheet, columns: list[int]) -> Sheet:
    cells = body.cells.copy()
    for at in columns:
        cells[at] = cells[at].mask(cells[at].str.fullmatch(_NO_WAY), "")
    return replace(body, cells=cells)
