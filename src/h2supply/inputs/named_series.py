"""Hourly series by name: from the files that `series` lists, or else modelled from the weather."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs import weather
from h2supply.inputs.calendar import average_year, year_hours
from h2supply.readers.timeseries.series import read_daily, read_hourly


def hourly(name: str, zones: Sequence[str], settings: Settings) -> pd.DataFrame:
    """Return the named hourly series over the study year, with a column for each zone."""
    if source := settings.series.get(name):
        if source.monthly is None:
            return _from_files(name, zones, settings)
        hours = year_hours(settings.horizon.year)
        return pd.DataFrame(dict.fromkeys(zones, np.array(source.monthly)[hours.month - 1]), hours)
    model = settings.weather
    if regression := model.regressions.get(name):
        temperature_c, wind = _reference_temperature_c(settings), 1.0
        if regression.wind:
            total = hourly("wind", settings.region.zones, settings).sum(axis=1)
            wind = total / total.mean()
        others = {
            other: hourly(other, list(by_zone), settings)
            for other, by_zone in regression.follows.items()
        }
        shape = weather.predict(regression, temperature_c, wind, model.heating_below_c, others)
        return pd.DataFrame(dict.fromkeys(zones, shape))
    if name == "wind":
        speeds = _weather("wind_speed", zones, settings)
        return speeds.apply(weather.wind_output, curve=model.power_curve)
    if name == "temperature":
        return _weather(name, zones, settings)
    return _weather("irradiance", zones, settings).clip(lower=0) / 1000  # 1 kW/m² is full output


def as_given(name: str, settings: Settings) -> pd.DataFrame:
    """Return the named series over the study year, with all the columns that its files have."""
    if name not in settings.series or not settings.series[name].files:
        raise InputError(f"series.{name}: files are needed, since it is read as MW.")
    return _from_files(name, None, settings)


def daily_temperature_c(settings: Settings) -> pd.Series:
    """Return the mean temperature of each day of the study year, in °C."""
    if (source := settings.series.get("temperature")) and source.monthly:
        temperature_c = hourly("temperature", ["region"], settings)["region"]
    elif source:
        days = read_daily(source.files, "temperature", settings.reading, years=source.years or None)
        hours = days.loc[days.index.repeat(24)].to_frame()
        hours.index += pd.to_timedelta(hours.groupby(level=0).cumcount().to_numpy(), "h")
        temperature_c = average_year(hours, settings.horizon, listing(source.files)).iloc[:, 0]
    else:
        temperature_c = _reference_temperature_c(settings)
    return temperature_c.resample("D").mean().dropna().rename_axis("date")


def _from_files(name: str, zones: Sequence[str] | None, settings: Settings) -> pd.DataFrame:
    source = settings.series[name]
    wanted = None if source.pooled else zones
    table = read_hourly(source.files, source.quantity or name, settings.reading, zones=wanted)
    if missing := set(source.years).difference(table.index.year):
        raise InputError(f"series.{name}.years: {listing(source.files)} has no {listing(missing)}.")
    if source.years:
        table = table[table.index.year.isin(source.years)]
    if source.pooled and zones:
        table = pd.DataFrame(dict.fromkeys(zones, table.sum(axis=1, skipna=False)))
    return average_year(table, settings.horizon, listing(source.files))


def _weather(quantity: str, zones: Sequence[str], settings: Settings) -> pd.DataFrame:
    path = getattr(settings.weather, quantity)
    changed = Path(path).stat().st_mtime_ns if Path(path).is_file() else None
    table = _read_weather(path, changed, quantity, tuple(zones), settings.reading)
    return average_year(table, settings.horizon, path)[list(zones)]


@lru_cache(maxsize=4)
def _read_weather(
    path: str, changed: int | None, quantity: str, zones: tuple[str, ...], reading: Reading
) -> pd.DataFrame:
    """Read a weather file, with a cache, as several series are modelled from the same weather."""
    return read_hourly([path], quantity, reading, zones=list(zones))


def _reference_temperature_c(settings: Settings) -> pd.Series:
    reference = settings.weather.reference_zone
    zones = [reference] if reference else settings.region.zones
    return _weather("temperature", zones, settings).mean(axis=1)
