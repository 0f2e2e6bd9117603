"""The power system as plain tables: load, generators and their hourly availability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.config.market import Generator
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.finance import HOURS_PER_YEAR
from h2supply.inputs import series
from h2supply.inputs.calendar import study_hours

MWH_PER_TWH = 1e6


@dataclass(frozen=True, eq=False)
class Fleet:
    """One kind of generator, by zone."""

    capacity_mw: pd.Series
    availability: pd.DataFrame | None  # share of capacity by hour; None for all of it, always


def load_mw(settings: Settings) -> pd.DataFrame:
    """By hour and zone, scaled as in (4.40)."""
    yearly_twh = pd.Series(settings.market.load_twh, dtype=float)
    load = series.hourly("load", list(yearly_twh.index) or settings.region.zones, settings)
    if len(yearly_twh):
        load *= yearly_twh * MWH_PER_TWH / HOURS_PER_YEAR / _means(load, "load")
    return load.loc[study_hours(settings.horizon)]


def fleet(name: str, generator: Generator, settings: Settings) -> Fleet:
    capacity_mw = pd.Series(generator.capacity_mw, dtype=float)
    stated = len(capacity_mw) > 0
    capacity_mw = capacity_mw[capacity_mw > 0]
    if generator.series is None or (stated and capacity_mw.empty):
        return Fleet(capacity_mw, None)
    zones = list(capacity_mw.index) if stated else settings.region.zones
    shares = series.hourly(generator.series, zones, settings).clip(lower=0)
    if not stated:
        capacity_mw = shares.max()[shares.max() > 0]
        shares = shares[capacity_mw.index] / capacity_mw
    elif generator.energy_twh:
        mean_mw = generator.energy_twh * MWH_PER_TWH / HOURS_PER_YEAR
        shares = _with_mean(
            shares / _means(shares, generator.series), mean_mw / capacity_mw.sum(), name
        )
    elif (highest := shares.max().max()) > 1:
        raise InputError(
            f"market.generators.{name}: its series reaches {highest:g}, which is no share of "
            "capacity. Give energy_twh to scale it, or leave capacity_mw out to take it as MW."
        )
    return Fleet(capacity_mw, shares.loc[study_hours(settings.horizon)])


def _means(table: pd.DataFrame, name: str) -> pd.Series:
    if len(empty := table.columns[table.mean() <= 0]):
        raise InputError(f"series.{name}: it cannot be scaled, since {empty[0]} is always zero.")
    return table.mean()


def _with_mean(shapes: pd.DataFrame, capacity_factor: float, name: str) -> pd.DataFrame:
    """Scale shapes whose mean is one. What is cut off at full capacity goes to the other hours."""
    shares = shapes * capacity_factor
    for _ in range(200):
        shares = shares.clip(upper=1)
        if np.allclose(shares.mean(), capacity_factor, rtol=1e-9, atol=0):
            return shares
        shares *= capacity_factor / shares.mean()
    raise InputError(
        f"market.generators.{name}.energy_twh: it needs a capacity factor of "
        f"{capacity_factor:.0%}, which its series cannot give. Raise the capacity."
    )
