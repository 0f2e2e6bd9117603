"""Tables that fit a page: without what is empty, and turned or parted where they are wide."""

from collections.abc import Mapping
from math import ceil
from typing import Any, NamedTuple

import pandas as pd

_MOST_COLUMNS = 8  # beside the first


class Part(NamedTuple):
    rows: list[list[str]]  # the headings first
    is_number: list[bool]  # by column


def cell(value: Any, spec: str | None = None) -> str:
    """Return the text of a table's cell, in the format `spec` of its column if there is one."""
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "–"
    return format(value, spec or (",.2f" if isinstance(value, float) else ""))


def parts(frame: pd.DataFrame, formats: Mapping[str, str] | str) -> list[Part]:
    """Return a table without its empty columns, in parts that each fit the width of a page.

    Each part repeats the first column. There are no parts if only that column has any content.
    """
    is_stated = frame.notna() & (frame != "")
    kept = frame.loc[:, is_stated.any().to_numpy()]
    if kept.empty or kept.shape[1] < min(2, frame.shape[1]):
        return []
    is_number = [pd.api.types.is_numeric_dtype(kind) for kind in kept.dtypes]
    columns = [
        [
            str(name),
            *(cell(v, formats if isinstance(formats, str) else formats.get(name)) for v in values),
        ]
        for name, values in kept.items()
    ]
    if len(columns) - 1 > max(_MOST_COLUMNS, len(kept)) and all(is_number[1:]):
        columns = [list(row) for row in zip(*columns, strict=True)]
        is_number = [False] + [True] * len(kept)
    others = range(1, len(columns))
    step = ceil(len(others) / max(ceil(len(others) / _MOST_COLUMNS), 1)) or 1
    chosen = [[0, *others[at : at + step]] for at in range(0, len(others) or 1, step)]
    return [
        Part(
            [list(row) for row in zip(*(columns[at] for at in each), strict=True)],
            [is_number[at] for at in each],
        )
        for each in chosen
    ]
