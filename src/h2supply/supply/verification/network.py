"""The rules of shared pipes. Like `check`, this calls none of the optimiser's code."""

from collections.abc import Iterator

import pandas as pd

from h2supply.supply.solution.plan import Plan


def rules_of_pipes(plan: Plan, tolerance: float) -> Iterator[tuple[pd.Series, str]]:
    """Yield whether each pipe or place keeps a rule, with that rule's name."""
    problem = plan.problem
    assert plan.pipes and problem.network
    pipes, demand = plan.pipes.table, problem.demand_kg_per_day
    pipes = pipes.set_axis(_names(pipes))
    offered = problem.network.pipes.set_axis(_names(problem.network.pipes)).reindex(pipes.index)
    yield pd.Series(~pipes.index.duplicated(), pipes.index), "a pipe is built once"
    terms = ["km", "cost_share"]
    is_alike = (pipes[terms] - offered[terms]).abs().le(tolerance * offered[terms]).all(axis=1)
    yield is_alike, "every pipe is a candidate, of its length and cost"

    most = {int(mm): each.kg_per_day for mm, each in problem.supply.network.diameters.items()}
    flow, most_kg = pipes["flow_kg_per_day"], pipes["diameter_mm"].map(most).astype(float)
    yield (flow >= 0) & (flow <= most_kg * (1 + tolerance)), "flows fit their diameters"

    surplus = pd.Series(0.0, demand.index.append(problem.sites.index)).sub(demand, fill_value=0)
    for start, end, kg_per_day in zip(pipes["from"], pipes["to"], flow, strict=True):
        surplus[start] -= kg_per_day
        surplus[end] += kg_per_day
    for plant, (_, place) in plan.places.items():
        surplus[place] += plan.plants.at[plant, "throughput_kg_per_day"]
    yield surplus.abs() <= tolerance * demand.sum(), "the balance at each place"


def _names(pipes: pd.DataFrame) -> list[str]:
    return [" to ".join(sorted(ends)) for ends in pipes[["from", "to"]].to_numpy()]
