"""Hourly and daily series in the study's standard time, from files of any known layout."""

import logging
from collections.abc import Iterable

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.readers.summary import number, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, key, present, split_unit
from h2supply.readers.tables.sheet import read_sheet
from h2supply.readers.tables.source import Paths, as_paths
from h2supply.readers.tables.table import locate
from h2supply.readers.timeseries.clock import is_whole_days
from h2supply.readers.timeseries.layouts.recognise import read_records
from h2supply.readers.timeseries.records import Request
from h2supply.readers.timeseries.review import review
from h2supply.readers.timeseries.timeline import DAY, HOUR, Timeline
from h2supply.readers.words.vocabulary import OtherQuantityError, meaning

log = logging.getLogger(__name__)

_SURVEYED = ["price", "load", "wind", "solar", "hydro", "nuclear", "temperature", "exchange"]
_SURVEYED += ["transfer_capacity", "wind_speed", "irradiance"]
_PROFILE = (
    Column("date", "date", ("day", "datum", "dag", "time", "timestamp", "datetime")),
    Column(
        "factor",
        "number",
        ("faktor", "demand_factor", "profile", "value"),
        minimum=0,
        units=("p.u.", "factor", "ratio", "index"),
    ),
)


def read_hourly(
    paths: Paths,
    quantity: str,
    reading: Reading = DEFAULT_READING,
    zones: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Return a quantity for every hour from the first to the last, with a column per zone.

    If `zones` are given, only those are returned. `quantity` is `price`, `load`, a carrier,
    `temperature`, `transfer_capacity`, `exchange`, or any other word for a plain table. Calendar
    years between those of the files are left out.
    """
    timeline = _timeline(paths, quantity, reading, zones)
    means = timeline.means(HOUR)
    hours = pd.date_range(means.index[0], means.index[-1], freq="h")
    return timeline.fill(means, _without_absent_years(hours, means.index), reading.max_gap_hours)


def read_observed(
    paths: Paths,
    quantity: str,
    reading: Reading = DEFAULT_READING,
    zones: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Return the table of `read_hourly`, but only for the hours that have a value.

    No gap is filled or refused.
    """
    return _timeline(paths, quantity, reading, zones).means(HOUR)


def read_prices(
    paths: Paths, reading: Reading = DEFAULT_READING, zones: Iterable[str] | None = None
) -> pd.DataFrame:
    """Return hourly prices by zone in EUR/MWh, for whole, consecutive days of standard time."""
    return _in_whole_days(_timeline(paths, "price", reading, zones), reading)


def read_price_years(
    paths: Paths, reading: Reading = DEFAULT_READING, zones: Iterable[str] | None = None
) -> pd.DataFrame:
    """Return prices as `read_prices` does, but allow whole years to be absent between files."""
    timeline = _timeline(paths, "price", reading, zones)
    means = timeline.means(HOUR)
    run = (means.index.to_series().diff() > 360 * DAY).cumsum()
    return pd.concat(_in_whole_days(timeline, reading, part) for _, part in means.groupby(run))


def read_shares(
    path: PathLike, reading: Reading = DEFAULT_READING, zones: Iterable[str] | None = None
) -> pd.DataFrame:
    """Return a PPA's availability by hour and zone, as shares. No missing hour is filled."""
    return read_observed(path, "availability", reading, zones)


def survey(
    path: PathLike,
    quantity: str | None = None,
    reading: Reading = DEFAULT_READING,
    zones: Iterable[str] | None = None,
) -> None:
    """Log what a file holds: the `quantity`, or else the first that it can be read for."""
    refusals = []
    for name in [quantity] if quantity else _SURVEYED:
        try:
            timeline = _timeline(path, name, reading, zones, survey=True)
        except OtherQuantityError as refusal:
            refusals.append(refusal)
            continue
        try:
            if name == "price":
                _in_whole_days(timeline, reading)
        except InputError as fault:
            log.warning("%s", fault)  # other files may fill the gap, or the zone be unused
        return
    raise refusals[0]


def read_daily(
    paths: Paths,
    quantity: str,
    reading: Reading = DEFAULT_READING,
    years: Iterable[int] | None = None,
) -> pd.Series:
    """Return one series' daily means, for every day of the `years` or else the days it has."""
    timeline = _timeline(paths, quantity, reading, None)
    means = timeline.means(DAY)
    if means.shape[1] > 1:
        named = [name for name in means if key(split_unit(name)[0]).startswith(key(quantity))]
        named = named or [name for name in means if meaning(name).names(quantity)]
        if len(named) != 1:
            raise InputError(
                f"{timeline.files()}: which of the columns {listing(means)} is meant? "
                f"Name that one '{quantity}'."
            )
        means = means[named].dropna()
    if chosen := sorted(() if years is None else years):
        days = pd.date_range(f"{chosen[0]}-01-01", f"{chosen[-1]}-12-31", unit="us")
        means = timeline.fill(means, days[days.year.isin(chosen)], reading.max_gap_days)
    elif absent := (means.index[-1] - means.index[0]).days + 1 - len(means):
        log.warning("%s: %d days have no %s, and are left out.", timeline.files(), absent, quantity)
    return means.iloc[:, 0].rename(quantity)


def read_profile(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.Series:
    """Return the demand `factor` of consecutive days, by `date`."""
    sheet = read_sheet(path, reading, lambda sheet: has_columns(sheet, _PROFILE))
    body, at = locate(sheet, _PROFILE)
    present(body, _PROFILE)
    table = convert(body, at, _PROFILE)
    table = table.assign(date=table["date"].dt.normalize()).drop_duplicates()
    body.refuse(table["date"].duplicated(), at["date"], "the day {} already has another factor.")
    factor = table.set_index("date")["factor"].sort_index()
    absent = pd.date_range(factor.index[0], factor.index[-1]).difference(factor.index)
    if len(absent):
        raise body.error(f"missing days: {listing(absent.strftime('%Y-%m-%d'))}.")
    span = f"{factor.index[0]:%Y-%m-%d} to {factor.index[-1]:%Y-%m-%d}"
    tell([path], "demand factors", "daily", span, f"mean {number(factor.mean())}")
    return factor


def _timeline(
    paths: Paths, quantity: str, reading: Reading, zones: Iterable[str] | None, survey: bool = False
) -> Timeline:
    request = Request(quantity, None if zones is None else tuple(zones), survey)
    records = [
        record for path in as_paths(paths) for record in read_records(path, request, reading)
    ]
    timeline = Timeline(records, quantity, request.zones)
    review(timeline, quantity)
    timeline.report_empty_ends()
    return timeline


def _in_whole_days(
    timeline: Timeline, reading: Reading, part: pd.DataFrame | None = None
) -> pd.DataFrame:
    means = timeline.means(HOUR) if part is None else part
    hours = _whole_days(timeline, means.index[0], means.index[-1] + HOUR, reading)
    # Filled before it is cut, so that a gap at the new edge has values on both sides.
    span = pd.date_range(means.index[0], means.index[-1], freq="h")
    return timeline.fill(means, span, reading.max_gap_hours).loc[hours[0] : hours[-1]]


def _without_absent_years(hours: pd.DatetimeIndex, seen: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the hours without those of the years that are absent between the files.

    A year counts as absent even if a file on another clock reaches some hours into it.
    """
    counts = seen.year.value_counts()
    inner = hours.year.unique()[1:-1]
    return hours[~hours.year.isin([year for year in inner if counts.get(year, 0) <= 14])]


def _whole_days(
    timeline: Timeline, start: pd.Timestamp, end: pd.Timestamp, reading: Reading
) -> pd.DatetimeIndex:
    """Return the hours of the whole days of standard time from `start` up to `end`."""
    first, last = start.ceil("D"), end.floor("D")
    if (first, last) != (start, end):
        assumed = any(r.clock_assumed and r.stamps["offset"].isna().any() for r in timeline.records)
        whole = not assumed and is_whole_days(start, end, reading)
        if first != start and not whole and not _own_hour_is(timeline, start, 0):
            may_end = start.hour == end.hour == 1
            hint = ""
            if may_end:
                hint = " If each stamp is the end of its hour, head them 'hour ending'."
            raise _truncated(timeline, f"begin at {start:%Y-%m-%d %H:%M}", reading, hint)
        if last != end and not whole and not _own_hour_is(timeline, end - HOUR, 23):
            raise _truncated(timeline, f"end with the hour at {end - HOUR:%Y-%m-%d %H:%M}", reading)
        if first >= last:
            raise _truncated(timeline, "cover no day from midnight to midnight", reading)
        log.warning(
            "%s: the days of the prices are shifted against standard time, UTC%+g "
            "(reading.utc_offset_hours). Only its whole days are used, %s to %s.",
            timeline.files(),
            reading.utc_offset_hours,
            first.date(),
            (last - DAY).date(),
        )
    return pd.date_range(first, last - HOUR, freq="h")


def _own_hour_is(timeline: Timeline, hour: pd.Timestamp, own: int) -> bool:
    """Return whether some file has this hour of standard time at `own` o'clock on its clock."""
    for record, time in zip(timeline.records, timeline.times, strict=True):
        into_row = (hour - time.dt.floor("h")) / HOUR
        covers = (into_row >= 0) & (
            into_row < (1 if record.hours is None else record.hours[time.index])
        )
        if ((record.stamps["local"].dt.hour + into_row)[covers] == own).any():
            return True
    return False


def _truncated(timeline: Timeline, fault: str, reading: Reading, hint: str = "") -> InputError:
    return InputError(
        f"{timeline.files()}: missing hours: prices must cover whole days, but they {fault} "
        f"in standard time, UTC{reading.utc_offset_hours:+g} (reading.utc_offset_hours).{hint}"
    )
