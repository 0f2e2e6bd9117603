"""What a result holds of shared pipes: their table, their tariff, and who gains by them."""

from typing import Any

import numpy as np
import pandas as pd

from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.cost.terms import investment_eur
from h2supply.supply.results.formats import PIPE_COLUMNS
from h2supply.supply.solution.network import FLOW
from h2supply.supply.solution.plan import Plan


def pipes_table(plan: Plan) -> pd.DataFrame:
    assert plan.pipes
    table = plan.pipes.table.assign(
        investment_eur=investment_eur(plan.problem, plan.pipe_use),
        cost_eur_per_year=plan.pipes_eur.sum(axis=1),
    )
    return table[PIPE_COLUMNS]


def of_each_works(plan: Plan) -> pd.DataFrame:
    """Return the further columns of works.csv: what each makes, and its LCOH on its own."""
    assert plan.pipes
    demand = plan.problem.demand_kg_per_day
    made = plan.by_place("throughput_kg_per_day").reindex(demand.index, fill_value=0.0)
    alone = pd.Series(plan.pipes.alone_eur) / (DAYS_PER_YEAR * demand)
    return pd.DataFrame({"made_kg_per_day": made, "alone_eur_per_kg": alone})


def summary(plan: Plan) -> dict[str, Any]:
    """Return `network` of summary.json. The tariffs pay for the pipes and their compression."""
    assert plan.pipes
    pipes, alone_eur = pipes_table(plan), sum(plan.pipes.alone_eur.values())
    pipes_eur, piped_kg = pipes["cost_eur_per_year"].sum(), DAYS_PER_YEAR * plan.pipe_flows.piped
    kg_1000km = DAYS_PER_YEAR * (pipes[FLOW] * pipes["km"]).sum() / 1000
    can_be_alone = not np.isnan(alone_eur)
    return {
        "alone_eur_per_year": alone_eur if can_be_alone else None,
        "saving_eur_per_year": round(alone_eur - plan.cost_eur, 2) + 0.0 if can_be_alone else None,
        "km": float(pipes["km"].sum()),
        "investment_eur": float(pipes["investment_eur"].sum()),
        "pipes_eur_per_year": float(pipes_eur),
        "piped_kg_per_year": piped_kg,
        "tariff_eur_per_kg": float(pipes_eur / piped_kg) if piped_kg else None,
        "tariff_eur_per_kg_1000km": float(pipes_eur / kg_1000km) if kg_1000km else None,
    }
