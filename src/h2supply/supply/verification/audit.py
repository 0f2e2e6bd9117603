"""A plan's distances, amounts and costs, worked out again from the inputs and the settings.

This is the arithmetic of `check`. Like that, it calls none of the optimiser's code. `costings` has
what differs between the thesis and planning.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.supply import Asset, Carrier
from h2supply.supply.solution.plan import Plan

AT_SITES = ("central", "source", "extension")
_OF_PLACE = [
    *("max_mw", "connection_eur_per_year", "build_mw", "own_mw", "tank_eur_per_kg"),
    *("price_eur_per_kg", "max_kg_per_day", "renewable"),
]
Costs = Iterator[tuple[str, float]]


class Audit(ABC):
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem, self.supply = plan, plan.problem, plan.problem.supply
        self.peak = max(plan.problem.factors.max(), plan.problem.built_peak)
        self.kg_per_day_per_mw = 24_000 / self.supply.electrolyser.kwh_per_kg
        self.links = self._links()
        self.plants = self._plants()

    def components_eur(self) -> pd.Series:
        plants, delivered = self.plants.iterrows(), self.links[self.links["buyer"] != "works"]
        zones = self.problem.offtakers["zone"]
        parts = [(plant["zone"], self._plant_costs(name, plant)) for name, plant in plants]
        parts += [(zones[link.Index], self._station_costs(link)) for link in delivered.itertuples()]
        parts += [("", each) for each in (self._regional_costs(), self._standing_costs())]
        parts.append(("", self._idle_station_costs()))
        self._needed: list[tuple[tuple[str, ...], str, float, float]] = []
        rows = self.problem.standing.rows.itertuples() if self.problem.standing else ()
        self._unused: dict[tuple[str, ...], float] = defaultdict(float)
        for row in rows:
            self._unused[row.asset, row.carrier, row.place, row.source] += row.quantity
        totals: dict[str, float] = defaultdict(float)
        for self._zone, costs in parts:
            for code, eur in costs:
                totals[code] += eur
        return pd.Series(totals)

    def invested_eur(self) -> pd.Series:
        """Return what the plan adds in each zone. An asset's users share what stands of it."""
        self.components_eur()
        needed = pd.DataFrame(self._needed, columns=["key", "zone", "quantity", "eur"])
        stands: dict[tuple[str, ...], float] = defaultdict(float)
        for row in self.problem.standing.rows.itertuples() if self.problem.standing else ():
            stands[row.asset, row.carrier, row.place, row.source] += row.quantity
        in_all = needed.groupby("key")["quantity"].transform("sum")
        new_share = (1 - np.array([stands[key] for key in needed["key"]]) / in_all).clip(lower=0)
        return (needed["eur"] * new_share).groupby(needed["zone"]).sum()

    def _links(self) -> pd.DataFrame:
        """Return the plan's links, with the amounts and distances worked out again.

        They gain `mode`, `kg` a day, standard `units`, `km`, `hours`, `ferry_km` and `buyer`.
        """
        links, supply = self.plan.links.copy(), self.supply
        central = links["plant"].map(self.plan.plants["kind"]).isin(AT_SITES)
        if "mode" not in links:
            links["mode"] = np.where(central, supply.carrier, "onsite")
        links["kg"] = self.problem.offtakers["demand_kg_per_day"]
        links["buyer"] = self.problem.offtakers.get("kind", "station")
        links["units"] = self._units(self.problem.offtakers)
        if (given := self.problem.distances) is None:
            ends = self.plan.plants.loc[links["plant"]], self.problem.offtakers.loc[links.index]
            links["km"], links["hours"], links["ferry_km"] = self.direct_km(*ends), np.nan, 0.0
        else:
            given = given[given["site"].isin(links["plant"])].astype({"site": str, "station": str})
            pairs = pd.MultiIndex.from_arrays([links["plant"], links.index])
            columns = ["distance_km", "driving_h", "ferry_km"]
            rows = given.set_index(["site", "station"]).reindex(pairs, columns=columns)
            links[["km", "hours", "ferry_km"]] = rows.fillna({"ferry_km": 0}).to_numpy(float)
        on_land_h = (links["km"] - links["ferry_km"]) / supply.transport.speed_km_per_h
        at_sea_h = links["ferry_km"] / supply.transport.ferry_km_per_h
        links["hours"] = links["hours"].fillna(on_land_h + at_sea_h)
        links.loc[~central, ["km", "hours", "ferry_km"]] = 0.0
        built = links.loc[links["buyer"] == "station", "units"]
        self._standard_count = built.sum() + self._units(self._open_idle).sum()
        return links

    @property
    def _open_idle(self) -> pd.DataFrame:
        return self.problem.idle_stations.loc[self.problem.open_idle]

    def _units(self, stations: pd.DataFrame) -> pd.Series:
        """Return how many standard stations each of these is, which is 1 if they are fitted."""
        if self.supply.station.sizing == "fitted":
            return pd.Series(1, stations.index)
        sizes = stations.reindex(columns=["demand_kg_per_day", "min_kg_per_day"]) * [self.peak, 1]
        standard = sizes.max(axis=1) / self.supply.station.capacity_kg_per_day
        return standard.map(lambda share: max(math.ceil(share - 5e-10), 1))

    def direct_km(self, starts: pd.DataFrame, ends: pd.DataFrame) -> np.ndarray:
        """Return the great-circle km from each start to its end, times the detour factor.

        It works from the straight line through the globe, where the optimiser uses the haversine.
        """

        def position(table: pd.DataFrame) -> np.ndarray:
            lat, lon = np.radians(table[["lat", "lon"]].to_numpy(float)).T
            return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

        transport = self.supply.transport
        angle = 2 * np.arcsin(np.linalg.norm(position(starts) - position(ends), axis=0) / 2)
        return angle * transport.earth_radius_km * transport.detour_factor

    def _plants(self) -> pd.DataFrame:
        """Return the plan's plants, with their places' terms and what stood there already.

        They gain `carrier`, `units` and `gross_kg_per_day`. `size` is a plant's capacity in kg a
        day, and `stood` the part of that which stood already.
        """
        plants, served = self.plan.plants.copy(), self.links.groupby("plant")
        if "carrier" not in plants:
            plants["carrier"] = self.supply.carrier
        plants["at_site"] = plants["kind"].isin(AT_SITES)
        at = {name: place for name, (_, place) in self.plan.places.items()}
        hosts = {True: self.problem.sites, False: self.problem.offtakers}
        own = pd.concat(
            hosts[at_site].reindex(rows.index.map(at), columns=_OF_PLACE).set_axis(rows.index)
            for at_site, rows in plants.groupby("at_site")
        )
        plants[_OF_PLACE] = own.astype(float)
        plants["size"] = plants["capacity_mw"] * self.kg_per_day_per_mw
        if "capacity_kg_per_day" in plants:
            is_source = plants["kind"] == "source"
            plants["size"] = plants["size"].mask(is_source, plants["capacity_kg_per_day"])
        plants["has_tank"] = self.problem.stations.empty or self.supply.storage.enabled
        plants["kg"] = served["kg"].sum().reindex(plants.index, fill_value=0)
        if self.plan.pipes:  # whose balances are checked apart
            plants["kg"] = plants["throughput_kg_per_day"]
        units = self.links["units"].to_dict() | self._units(self._open_idle).to_dict()
        plants["units"] = [units.get(at[name], 0) for name in plants.index]  # of a host station
        plants["gross_kg_per_day"] = plants["kg"] / plants.apply(self._kept, axis=1)
        stood = [self.problem.blocks.get(self.plan.places[name], ()) for name in plants.index]
        plants["stood"] = [sum(block.capacity_kg_per_day for block in blocks) for blocks in stood]
        plants["stood_as"] = [blocks[0].carrier if blocks else None for blocks in stood]
        return plants

    @abstractmethod
    def _kept(self, plant: pd.Series) -> float:
        """Return the share of what a plant makes that is sold."""

    @abstractmethod
    def _maintained_eur(self, investment_eur: float, annuity_eur: float) -> float:
        """Return the amount of which O&M is a share."""

    @abstractmethod
    def _own_plant_costs(self, name: str, plant: pd.Series, eur_per_kwh_per_kg: float) -> Costs:
        """Yield a plant's yearly costs, except its electrolyser, that one's power, and its tank."""

    @abstractmethod
    def _station_costs(self, link: Any) -> Costs:
        """Yield the costs of a station or a customer, and of its delivery."""

    def _regional_costs(self) -> Costs:
        """Yield the yearly costs that belong to no plant and no station."""
        return iter(())

    def _annual(self, investment_eur: float, asset: Asset) -> float:
        rate = self.problem.wacc
        growth = (1 + rate) ** asset.lifetime_years
        repaid = investment_eur * (
            rate * growth / (growth - 1) if rate else 1 / asset.lifetime_years
        )
        return repaid + asset.om_share * self._maintained_eur(investment_eur, repaid)

    def _bought(self, quantity: float, unit_eur: float, asset: Asset, *key: str) -> float:
        """Return the yearly cost of what is needed beyond all that earlier years have left."""
        key += ("",) * (4 - len(key))
        self._needed.append((key, self._zone, quantity, quantity * unit_eur))
        taken = min(quantity, self._unused[key])
        self._unused[key] -= taken
        return self._annual((quantity - taken) * unit_eur, asset)

    def _standing_costs(self) -> Costs:
        if self.problem.standing:
            yield from self.problem.standing.rows[["component", "eur_per_year"]].to_numpy()

    def _idle_station_costs(self) -> Costs:
        stands = {place for asset, _, place, _ in self._unused if asset == "station"}
        idle = self._open_idle
        if "carrier" not in idle:
            idle = idle.drop(stands, errors="ignore").assign(carrier="gas")
        for name, units in self._units(idle).items():
            self._zone, carrier = idle.loc[name, ["zone", "carrier"]]
            count, unit_eur = self._station(name, units, getattr(self.supply, carrier))
            key = "station", carrier, name
            yield "SCC", self._bought(count, unit_eur, self.supply.station, *key)

    def capacity_kg_per_day(self, name: str) -> float:
        """Return the capacity of a fitted station, in kg a day."""
        selling, idle = self.problem.offtakers, self.problem.idle_stations
        row = (selling if name in selling.index else idle).loc[name].dropna()
        least = self.supply.station.min_kg_per_day, row.get("min_kg_per_day", 0)
        least = (0, 0) if row.get("kind") == "customer" else least
        return float(max(self.peak * row["demand_kg_per_day"], *least))

    def _station(self, name: str, units: float, carrier: Carrier) -> tuple[float, float]:
        """Return how many standard stations cost as much as this one, and the investment in one."""
        station = self.supply.station
        if station.sizing == "fitted":
            size = self.capacity_kg_per_day(name) / station.capacity_kg_per_day
            units = size**carrier.station_scale_exponent
        return units, self._station_eur(carrier)

    def _station_eur(self, carrier: Carrier) -> float:
        station = self.supply.station
        size = station.capacity_kg_per_day / station.reference_kg_per_day
        experience = self._standard_count * size / station.reference_count
        investment = station.reference_investment_eur * station.installation_factor
        investment *= carrier.station_cost_factor * size**carrier.station_scale_exponent
        return investment * experience ** math.log2(1 - station.learning_rate)

    def _plant_costs(self, name: str, plant: pd.Series) -> Costs:
        schedule = self.plan.production_kg[name]
        spent = schedule.dot(self.problem.prices_eur_per_mwh[plant["zone"]])
        eur_per_kwh_per_kg = spent / 1000 * 8760 / len(schedule)
        if plant["kind"] != "source" and name not in self.plan.flows:
            yield "POC", eur_per_kwh_per_kg * self.supply.electrolyser.kwh_per_kg
        for kg_per_day, stated_eur, _ in self._blocks(name, plant):
            invested_eur = self._added_electrolyser(plant, kg_per_day / self.kg_per_day_per_mw)
            today_eur = self._annual(invested_eur, self.supply.electrolyser)
            yield "PCC", today_eur if math.isnan(stated_eur) else stated_eur
        if plant["has_tank"]:
            tank = getattr(self.supply.storage, plant["carrier"])
            key = ("tank", plant["carrier"], *self.plan.places[name][::-1])
            eur = plant.dropna().get("tank_eur_per_kg", tank.investment_eur_per_kg)
            yield "STC", self._bought(plant["storage_kg"], eur, tank, *key)
        if _has_grown(plant):
            eur = self._block_investment_eur(plant, plant["size"] - plant["stood"])
            self._needed.append((("block", name), self._zone, 1, eur))
        yield from self._own_plant_costs(name, plant, eur_per_kwh_per_kg)

    def _blocks(self, name: str, plant: pd.Series) -> Iterator[tuple[float, float, float]]:
        """Yield each vintage's kg a day, and its electrolyser's and steps' stated yearly costs."""
        for each in self.problem.blocks.get(self.plan.places[name], ()):
            stated = each.electrolyser_eur_per_year, each.conversion_eur_per_year
            yield each.capacity_kg_per_day, *stated
        if _has_grown(plant):
            yield plant["size"] - plant["stood"], math.nan, math.nan

    def _block_investment_eur(self, plant: pd.Series, kg_per_day: float) -> float:
        return self._added_electrolyser(plant, kg_per_day / self.kg_per_day_per_mw)

    def _added_electrolyser(self, plant: pd.Series, mw: float) -> float:
        """Return the investment in so many more MW."""
        if plant["kind"] == "source":
            return 0.0
        if plant["kind"] == "extension":
            own_mw = np.nan_to_num(plant["own_mw"])
            return self._electrolyser(own_mw + mw) - (self._electrolyser(own_mw) if own_mw else 0)
        return self._electrolyser(mw)

    def _electrolyser(self, mw: float) -> float:
        unit = self.supply.electrolyser
        beyond = max(mw - (unit.scale_ends_mw or mw), 0)
        scale = ((mw - beyond) / unit.reference_mw) ** (unit.scale_exponent - 1)
        priced_mw = mw - beyond + unit.scale_exponent * beyond
        return float(1000 * priced_mw * unit.investment_eur_per_kw * scale)

    def _dispensing_costs(self, link: Any, carrier_name: str, kwh_per_kg: float) -> Costs:
        station, carrier = self.supply.station, getattr(self.supply, carrier_name)
        count, unit_eur = self._station(link.Index, link.units, carrier)
        yield "SCC", self._bought(count, unit_eur, station, "station", carrier_name, link.Index)
        yield "SOC", 365 * link.kg * kwh_per_kg * station.electricity_eur_per_kwh
        yield "SOC", 365 * link.kg * carrier.station_heat_kwh_per_kg * station.heat_eur_per_kwh

    def _driven(self, link: Any, carried_kg_per_day: float) -> tuple[float, float]:
        """Return the round trips and the truck hours that this delivery takes in a year."""
        carrier = getattr(self.supply, link.mode)
        trips = 365 * carried_kg_per_day / carrier.payload_kg
        return trips, 2 * trips * link.hours + trips * carrier.handling_h

    def _truck_costs(self, link: Any, trips: float, hours: float, trucks: float) -> Costs:
        transport, carrier = self.supply.transport, getattr(self.supply, link.mode)
        trailers = trucks + link.units * carrier.parked_trailers
        for count, vehicle, key in (
            (trucks, transport.truck, ["truck"]),
            (trailers, carrier.trailer, ["trailer", link.mode]),
        ):
            unit_eur = transport.cost_factor * vehicle.investment_eur
            if transport.leased:
                yield "TCC", self._annual(count * unit_eur, vehicle)
            else:
                yield "TCC", self._bought(count, unit_eur, vehicle, *key)
        km = 2 * trips * (link.km - link.ferry_km)
        fuel = km * transport.fuel_kg_per_km * transport.fuel_eur_per_kg
        fares = 2 * trips * link.ferry_km * (transport.ferry_eur_per_km or 0)
        for eur in (fuel, hours * transport.wage_eur_per_h, km * transport.toll_eur_per_km, fares):
            yield "TOC", transport.cost_factor * eur


def _has_grown(plant: pd.Series) -> bool:
    """Return whether a plant is larger than what stood there, by more than rounding."""
    return bool(plant["size"] > plant["stood"] * (1 + 1e-8))
