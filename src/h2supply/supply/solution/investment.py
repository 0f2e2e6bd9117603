"""What a plan builds: its blocks, for a later plan to start from, and what is paid up front."""

from dataclasses import replace
from math import isnan, nan

import pandas as pd

from h2supply.supply.cost import terms
from h2supply.supply.data.existing import COLUMNS, Block
from h2supply.supply.solution.plan import Plan

# Of plants, only what is added counts. The others are all that the plan uses, new or not.
ADDED = {"PCC": "electrolysers", "CCC": "conversion"}
STOCK = {"STC": "tanks", "SCC": "stations", "TCC": "vehicles", "PLC": "pipelines"}


def blocks_table(plan: Plan) -> pd.DataFrame:
    """A row for each block, old or new, with the yearly capital that it will go on costing."""
    problem, supply, rows = plan.problem, plan.problem.supply, []
    for name, use in plan.uses.items():
        life = supply.electrolyser.lifetime_years
        new = Block(use.technology.carrier, use.added_mw, supply.year or nan, life, nan, nan)
        for block in (block for block in (*use.blocks, new) if block.capacity_mw > 0):
            steps_eur = terms.conversion_eur(problem, use.technology, block.capacity_mw)
            today = {
                "lifetime_years": life,
                "electrolyser_eur_per_year": terms.electrolyser_eur(problem, block.capacity_mw),
                "conversion_eur_per_year": steps_eur if supply.is_planning else 0,
            }
            missing = {key: value for key, value in today.items() if isnan(getattr(block, key))}
            rows.append({"name": name, "kind": use.technology.kind} | block._asdict() | missing)
    return pd.DataFrame(rows, columns=COLUMNS)


def investment_eur(plan: Plan) -> dict[str, float]:
    """By the names in `ADDED` and `STOCK`."""
    overnight = terms.Overnight.of(plan.problem)
    added = (
        replace(u, capacity_mw=u.added_mw, blocks=(), contracts_mw={}) for u in plan.uses.values()
    )
    uses: list[terms.PlantUse | terms.Delivery] = [*added, *(to for _, to in plan.deliveries)]
    totals = dict.fromkeys((ADDED | STOCK).values(), 0.0)
    for use in uses:
        for code, eur in terms.itemised(overnight, use).items():
            if name := (ADDED | STOCK).get(code):
                totals[name] += float(pd.Series(eur).sum())
    return totals
