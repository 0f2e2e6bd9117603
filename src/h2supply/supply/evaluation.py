"""Trying a plan on other years' prices, each beside the best plan for that year alone."""

import logging
from calendar import isleap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf, nan
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InputError, listing
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.inputs.calendar import by_calendar, cost_years
from h2supply.supply.data.assembly import over_horizon
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.rescheduling import rescheduled
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply

logger = logging.getLogger(__name__)

UNMET_COLUMNS = ["year", "plant", "date", "unmet_kg"]


@dataclass(frozen=True, eq=False)
class Trial:
    """The costs of a plan at other years' prices, and the demand that it leaves unmet.

    `years` has `cost_eur_per_kg`, `best_eur_per_kg` and `regret`, the share by which the first
    exceeds the second. A year with a row in `unmet` has no cost. Works beside the stations have the
    same columns, with `works_` before each.
    """

    years: pd.DataFrame
    unmet: pd.DataFrame


def try_plan(
    plan: Plan,
    prices_eur_per_mwh: pd.DataFrame,
    solver: Solver,
    profile: pd.Series | None = None,
    availability: Mapping[str, pd.DataFrame] | None = None,
    source: str = "prices",
    demand_scale: float = 1,
) -> Trial:
    """Run a plan at each year's prices, and compare it with the best plan for that year.

    Without a `profile` or a PPA's `availability`, the plan's own is repeated by date.
    """
    if not 0 < demand_scale < inf:
        raise InputError(f"demand_scale: must be a number above 0, not {demand_scale:g}.")
    own = plan.problem
    own = replace(own, sources=replace(own.sources, prices=source))
    availability = dict(availability or {})
    as_planned = profile is None and not availability and _are_own(prices_eur_per_mwh, own)
    is_as_reported = as_planned and demand_scale == 1 and len(plan.yearly_eur_per_kg) > 1
    contracts = own.supply.renewable.contracts
    varying = {
        name: each for name, each in own.availability.items() if contracts[name].availability
    }
    if borrowed := [
        name
        for name, table in (varying | dict(own.series)).items()
        if name not in availability and not prices_eur_per_mwh.index.isin(table.index).all()
    ]:
        logger.warning(
            "The plan's own availability of %s is repeated, hour for hour, though it may not be "
            "the weather that made these prices. Give each year's own to have it count.",
            listing(borrowed),
        )
    rows, unmet = [], []
    for year, prices in _by_year(prices_eur_per_mwh, source, warn=not as_planned):
        problem = in_hours(own, prices, profile, availability, demand_scale)
        row, afresh = {"year": year}, _afresh(year, problem, solver)
        for number, (part, tried) in enumerate(zip(plan.parts, problem.parts, strict=True)):
            cost, short_kg = nan, 0.0
            if is_as_reported:  # Its tanks may span New Year.
                cost = part.yearly_eur_per_kg[year]
            elif isinstance(outcome := rescheduled(part, as_built(tried, part), solver), Plan):
                cost = outcome.cost_eur_per_kg
            else:
                unmet.append(outcome.assign(year=year))
                short_kg = outcome["unmet_kg"].sum()
                _warn_of_unmet(year, outcome)
            best = afresh.parts[number] if afresh else None
            found = _row(year, cost, best, len(tried.factors), short_kg)
            prefix = "works_" if part is plan.works else ""
            row |= {prefix + key: value for key, value in found.items()}
        rows.append({key: value for key, value in row.items() if key != "works_days"})
    short = pd.concat(unmet, ignore_index=True) if unmet else pd.DataFrame(columns=UNMET_COLUMNS)
    return Trial(pd.DataFrame(rows).set_index("year"), short[UNMET_COLUMNS])


def _are_own(prices: pd.DataFrame, own: Problem) -> bool:
    planned = own.prices_eur_per_mwh
    zones = sorted({*own.zones, *own.every_site["zone"]})
    if not prices.index.equals(planned.index) or not {*zones} <= {*prices}:
        return False
    factors = [own.supply.price_factors.get(zone, 1) for zone in zones]
    return np.allclose(prices[zones] * factors, planned[zones], rtol=1e-9, atol=1e-9)


def _by_year(prices: pd.DataFrame, source: str, warn: bool) -> Iterator[tuple[int, pd.DataFrame]]:
    for _, part in prices.groupby(cost_years(prices.index)):
        first, last, days = part.index[0], part.index[-1], len(part) // HOURS_PER_DAY
        if warn and (first.year != last.year or days < DAYS_PER_YEAR + isleap(first.year)):
            logger.warning(
                f"{source}: has only a part of the year {first.year}: {days} days, from "
                f"{first.date()} to {last.date()}. Their cost is scaled to a year, and is not that "
                "of the whole year."
            )
        yield first.year, part


def in_hours(
    own: Problem,
    prices: pd.DataFrame,
    profile: pd.Series | None,
    availability: Mapping[str, pd.DataFrame],
    scale: float,
) -> Problem:
    """Return the problem at other prices, and with its demand multiplied by `scale`.

    By default it keeps its own profile and availability, repeated by date.
    """
    days = prices.index[::HOURS_PER_DAY]
    hourly = {**own.availability, **own.series}
    shares = {name: by_calendar(table, prices.index) for name, table in hourly.items()}
    firm = [name for name, c in own.supply.renewable.in_use.items() if not c.availability]
    shares = {name: table for name, table in shares.items() if name not in firm} | {**availability}
    if profile is not None:
        own = replace(own, sources=replace(own.sources, profile="the profile"))
    elif own.factors.nunique() > 1:
        profile = by_calendar(own.factors.to_frame(), days).iloc[:, 0]
        if profile.isna().any():
            raise InputError(
                f"{own.input_names.prices}: the plan's own profile of demand lacks "
                f"{listing(days[profile.isna()].strftime('%d %B'), 3)}. Give another profile."
            )
        # Factors are taken relative to their mean, so this keeps each date's kg as they were.
        scale, profile = scale * profile.mean(), profile / profile.mean()
    return over_horizon(own.with_demand_scaled(scale), prices, profile, shares)


def as_built(tried: Problem, plan: Plan) -> Problem:
    """Return `tried` with stations, buffers and fleet as large as the plan's peak day made them."""
    own = plan.problem
    built_peak = own.peak * own.yearly_kg / tried.yearly_kg
    if tried.peak > built_peak * 1.001 and len(own.stations):
        logger.warning(
            f"{tried.factors.index[0].year}: the peak day has {tried.peak / built_peak:.3g} times "
            "the demand planned for. Any more stations and vehicles that it takes are paid for."
        )
    return replace(tried, built_peak=built_peak)


def _afresh(year: int, problem: Problem, solver: Solver) -> Plan | None:
    try:
        return solve_supply(problem, solver)
    except InputError as error:
        logger.warning("%d: no new plan can meet the demand either. %s", year, error)
        return None


def _row(year: int, cost: float, afresh: Plan | None, days: int, unmet_kg: float) -> dict[str, Any]:
    best = bound = nan
    if afresh:
        best = float(np.fmin(afresh.cost_eur_per_kg, cost))
        bound = min(afresh.bound_eur / afresh.problem.yearly_kg, best)
    logger.info("%d: %.4f EUR/kg, where a new plan would cost %.4f.", year, cost, best)
    return {
        "cost_eur_per_kg": cost,
        "best_eur_per_kg": best,
        "regret": (cost - best) / abs(best),
        "regret_eur_per_kg": cost - best,
        "best_gap": (best - bound) / abs(best),
        "days": days,
        "unmet_kg": unmet_kg,
    }


def _warn_of_unmet(year: int, unmet: pd.DataFrame) -> None:
    first = unmet.loc[unmet["date"].idxmin()]
    logger.warning(
        f"{year}: the plan cannot make {unmet['unmet_kg'].sum():,.0f} kg at "
        f"{listing(unmet['plant'].unique())}, first on {first['date'].date()} at {first['plant']}. "
        "So it has no cost for that year."
    )
