"""What PPAs and generators yield, and what reserves earn, by hour and zone."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from h2supply.config.project import Generator
from h2supply.config.reading import Reading
from h2supply.config.renewable import Renewable
from h2supply.errors import InputError, listing
from h2supply.inputs.calendar import by_calendar
from h2supply.readers.timeseries.series import read_observed

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class MarketSeries:
    """The series that a run's own market offers to PPAs, beside those in files."""

    shares: pd.DataFrame | None = None  # of its generators, in columns like `wind SE3`
    bidding_zones: pd.Series | None = None  # by bus, where the zones are a network's buses

    def bidding_zones_of(self, zones: list[str]) -> pd.Series:
        return pd.Series(zones, zones) if self.bidding_zones is None else self.bidding_zones[zones]


def checked_availability(
    given: Mapping[str, pd.DataFrame],
    rule: Renewable,
    zones: list[str],
    hours: pd.DatetimeIndex,
    reading: Reading,
    market: MarketSeries | None = None,
    has_generators: bool = False,
) -> dict[str, pd.DataFrame]:
    """Return each PPA's shares in these hours, for those of the zones in which the rule applies.

    A file or a market's series of another year is laid over the hours, date for date.
    """
    if not (zones := list(filter(rule.applies_in, zones))):
        if rule.matching != "none":
            logger.warning(
                "supply.renewable.matching: changes nothing, since every zone is exempt."
            )
        return {}
    if not (rule.contracts or has_generators):
        raise InputError(
            f"supply.renewable.contracts: {rule.matching} matching needs at least one, since no "
            f"exemption covers {listing(zones)}."
        )
    tables, market = {}, market or MarketSeries()
    bidding_zones = market.bidding_zones_of(zones)
    for name, contract in rule.contracts.items():
        label = contract.availability or f"the availability of {name}"
        if name in given:
            table = given[name]
        elif contract.file:
            table = _from_file(contract.file, reading, bidding_zones, hours)
        elif contract.series:
            key = f"supply.renewable.contracts.{name}.availability"
            table = _from_market(key, contract.series, market, bidding_zones, hours)
        else:
            table = pd.DataFrame(1.0, hours, zones)
        tables[name] = _checked_shares(table, zones, hours, label, "which is not exempt")
    return tables


def generator_shares(
    given: pd.DataFrame | None,
    name: str,
    generator: Generator,
    zones: list[str],
    hours: pd.DatetimeIndex,
    reading: Reading,
    market: MarketSeries | None,
) -> pd.DataFrame:
    """Return the availability of the works' own generator of this name, in their zones."""
    market, key = market or MarketSeries(), f"supply.generators.{name}.availability"
    if given is None and generator.file:
        given = _from_file(generator.file, reading, market.bidding_zones_of(zones), hours)
    elif given is None:
        given = _from_market(
            key, generator.availability, market, market.bidding_zones_of(zones), hours
        )
    return _checked_shares(given, zones, hours, generator.file or key, "where a works stands")


def reserve_prices(
    given: pd.DataFrame | None,
    path: str,
    zones: list[str],
    hours: pd.DatetimeIndex,
    reading: Reading,
    market: MarketSeries | None,
) -> pd.DataFrame:
    """Return what a MW of a reserve earns in each hour, in EUR, in the works' zones."""
    if given is None:
        bidding_zones = (market or MarketSeries()).bidding_zones_of(zones)
        given = _from_file(path, reading, bidding_zones, hours, "price")
    return _in_every_hour(given, zones, hours, path, "prices", "where a works stands")


def _from_market(
    key: str, series: str, market: MarketSeries, bidding_zones: pd.Series, hours: pd.DatetimeIndex
) -> pd.DataFrame:
    if market.shares is None:
        raise InputError(
            f"{key}: '{series}' is no file. Only the workflow has a market whose series can be "
            "named. Give a table of time and a share of capacity for each zone."
        )
    columns = f"{series} " + bidding_zones.dropna()
    columns = columns[columns.isin(market.shares.columns)]
    return by_calendar(market.shares[list(columns)].set_axis(columns.index, axis=1), hours)


def _from_file(
    path: str,
    reading: Reading,
    bidding_zones: pd.Series,
    hours: pd.DatetimeIndex,
    quantity: str = "availability",
) -> pd.DataFrame:
    """Return the series in a file, laid over these hours date for date.

    A bus takes the shares of its bidding zone, unless the file names the buses.
    """
    try:
        table = read_observed(path, quantity, reading, bidding_zones.index)
    except InputError:
        if bidding_zones.isna().any() or (bidding_zones == bidding_zones.index).all():
            raise
        by_zone = read_observed(path, quantity, reading, bidding_zones.unique())
        table = by_zone[list(bidding_zones)].set_axis(bidding_zones.index, axis=1)
    laid_over = by_calendar(table, hours)
    if len(borrowed := laid_over.dropna().index.difference(table.index)):
        logger.warning(
            f"{path}: is repeated, date for date, in the {len(borrowed):,} hours of the prices "
            "that it lacks. It may not be the weather that made those prices."
        )
    return laid_over


def _in_every_hour(
    table: pd.DataFrame, zones: list[str], hours: pd.DatetimeIndex, label: str, what: str, why: str
) -> pd.DataFrame:
    if absent := [zone for zone in zones if zone not in table]:
        raise InputError(
            f"{label}: no {what} for {listing(absent)}, {why}. "
            f"There is {listing(table.columns, 12) or 'none'}."
        )
    table = table.reindex(hours)[zones].astype(float)
    if len(missing := hours[table.isna().any(axis=1)]):
        raise InputError(
            f"{label}: missing hours: {listing(missing.strftime('%Y-%m-%d %H:%M'), 3)}. "
            f"Its {what} must cover every hour of the power prices."
        )
    return table


def _checked_shares(
    table: pd.DataFrame, zones: list[str], hours: pd.DatetimeIndex, label: str, why: str
) -> pd.DataFrame:
    table = _in_every_hour(table, zones, hours, label, "availability", why)
    if len(outside := table.stack().loc[lambda share: (share < 0) | (share > 1)]):
        (hour, zone), share = next(iter(outside.items()))
        raise InputError(
            f"{label}: availability is a share from 0 to 1, but {zone} has {share:g} at "
            f"{hour:%Y-%m-%d %H:%M}. Divide MW by the capacity, and percentages by 100."
        )
    return table
