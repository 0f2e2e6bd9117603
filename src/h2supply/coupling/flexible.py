"""A plan's electrolysers inside the market, which chooses their hours, and perhaps their sizes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import LinearExpression

from h2supply.config.common import Solver
from h2supply.coupling.groups import Group, groups_of
from h2supply.market.dispatch import clear_market
from h2supply.market.network import CONTRACTED, ELECTROLYSIS, add_load, pypsa_options
from h2supply.supply.solution.plan import Plan


@dataclass(frozen=True, eq=False)
class Schedule:
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame
    capacity_mw: pd.Series | None = None
    contracts_mw: pd.DataFrame = field(default_factory=pd.DataFrame)
    works: "Schedule | None" = None

    def applied_to(self, plan: Plan) -> Plan:
        plants = plan.plants.assign(capacity_mw=self.capacity_mw)
        if "storage_kg" in plants:
            plants["storage_kg"] = self.levels_kg.max()
        if "added_mw" in plants:
            plants["added_mw"] += plants["capacity_mw"] - plan.plants["capacity_mw"]
        return replace(
            plan,
            plants=plants,
            production_kg=self.production_kg,
            levels_kg=self.levels_kg,
            contracts_mw=self.contracts_mw,
            works=self.works.applied_to(plan.works) if self.works and plan.works else None,
        )


@pypsa_options()
def dispatch_flexibly(
    network: pypsa.Network,
    plan: Plan,
    settings: Solver,
    resize: bool = False,
    dear: Mapping[str, pd.Series] | None = None,
) -> Schedule:
    """Clear the market with the plants in it. Their schedule is then the best at its prices.

    With `resize`, so are their sizes, tanks and contracts, at the cost of one more MW where each
    now stands. Under a renewable rule, the hours in `dear` must be matched too, by zone.
    """
    parts = groups_of(plan, resize, dear or {})
    groups = [group for part in parts for group in part]
    network.add("Carrier", [ELECTROLYSIS, CONTRACTED])
    for name, zone in {_buyer(group): group.zone for group in groups}.items():
        network.add("Generator", name, bus=zone, carrier=ELECTROLYSIS, sign=-1, p_nom=np.inf)
    for name, zone in {_seller(group): group.zone for group in groups if group.new}.items():
        network.add("Generator", name, bus=zone, carrier=CONTRACTED, p_nom=np.inf)
    if len(bought := plan.plants.index[plan.plants["kind"] == "source"]):
        steps = replace(plan, production_kg=plan.production_kg[bought], works=None)
        add_load(network, steps.load_mw, "sources")
    clear_market(network, settings, lambda network: _add_plants(network, groups))
    own, *of_works = map(_schedule, plan.parts, parts)
    return replace(own, works=next(iter(of_works), None))


def _buyer(group: Group) -> str:
    return f"{group.zone} {ELECTROLYSIS}" + " at works" * group.plan.problem.is_of_works


def _seller(group: Group) -> str:
    return f"{_buyer(group)} {CONTRACTED}"


def _add_plants(network: pypsa.Network, groups: list[Group]) -> None:
    model, objective = network.model, network.model.objective.expression
    sides: dict[tuple[str, str], list[LinearExpression]] = defaultdict(list)
    for group in groups:
        objective += group.add_to(model)
        sides[_buyer(group), "="].append(group.drawn_mw)
        if group.new:
            sides[_seller(group), "<="].append(group.new_generation_mw)
    model.add_objective(objective, overwrite=True)
    for number, ((name, sign), (first, *rest)) in enumerate(sides.items()):
        coords = [first.indexes["date"], first.indexes["hour"]]
        hours = xr.DataArray(network.snapshots.to_numpy().reshape(len(coords[0]), -1), coords)
        traded = model["Generator-p"].sel(name=name, snapshot=hours)
        model.add_constraints(traded - sum(rest, first), sign, 0, name=f"hydrogen_{number}")


def _schedule(plan: Plan, groups: list[Group]) -> Schedule:
    """Sources and idle plants stay as they were."""
    production, levels = plan.production_kg.copy(), plan.levels_kg.astype(float)
    capacity, contracts = plan.plants["capacity_mw"].copy(), plan.contracts_mw.astype(float)
    for group in groups:
        output, level, mw, contracted = group.solution()
        plants, shares = group.shares.index, group.shares.to_numpy()
        production[plants], levels[plants] = np.outer(output, shares), np.outer(level, shares)
        capacity[plants] = mw * shares
        if len(contracted):
            contracts.loc[plants] = np.outer(shares, contracted)
    return Schedule(production, levels, capacity, contracts)
