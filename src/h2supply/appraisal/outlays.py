"""What one plan, or the years of a build-out, sell and spend in each year."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.appraisal import Business
from h2supply.finance import annuity
from h2supply.supply.cost import terms
from h2supply.supply.solution.investment import kind_of, purchases
from h2supply.supply.solution.plan import Plan

COLUMNS = ["sold_kg", "variable_eur", "fixed_eur", "investment_eur", "grants_eur", "residual_eur"]
COLUMNS += ["depreciation_eur"]
_ROUNDING = 1e-9  # of a year


def outlays(plans: Sequence[Plan], business: Business) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables by year from 0: one of the `COLUMNS`, and the investment by kind, in EUR.

    Each plan runs until the next one's year. What is then not kept is credited at its remaining
    value.
    """
    years = np.array([plan.problem.supply.year or 0 for plan in plans])
    starts, wacc = years - years[0], plans[0].problem.wacc
    ends = [*starts[1:], starts[-1] + business.years]
    table = pd.DataFrame(0.0, pd.RangeIndex(ends[-1] + 1, name="year"), COLUMNS)
    spent: dict[str, np.ndarray] = {}
    for plan, owned, start, end in zip(
        plans, _portfolios(plans, starts), starts, ends, strict=True
    ):
        running = slice(start + 1, end)
        invested, life = owned["investment_eur"], owned["lifetime_years"]
        variable = _following_sales_eur(plan)
        capital = invested @ annuity(plan.problem.wacc, life)
        table.loc[running, COLUMNS[:3]] = (
            plan.problem.yearly_kg,
            variable,
            plan.cost_eur - variable - capital,
        )
        table.loc[running, "depreciation_eur"] = (invested / life).sum()
        for (kind, age, span), eur in (
            owned.groupby(["kind", "age", "lifetime_years"])["investment_eur"].sum().items()
        ):
            flow = spent.setdefault(kind, np.zeros(len(table)))
            flow[start : end + 1] += eur * _paid(age, span, end - start, wacc)
            if end < ends[-1]:
                flow[end] -= eur * _worth(age + end - start, span, wacc)
            else:
                table.loc[end, "residual_eur"] += eur * _worth(age + end - start, span, wacc)
    by_kind = pd.DataFrame(spent, table.index)
    table["investment_eur"] = by_kind.sum(axis=1)
    _add_grants(table, plans[0], business)
    shares = np.ones(len(table))
    shares[1 : len(business.ramp_up) + 1] = business.ramp_up
    table[COLUMNS[:2]] = table[COLUMNS[:2]].mul(shares, axis="index")
    for year, share in enumerate(business.ramp_up, start=1):
        plan = plans[int(np.searchsorted(starts, year)) - 1]
        table.loc[year, "variable_eur"] -= _gain_beyond_proportion_eur(plan, share)
    return table, by_kind.loc[:, by_kind.any()]


def _following_sales_eur(plan: Plan) -> float:
    uses: list[Any] = [*plan.uses.values(), *(to for _, to in plan.deliveries)]
    return float(sum(np.sum(terms.following_sales_eur(plan.problem, use)) for use in uses))


def _gain_beyond_proportion_eur(plan: Plan, share_sold: float) -> float:
    """Return how far the PPAs' yearly gain at reduced sales exceeds a pro rata share, in EUR.

    A plant that sells less uses its cheapest PPA first, so that gain falls less than the sales do.
    """
    in_proportion = share_sold * plan.counted_gain_eur().sum()
    return float(plan.counted_gain_eur(share_sold).sum() - in_proportion)


def _portfolios(plans: Sequence[Plan], starts: np.ndarray) -> Iterator[pd.DataFrame]:
    """Yield, for each step, the assets that it holds and that any step bought.

    Each has its `kind` and `age`. What stood before the first step is left out, and so goes on
    paying its yearly capital cost.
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
        owned = pd.concat(parts, ignore_index=True).query("investment_eur > 0")
        yield owned.assign(kind=owned["component"].map(kind_of))


def _paid(age: float, life: float, years: int, wacc: float) -> np.ndarray:
    """Return what is paid in each year for one EUR of an asset.

    That is its worth at the start, and each renewal within the years. A renewal that falls within a
    year is paid at that year's end, with interest.
    """
    paid = np.zeros(years + 1)
    paid[0] = _worth(age, life, wacc) if age else 1.0
    for due in np.arange(_left(age, life) if age else life, years - _ROUNDING, life):
        year = ceil(due - _ROUNDING)
        paid[year] += (1 + wacc) ** (year - due)
    return paid


def _left(age: float, life: float) -> float:
    """Return the years left of an asset's present life, which is zero just as a life ends."""
    return max(ceil(age / life - _ROUNDING) * life - age, 0)


def _worth(age: float, life: float, wacc: float) -> float:
    """Return the present value of an asset's remaining annuities, as a share of its price."""
    left = _left(age, life)
    return annuity(wacc, life) / annuity(wacc, left) if left > _ROUNDING else 0.0


def _add_grants(table: pd.DataFrame, first: Plan, business: Business) -> None:
    """Add the grants to year 0 of the table, and take what they pay for out of the depreciation."""
    added = purchases(first)
    shares = added["component"].map(kind_of).map(business.grants).astype(float).fillna(0)
    granted = (added["investment_eur"] * shares).groupby(added["lifetime_years"]).sum()
    table.loc[0, "grants_eur"] = granted.sum()
    for life, eur in granted.items():
        table.loc[1:, "depreciation_eur"] -= (
            eur / life * (life - table.index[:-1].to_numpy()).clip(0, 1)
        )
