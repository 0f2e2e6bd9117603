"""Testing a plan's flows against the constraints, without the model that made them."""

import pandas as pd

from h2supply.errors import SolveError, listing
from h2supply.finance import DAYS_PER_YEAR
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.plan import Plan

# As a share of the largest flow that the scenario allows. Solvers leave noise a little below this.
_TOLERANCE = 1e-5


def check_plan(plan: Plan) -> None:
    p = plan.problem
    slack_kg_per_day = _TOLERANCE * max(map(p.max_capacity_kg_per_day, p.modes))
    for rule, excess_kg_per_day in _excesses(plan).items():
        if (broken := ~(excess_kg_per_day <= slack_kg_per_day)).any():
            raise SolveError(
                f"The plan fails its check: {rule} at {listing(broken.index[broken])}."
            )


def _excesses(plan: Plan) -> dict[str, pd.Series]:
    p, e, arcs = plan.problem, plan.problem.economics, plan.problem.arcs
    straw, sold = plan.straw_tonnes_per_year, plan.sold_kg_per_day
    kg_per_day = (1 - e.straw.loss) * costs.hydrogen_kg_per_tonne(e) / DAYS_PER_YEAR
    made = plan.capacity_kg_per_day * e.gasifier.capacity_factor

    arriving = {
        m: kg.sum() * costs.sold_per_sent(e, m) for m, kg in plan.trucked_kg_per_day.items()
    }
    piped_on = plan.piped_kg_per_day[arcs["kind"] == "city"].groupby(arcs["start"]).sum()
    piped_in = plan.piped_kg_per_day.groupby(arcs["end"]).sum()
    arriving["pipeline"] = piped_in.sub(piped_on, fill_value=0)
    unbalanced = (pd.DataFrame(arriving).fillna(0) - sold).abs()
    return {
        "more is harvested than grows": (straw.sum() - p.harvest_tonnes_per_year) * kg_per_day,
        "hydrogen and straw differ": (straw.sum(axis="columns") * kg_per_day - made).abs(),
        "sales and deliveries differ": unbalanced.max(axis="columns"),
        "more is sold than is wanted": sold.sum(axis="columns") - p.demand_kg_per_day,
    }
