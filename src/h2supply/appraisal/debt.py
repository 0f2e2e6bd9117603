"""Loans for a share of the investment, and the cash flow that they leave to the equity."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from h2supply.appraisal.grants import granted_eur
from h2supply.appraisal.steps import Step, added_eur, over_construction
from h2supply.appraisal.tax import price_level, tax_eur
from h2supply.config.appraisal import Business, Debt
from h2supply.finance import annuity


def with_debt(
    flow: pd.DataFrame, steps: Sequence[Step], business: Business, debt: Debt
) -> pd.DataFrame:
    """Return a cash flow with further columns for its loans and its equity, in real EUR.

    The project's own columns stay as they are, since the WACC already stands for its financing.
    """
    flow = flow.assign(**_loans(steps, business, debt))
    operating = flow["revenue_eur"] + flow["premium_eur"] - flow["variable_eur"] - flow["fixed_eur"]
    operating -= flow.get("stacks_eur", 0)
    profit = operating - flow["depreciation_eur"] - flow["interest_eur"]
    tax, service = tax_eur(profit.to_numpy(), business), flow["debt_service_eur"]
    return flow.assign(
        tax_with_debt_eur=tax,
        equity_eur=flow["net_eur"] + flow["tax_eur"] - tax + flow["borrowed_eur"] - service,
        dscr=(operating - tax) / service.where(service > 0),
    )


def _loans(steps: Sequence[Step], business: Business, debt: Debt) -> dict[str, np.ndarray]:
    """Return the columns of the steps' loans, in real EUR by year.

    Each step borrows as it builds, and interest until it is ready is added to its loan. It then
    repays that in instalments that are equal in nominal euros.
    """
    to_finance = added_eur(steps) - granted_eur(steps, business)
    years, level = np.arange(len(to_finance)), price_level(len(to_finance), business)
    borrowed, service, interest = np.zeros((3, len(years)))
    for step in steps:
        own_eur = np.where(years == step.start, to_finance, 0)
        drawn = debt.share * over_construction(own_eur, business) * level
        principal = drawn @ (1 + debt.rate) ** (step.start - years)
        repaying = slice(step.start + 1, step.start + debt.term_years + 1)
        service[repaying] += principal * annuity(debt.rate, debt.term_years)
        borrowed += drawn
    owed = 0.0
    for year in years:
        interest[year] = debt.rate * owed
        owed += interest[year] + borrowed[year] - service[year]
        if abs(owed) < 1e-9 * borrowed.sum():  # All is repaid, but for rounding.
            owed = 0.0
    return {
        "to_finance_eur": to_finance,
        "borrowed_eur": borrowed / level,
        "interest_eur": interest / level,
        "debt_service_eur": service / level,
    }
