"""A linear program as plain arrays, which HiGHS takes without a modelling library."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import highspy
import numpy as np

from h2supply.solving.backends.base import Options

if TYPE_CHECKING:
    from linopy import Model
    from linopy.matrices import MatrixAccessor


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x`, with `lower <= x <= upper` and `row_lower <= A @ x <= row_upper`.

    Row `i` of `A` has the `coefficients` and `columns` from `starts[i]` up to `starts[i + 1]`.
    """

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    starts: np.ndarray
    columns: np.ndarray
    coefficients: np.ndarray

    @classmethod
    def of(cls, matrices: MatrixAccessor) -> Program:
        assert matrices.A is not None
        rows = matrices.A.tocsr()
        return cls(
            matrices.c,
            matrices.lb,
            matrices.ub,
            np.where(matrices.sense == "<", -np.inf, matrices.b),
            np.where(matrices.sense == ">", np.inf, matrices.b),
            rows.indptr,
            rows.indices,
            rows.data,
        )

    def shifted(self, rows: np.ndarray, amounts: np.ndarray | float) -> Program:
        """Return the program with `amounts` added to the right-hand sides of these rows."""
        shift = np.zeros(len(self.row_lower))
        shift[rows] = amounts
        return replace(self, row_lower=self.row_lower + shift, row_upper=self.row_upper + shift)


@dataclass(frozen=True, eq=False)
class Optimum:
    """The optimal solution of a `Program`.

    `basis` has HiGHS's status of each column and then each row, or is empty if it gave none.
    """

    objective: float
    values: np.ndarray
    reduced_costs: np.ndarray
    duals: np.ndarray
    basis: np.ndarray


def is_linear_program(model: Model) -> bool:
    """Return whether a `Program` can express the whole model."""
    special = any(constraint.is_indicator for _, constraint in model.constraints.items())
    return model.type == "LP" and model.sense == "min" and not (special or len(model.variables.sos))


def loaded(program: Program, options: Options) -> highspy.Highs:
    """Return HiGHS with the program loaded, silent and ready to run.

    linopy's own conversion would let it print its banner.
    """
    (highs := highspy.Highs()).silent()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    count, none = len(program.cost), np.empty(0, np.int32)
    statuses = (
        highs.addCols(
            count, program.cost, program.lower, program.upper, 0, none, none, np.empty(0)
        ),
        highs.addRows(
            len(program.row_lower),
            program.row_lower,
            program.row_upper,
            len(program.columns),
            program.starts,
            program.columns,
            program.coefficients,
        ),
    )
    if highspy.HighsStatus.kError in statuses:
        raise ValueError("HiGHS refuses a bound or a coefficient of the model")
    return highs


@contextmanager
def own_threads() -> Iterator[None]:
    """Reset HiGHS's pool of threads before and after the block.

    HiGHS keeps the pool between runs, and refuses a run that asks for another size. So each of our
    runs starts without one, and leaves none that would bind the caller's next run.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def shift_rows(highs: highspy.Highs, program: Program, rows: np.ndarray, amount: float) -> None:
    """Set these rows' right-hand sides to the program's plus an amount. The basis is kept."""
    lower, upper = program.row_lower[rows] + amount, program.row_upper[rows] + amount
    highs.changeRowsBounds(len(rows), rows, lower, upper)  # type: ignore[attr-defined]


def start_from(highs: highspy.Highs, basis: np.ndarray) -> None:
    kinds = np.array([highspy.HighsBasisStatus(code) for code in range(5)], dtype=object)
    start, count = highspy.HighsBasis(), highs.getNumCol()
    start.col_status = kinds[basis[:count]].tolist()
    start.row_status = kinds[basis[count:]].tolist()
    start.valid, start.alien = True, False
    highs.setBasis(start)


def optimum_of(highs: highspy.Highs, with_basis: bool) -> Optimum:
    solution, basis = highs.getSolution(), highs.getBasis()
    statuses = basis.col_status + basis.row_status if with_basis and basis.valid else []
    return Optimum(
        highs.getObjectiveValue(),
        np.array(solution.col_value),
        np.array(solution.col_dual),
        np.array(solution.row_dual),
        np.fromiter(map(int, statuses), np.int8),
    )
