"""A table of candidate pipes between works, sites and sources."""

import logging

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, matches
from h2supply.readers.tables.measures import KM
from h2supply.readers.tables.numbers import is_number
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

log = logging.getLogger(__name__)

_MOST_COST_SHARE = 5  # A larger one is a percentage.
_SHARE = Column("cost_share", "number", required=False, minimum=0)
_COLUMNS = (
    Column("from", aliases=("start", "origin", "from_name", "bus0")),
    Column("to", aliases=("end", "destination", "to_name", "bus1")),
    Column(
        "km", "number", ("length", "distance"), required=False, minimum=0, measure=KM, by_unit=True
    ),
    _SHARE,
)


def is_pipes(sheet: Sheet) -> bool:
    """Return whether its name or a `cost_share` tells the sheet from a table of distances."""
    is_named = "pipe" in sheet.path.name.lower()
    has_share = sheet.find_row(lambda row: matches(row, _SHARE)) is not None
    return has_columns(sheet, _COLUMNS) and (is_named or has_share)


def read_pipes(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return `from, to, km, cost_share`. A `km` that is not given is a missing value."""
    sheet = read_sheet(path, reading, lambda sheet: has_columns(sheet, _COLUMNS))
    body, at = locate(sheet, _COLUMNS)
    table = convert(body, at, _COLUMNS).astype({"km": float, "cost_share": float})
    for column, heading in body.labels.items():
        if column not in at.values() and is_number(body.cells[column]).any():
            log.warning(f"{path}: the column '{heading}' is not used. Only km and cost_share are.")
    body.refuse(table["from"] == table["to"], at["to"], "this pipe leads from {} to itself.")
    if "cost_share" in at:
        cause = "{} is no share of a new pipe's cost. Write 30% as 0.3."
        body.refuse(table["cost_share"] > _MOST_COST_SHARE, at["cost_share"], cause)
    ends = table[["from", "to"]].apply(frozenset, axis="columns")
    for row, pipe in table[ends.duplicated()].iterrows():
        cause = f"the pipe between {pipe['from']} and {pipe['to']} is listed twice. Keep one: "
        raise body.error(cause + "a pipe may carry hydrogen either way.", row)
    table["cost_share"] = table["cost_share"].fillna(1)
    tell(
        [path],
        counted(len(table), "candidate pipes"),
        f"{table['km'].sum():,.0f} km" if table["km"].count() else "",
        f"{unknown} to be measured" if (unknown := table["km"].isna().sum()) else "",
        f"{old} with a cost_share below 1" if (old := (table["cost_share"] < 1).sum()) else "",
    )
    return table.reset_index(drop=True)
