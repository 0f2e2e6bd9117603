"""Depreciation and tax. Both are assessed in nominal euros, and returned in real ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import ceil, floor

import numpy as np
import pandas as pd

from h2supply.appraisal import grants
from h2supply.appraisal.steps import ROUNDING_YEARS, Step, years_of
from h2supply.config.appraisal import Business

# When something was paid for, from when and until when it is written off, and the EUR a year.
_WriteOff = tuple[float, float, float, float]


def price_level(years: int, business: Business) -> np.ndarray:
    """Return the nominal euros per real euro in each of so many years, from 1 in year 0."""
    return (1 + business.inflation) ** np.arange(years, dtype=float)


def tax_eur(profit_eur: np.ndarray, business: Business) -> np.ndarray:
    """Return each year's tax on these real profits. Losses are carried forward, unindexed."""
    level = price_level(len(profit_eur), business)
    # With losses carried forward, all that has been taxed is the highest total so far.
    taxed = np.maximum.accumulate((profit_eur * level).cumsum().clip(min=0))
    return business.tax_rate * np.diff(taxed, prepend=0) / level


def depreciation_eur(steps: Sequence[Step], business: Business) -> np.ndarray:
    """Return each year's depreciation in real EUR. It loses value from the day of purchase."""
    schedule = depreciation_schedule(steps, business)
    years_since = np.subtract.outer(schedule.index.to_numpy(), schedule.columns.to_numpy(float))
    return (schedule.to_numpy(float) / (1 + business.inflation) ** years_since).sum(axis=1)


def depreciation_schedule(steps: Sequence[Step], business: Business) -> pd.DataFrame:
    """Return the straight-line depreciation of what no grant paid for, in EUR before inflation.

    It has a row for each year, and a column for each time at which something was paid for.
    """
    index = years_of(steps)
    years = index.to_numpy()
    columns: dict[float, np.ndarray] = defaultdict(lambda: np.zeros(len(years)))
    for paid, since, until, eur_per_year in _write_offs(steps, business):
        share_of_year = (years - since).clip(0, 1) - (years - until).clip(0, 1)
        columns[round(float(paid), 9)] += eur_per_year * share_of_year
    return pd.DataFrame(dict(sorted(columns.items())), index)


def _write_offs(steps: Sequence[Step], business: Business) -> Iterator[_WriteOff]:
    """Yield the write-off of each asset and each renewal, and a negative one for each grant."""

    def as_built(ready: float, since: float, until: float, eur: float) -> Iterator[_WriteOff]:
        for earlier in range(business.construction_years):
            yield ready - earlier, since, until, eur / business.construction_years

    starts = {step.start for step in steps}
    for step in steps:
        owned = step.owned.fillna({"age": 0}).groupby(["age", "lifetime_years"])
        for (age, life), eur in owned["investment_eur"].sum().items():
            lives = ceil((age + step.end - step.start) / life - ROUNDING_YEARS)
            for renewals in range(floor(age / life), lives):
                bought = step.start - age + renewals * life
                since, until = max(bought, step.start), min(bought + life, step.end)
                if renewals == 0 and bought in starts:
                    yield from as_built(bought, since, until, eur / life)
                else:
                    yield bought, since, until, eur / life
    for step, granted in grants.by_lifetime_eur(steps, business):
        for life, eur in granted.items():
            yield from as_built(step.start, step.start, step.start + life, -eur / life)
