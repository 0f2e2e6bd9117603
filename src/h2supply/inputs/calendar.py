"""The study's hours, and laying other years over them."""

import pandas as pd

from h2supply.config.common import Horizon
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY


def year_hours(year: int) -> pd.DatetimeIndex:
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", name="time")


def study_hours(horizon: Horizon) -> pd.DatetimeIndex:
    hours = year_hours(horizon.year)
    return hours if horizon.days is None else hours[: horizon.days * HOURS_PER_DAY]


def average_year(series: pd.DataFrame, horizon: Horizon, source: str) -> pd.DataFrame:
    """Return the mean of each calendar hour over the years given, dated to the study year.

    This is equation (4.39) of the thesis. The series must cover the horizon; the rest of the year
    is kept where the series covers it. Hours of 29 February, and those that a time zone cuts off
    the year's first or last day, repeat a neighbouring day.
    """
    hours = year_hours(horizon.year)
    means = series.groupby(_calendar_hour(series.index)).mean()
    year = means.reindex(_calendar_hour(hours)).set_axis(hours)
    neighbour = year.shift(HOURS_PER_DAY).fillna(year.shift(-HOURS_PER_DAY))
    may_repeat = (_calendar_hour(hours) // 100).isin([101, 229, 1231])
    year.loc[may_repeat] = year.fillna(neighbour).loc[may_repeat]
    year = year.dropna()
    if len(missing := study_hours(horizon).difference(year.index)):
        raise InputError(
            f"{source}: no year has values for {listing(missing.strftime('%d %b %H:%M'), 3)}. "
            "Give a whole year, or set horizon.days."
        )
    return year


def by_calendar(series: pd.DataFrame, stamps: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the series' values at these stamps, or else its mean at that date and hour.

    The mean is over the years that the series has. 29 February may repeat the day before. An hour
    that no year has stays missing.
    """
    means, wanted = series.groupby(_calendar_hour(series.index)).mean(), _calendar_hour(stamps)
    wanted = wanted.where(wanted.isin(means.index) | (wanted // 100 != 229), wanted - 100)
    return series.reindex(stamps).fillna(means.reindex(wanted).set_axis(stamps))


def cost_years(stamps: pd.DatetimeIndex) -> pd.Index:
    """Return the year that each timestamp is costed in.

    A horizon of up to one year is costed as a whole, in the year that it starts in.
    """
    is_one_year = (stamps[-1] - stamps[0]).days < 366
    return pd.Index([stamps[0].year] * len(stamps) if is_one_year else stamps.year, name="year")


def _calendar_hour(stamps: pd.DatetimeIndex) -> pd.Index:
    return stamps.month * 10_000 + stamps.day * 100 + stamps.hour
