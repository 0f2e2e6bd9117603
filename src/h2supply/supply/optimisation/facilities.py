"""A problem as the search takes it: facility location on the plants' cost curves.

A facility is a plant of one carrier at one site, and a customer is a station. A customer's load is
its demand in kg a day, and its outside option is a plant of its own.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve, attainable_loads, through
from h2supply.facility_location.instance import OUTSIDE, Instance, Links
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


class Facilities:
    """The plants that a problem could build, as an instance of facility location.

    `tolerance` is the share of the whole cost by which the curves may be too low.
    """

    def __init__(self, plants: Plants, tolerance: float) -> None:
        self.plants, self.problem, self.tolerance = plants, plants.problem, tolerance
        self.demand = self.problem.demand_kg_per_day.to_numpy(float)
        self._modes = [mode for mode in self.problem.modes.values() if mode.way != "onsite"]
        self._sites, self.options, self._links, self._link_modes = self._central()
        self._onsite_stations = np.flatnonzero(plants.possible_onsite())
        self.own_station_eur = np.full(len(self.demand), inf)  # if it has a plant of its own
        if mode := self.problem.modes.get("onsite"):
            own = coefficients.delivery(self.problem, mode, self._onsite_stations)
            saved = sunk.saved_eur(self.problem, own, self._onsite_stations)
            added = plants.surcharge.delivery_eur(own, self._onsite_stations)
            self.own_station_eur[self._onsite_stations] = (
                total_eur(self.problem, own) - saved + added
            )

        self._fixed_eur = sunk.fixed_eur(self.problem) + plants.surcharge.fixed_eur
        self._connection_eur = coefficients.new_connection_eur(self.problem)

        largest = max((option.max_load for option in self.options), default=0)
        self._levels = attainable_loads(self.demand, largest)
        self._anywhere = limits_at(self.problem, "central")
        self._exact_at: dict[Planner, set[float]] = defaultdict(set)
        self._curves: dict[PlantOption, Curve] = {}
        self.size = plants.size
        onsite = map(self.onsite_option, self._onsite_stations)
        self._planners = list(dict.fromkeys(option.planner for option in (*self.options, *onsite)))
        for planner in self._planners:
            planner.prepare()  # all of them, before any takes time to refine its curve

    @property
    def sites(self) -> pd.Index:
        """The name of each facility's site."""
        return self.problem.sites.index[self._sites]

    def ways(self, links: np.ndarray) -> pd.DataFrame:
        """Return the `site` and the `station` of these links by position, and their `mode`."""
        names = np.array([mode.name for mode in self._modes], object)
        return pd.DataFrame(
            {
                "site": self._sites[self._links.facility[links]],
                "station": self._links.customer[links],
                "mode": names[self._link_modes[links]],
            }
        )

    @property
    def has_exact_curves(self) -> bool:
        """Whether the stations add up to so few throughputs that the curves are exact at each."""
        return self._levels is not None

    @property
    def too_low(self) -> float:
        """The share of its true cost by which the curves may underestimate a plan's plant."""
        return max(self.tolerance / 2, 1e-11)

    @property
    def are_curves_quick(self) -> bool:
        """Whether no plant takes a solver, so that the first curves are within their tolerance."""
        return all(planner.is_quick for planner in self._planners)

    @property
    def is_cut_short(self) -> bool:
        return any(planner.is_late for planner in self._planners)

    def instance(self) -> Instance:
        onsite = self.own_station_eur.copy()
        for station in self._onsite_stations:
            option = self.onsite_option(station)
            option.planner.refine(self.demand[station], option.limits, FIRST_TOLERANCE)
            onsite[station] += self.size(option, self.demand[station]).cost_eur
        numbers = {option: number for number, option in enumerate(dict.fromkeys(self.options))}
        self._curves = {
            option: self._curves.get(option) or self._curve(option) for option in numbers
        }
        return Instance(
            self.demand,
            onsite,
            self._links,
            self._sites,
            opening_eur=self._connection_eur[self._sites],
            curve=np.array([numbers[option] for option in self.options], int),
            curves=list(self._curves.values()),
            fixed_eur=self._fixed_eur,
        )

    def true_cost_eur(self, assignment: np.ndarray) -> float:
        return self.decisions(assignment, -inf, False).cost_eur

    def decisions(self, assignment: np.ndarray, bound_eur: float, late: bool) -> Decisions:
        """Return the best plants for this assignment, at their true cost."""
        sites, stations = self.problem.sites.index, self.problem.offtakers.index
        linked, own = np.flatnonzero(assignment != OUTSIDE), np.flatnonzero(assignment == OUTSIDE)
        links = assignment[linked]
        loads = np.bincount(self._links.facility[links], self.demand[linked])
        built = sorted(np.flatnonzero(loads), key=self._sites.__getitem__)
        central = {
            sites[self._sites[c]]: self.plants.best(self.options[c], loads[c]) for c in built
        }
        onsite = {name: self.plants.onsite(name) for name in stations[own]}
        cost = (
            sum(plant.cost_eur for plant in (*central.values(), *onsite.values()))
            + self._connection_eur[self._sites[built]].sum()
            + self._fixed_eur
            + self._links.cost_eur[links].sum()
            + self.own_station_eur[own].sum()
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
        """Make the curves exact where this plan finds them too low.

        Return False if they already are.
        """
        tightened = set()
        for option, load, believed_eur in self._plants_of(instance, assignment):
            true_eur, planner = self.plants.best(option, load).cost_eur, option.planner
            is_too_low = true_eur - believed_eur > self.too_low * abs(true_eur)
            if is_too_low and load not in self._exact_at[planner]:
                self._exact_at[planner].add(load)
                tightened.add(planner)
                if not self.problem.allows_delivery:  # A plant then has one demand in any plan.
                    continue
                for near in np.minimum(load * np.geomspace(0.5, 2, 7), option.max_load):
                    planner.refine(near, option.limits, max(self.tolerance, FINEST_TOLERANCE))
        self._curves = {s: curve for s, curve in self._curves.items() if s.planner not in tightened}
        if not all(planner.is_quick for planner in tightened):
            self.size.cache_clear()
        return bool(tightened)

    def _plants_of(
        self, instance: Instance, assignment: np.ndarray
    ) -> Iterator[tuple[PlantOption, float, float]]:
        """Yield each plant's option, its throughput, and its yearly cost on the curves."""
        loads = instance.loads(assignment)
        for facility in np.flatnonzero(loads):
            curve = instance.curves[instance.curve[facility]]
            yield self.options[facility], loads[facility], curve.at(loads[facility])
        for station in np.flatnonzero(assignment == OUTSIDE):
            believed_eur = instance.outside_eur[station] - self.own_station_eur[station]
            yield self.onsite_option(station), self.demand[station], believed_eur

    def onsite_option(self, station: int | np.integer) -> PlantOption:
        return self.plants.at_station(self.problem.offtakers.index[station])

    def _curve(self, option: PlantOption) -> Curve:
        """Return a curve under a plant's yearly cost, by its throughput.

        The curve is exact where the stations can add up to only a few throughputs, as equal ones
        do.
        """
        low, high = self.demand.min(), min(option.max_load, self.demand.sum() * (1 + 1e-9))
        for load in np.geomspace(low, high, 6):
            option.planner.refine(load, option.limits, FIRST_TOLERANCE)
        if self._levels is not None:
            levels = self._levels[self._levels <= option.max_load]
            knots = [(load, self._least_eur(option, load)) for load in levels]
            return through([*knots[:-1], (knots[-1][0] * (1 + 1e-11), knots[-1][1])])
        planner = option.planner.convex
        assert isinstance(planner, CurvePlanner)
        typical = (
            abs(planner.size(high, option.limits).cost_eur) / high + self._delivery_eur_per_load
        )
        tolerance = max(self.tolerance, FINEST_TOLERANCE) * typical
        return envelope(
            planner, option.limits, (low, high), tolerance, self._exact_at[option.planner]
        )

    def _least_eur(self, option: PlantOption, load: float) -> float:
        """Return the least yearly cost of such a plant at this throughput, in EUR.

        Sites with limits of their own share one calculation, as long as those limits do not bind.
        """
        anywhere = replace(
            option.limits, largest=max(self._anywhere.largest, option.limits.largest)
        )
        size = self.size(PlantOption(option.planner, anywhere), load)
        fits = size.capacity_kg_per_h <= option.limits.largest
        return (size if fits else self.size(option, load)).cost_eur

    @cached_property
    def _delivery_eur_per_load(self) -> float:
        """The least yearly cost of the stations and deliveries, in EUR per kg a day of demand."""
        least = self.own_station_eur.copy()
        np.minimum.at(least, self._links.customer, self._links.cost_eur)
        return float(least.sum() / self.demand.sum())

    def _central(self) -> tuple[np.ndarray, list[PlantOption], Links, np.ndarray]:
        """Return each facility's site and option, their links, and each link's mode."""
        sites: list[int] = []
        options: list[PlantOption] = []
        parts = [tuple(np.empty(0, kind) for kind in ("int32", "int32", "float", "int8"))]
        for plant in dict.fromkeys(mode.plant for mode in self._modes):
            here = [self.plants.at_site(site, plant) for site in self.problem.sites.index]
            site, *rest = self._cheapest_links(
                plant, np.array([option.max_load for option in here])
            )
            used, facility = np.unique(site, return_inverse=True)
            parts.append(((len(sites) + facility).astype(np.int32), *rest))
            sites += used.tolist()
            options += [here[site] for site in used]
        facility, station, cost, mode = map(np.concatenate, zip(*parts, strict=True))
        return np.array(sites, int), options, Links(facility, station, cost), mode

    def _cheapest_links(self, plant: Technology, max_loads: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return the site, station, cost and mode of each link that such a plant can serve.

        Each link takes its cheapest mode.
        """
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
                eur += self.plants.surcharge.delivery_eur(delivery, station[rows], site[rows])
                cheaper = eur < cost[rows]
                cost[rows[cheaper]], chosen[rows[cheaper]] = eur[cheaper], number
        return tuple(values[np.isfinite(cost)] for values in (site, station, cost, chosen))
