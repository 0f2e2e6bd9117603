"""The inputs of projects: works with own power, a limited grid, or any other such option."""

import logging
from collections.abc import Mapping

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.readers.geodata.places import PROJECT_COLUMNS
from h2supply.supply.data.availability import MarketSeries, generator_shares, reserve_prices

logger = logging.getLogger(__name__)


def columns_of(works: pd.DataFrame, supply: Supply) -> list[str]:
    """Return those of the table's columns that only projects have."""
    sizes = (f"{name}_{end}" for name in supply.generators for end in ("mw", "max_mw"))
    return [column for column in (*PROJECT_COLUMNS, *sizes) if column in works]


def are_projects(works: pd.DataFrame, supply: Supply) -> bool:
    return bool(supply.project_keys or columns_of(works, supply))


def project_sizes(supply: Supply) -> list[str]:
    """Return the names of the sizes that a project has beside its electrolyser and its tank."""
    names = [f"{name}_mw" for name in supply.generators]
    if supply.battery.enabled:
        names += ["battery_mw", "battery_mwh"]
    if supply.has_own_power:
        names.append("connection_mw")
    return names


def require_possible(works: pd.DataFrame, supply: Supply, label: str) -> None:
    """Refuse columns that contradict each other, and warn of any that the settings leave idle."""
    ends = [("build_mw", "max_mw"), *((f"{g}_mw", f"{g}_max_mw") for g in supply.generators)]
    for least, most in ends:
        if least in works and most in works and (is_above := works[least] > works[most]).any():
            raise InputError(
                f"{label}: {least} is above {most} at {listing(works.index[is_above])}."
            )
    if "delivery_h" in works:
        hours = works["delivery_h"].dropna()
        if len(odd := hours.index[(hours < 1) | (hours % 1 != 0)]):
            raise InputError(
                f"{label}: delivery_h at {listing(odd)} must be whole hours, like 1, 24 or 168."
            )
    if "export_mw" in works and works["export_mw"].any() and not supply.has_own_power:
        logger.warning(f"{label}: export_mw is not used, since there is no generator or battery.")
    if "heat_mw" in works and not supply.electrolyser.heat.share:
        logger.warning(f"{label}: heat_mw is not used, since supply.electrolyser.heat.share is 0.")


def hourly_series(
    given: Mapping[str, pd.DataFrame],
    supply: Supply,
    zones: list[str],
    hours: pd.DatetimeIndex,
    reading: Reading,
    market: MarketSeries | None,
) -> dict[str, pd.DataFrame]:
    """Return the generators' availability and the reserves' prices, by hour and zone.

    They are named like `generators.wind` and `reserves.up`. One that is `given` is not read.
    """
    series = {}
    for name, generator in supply.generators.items():
        key = f"generators.{name}"
        series[key] = generator_shares(
            given.get(key), name, generator, zones, hours, reading, market
        )
    for way, reserve in supply.reserves.offered.items():
        key = f"reserves.{way}"
        series[key] = reserve_prices(given.get(key), reserve.prices, zones, hours, reading, market)
    return series
