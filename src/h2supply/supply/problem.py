"""The inputs of one supply chain, aligned by label and checked before any long work."""

import logging
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY

logger = logging.getLogger(__name__)

MAX_LINKS = 5_000_000
MAX_STATIONS = 5_000
MAX_DAYS = 3_660


@dataclass(frozen=True)
class Sources:
    """What to call each input in a message."""

    sites: str = "sites"
    stations: str = "stations"
    prices: str = "prices"
    profile: str = "profile"


@dataclass(frozen=True)
class Limits:
    """What a plant may be, in kg per hour."""

    smallest: float
    largest: float
    min_output: float


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `make_problem`. Sites and stations are sorted by name."""

    sites: pd.DataFrame
    stations: pd.DataFrame
    idle_stations: pd.DataFrame
    prices_eur_per_mwh: pd.DataFrame
    factors: pd.Series
    supply: Supply
    wacc: float
    sources: Sources

    @property
    def demand_kg_per_day(self) -> pd.Series:
        return self.stations["demand_kg_per_day"]

    @property
    def yearly_kg(self) -> float:
        return DAYS_PER_YEAR * float(self.demand_kg_per_day.sum())

    @property
    def years(self) -> float:
        """The length of the horizon."""
        return len(self.factors) / DAYS_PER_YEAR

    @property
    def allows_onsite(self) -> bool:
        return self.supply.design != "centralised"

    @cached_property
    def units(self) -> pd.Series:
        """How many standard stations each station counts as."""
        peak = self.demand_kg_per_day * self.factors.max()
        return np.ceil((peak / self.supply.station.capacity_kg_per_day).round(9)).clip(lower=1)

    @cached_property
    def road_km(self) -> pd.DataFrame:
        """From each site (rows) to each station (columns)."""
        transport = self.supply.transport
        direct = geo.distances_km(self.sites, self.stations, transport.earth_radius_km)
        return transport.detour_factor * direct

    @cached_property
    def reachable(self) -> pd.DataFrame:
        transport = self.supply.transport
        return self.road_km / transport.speed_km_per_h <= transport.max_driving_h

    @property
    def mw_per_kg_per_h(self) -> float:
        return self.supply.electrolyser.kwh_per_kg / 1000

    @property
    def central_limits(self) -> Limits:
        central = self.supply.central
        return self._limits(central.min_mw, central.max_mw, central.min_output_mw)

    def at_prices(self, prices_eur_per_mwh: pd.DataFrame) -> "Problem":
        prices = _hourly_prices(prices_eur_per_mwh, self.supply, self.sources)
        return replace(self, prices_eur_per_mwh=prices)

    def onsite_limits(self, station: str) -> Limits:
        onsite = self.supply.onsite
        return self._limits(0, onsite.max_mw * self.units[station], onsite.min_output_mw)

    def _limits(self, smallest_mw: float, largest_mw: float, output_mw: float) -> Limits:
        output_mw = output_mw if self.supply.minimum_output else 0
        sizes_mw = (max(smallest_mw, output_mw), largest_mw, output_mw)
        return Limits(*(mw / self.mw_per_kg_per_h for mw in sizes_mw))


def make_problem(
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    prices_eur_per_mwh: pd.DataFrame,
    profile: pd.Series | None,
    supply: Supply,
    wacc: float,
    sources: Sources | None = None,
) -> Problem:
    """Join the inputs by label, and refuse those that do not fit together.

    `sites` and `stations` are indexed by name and have `lat`, `lon` and `zone`; stations also have
    `demand_kg_per_day`. Prices have a row per hour of standard time and a column per zone.
    `profile` has a factor per date, or is None for flat demand.
    """
    sources = sources or Sources()
    if supply.design == "decentralised":
        sites = sites.iloc[:0]
    sites = sites[["lat", "lon", "zone"]].sort_index().rename_axis("site")
    stations = stations[["lat", "lon", "zone", "demand_kg_per_day"]].sort_index()
    stations, idle = _split_off_idle(stations.rename_axis("station"), sources)
    _require_manageable(sites, stations, prices_eur_per_mwh, sources)
    prices = _hourly_prices(prices_eur_per_mwh, supply, sources)
    for table, source in ((sites, sources.sites), (stations, sources.stations)):
        _require_prices(table, source, prices, sources)
    factors = _daily_factors(profile, prices.index[::HOURS_PER_DAY], sources)
    return Problem(sites, stations, idle, prices, factors, supply, wacc, sources)


def _split_off_idle(stations: pd.DataFrame, sources: Sources) -> tuple[pd.DataFrame, pd.DataFrame]:
    demand = stations["demand_kg_per_day"]
    if len(unusable := demand.index[~np.isfinite(demand) | (demand < 0)]):
        raise InputError(f"{sources.stations}: negative or no demand at {listing(unusable)}.")
    if not demand.any():
        raise InputError(f"{sources.stations}: no station has any demand.")
    if len(idle := stations[demand == 0]):
        logger.warning("%s: no demand, so no plant, for %s.", sources.stations, listing(idle.index))
    return stations[demand > 0], idle


def _require_manageable(
    sites: pd.DataFrame, stations: pd.DataFrame, prices: pd.DataFrame, sources: Sources
) -> None:
    pairs = f"pairs with the {len(sites):,} sites of {sources.sites}"
    for source, count, what, limit in (
        (sources.stations, len(stations), "stations", MAX_STATIONS),
        (sources.stations, len(sites) * len(stations), pairs, MAX_LINKS),
        (sources.prices, len(prices) // HOURS_PER_DAY, "days", MAX_DAYS),
    ):
        if count > limit:
            raise InputError(
                f"{source}: {count:,} {what} are more than the limit of {limit:,}. "
                "Merge near neighbours, or split the study."
            )


def _hourly_prices(prices: pd.DataFrame, supply: Supply, sources: Sources) -> pd.DataFrame:
    if prices.empty:
        raise InputError(f"{sources.prices}: there are no prices.")
    if len(twice := prices.index[prices.index.duplicated()]):
        raise InputError(f"{sources.prices}: hours given twice: {listing(twice)}.")
    first, last = prices.index.min().normalize(), prices.index.max().normalize()
    hours = pd.date_range(first, last + pd.Timedelta(hours=23), freq="h", name="time")
    if len(missing := hours.difference(prices.index)):
        raise InputError(f"{sources.prices}: whole days are needed; missing {listing(missing)}.")
    if unknown := set(supply.price_factors).difference(prices.columns):
        raise InputError(f"supply.price_factors: {sources.prices} has no {listing(unknown)}.")
    return prices.reindex(hours) * [supply.price_factors.get(zone, 1.0) for zone in prices]


def _require_prices(
    table: pd.DataFrame, source: str, prices: pd.DataFrame, sources: Sources
) -> None:
    for zone, places in table.groupby("zone", dropna=False):
        if zone not in prices:
            raise InputError(
                f"{sources.prices}: no prices for the zone {zone}, where {source} has "
                f"{listing(places.index, 3)}. There are prices for {listing(prices.columns, 12)}."
            )
        if len(missing := prices.index[~np.isfinite(prices[zone])]):
            raise InputError(f"{sources.prices}: {zone} has no price at {listing(missing)}.")


def _daily_factors(profile: pd.Series | None, days: pd.Index, sources: Sources) -> pd.Series:
    days = days.rename("date")
    if profile is None:
        return pd.Series(1.0, index=days, name="factor")
    factors = profile.reindex(days).rename("factor")
    if len(missing := days[~(factors >= 0)]):
        raise InputError(
            f"{sources.profile}: no factor for {listing(missing.strftime('%Y-%m-%d'))}. "
            f"It must cover the days of {sources.prices}."
        )
    if not factors.any():
        raise InputError(f"{sources.profile}: every factor is zero.")
    return factors / factors.mean()
