"""The head of a series: its titles, and headings that may take up several rows."""

import logging
import re
from dataclasses import dataclass, replace
from functools import cached_property

from h2supply.readers.tables.habits import without_totals
from h2supply.readers.tables.sheet import Sheet, shorten
from h2supply.readers.tables.table import data_rows
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import OtherQuantityError, meaning
from h2supply.readers.words.zones import EIC, tokens

log = logging.getLogger(__name__)

_DATA = re.compile(r"^\W*\d|\d{4}")
_MOST_ROWS = 4
_THE_STUDY = re.compile(r"(?i)hydrogen|\w+ (scenario|case|year)\b")
_DAILY_EXTREME = re.compile(r"(?i)(daily|dygnets|dygns) ?(min|max|high|low|högsta|lägsta)")


@dataclass(frozen=True)
class Head:
    body: Sheet
    row: int
    more: dict[int, str]
    """What the other rows of the header add to each heading: a unit, a zone, an auction."""
    titles: list[tuple[int, str]]

    @cached_property
    def texts(self) -> dict[int, str]:
        """The text of all header rows over each column, by the column's position."""
        labels = self.body.labels
        return {at: f"{label} {self.more.get(at, '')}".strip() for at, label in labels.items()}

    def said_of(self, at: int) -> list[tuple[int, str]]:
        """Return the parts of titles that speak of one column, as `time in UTC` does, by row."""
        name = "[ _]".join(tokens(self.body.labels.get(at, "")))
        about = re.compile(rf'(?i)(?<![\w-]){name}"?(?: in |: | is )([^,;]+?)(?=[,;]|$| \w+ in )')
        return [(n, m[1]) for n, title in self.titles if name and (m := about.search(title))]


def read_head(sheet: Sheet, header: int) -> Head:
    """Split a sheet into titles, headings and rows of data, without any closing total."""
    top, headings = sheet.top, sheet.top[header]
    above, under = [], []
    for number in range(header - 1, max(header - _MOST_ROWS, 0), -1):
        if number not in top or not _spans_columns(top[number], headings):
            break
        above.append(number)
    for number in [n for n in top if n > header][:_MOST_ROWS]:
        if any(_DATA.search(EIC.sub("", cell)) for cell in top[number]):
            break
        under.append(number)
    others = [top[n] for n in sorted(above + under) if top[n] != headings]
    width = max(at for row in (headings, *others) for at, cell in enumerate(row) if cell) + 1
    # A heading that is merged across columns stands in the first of them.
    if under and any(not headings[at] and top[under[-1]][at] for at in range(1, width)):
        headings = _spread(headings, width)
        cells = sheet.cells.copy()
        cells.loc[header] = headings
        sheet = replace(sheet, cells=cells)
    last = max([header, *under])
    others = [row if row == top[last] else _spread(row, width, 1) for row in others]
    more = {at: " ".join(r[at] for r in others if r[at] != headings[at]) for at in range(width)}
    if under:
        sheet = sheet.keep(~sheet.cells.index.isin(under))
    titles = [(n, ", ".join(filter(None, top[n]))) for n in top if n < min([header, *above])]
    return Head(without_totals(data_rows(sheet, header)), header, more, titles)


def check_titles(
    sheet: Sheet, titles: list[tuple[int, str]], quantity: str, named: bool = False
) -> None:
    """Refuse a file whose titles say that it holds something else, and warn if they may.

    If a heading has `named` the quantity, a title can only make it another kind of it.
    """
    said = [(row, title, meaning(_THE_STUDY.sub("", title))) for row, title in titles]
    has_unit = any(found.measures for *_, found in said)
    named = named or any(m.names(quantity) and not m.instead_of(quantity) for *_, m in said)
    for row, title, found in said:
        # "Export" and "power exchange" are no quantities, and a rate is said in passing.
        aside = {"rate"} if has_unit else {"rate", "exchange"}
        found = replace(found, quantities=found.quantities - aside)
        other = found.instead_of(quantity)
        if not other or (named and found.quantities != {quantity}):
            continue
        carriers = {quantity, *found.quantities} - {"generation"} <= set(units.CARRIERS)
        by_unit = replace(found, quantities=frozenset(), marks=frozenset()).instead_of(quantity)
        plain_words = all(word.isdigit() for word in found.rest)
        if plain_words or by_unit or _DAILY_EXTREME.search(title) or (has_unit and carriers):
            cause = f"'{shorten(title)}' is a title of {other}, not of {quantity}."
            raise OtherQuantityError(f"{sheet.place(row)}: {cause}")
        if found.quantities:
            message = "%s: read as %s, though the title '%s' speaks of %s."
            log.warning(message, sheet.place(row), quantity, shorten(title), other)


def _spans_columns(row: list[str], headings: list[str]) -> bool:
    """Return whether a row above the headings belongs to them, rather than being a title."""
    cells = [cell for cell in row[1:] if cell]
    if not cells or any(_DATA.search(EIC.sub("", cell)) for cell in cells):
        return False
    if row[0]:
        return row[0] == headings[0] or (len(cells) > 1 and all(map(units.states_unit, cells)))
    return len(cells) > 1


def _spread(row: list[str], width: int, start: int = 0) -> list[str]:
    row = list(row)
    for at in range(start + 1, width):
        row[at] = row[at] or row[at - 1]
    return row
