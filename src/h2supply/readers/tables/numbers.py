"""Numbers as spreadsheets in any country spell them."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import pandas as pd

from h2supply.readers.tables.sheet import Sheet

MISSING = ("", "-", "–", ".", "..", "...", "n/e", "n/a", "na", "nan", "null", "none", "#n/a")

_SPACE = "[ '\u2019]"
_SPACED = rf"[+-]?[0-9]{{1,3}}({_SPACE}[0-9]{{3}})+([.,][0-9]*)?"
_EITHER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
# Plain, finite, and not of the form that can be read in two ways.
_CLEAN = r"-?([0-9]{1,30}(\.[0-9]{1,2}|\.[0-9]{4,30})?|(0|[0-9]{4,30})\.[0-9]{3})"
_SPELLING = {
    mark: "|".join(
        [
            rf"[+-]?([0-9]+[{mark}]?[0-9]*|[{mark}][0-9]+)(e[+-]?[0-9]+)?",
            rf"[+-]?[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{mark}][0-9]*)?",
        ]
    )
    for mark, group in (".,", ",.")
}


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.str.lower().isin(MISSING)


def is_number(cells: pd.Series) -> pd.Series:
    return _tidy(cells).str.fullmatch(f"({_SPELLING['.']}|{_SPELLING[',']})")


def read_numbers(
    sheet: Sheet, columns: Sequence[int], small: Sequence[int] = (), beside: Sequence[int] = ()
) -> pd.DataFrame:
    """Return the columns as floats, with NaN where a value is missing.

    A cell like 1,234 is read with the decimal mark that its column shows, or else the other columns
    and those `beside`. The `small` ones stay under a thousand, so their marks are decimal marks.
    """

    @cache
    def own(at: int) -> set[str]:
        return _marks_shown(_tidy(sheet.cells[at]), at in small)

    def decimal_mark(at: int, doubtful: pd.Series) -> str:
        around = own(at) or set().union(*map(own, [*columns, *beside]))
        return _decimal_mark(sheet, at, doubtful, own(at), around)

    values = {at: _read(sheet, at, decimal_mark, at in small) for at in columns}
    return pd.DataFrame(values, index=sheet.cells.index, dtype=float)


def _tidy(cells: pd.Series) -> pd.Series:
    text = cells.str.lower()
    if not text.str.contains(r"[^0-9.,+-]").any():
        return text
    text = text.str.replace("^'", "", regex=True).str.replace("^[−–]", "-", regex=True)
    return text.mask(text.str.fullmatch(_SPACED), text.str.replace(_SPACE, "", regex=True))


def _marks_shown(text: pd.Series, small: bool) -> set[str]:
    """Return the decimal marks that some cell leaves no doubt about."""
    if small:
        return {mark for mark in ".," if text.str.contains(mark, regex=False).any()}
    marked = text[text.str.contains(r"[0-9][.,][0-9]") & ~text.str.fullmatch(_EITHER)]
    return {mark for mark, form in _SPELLING.items() if marked.str.fullmatch(f"({form})").any()}


def _read(
    sheet: Sheet, column: int, decimal_mark: Callable[[int, pd.Series], str], small: bool
) -> pd.Series:
    text = sheet.cells[column]
    if text.str.fullmatch(_CLEAN).all():
        return _floats(text)
    text = _tidy(text)
    missing = text.isin(MISSING)
    point, comma = (text.str.fullmatch(f"({_SPELLING[mark]})") for mark in ".,")
    sheet.refuse(~(point | comma | missing), column, "{} is not a number.")
    either = text.str.fullmatch(_EITHER)
    if small:
        point &= ~(either & text.str.contains(",", regex=False))
    elif either.any() and decimal_mark(column, text[either]) == ",":
        point &= ~either
    plain = text.str.replace(",", "")
    if not (point | missing).all():
        plain = plain.where(point, text.str.replace(".", "").str.replace(",", "."))
    values = _floats(plain.mask(missing))
    sheet.refuse(np.isinf(values), column, "{} is too large.")
    return values


def _floats(text: pd.Series) -> pd.Series:
    floats = text.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    return pd.Series(floats, index=text.index)


def _decimal_mark(
    sheet: Sheet, column: int, doubtful: pd.Series, own: set[str], around: set[str]
) -> str:
    # The setting holds for every file of a run, so it must not overrule one that is clear.
    if len(own) == 1:
        return next(iter(own))
    if sheet.delimiter == "," and "," not in around and not doubtful.str.contains(",").any():
        return "."
    if sheet.reading.decimal_mark:
        return sheet.reading.decimal_mark
    if len(around) == 1:
        return next(iter(around))
    raise sheet.error(
        f"the mark in '{doubtful.iloc[0]}' may set off decimals or thousands. "
        "Set reading.decimal_mark to '.' or ','.",
        doubtful.index[0],
        column,
    )
