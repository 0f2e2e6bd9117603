"""The rule that makes an electrolyser's power renewable, after Regulation (EU) 2023/1184."""

import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.renewable import Renewable
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.finance import HOURS_PER_YEAR
from h2supply.inputs.calendar import cost_years
from h2supply.readers.timeseries.series import read_shares

logger = logging.getLogger(__name__)

PERIODS = {"hourly": "h", "monthly": "M", "yearly": "Y"}


@dataclass(frozen=True, eq=False)
class Matching:
    """The rule in one zone."""

    kind: str
    is_dear: pd.Series  # by hour: whether its use must be matched in its own period
    availability: pd.DataFrame  # by hour and contract
    max_mw_per_mw: pd.Series  # by contract
    eur_per_mw: pd.Series  # a year

    @cached_property
    def periods(self) -> pd.Index:
        return self.is_dear.index.to_period(PERIODS[self.kind])

    @cached_property
    def years(self) -> pd.Index:
        return self.is_dear.index.to_period("Y")

    def without_spare(self, contracts: np.ndarray, use: np.ndarray) -> np.ndarray:
        """A contract that costs nothing could have any size. Cut it to what this use needs."""
        contracts = contracts.copy()
        for free in np.flatnonzero(self.eur_per_mw == 0):
            contracts[free], shares = 0, self.availability.to_numpy()
            table = pd.DataFrame({"own": shares[:, free], "others": shares @ contracts})
            for used, periods in ((use * self.is_dear.to_numpy(), self.periods), (use, self.years)):
                sums = table.assign(used=used).groupby(periods.asi8).sum().query("own > 0")
                needed = ((sums["used"] - sums["others"]) / sums["own"]).to_numpy().max(initial=0)
                contracts[free] = max(contracts[free], min(needed, self.max_mw_per_mw.iloc[free]))
        return contracts

    def first_shortfall(self, needed_h: pd.Series, has_tank: bool) -> str | None:
        """In words, when the largest contracts first allow too few hours at full output."""
        yielded = self.availability @ self.max_mw_per_mw
        usable = yielded.clip(upper=1).where(self.is_dear, 1) if self.kind == "hourly" else None
        spans = []  # the hours allowed in each
        if usable is not None:
            spans.append(usable.groupby(usable.index.to_period("D")).sum())
        else:
            spans.append((yielded + ~self.is_dear).groupby(self.periods).sum())
        spans.append(yielded.groupby(self.years).sum())
        for allowed_h in spans:
            wanted_h = needed_h.groupby(needed_h.index.to_period(allowed_h.index.freq)).sum()
            short = allowed_h.index[allowed_h < wanted_h * (1 - 1e-9)]
            if len(short) and not (has_tank and allowed_h.sum() >= wanted_h.sum()):
                first = short[0]
                day = max(first.start_time, needed_h.index[0])
                when = f"on {first}" if first.freqstr == "D" else f"in {first}, from {day:%Y-%m-%d}"
                return (
                    f"first falls short {when}, when it may run for {allowed_h[first]:.1f} hours "
                    f"at full output and needs {wanted_h[first]:.1f}"
                )
        return None


def matching_in(
    price: pd.Series, availability: Mapping[str, pd.DataFrame], rule: Renewable
) -> Matching:
    """In the zone that the prices are named after. No contract earns money over a year."""
    contracts = pd.DataFrame([c.model_dump() for c in rule.contracts.values()], [*rule.contracts])
    contracts = contracts.rename_axis("contract")
    shares = pd.DataFrame({name: availability[name][price.name] for name in rule.contracts})
    shares = shares.rename_axis(columns="contract")
    margins = contracts["price_eur_per_mwh"].to_numpy() - price.to_numpy()[:, None]
    yearly_eur = (shares * margins).groupby(cost_years(price.index)).sum().clip(lower=0)
    return Matching(
        rule.matching,
        price > rule.cheap_eur_per_mwh,
        shares,
        contracts["max_mw_per_mw"].astype(float),
        yearly_eur.sum() * HOURS_PER_YEAR / len(price),
    )


def require_known_zones(supply: Supply, zones: Collection[str]) -> None:
    named = {
        "renewable.exempt_zones": supply.renewable.exempt_zones,
        "emissions.zones_g_per_mj": supply.emissions.zones_g_per_mj,
    }
    for key, given in named.items():
        if unknown := [zone for zone in given if zone not in zones]:
            raise InputError(
                f"supply.{key}: there is no zone '{unknown[0]}' in the study. "
                + suggestion(unknown[0], sorted(zones))
            )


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
