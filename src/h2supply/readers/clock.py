"""From the clock that a file keeps to the study's standard time."""

import logging
import re

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.sheet import Sheet
from h2supply.readers.stamps import utc_offset

log = logging.getLogger(__name__)

Clock = str | float
"""An IANA zone, or a fixed number of hours ahead of UTC."""

CENTRAL_EUROPE = "Europe/Brussels"
_EUROPE: dict[float, str] = {0: "Europe/Lisbon", 1: CENTRAL_EUROPE, 2: "Europe/Helsinki"}


def named_clock(heading: str) -> Clock | None:
    """The clock that a heading like `MTU (CET/CEST)`, `HourUTC` or `time (UTC+1)` names."""
    text = heading.lower().replace(" ", "")
    words = re.findall("[a-z]+", heading.lower())
    for name in ("wet", "cet", "eet"):
        if name in words:  # in the power trade "CET" includes summer time
            return _EUROPE[utc_offset(name)]
    if text == "hourdk":
        return CENTRAL_EUROPE
    if fixed := re.search(r"(utc|gmt)([+-]\d\d?(:?\d\d)?)?", text):
        return utc_offset(fixed[0])
    return None


def plain_clock(heading: str, local: pd.Series, reading: Reading) -> Clock:
    """The clock of a plain table, from its heading, the settings, or the stamps that have data."""
    named = named_clock(heading)
    if isinstance(named, str):
        winter = next(hours for hours, zone in _EUROPE.items() if zone == named)
        if reading.naive_time == "standard" or _keeps_daylight_saving(local, named) is False:
            return winter
    if named is not None:
        return named
    if reading.naive_time == "utc":
        return 0
    zone = reading.clock_zone or _EUROPE.get(reading.utc_offset_hours)
    if reading.naive_time == "clock":
        if zone is None:
            raise InputError("reading.naive_time is 'clock': name the clock in reading.clock_zone.")
        return zone
    if reading.naive_time == "auto" and zone and _keeps_daylight_saving(local, zone):
        return zone
    return reading.utc_offset_hours


def _keeps_daylight_saving(local: pd.Series, zone: str) -> bool | None:
    """Whether stamps skip or repeat the hours that a zone does; None if they cannot tell."""
    if local.empty:
        return None
    counts = local.value_counts()
    hours = pd.date_range(local.min().floor("h"), local.max(), freq="h")
    changes = hours[hours.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()]
    skipped = changes.tz_localize(
        zone, ambiguous=np.ones(len(changes), bool), nonexistent="NaT"
    ).isna()
    for hour, is_skipped in sorted(zip(changes, skipped, strict=True), key=lambda c: not c[1]):
        before, at, after = (counts.get(hour + pd.Timedelta(hours=n), 0) for n in (-1, 0, 1))
        if is_skipped and (at or (before and after)):
            return not at
        if not is_skipped and at > max(before, after):
            return True
    return None


def standard_time(
    sheet: Sheet, column: int, stamps: pd.DataFrame, filled: pd.Series, clock: Clock
) -> pd.Series:
    """Each row's start in standard time. Rows that are not `filled` may lie in a skipped hour."""
    local = stamps["local"]
    utc = local - _hours(stamps["offset"])
    if (naive := stamps["offset"].isna()).any():
        if isinstance(clock, str):
            summer = _first_of_two(sheet, local, clock)
            aware = local.dt.tz_localize(clock, ambiguous=summer, nonexistent="NaT")
            utc = utc.mask(naive, aware.dt.tz_convert(None))
        else:
            utc = utc.mask(naive, local - pd.Timedelta(hours=clock))
    sheet.refuse(
        utc.isna() & filled,
        column,
        f"{{}} has data, but clocks in {clock} skip that hour. "
        "For a plain table, see reading.naive_time and reading.clock_zone.",
    )
    return utc + pd.Timedelta(hours=sheet.reading.utc_offset_hours)


def _hours(hours: pd.Series) -> pd.Series:
    return pd.to_timedelta(hours * 3600, unit="s").dt.as_unit("us")


def _first_of_two(sheet: Sheet, local: pd.Series, zone: str) -> np.ndarray:
    """Which rows are in summer time, of those in the hour that autumn repeats."""
    backwards = (local.diff() < pd.Timedelta(0)).mean()
    turn = local.groupby(local).cumcount(ascending=bool(backwards < 0.5))
    if 0.1 < backwards < 0.9:
        twice = local.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
        if (second := twice & (turn == 1)).any():
            log.warning(
                "%s: the rows are unsorted, so this one is taken for the later of the two at %s.",
                sheet.place(second.idxmax()),
                local[second].iloc[0],
            )
    return (turn % 2 == 0).to_numpy()
