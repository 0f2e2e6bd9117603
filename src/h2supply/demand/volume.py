"""How much hydrogen is needed, and on which days."""

import logging
from math import ceil

import numpy as np
import pandas as pd

from h2supply.config.demand import Demand, Seasonal
from h2supply.errors import InputError

logger = logging.getLogger(__name__)


def yearly_kg(demand: Demand, people: float | None = None) -> pd.Series:
    """Return the hydrogen demand of each fleet, in kg per year."""
    kg = pd.Series(
        {name: f.count * f.km_per_year * f.kg_per_100km / 100 for name, f in demand.fleets.items()},
        dtype=float,
    )
    if demand.kg_per_person_year and people and kg.any():
        kg *= demand.kg_per_person_year * people / kg.sum()
    return demand.scale * kg


def seasonal_factors(temperature_c: pd.Series, seasonal: Seasonal) -> pd.Series:
    """Return each day's demand relative to the mean of all days.

    Consumption follows from the day's mean temperature, by equation (4.35) of the thesis.
    """
    consumption = temperature_c.map(np.polynomial.Polynomial(seasonal.coefficients))
    if consumption.min() <= 0:
        raise InputError(
            "demand.seasonal.coefficients: consumption is not positive at "
            f"{temperature_c[consumption.idxmin()]:.1f} °C."
        )
    deviations = consumption / consumption.mean() - 1
    if seasonal.peak_to_mean is not None and deviations.max() > 1e-12:
        deviations *= (seasonal.peak_to_mean - 1) / deviations.max()
    elif seasonal.peak_to_mean not in (None, 1):
        logger.warning("demand.seasonal.peak_to_mean: ignored, since all days are alike.")
    if deviations.min() < -1:
        raise InputError(
            f"demand.seasonal.peak_to_mean: {seasonal.peak_to_mean:g} would make demand negative "
            "on the mildest days."
        )
    return (1 + deviations).rename("factor")


def station_count(demand: Demand, peak_kg_per_day: float, station_kg_per_day: float) -> int:
    """Return the number of stations.

    It is the count in the settings, scaled with demand, or else the fewest that cover the peak day.
    """
    count = demand.stations.count
    return ceil(round(count * demand.scale if count else peak_kg_per_day / station_kg_per_day, 9))


def apportion(total: int, weights: pd.Series) -> pd.Series:
    """Return whole numbers that split the total by weight, by the largest remainder method."""
    quotas = total * weights / weights.sum() if total else 0 * weights
    whole = np.floor(quotas).astype(int)
    return whole + ((quotas - whole).rank(method="first", ascending=False) <= total - whole.sum())
