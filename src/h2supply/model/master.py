"""The master problem: which plants to build, how large, and which stations each of them serves.

    minimise   Σ chords (fixed × y + eur_per_capacity × K + z) + Σ links cost × x

    Σ x = 1                         for each station
    Σ y ≤ 1                         for each plant
    x ≤ y                           for each link, and its chord
    L = Σ demand × x                for each chord, as are the next three
    least × y ≤ K ≤ most × y
    least × y ≤ L ≤ most × y
    L ≤ max_utilisation × K
    z ≥ a K + b L                   for each cut, less c T under a budget that limits the tank T

A plant's capital is concave in its capacity K, so it chooses (y) one of the chords that lie under
it. Its running cost, the site model's optimum, is K r(L / K) at the throughput L, where r is
that of a plant of unit size. That is convex, so its tangents, the cuts, lie under it too. The
master's optimum is therefore a lower bound.

The plan takes the master's links. Without further rows, each plant then gets the best capacity for
its throughput at the true cost. With limits or a hook, it keeps the master's K, which meets them.

Each chord has links (x) of its own. If they were shared, the relaxation would see only the largest
plant's cost per kg. `station_choice` has the further rows where stations are chosen, `growth`
those of a build-out with foresight, and `pipes` those of works that share pipes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from math import inf
from operator import add
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.common import Solver
from h2supply.model.growth import add_growth
from h2supply.model.master_data import MasterProblem
from h2supply.model.pipes import add_pipes, carried
from h2supply.model.station_choice import add_choice
from h2supply.model.sums import at, summed
from h2supply.solving import solver

if TYPE_CHECKING:
    from linopy import LinearExpression, Model


Rows = Callable[["Model"], None]  # adds further constraints


@dataclass(frozen=True, eq=False)
class Goal:
    """Another objective than the cost, which is then held to `most_cost_eur`."""

    variable: str  # one of the plants' totals
    weights: pd.Series  # by plant, of the order of one over that total
    most_cost_eur: float


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """The master's answer, its cost on the chords and cuts, and a bound on any other answer.

    `chords` has the rows of those that it builds on, with their `capacity` and `throughput` in kg a
    day, any `tank_kg`, and their `cost_eur`. The other tables are the problem's rows that it uses.
    """

    chords: pd.DataFrame
    links: pd.DataFrame
    cost_eur: float
    bound_eur: float
    timed_out: bool
    usage: pd.Series  # the share of each limit
    forms: pd.DataFrame | None = None
    sales: pd.DataFrame | None = None
    lines: pd.DataFrame | None = None  # each with its `throughput`


class Master:
    """The linopy model of a master problem, with any further `rows`.

    `capacity_mw`, `is_built` and `throughput_kg_per_day` have every plant, and are in the units of
    their names. The variables of chords are in the problem's typical units, and so is the
    objective, unless it is wanted `in_eur`. The plants' totals take a third of the time of
    building, so a master whose rows do not name them may be built without.
    """

    @solver.by_label()
    def __init__(
        self,
        problem: MasterProblem,
        rows: Rows | None = None,
        goal: Goal | None = None,
        in_eur: bool = False,
        with_totals: bool = True,
    ) -> None:
        self._given, self._goal = problem, goal
        self.problem = problem if in_eur else problem.in_typical_units()
        self.model, self._cost = _build(self.problem)
        if with_totals:
            _add_totals(self.model, self.problem)
        if rows:
            rows(self.model)
        self.model.add_objective(self._pursuing(goal) if goal else self._cost)

    @solver.by_label()
    def solve(self, settings: Solver, label: str = "Locating") -> MasterSolution:
        """Solve it to the settings' gap. It raises as `solver.solve` does."""
        given, kg, eur = self._given, self.problem.unit_kg_per_day, self.problem.unit_eur
        outcome = solver.solve(self.model, settings, label)
        chords = given.chords.assign(
            capacity=self.values("chord_capacity") * kg,
            throughput=self.values("chord_throughput") * kg,
            tank_kg=self.values("chord_tank") * kg if "chord_tank" in given.usage else inf,
        )
        capital_eur = chords["fixed_eur"] + chords["eur_per_capacity"] * chords["capacity"]
        chords["cost_eur"] = capital_eur + self.values("running_cost") * eur
        lines = None
        if given.pipes and self.problem.pipes:
            flow = carried(self.model, self.problem, self.problem.pipes).solution.to_pandas()
            lines = self._chosen(given.pipes.lines.assign(throughput=flow * kg), "lays")
        return MasterSolution(
            self._chosen(chords, "on_chord"),
            self._chosen(given.links, "serves"),
            cost_eur=float(self._cost.solution) * eur if self._goal else outcome.objective * eur,
            bound_eur=-inf if self._goal else outcome.bound * eur,
            timed_out=outcome.timed_out,
            usage=self.values("limit_share") if len(given.fixed_usage) else given.fixed_usage,
            forms=self._chosen(given.choice.forms, "on_form") if given.choice else None,
            sales=self._chosen(given.choice.sales, "buys") if given.choice else None,
            lines=lines,
        )

    def _pursuing(self, goal: Goal) -> LinearExpression:
        """Hold the cost, and return the goal. Of plans that meet it equally, the cheapest wins."""
        share = self._cost * (self.problem.unit_eur / goal.most_cost_eur)
        self.model.add_constraints(1000 * share <= 1000, name="cost_within_slack")
        return 1000 * (self.model[goal.variable] * goal.weights).sum() + 10 * share

    def values(self, name: str) -> pd.Series:
        """Return a variable's solution, in the units of the model."""
        return self.model[name].solution.to_pandas()

    def _chosen(self, table: pd.DataFrame, binary: str) -> pd.DataFrame:
        return table[self.values(binary) > 0.5]


def _build(problem: MasterProblem) -> tuple[Model, LinearExpression]:
    """Return the model without an objective, and its cost."""
    model, chords = solver.new_model(), [problem.chords.index]
    model.add_variables(coords=chords, name="on_chord", binary=True)  # y
    model.add_variables(0, coords=chords, name="chord_capacity")  # K
    model.add_variables(0, coords=chords, name="chord_throughput")  # L
    model.add_variables(coords=chords, name="running_cost")  # z
    if problem.pipes:  # Several plants may share a works.
        model.add_variables(0, 1, coords=[problem.links.index], name="serves")
    else:
        model.add_variables(coords=[problem.links.index], name="serves", binary=True)  # x
    if "chord_tank" in problem.usage:
        model.add_variables(0, coords=chords, name="chord_tank")  # T

    _only_built_plants_serve(model, problem)
    _within_chord(model, problem, "capacity")
    _within_chord(model, problem, "throughput")
    _throughput_within_capacity(model, problem)
    _running_cost_above_cuts(model, problem)
    _one_chord_per_plant(model, problem)
    cost = _total_cost(model, problem)
    if problem.choice:
        cost += add_choice(model, problem, problem.choice)
    else:
        _each_station_served_once(model, problem)
        _throughput_is_demand_served(model, problem)
        _plants_cover_demand(model, problem)
    if problem.growth:
        cost += add_growth(model, problem, problem.growth)
    if problem.pipes:
        cost += add_pipes(model, problem, problem.pipes)
    if len(problem.fixed_usage):
        _add_limit_shares(model, problem)
    return model, cost


def _each_station_served_once(model: Model, problem: MasterProblem) -> None:
    served = model["serves"].groupby(problem.links["station"]).sum()
    model.add_constraints(served == 1, name="each_station_served_once")


def _only_built_plants_serve(model: Model, problem: MasterProblem) -> None:
    is_built = at(problem.links["chord"], model["on_chord"])
    model.add_constraints(model["serves"] <= is_built, name="only_built_plants_serve")


def _throughput_is_demand_served(model: Model, problem: MasterProblem) -> None:
    demand = problem.links["station"].map(problem.demand)
    served = summed(model["serves"] * demand, problem.links["chord"], problem.chords.index)
    model.add_constraints(model["chord_throughput"] == served, name="throughput_is_demand_served")


def _within_chord(model: Model, problem: MasterProblem, amount: str) -> None:
    variable, on_chord = model[f"chord_{amount}"], model["on_chord"]
    least, most = problem.chords[f"least_{amount}"], problem.chords[f"most_{amount}"]
    model.add_constraints(variable >= on_chord * least, name=f"least_{amount}")
    model.add_constraints(variable <= on_chord * most, name=f"most_{amount}")


def _throughput_within_capacity(model: Model, problem: MasterProblem) -> None:
    most = model["chord_capacity"] * problem.chords["max_utilisation"]
    model.add_constraints(model["chord_throughput"] <= most, name="throughput_within_capacity")


def _running_cost_above_cuts(model: Model, problem: MasterProblem) -> None:
    cuts = problem.cuts
    capacity = at(cuts["chord"], model["chord_capacity"])
    throughput = at(cuts["chord"], model["chord_throughput"])
    tangent = capacity * cuts["eur_per_capacity"] + throughput * cuts["eur_per_throughput"]
    if "chord_tank" in problem.usage:
        tangent -= at(cuts["chord"], model["chord_tank"]) * cuts["eur_per_tank_kg"]
    running_cost = at(cuts["chord"], model["running_cost"])
    model.add_constraints(running_cost >= tangent, name="running_cost_above_cuts")


def _plants_cover_demand(model: Model, problem: MasterProblem) -> None:
    """Require the largest throughputs of the chosen chords to add up to at least the demand.

    The other constraints imply this one, but from it the solver sees how many plants it takes.
    """
    most = (model["on_chord"] * problem.chords["most_throughput"]).sum()
    model.add_constraints(most >= problem.demand.sum(), name="plants_cover_demand")


def _one_chord_per_plant(model: Model, problem: MasterProblem) -> None:
    built = model["on_chord"].groupby(problem.chords["plant"]).sum()
    model.add_constraints(built <= 1, name="one_chord_per_plant")


def _add_totals(model: Model, problem: MasterProblem) -> None:
    """Add each plant's totals over its chords. One that stands is built though it is on none."""
    plants, unit = problem.plants, problem.unit_kg_per_day

    def total(name: str) -> LinearExpression:
        return summed(model[name], problem.chords["plant"], plants.index)

    in_use = total("on_chord")
    stands = plants["stands"].astype(float)
    used_mw = total("chord_capacity") * (unit * plants["mw_per_kg_per_day"])
    totals = {
        "is_built": in_use * (1 - stands) + stands,
        "capacity_mw": used_mw + (1 - in_use) * plants["idle_mw"],
        "throughput_kg_per_day": total("chord_throughput") * unit,
    }
    for name, amount in totals.items():
        variable = model.add_variables(0, coords=[plants.index], name=name)
        model.add_constraints(variable == amount, name=f"total_{name}")


def _add_limit_shares(model: Model, problem: MasterProblem) -> None:
    """Add each limit's sum, as a share of the limit. `Rows` put the bounds on it."""
    share = model.add_variables(coords=[problem.fixed_usage.index], name="limit_share")
    used = [(model[name] * table).sum(table.index.name) for name, table in problem.usage.items()]
    model.add_constraints(share - reduce(add, used) == problem.fixed_usage, name="limit_sums")


def _total_cost(model: Model, problem: MasterProblem) -> LinearExpression:
    # The fixed cost is in the objective, so that the solver's gap is a share of the whole cost.
    one, chords = model.add_variables(1, 1, name="one"), problem.chords
    return (
        (model["on_chord"] * chords["fixed_eur"]).sum()
        + (model["chord_capacity"] * chords["eur_per_capacity"]).sum()
        + model["running_cost"].sum()
        + (model["serves"] * problem.links["cost_eur"]).sum()
        + one * problem.fixed_eur
    )
