"""Reading a plain table: its header, and the rows of data under it.

`headings` matches the columns, and `cells` converts and checks what they hold.
"""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import listing
from h2supply.files import PathLike
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.habits import is_unit, sums_the_rest, without_totals
from h2supply.readers.tables.headings import (
    Column,
    has_columns,
    key,
    matches,
    renaming_advice,
    split_unit,
)
from h2supply.readers.tables.measures import split_measure
from h2supply.readers.tables.numbers import is_missing, is_number
from h2supply.readers.tables.sheet import Sheet, read_sheet, shorten

log = logging.getLogger(__name__)


def read_table(
    path: PathLike, columns: Sequence[Column], reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """Return the given columns of a CSV, TSV or Excel table, by the file's row numbers."""
    return parse_table(read_sheet(path, reading, lambda s: has_columns(s, columns)), columns)


def parse_table(sheet: Sheet, columns: Sequence[Column]) -> pd.DataFrame:
    body, positions = locate(sheet, columns)
    return convert(body, positions, columns)


def locate(sheet: Sheet, columns: Sequence[Column]) -> tuple[Sheet, dict[str, int]]:
    """Return the rows under the header, and the position of each column that is there."""
    header = _header(sheet, columns)
    body = data_rows(sheet, header)
    typed = {at: c for c in columns for at in matches(sheet.top[header], c)[:1]}
    body = without_totals(body, lambda rows: _is_total(rows, typed))
    body = _without_units(body, typed)
    positions = {}
    for column in columns:
        found = matches(sheet.top[header], column)
        if any(not body.cells[at].equals(body.cells[found[0]]) for at in found[1:]):
            numbers = listing(at + 1 for at in found)
            raise sheet.error(f"columns {numbers} are all '{column.name}'. Keep one.", header)
        if found:
            body = _with_heading(body, header, found[0], column, list(sheet.titles(header)))
            positions[column.name] = found[0]
    return body, positions


def data_rows(sheet: Sheet, header: int) -> Sheet:
    """Return the rows under a header, without comments and footnotes."""
    body = sheet.below(header)
    cells = body.cells
    filled = (cells != "").sum(axis="columns")
    if len(body.labels) > 1 and len(cells):
        comment = cells[0].str.match(r"#($|\D)") & (filled < min(len(body.labels), 3))
        # A footnote stands alone in its row, with an empty row between it and the table.
        apart = cells.index.to_series().diff().gt(1) & (filled[::-1].cummax()[::-1] == 1)
        note = apart.cummax() & ~comment
        if note.any():
            log.warning("%s: ignored as a note, with all below it.", body.place(note.idxmax()))
        body = body.keep(~(comment | note))
    if body.cells.empty:
        raise sheet.error("there are no rows under the header.", header)
    # Such a cell most often means that a decimal comma has split a number, and shifted the rest.
    for at in body.cells.columns[max(body.labels) + 1 :] if sheet.delimiter else ():
        cause = (
            f"{{}} has no heading. Name its column, or quote cells that hold '{sheet.delimiter}'."
        )
        body.refuse(body.cells[at] != "", at, cause)
    return body


def _header(sheet: Sheet, columns: Sequence[Column]) -> int:
    required = [column for column in columns if column.required]
    wanted = required or columns
    header = None
    for number, row in sheet.top.items():  # Of several rows of headings, the last is the fullest.
        if all(matches(row, column) for column in wanted):
            header = number
        elif header is not None and (number > header + 1 or any(c[:1].isdigit() for c in row)):
            break
    if header is not None:
        return header
    header = max(sheet.top, key=lambda n: sum(bool(matches(sheet.top[n], c)) for c in wanted))
    headings = [heading for heading in sheet.top[header] if heading]
    absent = [column for column in required if not matches(headings, column)]
    if not absent:
        return header
    spare = [h for h in headings if not any(matches([h], column) for column in columns)]
    near = get_close_matches(absent[0].name, spare, n=1)
    hint = (f" If '{h}' is '{absent[0].name}', {renaming_advice(h, absent[0])}." for h in near)
    raise sheet.error(
        f"no column {listing(repr(column.name) for column in absent)} among the headings "
        f"{listing((repr(shorten(heading)) for heading in headings), most=12)}." + "".join(hint),
        header or None,
    )


def _is_total(body: Sheet, typed: dict[int, Column]) -> bool:
    """Return whether a last row called `Total` is a total, not a place or a firm of that name."""
    last = body.cells.iloc[-1]
    numeric = [at for at, column in typed.items() if column.numeric and last[at]]
    return (
        any(column.required and not last[at] for at, column in typed.items())
        or any(
            c.kind == "date" and not re.search(r"\d", last[at] or "0") for at, c in typed.items()
        )
        or not all(is_number(last[numeric].astype("str")) | is_missing(last[numeric].astype("str")))
        or sums_the_rest(body, numeric)
    )


def _without_units(body: Sheet, typed: dict[int, Column]) -> Sheet:
    """Check a row of units under the header, and leave it out."""
    number, row = next(iter(body.top.items()))
    cells = {at: row[at] for at, c in typed.items() if c.numeric or c.kind == "date"}
    stated = [is_unit(cell) or _fits(cell, typed[at]) for at, cell in cells.items() if key(cell)]
    has_unit = any(stated) or any(map(is_unit, cells.values()))
    # Dashes stand for no unit; beside a name they would be missing values.
    has_unit |= "-" in cells.values() and all(is_unit(cell) or not key(cell) for cell in row)
    has_value = any(re.match(r"[-−+.,]*\d|.*\d['°]|\w ?\d", cell) for cell in cells.values())
    if body.row_word != "row" or len(body.cells) < 2 or has_value or not has_unit:
        return body
    for at, cell in cells.items():
        if typed[at].numeric and key(cell):
            body = _with_unit(body, cell.strip("()[]"), number, at, typed[at])
    return body.keep(body.cells.index != number)


def _with_heading(
    body: Sheet, header: int, at: int, column: Column, titles: list[tuple[int, str]]
) -> Sheet:
    """Take note of the unit in a heading, or in what a title says of it."""
    heading = body.labels[at]
    if not column.numeric:
        return body
    if column.measure and split_measure(heading, column.measure)[1]:
        return _with_unit(body, heading, header, at, column)
    if key(heading) == key(column.name):
        return body
    if key(heading) not in map(key, column.aliases) and (unit := split_unit(heading)[1]):
        return _with_unit(body, unit, header, at, column)
    about = re.compile(
        rf"(?i)\b{re.escape(heading)}s?(?: is| are)? (?:in |[(\[])([^\s,;)\]]+(?: per \w+)?)"
    )
    for number, title in titles:
        unit = found[1].rstrip(".") if (found := about.search(title)) else ""
        if unit and (is_unit(unit) or _fits(unit, column)):
            body = _with_unit(body, unit, number, at, column)
    return body


def _fits(unit: str, column: Column) -> bool:
    if column.measure and split_measure(unit, column.measure)[1]:
        return True
    words = column.name.split("_")
    known = ["".join(words[start:]) for start in range(1, len(words) + 1)] + list(column.units)
    return key(unit) in map(key, known)


def _with_unit(body: Sheet, unit: str, row: int, at: int, column: Column) -> Sheet:
    if not _fits(unit, column):
        cause = f"'{unit}' is not the unit of '{column.name}'. Convert the values and rename it."
        raise body.error(cause, row, at)
    worth = split_measure(unit, column.measure or {})[1] or 1
    if body.worth.get(at, worth) != worth:
        raise body.error("the table states more than one unit.", row, at)
    return replace(body, worth={**body.worth, at: worth})
