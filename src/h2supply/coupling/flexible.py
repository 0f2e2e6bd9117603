"""A plan's electrolysers inside the market, which chooses their hours, and perhaps their sizes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import LinearExpression

from h2supply.config.common import Solver
from h2supply.coupling.components import HYDROGEN, add_as_loads, add_electrolyser
from h2supply.coupling.groups import Group, groups_of
from h2supply.market.dispatch import clear_loaded
from h2supply.market.network import CONTRACTED, PLANNED_ELECTROLYSIS, add_carrier, unused
from h2supply.market.outcome import price_offsets
from h2supply.market.snapshots import Snapshots
from h2supply.model import site
from h2supply.readers.networks import pypsa_options
from h2supply.supply.solution.plan import Plan


@dataclass(frozen=True, eq=False)
class Schedule:
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame
    capacity_mw: pd.Series | None = None
    contracts_mw: pd.DataFrame = field(default_factory=pd.DataFrame)
    works: "Schedule | None" = None
    cost_eur: float = 0  # the plants' own part of the market's objective
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)  # of their assets, for plants.csv

    def applied_to(self, plan: Plan) -> Plan:
        plants = plan.plants.assign(capacity_mw=self.capacity_mw)
        for column, amounts in self.columns.items():
            plants[column] = amounts.reindex(plants.index).fillna(plants[column])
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
    """Clear the market with the plants in it, and return their schedule.

    That schedule is the best at the resulting prices. With `resize`, so are the plants' sizes,
    tanks and PPAs. Capacity then costs each plant its marginal capital cost per MW at its present
    size. Under a renewable rule, the hours in `dear` must be matched too, by zone.
    """
    parts = groups_of(plan, resize, dear or {})
    groups = [group for part in parts for group in part]
    add_as_loads(
        network, plan, [part.plants["zone"] for part in plan.parts], "source ", ("source",)
    )
    for group in groups:
        taken = network.buses.index.union(network.links.index).union(network.generators.index)
        (group.name,) = unused([group.name], taken)
        # The group's own variables say what a link and a store cannot, so these have no limits.
        add_electrolyser(network, group, group.zone, np.inf, carrier=PLANNED_ELECTROLYSIS)
        network.add(
            "Generator", group.name, bus=group.name, carrier=HYDROGEN, sign=-1, p_nom=np.inf
        )
    sellers = {}  # of what each group's new contracts yield
    for group in (group for group in groups if group.new):
        (sellers[group],) = unused([f"{group.name} {CONTRACTED}"], network.generators.index)
        add_carrier(network, CONTRACTED)
        network.add("Generator", sellers[group], bus=group.zone, carrier=CONTRACTED, p_nom=np.inf)
    costs: list[LinearExpression] = []
    loaded = (zone for part in plan.parts for zone in part.plants["zone"])
    clear_loaded(
        network, settings, loaded, lambda network: _operate(network, groups, sellers, costs)
    )
    own, *of_works = map(_schedule, plan.parts, parts)
    cost_eur = sum(float(cost.solution) for cost in costs)
    return replace(own, works=next(iter(of_works), None), cost_eur=cost_eur)


def _operate(
    network: pypsa.Network,
    groups: list[Group],
    sellers: Mapping[Group, str],
    costs: list[LinearExpression],
) -> None:
    """Tie each group's hours to its link, and leave its costs in `costs`."""
    model, snapshots = network.model, Snapshots.of(network)
    weight = network.snapshot_weightings["objective"].sum() / (snapshots.minutes.sum() / 60)
    costs[:] = [weight * group.add_to(model) for group in groups]
    for group in groups:
        drawn = _in_snapshots(group.drawn_mw, snapshots, network.snapshots)
        link = model["Link-p"].sel(name=group.name, drop=True)
        model.add_constraints(link == drawn, name=f"{group.name}_drawn")
        # Plants pay the prices of the user's file, where those differ from the model's own.
        offset = price_offsets(network, pd.Index([group.zone]))[group.zone]
        if offset.any():
            costs.append((link * (offset * network.snapshot_weightings["objective"])).sum())
        if group.new:
            most = _in_snapshots(group.new_generation_mw, snapshots, network.snapshots)
            sold = model["Generator-p"].sel(name=sellers[group], drop=True)
            model.add_constraints(sold <= most, name=f"{group.name}_sold")
    model.add_objective(sum(costs, model.objective.expression), overwrite=True)


def _in_snapshots(
    hourly: LinearExpression, snapshots: Snapshots, index: pd.Index
) -> LinearExpression:
    """Return the mean over each snapshot of an expression by `period` and `hour`."""
    snapshot, hour, minutes = snapshots.overlaps
    part = pd.Series(snapshot).groupby(snapshot).cumcount().to_numpy()
    hours, shares = np.zeros((2, len(index), part.max() + 1))
    hours[snapshot, part], shares[snapshot, part] = hour, minutes / snapshots.minutes[snapshot]
    coords = [index.rename("snapshot"), pd.RangeIndex(hours.shape[1], name="part")]
    period, within = (
        xr.DataArray(at, coords) for at in np.divmod(hours.astype(int), hourly.sizes["hour"])
    )
    picked = hourly.isel(period=period, hour=within).drop_vars(["period", "hour"])
    return (picked * xr.DataArray(shares, coords)).sum("part")


def _schedule(plan: Plan, groups: list[Group]) -> Schedule:
    """Return a plan's schedule as the market chose it.

    Sources and idle plants stay as they were.
    """
    production, levels = plan.production_kg.copy(), plan.levels_kg.astype(float)
    capacity, contracts = plan.plants["capacity_mw"].copy(), plan.contracts_mw.astype(float)
    of_assets: dict[str, dict[str, float]] = {}
    for group in groups:
        mw, found = group.solution()
        plants, shares = group.shares.index, group.shares.to_numpy()
        capacity[plants] = mw * shares
        production[plants] = np.outer(found["production_kg"], shares)
        if "level_kg" in found:
            levels[plants] = np.outer(found["level_kg"], shares)
        if "ppa_mw" in found:
            contracts.loc[plants] = np.outer(shares, found["ppa_mw"])
        for column, amount in site.columns(found, plan.problem.years).items():
            of_assets.setdefault(column, {}).update(zip(plants, amount * shares, strict=True))
    return Schedule(production, levels, capacity, contracts, columns=pd.DataFrame(of_assets))
