"""The ways to build a network's pipes. A line is a pipe in one direction and one diameter."""

from math import ceil, log10

import numpy as np
import pandas as pd

from h2supply.supply.cost import coefficients
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.network import COLUMNS, FLOW

_DIGITS = 8  # of all demand, to which flows are rounded. A solver is no more exact.


def every_line(problem: Problem) -> pd.DataFrame:
    """Return the lines, without those to which another diameter is always preferred.

    Each has its candidate's columns, and `pipe, diameter_mm, most_throughput, fixed_eur` and
    `eur_per_throughput`.
    """
    assert problem.network
    lines = _in_every_diameter(problem, problem.network.pipes.reset_index(names="pipe"))
    lines["most_throughput"] = lines["most_throughput"].clip(upper=problem.demand_kg_per_day.sum())
    lines = lines.sort_values(
        ["pipe", "fixed_eur", "most_throughput"], ascending=[True, True, False]
    )
    cheaper = lines.groupby("pipe")["most_throughput"].cummax().groupby(lines["pipe"]).shift()
    lines = lines[~(lines["most_throughput"] <= cheaper)]
    one_kg = coefficients.pipe_use(problem, lines.assign(cost_share=0), 1.0)
    lines = lines.assign(eur_per_throughput=total_eur(problem, one_kg))
    back = lines.rename(columns={"from": "to", "to": "from"})
    return pd.concat([lines, back], ignore_index=True).rename_axis("line")


def built_pipes(problem: Problem, laid: pd.DataFrame | None) -> pd.DataFrame:
    """Return the laid lines that carry anything, each in the cheapest diameter for its flow."""
    if laid is None:
        return pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(COLUMNS[2:], float))
    decimals = _DIGITS - ceil(log10(problem.demand_kg_per_day.sum()))
    flow = np.minimum(laid["throughput"].round(decimals), laid["most_throughput"])
    used = laid.assign(**{FLOW: flow})[flow > 0]
    options = _in_every_diameter(problem, used[["pipe", "from", "to", "km", "cost_share", FLOW]])
    options = options[options[FLOW] <= options["most_throughput"]]
    best = options.sort_values(["fixed_eur", "diameter_mm"]).drop_duplicates("pipe")
    return best.sort_values(["from", "to"], ignore_index=True)[COLUMNS]


def _in_every_diameter(problem: Problem, pipes: pd.DataFrame) -> pd.DataFrame:
    sizes = [(mm, each.kg_per_day) for mm, each in problem.supply.network.by_mm.items()]
    lines = pipes.merge(pd.DataFrame(sizes, columns=["diameter_mm", "most_throughput"]), "cross")
    return lines.assign(fixed_eur=total_eur(problem, coefficients.pipe_use(problem, lines)))
