"""Checking each of a problem's tables, and putting it in the shape that the model reads."""

import logging
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.finance import DAYS_PER_YEAR
from h2supply.inputs.calendar import by_calendar

logger = logging.getLogger(__name__)

SITE_COLUMNS = ("max_mw", "connection_eur_per_year")  # optional, and read only for planning


@dataclass(frozen=True)
class Sources:
    """What to call each input in a message."""

    sites: str = "sites"
    stations: str = "stations"
    prices: str = "prices"
    profile: str = "profile"
    distances: str = "distances"
    existing: str = "existing"


def usable_sites(
    sites: pd.DataFrame, supply: Supply, sources: Sources, standing: list[str]
) -> pd.DataFrame:
    stated = [column for column in SITE_COLUMNS if column in sites and sites[column].notna().any()]
    if stated and not supply.is_planning:
        logger.warning(
            "%s: the thesis's costing does not use %s. Add `use: planning` to have it count.",
            sources.sites,
            " or ".join(stated),
        )
        stated = []
    for column in stated:
        if len(wrong := sites.index[sites[column] < 0]):
            raise InputError(f"{sources.sites}: {column} is negative at {listing(wrong)}.")
    if "max_mw" in stated:
        small = (sites["max_mw"] < supply.central.min_mw) | (sites["max_mw"] == 0)
        small &= ~sites.index.isin(standing)
        if small.any():
            logger.warning(
                "%s: left out %s, where max_mw allows no plant of supply.central.min_mw = %g.",
                sources.sites,
                listing(sites.index[small]),
                supply.central.min_mw,
            )
        sites = sites[~small]
    return sites[["lat", "lon", "zone", *stated]]


def split_off_idle(stations: pd.DataFrame, sources: Sources) -> tuple[pd.DataFrame, pd.DataFrame]:
    demand = stations["demand_kg_per_day"]
    if len(unusable := demand.index[~np.isfinite(demand) | (demand < 0)]):
        raise InputError(f"{sources.stations}: negative or no demand at {listing(unusable)}.")
    if not demand.any():
        raise InputError(f"{sources.stations}: no station has any demand.")
    if len(idle := stations[demand == 0]):
        logger.warning("%s: no demand, so no plant, for %s.", sources.stations, listing(idle.index))
    return stations[demand > 0], idle


def hourly_prices(prices: pd.DataFrame, supply: Supply, sources: Sources) -> pd.DataFrame:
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


def require_prices(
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


def daily_factors(profile: pd.Series | None, days: pd.Index, sources: Sources) -> pd.Series:
    days = days.rename("date")
    if profile is None:
        return pd.Series(1.0, index=days, name="factor")
    if len(profile) >= DAYS_PER_YEAR and len(others := days.difference(profile.index)):
        message = "%s: is repeated, date for date, on the %d days of the prices that it lacks."
        logger.warning(message, sources.profile, len(others))
        profile = by_calendar(profile.to_frame(), days).iloc[:, 0]
    factors = profile.reindex(days).rename("factor")
    if len(missing := days[~(factors >= 0)]):
        raise InputError(
            f"{sources.profile}: no factor for {listing(missing.strftime('%Y-%m-%d'))}. "
            f"It must cover the days of {sources.prices}."
        )
    if not factors.any():
        raise InputError(f"{sources.profile}: every factor is zero.")
    return factors / factors.mean()


def require_known_zones(supply: Supply, zones: Collection[str]) -> None:
    for key, zone in supply.named_zones():
        if zone not in zones and key != "price_factors":  # which the prices must have
            hint = suggestion(zone, sorted(zones))
            raise InputError(f"supply.{key}: there is no zone '{zone}' in the study. {hint}")
