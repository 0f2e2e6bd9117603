"""The power system as plain tables: load, generators and their hourly availability."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.config.market import Generator
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.finance import HOURS_PER_YEAR
from h2supply.inputs import named_series
from h2supply.inputs.calendar import study_hours
from h2supply.market import columns
from h2supply.market.capacity import capacity_by_bus

MWH_PER_TWH = 1e6


@dataclass(frozen=True, eq=False)
class Fleet:
    """The capacity and hourly availability of one kind of generator, by zone."""

    capacity_mw: pd.Series
    availability: pd.DataFrame | None  # share of capacity by hour; None for all of it, always
    by_bus: pd.DataFrame | None = None


def scaled_mw(
    name: str, zones: list[str], yearly_twh: dict[str, float], settings: Settings
) -> pd.DataFrame:
    """Return the named series by hour of the horizon and by zone, in MW.

    It is scaled to the yearly totals as in equation (4.40) of the thesis. Without totals it is
    returned as it is.
    """
    return scaled_year_mw(name, zones, yearly_twh, settings).loc[study_hours(settings.horizon)]


def scaled_year_mw(
    name: str, zones: list[str], yearly_twh: dict[str, float], settings: Settings
) -> pd.DataFrame:
    """Return the series as `scaled_mw` does, but for as much of the year as it covers."""
    if not yearly_twh and name not in settings.series:
        raise InputError(f"series.{name}: give its files, or yearly totals to scale its model to.")
    table = named_series.hourly(name, zones, settings)
    if yearly_twh:
        table *= pd.Series(yearly_twh)[zones] * MWH_PER_TWH / HOURS_PER_YEAR / _means(table, name)
    return table


def fleets(settings: Settings) -> dict[str, Fleet]:
    return {name: fleet(name, kind, settings) for name, kind in settings.market.generators.items()}


def capacity_table(fleets: dict[str, Fleet]) -> pd.DataFrame:
    """Return `carrier`, `zone`, `bus` and `capacity_mw` of generators with a stated capacity."""
    tables = [f.by_bus.assign(carrier=name) for name, f in fleets.items() if f.by_bus is not None]
    header = ["carrier", "zone", "bus", "capacity_mw"]
    return pd.concat(tables)[header] if tables else pd.DataFrame(columns=header)


def availability_table(settings: Settings, from_weather: Iterable[str] = ()) -> pd.DataFrame:
    """Return the generators' available share of capacity by hour, in columns `<series> <zone>`.

    The series named in `from_weather` are taken as they are modelled.
    """
    columns: dict[str, pd.Series] = {}
    for name in from_weather:
        modelled = named_series.hourly(name, settings.region.zones, settings)
        if name in settings.series and (highest := modelled.max().max()) > 2:
            raise InputError(
                f"series.{name}: it reaches {highest:g}, which is no share of capacity. Divide MW "
                "by the capacity."
            )
        modelled = modelled.clip(0, 1)
        columns |= {f"{name} {zone}": modelled[zone] for zone in modelled}
    for name, generator in settings.market.generators.items():
        if (
            generator.series
            and (shares := fleet(name, generator, settings).availability) is not None
        ):
            columns = {f"{generator.series} {zone}": shares[zone] for zone in shares} | columns
    return pd.DataFrame(columns).dropna()


def fleet(name: str, generator: Generator, settings: Settings) -> Fleet:
    hours = study_hours(settings.horizon)
    if generator.series and not generator.has_capacity:
        available_mw = columns.by_zone(generator.series, settings).clip(lower=0)
        peak_mw = available_mw.max()[available_mw.any()]
        return Fleet(peak_mw, available_mw[peak_mw.index] / peak_mw)
    by_bus = capacity_by_bus(name, generator, settings)
    capacity_mw = by_bus[by_bus["capacity_mw"] > 0].groupby("zone", sort=False)["capacity_mw"].sum()
    if generator.series is None or capacity_mw.empty:
        return Fleet(capacity_mw, None, by_bus)
    shares = named_series.hourly(generator.series, list(capacity_mw.index), settings).clip(lower=0)
    full_year_twh = capacity_mw.sum() * HOURS_PER_YEAR / MWH_PER_TWH
    if factor := generator.capacity_factor or (generator.energy_twh or 0) / full_year_twh:
        shares = _with_mean(shares / _means(shares, generator.series), factor, name)
    elif (highest := shares.max().max()) > 1:
        raise InputError(
            f"market.generators.{name}: its series reaches {highest:g}, which is no share of "
            "capacity. Give energy_twh to scale it, or leave capacity_mw out to take it as MW."
        )
    return Fleet(capacity_mw, shares.loc[hours], by_bus)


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
        f"market.generators.{name}: it needs a capacity factor of "
        f"{capacity_factor:.0%}, which its series cannot give. Raise the capacity."
    )
