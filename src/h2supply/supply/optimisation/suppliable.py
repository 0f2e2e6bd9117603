"""Refusing the demand that no plan could meet, where that shows without solving."""

import numpy as np
import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.limits import limits_at
from h2supply.supply.plant.planners import Plants


def require_suppliable(plants: Plants) -> None:
    problem, source = plants.problem, plants.problem.offtakers_name
    links = problem.links
    demand = problem.demand_kg_per_day[~plants.possible_onsite()]
    if demand.empty:
        return
    if not problem.allows_delivery:
        _require_matchable(plants, demand.index)
        raise InputError(f"{source}: {_too_small_on_site(problem, demand.index)}")
    if problem.sites.empty:
        raise InputError(f"{problem.input_names.sites}: there are no sites for central plants.")

    customers = demand.index.intersection(problem.offtakers.index[~problem.dispenses])
    if len(customers) and set(problem.modes) <= {"lohc", "onsite"}:
        raise InputError(
            f"{source}: {listing(customers)} is a customer, which cannot take LOHC. Choose another "
            "supply.carrier, or `best`."
        )

    is_needed = problem.offtakers.index.isin(demand.index)[links["station"]]
    links = links[is_needed]
    room = np.zeros(len(links))  # of the largest plant that could be at each link's start
    for mode in problem.modes.values():
        if mode.way != "onsite":
            loads = np.array([plants.at_site(s, mode.plant).max_load for s in problem.sites.index])
            room = np.maximum(room, problem.usable(mode)[is_needed] * loads[links["site"]])
    by_station, by_site = (
        pd.Series(room).groupby(links[end].to_numpy()).max() for end in ("station", "site")
    )
    by_station.index = problem.offtakers.index[by_station.index]

    if len(remote := demand.index.difference(by_station.index)):
        _require_matchable(plants, remote)
        raise InputError(f"{source}: {_out_of_reach(problem, remote)}")
    limit = f"at supply.central.max_mw = {problem.supply.central.max_mw:g}"
    if "max_mw" in problem.sites:
        limit += f" and the max_mw of {problem.input_names.sites}"
    if problem.has_sources:
        limit += f" and the max_kg_per_day of {problem.input_names.bought}"
    if len(large := demand.index[demand > by_station]):
        _require_matchable(plants, large)
        raise InputError(
            f"{source}: the demand of {listing(large)} is more than one plant can make: "
            f"{by_station[large[0]]:,.0f} kg a day on average {limit}. "
            "Each station has one supplier."
        )
    if demand.sum() > by_site.sum():
        blame_matching(plants)
        raise InputError(
            f"{source}: the demand of {demand.sum():,.0f} kg a day is more than plants at all "
            f"{len(by_site)} sites in reach can make: {by_site.sum():,.0f} kg a day {limit}."
        )


def _too_small_on_site(problem: Problem, buyers: pd.Index) -> str:
    """Return a message that says why these offtakers' own plants cannot supply them.

    It names the renewable rule only if the first one's largest plant would do without that rule.
    """
    name, plant = buyers[0], problem.modes["onsite"].plant
    made_kg = problem.demand_kg_per_day[name] * plant.made_per_kg_sold * problem.factors
    needed_kg_per_h = made_kg.agg("mean" if problem.has_tanks else "max") / HOURS_PER_DAY
    largest_kg_per_h = limits_at(problem, "onsite", name).largest
    limit = problem.offtake.size_limit
    if (
        problem.offtakers.at[name, "zone"] in problem.matching
        and needed_kg_per_h <= largest_kg_per_h
    ):
        return (
            f"no plant within {limit} can make what {listing(buyers)} takes from the contracts "
            "that the renewable rule allows."
        )
    if problem.offtake.balance_h == 1:
        return (
            f"no plant within its max_mw can make what {listing(buyers)} takes. {name} needs "
            f"{needed_kg_per_h * problem.mw_per_kg_per_h:,.2f} MW in every hour, and may have "
            f"{largest_kg_per_h * problem.mw_per_kg_per_h:g}."
        )
    return (
        f"an on-site plant cannot make what {listing(buyers)} needs on its peak day. Raise "
        f"{limit}, "
        "or choose another design."
    )


def _require_matchable(plants: Plants, stations: pd.Index) -> None:
    """Raise an `InputError` if only the renewable rule keeps the first station from its supply."""
    problem, station = plants.problem, stations[0]
    places = [("onsite", station)] if problem.allows_onsite else []
    links = problem.links[problem.links["station"] == problem.offtakers.index.get_loc(station)]
    places += [
        ("central", problem.sites.index[site]) for site in links.sort_values("distance_km")["site"]
    ]
    for kind, name in places:
        if cause := _unmatched(problem, kind, name, problem.demand_kg_per_day[station]):
            raise InputError(f"No plan can supply {listing(stations)}: {cause}")


def blame_matching(plants: Plants) -> None:
    """Raise an `InputError` that names the renewable rule, if it holds back a site's plant.

    This is for when the sites cannot make enough between them.
    """
    problem = plants.problem
    for site in problem.sites.index[problem.sites["zone"].isin(list(problem.matching))]:
        full = (
            0.9
            * limits_at(problem, "central", site).largest
            * HOURS_PER_DAY
            / problem.factors.max()
        )
        if cause := _unmatched(
            problem, "central", site, min(full, problem.demand_kg_per_day.sum())
        ):
            raise InputError(f"The plants in reach cannot make enough: {cause}")


def _unmatched(problem: Problem, kind: str, name: str, load: float) -> str | None:
    """Say why the largest plant at a place cannot meet the throughput `load`.

    Return None unless the renewable rule alone is the cause.
    """
    zone = (problem.sites if kind == "central" else problem.offtakers).at[name, "zone"]
    limits = limits_at(problem, kind, name)
    plant = next(mode.plant for mode in problem.modes.values() if mode.plant.kind == kind)
    full_hours = problem.factors * load * plant.made_per_kg_sold / (limits.largest or 1)
    has_tank = problem.has_tanks
    if (
        zone not in problem.matching
        or problem.kind_at(kind, name) == "source"
        or not limits.largest
        or full_hours.agg("mean" if has_tank else "max") > HOURS_PER_DAY
    ):
        return None
    if not (short := problem.matching[zone].first_shortfall(full_hours, has_tank)):
        return None
    tank = "" if has_tank else "a tank (supply.storage.enabled), "
    return (
        f"under {problem.supply.renewable.matching} matching in {zone}, the largest plant at "
        f"{name} {short}. It would help to allow {tank}a contract for firm power, a higher "
        "max_mw_per_mw, larger plants, or a longer period of matching."
    )


def _out_of_reach(problem: Problem, remote: pd.Index) -> str:
    nearest_km = problem.road_km[remote].min()
    also = " Nor can an on-site plant make enough." if problem.allows_onsite else ""
    if len(unlinked := remote[np.isinf(nearest_km)]):
        if problem.roads:
            return (
                f"no road of {problem.input_names.distances} leads from a site to "
                f"{listing(unlinked)}."
                f"{also} On an island, add a site or allow on-site plants, or else let trucks take "
                "the layer's ferries with supply.transport.ferry_eur_per_km."
            )
        return f"{problem.input_names.distances} links no usable site to {listing(unlinked)}.{also}"
    return (
        f"no site in {problem.input_names.sites} can reach {listing(remote)} within "
        f"supply.transport.max_driving_h = {problem.supply.transport.max_driving_h:g} hours. The "
        f"nearest to {remote[0]} is {nearest_km.iloc[0]:,.0f} km away by road.{also}"
    )
