"""What one plan, or the years of a build-out, sell and spend in each year."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from h2supply.appraisal.grants import granted_eur
from h2supply.appraisal.stacks import stacks_eur
from h2supply.appraisal.steps import (
    ROUNDING_YEARS,
    Step,
    added_eur,
    over_construction,
    shares_sold,
    steps_of,
    years_of,
)
from h2supply.appraisal.tax import depreciation_eur
from h2supply.config.appraisal import Business
from h2supply.finance import annuity
from h2supply.supply.cost import terms
from h2supply.supply.solution.plan import Plan

COLUMNS = ["sold_kg", "variable_eur", "fixed_eur", "investment_eur", "grants_eur", "residual_eur"]
COLUMNS += ["depreciation_eur"]


def outlays(plans: Sequence[Plan], business: Business) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables by year from 0: one of the `COLUMNS`, and the investment by kind, in EUR.

    Each plan runs until the next one's year. What is then not kept is credited at its remaining
    value. The first table has an investment as it is paid, and the second when it is ready. With
    `stack_replacement`, the first also has `stacks_eur`.
    """
    steps, wacc = steps_of(plans, business), plans[0].problem.wacc
    table = pd.DataFrame(0.0, years_of(steps), COLUMNS)
    spent: dict[str, np.ndarray] = {}
    for step in steps:
        plan, owned, start, end = step.plan, step.owned, step.start, step.end
        running = slice(start + 1, end)
        invested, life = owned["investment_eur"], owned["lifetime_years"]
        variable = _following_sales_eur(plan)
        capital = invested @ annuity(plan.problem.wacc, life)
        table.loc[running, COLUMNS[:3]] = (
            plan.problem.yearly_kg,
            variable,
            plan.net_cost_eur - variable - capital,
        )
        for (kind, age, span), eur in (
            owned.groupby(["kind", "age", "lifetime_years"])["investment_eur"].sum().items()
        ):
            flow = spent.setdefault(kind, np.zeros(len(table)))
            flow[start : end + 1] += eur * _paid(age, span, end - start, wacc)
            if step is not steps[-1]:
                flow[end] -= eur * _worth(age + end - start, span, wacc)
            elif business.residual_value:
                table.loc[end, "residual_eur"] += eur * _worth(age + end - start, span, wacc)
    by_kind = pd.DataFrame(spent, table.index)
    built_eur = added_eur(steps)
    table["investment_eur"] = by_kind.sum(axis=1)
    table["investment_eur"] += over_construction(built_eur, business) - built_eur
    table = with_grants(table, steps, business)
    shares = shares_sold(steps, business)
    table[COLUMNS[:2]] = table[COLUMNS[:2]].mul(shares, axis="index")
    for year, share in enumerate(business.ramp_up, start=steps[0].start + 1):
        plan = next(step.plan for step in steps if year <= step.end)
        table.loc[year, "variable_eur"] -= _gain_beyond_proportion_eur(plan, share)
    if business.stack_replacement:
        wear_eur, table["stacks_eur"] = stacks_eur(steps, shares)
        table["variable_eur"] -= wear_eur
    return table, by_kind.loc[:, by_kind.any()]


def with_grants(table: pd.DataFrame, steps: Sequence[Step], business: Business) -> pd.DataFrame:
    """Return the table with these settings' grants, and the depreciation of what they leave."""
    return table.assign(
        grants_eur=over_construction(granted_eur(steps, business), business),
        depreciation_eur=depreciation_eur(steps, business),
    )


def _following_sales_eur(plan: Plan) -> float:
    uses: list[Any] = [*plan.uses.values(), *(to for _, to in plan.deliveries)]
    if plan.pipes:
        uses.append(plan.pipe_use)
    return float(sum(np.sum(terms.following_sales_eur(plan.problem, use)) for use in uses))


def _gain_beyond_proportion_eur(plan: Plan, share_sold: float) -> float:
    """Return how far the PPAs' yearly gain at reduced sales exceeds a pro rata share, in EUR.

    A plant that sells less uses its cheapest PPA first, so that gain falls less than the sales do.
    """
    in_proportion = share_sold * plan.counted_gain_eur().sum()
    return float(plan.counted_gain_eur(share_sold).sum() - in_proportion)


def _paid(age: float, life: float, years: int, wacc: float) -> np.ndarray:
    """Return what is paid in each year for one EUR of an asset.

    That is its worth at the start, and each renewal within the years. A renewal that falls within a
    year is paid at that year's end, with interest.
    """
    paid = np.zeros(years + 1)
    paid[0] = _worth(age, life, wacc) if age else 1.0
    for due in np.arange(_left(age, life) if age else life, years - ROUNDING_YEARS, life):
        year = ceil(due - ROUNDING_YEARS)
        paid[year] += (1 + wacc) ** (year - due)
    return paid


def _left(age: float, life: float) -> float:
    """Return the years left of an asset's present life, which is zero just as a life ends."""
    return max(ceil(age / life - ROUNDING_YEARS) * life - age, 0)


def _worth(age: float, life: float, wacc: float) -> float:
    """Return the present value of an asset's remaining annuities, as a share of its price."""
    left = _left(age, life)
    return annuity(wacc, life) / annuity(wacc, left) if left > ROUNDING_YEARS else 0.0
