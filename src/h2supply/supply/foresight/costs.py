"""One step's costs, split into those of what was built ahead and those of using it.

A facility is a plant or a station, of one carrier at one place. An electrolyser's size is in kW,
and that of a source or a station in kg a day. Vehicles, buffers, tanks, PPAs and pipelines are paid
for by use here, which is never more than a plan pays for them unless their prices rise.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.solving.deadline import NEVER
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.usage import Usage
from h2supply.supply.cost import coefficients, sunk, terms
from h2supply.supply.cost.uses import Delivery, PlantUse
from h2supply.supply.data.carriers import Technology, undelivered
from h2supply.supply.data.choice import SLACK
from h2supply.supply.data.problem import Problem
from h2supply.supply.foresight.tree import Step
from h2supply.supply.plant.limits import limits_at
from h2supply.supply.plant.operation import CurvePlanner
from h2supply.supply.plant.planners import Plants

STATION = "station"
NO_OUTLET = -1  # of a way to an offtaker that has no station of its own
_AMOUNTS = [
    *("least", "most", "existing", "is_required", "fixed_eur", "eur_per_size"),
    *("per_size", "paid_for", "electrolyser_mw", "central_plants", "stations"),
]


class Facility(NamedTuple):
    kind: str  # `central`, `onsite` or `station`
    name: str  # of its site or its station
    carrier: str


class Planners:
    """Gives steps with the same running costs one planner, so that they share its work."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self._known = solver, list[Plants]()

    def of(self, problem: Problem) -> Plants:
        for plants in self._known:
            if _run_alike(plants.problem, problem):
                return plants
        self._known.append(Plants(problem, self.solver, NEVER))
        return self._known[-1]


def _run_alike(one: Problem, other: Problem) -> bool:
    aside: Any = dict.fromkeys(["year", "limits", "works_scale", "sources_scale"], True)
    aside["electrolyser"] = {"investment_eur_per_kw"}
    return (
        one.supply.model_dump(exclude=aside) == other.supply.model_dump(exclude=aside)
        and (one.zones, one.offtake) == (other.zones, other.offtake)
        and one.prices_eur_per_mwh.equals(other.prices_eur_per_mwh)
        and one.factors.equals(other.factors)
        and all(table.equals(other.availability[name]) for name, table in one.availability.items())
    )


def facilities_of(problem: Problem, are_chosen: bool) -> Iterator[Facility]:
    """Yield all that could stand in this problem. What stands already keeps its carrier."""
    for site in problem.sites.index if problem.allows_delivery else ():
        blocks = problem.blocks.get(("central", site))
        for carrier in [blocks[0].carrier] if blocks else problem.supply.carriers:
            yield Facility("central", site, carrier)
    hosts = problem.offtakers.index.append(problem.idle_stations.index)
    yield from (Facility("onsite", name, "gas") for name in hosts if problem.allows_onsite)
    usable = list(dict.fromkeys([*(mode.plant.carrier for mode in problem.modes.values()), "gas"]))
    standing = (
        {key[1:3] for key in problem.standing.quantities.index if key[0] == STATION}
        if problem.standing
        else set()
    )
    for name in problem.offtakers.index[problem.dispenses].append(problem.open_idle):
        kept = [carrier for carrier in usable if (carrier, name) in standing]
        yield from (Facility(STATION, name, carrier) for carrier in kept or usable)
    # A customer that may go unserved is a station that costs nothing and takes every carrier.
    customers = problem.offtakers.index[~problem.dispenses] if are_chosen else ()
    yield from (Facility(STATION, name, "gas") for name in customers)


class StepCosts:
    """All costs are in EUR a year. Facilities are given by their position in `catalogue`."""

    def __init__(self, step: Step, catalogue: Sequence[Facility], planners: Planners) -> None:
        self.step, self.problem, self.choice = step, step.problem, step.choice
        self._numbers = {facility: number for number, facility in enumerate(catalogue)}
        self._catalogue, self._plants = catalogue, planners.of(step.problem)
        self._fee_eur = cache(self._fee_eur_of)
        free = self.problem.supply.station.model_copy(update={"reference_investment_eur": 0})
        supply = self.problem.supply.model_copy(update={"station": free})
        self._by_use = replace(self.problem, supply=supply)  # in which stations cost nothing

    @cached_property
    def facilities(self) -> pd.DataFrame:
        """Each facility's limits on its size, and what it costs besides its capital."""
        found = list(facilities_of(self.problem, self.choice is not None))
        rows = [self._station(f) if f.kind == STATION else self._plant(f) for f in found]
        table = pd.DataFrame(rows, [self._numbers[each] for each in found]).sort_index()
        amounts = table.reindex(columns=_AMOUNTS).astype(float).fillna(0)
        return amounts.join(table.reindex(columns=["zone", "technology", "limits"]))

    def capital(self, facilities: np.ndarray, sizes: np.ndarray, is_yearly: bool) -> np.ndarray:
        """Return the yearly cost or the investment, at this step's prices, of each row of `sizes`.

        For a plant that is a vintage's. For a station it is the whole, less what stood before.
        """
        table, problem = self.facilities.loc[facilities], self.problem
        eur, (group, kinds) = np.zeros(sizes.shape), pd.factorize(table["technology"])
        for number, kind in enumerate(kinds):
            own, size = table[group == number], sizes[group == number]
            if isinstance(kind, Technology):
                use = PlantUse(kind, size * own[["per_size"]].to_numpy())
                eur[group == number] = (
                    terms.vintage_eur(problem, kind, use.capacity_kg_per_day)
                    if is_yearly
                    else terms.investment_eur(problem, use)
                )
                continue
            units = size / problem.supply.station.capacity_kg_per_day
            to = Delivery(undelivered(problem.supply, kind), 0, units, capacity_kg_per_day=size)
            held = next(each for _, each in terms.holdings(problem, to) if each.asset == STATION)
            added = (held.quantity - own[["paid_for"]].to_numpy()).clip(min=0) * held.unit_eur
            eur[group == number] = (
                terms.yearly_eur(problem, added, held.terms) if is_yearly else added
            )
        return eur

    def planner(self, facility: int) -> CurvePlanner:
        """Return the planner of a plant. Only its running cost is that of this step."""
        return self._planners[facility]

    @cached_property
    def _planners(self) -> dict[int, CurvePlanner]:
        """The planner of each plant that could have an offtaker."""
        table, found = self.facilities.dropna(subset="limits"), {}
        for number, zone, plant in table[["zone", "technology"]].itertuples():
            kind, name, _ = self._catalogue[number]
            if kind == "central" or name in self.problem.offtakers.index:
                planner = self._plants.planner(zone, replace(plant, beside_mw=0))
                assert isinstance(planner, CurvePlanner)
                found[number] = planner
        return found

    @cached_property
    def max_load(self) -> pd.Series:
        """The most kg a day that each plant could sell, for those that have an offtaker."""
        limits = self.facilities["limits"].to_dict()
        loads = {n: each.max_load(limits[n]) * (1 + 1e-9) for n, each in self._planners.items()}
        return pd.Series(loads, dtype=float)

    @cached_property
    def most_kg_per_day(self) -> np.ndarray:
        """What each offtaker sells, or if the stations are chosen, the most that it could."""
        if not self.choice:
            return np.asarray(self.problem.demand_kg_per_day.to_numpy(float))
        most = self.choice.candidates["most"].to_numpy() / self.problem.peak
        in_reach = np.bincount(self.sales["station"], self.sales["demand"], len(most))
        return np.asarray(np.minimum(most, in_reach) * SLACK)

    @cached_property
    def sales(self) -> pd.DataFrame:
        """Each `point` and `station` in its reach by position, its `demand` and its `cost_eur`."""
        assert self.choice
        ways, points = self.choice.ways, self.choice.points.iloc[self.choice.ways["point"]]
        table = ways[["point"]].assign(
            station=ways["candidate"], demand=points["demand_kg_per_day"].to_numpy(float)
        )
        eur_per_kg = ways["distance_km"] * points["access_eur_per_kg_km"].to_numpy()
        most = self.choice.candidates["most"].to_numpy()[table["station"]] / self.problem.peak
        table["cost_eur"] = DAYS_PER_YEAR * table["demand"] * eur_per_kg
        return table[table["demand"] <= most * SLACK].reset_index(drop=True)

    @cached_property
    def ways(self) -> pd.DataFrame:
        """The ways to supply each offtaker, each with its `plant` and its station as `outlet`.

        A way costs `once_eur`, and if the stations are chosen `eur_per_kg` for each kg a day.
        """
        problem, ways = self._by_use, ways_of.every_way(self._by_use)
        plant, outlet = np.full((2, len(ways)), NO_OUTLET)
        for mode, rows in ways.groupby("mode"):
            carrier, station = problem.modes[mode].plant.carrier, rows["station"].to_numpy()
            kind, places = (
                ("onsite", problem.offtakers) if mode == "onsite" else ("central", problem.sites)
            )
            at = station if mode == "onsite" else rows["site"].to_numpy()
            plant[rows.index] = self._numbered(kind, places.index, [carrier] * len(places))[at]
            carriers = np.where(problem.dispenses, carrier, "gas")
            outlet[rows.index] = self._numbered(STATION, problem.offtakers.index, carriers)[station]
        ways = ways.assign(plant=plant, outlet=outlet)
        most = self.most_kg_per_day[ways["station"]]
        least = self.sales["demand"].min() if self.choice else most
        can_supply = (ways["plant"].map(self.max_load) >= least) & (most >= least)
        can_take = (outlet != NO_OUTLET) | ~problem.dispenses[ways["station"]]
        ways = ways[can_supply & can_take].reset_index(drop=True)
        once_eur, eur_per_kg = self._of_ways(ways, self._delivery_eur)[..., 0]
        return self._undominated(ways.assign(once_eur=once_eur, eur_per_kg=eur_per_kg))

    def usage(self, ways: pd.DataFrame) -> np.ndarray:
        """Return the share of each limit that these ways take, once and for each kg a day."""
        usage = Usage(self._by_use)

        def shares(to: Delivery, largest: Delivery, stations: np.ndarray, sites: np.ndarray) -> Any:
            return usage.of_deliveries(to, stations, sites, largest) - usage.per_station(stations)

        return self._of_ways(ways.reset_index(drop=True), shares, len(usage.names))

    @cached_property
    def existing_eur(self) -> float:
        """What the vintages that stood before cost, if this is the first step that has them."""
        problem = self.problem
        return sum(
            sum(terms.block_eur(problem, problem.plant_at(*place, block.carrier), block).values())
            for place, blocks in problem.blocks.items()
            for block in blocks
        )

    @cached_property
    def unit_prices(self) -> dict[tuple[str, str], float]:
        """The yearly cost of one unit of each asset but plants that the search could need."""
        problem, uses = self.problem, list[Delivery | PlantUse]()
        for mode in problem.modes.values():
            uses.append(Delivery(mode, 1, 1, 1, capacity_kg_per_day=1, dispenses=bool(self.choice)))
            uses.append(PlantUse(mode.plant, columns={"storage_kg": 1}))
        held = (each for use in uses for _, each in terms.holdings(problem, use) if each.quantity)
        return {(h.asset, h.carrier): terms.yearly_eur(problem, h.unit_eur, h.terms) for h in held}

    def _of_ways(self, ways: pd.DataFrame, amounts: Any, count: int = 1) -> np.ndarray:
        """Return some amounts of each way, once and for each kg a day.

        What stood before is taken to be all of use, which keeps a lower bound valid.
        """
        found = np.zeros((2, len(ways), count))
        for rows, to, stations, sites in ways_of.deliveries(ways, self._by_use):
            largest = replace(to, kg_per_day=self.most_kg_per_day[stations])
            if self.choice:
                for number, kg in enumerate((0.0, 1.0)):
                    found[number, rows] = amounts(
                        replace(to, kg_per_day=kg), largest, stations, sites
                    )
                found[1, rows] -= found[0, rows]
            else:
                found[0, rows] = amounts(to, largest, stations, sites)
        return found

    def _delivery_eur(
        self, to: Delivery, largest: Delivery, stations: np.ndarray, sites: np.ndarray
    ) -> np.ndarray:
        saved_eur = sunk.saved_eur(self._by_use, largest, stations, sites)
        eur = terms.total_eur(self._by_use, to) - saved_eur
        return np.broadcast_to(eur, len(stations))[:, None]

    def _undominated(self, ways: pd.DataFrame) -> pd.DataFrame:
        """Leave out a pipeline or a truck wherever the other is cheaper at every throughput."""
        if any(
            limit.of in ("investment_eur", "co2e_t_per_year")
            for limit in self.problem.limits.values()
        ):
            return ways
        full_eur = ways["once_eur"] + ways["eur_per_kg"] * self.most_kg_per_day[ways["station"]]
        pair = ways["plant"] * len(self.most_kg_per_day) + ways["station"]
        is_best = [
            eur == eur.groupby(pair).transform("min") for eur in (ways["once_eur"], full_eur)
        ]
        return ways[is_best[0] | is_best[1]].reset_index(drop=True)

    def _numbered(self, kind: str, names: pd.Index, carriers: Any) -> np.ndarray:
        own = set(self.facilities.index)
        found = (
            self._numbers.get(Facility(kind, *each)) for each in zip(names, carriers, strict=True)
        )
        return np.array([number if number in own else NO_OUTLET for number in found], int)

    def _plant(self, facility: Facility) -> dict[str, Any]:
        problem, (kind, name, _) = self.problem, facility
        plant, limits = problem.plant_at(*facility), limits_at(problem, kind, name)
        per_size = 1e-3 / problem.mw_per_kg_per_day if plant.electrolyses else 1
        is_site = kind == "central"
        return {
            "least": HOURS_PER_DAY * limits.smallest / per_size,
            "most": HOURS_PER_DAY * limits.largest / per_size,
            "existing": problem.existing_kg_per_day(kind, name) / per_size,
            "is_required": (kind, name) in problem.blocks
            or (is_site and name in problem.decided_mw),
            "fixed_eur": self._connection_eur[name] if is_site else 0,
            "eur_per_size": self._fee_eur(plant) * per_size,
            "per_size": per_size,
            "electrolyser_mw": plant.electrolyser_mw(per_size),
            "central_plants": problem.kind_at(kind, name) == "central",
            "zone": self._zones[is_site][name],
            "technology": plant,
            "limits": limits,
        }

    def _station(self, facility: Facility) -> dict[str, Any]:
        _, name, carrier = facility
        least, most, is_required, is_station = self._station_terms[name]
        key = STATION, carrier, name, ""
        paid_for = self._standing.get(key, 0) if is_station else np.inf
        return {
            "least": least,
            "most": most,
            "is_required": is_required,
            "paid_for": paid_for,
            "stations": is_station,
            "zone": self._zones[False][name],
            "technology": carrier,
        }

    @cached_property
    def _station_terms(self) -> dict[str, tuple[float, float, bool, bool]]:
        """Each station's least and most size, whether it must stand, and if it is no customer."""
        problem = self.problem
        if self.choice:
            table = self.choice.candidates[["least", "most", "open"]].assign(own=problem.dispenses)
            return {name: tuple(row) for name, *row in table.itertuples()}
        sizes = problem.capacity_kg_per_day
        if not problem.supply.station.is_fitted:
            units = pd.concat([problem.units, problem.idle_units])
            sizes = units * problem.supply.station.capacity_kg_per_day
        return {name: (size, size, True, True) for name, size in sizes.items()}

    @cached_property
    def _standing(self) -> dict[tuple[str, ...], float]:
        return dict(self.problem.standing.quantities.items()) if self.problem.standing else {}

    @cached_property
    def _zones(self) -> dict[bool, dict[str, str]]:
        """The zone of each site, under True, and of each station."""
        problem = self.problem
        hosts = {**problem.offtakers["zone"], **problem.idle_stations["zone"]}
        return {True: {**problem.sites["zone"]}, False: hosts}

    @cached_property
    def _connection_eur(self) -> dict[str, float]:
        return {**coefficients.connection_eur(self.problem)}

    def _fee_eur_of(self, plant: Technology) -> float:
        """Return what each kg a day of a plant's capacity costs besides its vintages."""
        whole_eur = terms.total_eur(self.problem, PlantUse(plant, 1.0))
        return float(whole_eur - terms.vintage_eur(self.problem, plant, 1.0))
