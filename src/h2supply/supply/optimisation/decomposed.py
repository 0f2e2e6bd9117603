"""The fast formulation: facility location on the plants' cost curves, which tighten as it goes.

A facility is a plant of one carrier at one site, and a customer is a station. Its outside option is
a plant of its own.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from math import inf

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.facility_location.curve import Curve, attainable_loads, through
from h2supply.facility_location.instance import OUTSIDE, Instance, Links
from h2supply.facility_location.search import CURVE_SHARE, locate
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.carriers import Technology
from h2supply.supply.optimisation.decisions import Decisions
from h2supply.supply.plant.envelope import envelope
from h2supply.supply.plant.limits import limits_at
from h2supply.supply.plant.operation import CurvePlanner, Planner
from h2supply.supply.plant.planners import PlantOption, Plants

FIRST_TOLERANCE = 0.01  # of a running cost that takes a solver to find, until a plan leans on it
FINEST_TOLERANCE = 1e-5  # of a whole curve. Beyond that, it is made exact at plans' loads alone.


def solve_decomposed(plants: Plants, settings: Solver) -> Decisions:
    candidates = Candidates(plants, CURVE_SHARE * settings.gap)
    found = locate(candidates, plants.deadline.limiting(settings), "Choosing sites")
    late = found.timed_out or candidates.is_cut_short
    return candidates.decisions(found.assignment, found.bound_eur, late)


class Candidates:
    """`tolerance` is the share of the whole cost by which the curves may be too low."""

    def __init__(self, plants: Plants, tolerance: float) -> None:
        self.plants, self.problem, self.tolerance = plants, plants.problem, tolerance
        self.demand = self.problem.demand_kg_per_day.to_numpy(float)
        self._modes = [mode for mode in self.problem.modes.values() if mode.way != "onsite"]
        self._sites, self._specs, self._links, self._link_modes = self._central()
        self._onsite_stations = np.flatnonzero(plants.possible_onsite())
        self._station_eur = np.full(len(self.demand), inf)  # if it has a plant of its own
        if mode := self.problem.modes.get("onsite"):
            own = coefficients.delivery(self.problem, mode, self._onsite_stations)
            saved = sunk.saved_eur(self.problem, own, self._onsite_stations)
            self._station_eur[self._onsite_stations] = total_eur(self.problem, own) - saved

        self._fixed_eur = sunk.fixed_eur(self.problem)
        self._connection_eur = coefficients.new_connection_eur(self.problem)

        largest = max((spec.max_load for spec in self._specs), default=0)
        self._levels = attainable_loads(self.demand, largest)
        self._anywhere = limits_at(self.problem, "central")
        self._exact_at: dict[Planner, set[float]] = defaultdict(set)
        self._curves: dict[PlantOption, Curve] = {}
        self._size = cache(lambda spec, load: spec.planner.size(load, spec.limits))
        onsite = map(self._onsite_spec, self._onsite_stations)
        self._planners = list(dict.fromkeys(spec.planner for spec in (*self._specs, *onsite)))
        for planner in self._planners:
            planner.prepare()  # all of them, before any takes time to refine its curve

    @property
    def sites(self) -> pd.Index:
        """Of each facility."""
        return self.problem.sites.index[self._sites]

    @property
    def is_cut_short(self) -> bool:
        return any(planner.is_late for planner in self._planners)

    def instance(self) -> Instance:
        onsite = self._station_eur.copy()
        for station in self._onsite_stations:
            spec = self._onsite_spec(station)
            spec.planner.refine(self.demand[station], spec.limits, FIRST_TOLERANCE)
            onsite[station] += self._size(spec, self.demand[station]).cost_eur
        numbers = {spec: number for number, spec in enumerate(dict.fromkeys(self._specs))}
        self._curves = {spec: self._curves.get(spec) or self._curve(spec) for spec in numbers}
        return Instance(
            self.demand,
            onsite,
            self._links,
            self._sites,
            opening_eur=self._connection_eur[self._sites],
            curve=np.array([numbers[spec] for spec in self._specs], int),
            curves=list(self._curves.values()),
            fixed_eur=self._fixed_eur,
        )

    def true_cost_eur(self, assignment: np.ndarray) -> float:
        return self.decisions(assignment, -inf, False).cost_eur

    def decisions(self, assignment: np.ndarray, bound_eur: float, late: bool) -> Decisions:
        """The best plants for this assignment, at their true cost."""
        sites, stations = self.problem.sites.index, self.problem.stations.index
        linked, own = np.flatnonzero(assignment != OUTSIDE), np.flatnonzero(assignment == OUTSIDE)
        links = assignment[linked]
        loads = np.bincount(self._links.facility[links], self.demand[linked])
        built = sorted(np.flatnonzero(loads), key=self._sites.__getitem__)
        central = {sites[self._sites[c]]: self.plants.best(self._specs[c], loads[c]) for c in built}
        onsite = {name: self.plants.onsite(name) for name in stations[own]}
        cost = (
            sum(plant.cost_eur for plant in (*central.values(), *onsite.values()))
            + self._connection_eur[self._sites[built]].sum()
            + self._fixed_eur
            + self._links.cost_eur[links].sum()
            + self._station_eur[own].sum()
        )
        from_sites = sites[self._sites[self._links.facility[links]]]
        by_modes = [self._modes[mode].name for mode in self._link_modes[links]]
        return Decisions(
            central,
            onsite,
            sources=dict(zip(stations[linked], from_sites, strict=True)),
            cost_eur=float(cost),
            bound_eur=bound_eur,
            timed_out=late,
            modes=dict(zip(stations[linked], by_modes, strict=True)),
        )

    def tighten(self, instance: Instance, assignment: np.ndarray) -> bool:
        """Make the curves exact where this plan finds them too low. False if they already are."""
        tightened = set()
        for spec, load, believed_eur in self._plants_of(instance, assignment):
            true_eur, planner = self.plants.best(spec, load).cost_eur, spec.planner
            too_low = true_eur - believed_eur > max(self.tolerance / 2, 1e-11) * abs(true_eur)
            if too_low and load not in self._exact_at[planner]:
                self._exact_at[planner].add(load)
                tightened.add(planner)
                if self.problem.is_of_works:  # Its plant serves one demand, whatever the plan.
                    continue
                for near in np.minimum(load * np.geomspace(0.5, 2, 7), spec.max_load):
                    planner.refine(near, spec.limits, max(self.tolerance, FINEST_TOLERANCE))
        self._curves = {s: curve for s, curve in self._curves.items() if s.planner not in tightened}
        if not all(planner.is_quick for planner in tightened):
            self._size.cache_clear()
        return bool(tightened)

    def _plants_of(
        self, instance: Instance, assignment: np.ndarray
    ) -> Iterator[tuple[PlantOption, float, float]]:
        """Each plant, its load, and what the instance says that it costs."""
        loads = instance.loads(assignment)
        for candidate in np.flatnonzero(loads):
            curve = instance.curves[instance.curve[candidate]]
            yield self._specs[candidate], loads[candidate], curve.at(loads[candidate])
        for station in np.flatnonzero(assignment == OUTSIDE):
            believed_eur = instance.outside_eur[station] - self._station_eur[station]
            yield self._onsite_spec(station), self.demand[station], believed_eur

    def _onsite_spec(self, station: np.integer) -> PlantOption:
        return self.plants.at_station(self.problem.stations.index[station])

    def _curve(self, spec: PlantOption) -> Curve:
        """Exact where stations can add up to few loads, as equal ones do."""
        low, high = self.demand.min(), min(spec.max_load, self.demand.sum() * (1 + 1e-9))
        for load in np.geomspace(low, high, 6):
            spec.planner.refine(load, spec.limits, FIRST_TOLERANCE)
        if self._levels is not None:
            levels = self._levels[self._levels <= spec.max_load]
            knots = [(load, self._least_eur(spec, load)) for load in levels]
            return through([*knots[:-1], (knots[-1][0] * (1 + 1e-11), knots[-1][1])])
        planner = spec.planner.convex
        assert isinstance(planner, CurvePlanner)
        typical = abs(planner.size(high, spec.limits).cost_eur) / high + self._delivery_eur_per_load
        tolerance = max(self.tolerance, FINEST_TOLERANCE) * typical
        return envelope(planner, spec.limits, (low, high), tolerance, self._exact_at[spec.planner])

    def _least_eur(self, spec: PlantOption, load: float) -> float:
        """Sites with limits of their own share the work, as long as those do not bind."""
        anywhere = replace(spec.limits, largest=max(self._anywhere.largest, spec.limits.largest))
        size = self._size(PlantOption(spec.planner, anywhere), load)
        fits = size.capacity_kg_per_h <= spec.limits.largest
        return (size if fits else self._size(spec, load)).cost_eur

    @cached_property
    def _delivery_eur_per_load(self) -> float:
        """The least that stations and deliveries cost."""
        least = self._station_eur.copy()
        np.minimum.at(least, self._links.customer, self._links.cost_eur)
        return float(least.sum() / self.demand.sum())

    def _central(self) -> tuple[np.ndarray, list[PlantOption], Links, np.ndarray]:
        """Each candidate's site and specification, their links, and each link's mode."""
        sites: list[int] = []
        specs: list[PlantOption] = []
        parts = [tuple(np.empty(0, kind) for kind in ("int32", "int32", "float", "int8"))]
        for plant in dict.fromkeys(mode.plant for mode in self._modes):
            here = [self.plants.at_site(site, plant) for site in self.problem.sites.index]
            site, *rest = self._cheapest_links(plant, np.array([spec.max_load for spec in here]))
            used, candidate = np.unique(site, return_inverse=True)
            parts.append(((len(sites) + candidate).astype(np.int32), *rest))
            sites += used.tolist()
            specs += [here[site] for site in used]
        candidate, station, cost, mode = map(np.concatenate, zip(*parts, strict=True))
        return np.array(sites, int), specs, Links(candidate, station, cost), mode

    def _cheapest_links(self, plant: Technology, max_loads: np.ndarray) -> tuple[np.ndarray, ...]:
        """The site, station, cost and mode of each link that such a plant could serve."""
        site, station, km, hours, ferry_km = (
            values.to_numpy() for _, values in self.problem.links.items()
        )
        cost, chosen = np.full(len(site), inf), np.zeros(len(site), np.int8)
        fits = self.demand[station] <= max_loads[site]
        for number, mode in enumerate(self._modes):
            if mode.plant == plant:
                rows = np.flatnonzero(fits & self.problem.usable(mode))
                way = km[rows], hours[rows], ferry_km[rows]
                delivery = coefficients.delivery(self.problem, mode, station[rows], *way)
                eur = total_eur(self.problem, delivery)
                eur -= sunk.saved_eur(self.problem, delivery, station[rows], site[rows])
                cheaper = eur < cost[rows]
                cost[rows[cheaper]], chosen[rows[cheaper]] = eur[cheaper], number
        return tuple(values[np.isfinite(cost)] for values in (site, station, cost, chosen))
