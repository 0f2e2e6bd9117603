"""The rule that makes an electrolyser's power renewable, after Regulation (EU) 2023/1184."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from h2supply.inputs.calendar import cost_years

PERIODS = {"hourly": "h", "monthly": "M", "yearly": "Y"}


class PowerUse(NamedTuple):
    """A plant's hourly power, as the renewable rule counts it."""

    electrolysis: np.ndarray
    to_match: np.ndarray  # with any standby, and a battery's charge less its discharge
    own_output: np.ndarray  # of its generators

    @classmethod
    def of(cls, hourly: Any, generators: Iterable[str] = (), standby_share: float = 0) -> Self:
        """Return it from a table or a dict of the site model's flows."""
        electrolysis = np.asarray(hourly["electrolysis_mw"])
        further = hourly.get("charge_mw", 0) - hourly.get("discharge_mw", 0)
        further = further + standby_share * hourly.get("standby_mw", 0)
        own = sum((hourly[f"{name}_output_mw"] for name in generators), 0 * electrolysis)
        return cls(electrolysis, np.asarray(electrolysis + further), np.asarray(own))

    @property
    def bought(self) -> np.ndarray:
        """The electrolysis less the plant's own output, on which a cheap PPA earns."""
        return self.electrolysis - self.own_output


@dataclass(frozen=True, eq=False)
class Matching:
    """The renewable rule of one bidding zone, with the PPAs that are on offer there."""

    kind: str
    is_dear: pd.Series  # by hour: whether its use must be matched in its own period
    availability: pd.DataFrame  # by hour and contract
    max_mw_per_mw: pd.Series  # by contract
    eur_per_mw: pd.Series  # a year: what it loses in the years when the market is cheaper
    gain_eur_per_mw: pd.DataFrame  # by cost year and contract, scaled so that they add up to a year
    margin: float
    counts_gain: bool = False  # whether any gain lowers the cost of hydrogen

    @cached_property
    def periods(self) -> pd.Index:
        return self.is_dear.index.to_period(PERIODS[self.kind])

    @cached_property
    def years(self) -> pd.Index:
        return self.is_dear.index.to_period("Y")

    @cached_property
    def cost_years(self) -> pd.Index:
        """The year in which a PPA's gain or loss is settled, for each hour."""
        return cost_years(self.is_dear.index)

    @cached_property
    def full_hours(self) -> pd.DataFrame:
        """The MWh that one MW of each PPA yields, by cost year and PPA."""
        return self.availability.groupby(self.cost_years).sum()

    def earning(self, contracts: np.ndarray, use: np.ndarray) -> np.ndarray:
        """Return the part of each PPA's size whose gain counts, by cost year and PPA.

        Together those parts yield at most the year's `use`, which is hourly and in the unit of
        `contracts`. The PPA that gains the most per MWh comes first.
        """
        earning = np.zeros(self.gain_eur_per_mw.shape)
        if not self.counts_gain:
            return earning
        gains, full_hours = self.gain_eur_per_mw.to_numpy(), self.full_hours.to_numpy()
        for year, left in enumerate(pd.Series(use).groupby(self.cost_years.to_numpy()).sum()):
            gaining = np.flatnonzero(gains[year] > 0)
            for contract in gaining[np.argsort(-gains[year, gaining] / full_hours[year, gaining])]:
                size = min(contracts[contract], max(left, 0) / full_hours[year, contract])
                earning[year, contract] = size
                left -= size * full_hours[year, contract]
        return earning

    def counted_gain_eur(self, contracts_mw: np.ndarray, use_mw: np.ndarray) -> float:
        """Return what PPAs below the market price take off the cost, in EUR a year."""
        return float(np.vdot(self.earning(contracts_mw, use_mw), self.gain_eur_per_mw))

    def yearly_eur(self, contracts_mw: np.ndarray, use_mw: np.ndarray) -> float:
        """Return the PPAs' losses less their counted gain, in EUR a year."""
        losses_eur = float(contracts_mw @ self.eur_per_mw.to_numpy())
        return losses_eur - self.counted_gain_eur(contracts_mw, use_mw)

    def without_spare(self, contracts: np.ndarray, use: PowerUse) -> np.ndarray:
        """Return the PPAs' sizes, with those that never lose money cut to what is needed.

        Such a PPA could have any size. It keeps what the hourly `use` needs and earns on, even if
        it yields less by the margin.
        """
        earning, contracts = self.earning(contracts, use.bought).max(axis=0), contracts.copy()
        in_dear_hours = use.to_match * self.is_dear.to_numpy()
        for free in np.flatnonzero(self.eur_per_mw == 0):
            contracts[free], shares = 0, self.availability.to_numpy()
            table = pd.DataFrame({"own": shares[:, free], "others": shares @ contracts})
            table["others"] += use.own_output
            contracts[free] = earning[free]
            for used, periods in ((in_dear_hours, self.periods), (use.to_match, self.years)):
                sums = table.assign(used=used).groupby(periods.asi8).sum().query("own > 0")
                needed = ((sums["used"] - sums["others"]) / sums["own"]).to_numpy().max(initial=0)
                contracts[free] = max(contracts[free], min(needed, self.max_mw_per_mw.iloc[free]))
        generous = np.minimum(contracts / (1 - self.margin), self.max_mw_per_mw)
        return np.where(self.eur_per_mw == 0, generous, contracts)

    def unmatched(self, contracts: pd.Series, use: Any, own_output: Any = 0) -> float:
        """Return how much of the use in expensive hours these PPAs leave unmatched.

        Use is matched only by what the PPAs yield within the same period of matching. The result is
        in MWh if `contracts` and `use` are in MW.
        """
        lacking = use * self.is_dear - own_output - self.availability @ contracts
        return float(lacking.groupby(self.periods).sum().clip(lower=0).sum())

    @property
    def most_full_hours(self) -> float:
        """The full-load hours that the largest PPAs allow over the horizon, given a large tank."""
        hours = pd.DataFrame(
            {"dear": self.is_dear, "yielded": self.availability @ self.max_mw_per_mw}
        )
        hours = hours.assign(cheap=~self.is_dear).astype(float)
        sums = hours.groupby([self.years.asi8, self.periods.asi8]).sum()
        sums["allowed"] = sums["cheap"] + sums[["dear", "yielded"]].min(axis=1)
        return float(sums[["allowed", "yielded"]].groupby(level=0).sum().min(axis=1).sum())

    def first_shortfall(self, needed_h: pd.Series, has_tank: bool) -> str | None:
        """Say in words when the largest PPAs first allow too few hours at full output.

        Return None if no such shortfall is found.
        """
        yielded = self.availability @ self.max_mw_per_mw
        spans = []  # the hours allowed in each
        if self.kind == "hourly":
            usable = yielded.clip(upper=1).where(self.is_dear, 1)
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
