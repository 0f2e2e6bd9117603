"""What a formulation chose, and the plan that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.model import site as site_model
from h2supply.supply.cost import sunk
from h2supply.supply.cost.uses import PlantUse
from h2supply.supply.data.existing import ONSITE_SUFFIX, Place, added
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.operation import Operation
from h2supply.supply.solution.plan import Plan


@dataclass(frozen=True, eq=False)
class Decisions:
    """A formulation's choices, their cost as it sees it, and a lower bound on any other choice."""

    central: Mapping[str, Operation]  # by site
    onsite: Mapping[str, Operation]  # by station
    sources: Mapping[str, str]  # by station: the site of its central plant, of whatever kind
    cost_eur: float
    bound_eur: float
    timed_out: bool
    modes: Mapping[str, str] = field(default_factory=dict)  # of those, if there is a choice
    carriers: Mapping[str, str] = field(default_factory=dict)  # by site, where no link shows it


def make_plan(problem: Problem, decisions: Decisions, target_gap: float) -> Plan:
    idle = sunk.idle_plants(problem)
    decisions = _with_idle_plants(problem, decisions, idle)
    onsite_names = _onsite_names(decisions)
    operations = dict(decisions.central)
    operations |= {onsite_names[station]: plant for station, plant in decisions.onsite.items()}
    places = {name: ("central", name) for name in decisions.central}
    places |= {name: ("onsite", station) for station, name in onsite_names.items()}
    central = problem.sites.loc[list(decisions.central)]
    stations = pd.concat([problem.offtakers, problem.idle_stations])
    onsite = stations.loc[list(decisions.onsite)].rename(onsite_names)
    plants = pd.concat([t[["lat", "lon", "zone"]] for t in (central, onsite) if len(t)])
    plants = plants.rename_axis("name")
    plants.insert(0, "kind", [problem.kind_at(*places[name]) for name in plants.index])
    sizes = pd.Series([operations[name].capacity_kg_per_h for name in plants.index], plants.index)
    is_source = plants["kind"] == "source"
    plants["capacity_mw"] = (sizes * problem.mw_per_kg_per_h).mask(is_source, 0.0)
    if is_source.any():
        plants["capacity_kg_per_day"] = sizes[is_source] * HOURS_PER_DAY
    links = _links(problem, decisions, onsite_names)
    if problem.supply.is_planning:
        carriers = (
            links.groupby("plant")["mode"].first().map(lambda m: problem.modes[m].plant.carrier)
        )
        carriers = {**decisions.carriers, **carriers}
        plants["carrier"] = [
            carriers[name] if name in carriers else _idle_carrier(problem, places[name])
            for name in plants.index
        ]
    else:
        del links["mode"]
    if problem.existing is not None:
        existing = [problem.existing_kg_per_day(*places[name]) for name in plants.index]
        plants["existing_mw"] = np.where(is_source, 0, existing) * problem.mw_per_kg_per_day
        plants["added_mw"] = added(plants["capacity_mw"], plants["existing_mw"])
    production = pd.DataFrame(
        {name: plant.production_kg.ravel() for name, plant in operations.items()},
        index=problem.prices_eur_per_mwh.index,
    )
    levels = pd.DataFrame(
        {name: 0.0 if p.level_kg is None else p.level_kg for name, p in operations.items()},
        index=problem.periods,
    )
    of_assets = {
        name: site_model.columns(each.results, problem.years) for name, each in operations.items()
    }
    plants = plants.join(pd.DataFrame(of_assets.values(), plants.index).fillna(0))
    if problem.has_tanks and "storage_kg" not in plants:  # as when all of its plants are sources
        plants["storage_kg"] = 0.0
    plan = Plan(
        problem,
        plants,
        links,
        production,
        levels,
        decisions.cost_eur,
        decisions.bound_eur,
        decisions.timed_out,
        target_gap,
        _contracts_mw(problem, operations),
    )
    return replace(plan, objective_eur=plan.objective_eur + plan.spare_eur)


def _with_idle_plants(
    problem: Problem, decisions: Decisions, idle: Mapping[Place, PlantUse]
) -> Decisions:
    """Return the decisions with the plants that stand or are decided on, but serve no station."""
    plants = {"central": dict(decisions.central), "onsite": dict(decisions.onsite)}
    nothing = np.zeros((len(problem.factors), HOURS_PER_DAY))
    for (kind, name), use in idle.items():
        capacity = use.capacity_kg_per_day / HOURS_PER_DAY
        plants[kind].setdefault(name, Operation(capacity, nothing, 0, 0))
    return replace(decisions, central=plants["central"], onsite=plants["onsite"])


def _idle_carrier(problem: Problem, place: Place) -> str:
    return sunk.idle_plant(problem, *place).technology.carrier


def _contracts_mw(problem: Problem, operations: Mapping[str, Operation]) -> pd.DataFrame:
    rows = {
        name: plant.results["ppa_mw"]
        for name, plant in operations.items()
        if "ppa_mw" in plant.results
    }
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=list(problem.supply.renewable.in_use)
    )


def _links(problem: Problem, decisions: Decisions, onsite_names: dict[str, str]) -> pd.DataFrame:
    stations, sites = list(decisions.sources), list(decisions.sources.values())
    positions = (
        problem.sites.index.get_indexer(sites),
        problem.offtakers.index.get_indexer(stations),
    )
    rows = {
        station: (name, 0.0, "onsite")
        for station, name in onsite_names.items()
        if station in problem.offtakers.index
    }
    for station, site, km in zip(
        stations, sites, problem.link_rows(*positions)["distance_km"], strict=True
    ):
        rows[station] = (site, km, decisions.modes.get(station, problem.supply.carrier))
    links = pd.DataFrame.from_dict(rows, orient="index", columns=["plant", "distance_km", "mode"])
    return links.sort_index().rename_axis("station")


def _onsite_names(decisions: Decisions) -> dict[str, str]:
    """Return the name of each on-site plant, by station.

    It bears its station's name, with a suffix if a central plant or the time column has that name.
    """
    reserved = {"time", *decisions.central}
    taken = reserved | set(decisions.onsite)
    names = {}
    for station in decisions.onsite:
        name = station
        while station in reserved and name in taken:
            name += ONSITE_SUFFIX
        taken.add(name)
        names[station] = name
    return names
