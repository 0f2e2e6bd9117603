"""A table of `time` and a column per zone, or of `time`, `zone` and a value."""

import logging
import re
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from h2supply.files import from_text
from h2supply.readers import units
from h2supply.readers.clock import plain_clock
from h2supply.readers.numbers import is_missing, is_number, read_numbers
from h2supply.readers.records import Record, Request
from h2supply.readers.sheet import Sheet
from h2supply.readers.stamps import read_stamps
from h2supply.readers.table import Column, data_rows, key, matches, split_unit
from h2supply.readers.zones import zone_name

log = logging.getLogger(__name__)

_TIME = re.compile(
    r"(utc|local|cet|cetcest)?(time|timestamp|datetime|dateandtime|datepertime|date|datum|dag|day|"
    r"tid|tidpunkt|datumtid|zeit|snapshots?|hours?|timme|period|start|starttime|timestart|from|"
    r"deliverystart)(utc\d*|gmt|local|cet|cetpercest|dk)?"
)
_END = re.compile(r"end|endtime|timeend|to|deliveryend")
_TIME_OF_DAY = r"(?i)\d\d?([:.]\d\d){0,2} ?([ap]m)?(\s?[-–]\s?\d\d?(:\d\d)?)?"
_QUANTITY = re.compile(r"(?i)^(spot ?)?(prices?|pris|load)[ _]+|[ _]+(spot ?)?(prices?|pris|load)$")
_ZONE = Column("zone", aliases=("bidding_zone", "price_area", "area", "elområde"))
_UNIT = Column("unit", aliases=("currency", "enhet", "valuta"))


def find_header(sheet: Sheet) -> int | None:
    """The last row that names a time column before the data begin."""
    header = None
    for number, row in sheet.top.items():
        if _time_columns(row) and sum(map(bool, row)) > 1 and not _starts_with_date(row):
            header = number
        elif header is not None and _starts_with_date(row):
            return header
    return header if header is not None else _header_without_time(sheet)


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    headings = sheet.top[header]
    body = data_rows(sheet, header)
    notes = list(sheet.titles(header))
    number, under = next(iter(body.top.items()))
    words = " ".join(under)
    if not re.search(r"\d", words) and (not under[0] or units.states_unit(words)):
        body = data_rows(sheet.keep(sheet.cells.index != number), header)  # a row of units
    else:
        under = [""] * len(headings)
    times = _time_columns(headings) or [0]
    time, stamps = _stamps(body, times)
    zone, unit = matches(headings, _ZONE)[:1], matches(headings, _UNIT)[:1]
    for at in unit:
        notes += body.cells[at].drop_duplicates().items()
    columns = [
        at
        for at, heading in body.labels.items()
        if at not in (*times, *zone, *unit) and not _END.fullmatch(key(split_unit(heading)[0]))
    ]
    names = {at: _name(headings[at], request.quantity) for at in columns}
    wanted = [at for at in columns if zone or request.wants(names[at])]
    if zone or request.zones is None:
        wanted = [at for at in wanted if _holds_numbers(body, at)]
    values = read_numbers(body, wanted, beside=columns)
    for at in wanted:
        values[at] *= _factor(body, request.quantity, header, at, under[at], notes)
    record = Record(
        body,
        time,
        stamps,
        body.reading.utc_offset_hours,
        values.rename(columns=names),
        tuple(names[at] for at in columns if at not in wanted),
        request.quantity in units.POWER and any(units.is_energy(headings[at]) for at in wanted),
    )
    return [_with_clock(part) for part in (_by_zone(record, zone[0]) if zone else [record])]


def _time_columns(row: list[str]) -> list[int]:
    return [at for at, cell in enumerate(row) if _TIME.fullmatch(key(split_unit(cell)[0]))]


def _starts_with_date(row: list[str]) -> bool:
    return any(re.match(r"\d{1,4}[-./]\d\d?[-./]\d", cell) for cell in row[:3])


def _header_without_time(sheet: Sheet) -> int | None:
    """The row above the first date, whatever it calls the first column: pandas leaves it empty."""
    for (number, row), (_, below) in pairwise(sheet.top.items()):
        if _starts_with_date(row[:1]):
            return None
        if _starts_with_date(below[:1]) and any(row[1:]):
            return number
    return None


def _is_time_of_day(cells: pd.Series) -> bool:
    return cells.head(100).str.fullmatch(_TIME_OF_DAY).mean() > 0.5


def _stamps(body: Sheet, columns: list[int]) -> tuple[int, pd.DataFrame]:
    """The stamps, which may be split into a date and a time of day."""
    of_day = [at for at in columns if _is_time_of_day(body.cells[at])]
    dated = [at for at in columns if at not in of_day] or columns
    time = next((at for at in dated if "utc" in body.labels.get(at, "").lower()), dated[0])
    text = body.cells[time]
    has_time = text.str.contains(r"\d:\d\d") & ~text.str.endswith(" 00:00:00")
    split = bool(of_day) and time not in of_day and not has_time.any()
    if split:
        start = body.cells[of_day[0]].str.replace(r"\s?[-–].*", "", regex=True)
        body.refuse(start == "", of_day[0], "the time is missing.")
        text = text.str.removesuffix(" 00:00:00") + " " + start
    stamps = read_stamps(body, time, text, hourly=split or bool(has_time.any()))
    if text[text.str.contains("[ T]24")].str.fullmatch(r"\S+[ T]24(:00){0,2}").any():
        # In a day that runs up to 24:00, each step is named after its end.
        steps = stamps["local"].drop_duplicates().sort_values().diff()
        stamps["local"] -= min(pd.Timedelta(hours=1), steps.min())
    return time, stamps


def _name(heading: str, quantity: str) -> str:
    heading = from_text(heading)
    if quantity != "price" and quantity not in units.POWER:
        return heading
    ends = _QUANTITY.sub("", units.without_unit(heading)).split(">")
    return ">".join(map(zone_name, ends))


def _holds_numbers(body: Sheet, at: int) -> bool:
    cells = body.cells[at]
    if cells.head(100).str.match(r"\W*\d").mean() > 0.5 or is_number(cells).any():
        return True
    if not is_missing(cells).all():
        log.warning("%s: ignored, since it holds no numbers.", body.place(None, at))
    return False


def _factor(
    body: Sheet, quantity: str, header: int, at: int, under: str, notes: list[tuple[int, str]]
) -> float:
    """The unit of a column, from its heading or else from the titles or a `unit` column."""
    heading = f"{body.labels[at]} {under}".strip()
    stated = [(row, text) for row, text in notes if units.states_unit(text)]
    if units.states_unit(heading) or not stated:
        return units.factor(body, quantity, heading, header, at)
    factors = {units.factor(body, quantity, text, row) for row, text in stated}
    if len(factors) > 1:
        raise body.error("the table states more than one unit.", stated[-1][0])
    return factors.pop()


def _by_zone(record: Record, column: int) -> list[Record]:
    body = record.sheet
    if record.values.shape[1] != 1:
        raise body.error("a table with a zone in each row must have one column of values.")
    body.refuse(body.cells[column] == "", column, "the zone is missing.")
    return [
        replace(
            record,
            sheet=body.keep(values.index),
            stamps=record.stamps.loc[values.index],
            values=values.set_axis([zone_name(from_text(zone))], axis="columns"),
        )
        for zone, values in record.values.groupby(body.cells[column])
    ]


def _with_clock(record: Record) -> Record:
    naive = record.stamps["offset"].isna() & record.values.notna().any(axis="columns")
    heading = record.sheet.labels.get(record.time_column, "")
    clock = plain_clock(heading, record.stamps["local"][naive], record.sheet.reading)
    return replace(record, clock=clock)
