"""The rows that the limits and the user's hook add to a model.

They are stated on a plan's totals alone: by plant, by chosen station, and by limit. So the same
rows stand in the master problem, and in the small models that test or price a plan.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from copy import copy
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError
from h2supply.solving import solver
from h2supply.supply.constrained.usage import Usage
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.sizing import possible_plants
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan

if TYPE_CHECKING:
    from linopy import Model

Totals = Mapping[str, pd.Series]  # by the name of their variable
HOOK = "supply.extra_functionality"
EXACT = Solver(name="highs", gap=0)  # for the small models, whose duals are read


class Rows:
    """With `chooses_stations`, the stations' totals are the model's to decide.

    Otherwise those of a plan whose stations were chosen are fixed.
    """

    def __init__(self, usage: Usage, chooses_stations: bool = False) -> None:
        problem = self.problem = usage.problem
        self.scale, self.chooses_stations = usage.scale, chooses_stations
        self.limits = problem.limits
        self.hook = problem.hook if problem.is_constrained else None
        hosts = pd.concat([problem.offtakers, problem.idle_stations]).sort_index()
        hosts = hosts if problem.candidates is None else problem.candidates
        self.plants = possible_plants(problem, hosts if problem.allows_onsite else hosts.iloc[:0])
        self.plant_at = dict(zip(self.plants["place"], self.plants.index, strict=True))

    @property
    def names(self) -> list[str]:
        """The key in the settings of each limit, and of any hook."""
        return [f"supply.limits.{name}" for name in self.limits] + ([HOOK] if self.hook else [])

    @property
    def may_need_idle_plants(self) -> bool:
        return self.hook is not None or any(limit.at_least for limit in self.limits.values())

    def only(self, names: Collection[str]) -> Self:
        """Return them with nothing but those of these `names`."""
        kept = copy(self)
        kept.limits = {n: each for n, each in self.limits.items() if f"supply.limits.{n}" in names}
        kept.hook = self.hook if HOOK in names else None
        return kept

    def eased(self, name: str, amount: float) -> Self:
        """Return them with this limit wider by an amount, at both of its ends."""
        limit, wider = self.limits[name], copy(self)
        ends = {"at_least": max((limit.at_least or 0) - amount, 0)}
        if limit.at_most is not None:
            ends["at_most"] = limit.at_most + amount
        wider.limits = self.limits | {name: limit.model_copy(update=ends)}
        return wider

    def add_to(self, model: Model) -> None:
        for name, limit in self.limits.items():
            share, scale = model["limit_share"].sel(limit=name), self.scale[name]
            if limit.at_most is not None:
                model.add_constraints(share <= limit.at_most / scale, name=f"at_most {name}")
            if limit.at_least:
                model.add_constraints(share >= limit.at_least / scale, name=f"at_least {name}")
        if not self.hook:
            return
        if self.problem.candidates is not None and not self.chooses_stations:
            for name, values in self._of_stations(self.problem).items():
                model.add_variables(values, values, name=name)
        self.hook.call(model, self.plants[["kind", "zone", "lat", "lon"]].copy())
        if not model.objective.expression.empty:
            raise InputError(
                f"{HOOK}: {self.hook.name} changes the objective. It may add only variables and "
                "constraints, since the plan's cost is checked against the cost terms."
            )

    def totals(self, plan: Plan) -> Totals:
        """Return those of a plan's totals that the rows may name."""
        totals = {}
        if len(self.scale):
            totals["limit_share"] = limits.values(plan, self.problem.limits) / self.scale
        if not self.hook:
            return totals
        of_plants = pd.DataFrame(
            {
                "is_built": 1.0,
                "capacity_mw": plan.plants["capacity_mw"],
                "throughput_kg_per_day": plan.throughput_kg_per_day,
            }
        )
        of_plants.index = [self.plant_at[plan.places[name]] for name in of_plants.index]
        totals |= dict(of_plants.reindex(self.plants.index, fill_value=0.0).items())
        if self.chooses_stations:
            totals |= self._of_stations(plan.problem)
        return totals

    def exceeded(self, totals: Totals) -> pd.Series:
        """Return for each limit whether a plan with these totals lies above it."""
        values, found = totals["limit_share"] * self.scale, pd.Series(False, self.scale.index)
        for name, limit in self.limits.items():
            found[name] = not limits.is_kept(limit, values[name]) and values[name] > (
                limit.at_least or 0
            )
        return found

    def admit(self, totals: Totals) -> bool:
        """Return whether a plan with these totals meets every row."""
        values = totals["limit_share"] * self.scale if self.limits else {}
        if not all(limits.is_kept(limit, values[name]) for name, limit in self.limits.items()):
            return False
        if not self.hook:
            return True
        # Decisions are exact. Amounts get the room that a solver's rounding takes.
        room = {
            name: 0 if name.startswith("is_") else limits.TOLERANCE * np.maximum(each.abs(), 1)
            for name, each in totals.items()
        }
        lower, upper = ({n: totals[n] + sign * room[n] for n in totals} for sign in (-1, 1))
        try:
            self.least(lower, upper, {name: 0 * each for name, each in totals.items()})
        except InfeasibleError:
            return False
        return True

    @solver.by_label()
    def least(self, lower: Totals, upper: Totals, weights: Totals) -> float:
        """Return a bound under the weighted sum of totals within these ends that meet the rows."""
        model = solver.new_model()
        totals = {name: model.add_variables(lower[name], upper[name], name=name) for name in lower}
        one = model.add_variables(1, 1, name="one")
        model.add_constraints(1 * one == 1, name="one")  # A solver needs at least one row.
        self.add_to(model)
        model.add_objective(sum(((totals[n] * weights[n]).sum() for n in totals), start=1 * one))
        return solver.solve(model, EXACT, "Testing the limits").bound - 1

    def _of_stations(self, problem: Problem) -> dict[str, pd.Series]:
        assert problem.candidates is not None
        sold = pd.concat([problem.stations, problem.idle_stations])["demand_kg_per_day"]
        every = problem.candidates.index.rename("station")
        return {
            "is_open": pd.Series(every.isin(sold.index), every, float),
            "station_kg_per_day": sold.reindex(every, fill_value=0.0).astype(float),
        }
