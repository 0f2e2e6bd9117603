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

SITE_COLUMNS = ("max_mw", "connection_eur_per_year", "build_mw")  # optional, and for planning
NETWORK_SITE_COLUMNS = (*SITE_COLUMNS, "tank_eur_per_kg")  # for a plant that feeds shared pipes
_PROFILE_MEAN_DOUBT = 0.01


@dataclass(frozen=True)
class InputNames:
    """The name by which a message calls each input."""

    sites: str = "sites"
    stations: str = "stations"
    prices: str = "prices"
    profile: str = "profile"
    distances: str = "distances"
    existing: str = "existing"
    works: str = "works"
    bought: str = "sources"


def of_kind(places: pd.DataFrame, *kinds: str) -> np.ndarray:
    return places.reindex(columns=["kind"])["kind"].isin(kinds).to_numpy()


def usable_sites(
    sites: pd.DataFrame, supply: Supply, input_names: InputNames, standing: list[str]
) -> pd.DataFrame:
    stated = [column for column in SITE_COLUMNS if column in sites and sites[column].notna().any()]
    if stated and not supply.is_planning:
        logger.warning(
            "%s: the thesis's costing does not use %s. Add `use: planning` to have it count.",
            input_names.sites,
            " or ".join(stated),
        )
        stated = []
    if "tank_eur_per_kg" in sites and sites["tank_eur_per_kg"].notna().any() and not supply.pipes:
        logger.warning(
            f"{input_names.sites}: tank_eur_per_kg is not used, since it holds only for plants "
            "that feed shared pipes."
        )
    for column in stated:
        if len(wrong := sites.index[sites[column] < 0]):
            raise InputError(f"{input_names.sites}: {column} is negative at {listing(wrong)}.")
    if "build_mw" in stated:
        _require_buildable(sites, supply, input_names)
        standing = [*standing, *sites.index[sites["build_mw"] > 0]]
    if "max_mw" in stated:
        small = (sites["max_mw"] < supply.central.min_mw) | (sites["max_mw"] == 0)
        small &= ~sites.index.isin(standing)
        is_junction = (sites["max_mw"] == 0) & bool(supply.pipes)
        if (small & ~is_junction).any():
            logger.warning(
                "%s: left out %s, where max_mw allows no plant of supply.central.min_mw = %g.",
                input_names.sites,
                listing(sites.index[small & ~is_junction]),
                supply.central.min_mw,
            )
        sites = sites[~small]
    return sites[["lat", "lon", "zone", *stated]]


def _require_buildable(sites: pd.DataFrame, supply: Supply, input_names: InputNames) -> None:
    limits = {"its max_mw": sites.get("max_mw"), "supply.central.max_mw": supply.central.max_mw}
    for label, most in limits.items():
        most = pd.Series(most, sites.index, float)
        for name in sites.index[sites["build_mw"] > most]:
            raise InputError(
                f"{input_names.sites}: build_mw is {sites.at[name, 'build_mw']:g} at {name}, which "
                f"is above {label} of {most[name]:g}."
            )


def usable_stations(
    stations: pd.DataFrame, supply: Supply, input_names: InputNames
) -> pd.DataFrame:
    stated = [name for name in stations.filter(["min_kg_per_day"]) if stations[name].notna().any()]
    if stated and not supply.station.is_fitted:
        logger.warning(
            f"{input_names.stations}: min_kg_per_day is not used, since all stations are of the "
            "standard size. Add `use: [planning, fitted-stations]` to have it count."
        )
        stated = []
    if len(customers := stations.index[of_kind(stations, "customer")]):
        if not supply.is_planning:
            raise InputError(
                f"{input_names.stations}: {listing(customers)} is a customer, which the thesis's "
                "costing does not have. Add `use: planning` for real costs."
            )
        stations = stations.assign(kind=stations["kind"].fillna("station"))
        stated.append("kind")
    columns = ["lat", "lon", "zone", "demand_kg_per_day", *stated, "open"]
    return stations.filter(columns).sort_index().rename_axis("station")


def split_off_idle(
    stations: pd.DataFrame, input_names: InputNames
) -> tuple[pd.DataFrame, pd.DataFrame]:
    demand = stations["demand_kg_per_day"]
    if len(unusable := demand.index[~np.isfinite(demand) | (demand < 0)]):
        raise InputError(f"{input_names.stations}: negative or no demand at {listing(unusable)}.")
    if not demand.any():
        raise InputError(f"{input_names.stations}: no station has any demand.")
    is_open = (demand == 0) & stations.reindex(columns=["open"])["open"].eq(True)
    is_open &= ~of_kind(stations, "customer")
    if len(unbuilt := stations.index[(demand == 0) & ~is_open]):
        logger.warning(
            f"{input_names.stations}: no demand at {listing(unbuilt)}, so no station is built or "
            "paid for there. To build one all the same, put `true` in a column `open`."
        )
    stations = stations.drop(columns="open", errors="ignore")
    if is_open.any():
        stations = stations.assign(open=is_open | (demand > 0))
    return stations[demand > 0], stations[demand == 0]


def hourly_prices(prices: pd.DataFrame, supply: Supply, input_names: InputNames) -> pd.DataFrame:
    if prices.empty:
        raise InputError(f"{input_names.prices}: there are no prices.")
    if len(twice := prices.index[prices.index.duplicated()]):
        raise InputError(f"{input_names.prices}: hours given twice: {listing(twice)}.")
    first, last = prices.index.min().normalize(), prices.index.max().normalize()
    hours = pd.date_range(first, last + pd.Timedelta(hours=23), freq="h", name="time")
    if len(missing := hours.difference(prices.index)):
        raise InputError(
            f"{input_names.prices}: whole days are needed; missing {listing(missing)}."
        )
    if unknown := set(supply.price_factors).difference(prices.columns):
        raise InputError(f"supply.price_factors: {input_names.prices} has no {listing(unknown)}.")
    return prices.reindex(hours) * [supply.price_factors.get(zone, 1.0) for zone in prices]


def require_prices(
    table: pd.DataFrame, label: str, prices: pd.DataFrame, input_names: InputNames
) -> None:
    for zone, places in table.groupby("zone", dropna=False):
        if zone not in prices:
            raise InputError(
                f"{input_names.prices}: no prices for the zone {zone}, where {label} has "
                f"{listing(places.index, 3)}. There are prices for {listing(prices.columns, 12)}."
            )
        if len(missing := prices.index[~np.isfinite(prices[zone])]):
            raise InputError(f"{input_names.prices}: {zone} has no price at {listing(missing)}.")


def daily_factors(profile: pd.Series | None, days: pd.Index, input_names: InputNames) -> pd.Series:
    days = days.rename("date")
    if profile is None:
        return pd.Series(1.0, index=days, name="factor")
    if len(profile) >= DAYS_PER_YEAR and len(others := days.difference(profile.index)):
        message = "%s: is repeated, date for date, on the %d days of the prices that it lacks."
        logger.warning(message, input_names.profile, len(others))
        profile = by_calendar(profile.to_frame(), days).iloc[:, 0]
    factors = profile.reindex(days).rename("factor")
    if len(missing := days[~(factors >= 0)]):
        raise InputError(
            f"{input_names.profile}: no factor for {listing(missing.strftime('%Y-%m-%d'))}. "
            f"It must cover the days of {input_names.prices}."
        )
    if not factors.any():
        raise InputError(f"{input_names.profile}: every factor is zero.")
    if abs((mean := factors.mean()) - 1) > _PROFILE_MEAN_DOUBT:
        logger.warning(
            f"{input_names.profile}: its factors from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d} "
            "have a "
            f"mean of {mean:.3g}, and are scaled to a mean of 1: a profile only moves demand "
            "between days. For more or less in all, change the stations' demand, or give "
            "`h2supply evaluate` a --demand-scale."
        )
    return factors / mean


def require_known_zones(supply: Supply, zones: Collection[str]) -> None:
    for key, zone in supply.named_zones():
        if zone not in zones and key != "price_factors":  # which the prices must have
            hint = suggestion(zone, sorted(zones))
            raise InputError(f"supply.{key}: there is no zone '{zone}' in the study. {hint}")
