"""Splitting CSV, TSV and the like into rows of cells."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import Any

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.tables.source import check_rows

_DELIMITERS = "\t;,|"  # in order of preference, since a comma may be a decimal mark
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_PYPSA_EUR = re.compile(r"(bus|line|link)_id\b")


def split(text: str, path: Path, reading: Reading) -> tuple[list[list[str]], str]:
    """Return the rows of a text table, and its delimiter."""
    check_rows(path, text.count("\n") - 1, reading)
    quote = "'" if _PYPSA_EUR.match(text) and re.search(r"[,;\t]'", text) else '"'
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text, quote, reading.delimiter)
    reader = csv.reader(
        io.StringIO(text + "\n"), delimiter=delimiter, quotechar=quote, skipinitialspace=True
    )
    limit = csv.field_size_limit(10_000_000)  # The geometry of a line can pass the default.
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}.") from error
    finally:
        csv.field_size_limit(limit)
    if reader.line_num > len(rows):
        _check_quotes(rows, delimiter, path, _is_well_quoted(text, reader.dialect))
    return rows, delimiter


def _delimiter(text: str, quote: str, preferred: str | None) -> str:
    """Return the delimiter: of the marks that most lines hold, the one that splits most evenly."""
    unquoted = re.sub(f"{quote}[^{quote}\n]*{quote}", "", text[:100_000])
    lines = [line for line in unquoted.split("\n") if line.strip(" ")][:200]
    counts = {mark: Counter(n for ln in lines if (n := ln.count(mark))) for mark in _DELIMITERS}
    most = max(count.total() for count in counts.values())
    common = [mark for mark, count in counts.items() if count.total() > 0.6 * most]
    if preferred and preferred in common:
        return preferred
    return max(common, key=lambda mark: max(counts[mark].values()), default=",")


def _is_well_quoted(text: str, dialect: Any) -> bool:
    try:
        return bool(list(csv.reader(io.StringIO(text), dialect, strict=True)))
    except csv.Error:
        return False


def _check_quotes(rows: list[list[str]], delimiter: str, path: Path, well_quoted: bool) -> None:
    """Refuse a quote that swallows the rows after it; a line break in a note is fine."""
    marks = max(Counter(len(row) for row in rows if row).most_common(1)[0][0] - 1, 1)
    for number, row in enumerate(rows, start=1):
        for cell in row:
            if "\n" not in cell:
                continue
            # Where every quote closes as it should, only a line like a whole row is suspect.
            suspects = cell.split("\n")[1:] if well_quoted else [cell]
            if any(text.count(delimiter) >= marks for text in suspects):
                raise InputError(f"{path}, row {number}: a quotation mark is never closed.")
