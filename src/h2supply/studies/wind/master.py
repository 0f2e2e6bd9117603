"""The master problem: choose among known plants so that no city is served twice."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from h2supply.config.common import Solver
from h2supply.solving import solver
from h2supply.studies.wind.bounds import Duals
from h2supply.studies.wind.problem import Problem


@dataclass(frozen=True)
class Columns:
    """Plants, a row each."""

    sites: np.ndarray
    members: np.ndarray
    profit_eur_per_h: np.ndarray

    def where(self, rows: np.ndarray) -> "Columns":
        return Columns(self.sites[rows], self.members[rows], self.profit_eur_per_h[rows])


class Pool:
    """Every feasible plant that has been offered, once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._seen: set[tuple[int, bytes]] = set()
        self.columns = Columns(np.empty(0, int), np.empty((0, problem.size), bool), np.empty(0))

    def add(self, sites: np.ndarray, members: np.ndarray) -> int:
        """Returns how many were new."""
        keys = {(int(site), members[row].tobytes()): row for row, site in enumerate(sites)}
        new = [row for key, row in keys.items() if key not in self._seen]
        if new:
            self._seen.update(keys)
            old, profit = self.columns, self._problem.profit_eur_per_h(sites[new], members[new])
            fresh = Columns(sites[new], members[new], profit).where(np.isfinite(profit))
            self.columns = Columns(
                np.append(old.sites, fresh.sites),
                np.vstack([old.members, fresh.members]),
                np.append(old.profit_eur_per_h, fresh.profit_eur_per_h),
            )
        return len(new)


@dataclass(frozen=True)
class Demands:
    """What a choice must achieve, and what it pays for each city or plant that it falls short."""

    required: np.ndarray
    """The cities that must be served."""
    fewest_plants: int
    most_plants: int
    penalty_eur_per_h: float

    def signed(self, duals: Duals) -> Duals:
        """The nearest duals that give a bound: none below zero for a city that may go unserved."""
        return Duals(
            np.where(self.required, duals.cities, np.maximum(duals.cities, 0)), duals.plant
        )

    def worth_eur_per_h(self, duals: Duals) -> float:
        """The most that any plan can pay in duals."""
        plants = self.most_plants if duals.plant > 0 else self.fewest_plants
        return float(duals.cities.sum() + plants * duals.plant)


@dataclass(frozen=True)
class Choice:
    """The plants that are used, and how much of each."""

    columns: Columns
    weights: np.ndarray
    value_eur_per_h: float
    duals: Duals | None

    def service(self) -> np.ndarray:
        """The share of each city, by column, that each site serves."""
        size = self.columns.members.shape[1]
        shares = np.zeros((size, size))
        np.add.at(shares, self.columns.sites, self.weights[:, None] * self.columns.members)
        return shares


@solver.by_label()
def choose(columns: Columns, demands: Demands, settings: Solver, whole: bool = False) -> Choice:
    """The most profit less penalties. Whole plants give no duals."""
    count, size = columns.members.shape
    # A row per city, and one that counts plants. The slacks are columns as well, because a model
    # of one variable and one constraint is much quicker to build.
    rows = np.eye(size + 1)
    plants = np.column_stack([columns.members, np.ones(count)])
    matrix = np.vstack([plants, rows, -rows[-1], rows[-1]])
    penalties = demands.penalty_eur_per_h * np.append(demands.required, [1, 1, 0])
    upper = np.append(np.full(len(matrix) - 1, np.inf), demands.most_plants - demands.fewest_plants)
    column, row = pd.RangeIndex(len(matrix), name="column"), pd.RangeIndex(size + 1, name="row")

    model = solver.new_model()
    use = model.add_variables(0, xr.DataArray(upper, [column]), name="use", integer=whole)
    balance = model.add_constraints(
        use @ xr.DataArray(matrix, [column, row]),
        "=",
        xr.DataArray(np.append(np.ones(size), demands.most_plants), [row]),
        name="each city once, and so many plants",
    )
    worth = xr.DataArray(np.append(columns.profit_eur_per_h, -penalties), [column])
    model.add_objective(use * worth, sense="max")
    outcome = solver.solve(
        model, settings if whole else solver.for_duals(settings), "Choosing plants"
    )

    weights = use.solution.to_numpy()[:count]
    duals = None if whole else Duals(balance.dual.to_numpy()[:-1], float(balance.dual[-1]))
    used = weights > 1e-7
    return Choice(columns.where(used), weights[used], outcome.objective, duals)
