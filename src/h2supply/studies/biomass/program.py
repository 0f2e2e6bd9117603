"""A mixed-integer program in HiGHS's own terms, and its copy in linopy for other solvers.

A search builds and solves many small programs, which takes linopy longer than it takes HiGHS.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.solving import solver
from h2supply.solving.backends.options import backend_of, own_options

if TYPE_CHECKING:
    from linopy import LinearExpression, Model

Expression = Any  # HiGHS's variable or linear expression, or an array of them

# A few nodes settle these programs, in less time than HiGHS would spend on avoiding them.
_BRANCH_AT_ONCE = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


def total(terms: Iterable[Expression]) -> Expression:
    """The sum, which is an expression even if there are no terms."""
    return highspy.Highs.qsum(terms)


class Program:
    """Named arrays of variables that are at least zero, named constraints, and what to maximise."""

    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._variables: dict[str, Expression] = {}
        self._coords: dict[str, tuple[pd.Index, ...]] = {}
        self._binaries: set[str] = set()
        self._constraints: dict[str, list[Expression]] = {}
        self._objective: Expression = None
        self._values = np.empty(0)

    def __getitem__(self, name: str) -> Expression:
        return self._variables[name]

    def add_variables(self, name: str, *coords: pd.Index, binary: bool = False) -> Expression:
        add = self._highs.addBinaries if binary else self._highs.addVariables
        shape = [len(index) for index in coords]
        flat = add(math.prod(shape), out_array=True) if all(shape) else np.empty(0, object)
        self._variables[name], self._coords[name] = flat.reshape(shape), coords
        self._binaries |= {name} if binary else set()
        return self[name]

    def add_constraints(self, name: str, comparisons: Expression) -> None:
        self._constraints[name] = list(np.ravel(np.asarray(comparisons, object)))
        self._highs.addConstrs(self._constraints[name])

    def maximise(self, objective: Expression) -> None:
        self._objective = objective
        self._highs.setObjective(objective, highspy.ObjSense.kMaximize)

    def solution(self, name: str) -> Any:
        """A series or a table, labelled as the variables are."""
        values, coords = self._values[self._columns(name)], self._coords[name]
        if len(coords) == 1:
            return pd.Series(values, *coords)
        return pd.DataFrame(values.reshape(self[name].shape), *coords)

    def solve(self, settings: Solver, label: str) -> float:
        """Solve with HiGHS, and give a bound on the objective. Raises as `solver.solve` does."""
        solver.require_installed(settings)
        highs = self._highs
        for option, value in (
            {"output_flag": True} | _BRANCH_AT_ONCE | own_options(settings)
        ).items():
            highs.setOptionValue(option, value)
        with solver.progress(label, backend_of(settings).logged_gap):
            highs.run()
        info = highs.getInfo()
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        solver.require_solution(highs, label, is_feasible)
        self._values = np.array(highs.getSolution().col_value)
        return float(info.mip_dual_bound)

    def solve_through(self, model: Model, settings: Solver, label: str) -> float:
        """The same with any solver, and with whatever else the model holds."""
        self.copy_to(model)
        bound = solver.solve(model, settings, label).bound
        self._values = np.concatenate([model[n].solution.values.ravel() for n in self._variables])
        return bound

    def copy_to(self, model: Model) -> None:
        """Bring a linopy model up to date. What it has already stays, as adding is slow."""
        for name, variables in self._variables.items():
            if name in model.variables and model[name].shape != variables.shape:
                _remove_variables(model, name)
            if name not in model.variables:
                kind: dict[str, Any] = {"binary": True} if name in self._binaries else {"lower": 0}
                model.add_variables(coords=list(self._coords[name]), name=name, **kind)
        labels = np.concatenate([model[name].labels.values.ravel() for name in self._variables])
        for name, rows in self._constraints.items():
            if rows:
                _set_constraints(model, name, rows, labels)
        objective = _linear(model, *_terms([self._objective], labels)).sum()
        model.add_objective(objective, overwrite=True, sense="max")

    def _columns(self, name: str) -> list[int]:
        return [variable.index for variable in self[name].flat]


def _remove_variables(model: Model, name: str) -> None:
    for held in list(model.constraints):
        if np.isin(model.constraints[held].vars.values, model[name].labels.values).any():
            model.remove_constraints(held)
    model.remove_variables(name)


def _set_constraints(model: Model, name: str, rows: list[Expression], labels: np.ndarray) -> None:
    """All the rows of one name have the same sign."""
    lower, upper = np.transpose([row.bounds for row in rows])
    sign = "=" if lower[0] == upper[0] else "<=" if np.isinf(lower[0]) else ">="
    terms, side = _terms(rows, labels), upper if sign == "<=" else lower
    if name in model.constraints:
        old = model.constraints[name]
        if all(map(np.array_equal, (old.vars, old.coeffs.fillna(0), old.rhs), (*terms, side))):
            return
        model.remove_constraints(name)
    model.add_constraints(_linear(model, *terms), sign, pd.Series(side).rename_axis("row"), name)


def _terms(rows: list[Expression], labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's variables, by linopy's labels, and its coefficients. The label -1 fills up."""
    elements = [row.unique_elements() for row in rows]
    shape = len(rows), max(len(columns) for columns, _ in elements)
    variables, coefficients = np.full(shape, -1), np.zeros(shape)
    for row, (columns, values) in enumerate(elements):
        variables[row, : len(columns)], coefficients[row, : len(columns)] = labels[columns], values
    return np.where(coefficients, variables, -1), coefficients


def _linear(model: Model, variables: np.ndarray, coefficients: np.ndarray) -> LinearExpression:
    import xarray as xr
    from linopy import LinearExpression

    dims, rows = ("row", "_term"), {"row": np.arange(len(variables))}
    table = xr.Dataset({"vars": (dims, variables), "coeffs": (dims, coefficients)}, rows)
    return LinearExpression(table, model)
