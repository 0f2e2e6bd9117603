"""Turning an investment into a yearly cost."""

DAYS_PER_YEAR = 365
HOURS_PER_DAY = 24
HOURS_PER_YEAR = DAYS_PER_YEAR * HOURS_PER_DAY


def annuity(rate: float, years: float) -> float:
    """Return the share of an investment to pay each year to repay it, with interest, in `years`."""
    return 1 / years if rate == 0 else rate / (1 - (1 + rate) ** -years)
