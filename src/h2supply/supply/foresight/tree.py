"""The steps of all futures as a tree, with the decisions that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.facility_location.growth.tier import ROOT
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.tables import of_kind
from h2supply.supply.solution.plan import Plan


@dataclass(frozen=True, eq=False)
class Step:
    """One step of the `futures` that have been alike so far.

    Its problem has what stood before the tree's first decision, and nothing that the tree builds.
    """

    year: int
    futures: tuple[str, ...]
    weight: float  # its probability, times the present worth of one EUR in each of its years
    before: int  # the position of the step before it, or ROOT
    problem: Problem
    choice: ChoiceProblem | None = None  # with the same problem, if the stations are chosen
    works: Plan | None = None  # of any works beside the stations

    def with_problem(self, problem: Problem) -> "Step":
        choice = replace(self.choice, problem=problem) if self.choice else None
        return replace(self, problem=problem, choice=choice)


@dataclass(frozen=True, eq=False)
class Tree:
    """Steps in order of their years. Those that follow the same step share one decision."""

    steps: Sequence[Step]

    @cached_property
    def decision(self) -> np.ndarray:
        """The number of the decision that each step follows."""
        return np.asarray(pd.factorize(np.array([step.before for step in self.steps]))[0])

    @cached_property
    def following(self) -> list[np.ndarray]:
        """The steps that follow each decision directly."""
        return [np.flatnonzero(self.decision == each) for each in range(self.decision.max() + 1)]

    @cached_property
    def parent(self) -> np.ndarray:
        """The decision before each decision, or ROOT."""
        before = (self.steps[steps[0]].before for steps in self.following)
        return np.array([ROOT if step == ROOT else self.decision[step] for step in before])

    @cached_property
    def weights(self) -> np.ndarray:
        return np.array([step.weight for step in self.steps])

    @cached_property
    def leads_to(self) -> np.ndarray:
        """Whether each step (rows) is another (columns), or lies on the way to it."""
        leads = np.eye(len(self.steps), dtype=bool)
        for number, step in enumerate(self.steps):
            if step.before != ROOT:
                leads[:, number] |= leads[:, step.before]
        return leads

    def first_on_way_to(self, step: int) -> int:
        return int(self.leads_to[:, step].argmax())


def with_stations_built_ahead(tree: Tree) -> Tree:
    """Return a tree of given stations, in which each step has all that its decision must build.

    That is every station of any step that shares the decision or came before it, at its largest.
    """
    steps, built = list(tree.steps), dict[int, pd.DataFrame]()
    for decision, sharing in enumerate(tree.following):
        tables = [_needed(steps[number].problem) for number in sharing]
        if (parent := tree.parent[decision]) != ROOT:
            tables.append(built[parent])
        table = pd.concat(tables).sort_values("min_kg_per_day", kind="stable")
        built[decision] = table[~table.index.duplicated(keep="last")].sort_index()
        for number in sharing:
            steps[number] = steps[number].with_problem(
                _with(steps[number].problem, built[decision])
            )
    return Tree(steps)


def _needed(problem: Problem) -> pd.DataFrame:
    """Return the stations that this problem has built, with their size as `min_kg_per_day`."""
    table = pd.concat([problem.stations, problem.idle_stations.loc[problem.open_idle]])
    size = np.fmax(table["demand_kg_per_day"] * problem.peak, table.get("min_kg_per_day", 0))
    is_station = ~of_kind(table, "customer")
    return table.assign(min_kg_per_day=size.where(is_station), open=is_station)


def _with(problem: Problem, built: pd.DataFrame) -> Problem:
    sold = problem.demand_kg_per_day.reindex(built.index, fill_value=0.0)
    table = built.assign(demand_kg_per_day=sold).rename_axis("station")
    return replace(problem, stations=table[sold > 0], idle_stations=table[sold == 0])
