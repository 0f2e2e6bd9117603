"""What each station of a plan costs in a year, against what it earns at one pump price."""

import pandas as pd

from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.cost import sunk
from h2supply.supply.solution.investment import assets_table
from h2supply.supply.solution.plan import Plan


def station_support(plan: Plan, price_eur_per_kg: float) -> pd.DataFrame:
    """Return each station's yearly `sold_kg, cost_eur, revenue_eur` and `support_eur`.

    A station pays for its own assets at what they cost when they were built, for its delivery, and
    for its plant in proportion to its sales. What is left, such as idle plants and spare vehicles,
    is shared by sales. Its support is what it then lacks, without help from any other station.
    """
    problem = plan.problem
    names = problem.offtakers.index.union(problem.open_idle)
    sold_kg = DAYS_PER_YEAR * problem.demand_kg_per_day.reindex(names, fill_value=0)
    assets = assets_table(plan)
    own = assets[assets["asset"].isin(sunk.OF_ONE_STATION)].groupby("place")["eur_per_year"].sum()
    delivery = plan.deliveries_eur.drop(columns=["SCC", "PLC"], errors="ignore").sum(axis=1)
    hydrogen = plan.links["plant"].map(plan.gate_eur_per_kg) * sold_kg
    cost_eur = pd.concat([own, delivery, hydrogen], axis=1).reindex(names).sum(axis=1)
    cost_eur += (plan.cost_eur - cost_eur.sum()) * sold_kg / sold_kg.sum()
    table = pd.DataFrame(
        {"sold_kg": sold_kg, "cost_eur": cost_eur, "revenue_eur": price_eur_per_kg * sold_kg}
    )
    table["support_eur"] = (table["cost_eur"] - table["revenue_eur"]).clip(lower=0)
    return table.rename_axis("station")
