"""What grants pay of the investment."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from h2supply.appraisal.steps import Step, years_of
from h2supply.config.appraisal import Business


def covered(steps: Sequence[Step], business: Business) -> Sequence[Step]:
    """Return the steps whose investment grants apply to."""
    return steps if business.grants_every_step else steps[:1]


def by_lifetime_eur(steps: Sequence[Step], business: Business) -> Iterator[tuple[Step, pd.Series]]:
    """Yield each covered step with its grants in EUR, by the lifetime of what they pay for."""
    for step in covered(steps, business):
        shares = step.added["kind"].map(business.grant_share).astype(float)
        granted = step.added["investment_eur"] * shares
        yield step, granted.groupby(step.added["lifetime_years"]).sum()


def granted_eur(steps: Sequence[Step], business: Business) -> np.ndarray:
    """Return each step's grants, in EUR, in the year in which that step is ready."""
    eur = np.zeros(len(years_of(steps)))
    for step, granted in by_lifetime_eur(steps, business):
        eur[step.start] = granted.sum()
    return eur
