"""Each contract's share of its capacity, by hour and zone."""

import logging
from collections.abc import Mapping

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.renewable import Renewable
from h2supply.errors import InputError, listing
from h2supply.readers.timeseries.series import read_shares

logger = logging.getLogger(__name__)


def checked_availability(
    given: Mapping[str, pd.DataFrame],
    rule: Renewable,
    zones: list[str],
    hours: pd.DatetimeIndex,
    reading: Reading,
) -> dict[str, pd.DataFrame]:
    """Each contract's shares in these hours, for those of the zones in which the rule applies."""
    if not (zones := list(filter(rule.applies_in, zones))):
        if rule.matching != "none":
            logger.warning(
                "supply.renewable.matching: changes nothing, since every zone is exempt."
            )
        return {}
    if not rule.contracts:
        raise InputError(
            f"supply.renewable.contracts: {rule.matching} matching needs at least one, since no "
            f"exemption covers {listing(zones)}."
        )
    tables = {}
    for name, contract in rule.contracts.items():
        source = contract.availability or f"the availability of {name}"
        if name in given:
            table = given[name]
        elif contract.file:
            table = read_shares(contract.file, reading, zones)
        elif contract.series:
            raise InputError(
                f"supply.renewable.contracts.{name}.availability: '{contract.series}' is no file. "
                "Only the workflow has a market whose series can be named."
            )
        else:
            table = pd.DataFrame(1.0, hours, zones)
        tables[name] = _checked_shares(table, zones, hours, source)
    return tables


def _checked_shares(
    table: pd.DataFrame, zones: list[str], hours: pd.DatetimeIndex, source: str
) -> pd.DataFrame:
    if absent := [zone for zone in zones if zone not in table]:
        raise InputError(
            f"{source}: no availability for {listing(absent)}, which is not exempt. "
            f"There is {listing(table.columns, 12) or 'none'}."
        )
    table = table.reindex(hours)[zones].astype(float)
    if len(missing := hours[table.isna().any(axis=1)]):
        raise InputError(
            f"{source}: missing hours: {listing(missing.strftime('%Y-%m-%d %H:%M'), 3)}. "
            "Availability must cover every hour of the prices."
        )
    if len(outside := table.stack().loc[lambda share: (share < 0) | (share > 1)]):
        (hour, zone), share = next(iter(outside.items()))
        raise InputError(
            f"{source}: availability is a share from 0 to 1, but {zone} has {share:g} at "
            f"{hour:%Y-%m-%d %H:%M}. Divide MW by the capacity, and percentages by 100."
        )
    return table
