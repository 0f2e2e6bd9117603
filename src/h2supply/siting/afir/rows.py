"""Handing rows that differ in shape to linopy, where each is a few variables by their numbers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.solving import solver

if TYPE_CHECKING:
    from linopy import LinearExpression, Model

Sum = dict[int, float]  # coefficients by variable
Row = tuple[Sum, float, float]  # with its least and its most

LABEL = "Siting stations"


@solver.by_label()
def minimise(
    objective: Sum, rows: list[Row], integers: int, count: int, settings: Solver
) -> tuple[np.ndarray, float]:
    """Minimise the objective, and return the binary variables' values and a lower bound.

    There are `count` variables, all between 0 and 1. The first `integers` of them are binary.
    """
    import xarray as xr

    if any(not row and least > 0 for row, least, _ in rows):
        raise InfeasibleError(f"{LABEL}: a stretch has no candidate.")
    model, numbers = solver.new_model(), pd.RangeIndex(count, name="variable")
    whole = model.add_variables(coords=[numbers[:integers]], name="whole", binary=True)
    labels = np.append(whole.labels, model.add_variables(0, 1, [numbers[integers:]]).labels)
    families = defaultdict(list)  # Rows of like length go together, since linopy pads them.
    for row, least, most in rows:
        for sign, side in ({"=": least} if least == most else {">=": least, "<=": most}).items():
            if row and math.isfinite(side):
                families[sign, len(row) > 8].append((row, side))
    for (sign, _), family in families.items():
        sums, sides = zip(*family, strict=True)
        model.add_constraints(_sums(model, labels, sums), sign, xr.DataArray([*sides], dims="row"))
    model.add_objective(_sums(model, labels, [objective]).sum())
    bound = solver.solve(model, settings, LABEL).bound
    return whole.solution.to_numpy(), bound


def _sums(model: Model, labels: np.ndarray, rows: Sequence[Sum]) -> LinearExpression:
    import xarray as xr
    from linopy import LinearExpression

    shape = len(rows), max(map(len, rows))
    variables, coefficients = np.full(shape, -1), np.zeros(shape)
    for number, row in enumerate(rows):
        variables[number, : len(row)] = labels[list(row)]
        coefficients[number, : len(row)] = list(row.values())
    terms = {"vars": (("row", "_term"), variables), "coeffs": (("row", "_term"), coefficients)}
    return LinearExpression(xr.Dataset(terms), model)
