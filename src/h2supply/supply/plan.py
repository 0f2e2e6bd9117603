"""A solved supply chain, in the tables that users get."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from h2supply.solver import relative_gap
from h2supply.supply import costs
from h2supply.supply.operation import Operation
from h2supply.supply.problem import Problem

GAP_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Decisions:
    """What a formulation chose, what it believes that costs, and its bound on any other choice."""

    central: Mapping[str, Operation]  # by site
    onsite: Mapping[str, Operation]  # by station
    sources: Mapping[str, str]  # the site of each station that trucks supply
    cost_eur: float
    bound_eur: float
    timed_out: bool


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    plants: pd.DataFrame
    links: pd.DataFrame
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame  # in each plant's tank at the end of each day
    objective_eur: float
    bound_eur: float
    timed_out: bool
    target_gap: float

    @cached_property
    def components_eur(self) -> dict[str, float]:
        problem, supply = self.problem, self.problem.supply
        trucked = self.links[self.links["plant"].map(self.plants["kind"]) == "central"]
        capacity_kg_per_h = self.plants["capacity_mw"].sum() / problem.mw_per_kg_per_h
        bought = (self.production_by_zone_kg * problem.prices_eur_per_mwh).sum().sum()
        eur_per_kwh_per_kg = bought / 1000 / problem.years
        components = {
            "PCC": costs.capacity_eur_per_kg_per_h(problem) * capacity_kg_per_h,
            "POC": eur_per_kwh_per_kg * supply.electrolyser.kwh_per_kg,
            "CCC": costs.conversion_eur(problem),
            "COC": eur_per_kwh_per_kg * costs.conversion_kwh_per_kg(supply),
            "SCC": costs.stations_eur(problem),
            "SOC": costs.station_electricity_eur(problem),
            "TCC": costs.fleet_eur(problem)[trucked.index].sum(),
            "TOC": (costs.driving_eur_per_km(problem) * trucked["distance_km"]).sum(),
        }
        if supply.storage.enabled:
            components["STC"] = costs.tank_eur_per_kg(problem) * self.plants["storage_kg"].sum()
        return {name: float(eur) + 0.0 for name, eur in components.items()}  # no negative zero

    @property
    def cost_eur(self) -> float:
        return sum(self.components_eur.values())

    @property
    def cost_eur_per_kg(self) -> float:
        return self.cost_eur / self.problem.yearly_kg

    @property
    def gap(self) -> float:
        """(True cost of the plan − proven bound) / true cost."""
        gap = relative_gap(self.cost_eur, min(self.bound_eur, self.cost_eur))
        return round(gap, 12)

    @property
    def status(self) -> str:
        if self.gap <= self.target_gap + GAP_ROUNDING:
            return "optimal"
        return "time_limit" if self.timed_out else "feasible"

    @property
    def surplus_kg_per_year(self) -> float:
        """What the minimum output makes beyond demand."""
        if not self.problem.supply.minimum_output:
            return 0.0
        boiled_off = self.problem.supply.tank.boil_off_per_day * self.levels_kg.to_numpy().sum()
        made = (self.production_kg.to_numpy().sum() - boiled_off) / self.problem.years
        return max(float(made) - self.problem.yearly_kg, 0.0)

    @property
    def production_by_zone_kg(self) -> pd.DataFrame:
        return self.production_kg.T.groupby(self.plants["zone"]).sum().T

    @property
    def load_mw(self) -> pd.DataFrame:
        """What electrolysis and conversion draw, by hour and zone."""
        return self.production_by_zone_kg * costs.plant_kwh_per_kg(self.problem.supply) / 1000


def make_plan(problem: Problem, decisions: Decisions, target_gap: float) -> Plan:
    onsite_names = _onsite_names(decisions)
    operations = dict(decisions.central)
    operations |= {onsite_names[station]: plant for station, plant in decisions.onsite.items()}
    central = problem.sites.loc[list(decisions.central)].assign(kind="central")
    onsite = problem.stations.loc[list(decisions.onsite)].rename(onsite_names).assign(kind="onsite")
    columns = ["kind", "lat", "lon", "zone"]
    plants = pd.concat([t[columns] for t in (central, onsite) if len(t)]).rename_axis("name")
    plants["capacity_mw"] = [
        operations[name].capacity_kg_per_h * problem.mw_per_kg_per_h for name in plants.index
    ]
    rows = {station: (name, 0.0) for station, name in onsite_names.items()}
    rows |= {f: (site, problem.road_km.at[site, f]) for f, site in decisions.sources.items()}
    links = pd.DataFrame.from_dict(rows, orient="index", columns=["plant", "distance_km"])
    production = pd.DataFrame(
        {name: plant.production_kg.ravel() for name, plant in operations.items()},
        index=problem.prices_eur_per_mwh.index,
    )
    levels = pd.DataFrame(
        {name: 0.0 if p.level_kg is None else p.level_kg for name, p in operations.items()},
        index=problem.factors.index,
    )
    if problem.supply.storage.enabled:
        plants["storage_kg"] = levels.max()
    return Plan(
        problem,
        plants,
        links.sort_index().rename_axis("station"),
        production,
        levels,
        decisions.cost_eur,
        decisions.bound_eur,
        decisions.timed_out,
        target_gap,
    )


def _onsite_names(decisions: Decisions) -> dict[str, str]:
    """An on-site plant bears its station's name, unless a central plant or the time column does."""
    reserved = {"time", *decisions.central}
    taken = reserved | set(decisions.onsite)
    names = {}
    for station in decisions.onsite:
        name = station
        while station in reserved and name in taken:
            name += " (on site)"
        taken.add(name)
        names[station] = name
    return names
