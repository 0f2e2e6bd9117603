"""A plan's electrolysers inside the market, free to choose their hours, with daily needs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from h2supply.config.common import Solver
from h2supply.finance import HOURS_PER_DAY
from h2supply.market.dispatch import clear_market
from h2supply.market.network import ELECTROLYSIS
from h2supply.supply.costs import plant_kwh_per_kg
from h2supply.supply.plan import Plan
from h2supply.supply.storage import withdrawn


@dataclass(frozen=True, eq=False)
class Schedule:
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame


def dispatch_flexibly(network: pypsa.Network, plan: Plan, settings: Solver) -> Schedule:
    """Clear the market with the plants in it. Their schedule is then the best at its prices."""
    plants = _alike_plants(plan)
    groups = plants.groupby("group").agg(
        zone=("zone", "first"),
        load=("load", "sum"),
        capacity=("capacity", "sum"),
        tank=("tank", "sum"),
    )
    mwh_per_kg = plant_kwh_per_kg(plan.problem.supply) / 1000
    groups[["load", "capacity", "tank"]] *= mwh_per_kg
    zones = list(groups["zone"].unique())
    network.add("Carrier", ELECTROLYSIS)
    names = [f"{zone} {ELECTROLYSIS}" for zone in zones]
    network.add("Generator", names, bus=zones, carrier=ELECTROLYSIS, sign=-1, p_nom=np.inf)
    clear_market(network, settings, lambda network: _add_daily_needs(network, groups, plan))

    shares = plants["load"] / plants["group"].map(groups["load"])  # of the group, in kg per MWh

    def by_plant(name: str, index: pd.Index) -> pd.DataFrame:
        values = network.model[name].solution.sel(group=plants["group"].to_numpy()).to_numpy()
        return (
            pd.DataFrame(values.reshape(len(plants), -1).T.clip(min=0), index, plants.index)
            * shares
        )

    return Schedule(
        by_plant("drawn", plan.production_kg.index), by_plant("stored", plan.levels_kg.index)
    )


def _alike_plants(plan: Plan) -> pd.DataFrame:
    """Plants of one zone whose sizes are in proportion to their loads can act as one."""
    problem = plan.problem
    plants = plan.plants[["zone"]].assign(
        load=problem.demand_kg_per_day.groupby(plan.links["plant"]).sum(),
        capacity=plan.plants["capacity_mw"] / problem.mw_per_kg_per_h,
        tank=plan.levels_kg.max(),
    )
    proportions = [(plants[size] / plants["load"]).round(10) for size in ("capacity", "tank")]
    return plants.assign(group=plants.groupby(["zone", *proportions]).ngroup())


def _add_daily_needs(network: pypsa.Network, groups: pd.DataFrame, plan: Plan) -> None:
    """In MWh of electricity, for the groups' output and for what their tanks hold."""
    model, factors, sizes = network.model, plan.problem.factors, groups.to_xarray()
    hours = pd.RangeIndex(HOURS_PER_DAY, name="hour")
    days = [groups.index, factors.index]
    drawn = model.add_variables(0, sizes["capacity"], coords=[*days, hours], name="drawn")
    stored = model.add_variables(0, sizes["tank"], coords=days, name="stored")
    delivered = drawn.sum("hour") + withdrawn(stored, plan.problem.supply.tank.boil_off_per_day)
    model.add_constraints(delivered == sizes["load"] * xr.DataArray(factors), name="daily_needs")

    snapshots = xr.DataArray(
        network.snapshots.to_numpy().reshape(-1, HOURS_PER_DAY), [factors.index, hours]
    )
    for number, (zone, here) in enumerate(groups.groupby("zone")):
        bought = model["Generator-p"].sel(name=f"{zone} {ELECTROLYSIS}", snapshot=snapshots)
        in_zone = drawn.sel(group=here.index).sum("group")
        model.add_constraints(bought == in_zone, name=f"electrolysis_in_zone_{number}")
