"""When each plan of a business case runs, and what it then holds and adds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.config.appraisal import Business
from h2supply.supply.solution.investment import kind_of, purchases
from h2supply.supply.solution.plan import Plan

ROUNDING_YEARS = 1e-9


@dataclass(frozen=True, eq=False)
class Step:
    """One plan of a business case. Years are those of the cash flow, from its first payment."""

    plan: Plan
    start: int  # the year at whose end it is ready
    end: int  # its last year of sales
    owned: pd.DataFrame  # the assets that it or an earlier step bought, with `kind` and `age`
    added: pd.DataFrame  # those of them that it builds


def steps_of(plans: Sequence[Plan], business: Business) -> list[Step]:
    """Return a step for each plan. Each runs until the next one's year, the last for `years`."""
    years = np.array([plan.problem.supply.year or 0 for plan in plans])
    starts = years - years[0] + business.ready_year
    ends = [*starts[1:], starts[-1] + business.years]
    portfolios = _portfolios(plans, starts)
    return [
        Step(plan, int(start), int(end), owned, added)
        for plan, start, end, (owned, added) in zip(plans, starts, ends, portfolios, strict=True)
    ]


def years_of(steps: Sequence[Step]) -> pd.RangeIndex:
    """Return the years of the cash flow, from 0 to the last year of sales."""
    return pd.RangeIndex(steps[-1].end + 1, name="year")


def added_eur(steps: Sequence[Step]) -> np.ndarray:
    """Return what the steps build, in EUR, in the year in which each is ready."""
    eur = np.zeros(len(years_of(steps)))
    for step in steps:
        eur[step.start] = step.added["investment_eur"].sum()
    return eur


def over_construction(ready_eur: np.ndarray, business: Business) -> np.ndarray:
    """Spread each year's amount evenly over the years of construction that end with that year."""
    paid_eur = np.zeros(len(ready_eur))
    for year in np.flatnonzero(ready_eur):
        first = year - business.construction_years + 1
        paid_eur[first : year + 1] += ready_eur[year] / business.construction_years
    return paid_eur


def shares_sold(steps: Sequence[Step], business: Business) -> np.ndarray:
    """Return the share of the planned sales that each year reaches, after any ramp-up."""
    shares, first = np.ones(len(years_of(steps))), steps[0].start + 1
    shares[first : first + len(business.ramp_up)] = business.ramp_up
    return shares


def _portfolios(
    plans: Sequence[Plan], starts: np.ndarray
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield, for each step, the assets that it holds and that any step bought, and those it adds.

    What stood before the first step is left out, and so goes on paying its yearly capital cost.
    """
    blocks: list[tuple[int, Plan, pd.DataFrame]] = []
    for start, plan in zip(starts, plans, strict=True):
        parts = [(added := purchases(plan)).assign(age=0.0)]
        if blocks and (standing := plan.problem.standing):
            parts.append(
                standing.rows.assign(age=plan.problem.supply.year - standing.rows["built"])
            )
        for then, earlier, bought in blocks:
            year, stands = earlier.problem.supply.year, plan.problem.blocks
            kept = [
                name
                for name, place in earlier.places.items()
                if any(block.built == year for block in stands.get(place, ()))
            ]
            parts.append(bought[bought["plant"].isin(kept)].assign(age=float(start - then)))
        blocks.append((start, plan, added))
        yield _with_kind(pd.concat(parts, ignore_index=True)), _with_kind(added)


def _with_kind(assets: pd.DataFrame) -> pd.DataFrame:
    """Return the assets that cost anything, each with its `kind`."""
    assets = assets[assets["investment_eur"] > 0]
    return assets.assign(kind=assets["component"].map(kind_of))
