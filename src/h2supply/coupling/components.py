"""A plan's plants as components of a PyPSA network: loads, or links and stores to dispatch."""

import numpy as np
import pandas as pd
import pypsa

from h2supply.coupling.groups import Group, component_names, each_plant
from h2supply.errors import InputError, listing
from h2supply.market.clock import SAME_CLOCK, Clock
from h2supply.market.network import ELECTROLYSIS, add_carrier, add_load
from h2supply.market.snapshots import Snapshots
from h2supply.readers.networks import pypsa_options
from h2supply.supply.cost import coefficients
from h2supply.supply.solution.plan import Plan

HYDROGEN = "hydrogen"
MWH_PER_KG = 1 / 30  # its lower heating value, in which PyPSA counts it


def add_electrolyser(
    network: pypsa.Network,
    group: Group,
    bus: str,
    mw: float,
    eur_per_kg: float = 0,
    carrier: str = ELECTROLYSIS,
) -> None:
    """Add a hydrogen bus, and a link to it from `bus`. Both bear the group's name."""
    add_carrier(network, carrier)
    add_carrier(network, HYDROGEN)
    kg_per_mwh = 1000 / group.technology.kwh_per_kg
    network.add("Bus", group.name, carrier=HYDROGEN, **network.buses.loc[bus, ["x", "y"]])
    network.add(
        "Link",
        group.name,
        bus0=bus,
        bus1=group.name,
        carrier=carrier,
        p_nom=mw,
        efficiency=kg_per_mwh * MWH_PER_KG,
        marginal_cost=kg_per_mwh * eur_per_kg,
    )


def add_as_loads(
    network: pypsa.Network,
    plan: Plan,
    buses: list[pd.Series],
    prefix: str,
    kinds: tuple[str, ...] = (),
    clock: Clock = SAME_CLOCK,
) -> None:
    """Add each plant as a load with its schedule, or only the plants of some `kinds`.

    `buses` has the bus of each plant, for each of the plan's parts.
    """
    for part, bus in zip(plan.parts, buses, strict=True):
        names = part.plants.index[part.plants["kind"].isin(kinds) | (not kinds)]
        load_mw = part.plants_mw[names].rename(columns=component_names(part, prefix))
        add_load(network, clock.in_network_time(load_mw), "", list(bus[names]))


@pypsa_options()
def add_flexibly(
    network: pypsa.Network,
    plan: Plan,
    buses: list[pd.Series],
    prefix: str,
    clock: Clock = SAME_CLOCK,
) -> None:
    """Add each electrolyser with its tank and its demand, as large as planned.

    Sources are added as fixed loads.
    """
    if any(part.flows for part in plan.parts):
        raise InputError(
            "A project's own power and limits are not added as links and stores. Add it as a load, "
            "which is its net import."
        )
    if ruled := [
        zone
        for zone in plan.problem.matching
        if any(zone in set(p.plants["zone"]) for p in plan.parts)
    ]:
        raise InputError(
            f"The renewable rule in {listing(ruled)} is more than links and stores can say. Add "
            "the plants as loads, or let feedback.rounds dispatch them."
        )
    add_as_loads(network, plan, buses, prefix, ("source",), clock)
    for part, bus in zip(plan.parts, buses, strict=True):
        for group in each_plant(part, prefix):
            (name,), per_kg = group.plants.index, group.technology.kwh_per_kg / 1000
            wear = coefficients.eur_per_kg_without_power(part.problem, group.technology)
            add_electrolyser(
                network, group, bus[name], group.plants.at[name, "capacity"] * per_kg, wear
            )
            _add_demand(network, group, clock)


def _add_demand(network: pypsa.Network, group: Group, clock: Clock) -> None:
    """Add a group's hydrogen demand, and a store for its tank.

    The tank's limits hold at the end of each period. Within a period, any hour may make what that
    period needs.
    """
    rules, snapshots, plant = group.rules, Snapshots.of(network), group.plants.iloc[0]
    if rules.may_vent or (rules.converts_at_most and plant["tank"]):
        raise InputError(
            "A minimum output, or the thesis's liquid tanks, can only be added as loads."
        )
    ends = clock.in_standard_time(snapshots.starts + snapshots.minutes).astype(int)
    ends += 60 * snapshots.behind_h
    closes = ends % (60 * rules.period_h) == 0
    if rules.period_h > 1 and closes.sum() < snapshots.minutes.sum() // (60 * rules.period_h):
        raise InputError(
            "A snapshot runs over midnight on the plan's clock, so the plants can only be added "
            "as loads."
        )
    needed = pd.DataFrame(
        {group.name: rules.needed.repeat(rules.period_h)}, group.plan.production_kg.index
    )
    needed_mw = clock.in_network_time(needed) * (plant["throughput"] * MWH_PER_KG / rules.period_h)
    add_load(network, needed_mw, "", carrier=HYDROGEN)
    tank, swing = plant["tank"], 2 * rules.period_h * plant["capacity"] + plant["tank"]
    opens, hours = np.roll(closes, 1), network.snapshot_weightings["stores"]
    kept = (1 - (rules.boil_off or 0)) ** np.maximum(snapshots.minutes / 60 / rules.period_h, 1)
    network.add(
        "Store",
        group.name,
        bus=group.name,
        carrier=HYDROGEN,
        e_nom=MWH_PER_KG * (tank + swing) * _store_weight_per_hour(network, snapshots),
        e_min_pu=pd.Series(np.where(closes, 0, -1.0), network.snapshots),
        e_max_pu=pd.Series(np.where(closes, tank / (tank + swing), 1), network.snapshots),
        standing_loss=opens * (1 - kept ** (1 / hours)),
        e_cyclic=True,
    )


def _store_weight_per_hour(network: pypsa.Network, snapshots: Snapshots) -> float:
    """Return the weight per hour by which PyPSA multiplies a store's flows.

    It is large where a few days stand for a year.
    """
    per_hour = network.snapshot_weightings["stores"].to_numpy(float) / (snapshots.minutes / 60)
    if not (per_hour[0] > 0 and np.allclose(per_hour, per_hour[0], rtol=1e-3)):
        raise InputError(
            "The network's weights for stores are out of proportion to its snapshots' lengths, so "
            "the plants can only be added as loads."
        )
    return float(per_hour[0])
