"""A plant's operation, for every linear program that needs it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.matching import Matching
from h2supply.supply.data.problem import Problem

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable


@dataclass(frozen=True, eq=False)
class Regime:
    """The rules that a plant runs under. Amounts are kg made, per kg a day of its load."""

    needed: np.ndarray  # in each period
    boil_off: float | None = None  # None without a tank
    converts_at_most: float | None = None  # a day, if its liquefier is sized for the peak demand
    may_vent: bool = False
    matching: Matching | None = None  # the renewable rule, where it applies
    span_h: int = HOURS_PER_DAY  # of a period, which is called a date even where it is an hour

    @classmethod
    def of(cls, problem: Problem, plant: Technology, zone: str | None = None) -> Regime:
        supply, per_day = problem.supply, HOURS_PER_DAY // problem.balance_h
        boil_off = plant.tank.boil_off_per_day
        if per_day > 1:
            boil_off = 1 - (1 - boil_off) ** (1 / per_day)
        return cls(
            needed=problem.factors.to_numpy().repeat(per_day) * plant.made_per_kg_sold / per_day,
            boil_off=boil_off if supply.storage.enabled and plant.electrolyses else None,
            converts_at_most=problem.peak if plant.steps and not supply.is_planning else None,
            may_vent=supply.minimum_output,
            matching=problem.matching.get(zone or "") if plant.electrolyses else None,
            span_h=problem.balance_h,
        )

    @property
    def dates(self) -> pd.Index:
        return pd.RangeIndex(len(self.needed), name="date")

    @property
    def hours(self) -> pd.Index:
        return pd.RangeIndex(self.span_h, name="hour")

    def by_date(self, hourly: Any) -> pd.DataFrame:
        return pd.DataFrame(np.reshape(hourly, (-1, self.span_h)), self.dates, self.hours)


@dataclass(frozen=True, eq=False)
class Operated:
    output: Variable  # by date and hour
    level: Variable | None  # at the end of each date
    tank: Variable | None
    contracts: Variable | None = None  # in kg per hour, like the capacity
    earning: Variable | None = None  # the part of each whose gain counts, by year and contract


def add_operation(
    model: Model, name: str, regime: Regime, load: Any, capacity: Any, unmet: Variable | None = None
) -> Operated:
    """Add plants that meet their `load`, an expression with a term for each of them.

    A `capacity` that is a number is only a bound on each hour, which makes a program far quicker.
    `unmet` lets each date fall short.
    """
    plants = list(load.indexes.values())
    is_fixed = isinstance(capacity, float)
    output = model.add_variables(
        0, capacity if is_fixed else np.inf, [*plants, regime.dates, regime.hours], f"{name}_output"
    )
    if not is_fixed:
        model.add_constraints(output <= capacity, name=f"{name}_output_within_capacity")

    kept = load * pd.Series(regime.needed, regime.dates)  # sold, or put into the tank
    if unmet is not None:
        kept = kept - unmet
    level = tank = contracts = earning = None
    if regime.boil_off is not None:
        level = model.add_variables(0, coords=[*plants, regime.dates], name=f"{name}_level")
        tank = model.add_variables(0, coords=plants or None, name=f"{name}_tank")
        model.add_constraints(level <= tank, name=f"{name}_level_within_tank")
        kept = kept - withdrawn(level, regime.boil_off)
        if regime.converts_at_most:
            peak = load * regime.converts_at_most
            model.add_constraints(kept <= peak, name=f"{name}_day_within_conversion")
    sign = ">=" if regime.may_vent else "="
    model.add_constraints(output.sum("hour") - kept, sign, 0, name=f"{name}_daily_balance")
    if regime.matching:
        contracts = _add_matching(model, name, regime, regime.matching, output, capacity)
        if regime.matching.counts_gain:
            earning = _add_earning(model, name, regime, regime.matching, output, contracts)
    return Operated(output, level, tank, contracts, earning)


def _add_matching(
    model: Model, name: str, regime: Regime, rule: Matching, output: Variable, capacity: Any
) -> Variable:
    """Contracts that yield the use of each period's dear hours, and all use of each year."""
    import xarray as xr

    def by_day(hourly: pd.Series) -> xr.DataArray:
        return xr.DataArray(regime.by_date(hourly.to_numpy()))

    def covered(use: LinearExpression, periods: pd.Index, label: str) -> None:
        of_date = periods[:: regime.span_h]
        for period, full_hours in rule.availability.groupby(periods).sum().iterrows():
            used = use.isel(date=np.flatnonzero(of_date == period)).sum()
            model.add_constraints(used <= (contracts * full_hours).sum(), name=f"{label}_{period}")

    most = rule.max_mw_per_mw * (capacity if isinstance(capacity, float) else np.inf)
    contracts = model.add_variables(0, most, name=f"{name}_contracts")
    if not isinstance(capacity, float):
        model.add_constraints(contracts <= capacity * rule.max_mw_per_mw, name=f"{name}_at_most")
    is_dear = by_day(rule.is_dear)
    if rule.kind != "hourly":
        covered((output * is_dear.astype(float)).sum("hour"), rule.periods, f"{name}_matched_in")
    elif is_dear.any():
        shares = xr.concat(
            [by_day(s) for _, s in rule.availability.items()], rule.availability.columns
        )
        hourly_yield = (contracts * shares).sum("contract")
        model.add_constraints(output <= hourly_yield, name=f"{name}_matched_hourly", mask=is_dear)
    covered(output.sum("hour"), rule.years, f"{name}_contracted_in")
    return contracts


def _add_earning(
    model: Model, name: str, regime: Regime, rule: Matching, output: Variable, contracts: Variable
) -> Variable:
    """A contract gains only on the electrolyser's own use, so no plant is built to trade power."""
    full_hours = rule.full_hours
    coords = [full_hours.index, full_hours.columns]
    earning = model.add_variables(0, coords=coords, name=f"{name}_earning")
    model.add_constraints(earning <= contracts, name=f"{name}_earning_within_contract")
    year_of_date = rule.cost_years[:: regime.span_h]
    for year, hours in full_hours.iterrows():
        used = output.isel(date=np.flatnonzero(year_of_date == year)).sum()
        earned_on = (earning.sel(year=year, drop=True) * hours).sum()
        model.add_constraints(earned_on <= used, name=f"{name}_earning_within_use_{year}")
    return earning


def withdrawn(level: Variable, boil_off: float) -> LinearExpression:
    """What a tank gives out on each `date`. The last midnight leads on to the first day."""
    before = level.isel(date=np.roll(np.arange(level.sizes["date"]), 1))
    return (1 - boil_off) * before.assign_coords(date=level.indexes["date"]) - level
