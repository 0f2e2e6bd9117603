"""What a plan's load changes in the market, beyond its prices."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.finance import HOURS_PER_YEAR
from h2supply.supply.results.result import Result

TOTALS_FILE = "totals.json"


@dataclass(frozen=True)
class Effects:
    """The effects of a plan on the market, from the market's totals without the plan and with it.

    The hydrogen of industrial offtakers counts as part of the plan's.
    """

    before: dict[str, Any]
    after: dict[str, Any]
    kg: float  # sold over the horizon

    @classmethod
    def of(cls, result: Result, market: files.PathLike) -> "Effects | None":
        """Return the effects of a result, or None if either file of totals is missing.

        `market` is the folder of the market's first run, without the plan.
        """
        paths = Path(market, TOTALS_FILE), result.folder / TOTALS_FILE
        if not all(path.is_file() for path in paths):
            return None
        before, after = map(files.read_json, paths)
        yearly_kg = sum(part.summary["demand_kg_per_year"] for part in result.parts)
        return cls(before, after, yearly_kg * before["hours"] / HOURS_PER_YEAR)

    @property
    def system_eur_per_kg(self) -> float:
        return float(self.after["cost_eur"] - self.before["cost_eur"]) / self.kg

    @property
    def kg_co2_per_kg(self) -> float:
        """The market's added CO2, in kg per kg of hydrogen, or NaN if no generator states any."""
        if self.before["co2_t"] is None:
            return float("nan")
        return 1000 * float(self.after["co2_t"] - self.before["co2_t"]) / self.kg

    @property
    def energy_mwh(self) -> pd.Series:
        """The change in each carrier's energy, in MWh. The changes add up to the plan's load."""
        return self._both("energy_mwh").eval("after - before")

    @property
    def built(self) -> pd.Series:
        """The change in each extendable capacity, under names like `onwind, MW`."""
        if "capacities" not in self.before:
            return pd.Series(dtype=float)
        return self._both("capacities").eval("after - before")

    @property
    def congested_hours(self) -> pd.DataFrame:
        """The congested hours `before` and `after`, for each branch that is ever at its limit."""
        return self._both("congested_hours")

    def _both(self, key: str) -> pd.DataFrame:
        return pd.DataFrame(
            {"before": self.before[key], "after": self.after[key]}, dtype=float
        ).fillna(0)
