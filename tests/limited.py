"""The optimum under limits by trying everything, for gas and without tanks. From the manual alone.

A plant's cost is concave between the corners of its running cost. So in a best plan every plant is
at a corner, but for one for each limit on MW or money, which takes what that limit leaves.
"""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations, product

import numpy as np
from scipy.optimize import brentq

from builders import planning_tables
from enumeration import Enumeration

ON_SIZES = ("electrolyser_mw", "investment_eur")


def volatile(seed, sites=2, stations=3, days=1):
    """A quarter of each day is expensive, so the best plants are larger than they must be."""
    sites, stations, prices, profile = planning_tables(seed, sites, stations, days)
    sites["zone"] = np.resize(["A", "B"], len(sites))
    prices = prices.clip(20, 90).add(np.repeat([0, 30, 700, 0] * days, 6), axis=0).add([25, 0])
    return sites, stations, prices, profile


class _Paying(Enumeration):
    """Counts each investment so many times, in place of its yearly cost."""

    def __init__(self, problem, times):
        super().__init__(problem)
        self.times = times

    def yearly(self, investment, asset):
        return self.times * investment


@dataclass(frozen=True)
class _Plant:
    zone: str
    kind: str
    kg_per_day: float
    least_mw: float
    most_mw: float


class UnderLimits(Enumeration):
    def __init__(self, problem):
        super().__init__(problem)
        self.limits = list(problem.supply.limits.values())
        self.with_investment, self.without = _Paying(problem, 1), _Paying(problem, 0)
        self.mw_per_kg_per_h = self.supply.electrolyser.kwh_per_kg / 1000

    def invested_eur(self, ask):
        return ask(self.with_investment) - ask(self.without)

    def optimum_eur(self):
        sites, best = list(self.problem.sites.index), math.inf
        may_idle = any(limit.at_least for limit in self.limits)
        for ways in product(*(self.ways(name) for name in self.demand)):
            used = {site for site, _, _, _ in ways}
            free = [site for site in sites if site not in used] if may_idle else []
            for count in range(len(free) + 1):
                for idle in combinations(free, count):
                    best = self.best_with(ways, idle, best)
        return best

    def ways(self, name):
        """Each way to supply a station: its site, its cost, and what it adds to limits."""
        zone, found = self.problem.stations.at[name, "zone"], []
        if self.supply.design != "centralised":
            invested = self.invested_eur(lambda of: of.station_eur(name, "gas", piped=True))
            added = {"investment_eur": invested, "co2e_t_per_year": self.tonnes(name, None, "own")}
            found.append((None, name, self.station_eur(name, "gas", True), self.at(zone, added)))
        for site in self.problem.sites.index:
            paid, unpaid = (
                of.deliveries_eur(site, name, "gas") for of in (self.with_investment, self.without)
            )
            for way, eur in self.deliveries_eur(site, name, "gas").items():
                added = {"investment_eur": paid[way] - unpaid[way]}
                added["co2e_t_per_year"] = self.tonnes(name, site, way)
                found.append((site, name, eur, self.at(zone, added)))
        return found

    def tonnes(self, name, site, way):
        supply, gas = self.supply, self.supply.gas
        per_kwh = {z: g * 3.6 / 1000 for z, g in supply.emissions.zones_g_per_mj.items()}
        zone, kwh = self.problem.stations.at[name, "zone"], supply.electrolyser.kwh_per_kg
        kept = 1 - gas.station_loss
        if site:
            kwh, kept = kwh + supply.compression.kwh_per_kg, kept * (1 - supply.compression.loss)
        kg = kwh / kept * per_kwh.get(self.problem.sites.at[site, "zone"] if site else zone, 0)
        kg += (gas if way == "truck" else supply.pipeline).station_kwh_per_kg * per_kwh.get(zone, 0)
        if way == "truck":
            fuel_kg = 2 * self.problem.road_km.at[site, name] * supply.transport.fuel_kg_per_km
            fuel_kg /= gas.payload_kg * (1 - gas.station_loss)
            kg += fuel_kg * supply.emissions.truck_fuel_kg_per_kg
        return 0.365 * self.demand[name] * kg

    def at(self, zone, amounts):
        counts = [not limit.zone or zone in limit.zone for limit in self.limits]
        return np.where(counts, [amounts.get(limit.of, 0) for limit in self.limits], 0.0)

    def best_with(self, ways, idle, best):
        eur, used, plants = sum(way[2] for way in ways), sum(way[3] for way in ways), []
        for site in {site for site, _, _, _ in ways if site} | set(idle):
            row, central = self.problem.sites.loc[site].dropna(), self.supply.central
            kg = sum(self.demand[name] for at, name, _, _ in ways if at == site)
            most_mw = min(central.max_mw, row.get("max_mw", math.inf))
            plants.append(_Plant(row["zone"], "gas", kg, central.min_mw, most_mw))
            eur += row.get("connection_eur_per_year", 0)
        for name in (name for site, name, _, _ in ways if not site):
            most_mw = self.supply.onsite.max_mw * self.units[name]
            zone = self.problem.stations.at[name, "zone"]
            plants.append(_Plant(zone, "onsite", self.demand[name], 0, most_mw))
        corners = [self.sizes_mw(plant) for plant in plants]
        if not all(corners):
            return best
        costs = [[self.cost_eur(p, mw) for mw in c] for p, c in zip(plants, corners, strict=True)]
        if eur + sum(map(min, costs)) >= best:
            return best
        for start in product(*corners):
            for sizes in self.moved(plants, corners, used, start):
                if self.are_kept(used + sum(map(self.usage, plants, sizes))):
                    best = min(best, eur + sum(map(self.cost_eur, plants, sizes)))
        return best

    def moved(self, plants, corners, used, sizes, limits=None):
        """These sizes, and those in which a plant for each of some limits lies at that limit."""
        yield sizes
        if limits is None:
            numbers = [n for n, limit in enumerate(self.limits) if limit.of in ON_SIZES]
            for order in permutations(numbers):
                yield from self.moved(plants, corners, used, sizes, order)
            return
        for (number, *later), at in product([limits] if limits else [], range(len(plants))):
            limit, plant = self.limits[number], plants[at]
            others = used + sum(map(self.usage, plants, sizes)) - self.usage(plant, sizes[at])
            for end in filter(None, (limit.at_least, limit.at_most)):

                def beyond(mw, plant=plant, number=number, left=end - others[number]):
                    return self.usage(plant, mw)[number] - left

                for low, high in pairwise([corners[at][0], corners[at][-1]]):
                    if beyond(low) < 0 < beyond(high):
                        new = (*sizes[:at], brentq(beyond, low, high), *sizes[at + 1 :])
                        yield from self.moved(plants, corners, used, new, later)

    def sizes_mw(self, plant):
        loads, _ = self.corners(plant.zone, plant.kind)
        sizes = plant.kg_per_day / loads[1:] * self.mw_per_kg_per_h
        least = max(plant.least_mw, sizes.min())
        inside = [mw for mw in sizes if least < mw < plant.most_mw]
        return sorted({least, *inside, plant.most_mw}) if least <= plant.most_mw else []

    def cost_eur(self, plant, mw):
        loads, costs = self.corners(plant.zone, plant.kind)
        kg_per_h = mw / self.mw_per_kg_per_h
        running_eur = kg_per_h * np.interp(plant.kg_per_day / kg_per_h, loads, costs) if mw else 0
        return self.capital_eur(plant.kind, mw) + running_eur

    def usage(self, plant, mw):
        amounts = {"electrolyser_mw": mw, "central_plants": plant.kind != "onsite"}
        if any(limit.of == "investment_eur" for limit in self.limits):
            amounts["investment_eur"] = self.invested_eur(lambda of: of.capital_eur(plant.kind, mw))
        return self.at(plant.zone, amounts)

    def are_kept(self, values):
        return all(
            (limit.at_least or 0) * (1 - 1e-9) <= value
            and (limit.at_most is None or value <= limit.at_most * (1 + 1e-9))
            for limit, value in zip(self.limits, values, strict=True)
        )
