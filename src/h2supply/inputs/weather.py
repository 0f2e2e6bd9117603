"""Modelled series: wind output from wind speed, and load and hydro from weather and calendar."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from h2supply.config.region import PowerCurve, Regression
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY


def fleet_output(speed_m_per_s: np.ndarray, curve: PowerCurve) -> np.ndarray:
    """Return the output of a fleet of wind turbines at each speed, as a share of capacity.

    It is the mean over turbines whose own wind speeds are normally distributed around that speed.
    """
    deviations = np.linspace(-3, 3, 25)
    weights = np.exp(-(deviations**2) / 2)
    local = np.multiply.outer(speed_m_per_s, 1 + curve.spread * deviations)
    cut_in, rated = curve.cut_in_m_per_s**3, curve.rated_m_per_s**3
    output = ((local**3 - cut_in) / (rated - cut_in)).clip(0, 1) * (local < curve.cut_out_m_per_s)
    return curve.availability * np.average(output, axis=-1, weights=weights)


def wind_output(speed_m_per_s: pd.Series, curve: PowerCurve) -> pd.Series:
    """Return one zone's hourly wind output, as a share of capacity.

    The speeds are scaled to give the power curve's capacity factor, as a weather point seldom has
    the wind of the zone's farms. Scaling the speeds rather than the output keeps the calm hours
    calm and the windy ones within capacity.
    """
    speeds, of_hour = np.unique(speed_m_per_s, return_inverse=True)  # A year repeats few of them.
    scales = np.geomspace(0.3, 3, 48)
    means = [fleet_output(scale * speeds, curve)[of_hour].mean() for scale in scales]
    reached = np.maximum.accumulate(means)
    if reached[-1] < curve.capacity_factor:
        raise InputError(
            f"weather.power_curve.capacity_factor: the wind of {speed_m_per_s.name} gives at most "
            f"{reached[-1]:.2f}, even when scaled up."
        )
    scale = np.interp(curve.capacity_factor, reached, scales)
    return pd.Series(fleet_output(scale * speeds, curve)[of_hour], speed_m_per_s.index)


def regressors(
    temperature_c: pd.Series,
    wind: pd.Series | float,
    heating_below_c: float,
    daily: int,
    yearly: int,
) -> pd.DataFrame:
    """Return the terms of a regression by hour, in the order of its coefficients.

    `wind` must have a mean of one.
    """
    time = temperature_c.index
    day_mean_c = temperature_c.groupby(time.normalize()).transform("mean")
    terms = {
        "constant": 1.0,
        "heating": (heating_below_c - day_mean_c).clip(lower=0),
        "weekend": (time.day_of_week >= 5).astype(float),
        "wind": wind - 1,
    }
    cycles = {
        "daily": (daily, time.hour / HOURS_PER_DAY),
        "yearly": (yearly, (time.day_of_year - 1) / DAYS_PER_YEAR),
    }
    for name, (harmonics, phase) in cycles.items():
        for k in range(1, harmonics + 1):
            terms[f"{name} cos {k}"] = np.cos(2 * np.pi * k * phase)
            terms[f"{name} sin {k}"] = np.sin(2 * np.pi * k * phase)
    return pd.DataFrame(terms, index=time)


def predict(
    regression: Regression,
    temperature_c: pd.Series,
    wind: pd.Series | float,
    heating_below_c: float,
    others: Mapping[str, pd.DataFrame] | None = None,
) -> pd.Series:
    """Return the hourly series that a regression predicts.

    `others` has the series that the regression follows, each with a column per zone.
    """
    daily, yearly = regression.daily, regression.yearly
    terms = regressors(temperature_c, wind, heating_below_c, len(daily), len(yearly))
    levels = [regression.constant, regression.heating_per_c, regression.weekend, regression.wind]
    values = terms @ np.concatenate([levels, *daily, *yearly])
    for name, table in (others or {}).items():
        deviations = (table / table.mean() - 1).fillna(0)  # A series of zeros has none.
        values += deviations @ pd.Series(regression.follows[name])[deviations.columns]
    return on_curve(values, regression.levels) if regression.levels else values.clip(lower=0)


def on_curve(values: pd.Series, levels: Mapping[float, float]) -> pd.Series:
    """Return the values replaced by those of a duration curve, so that each keeps its rank."""
    shares = (values.rank() - 0.5) / values.count()
    return pd.Series(np.interp(shares, list(levels), list(levels.values())), values.index)
