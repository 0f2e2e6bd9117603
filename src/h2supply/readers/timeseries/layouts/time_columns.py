"""The columns of a table that tell the time, and the part that each plays."""

import re
from dataclasses import dataclass
from itertools import pairwise

from h2supply.readers.tables.headings import key, split_unit
from h2supply.readers.tables.measures import words_of
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries import clock as clocks
from h2supply.readers.timeseries.clock import Clock
from h2supply.readers.timeseries.layouts.header import Head

_END = "end(?:ing|e)?|to|bis|till?|until|slut|fin"
_WHEN = (
    "time|stamp|date|datum|dato|dag|day|tid|punkt|zeit|stempel|uhrzeit|snapshots?|hours?|timme"
    "|stunde|heure|hora|fecha|period[eo]?|interval|mtu|start|begin(?:ning)?|anfang|from|von|fran"
    f"|fra|debut|horodatage|aeg|ajatempel|kuupaev|aika|tijd|czas|unix|epoch|minutes\\d*|{_END}"
)
_BESIDE = (
    r"utc\d*|gmt\d*|[cew]es?t|mes?z|lo[ck]al|dk|and|per|of|de|delivery|settlement|trading|seconds"
)
_TIME = re.compile(rf"(?:{_BESIDE})*(?:{_WHEN})(?:{_WHEN}|{_BESIDE})*")
_ENDS = re.compile(rf"(?:{_WHEN}|{_BESIDE})*(?:{_END})(?:{_WHEN}|{_BESIDE})*")
_CLOCK = re.compile(r"(timezone|tz|zeitzone|tids?zone?|(utc|gmt|tz)?offset)(von|name|hours|h)?")
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d")
_TIME_OF_DAY = re.compile(
    r"(?i)(h|hour )?\d{1,3}([ab]|[.,]0)?([:.]\d\d){0,2} ?([ap]m)?"
    r"(\s?[-–]\s?\d\d?(:\d\d){0,2})?( \(\w+\))?"
)
OFFSET = re.compile(r"(?i):\d\d(\.\d+)? ?(z|utc|[+-]\d\d:?\d\d)$")
ABOUT_THE_FILE = re.compile(r"(?i)export|creat|updat|generated|download|retriev|publish|stand:")


@dataclass(frozen=True)
class TimeColumns:
    """The positions of a table's columns about time, by the part that each plays."""

    time: int
    parts: list[int]
    """Year, month and day, where they stand in for a date."""
    hour: int | None
    end: int | None
    zone: int | None
    others: list[int]
    """Further columns of stamps."""
    hourly: bool


def find_header(sheet: Sheet) -> int | None:
    """Return the number of the last row that names a time column before the data begin."""
    header = None
    for number, row in sheet.top.items():
        if not _has_date(row[:3]) and sum(map(bool, row)) > 1 and any(map(_is_time, row)):
            if header is None or not _is_second_row(row, sheet.top[header]):
                header = number
        elif header is not None and _has_date(row):
            return header
    return header if header is not None else _header_without_time(sheet)


def time_columns(head: Head) -> list[int]:
    """Return the position of every column about time, known by its heading or by its cells.

    None of them holds values.
    """
    body = head.body
    first = next(iter(body.top.values()))
    named = [at for at, text in body.labels.items() if _is_time(text) or _is_clock(text)]
    dated = [at for at, cell in enumerate(first) if _DATE.match(cell)]
    counted = (at for at in body.labels if re.fullmatch(r"1\d{9}(000)?", first[at]))
    dated += [at for at in counted if clocks.named_clock(body.labels[at]) == 0]  # Unix time
    return sorted({*named, *dated, *_date_parts(body)}) or [0]


def sort_columns(head: Head, body: Sheet) -> TimeColumns:
    labels = {at: body.labels.get(at, "") for at in time_columns(head)}
    zones = [at for at, label in labels.items() if _is_clock(label)]
    parts = _date_parts(body)
    free = [at for at in labels if at not in (*zones, *parts)]
    of_day = [at for at in free if _is_time_of_day(body, at)]
    dated = [at for at in free if at not in of_day and _holds_dates(body, at)]
    dated = [at for at in dated if not ABOUT_THE_FILE.search(labels[at])] or dated
    time = min(dated or parts or free or [0], key=lambda at: _preference(head, body, at))
    cells = body.cells[time]
    timed = (cells.str.contains(r"\d:\d\d") & ~cells.str.endswith(" 00:00:00")).any()
    hours = [] if timed else [at for at in of_day if at != time]
    ends = [at for at in dated if is_end(labels[at]) and not is_end(labels.get(time, ""))]
    return TimeColumns(
        time,
        [] if dated else parts,
        min(hours, key=lambda at: is_end(labels[at]), default=None),
        next(iter(ends), None),
        next(iter(zones), None),
        [at for at in dated if at not in (time, *ends)],
        bool(timed or hours),
    )


def _is_time(heading: str) -> bool:
    name = key(split_unit(heading)[0])
    return len(name) < 40 and bool(_TIME.fullmatch(name))


def is_end(heading: str) -> bool:
    """Return whether the heading of a column of times says that they are ends of intervals."""
    words = set(words_of(heading))
    says_so = words & {"end", "ending", "ends"} and not words & {"start", "beginning", "from"}
    return bool(says_so or (_is_time(heading) and _ENDS.fullmatch(key(split_unit(heading)[0]))))


def _is_clock(heading: str) -> bool:
    return bool(_CLOCK.fullmatch(key(split_unit(heading)[0]).removesuffix("bis")))


def _has_date(row: list[str]) -> bool:
    return any(_DATE.match(cell) for cell in row)


def _is_second_row(row: list[str], headings: list[str]) -> bool:
    """Return whether a row only gives the units of the headings above it, like `hour, EUR/MWh`."""
    wide = sum(map(bool, headings)) >= sum(map(bool, row))
    units = [cell for cell in row if cell and not _is_time(cell)]
    return wide and bool(units) and all(re.fullmatch(r"(?i)\S+/[km]wh\W?|mwh?", u) for u in units)


def _header_without_time(sheet: Sheet) -> int | None:
    """Return the number of the row above the first date, or None.

    It does not matter what that row calls the first column: pandas leaves the heading empty.
    """
    for (number, row), (_, below) in pairwise(sheet.top.items()):
        if _has_date(row[:1]):
            return None
        if _has_date(below[:3]) and any(row[1:]) and not _has_date(row[:3]):
            return number
    return None


def _date_parts(body: Sheet) -> list[int]:
    """Return the columns of the year, the month and the day, if there are all three."""
    columns = {key(label): at for at, label in body.labels.items()}
    parts = [columns.get(name) for name in ("year", "month", "day")]
    return [at for at in parts if at is not None] if None not in parts else []


def sample(body: Sheet, at: int) -> list[str]:
    return [row[at] for row in body.top.values()]


def _is_time_of_day(body: Sheet, at: int) -> bool:
    cells = sample(body, at)
    is_day = key(body.labels.get(at, "")) in ("day", "dag")
    return not is_day and 2 * sum(bool(_TIME_OF_DAY.fullmatch(c)) for c in cells) > len(cells)


def _holds_dates(body: Sheet, at: int) -> bool:
    return any(re.search(r"\d{5}|\d\D+\d", cell) for cell in sample(body, at))


def _preference(head: Head, body: Sheet, at: int) -> tuple[bool, ...]:
    """Return a sort key for columns of stamps, by which the least doubtful comes first."""
    cells, label = sample(body, at), body.labels.get(at, "")
    clock = column_clock(head, [at])
    timed = any(re.search(r"\d:\d\d|\d{9}", c) and not c.endswith(" 00:00:00") for c in cells)
    return (
        not timed and clock != 0,
        clock in (None, clocks.LOCAL) and not OFFSET.search(cells[0]),
        is_end(label),
        not timed,
        clock != 0,
        not OFFSET.search(cells[0]),
        clock in (None, clocks.LOCAL) and bool(label) and not _is_time(label),
        clock in (None, clocks.LOCAL),
        clock == clocks.LOCAL,
    )


def column_clock(head: Head, columns: list[int]) -> Clock | None:
    """Return the clock that the columns' headings state, or that the titles state for them."""
    texts = [head.texts.get(at, "") for at in columns]
    texts += [text for at in columns for _, text in head.said_of(at)]
    found = [clock for text in texts if (clock := clocks.stated_clock(text)) is not None]
    return min(found, key=lambda clock: clock == clocks.LOCAL, default=None)
