"""When each row of a table begins, from all that the table says of time."""

import logging
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps, utc_offset
from h2supply.readers.timeseries import clock as clocks
from h2supply.readers.timeseries.clock import Clock
from h2supply.readers.timeseries.layouts.header import Head
from h2supply.readers.timeseries.layouts.time_columns import (
    ABOUT_THE_FILE,
    OFFSET,
    TimeColumns,
    column_clock,
    is_end,
    sample,
    sort_columns,
)

log = logging.getLogger(__name__)

_HOUR = pd.Timedelta(hours=1)
_NAMED_BY_END = re.compile(
    r"(?i)(hour|interval|period)[- ]ending|end of (the |each )?(interval|hour|period)"
)


@dataclass(frozen=True)
class Times:
    column: int
    stamps: pd.DataFrame
    clock: Clock | None
    """The clock that the file states for stamps without an offset."""
    hours: pd.Series | None


def read_times(head: Head, body: Sheet, order: str | None = None) -> Times:
    """Return the stamps of these rows, with the clock that the table states for them."""
    found = sort_columns(head, body)
    time, end = found.time, found.end
    clock = column_clock(head, [at for at in (found.hour, time, end) if at is not None])
    if clock is None and (
        named := re.search(r" - .*(\(\w+/\w+\)|\(UTC\))$", sample(body, time)[0])
    ):
        clock = clocks.named_clock(named[1])
    if clock is None and not found.others:
        clock = _title_clock(head)
    stamps, clock = _starts(head, body, found, clock, order)
    if found.zone is not None:
        stamps, clock = _with_zone_column(body, found.zone, stamps, clock)
    if clock is None and found.others and stamps["offset"].isna().any():
        clock = _beside_local_time(body, stamps, found.others, order)
        clock = _title_clock(head) if clock is None else clock
    unknown = re.search(r"\b[A-Z]{1,3}[SDP]T\b", head.texts.get(time, ""))
    if unknown and clock is None and body.reading.naive_time == "auto":
        log.warning(
            "%s: the clock %s is not known. Set reading.naive_time, and reading.clock_zone.",
            body.place(None, time),
            unknown[0],
        )
    if end is None or found.hour is not None or (body.cells[end] == "").any():
        return Times(time, stamps, clock, None)
    return _with_ends(body, Times(time, stamps, clock, None), end, order)


def _starts(
    head: Head, body: Sheet, found: TimeColumns, clock: Clock | None, order: str | None
) -> tuple[pd.DataFrame, Clock | None]:
    """Return the stamps at which the rows start, and their clock.

    The table may split a stamp into a date and a time of day.
    """
    time, hour = found.time, found.hour
    text = body.cells[found.parts[0] if found.parts else time]
    for at in found.parts[1:]:
        text = text + "-" + body.cells[at]
    if hour is not None and (numbers := _ordinals(body, hour)) is not None:
        return _counted(body, hour, read_stamps(body, time, text, order, True), numbers, clock)
    if hour is not None:
        text = text.str.removesuffix(" 00:00:00") + " " + _start_of(body, hour)
    stamps = read_stamps(body, time, text, order, found.hourly)
    label = body.labels.get(time if hour is None else hour, "")
    return _from_ends(head, stamps, text, label, clock), clock


def _title_clock(head: Head) -> Clock | None:
    """Return the clock that the titles state for the whole table, or None."""
    titles = [title for _, title in head.titles if not _is_file_stamp(title)]
    found = {clock for title in titles if (clock := clocks.stated_clock(title)) is not None}
    if len(named := found - {clocks.LOCAL}) > 1:
        raise head.body.error("its titles name several clocks. Head the time like 'time (UTC)'.")
    return next(iter(named or found), None)


def _is_file_stamp(text: str) -> bool:
    """Return whether a title only dates the file, like `Exported 2024-05-05 12:00 UTC`.

    Such a title says nothing of the data's clock.
    """
    stamped = ABOUT_THE_FILE.search(text) and re.search(r"\d:\d\d", text)
    return bool(stamped) and not re.search(r"(?i)time ?zone|times\b", text)


def _start_of(body: Sheet, at: int) -> pd.Series:
    start = body.cells[at].str.replace(r"\s?[-–][^(]*", "", regex=True)
    body.refuse(start == "", at, "the time is missing.")
    return start.str.replace(r"(?i)^(\d+)[ab]\b", r"\1", regex=True)


def _ordinals(body: Sheet, at: int) -> pd.Series | None:
    """Return the numbers of a column that counts the steps of each day, or None for another.

    `3A` and `3B` are both 3.
    """
    digits = body.cells[at].str.extract(r"(?i)^(?:h|hour )?(\d{1,3})(?:[ab]|[.,]0)?$", expand=False)
    return digits.astype(int) if digits.notna().all() and digits.astype(int).max() > 21 else None


def _counted(
    body: Sheet, at: int, days: pd.DataFrame, numbers: pd.Series, clock: Clock | None
) -> tuple[pd.DataFrame, Clock | None]:
    """Return the stamps and their clock, from steps that are numbered from 0 or 1 each day.

    On the days when clocks change, the steps run to 23 or 25 hours.
    """
    day, index = days["local"], numbers - min(numbers.min(), 1)
    last = index.groupby(day).transform("max") + 1
    per_hour = min((1, 2, 4), key=lambda n: abs(24 * n - last.median()))
    elapsed = index * (_HOUR / per_hour)
    stamps = days.assign(local=day + elapsed)
    zone = clocks.changing_clock(clock, body.reading)
    length = pd.Series(24, day.index)
    if zone:
        midnight = clocks.localize(day, zone)
        length = (clocks.localize(day + 24 * _HOUR, zone) - midnight) / _HOUR
        if (changes := (length != 24) & (last == length * per_hour)).any():
            stamps.loc[changes] = clocks.as_stamps((midnight + elapsed)[changes])
            clock = zone
    body.refuse(
        index >= np.maximum(length, 24) * per_hour,
        at,
        "{} lies beyond the end of its day. If clocks go back then, see reading.clock_zone.",
    )
    return stamps, clock


def _from_ends(
    head: Head, stamps: pd.DataFrame, text: pd.Series, label: str, clock: Clock | None
) -> pd.DataFrame:
    """Move stamps that name the end of their step, as in a day up to 24:00, to its start."""
    to_24 = text[text.str.contains("[ T]24")].str.fullmatch(r"\S+[ T]24(:00){0,2}").any()
    is_stated = to_24 or is_end(label) or any(_NAMED_BY_END.search(t) for _, t in head.titles)
    steps = stamps["local"].drop_duplicates().sort_values().diff().dropna()
    step = steps.min() if steps.nunique() == 1 else min(_HOUR, steps.min())
    if (steps.min() >= 24 * _HOUR and not to_24) or not (
        is_stated or _seem_ends(head, stamps, step)
    ):
        return stamps
    zone = clocks.changing_clock(clock, head.body.reading)
    naive = stamps["offset"].isna().all()
    if zone and naive and clocks.keeps_daylight_saving(stamps["local"], zone):
        same, forwards = stamps.groupby("local"), stamps["local"].iloc[0] < stamps["local"].iloc[-1]
        turn = same.cumcount(ascending=forwards) < same.transform("size") / 2
        stamps = clocks.as_stamps(clocks.localize(stamps["local"], zone, turn.to_numpy()))
    return stamps.assign(local=stamps["local"] - (step if step < 24 * _HOUR else _HOUR))


def _seem_ends(head: Head, stamps: pd.DataFrame, step: pd.Timedelta) -> bool:
    """Return whether the stamps seem to name the ends of their steps.

    They do if they run from one step past midnight up to a midnight. Hourly stamps may also do that
    because they are on another clock, so they at most draw a warning.
    """
    first, last = stamps["local"].min(), stamps["local"].max()
    if first - step != first.normalize() or last != last.normalize() or step > _HOUR:
        return False
    lead = f"{head.body.path}: its stamps run from {first:%H:%M} to midnight"
    if step < _HOUR:
        log.warning(f"{lead}, so each is taken for the end of its interval.")
    elif stamps["offset"].isna().all():
        log.warning(f"{lead}. If each is the end of its hour, head their column 'hour ending'.")
    return bool(step < _HOUR)


def _with_zone_column(
    body: Sheet, at: int, stamps: pd.DataFrame, clock: Clock | None
) -> tuple[pd.DataFrame, Clock | None]:
    """Use a column that gives the time zone of each row, unless the stamps' heading does."""
    cells = body.cells[at]
    names = [name for name in cells.unique() if name]
    if not names or not (clock is None or isinstance(clock, str)):
        return stamps, clock
    one = clocks.stated_clock(names[0]) if len(names) == 1 else None
    if isinstance(one, str) and not re.fullmatch(r"(?i)[cew]est|mesz", names[0]):
        return stamps, one
    offset = cells.map({name: _offset(name) for name in names}).astype(float)
    for name in (name for name in names if "/" in name):
        if isinstance(zone := clocks.stated_clock(name), str):
            local = stamps["local"][cells == name]
            first = (local.groupby(local).cumcount() == 0).to_numpy()
            offset = offset.fillna(clocks.as_stamps(clocks.localize(local, zone, first))["offset"])
    body.refuse(~(offset.abs() <= 14) & (cells != ""), at, "{} is no time zone like UTC+1 or CET.")
    return stamps.assign(offset=stamps["offset"].fillna(offset)), clock


def _offset(name: str) -> float:
    if re.fullmatch(r"[+-]?\d\d?(\.\d+)?", name):
        return float(name)
    return utc_offset(name.lower().replace(" ", ""))


def _beside_local_time(
    body: Sheet, stamps: pd.DataFrame, others: list[int], order: str | None
) -> Clock | None:
    """Return the clock of stamps that state none, from a second column that is in local time."""
    for at in others:
        label = body.labels.get(at, "")
        if clocks.stated_clock(label) == clocks.LOCAL and not is_end(label):
            local = read_stamps(body, at, order=order, hourly=True)["local"]
            ahead = set(((local - stamps["local"]) / _HOUR).unique())
            if ahead == {0}:
                return clocks.LOCAL
            if len(ahead) <= 2 and ahead != {0, 1}:
                return 0 if _matches_offsets(body, stamps, local) else None
    return None


def _matches_offsets(body: Sheet, stamps: pd.DataFrame, local: pd.Series) -> bool:
    """Return whether local time is ahead of the stamps by just what it is ahead of UTC."""
    zone = clocks.changing_clock(clocks.LOCAL, body.reading)
    if zone is None:
        return False
    shown = stamps["local"].dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
    return bool((shown == local).all())


def _with_ends(body: Sheet, times: Times, end: int, order: str | None) -> Times:
    """Use a column of ends: for its offsets, and for rows that last several hours."""
    starts = times.stamps
    lends_offset = times.clock is None and OFFSET.search(sample(body, end)[0])
    if not (lends_offset or starts["local"].drop_duplicates().diff().abs().median() > _HOUR):
        return times
    ends = read_stamps(body, end, order=order, hourly=True)
    length = (ends["local"] - starts["local"]).dt.round("min")
    if lends_offset and starts["offset"].isna().all():
        starts = ends.assign(local=ends["local"] - length.mode()[0])
    hours = (length / _HOUR).round().clip(1, 24).astype(int)
    return Times(times.column, starts, times.clock, hours if 1 < hours.median() < 24 else None)
