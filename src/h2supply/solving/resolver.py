"""A linear program that is solved again and again, with one variable held at another value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from h2supply.config.common import Solver
from h2supply.solving import solver
from h2supply.solving.backends.linear import Program, loaded, own_threads
from h2supply.solving.backends.options import own_options
from h2supply.solving.deadline import NEVER, Deadline

if TYPE_CHECKING:
    from linopy import Model, Variable

Amounts = Sequence[tuple["Variable", Any]]  # for each variable, a number or an array of its shape


class Held:
    """A model whose last row holds a variable. It has no masked ones, so a label is a position."""

    @solver.by_label()
    def __init__(self, model: Model, variable: Variable) -> None:
        self.model = model
        self.row = model.add_constraints(1 * variable == 0, name="held")
        model.add_objective(1 * variable, overwrite=True)

    def program(
        self, costs: Amounts, value: float = 0, lower: Amounts = (), upper: Amounts = ()
    ) -> Program:
        """At these costs, and perhaps within other bounds."""
        own = self._program
        return replace(
            own.shifted(np.array([-1]), value),
            cost=_laid_over(0 * own.cost, costs),
            lower=_laid_over(own.lower, lower),
            upper=_laid_over(own.upper, upper),
        )

    @cached_property
    @solver.by_label()
    def _program(self) -> Program:
        self.row.update(rhs=0)
        return Program.of(self.model.matrices)


def _laid_over(values: np.ndarray, amounts: Amounts) -> np.ndarray:
    values = values.astype(float)
    for variable, amount in amounts:
        values[variable.labels.to_numpy()] = amount
    return values


class Resolver:
    """HiGHS starts each solve from the last one's basis. Other solvers start afresh."""

    def __init__(
        self, held: Held, costs: Amounts, settings: Solver, label: str, is_hourly: bool = False
    ) -> None:
        self._held, self._costs, self._label = held, costs, label
        self._settings, self._highs = solver.for_duals(settings), None
        if self._settings.name == "highs":
            options = (solver.LONG_CHAINS if is_hourly else {}) | own_options(self._settings)
            self._highs = loaded(held.program(costs), options)
        self._values = np.empty(0)

    @solver.by_label()
    def solve(self, value: float, deadline: Deadline = NEVER) -> tuple[float, float]:
        """The least cost, and its slope in the value. Raises `NoSolutionInTimeError` if late."""
        if (highs := self._highs) is not None:
            row = highs.getNumRow() - 1
            highs.changeRowBounds(row, value, value)
            highs.setOptionValue("time_limit", highs.getRunTime() + max(deadline.left_s, 0))
            with own_threads():
                highs.run()
            if highs.getModelStatus().name == "kOptimal":
                solution = highs.getSolution()
                self._values = np.array(solution.col_value)
                return highs.getObjectiveValue(), solution.row_dual[row]
            highs.clearSolver()  # The plain way gets another try, and names the cause if it fails.
        model, holding = self._held.model, self._held.row
        first, *rest = (
            (each * each.labels.copy(data=np.reshape(eur, each.shape))).sum()
            for each, eur in self._costs
        )
        model.add_objective(sum(rest, first), overwrite=True)
        holding.update(rhs=value)
        cost = solver.solve_in_time(model, self._settings, self._label, deadline)
        self._values = model.matrices.sol
        return cost, float(holding.dual)

    def values(self, variable: Variable) -> np.ndarray:
        """Of the last solve."""
        return self._values[variable.labels.to_numpy()]
