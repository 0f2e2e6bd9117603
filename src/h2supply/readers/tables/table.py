"""Plain tables: find the header, match the columns, convert and check the cells."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import listing
from h2supply.files import PathLike, from_text
from h2supply.readers.tables.habits import is_unit, sums_the_rest, without_totals
from h2supply.readers.tables.measures import Measure, ends_in_unit, split_measure, words_of
from h2supply.readers.tables.numbers import is_missing, is_number, read_numbers
from h2supply.readers.tables.sheet import Sheet, read_sheet, shorten
from h2supply.readers.tables.stamps import read_stamps

log = logging.getLogger(__name__)

_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_OUR_UNIT = re.compile(r"\b((?:[km]wh?|kg|km|eur|years|(?<= )[ht])(?: per \w+)?)$")
# The other columns of our own tables, which may be given back as inputs.
_IN_RESULTS = {"corridorkm", "gatecosteurperkg", "contractedmwhperyear", "existingmw"}
_IN_RESULTS.add("capacitykgperday")
_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1", "ja", "sant"), True)
_BOOLEANS |= dict.fromkeys(("false", "f", "no", "n", "0", "nej", "falskt", ""), False)


@dataclass(frozen=True)
class Column:
    """A column of a table. Headings match whatever their letter case, spacing and punctuation."""

    name: str
    kind: Literal["text", "number", "integer", "date", "boolean"] = "text"
    aliases: Sequence[str] = ()
    """Other headings for it, best first."""
    required: bool = True
    """If not, the column may be absent or have empty cells, which come back as missing values."""
    unique: bool = False
    minimum: float | None = None
    maximum: float | None = None
    allow_empty: bool = False
    """Whether a required column may have empty cells."""
    units: Sequence[str] = ()
    """What a heading may add in brackets, besides the unit that `name` ends in."""
    measure: Measure | None = None
    """The units that are converted. A heading is then an alias and perhaps one of them."""
    by_unit: bool = False
    """Whether such a unit alone heads it."""

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "integer")


def read_table(
    path: PathLike, columns: Sequence[Column], reading: Reading = DEFAULT_READING
) -> pd.DataFrame:
    """The given columns of a CSV, TSV or Excel table, indexed by the file's row numbers."""
    return parse_table(read_sheet(path, reading, lambda s: has_columns(s, columns)), columns)


def parse_table(sheet: Sheet, columns: Sequence[Column]) -> pd.DataFrame:
    body, positions = locate(sheet, columns)
    return convert(body, positions, columns)


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading reduced to its letters and digits: `Demand (kg/day)` is `demandkgperday`."""
    spelt = heading[:200].casefold().replace("/", "per").replace("€", "eur")
    plain = unicodedata.normalize("NFKD", spelt)
    return "".join(letter for letter in plain if letter.isalnum() or letter == "%")


def split_unit(heading: str) -> tuple[str, str]:
    """A heading without its closing brackets, and what they hold."""
    found = (
        _BRACKETED.fullmatch(unicodedata.normalize("NFKC", heading)) if len(heading) < 200 else None
    )
    return (found[1], found[2]) if found else (heading, "")


def matches(headings: Sequence[str], column: Column) -> list[int]:
    """The positions of the headings that fit a column best."""
    names = [key(name) for name in (column.name, *column.aliases)]
    for keys in ([key(h) for h in headings], [key(split_unit(h)[0]) for h in headings]):
        for name in names:
            if name in keys:
                return [at for at, found in enumerate(keys) if found == name]
    if column.measure:
        split = [split_measure(heading, column.measure) for heading in headings]
        for name in (*names, split_measure(column.name, column.measure)[0], *[""] * column.by_unit):
            fitting = (at for at, (stem, _) in enumerate(split) if stem == name)
            found = [at for at in fitting if split[at][1] or name in names]
            if found:  # of km and miles side by side, ours
                return [min(found, key=lambda at: split[at][1] != 1)]
    return []


def has_columns(sheet: Sheet, columns: Sequence[Column]) -> bool:
    required = [column for column in columns if column.required]
    return sheet.find_row(lambda row: all(matches(row, c) for c in required)) is not None


def locate(sheet: Sheet, columns: Sequence[Column]) -> tuple[Sheet, dict[str, int]]:
    """The rows under the header, and the position of each column that is there."""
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


def present(body: Sheet, columns: Sequence[Column], beside: Sequence[Column] = ()) -> list[str]:
    """The names of the columns that are there. The table may also have those `beside` them.

    Any other heading draws a warning, if it is nearly one of theirs or carries one of our units.
    """
    found = [column.name for column in columns if matches(body.headings, column)]
    known = [*columns, *beside]
    for heading in body.labels.values():
        if key(heading) in _IN_RESULTS or any(matches([heading], column) for column in known):
            continue
        absent = [column for column in columns if column.name not in found]
        lead = f"{body.path}: the column '{shorten(heading)}' is not used."
        if alike := next((column for column in absent if _resembles(heading, column)), None):
            log.warning(f"{lead} If it is '{alike.name}', {_renaming(heading, alike)}.")
        elif unit := _our_unit(heading):
            names = [column.name for column in known if column.numeric]
            same = [name for name in names if _our_unit(name) == unit]
            spelt = {each: c.name for c in known for each in (c.name, *c.aliases)}
            spelt = {each: name for each, name in spelt.items() if name in (same or names)}
            nearest = [spelt[n] for n in get_close_matches(heading.lower(), spelt, n=1, cutoff=0)]
            log.warning(lead + "".join(f" The nearest that is read is '{n}'." for n in nearest))
    return found


def _renaming(heading: str, column: Column) -> str:
    """Advice that never has a number taken in another unit."""
    words, own = words_of(heading), words_of(column.name)
    unit = words[words.index("per") - 1 :] if "per" in words[1:] else words[-1:]
    states_unit = "per" in words or ends_in_unit(heading)
    if column.numeric and states_unit and unit != own[-len(unit) :]:
        return "convert its values to that unit, and give it that heading"
    return "rename it"


def _our_unit(heading: str) -> str | None:
    spelt = re.sub(r"(?<=[a-z]{2})(?=MW)", " ", heading).lower().replace("/", " per ")
    words = " ".join(re.findall(r"[a-z0-9]+", spelt.replace("€", " eur ")))
    return found[1] if (found := _OUR_UNIT.search(words)) else None


def _resembles(heading: str, column: Column) -> bool:
    bare, names = key(split_unit(heading)[0]), [key(n) for n in (column.name, *column.aliases)]
    lead = column.name.split("_")[0]
    words = re.findall(r"[a-z]+", heading.lower())
    return (
        bare.startswith(lead[:4])
        or any(word.startswith(lead) for word in words)
        or bool(get_close_matches(bare, names, cutoff=0.75))
    )


def data_rows(sheet: Sheet, header: int) -> Sheet:
    """The rows under a header, without comments and footnotes."""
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


def convert(body: Sheet, positions: dict[str, int], columns: Sequence[Column]) -> pd.DataFrame:
    """Typed and checked columns from the cells that `locate` found."""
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
    hint = (f" If '{h}' is '{absent[0].name}', {_renaming(h, absent[0])}." for h in near)
    raise sheet.error(
        f"no column {listing(repr(column.name) for column in absent)} among the headings "
        f"{listing((repr(shorten(heading)) for heading in headings), most=12)}." + "".join(hint),
        header or None,
    )


def _is_total(body: Sheet, typed: dict[int, Column]) -> bool:
    """Whether a last row that is called `Total` is one, and not a place or a firm of that name."""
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
