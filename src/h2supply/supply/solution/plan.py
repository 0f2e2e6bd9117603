"""A solved supply chain, in the tables that users get."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.inputs.calendar import cost_years
from h2supply.solving.solver import Outcome
from h2supply.supply.cost import coefficients, terms
from h2supply.supply.data.carriers import Technology, technology
from h2supply.supply.data.existing import ONSITE_SUFFIX, Place, added_mw, host_of
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.plant.operation import Operation
from h2supply.supply.solution.columns import link_modes, plant_carriers


@dataclass(frozen=True, eq=False)
class Decisions:
    """What a formulation chose, what it believes that costs, and its bound on any other choice."""

    central: Mapping[str, Operation]  # by site
    onsite: Mapping[str, Operation]  # by station
    sources: Mapping[str, str]  # the site of each station that a central plant supplies
    cost_eur: float
    bound_eur: float
    timed_out: bool
    modes: Mapping[str, str] = field(default_factory=dict)  # of those, if there is a choice


@dataclass(frozen=True, eq=False)
class Plan:
    """For planning, `plants` has a `carrier` and `links` a `mode`. The thesis has no choice."""

    problem: Problem
    plants: pd.DataFrame
    links: pd.DataFrame
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame  # in each plant's tank at the end of each day
    objective_eur: float
    bound_eur: float
    timed_out: bool
    target_gap: float
    contracts_mw: pd.DataFrame = field(default_factory=pd.DataFrame)  # by plant and contract

    @cached_property
    def places(self) -> dict[str, Place]:
        """The kind of each plant, and the site or station at which it stands."""
        hosts = {plant: station for station, plant in self.links["plant"].items()}
        stations = self.problem.stations.index.union(self.problem.idle_stations.index)
        return {
            name: (kind, name if kind == "central" else hosts.get(name) or host_of(name, stations))
            for name, kind in self.plants["kind"].items()
        }

    @cached_property
    def modes(self) -> pd.Series:
        """How each station gets its hydrogen."""
        return link_modes(self.links, self.plants, self.problem.supply.carrier)

    @cached_property
    def technologies(self) -> dict[str, Technology]:
        """Of each plant."""
        supply = self.problem.supply
        carriers = plant_carriers(self.plants, supply.carrier)
        return {
            name: technology(supply, kind, carriers[name])
            for name, kind in self.plants["kind"].items()
        }

    @cached_property
    def loads_kg_per_day(self) -> pd.Series:
        """What each plant's stations sell."""
        sold = self.problem.demand_kg_per_day.groupby(self.links["plant"]).sum()
        return sold.reindex(self.plants.index, fill_value=0.0)

    @cached_property
    def limits(self) -> dict[str, Limits]:
        """Of each plant."""
        return {name: limits_at(self.problem, *place) for name, place in self.places.items()}

    @cached_property
    def uses(self) -> dict[str, terms.PlantUse]:
        """What each plant has, and does in a year."""
        problem, prices = self.problem, self.problem.prices_eur_per_mwh
        connections = coefficients.connection_eur(problem)
        contracts, uses = self.contracts_mw.to_dict("index"), {}
        for name, plant in self.plants.to_dict("index").items():
            yearly_kg = self.production_kg[name].to_numpy() / problem.years
            uses[name] = terms.PlantUse(
                self.technologies[name],
                plant["capacity_mw"],
                made_kg=yearly_kg.sum(),
                priced_kg=yearly_kg @ prices[plant["zone"]].to_numpy() / 1000,
                tank_kg=plant.get("storage_kg", 0),
                connection_eur=connections[name] if plant["kind"] == "central" else 0,
                zone=plant["zone"],
                contracts_mw=contracts.get(name, {}),
                blocks=problem.blocks.get(self.places[name], ()),
            )
        return uses

    @cached_property
    def plants_eur(self) -> pd.DataFrame:
        """What each plant costs a year, by component."""
        rows = {name: terms.itemised(self.problem, use) for name, use in self.uses.items()}
        return pd.DataFrame.from_dict(rows, orient="index").astype(float)

    @cached_property
    def deliveries(self) -> list[tuple[pd.Index, terms.Delivery]]:
        """For each mode, its stations and how they are reached."""
        problem, found = self.problem, []
        for name, links in self.links.groupby(self.modes):
            stations = problem.stations.index.get_indexer(links.index)
            hours, ferry_km = np.zeros((2, len(links)))
            if name != "onsite":
                sites = problem.sites.index.get_indexer(links["plant"])
                ways = problem.link_rows(sites, stations)
                hours, ferry_km = ways["driving_h"].to_numpy(), ways["ferry_km"].to_numpy()
            km = links["distance_km"].to_numpy()
            to = coefficients.delivery(problem, problem.modes[name], stations, km, hours, ferry_km)
            found.append((links.index, to))
        return found

    @cached_property
    def deliveries_eur(self) -> pd.DataFrame:
        """What each station and its delivery cost a year, by component."""
        tables = (pd.DataFrame(terms.itemised(self.problem, to), at) for at, to in self.deliveries)
        return pd.concat(tables).fillna(0).loc[self.links.index]

    @cached_property
    def components_eur(self) -> dict[str, float]:
        sums = self.plants_eur.sum().add(self.deliveries_eur.sum(), fill_value=0)
        codes = terms.codes(self.problem.supply)
        return {code: float(sums.get(code, 0)) + 0.0 for code in codes}  # no negative zero

    @property
    def gate_eur_per_kg(self) -> pd.Series:
        """What each plant costs, per kg that its stations sell. An idle one has no such cost."""
        sold_kg = DAYS_PER_YEAR * self.loads_kg_per_day
        return self.plants_eur.sum(axis=1) / sold_kg.where(sold_kg > 0)

    @property
    def mean_gate_eur_per_kg(self) -> float:
        """What all plants cost, per kg sold."""
        return float(self.plants_eur.sum(axis=None)) / self.problem.yearly_kg

    @property
    def station_eur_per_kg(self) -> pd.Series:
        """Each station's own cost, its delivery's, and its plant's in proportion to demand.

        All stations share the cost of an existing plant that stands idle.
        """
        idle_eur = self.plants_eur[self.loads_kg_per_day == 0].to_numpy().sum()
        own = self.deliveries_eur.sum(axis=1) / (DAYS_PER_YEAR * self.problem.demand_kg_per_day)
        return (
            own + self.links["plant"].map(self.gate_eur_per_kg) + idle_eur / self.problem.yearly_kg
        )

    @property
    def yearly_eur_per_kg(self) -> pd.Series:
        """By year. Plants run at each year's prices; stations and deliveries cost their mean."""
        problem, costs_by_year = self.problem, {}
        delivery = self.deliveries_eur.to_numpy().sum() / problem.yearly_kg
        for year, factors in problem.factors.groupby(cost_years(problem.factors.index)):
            hours = slice(factors.index[0], factors.index[-1] + pd.Timedelta(hours=23))
            part = replace(
                problem,
                prices_eur_per_mwh=problem.prices_eur_per_mwh.loc[hours],
                factors=factors,
                availability={
                    name: table.loc[hours] for name, table in problem.availability.items()
                },
            )
            plan = replace(self, problem=part, production_kg=self.production_kg.loc[hours])
            costs_by_year[year] = plan.mean_gate_eur_per_kg / factors.mean() + delivery
        return pd.Series(costs_by_year, name="cost_eur_per_kg").rename_axis("year")

    @property
    def cost_eur(self) -> float:
        return sum(self.components_eur.values())

    @property
    def cost_eur_per_kg(self) -> float:
        return self.cost_eur / self.problem.yearly_kg

    @property
    def outcome(self) -> Outcome:
        return Outcome.of_cost(self.cost_eur, self.bound_eur, self.timed_out)

    @property
    def gap(self) -> float:
        """(True cost of the plan − proven bound) / true cost."""
        return round(self.outcome.gap, 12)

    @property
    def status(self) -> str:
        return self.outcome.status(self.target_gap)

    @property
    def surplus_kg_per_year(self) -> float:
        """What the minimum output makes beyond demand."""
        if not self.problem.supply.minimum_output:
            return 0.0
        boiled_off = self.problem.supply.tank.boil_off_per_day * self.levels_kg.to_numpy().sum()
        made = (self.production_kg.to_numpy().sum() - boiled_off) / self.problem.years
        return max(float(made) - self.problem.yearly_kg, 0.0)

    @property
    def load_mw(self) -> pd.DataFrame:
        """What electrolysis and conversion draw, by hour and zone."""
        mwh_per_kg = [self.technologies[name].kwh_per_kg / 1000 for name in self.production_kg]
        return (self.production_kg * mwh_per_kg).T.groupby(self.plants["zone"]).sum().T


def make_plan(problem: Problem, decisions: Decisions, target_gap: float) -> Plan:
    decisions = _with_idle_plants(problem, decisions)
    onsite_names = _onsite_names(decisions)
    operations = dict(decisions.central)
    operations |= {onsite_names[station]: plant for station, plant in decisions.onsite.items()}
    central = problem.sites.loc[list(decisions.central)].assign(kind="central")
    stations = pd.concat([problem.stations, problem.idle_stations])
    onsite = stations.loc[list(decisions.onsite)].rename(onsite_names).assign(kind="onsite")
    columns = ["kind", "lat", "lon", "zone"]
    plants = pd.concat([t[columns] for t in (central, onsite) if len(t)]).rename_axis("name")
    plants["capacity_mw"] = [
        operations[name].capacity_kg_per_h * problem.mw_per_kg_per_h for name in plants.index
    ]
    links = _links(problem, decisions, onsite_names)
    places = {name: ("central", name) for name in decisions.central}
    places |= {name: ("onsite", station) for station, name in onsite_names.items()}
    if problem.supply.is_planning:
        carriers = (
            links.groupby("plant")["mode"].first().map(lambda m: problem.modes[m].plant.carrier)
        )
        plants["carrier"] = [
            carriers[name] if name in carriers else problem.blocks[places[name]][0].carrier
            for name in plants.index
        ]
    else:
        del links["mode"]
    if problem.existing is not None:
        plants["existing_mw"] = [problem.existing_mw(*places[name]) for name in plants.index]
        plants["added_mw"] = added_mw(plants["capacity_mw"], plants["existing_mw"])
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
        links,
        production,
        levels,
        decisions.cost_eur,
        decisions.bound_eur,
        decisions.timed_out,
        target_gap,
        _contracts_mw(problem, operations),
    )


def _with_idle_plants(problem: Problem, decisions: Decisions) -> Decisions:
    """An existing plant stays, though it may serve no station."""
    plants = {"central": dict(decisions.central), "onsite": dict(decisions.onsite)}
    nothing = np.zeros((len(problem.factors), HOURS_PER_DAY))
    for kind, name in problem.blocks:
        capacity = problem.existing_mw(kind, name) / problem.mw_per_kg_per_h
        plants[kind].setdefault(name, Operation(capacity, nothing, 0, 0))
    return replace(decisions, central=plants["central"], onsite=plants["onsite"])


def _contracts_mw(problem: Problem, operations: Mapping[str, Operation]) -> pd.DataFrame:
    rows = {
        name: plant.contracts_kg_per_h * problem.mw_per_kg_per_h
        for name, plant in operations.items()
        if plant.contracts_kg_per_h is not None
    }
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=list(problem.supply.renewable.in_use)
    )


def _links(problem: Problem, decisions: Decisions, onsite_names: dict[str, str]) -> pd.DataFrame:
    stations, sites = list(decisions.sources), list(decisions.sources.values())
    positions = problem.sites.index.get_indexer(sites), problem.stations.index.get_indexer(stations)
    rows = {
        station: (name, 0.0, "onsite")
        for station, name in onsite_names.items()
        if station in problem.stations.index
    }
    for station, site, km in zip(
        stations, sites, problem.link_rows(*positions)["distance_km"], strict=True
    ):
        rows[station] = (site, km, decisions.modes.get(station, problem.supply.carrier))
    links = pd.DataFrame.from_dict(rows, orient="index", columns=["plant", "distance_km", "mode"])
    return links.sort_index().rename_axis("station")


def _onsite_names(decisions: Decisions) -> dict[str, str]:
    """An on-site plant bears its station's name, unless a central plant or the time column does."""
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
