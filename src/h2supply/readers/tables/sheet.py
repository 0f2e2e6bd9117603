"""Any tabular file as a grid of trimmed text that remembers where each cell came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing, suggestion
from h2supply.files import PathLike
from h2supply.readers.tables import delimited, markup, workbooks
from h2supply.readers.tables.source import decode, read_bytes

HEADER_DEPTH = 60
"""A header is looked for in this many rows that are not empty."""
MAX_COLUMNS = 5_000
MAX_CELLS = 100_000_000


@dataclass(frozen=True)
class Sheet:
    """Text cells by row number (from 1) and column position (from 0), without the empty rows."""

    path: Path
    cells: pd.DataFrame
    reading: Reading
    delimiter: str | None = None
    labels: Mapping[int, str] = field(default_factory=dict)
    """The headings, once the header row is known."""
    row_word: str = "row"
    name: str = ""
    """The name of a workbook's sheet."""
    worth: Mapping[int, float] = field(default_factory=dict)
    """By column: what one of the unit that it states is worth in ours."""

    @classmethod
    def of(cls, path: Path, rows: Sequence[Sequence[str]], reading: Reading, **more: Any) -> Sheet:
        width = max(map(len, rows), default=0)
        if width > MAX_COLUMNS or len(rows) * width > MAX_CELLS:
            raise InputError(f"{path}: has over {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells.")
        columns = enumerate(zip_longest(*rows, fillvalue=""))
        cells = pd.DataFrame({at: pd.Series(c, dtype="str").str.strip() for at, c in columns})
        cells.index = pd.RangeIndex(1, len(cells) + 1, name="row")
        return cls(path, cells[(cells != "").any(axis="columns")], reading, **more)

    @classmethod
    def of_records(cls, path: Path, records: pd.DataFrame, reading: Reading, word: str) -> Sheet:
        """Return typed records as a sheet with its header in row 0, so that they count from 1."""
        values = records.astype(object).where(records.notna(), None).to_numpy().tolist()
        rows = [[workbooks.cell_text(value) for value in row] for row in [records.columns, *values]]
        sheet = cls.of(path, rows, reading, row_word=word)
        return replace(sheet, cells=sheet.cells.set_axis(sheet.cells.index - 1))

    @cached_property
    def top(self) -> dict[int, list[str]]:
        """The first rows of the sheet by row number, which may hold titles and headers."""
        head = self.cells.head(HEADER_DEPTH)
        return dict(zip(head.index, head.to_numpy().tolist(), strict=True))

    @property
    def headings(self) -> list[str]:
        return [self.labels.get(at, "") for at in self.cells.columns]

    def find_row(self, test: Callable[[list[str]], object]) -> int | None:
        """Return the number of the first row near the top that passes a test, or None."""
        return next((number for number, row in self.top.items() if test(row)), None)

    def titles(self, header: int) -> Iterator[tuple[int, str]]:
        """Yield the number and text of each row above the header."""
        return ((n, " ".join(row).strip()) for n, row in self.top.items() if n < header)

    def below(self, header: int) -> Sheet:
        """Return the rows under a header, without the repeats of it that joined files have."""
        headings = self.top[header]
        body = self.cells[self.cells.index > header]
        first = next(at for at, heading in enumerate(headings) if heading)
        alike = body[body[first] == headings[first]]
        if len(alike):
            body = body.drop(alike.index[(alike == headings).all(axis="columns")])
        return replace(self, cells=body, labels={at: h for at, h in enumerate(headings) if h})

    def keep(self, rows: Any) -> Sheet:
        """Return the sheet with only the rows that a mask or a list of row numbers selects."""
        return replace(self, cells=self.cells.loc[rows])

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [str(self.path)]
        if row is not None:
            parts.append(f"{self.row_word} {row}")
        if column is not None:
            label = self.labels.get(column)
            parts.append(f"column '{shorten(label)}'" if label else f"column {column + 1}")
        return ", ".join(parts)

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        return InputError(f"{self.place(row, column)}: {cause}")

    def refuse(self, bad: pd.Series, column: int, cause: str) -> None:
        """Raise for the first row that is `bad`, with its cell in place of `{}` in the cause."""
        if bad.any():
            first, *rest = bad.index[bad]
            cause = cause.replace("{}", f"'{shorten(self.cells.at[first, column])}'", 1)
            also = f" Also in {self.row_word} {listing(rest)}." if rest else ""
            raise self.error(cause + also, first, column)


def shorten(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[:most] + "…"


def read_sheet(
    path: PathLike,
    reading: Reading,
    fits: Callable[[Sheet], object] = lambda sheet: True,
    from_xml: Callable[[Element, Path, Reading], Sheet] | None = None,
) -> Sheet:
    """Read a file by its content, whatever its ending. `fits` picks among a workbook's sheets."""
    path = Path(path)
    reading = reading.for_file(path)
    data = read_bytes(path, reading)
    if data.startswith((workbooks.XLSX_SIGNATURE, workbooks.XLS_SIGNATURE)):
        sheet = _choose(workbooks.read_workbook(data, path, reading), path, reading, fits)
    elif workbooks.is_html(text := decode(data, path, reading)):
        sheet = Sheet.of(path, workbooks.html_rows(text, path, reading), reading)
    elif markup.is_xml(text):
        root = markup.parse_xml(text, path)
        if from_xml is None:
            raise markup.not_a_table(path, f"XML (<{root.tag}>)")
        sheet = from_xml(root, path, reading)
    elif markup.is_json(text):
        raise markup.not_a_table(path, "JSON")
    else:
        rows, delimiter = delimited.split(text, path, reading)
        sheet = Sheet.of(path, rows, reading, delimiter=delimiter)
    if sheet.cells.empty:
        raise sheet.error("the file is empty.")
    return sheet


def _choose(
    book: dict[str, workbooks.Rows], path: Path, reading: Reading, fits: Callable[[Sheet], object]
) -> Sheet:
    if reading.sheet in book:
        return Sheet.of(path, book[reading.sheet], reading, name=reading.sheet)
    sheets = {name: Sheet.of(path, rows, reading, name=name) for name, rows in book.items()}
    filled = [name for name, sheet in sheets.items() if not sheet.cells.empty]
    if not filled:
        raise InputError(f"{path}: the workbook is empty.")
    fitting = [name for name in filled if fits(sheets[name])] or filled
    if len(fitting) == 1:
        return sheets[fitting[0]]
    if reading.sheet:
        hint = suggestion(reading.sheet, filled)
        raise InputError(f"{path}: has no sheet '{reading.sheet}' (reading.sheet). {hint}")
    raise InputError(f"{path}: which of the sheets {listing(fitting)} is meant? Set reading.sheet.")
