"""The data that shapes a site's model, and the prices that make its objective."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.matching import Matching
from h2supply.supply.data.problem import Problem


@dataclass(frozen=True, eq=False)
class OperatingRules:
    """All that a site's variables and constraints depend on.

    Hydrogen is balanced once in each period, which is a day for stations and an hour for a works.
    Amounts of it are in kg made, for each kg a day of the site's throughput.
    """

    needed: np.ndarray  # in each period
    boil_off: float | None = None  # a share of the tank's level in each period; None without a tank
    converts_at_most: float | None = None  # a day, if the liquefier is sized for the peak demand
    may_vent: bool = False
    matching: Matching | None = None  # the renewable rule, where it applies
    period_h: int = HOURS_PER_DAY
    electrolysis_mwh_per_kg: float = 0.05
    conversion_mwh_per_kg: float = 0  # to compress, liquefy or bind it

    @classmethod
    def of(cls, problem: Problem, plant: Technology, zone: str | None = None) -> Self:
        """Return the rules for such a plant. Without a zone, no renewable rule applies."""
        supply, per_day = problem.supply, HOURS_PER_DAY // problem.balance_h
        boil_off = plant.tank.boil_off_per_day
        if per_day > 1:
            boil_off = 1 - (1 - boil_off) ** (1 / per_day)
        return cls(
            needed=problem.factors.to_numpy().repeat(per_day) * plant.made_per_kg_sold / per_day,
            boil_off=boil_off if supply.storage.enabled and plant.electrolyses else None,
            converts_at_most=problem.peak if plant.shares_conversion else None,
            may_vent=supply.minimum_output,
            matching=problem.matching.get(zone or "") if plant.electrolyses else None,
            period_h=problem.balance_h,
            electrolysis_mwh_per_kg=problem.mw_per_kg_per_h,
            conversion_mwh_per_kg=plant.conversion_kwh_per_kg / 1000,
        )

    @property
    def ties_periods(self) -> bool:
        """Whether one period's operation limits another's. If not, sorting finds the optimum."""
        return self.boil_off is not None or self.matching is not None

    @property
    def periods(self) -> pd.Index:
        return pd.RangeIndex(len(self.needed), name="period")

    @property
    def hours(self) -> pd.Index:
        """The hours within a period."""
        return pd.RangeIndex(self.period_h, name="hour")

    def by_period(self, hourly: Any) -> pd.DataFrame:
        """Return hourly values as a table with a row for each period."""
        return pd.DataFrame(np.reshape(hourly, (-1, self.period_h)), self.periods, self.hours)


@dataclass(frozen=True, eq=False)
class SitePrices:
    """The coefficients of a site's running cost, scaled so that its horizon costs a year."""

    import_eur_per_mwh: Any  # by period and hour: the price of power, and the grid's fee on it
    running_eur_per_kg: float = 0  # stack wear and water
    tank_eur_per_kg: float = 0  # of its size

    @classmethod
    def of(cls, problem: Problem, plant: Technology, zone: str | None) -> Self:
        """Ask the cost terms for them. Without a zone, the market price of power is left out."""
        mwh_per_kg = plant.kwh_per_kg / 1000
        unpriced_eur = coefficients.wear_eur_per_kg(problem, plant) / problem.years
        running_eur = unpriced_eur - plant.fees.grid_eur_per_mwh * mwh_per_kg / problem.years
        made_eur: Any = unpriced_eur
        if zone is not None:
            hourly_eur = coefficients.hourly_eur_per_kg(problem, plant, zone)
            made_eur = hourly_eur.reshape(-1, problem.balance_h)
        tank_eur = coefficients.storage_eur_per_kg(problem, plant)
        return cls((made_eur - running_eur) / mwh_per_kg, running_eur, tank_eur)
