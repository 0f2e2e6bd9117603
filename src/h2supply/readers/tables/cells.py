"""Turning a table's cells into typed columns, and refusing those that do not fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from h2supply.files import from_text
from h2supply.readers.tables.headings import (
    Column,
)
from h2supply.readers.tables.numbers import is_missing, read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps

_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1", "ja", "sant"), True)
_BOOLEANS |= dict.fromkeys(("false", "f", "no", "n", "0", "nej", "falskt", ""), False)


def convert(body: Sheet, positions: dict[str, int], columns: Sequence[Column]) -> pd.DataFrame:
    """Return a table of typed and checked columns, from the cells that `locate` found."""
    numeric = {positions[c.name]: c for c in columns if c.numeric and c.name in positions}
    small = [at for at, c in numeric.items() if c.maximum is not None and c.maximum < 1000]
    numbers = read_numbers(body, list(numeric), small)
    table = pd.DataFrame(index=body.cells.index)
    for column in columns:
        at = positions.get(column.name)
        if at is None:
            table[column.name] = _absent(column, table.index)
            continue
        values = numbers[at] if column.numeric else _values(body, at, column)
        if body.worth.get(at, 1) != 1:
            values = values * body.worth[at]
        _check(body, at, column, values)
        whole = column.kind == "integer" and values.notna().all()
        table[column.name] = values.astype(int) if whole else values
    return table


def is_true(cells: pd.Series) -> pd.Series:
    return cells.str.casefold().map(_BOOLEANS).eq(True)


def _absent(column: Column, rows: pd.Index) -> pd.Series:
    if column.kind == "boolean":
        return pd.Series(False, index=rows)
    dtype = {"text": "str", "date": "datetime64[us]"}.get(column.kind, "float")
    return pd.Series(np.nan, index=rows).astype(dtype)


def _values(body: Sheet, at: int, column: Column) -> pd.Series:
    cells = body.cells[at]
    if column.kind == "date":
        dated = body.keep(~is_missing(cells))
        if dated.cells.empty:
            return _absent(column, cells.index)
        return read_stamps(dated, at)["local"].reindex(cells.index)
    if column.kind == "boolean":
        truth = cells.str.lower().map(_BOOLEANS)
        body.refuse(truth.isna(), at, "{} is neither true nor false.")
        return truth.astype(bool)
    return cells.map(from_text).astype("str").mask(cells == "")


def _check(body: Sheet, at: int, column: Column, values: pd.Series) -> None:
    if column.required and not column.allow_empty:
        body.refuse(values.isna(), at, "the value is missing.")
    if column.kind == "integer":
        body.refuse((values % 1 > 0) | (values.abs() > 2**53), at, "{} is not a whole number.")
    if column.minimum is not None:
        fault = "negative" if column.minimum == 0 else f"less than {column.minimum:g}"
        body.refuse(values < column.minimum, at, f"{{}} is {fault}.")
    if column.maximum is not None:
        body.refuse(values > column.maximum, at, f"{{}} is more than {column.maximum:g}.")
    if column.unique and (again := values.duplicated() & values.notna()).any():
        first = (values == values[again].iloc[0]).idxmax()
        cause = f"{{}} is a duplicate of {body.row_word} {first}; each must be unique."
        body.refuse(again & (values == values[first]), at, cause)
