"""The master problem: which plants to build, how large, and which stations each of them serves.

    minimise   Σ chords (fixed × y + eur_per_capacity × K + z) + Σ links cost × x

    Σ x = 1                         for each station
    Σ y ≤ 1                         for each plant
    x ≤ y                           for each link, and its chord
    L = Σ demand × x                for each chord, as are the next three
    least × y ≤ K ≤ most × y
    least × y ≤ L ≤ most × y
    L ≤ max_utilisation × K
    z ≥ a K + b L                   for each cut

A plant's capital is concave in its capacity K, so it chooses (y) one of the chords that lie under
it. Its running cost, the site model's optimum, is K r(L / K) at the throughput L, where r is
that of a plant of unit size. That is convex, so its tangents, the cuts, lie under it too. The
master's optimum is therefore a lower bound.

Each chord has links (x) of its own. If they were shared, the relaxation would see only the largest
plant's cost per kg.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.common import Solver
from h2supply.model.master_data import MasterProblem
from h2supply.solving import solver

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """The master problem's solution, its cost on the chords and cuts, and a lower bound.

    The bound holds for the cost of any other solution.
    """

    links: pd.DataFrame  # the rows of the problem's links that it uses
    capacity_kg_per_day: pd.Series  # of each chord that it builds on
    cost_eur: float
    bound_eur: float
    timed_out: bool


class Master:
    """The linopy model of a master problem, to which further rows may be added before it is solved.

    `capacity_mw`, `is_built` and `throughput_kg_per_day` have every plant, and are in the units of
    their names. The variables of chords are in the problem's typical units.
    """

    def __init__(self, problem: MasterProblem) -> None:
        self.problem = problem.in_typical_units()
        self.model = _build(self.problem)

    def solve(self, settings: Solver, label: str = "Locating") -> MasterSolution:
        """Solve the model to the gap in `settings`, and raise as `solver.solve` does."""
        model, problem = self.model, self.problem
        outcome = solver.solve(model, settings, label)
        used = problem.links[model["serves"].solution.to_pandas() > 0.5]
        capacity = model["chord_capacity"].solution.to_pandas()[used["chord"].unique()]
        return MasterSolution(
            used.assign(cost_eur=used["cost_eur"] * problem.unit_eur),
            capacity * problem.unit_kg_per_day,
            outcome.objective * problem.unit_eur,
            outcome.bound * problem.unit_eur,
            outcome.timed_out,
        )


@solver.by_label()
def _build(problem: MasterProblem) -> Model:
    model, chords = solver.new_model(), [problem.chords.index]
    model.add_variables(coords=chords, name="on_chord", binary=True)  # y
    model.add_variables(0, coords=chords, name="chord_capacity")  # K
    model.add_variables(0, coords=chords, name="chord_throughput")  # L
    model.add_variables(coords=chords, name="running_cost")  # z
    model.add_variables(coords=[problem.links.index], name="serves", binary=True)  # x

    _each_station_served_once(model, problem)
    _only_built_plants_serve(model, problem)
    _throughput_is_demand_served(model, problem)
    _within_chord(model, problem, "capacity")
    _within_chord(model, problem, "throughput")
    _throughput_within_capacity(model, problem)
    _running_cost_above_cuts(model, problem)
    _plants_cover_demand(model, problem)
    _add_plants(model, problem)
    model.add_objective(_total_cost(model, problem))
    return model


def _each_station_served_once(model: Model, problem: MasterProblem) -> None:
    served = model["serves"].groupby(problem.links["station"]).sum()
    model.add_constraints(served == 1, name="each_station_served_once")


def _only_built_plants_serve(model: Model, problem: MasterProblem) -> None:
    is_built = _at_chord_of(problem.links, model["on_chord"])
    model.add_constraints(model["serves"] <= is_built, name="only_built_plants_serve")


def _throughput_is_demand_served(model: Model, problem: MasterProblem) -> None:
    demand = problem.links["station"].map(problem.demand)
    served = (model["serves"] * demand).groupby(problem.links["chord"]).sum()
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
    capacity = _at_chord_of(cuts, model["chord_capacity"])
    throughput = _at_chord_of(cuts, model["chord_throughput"])
    tangent = capacity * cuts["eur_per_capacity"] + throughput * cuts["eur_per_throughput"]
    running_cost = _at_chord_of(cuts, model["running_cost"])
    model.add_constraints(running_cost >= tangent, name="running_cost_above_cuts")


def _plants_cover_demand(model: Model, problem: MasterProblem) -> None:
    """Require the largest throughputs of the chosen chords to add up to at least the demand.

    The other constraints imply this one, but from it the solver sees how many plants it takes.
    """
    most = (model["on_chord"] * problem.chords["most_throughput"]).sum()
    model.add_constraints(most >= problem.demand.sum(), name="plants_cover_demand")


def _add_plants(model: Model, problem: MasterProblem) -> None:
    """Add each plant's totals, and let it be built on one chord at most."""
    plants, unit = problem.plants, problem.unit_kg_per_day

    def total(name: str) -> LinearExpression:
        by_plant = model[name].groupby(problem.chords["plant"]).sum()
        return by_plant.reindex(plant=plants.index).fillna(0)

    in_use = total("on_chord")
    model.add_constraints(in_use <= 1, name="one_chord_per_plant")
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


def _at_chord_of(table: pd.DataFrame, variable: Variable) -> Variable:
    """Return the variable of each row's chord, along the table's own dimension."""
    return variable.sel(chord=table["chord"].to_xarray())
