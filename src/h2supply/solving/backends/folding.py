"""A linopy model with its one-variable rows folded into bounds, and the way back.

PyPSA states every limit as a row, so that more than nine in ten of a market's rows are such.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from h2supply.solving.backends.linear import Optimum, Program

if TYPE_CHECKING:
    from linopy import Model


class Folded:
    """A linopy model with its one-variable rows folded into bounds.

    `program` is the smaller linear program. The constraints with the labels in `keep` stay rows in
    it.
    """

    def __init__(self, model: Model, keep: np.ndarray) -> None:
        matrices = model.matrices
        whole, self._model = Program.of(matrices), model
        lengths = np.diff(whole.starts)
        single = (lengths == 1) & ~np.isin(matrices.clabels, keep)
        self._variables = matrices.vlabels
        self._kept, self._folded = matrices.clabels[~single], matrices.clabels[single]

        entries = whole.starts[:-1][single]
        self._columns, self._factors = whole.columns[entries], whole.coefficients[entries]
        ends = np.array([whole.row_lower[single], whole.row_upper[single]]) / self._factors
        least, most = np.where(self._factors > 0, ends, ends[::-1])
        lower, upper = whole.lower.copy(), whole.upper.copy()
        np.maximum.at(lower, self._columns, least)
        np.minimum.at(upper, self._columns, most)
        self._sets_lower = np.isfinite(least) & (least == lower[self._columns])
        self._sets_upper = np.isfinite(most) & (most == upper[self._columns])

        stays = np.repeat(~single, lengths)
        self.program = Program(
            whole.cost,
            lower,
            upper,
            whole.row_lower[~single],
            whole.row_upper[~single],
            np.append(0, lengths[~single].cumsum()).astype(np.int32),
            whole.columns[stays],
            whole.coefficients[stays],
        )

    def rows(self, labels: np.ndarray) -> np.ndarray:
        """Return the positions of these constraints in the program. They must have been kept."""
        return _positions(self._kept, labels)

    def columns(self, labels: np.ndarray) -> np.ndarray:
        """Return the positions of these variables in the program."""
        return _positions(self._variables, labels)

    def assign(self, optimum: Optimum) -> None:
        """Leave the solution on the model, as solving it whole would have, with every dual."""
        from linopy.constants import Result, Solution, Status

        model = self._model
        values = np.full(max(v.range[1] for _, v in model.variables.items()), np.nan)
        values[self._variables] = optimum.values
        duals = np.full(max(c.range[1] for _, c in model.constraints.items()), np.nan)
        duals[self._kept], duals[self._folded] = optimum.duals, self._folded_duals(optimum)
        solution = Solution(values, duals, optimum.objective)
        model.assign_result(Result(Status.from_termination_condition("optimal"), solution))

    def _folded_duals(self, optimum: Optimum) -> np.ndarray:
        """Return the duals of the rows that were folded into bounds.

        A variable's reduced cost goes to the first row that sets its binding bound.
        """
        reduced_costs = optimum.reduced_costs[self._columns]
        binding = np.flatnonzero(np.where(reduced_costs > 0, self._sets_lower, self._sets_upper))
        first = binding[np.unique(self._columns[binding], return_index=True)[1]]
        duals = np.zeros(len(self._folded))
        duals[first] = reduced_costs[first] / self._factors[first]
        return duals


def _positions(among: np.ndarray, labels: np.ndarray) -> np.ndarray:
    order = np.argsort(among, kind="stable")
    return order[np.searchsorted(among, labels, sorter=order)].astype(np.int32)
