"""A linear program that is solved again and again, with one variable held at another value."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from h2supply.config.common import Solver
from h2supply.solving import solver
from h2supply.solving.backends.linear import Program, loaded
from h2supply.solving.backends.options import own_options
from h2supply.solving.deadline import NEVER, Deadline

if TYPE_CHECKING:
    from linopy import Model, Variable


class Resolver:
    """HiGHS starts each solve from the last one's basis. Other solvers start afresh."""

    @solver.by_label()
    def __init__(
        self, model: Model, held: Variable, settings: Solver, label: str, is_hourly: bool = False
    ) -> None:
        self._model, self._label, self._settings = model, label, solver.for_duals(settings)
        self._holding = model.add_constraints(1 * held == 0, name="held")
        self._highs = None
        if self._settings.name == "highs":
            options = (solver.LONG_CHAINS if is_hourly else {}) | own_options(self._settings)
            self._highs = loaded(Program.of(model.matrices), options)
        self._values = np.empty(0)

    @solver.by_label()
    def solve(self, value: float, deadline: Deadline = NEVER) -> tuple[float, float]:
        """The least cost, and its slope in the value. Raises `NoSolutionInTimeError` if late."""
        if (highs := self._highs) is not None:
            row = highs.getNumRow() - 1
            highs.changeRowBounds(row, value, value)
            highs.setOptionValue("time_limit", highs.getRunTime() + max(deadline.left_s, 0))
            highs.run()
            if highs.getModelStatus().name == "kOptimal":
                solution = highs.getSolution()
                self._values = np.array(solution.col_value)
                return highs.getObjectiveValue(), solution.row_dual[row]
            highs.clearSolver()  # The plain way gets another try, and names the cause if it fails.
        self._holding.update(rhs=value)
        cost = solver.solve_in_time(self._model, self._settings, self._label, deadline)
        self._values = self._model.matrices.sol
        return cost, float(self._holding.dual)

    def values(self, variable: Variable) -> np.ndarray:
        """Of the last solve. The model has no masked variables, so a label is a position."""
        return self._values[variable.labels.to_numpy()]
