"""The data that shapes a site's model, and the prices that make its objective."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.model.matching import Matching
from h2supply.model.options import NO_OPTIONS, SiteOptions


@dataclass(frozen=True, eq=False)
class OperatingRules:
    """All that a site's variables and constraints depend on.

    Hydrogen is balanced once in each period, which is a day for stations and an hour for a works.
    Amounts of it are in kg made, for each kg a day of the site's throughput.
    """

    needed: np.ndarray  # in each period: the demand profile's factor, raised by the losses
    boil_off: float | None = None  # a share of the tank's level in each period; None without a tank
    converts_at_most: float | None = None  # a day, if the liquefier is sized for the peak demand
    may_vent: bool = False
    matching: Matching | None = None  # the renewable rule, where it applies
    period_h: int = HOURS_PER_DAY
    electrolysis_mwh_per_kg: float = 0.05
    conversion_mwh_per_kg: float = 0  # to compress, liquefy or bind it
    settings: Mapping[str, Any] = field(default_factory=dict)  # the sections that assets ask for
    options: SiteOptions = NO_OPTIONS

    @property
    def periods(self) -> pd.Index:
        return pd.RangeIndex(len(self.needed), name="period")

    @property
    def hours(self) -> pd.Index:
        """The index of the hours within one period."""
        return pd.RangeIndex(self.period_h, name="hour")

    def by_period(self, hourly: Any) -> pd.DataFrame:
        """Return hourly values as a table with a row for each period."""
        return pd.DataFrame(np.reshape(hourly, (-1, self.period_h)), self.periods, self.hours)


@dataclass(frozen=True, eq=False)
class SitePrices:
    """The coefficients of a site's running cost, scaled so that its horizon costs a year."""

    import_eur_per_mwh: Any  # by period and hour: the price of power, and the grid's fee on it
    running_eur_per_kg: float = 0  # stack wear and water
    of_columns: Mapping[str, Any] = field(default_factory=dict)  # of any other variable, by name
