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
    """The columns of the master problem: possible plants, with an array row for each."""

    sites: np.ndarray
    members: np.ndarray
    profit_eur_per_h: np.ndarray

    def where(self, rows: np.ndarray) -> "Columns":
        return Columns(self.sites[rows], self.members[rows], self.profit_eur_per_h[rows])


class Pool:
    """A store of every feasible plant that has been offered, each held once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._seen: set[tuple[int, bytes]] = set()
        self.columns = Columns(np.empty(0, int), np.empty((0, problem.size), bool), np.empty(0))

    def add(self, sites: np.ndarray, members: np.ndarray) -> int:
        """Add the feasible plants that are new, and return how many were new, feasible or not."""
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
    """What a choice of plants must achieve, and its penalty for each city or plant it is short."""

    required: np.ndarray
    """The cities that must be served."""
    fewest_plants: int
    most_plants: int
    penalty_eur_per_h: float

    def signed(self, duals: Duals) -> Duals:
        """Return the nearest duals that give a valid bound.

        No city that may go unserved has a dual below zero.
        """
        return Duals(
            np.where(self.required, duals.cities, np.maximum(duals.cities, 0)), duals.plant
        )

    def worth_eur_per_h(self, duals: Duals) -> float:
        """Return the most that any plan can pay at these duals, in EUR/h."""
        plants = self.most_plants if duals.plant > 0 else self.fewest_plants
        return float(duals.cities.sum() + plants * duals.plant)


@dataclass(frozen=True)
class Choice:
    """A solution of the master problem: the plants that are used, and how much of each."""

    columns: Columns
    weights: np.ndarray
    value_eur_per_h: float
    duals: Duals | None

    def service(self) -> np.ndarray:
        """Return the share of each city, by column, that each site, by row, serves."""
        size = self.columns.members.shape[1]
        shares = np.zeros((size, size))
        np.add.at(shares, self.columns.sites, self.weights[:, None] * self.columns.members)
        return shares


@solver.by_label()
def choose(columns: Columns, demands: Demands, settings: Solver, whole: bool = False) -> Choice:
    """Return the choice of plants with the most profit less penalties.

    With `whole`, plants are built whole or not at all, and the choice has no duals.
    """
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
