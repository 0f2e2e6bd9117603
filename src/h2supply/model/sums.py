"""Two ways to line up a linopy variable with the rows of a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

import pandas as pd

if TYPE_CHECKING:
    from linopy import LinearExpression, Variable

Terms = TypeVar("Terms", "Variable", "LinearExpression")


def at(labels: pd.Series, variable: Terms) -> Terms:
    """Return the variable or the sum at each row's label, along the table's own dimension."""
    (dimension,) = variable.indexes
    return variable.sel({dimension: labels.to_xarray()})


def summed(
    terms: Variable | LinearExpression, groups: pd.Series, wanted: pd.Index
) -> LinearExpression:
    """Return the sum of the terms in each wanted group, which is zero for one that has none."""
    sums = terms.groupby(groups.rename(wanted.name)).sum()
    return sums.reindex({wanted.name: wanted}).fillna(0)
