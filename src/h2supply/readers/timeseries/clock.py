"""From the clock that a file keeps to the study's standard time."""

import logging
import re
from contextlib import suppress
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import utc_offset

log = logging.getLogger(__name__)

Clock = str | float
"""An IANA zone, or a fixed number of hours ahead of UTC."""

CENTRAL_EUROPE = "Europe/Brussels"
_EUROPE: dict[float, str] = {0: "Europe/Lisbon", 1: CENTRAL_EUROPE, 2: "Europe/Helsinki"}
LOCAL = "local"
_IANA = re.compile(r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US)/[\w/-]+")
_JOINED = "(time|date|stamp|hour|start|interval|period|begin(ning)?|end(ing)?)*"
# By winter offset. In the power trade "CET" includes summer time; "wet" may be a kind of year.
_NAMES = {
    1: rf"\b{_JOINED}(ces?t|mes?z)(cest)?{_JOINED}\b|^(hour|time|minutes) ?dk$"
    r"|(central european|swedish|danish|norwegian|german|svensk|dansk|norsk) (\w+ )?\w*ti(me|d)\b",
    2: r"\bees?t\b|(eastern european|finnish) (\w+ )?time",
    0: r"\b(time|date|mtu|zone|in) wet\b|^wet$|\bwet west\b|(western european|uk) (\w+ )?time",
}
_NO_SUMMER_TIME = re.compile(
    r"(?i)\b(no|not|without)\b[\w ]{0,20}(dst|daylight|summer)|(standard|winter) time(?! ?/)"
    r"|(normal|vinter)tid"
)
_LOCAL_TIME = re.compile(
    r"(?i)lo[ck]al[\W_]*(time|tid|date|hour|zeit)|(time|stamp|date|hour|tid)s?[\W_]*(in )?lo[ck]al"
    r"|ortszeit|^local$"
)


def named_clock(heading: str) -> Clock | None:
    """Return the clock that a heading like `MTU (CET/CEST)`, `HourUTC` or `time (UTC+1)` names."""
    if zone := _named_zone(heading):
        return _winter_offset(zone) if _NO_SUMMER_TIME.search(heading) else zone
    if any(re.fullmatch(f"{_JOINED}(utc|gmt){_JOINED}", word) for word in _words(heading)):
        fixed = re.search(
            r"(utc|gmt)[+-]\d\d?(:?\d\d)?", heading.lower().replace(" ", "").replace("−", "-")
        )
        return utc_offset(fixed[0]) if fixed else 0
    return None


def stated_clock(text: str) -> Clock | None:
    """Return the clock that a text names, or `LOCAL` for local time of no place in particular."""
    named = named_clock(text)
    is_local = _LOCAL_TIME.search(text) and not _NO_SUMMER_TIME.search(text)
    return LOCAL if named is None and is_local else named


def changing_clock(stated: Clock | None, reading: Reading) -> str | None:
    """Return the time zone with summer time that the stamps may be in, or None.

    It follows from the clock that the file has `stated`, and from the user's settings.
    """
    if reading.naive_time == "standard" or not (stated is None or isinstance(stated, str)):
        return None
    if stated not in (None, LOCAL):
        return str(stated)
    if stated is None and reading.naive_time == "utc":
        return None
    return reading.clock_zone or _EUROPE.get(reading.utc_offset_hours)


def settle_clock(
    stated: Clock | None, local: pd.Series, reading: Reading, path: Path | None = None
) -> Clock:
    """Return the clock of the stamps that have no offset from UTC.

    If it stays in doubt, log a warning about the file at `path`.
    """
    if isinstance(stated, int | float):
        # Some write "UTC+1" over a year of clock time.
        zone = _EUROPE.get(stated) if stated else None
        return zone if zone and keeps_daylight_saving(local, zone) else stated
    if stated not in (None, LOCAL):
        fixed = reading.naive_time == "standard" or keeps_daylight_saving(local, stated) is False
        return _winter_offset(stated) if fixed else stated
    if reading.naive_time == "utc" and stated is None:
        return 0
    zone = changing_clock(stated, reading)
    if reading.naive_time == "clock":
        if zone is None:
            raise InputError("reading.naive_time is 'clock': name the clock in reading.clock_zone.")
        return zone
    keeps = keeps_daylight_saving(local, zone) if zone else False
    if zone and (keeps or (keeps is None and stated == LOCAL)):
        return zone
    if zone and path and keeps is None and _has_summer_hours(local, zone):
        log.warning(
            "%s: its summer stamps state no clock, and are taken for standard time, UTC%+g. If "
            "they are clock time, they are an hour off: set reading.naive_time to clock, "
            "standard or utc.",
            path,
            reading.utc_offset_hours,
        )
    return reading.utc_offset_hours


def is_whole_days(start: pd.Timestamp, end: pd.Timestamp, reading: Reading) -> bool:
    """Return whether a span of standard time runs midnight to midnight on some market's clock."""
    utc = (pd.DatetimeIndex([start, end]) - _hours_ahead(reading)).tz_localize("UTC")
    zones = filter(None, (reading.clock_zone, *_EUROPE.values()))
    return any((utc.tz_convert(zone).hour == 0).all() for zone in zones)


def localize(local: pd.Series, zone: str, summer: np.ndarray | None = None) -> pd.Series:
    """Return the stamps localised to a time zone.

    Of the stamps that occur twice when clocks go back, `summer` marks the earlier ones.
    """
    summer = np.ones(len(local), bool) if summer is None else summer
    return local.dt.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")


def as_stamps(aware: pd.Series) -> pd.DataFrame:
    """Return the `local` time and the `offset` from UTC in hours of times that have a zone."""
    local = aware.dt.tz_localize(None).dt.as_unit("us")
    offset = (local - aware.dt.tz_convert(None)) / pd.Timedelta(hours=1)
    return pd.DataFrame({"local": local, "offset": offset})


def _named_zone(text: str) -> str | None:
    for name in _IANA.findall(text):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(name).key
    words = " ".join(_words(text))
    return next((_EUROPE[hours] for hours in _NAMES if re.search(_NAMES[hours], words)), None)


def _words(text: str) -> list[str]:
    return re.findall(
        "[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text).lower()
    )


def _hours_ahead(reading: Reading) -> pd.Timedelta:
    return pd.Timedelta(hours=reading.utc_offset_hours)


def _winter_offset(zone: str) -> float:
    offsets = (pd.Timestamp(day, tz=zone).utcoffset() for day in ("2024-01-01", "2024-07-01"))
    return min(offsets) / pd.Timedelta(hours=1)


def _has_summer_hours(local: pd.Series, zone: str) -> bool:
    timed = local[local != local.dt.normalize()]
    return bool((as_stamps(localize(timed, zone))["offset"] > _winter_offset(zone)).any())


def keeps_daylight_saving(local: pd.Series, zone: str) -> bool | None:
    """Return whether stamps skip or repeat the hours that a zone does, or None if unclear."""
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
    """Return each row's start in standard time.

    Only rows that are not `filled` may lie in an hour that the clock skips.
    """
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
    return utc + _hours_ahead(sheet.reading)


def _hours(hours: pd.Series) -> pd.Series:
    return pd.to_timedelta(hours * 3600, unit="s").dt.as_unit("us")


def _first_of_two(sheet: Sheet, local: pd.Series, zone: str) -> np.ndarray:
    """Return a mask that marks the summer-time rows among those in the hour that autumn repeats."""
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
