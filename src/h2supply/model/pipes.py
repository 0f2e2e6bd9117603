"""The master's further rows where works share pipes.

    minimise   … + Σ lines fixed × w + Σ flows cost × f

    Σ w ≤ 1                             for each pipe: one direction and one diameter
    f ≤ w                               for each line and works
    Σ demand × f ≤ most × w             for each line
    Σ x + Σ f in − Σ f out = 0          for each works, at every place but its own

x is now the share of a works's demand that a plant makes, and f the share that a line carries.
One flow for all works would do, but the relaxation would then buy a sliver of the widest pipe. With
a flow for each works, any of them that uses a line pays for it whole.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from h2supply.model.master_data import MasterProblem, PipeNetwork
from h2supply.model.sums import at, summed

if TYPE_CHECKING:
    from linopy import LinearExpression, Model


def add_pipes(model: Model, problem: MasterProblem, network: PipeNetwork) -> LinearExpression:
    """Add the pipes' variables and constraints, and return their cost."""
    lays = model.add_variables(coords=[network.lines.index], name="lays", binary=True)  # w
    carries = model.add_variables(0, 1, coords=[network.flows.index], name="carries")  # f
    _one_line_per_pipe(model, network)
    _only_laid_lines_carry(model, network)
    _flow_within_diameter(model, problem, network)
    _balance_at_each_place(model, problem, network)
    return (lays * network.lines["fixed_eur"]).sum() + (carries * network.flows["cost_eur"]).sum()


def carried(model: Model, problem: MasterProblem, network: PipeNetwork) -> LinearExpression:
    """Return what each line carries for all works together."""
    demand = network.flows["station"].map(problem.demand)
    return summed(model["carries"] * demand, network.flows["line"], network.lines.index)


def _one_line_per_pipe(model: Model, network: PipeNetwork) -> None:
    laid = model["lays"].groupby(network.lines["pipe"]).sum()
    model.add_constraints(laid <= 1, name="one_line_per_pipe")


def _only_laid_lines_carry(model: Model, network: PipeNetwork) -> None:
    is_laid = at(network.flows["line"], model["lays"])
    model.add_constraints(model["carries"] <= is_laid, name="only_laid_lines_carry")


def _flow_within_diameter(model: Model, problem: MasterProblem, network: PipeNetwork) -> None:
    most = model["lays"] * network.lines["most_throughput"]
    model.add_constraints(carried(model, problem, network) <= most, name="flow_within_diameter")


def _balance_at_each_place(model: Model, problem: MasterProblem, network: PipeNetwork) -> None:
    balances = network.balances.index
    made = summed(model["serves"], problem.links["balance"], balances)
    arriving = summed(model["carries"], network.flows["into"], balances)
    leaving = summed(model["carries"], network.flows["out_of"], balances)
    model.add_constraints(made + arriving - leaving == 0, name="balance_at_each_place")
