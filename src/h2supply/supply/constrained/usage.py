"""What each decision adds to each limit, as coefficients for the optimiser.

Every array has a last axis with an entry for each limit, as a share of that limit's `scale`. No
coefficient overstates what a plan uses, which keeps the bounds valid. The plan itself is measured
exactly, in `solution.limits`.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.cost import sunk
from h2supply.supply.cost.terms import investment_eur
from h2supply.supply.cost.uses import Amount, Delivery, PlantUse
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.existing import Place
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.tables import of_kind
from h2supply.supply.solution import emissions
from h2supply.supply.solution.plan import Plan


class Usage:
    """Stations and sites are given by position, and a site of -1 is none.

    `works` is the plan of any works beside the stations.
    """

    def __init__(self, problem: Problem, works: Plan | None = None) -> None:
        self.problem, self._works, self._limits = problem, works, list(problem.limits.values())
        self.names = pd.Index(problem.limits, name="limit")
        ends = (max(limit.at_most or 0, limit.at_least or 0, 1) for limit in self._limits)
        self.scale = pd.Series(ends, self.names, float)
        self._in = cache(self._counted_in)
        self._idle = sunk.idle_plants(problem)
        _require_measurable(problem)

    def has(self, *measures: str) -> bool:
        return any(limit.of in measures for limit in self._limits)

    def of_plant(self, place: Place, plant: Technology, kg_per_day: Amount) -> np.ndarray:
        """Return what a plant of these capacities adds, beyond any that is there in every plan."""
        blocks = self.problem.blocks.get(place, ())
        used = self._of_use(place, PlantUse(plant, kg_per_day, blocks=blocks))
        return used - self._of_use(place, self._idle[place]) if place in self._idle else used

    def per_tank_kg(self, place: Place, plant: Technology) -> np.ndarray:
        return self._in("investment_eur", self._zones[place]) * plant.tank.investment_eur_per_kg

    def of_deliveries(
        self, to: Delivery, stations: np.ndarray, sites: Amount = -1, sized: Delivery | None = None
    ) -> np.ndarray:
        """Return what these stations and their deliveries add.

        What stands already counts as far as a delivery of the size `sized` would use it, and by
        default as far as these do.
        """
        used = self.per_station(stations)
        if self.has("investment_eur"):
            saved_eur = sunk.saved_investment_eur(self.problem, sized or to, stations, sites)
            added_eur = investment_eur(self.problem, to) - saved_eur
            used = used + self.per_invested_eur(stations) * np.expand_dims(added_eur, -1)
        return used + self.per_kg_per_day(to, stations, sites) * np.expand_dims(to.kg_per_day, -1)

    def per_kg_made(self, place: Place, plant: Technology) -> np.ndarray:
        """Return the emissions of each kg a day that a plant makes for works that share pipes."""
        if not self.has("co2e_t_per_year"):
            return np.zeros(len(self.names))
        (kg_per_kg,) = self._made_kg_per_kg(plant, self.problem.places_of(place[0]).loc[[place[1]]])
        return np.asarray(self._in("co2e_t_per_year", None) * kg_per_kg * DAYS_PER_YEAR / 1000)

    def per_eur_of_pipe(self, ends: Iterable[Place]) -> np.ndarray:
        """Return what a EUR invested in a pipe adds. Half of it counts at either end."""
        return np.mean([self._in("investment_eur", self._zones[end]) for end in ends], axis=0)

    def per_station(self, stations: np.ndarray) -> np.ndarray:
        return self._at("stations", stations) * self.problem.dispenses[stations, None]

    def per_invested_eur(self, stations: np.ndarray) -> np.ndarray:
        return self._at("investment_eur", stations)

    def per_kg_per_day(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> np.ndarray:
        """Return the emissions of each kg a day that is sold, which count in the station's zone."""
        if not self.has("co2e_t_per_year"):
            return np.zeros((len(stations), len(self.names)))
        problem, plant, one_kg = self.problem, to.mode.plant, replace(to, kg_per_day=1.0)
        zones = problem.offtakers["zone"].iloc[stations]
        kg_per_kwh = zones.map(self._grid_kg_per_kwh).to_numpy()
        kg_per_kg = sum(emissions.of_delivery(problem, one_kg, kg_per_kwh).values())
        if to.mode.way == "onsite":
            kg_per_kg = kg_per_kg + self._made_kg_per_kg(plant, zones.to_frame())
        elif np.ndim(sites):
            kg_per_kg = kg_per_kg + self._made_kg_per_kg(plant, problem.sites)[sites]
        tonnes = np.expand_dims(kg_per_kg * DAYS_PER_YEAR / 1000, -1)
        return self._at("co2e_t_per_year", stations) * tonnes

    @cached_property
    def fixed(self) -> pd.Series:
        """What is used whatever the plan, less the vehicles and tanks that it could take over."""
        problem, used = self.problem, np.zeros(len(self.names))
        used += sum(self._of_use(place, use) for place, use in self._idle.items())
        if self._works:
            for zone, mw in self._works.plants[["zone", "capacity_mw"]].to_numpy():
                used += self._in("electrolyser_mw", zone) * mw
        idle_zones = problem.idle_stations["zone"]
        used += sum(self._in("stations", zone) for zone in idle_zones[problem.open_idle])
        for names, to in sunk.idle_stations(problem):
            for zone, eur in zip(idle_zones[names], investment_eur(problem, to), strict=True):
                used += self._in("investment_eur", zone) * eur
        for zone, eur in (problem.invested_before_eur or {}).items():
            used += self._in("investment_eur", zone) * eur
        if problem.standing and problem.invested_before_eur is None:
            used += self._in("investment_eur", None) * problem.standing.renewed_eur.sum()
        is_budget = [limit.of == "investment_eur" for limit in self._limits]
        return used - np.where(is_budget, sunk.shared_investment_eur(problem), 0) / self.scale

    def _of_use(self, place: Place, use: PlantUse) -> np.ndarray:
        zone, is_central = self._zones[place], self.problem.kind_at(*place) == "central"
        used = np.multiply.outer(use.capacity_mw, self._in("electrolyser_mw", zone))
        if is_central:
            used = used + self._in("central_plants", zone)
        if self.has("investment_eur"):
            eur = investment_eur(self.problem, use)
            used = used + np.multiply.outer(eur, self._in("investment_eur", zone))
        return np.asarray(used)

    def _made_kg_per_kg(self, plant: Technology, places: pd.DataFrame) -> np.ndarray:
        """Return the kg CO2e that arise at such a plant at each place, for each kg that is sold."""
        is_source = of_kind(places, "source")
        is_free = places["zone"].map(self.problem.is_renewable_in).to_numpy(bool) | is_source
        kwh = plant.conversion_kwh_per_kg + np.where(is_free, 0, plant.electrolysis_kwh_per_kg)
        bought = places.reindex(columns=["kg_co2e_per_kg"])["kg_co2e_per_kg"].astype(float)
        from_grid = kwh * places["zone"].map(self._grid_kg_per_kwh).to_numpy()
        return plant.made_per_kg_sold * (from_grid + np.where(is_source, bought, 0))

    @cached_property
    def _grid_kg_per_kwh(self) -> pd.Series:
        places = pd.concat([self.problem.offtakers, self.problem.sites])
        g_per_mj = emissions.grid_factors_at(self.problem, places)["g_per_mj"]
        return g_per_mj * emissions.MJ_PER_KWH / 1000

    @cached_property
    def _zones(self) -> dict[Place, str]:
        problem = self.problem
        tables = (
            ("central", problem.sites),
            ("onsite", problem.offtakers),
            ("onsite", problem.idle_stations),
        )
        return {
            (kind, name): zone for kind, table in tables for name, zone in table["zone"].items()
        }

    def _counted_in(self, measure: str, zone: str | None) -> np.ndarray:
        """Return what one unit of that measure in this zone adds."""
        counts = [
            limit.of == measure and (not limit.zone or zone in limit.zone) for limit in self._limits
        ]
        return np.array(counts, float) / self.scale.to_numpy()

    def _at(self, measure: str, stations: np.ndarray) -> np.ndarray:
        number, zones = pd.factorize(self.problem.offtakers["zone"])
        return np.array([self._in(measure, zone) for zone in zones])[number[stations]]


def _require_measurable(problem: Problem) -> None:
    sources = problem.sites[of_kind(problem.sites, "source")]
    unknown = sources.index[sources.reindex(columns=["kg_co2e_per_kg"])["kg_co2e_per_kg"].isna()]
    for name, limit in problem.limits.items():
        if limit.of == "stations" and problem.candidates is None:
            raise InputError(
                f"supply.limits.{name}: counts the stations that are chosen, but these are given."
            )
        if limit.of == "co2e_t_per_year" and limit.zone and problem.network:
            raise InputError(
                f"supply.limits.{name}: hydrogen mixes in shared pipes, so only the emissions of "
                "all works together can be limited. Leave out its zone."
            )
        if limit.of == "co2e_t_per_year" and len(unknown):
            raise InputError(
                f"supply.limits.{name}: needs the emissions of {listing(unknown)}. Give them in a "
                f"column kg_co2e_per_kg of {problem.input_names.bought}."
            )
