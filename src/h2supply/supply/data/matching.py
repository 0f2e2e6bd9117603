"""The rule that makes an electrolyser's power renewable, after Regulation (EU) 2023/1184."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.config.renewable import Renewable
from h2supply.finance import HOURS_PER_YEAR
from h2supply.inputs.calendar import cost_years

PERIODS = {"hourly": "h", "monthly": "M", "yearly": "Y"}


@dataclass(frozen=True, eq=False)
class Matching:
    """The rule in one zone."""

    kind: str
    is_dear: pd.Series  # by hour: whether its use must be matched in its own period
    availability: pd.DataFrame  # by hour and contract
    max_mw_per_mw: pd.Series  # by contract
    eur_per_mw: pd.Series  # a year
    gain_eur_per_mw: pd.Series  # a year: what it earns in years when it beats the market
    margin: float

    @cached_property
    def periods(self) -> pd.Index:
        return self.is_dear.index.to_period(PERIODS[self.kind])

    @cached_property
    def years(self) -> pd.Index:
        return self.is_dear.index.to_period("Y")

    def without_spare(self, contracts: np.ndarray, use: np.ndarray) -> np.ndarray:
        """A contract that costs nothing could have any size. Cut it to what this use needs,
        even if it yields less by the margin."""
        contracts = contracts.copy()
        for free in np.flatnonzero(self.eur_per_mw == 0):
            contracts[free], shares = 0, self.availability.to_numpy()
            table = pd.DataFrame({"own": shares[:, free], "others": shares @ contracts})
            for used, periods in ((use * self.is_dear.to_numpy(), self.periods), (use, self.years)):
                sums = table.assign(used=used).groupby(periods.asi8).sum().query("own > 0")
                needed = ((sums["used"] - sums["others"]) / sums["own"]).to_numpy().max(initial=0)
                contracts[free] = max(contracts[free], min(needed, self.max_mw_per_mw.iloc[free]))
        generous = np.minimum(contracts / (1 - self.margin), self.max_mw_per_mw)
        return np.where(self.eur_per_mw == 0, generous, contracts)

    def unmatched(self, contracts: pd.Series, use: pd.Series) -> float:
        """The use of dear hours that these contracts do not yield within its own period."""
        lacking = use * self.is_dear - self.availability @ contracts
        return float(lacking.groupby(self.periods).sum().clip(lower=0).sum())

    @property
    def most_full_hours(self) -> float:
        """What the largest contracts allow over the horizon, to a plant with a large tank."""
        hours = pd.DataFrame(
            {"dear": self.is_dear, "yielded": self.availability @ self.max_mw_per_mw}
        )
        hours = hours.assign(cheap=~self.is_dear).astype(float)
        sums = hours.groupby([self.years.asi8, self.periods.asi8]).sum()
        sums["allowed"] = sums["cheap"] + sums[["dear", "yielded"]].min(axis=1)
        return float(sums[["allowed", "yielded"]].groupby(level=0).sum().min(axis=1).sum())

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
    yearly_eur = (shares * margins).groupby(cost_years(price.index)).sum()
    return Matching(
        rule.matching,
        price > rule.cheap_eur_per_mwh,
        shares,
        contracts["max_mw_per_mw"].astype(float),
        yearly_eur.clip(lower=0).sum() * HOURS_PER_YEAR / len(price),
        (-yearly_eur).clip(lower=0).sum() * HOURS_PER_YEAR / len(price),
        rule.margin,
    )
