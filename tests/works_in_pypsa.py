"""A works as PyPSA users would build it: from a link, a store and generators."""

import numpy as np
import pypsa

from h2supply.finance import annuity
from h2supply.readers.networks import pypsa_options


@pypsa_options()
def in_pypsa(problem):
    """Its yearly cost and MW. Under a rule, all its power must come from the wind farm."""
    is_matched = bool(problem.matching)
    unit, fees, tank = (
        problem.supply.electrolyser,
        problem.supply.central,
        problem.supply.storage.gas,
    )
    works, hours = problem.offtakers.iloc[0], len(problem.prices_eur_per_mwh)
    price, kg_per_mwh = problem.prices_eur_per_mwh[works["zone"]], 1000 / unit.kwh_per_kg
    network = pypsa.Network(snapshots=price.index)
    network.snapshot_weightings["objective"] = 8760 / hours
    network.add("Carrier", "AC")
    network.add("Bus", ["power", "hydrogen"])
    network.add("Load", "works", bus="hydrogen", p_set=works["demand_kg_per_day"] / 24)
    yearly = annuity(problem.wacc, tank.lifetime_years) + tank.om_share
    eur = np.nan_to_num(works["tank_eur_per_kg"], nan=tank.investment_eur_per_kg)
    network.add(
        "Store",
        "tank",
        bus="hydrogen",
        e_nom_extendable=True,
        e_cyclic=True,
        capital_cost=eur * yearly,
    )
    yearly = annuity(problem.wacc, unit.lifetime_years) + unit.om_share
    network.add(
        "Link",
        "electrolyser",
        bus0="power",
        bus1="hydrogen",
        efficiency=kg_per_mwh,
        p_nom_extendable=True,
        capital_cost=1000 * (unit.investment_eur_per_kw * yearly + fees.grid_eur_per_kw_year),
        marginal_cost=fees.grid_eur_per_mwh
        + 1000 * unit.stack_eur_per_kw / unit.stack_hours
        + unit.water_eur_per_kg * kg_per_mwh,
    )
    market = {"bus": "power", "p_nom": 1e4, "p_min_pu": -1, "marginal_cost": price}
    network.add("Generator", "market", p_max_pu=0 if is_matched else 1, **market)
    if is_matched:
        wind = problem.availability["wind"][works["zone"]]
        eur = problem.supply.renewable.contracts["wind"].price_eur_per_mwh
        shares = {"p_min_pu": wind, "p_max_pu": wind, "p_nom_extendable": True}
        network.add("Generator", "wind", bus="power", marginal_cost=eur, **shares)
    network.optimize(include_objective_constant=False, log_to_console=False)
    return network.objective, network.links.at["electrolyser", "p_nom_opt"]
