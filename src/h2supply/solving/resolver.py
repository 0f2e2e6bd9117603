"""A linear program that is solved again and again, with one variable held at another value.

linopy can update a built model in place too. benchmarks/resolving.py times both ways.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import SolveError
from h2supply.solving import solver
from h2supply.solving.backends.linear import Program, loaded, own_threads
from h2supply.solving.backends.options import own_options
from h2supply.solving.deadline import NEVER, Deadline

if TYPE_CHECKING:
    from linopy import Model, Variable

Amounts = Sequence[tuple["Variable", Any]]  # for each variable, a number or an array of its shape


class ParametricProgram:
    """A model whose last row holds one variable, its parameter, at a value.

    No variable may be masked, so that a label is also a position.
    """

    @solver.by_label()
    def __init__(self, model: Model, variable: Variable) -> None:
        self.model = model
        self.row = model.add_constraints(1 * variable == 0, name="held")
        model.add_objective(1 * variable, overwrite=True)

    def as_arrays(self, costs: Amounts, lower: Amounts, upper: Amounts) -> Program:
        """Return the program at these costs and within these bounds, with its parameter at 0."""
        own = self._program
        return replace(
            own,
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
    """A solver for a parametric program at given costs, and within any other bounds.

    HiGHS starts each solve from the last one's basis. Other solvers start afresh.
    """

    def __init__(
        self,
        program: ParametricProgram,
        costs: Amounts,
        lower: Amounts,
        upper: Amounts,
        settings: Solver,
        label: str,
        is_hourly: bool = False,
    ) -> None:
        self._program, self._costs, self._label = program, costs, label
        self._bounds = {"lower": lower, "upper": upper}
        self._settings, self._highs = solver.for_duals(settings), None
        if self._settings.name == "highs":
            options = (solver.LONG_CHAINS if is_hourly else {}) | own_options(self._settings)
            from h2supply.solving.backends.substitution import Substituted  # which imports scipy

            self._smaller = Substituted(program.as_arrays(costs, lower, upper))
            self._highs = loaded(self._smaller.program, options)
        self._values = np.empty(0)

    def solve(self, value: float, deadline: Deadline = NEVER) -> tuple[float, float]:
        """Return the least cost at this value of the parameter, and its slope there.

        Raises `NoSolutionInTimeError` if the deadline passes, and `InfeasibleError` without a
        solution.
        """
        if (highs := self._highs) is not None:
            row = highs.getNumRow() - 1
            highs.changeRowBounds(row, value, value)
            highs.setOptionValue("time_limit", highs.getRunTime() + max(deadline.left_s, 0))
            with own_threads():
                highs.run()
            if highs.getModelStatus().name == "kOptimal":
                solution = highs.getSolution()
                self._values = self._smaller.whole_values(np.array(solution.col_value))
                return highs.getObjectiveValue(), solution.row_dual[row]
            highs.clearSolver()  # linopy gets another try, and names the cause if it fails.
        return self._solve_in_linopy(value, deadline)

    def values(self, variable: Variable) -> np.ndarray:
        """Return a variable's values in the last solve."""
        return self._values[variable.labels.to_numpy()]

    def reduced_cost(self, variable: Variable) -> float:
        """Return what raising a single variable's bound would add. Only HiGHS tells it."""
        if self._highs is None or self._highs.getModelStatus().name != "kOptimal":
            raise SolveError(f"{self._label}: HiGHS gave no reduced costs.")
        return float(
            self._highs.getSolution().col_dual[self._smaller.position(variable.labels.item())]
        )

    @solver.by_label()
    def _solve_in_linopy(self, value: float, deadline: Deadline) -> tuple[float, float]:
        model, holding = self._program.model, self._program.row
        first, *rest = ((each * _shaped(eur, each)).sum() for each, eur in self._costs)
        model.add_objective(sum(rest, first), overwrite=True)
        holding.update(rhs=value)
        with ExitStack() as restoring:  # Others share the model.
            for side, amounts in self._bounds.items():
                for variable, amount in amounts:
                    restoring.callback(variable.update, **{side: getattr(variable, side).copy()})
                    variable.update(**{side: _shaped(amount, variable)})
            cost = solver.solve_in_time(model, self._settings, self._label, deadline)
            self._values = model.matrices.sol
        return cost, float(holding.dual)


def _shaped(amount: Any, variable: Variable) -> Any:
    return variable.labels.copy(data=np.broadcast_to(amount, variable.shape).astype(float))
