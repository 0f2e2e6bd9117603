"""Numbers as spreadsheets in any country spell them."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import pandas as pd

from h2supply.readers.sheet import Sheet

MISSING = ("", "-", "–", ".", "..", "...", "n/e", "n/a", "na", "nan", "null", "none", "#n/a")

_SPACE = "[ \u00a0\u2009\u202f'\u2019]"
_PLAIN = r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?"
_SPACED = rf"[+-]?\d{{1,3}}({_SPACE}\d{{3}})+([.,]\d*)?"
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
_SPELLING = {
    ".": rf"({_PLAIN})|([+-]?[1-9]\d{{0,2}}(,\d{{2,3}})*,\d{{3}}(\.\d*)?)",
    ",": r"([+-]?(\d+,?\d*|,\d+)(e[+-]?\d+)?)|([+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?)",
}


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.str.lower().isin(MISSING)


def is_number(cells: pd.Series) -> pd.Series:
    return _tidy(cells).str.fullmatch(f"({_SPELLING['.']}|{_SPELLING[',']})")


def read_numbers(
    sheet: Sheet, columns: Sequence[int], small: Sequence[int] = (), beside: Sequence[int] = ()
) -> pd.DataFrame:
    """Columns as floats, NaN where a value is missing.

    A cell like 1,234 is read with the decimal mark that its column shows, or else the other columns
    and those `beside`. The `small` ones stay under a thousand, so their marks are decimal marks.
    """

    @cache
    def own(at: int) -> set[str]:
        return _marks_shown(_tidy(sheet.cells[at]), at in small)

    def shown(at: int) -> set[str]:
        return own(at) or set().union(*map(own, [*columns, *beside]))

    values = {at: _read(sheet, at, shown, at in small) for at in columns}
    return pd.DataFrame(values, index=sheet.cells.index, dtype=float)


def _tidy(cells: pd.Series) -> pd.Series:
    text = cells.str.lower()
    if not text.str.contains(r"[^0-9.,+-]").any():
        return text
    text = text.str.replace("^'", "", regex=True).str.replace("^[−–]", "-", regex=True)
    return text.mask(text.str.fullmatch(_SPACED), text.str.replace(_SPACE, "", regex=True))


def _marks_shown(text: pd.Series, small: bool) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    if small:
        return {mark for mark in ".," if text.str.contains(mark, regex=False).any()}
    marked = text[text.str.contains(r"\d[.,]\d") & ~text.str.fullmatch(_EITHER)]
    return {mark for mark, form in _SPELLING.items() if marked.str.fullmatch(f"({form})").any()}


def _read(sheet: Sheet, column: int, shown: Callable[[int], set[str]], small: bool) -> pd.Series:
    text = _tidy(sheet.cells[column])
    missing = text.isin(MISSING)
    point, comma = (text.str.fullmatch(f"({_SPELLING[mark]})") for mark in ".,")
    sheet.refuse(~(point | comma | missing), column, "{} is not a number.")
    either = text.str.fullmatch(_EITHER)
    if small:
        point &= ~(either & text.str.contains(",", regex=False))
    elif either.any() and _decimal_mark(sheet, column, text[either], shown(column)) == ",":
        point &= ~either
    plain = text.str.replace(",", "")
    if not (point | missing).all():
        plain = plain.where(point, text.str.replace(".", "").str.replace(",", "."))
    floats = plain.mask(missing).astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    values = pd.Series(floats, index=text.index)
    sheet.refuse(np.isinf(values), column, "{} is too large.")
    return values


def _decimal_mark(sheet: Sheet, column: int, doubtful: pd.Series, shown: set[str]) -> str:
    if sheet.reading.decimal_mark:
        return sheet.reading.decimal_mark
    if len(shown) == 1:
        return next(iter(shown))
    if sheet.delimiter == "," and not shown and not doubtful.str.contains(",").any():
        return "."
    raise sheet.error(
        f"the mark in '{doubtful.iloc[0]}' may set off decimals or thousands. "
        "Set reading.decimal_mark to '.' or ','.",
        doubtful.index[0],
        column,
    )
