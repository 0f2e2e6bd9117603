"""A table of futures: a row for each step of each, and a column for each setting that differs."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from h2supply.config.futures import Row
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import listing
from h2supply.files import PathLike, from_text
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns
from h2supply.readers.tables.numbers import is_missing, is_number, read_numbers
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

_COLUMNS = (
    Column("future", aliases=("scenario",)),
    Column(
        "probability", "number", ("weight", "likelihood"), minimum=0, maximum=100, allow_empty=True
    ),
    Column("year", "integer", minimum=1900, maximum=2200),
)
_REMARKS = re.compile(r"(?i)(note|comment|remark|source|description)s?")


def is_futures(sheet: Sheet) -> bool:
    return has_columns(sheet, _COLUMNS)


def read_futures(path: PathLike, reading: Reading = DEFAULT_READING) -> list[Row]:
    """Return the table's rows. An empty cell leaves its setting as it is in the base."""
    body, at = locate(read_sheet(path, reading, is_futures), _COLUMNS)
    shares = body.cells[at["probability"]]
    cells = body.cells.copy()
    cells[at["probability"]] = shares.str.removesuffix("%").str.strip()
    table = convert(replace(body, cells=cells), at, _COLUMNS)
    table.loc[shares.str.endswith("%"), "probability"] /= 100
    keys = {
        column: heading
        for column, heading in body.labels.items()
        if column not in at.values() and not _REMARKS.fullmatch(heading)
    }
    if twice := [key for key in keys.values() if [*keys.values()].count(key) > 1]:
        raise body.error(f"the column '{twice[0]}' is there twice. Keep one.")
    values = {key: _values(body, column, at["probability"]) for column, key in keys.items()}
    rows = [
        Row(
            future,
            None if pd.isna(probability) else probability,
            year,
            {key: stated[number] for key, stated in values.items() if number in stated},
        )
        for number, future, probability, year in table.itertuples()
    ]
    tell(
        [path],
        counted(table["future"].nunique(), "futures"),
        f"steps in {listing(sorted(set(table['year'])), 12)}",
        f"with values of {listing(values)}" if values else "",
    )
    return rows


def _values(body: Sheet, column: int, beside: int) -> dict[int, Any]:
    """Return a setting's stated values by row: numbers, text, or None for `null`."""
    cells = body.cells[column]
    values: dict[int, Any] = dict.fromkeys(cells.index[cells.str.lower() == "null"])
    is_text = ~is_number(cells) & (~is_missing(cells) | (cells.str.lower() == "none"))
    if (numbers := is_number(cells)).any():
        others = [at for at in body.labels if at == beside or is_number(body.cells[at]).any()]
        values |= read_numbers(body.keep(numbers), [column], beside=others)[column].to_dict()
    return values | cells[is_text].map(from_text).to_dict()
