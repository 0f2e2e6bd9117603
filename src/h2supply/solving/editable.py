"""A linear program in HiGHS whose bounds and costs change from one solve to the next."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, SolveError
from h2supply.solving import solver
from h2supply.solving.backends.libraries import Highs
from h2supply.solving.backends.linear import Program, loaded, own_threads
from h2supply.solving.backends.options import own_options
from h2supply.solving.deadline import Deadline, too_late

if TYPE_CHECKING:
    from linopy import Model, Variable


class UnboundedError(SolveError):
    """The objective can fall without end."""


class Solution(NamedTuple):
    cost: float
    bound: float  # under the cost of any other solution
    values: np.ndarray  # by label
    reduced_costs: np.ndarray


class EditableProgram:
    """The variables and constraints of a linopy model, with no costs until they are set.

    No variable may be masked, so that a label is also a position.
    """

    @solver.by_label()
    def __init__(self, model: Model, settings: Solver, label: str) -> None:
        model.add_objective(0 * model[next(iter(model.variables))].sum(), overwrite=True)
        matrices, self._model, self._label = model.matrices, model, label
        own = Program.of(matrices)
        self.arrays = replace(
            own, cost=np.zeros(len(own.cost)), lower=own.lower.copy(), upper=own.upper.copy()
        )
        self._row_labels = matrices.clabels
        if settings.name != "highs":
            settings = Solver(name="highs", gap=0, threads=settings.threads)
        self.options = own_options(solver.for_duals(settings))
        self._highs = loaded(self.arrays, solver.LONG_CHAINS | self.options)

    def set_cost(self, variable: Variable | np.ndarray, eur: Any) -> None:
        """Set the cost of a variable, or of the columns at these positions."""
        columns = _columns(variable)
        self.arrays.cost[columns] = np.broadcast_to(eur, variable.shape).ravel()
        self._highs.changeColsCost(len(columns), columns, self.arrays.cost[columns])

    def set_bounds(self, variable: Variable | np.ndarray, lower: Any, upper: Any) -> None:
        columns, arrays = _columns(variable), self.arrays
        arrays.lower[columns], arrays.upper[columns] = np.ravel(lower), np.ravel(upper)
        bounds = arrays.lower[columns], arrays.upper[columns]
        self._highs.changeColsBounds(len(columns), columns, *bounds)

    @contextmanager
    def within(self, variable: Variable | np.ndarray, lower: Any, upper: Any) -> Iterator[None]:
        """Give a variable other bounds within the block."""
        before = self.arrays.lower[_columns(variable)], self.arrays.upper[_columns(variable)]
        self.set_bounds(variable, lower, upper)
        try:
            yield
        finally:
            self.set_bounds(variable, *before)

    def set_row(self, name: str, lower: float, upper: float) -> None:
        """Give the single constraint of this name other ends."""
        row = self._row(name)
        self.arrays.row_lower[row], self.arrays.row_upper[row] = lower, upper
        self._highs.changeRowBounds(row, lower, upper)

    def set_coefficient(self, name: str, variable: Variable, value: float) -> None:
        """Change what a single variable counts in a single constraint, which has it already."""
        row, column, arrays = self._row(name), variable.labels.item(), self.arrays
        entries = np.arange(arrays.starts[row], arrays.starts[row + 1])
        arrays.coefficients[entries[arrays.columns[entries] == column]] = value
        self._highs.changeCoeff(row, column, value)

    def solve(self, deadline: Deadline) -> Solution:
        """Return the optimum.

        Raises `InfeasibleError`, `UnboundedError` or `NoSolutionInTimeError` if there is none.
        """
        deadline.require(self._label)
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.left_s)
        with solver.progress(self._label, None, Highs.logged_iteration), own_threads():
            highs.run()
        status = highs.getModelStatus()
        if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):
            raise InfeasibleError(f"{self._label}: no solution meets all the constraints.")
        if status.name == "kUnbounded":
            raise UnboundedError(f"{self._label}: the cost can fall without end.")
        if status.name == "kTimeLimit":
            raise too_late(self._label)
        if status.name != "kOptimal":
            cause = highs.modelStatusToString(status).lower()
            raise SolveError(f"{self._label}: highs ended without a solution ({cause}).")
        cost, found = highs.getObjectiveValue(), highs.getSolution()
        return Solution(cost, cost, np.array(found.col_value), np.array(found.col_dual))

    def _row(self, name: str) -> int:
        label = self._model.constraints[name].labels.item()
        return int(np.flatnonzero(self._row_labels == label)[0])


def _columns(variable: Variable | np.ndarray) -> np.ndarray:
    labels = variable if isinstance(variable, np.ndarray) else variable.labels.to_numpy()
    return labels.ravel().astype(np.int32)
