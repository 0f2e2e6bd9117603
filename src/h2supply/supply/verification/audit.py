"""A plan's distances, amounts and costs, worked out again from the inputs and the settings.

This is the arithmetic of `check`. Like that, it calls none of the optimiser's code.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.supply import Asset, Carrier, Converter
from h2supply.supply.solution.plan import Plan

AT_SITES = ("central", "source", "extension")
_OF_PLACE = [
    *("max_mw", "connection_eur_per_year", "build_mw", "own_mw", "tank_eur_per_kg"),
    *("price_eur_per_kg", "max_kg_per_day", "renewable"),
]
Costs = Iterator[tuple[str, float]]


class Audit:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem, self.supply = plan, plan.problem, plan.problem.supply
        self.planning = self.supply.costing == "planning"
        self.peak = max(plan.problem.factors.max(), plan.problem.built_peak)
        self.links = self._links()
        self.plants = self._plants()

    def components_eur(self) -> pd.Series:
        parts = [self._plant_costs(name, plant) for name, plant in self.plants.iterrows()]
        parts += [self._station_costs(link) for link in self.links.itertuples()]
        parts += [self._regional_costs(), self._idle_station_costs(), self._standing_costs()]
        rows = self.problem.standing.rows.itertuples() if self.problem.standing else ()
        self._unused: dict[tuple[str, ...], float] = defaultdict(float)
        for row in rows:
            self._unused[row.asset, row.carrier, row.place, row.source] += row.quantity
        totals: dict[str, float] = defaultdict(float)
        for code, eur in (cost for part in parts for cost in part):
            totals[code] += eur
        return pd.Series(totals)

    def _links(self) -> pd.DataFrame:
        """With `mode`, `kg` a day, standard `units`, `km`, `hours`, `ferry_km` and `buyer`."""
        links, supply = self.plan.links.copy(), self.supply
        central = links["plant"].map(self.plan.plants["kind"]).isin(AT_SITES)
        if "mode" not in links:
            links["mode"] = np.where(central, supply.carrier, "onsite")
        links["kg"] = self.problem.stations["demand_kg_per_day"]
        links["buyer"] = self.problem.stations.get("kind", "station")
        standard = links["kg"] * self.peak / supply.station.capacity_kg_per_day
        links["units"] = standard.map(lambda share: max(math.ceil(share - 5e-10), 1))
        if supply.station.sizing == "fitted":
            links["units"] = 1
        if (given := self.problem.distances) is None:
            ends = self.plan.plants.loc[links["plant"]], self.problem.stations.loc[links.index]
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
        self._standard_count = built.sum() + len(self.problem.open_idle)
        return links

    def direct_km(self, starts: pd.DataFrame, ends: pd.DataFrame) -> np.ndarray:
        """From the straight line through the globe, where the optimiser uses the haversine."""

        def position(table: pd.DataFrame) -> np.ndarray:
            lat, lon = np.radians(table[["lat", "lon"]].to_numpy(float)).T
            return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

        transport = self.supply.transport
        angle = 2 * np.arcsin(np.linalg.norm(position(starts) - position(ends), axis=0) / 2)
        return angle * transport.earth_radius_km * transport.detour_factor

    def _plants(self) -> pd.DataFrame:
        """With `carrier`, `units`, `gross_kg_per_day`, its place's terms, and what stood there.

        `mw` is its size, which for a source is that of an electrolyser that would make as much.
        """
        plants, served = self.plan.plants.copy(), self.links.groupby("plant")
        if "carrier" not in plants:
            plants["carrier"] = self.supply.carrier
        plants["at_site"] = plants["kind"].isin(AT_SITES)
        at = {name: place for name, (_, place) in self.plan.places.items()}
        hosts = {True: self.problem.sites, False: self.problem.stations}
        own = pd.concat(
            hosts[at_site].reindex(rows.index.map(at), columns=_OF_PLACE).set_axis(rows.index)
            for at_site, rows in plants.groupby("at_site")
        )
        plants[_OF_PLACE] = own.astype(float)
        plants["mw"] = plants["capacity_mw"]
        if "capacity_kg_per_day" in plants:
            as_mw = plants["capacity_kg_per_day"] * self.supply.electrolyser.kwh_per_kg / 24_000
            plants["mw"] = plants["mw"].mask(plants["kind"] == "source", as_mw)
        plants[["units", "kg"]] = served[["units", "kg"]].sum().reindex(plants.index, fill_value=0)
        plants["gross_kg_per_day"] = plants["kg"] / plants.apply(self._kept, axis=1)
        stood = [self.problem.blocks.get(self.plan.places[name], ()) for name in plants.index]
        plants["stood_mw"] = [sum(block.capacity_mw for block in blocks) for blocks in stood]
        plants["stood_as"] = [blocks[0].carrier if blocks else None for blocks in stood]
        return plants

    def _steps(self, kind: str, carrier: str) -> list[Converter]:
        supply = self.supply
        steps = {
            "gas": [supply.compression] if self.planning else [],
            "liquid": [supply.liquefaction, supply.evaporation],
            "lohc": [supply.hydrogenation],
        }
        return steps[carrier] if kind in AT_SITES else []

    def _kept(self, plant: pd.Series) -> float:
        """The share of what a plant makes that is sold."""
        kept = 1 - getattr(self.supply, plant["carrier"]).station_loss
        for step in self._steps(plant["kind"], plant["carrier"]):
            kept *= 1 - step.loss
        return kept if self.planning and plant["kind"] != "works" else 1

    def _annual(self, investment_eur: float, asset: Asset) -> float:
        rate = self.problem.wacc
        growth = (1 + rate) ** asset.lifetime_years
        repaid = investment_eur * (
            rate * growth / (growth - 1) if rate else 1 / asset.lifetime_years
        )
        return repaid + asset.om_share * (investment_eur if self.planning else repaid)

    def _bought(self, quantity: float, unit_eur: float, asset: Asset, *key: str) -> float:
        """The yearly cost of what is needed beyond all that earlier years have left."""
        key += ("",) * (4 - len(key))
        taken = min(quantity, self._unused[key])
        self._unused[key] -= taken
        return self._annual((quantity - taken) * unit_eur, asset)

    def _standing_costs(self) -> Costs:
        if self.problem.standing:
            yield from self.problem.standing.rows[["component", "eur_per_year"]].to_numpy()

    def _idle_station_costs(self) -> Costs:
        stands = {place for asset, _, place, _ in self._unused if asset == "station"}
        for name in set(self.problem.open_idle) - stands:
            count, unit_eur = self._station(name, 1, self.supply.gas)
            yield "SCC", self._annual(count * unit_eur, self.supply.station)

    def capacity_kg_per_day(self, name: str) -> float:
        """Of a fitted station."""
        selling, idle = self.problem.stations, self.problem.idle_stations
        row = (selling if name in selling.index else idle).loc[name].dropna()
        least = self.supply.station.min_kg_per_day, row.get("min_kg_per_day", 0)
        least = (0, 0) if row.get("kind") == "customer" else least
        return float(max(self.peak * row["demand_kg_per_day"], *least))

    def _station(self, name: str, units: float, carrier: Carrier) -> tuple[float, float]:
        """How many standard stations it costs as much as, and the investment in one."""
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

    def _converter(self, step: Converter, t_per_day: float) -> float:
        scale = (t_per_day / step.reference_t_per_day) ** step.scale_exponent
        return self._annual(step.reference_investment_eur * scale, step)

    def _plant_costs(self, name: str, plant: pd.Series) -> Costs:
        supply, unit, mw = self.supply, self.supply.electrolyser, plant["capacity_mw"]
        schedule = self.plan.production_kg[name]
        kg = schedule.sum() * 8760 / len(schedule)
        spent = schedule.dot(self.problem.prices_eur_per_mwh[plant["zone"]])
        per_kwh_per_kg = spent / 1000 * 8760 / len(schedule)
        yield from self._capital_costs(name, plant)
        yield from self._contract_costs(name, plant["zone"])
        is_source = plant["kind"] == "source"
        yield (
            ("BHC", kg * plant["price_eur_per_kg"])
            if is_source
            else ("POC", per_kwh_per_kg * unit.kwh_per_kg)
        )
        if supply.storage.enabled:
            tank = getattr(supply.storage, plant["carrier"])
            key = ("tank", plant["carrier"], *self.plan.places[name][::-1])
            eur = plant.dropna().get("tank_eur_per_kg", tank.investment_eur_per_kg)
            yield "STC", self._bought(plant["storage_kg"], eur, tank, *key)
        steps = self._steps(plant["kind"], plant["carrier"])
        if not self.planning:
            yield from (("COC", per_kwh_per_kg * s.kwh_per_kg * (1 + s.loss)) for s in steps)
            return
        fees = supply.onsite if plant["kind"] == "onsite" else supply.central
        fee_per_mwh = fees.zones_eur_per_mwh.get(plant["zone"], fees.grid_eur_per_mwh)
        for step in steps:
            yield "COC", per_kwh_per_kg * step.kwh_per_kg
            yield "GFC", kg * step.kwh_per_kg / 1000 * fee_per_mwh
        yield "GFC", np.nan_to_num(plant["connection_eur_per_year"])
        if is_source:
            return
        yield "GFC", kg * unit.kwh_per_kg / 1000 * fee_per_mwh
        yield "GFC", 1000 * mw * fees.grid_eur_per_kw_year
        stacks_worn = kg * unit.kwh_per_kg / (1000 * mw) / unit.stack_hours
        yield "SWC", stacks_worn * 1000 * mw * unit.stack_eur_per_kw + kg * unit.water_eur_per_kg

    def _capital_costs(self, name: str, plant: pd.Series) -> Costs:
        unit, steps = self.supply.electrolyser, self._steps(plant["kind"], plant["carrier"])
        parts = [
            (block.capacity_mw, block.electrolyser_eur_per_year, block.conversion_eur_per_year)
            for block in self.problem.blocks.get(self.plan.places[name], ())
        ]
        if plant["mw"] > plant["stood_mw"] * (1 + 1e-8):
            parts.append((plant["mw"] - plant["stood_mw"], math.nan, math.nan))
        for mw, electrolyser, conversion in parts:
            today = 0.0 if plant["kind"] == "source" else self._electrolyser(mw)
            if plant["kind"] == "extension":
                today = self._electrolyser(plant["own_mw"] + mw) - self._electrolyser(
                    plant["own_mw"]
                )
            yield "PCC", today if math.isnan(electrolyser) else electrolyser
            if self.planning:
                today = sum(self._converter(step, 24 * mw / unit.kwh_per_kg) for step in steps)
                yield "CCC", today if math.isnan(conversion) else conversion

    def _electrolyser(self, mw: float) -> float:
        unit = self.supply.electrolyser
        beyond = max(mw - (unit.scale_ends_mw or mw), 0)
        scale = ((mw - beyond) / unit.reference_mw) ** (unit.scale_exponent - 1)
        priced_mw = mw - beyond + unit.scale_exponent * beyond
        return self._annual(1000 * priced_mw * unit.investment_eur_per_kw * scale, unit)

    def _contract_costs(self, name: str, zone: str) -> Costs:
        if name not in self.plan.contracts_mw.index:
            return
        price = self.problem.prices_eur_per_mwh[zone]
        years = price.index.year if len(price) > 366 * 24 else np.zeros(len(price))
        use_mwh = self.plan.production_kg[name] * self.supply.electrolyser.kwh_per_kg / 1000
        rule, to_year = self.supply.renewable, 8760 / len(price)
        for _, prices in price.groupby(years):
            margins = []  # of each PPA: EUR per MWh above the market, and its MWh
            for contract, terms in rule.contracts.items():
                share = self.problem.availability[contract][zone][prices.index]
                yielded = self.plan.contracts_mw.at[name, contract] * share
                if mwh := yielded.sum():
                    margins.append((terms.price_eur_per_mwh - yielded @ prices / mwh, mwh))
            may_earn_mwh = use_mwh[prices.index].sum() if rule.gain == "own_use" else 0
            for eur_per_mwh, mwh in sorted(margins):
                if eur_per_mwh < 0:
                    mwh = min(mwh, may_earn_mwh)
                    may_earn_mwh -= mwh
                yield "RCC", eur_per_mwh * mwh * to_year

    def _regional_costs(self) -> Costs:
        if not self.planning and self.supply.carrier == "liquid":
            tonnes = self.links["kg"].sum() * self.peak / 1000
            for name in ("liquefaction", "evaporation"):
                step = getattr(self.supply, name)
                scale = (tonnes / step.reference_t_per_day) ** step.scale_exponent
                unit_eur = step.reference_investment_eur * scale / tonnes
                yield "CCC", self._bought(tonnes, unit_eur, step, name, "liquid")

    def _station_costs(self, link: Any) -> Costs:
        supply, station = self.supply, self.supply.station
        if link.buyer == "works":
            return
        trucked = link.mode not in ("onsite", "pipeline")
        carrier = getattr(supply, kind := link.mode if trucked else "gas")
        if is_station := link.buyer == "station":
            count, unit_eur = self._station(link.Index, link.units, carrier)
            yield "SCC", self._bought(count, unit_eur, station, "station", kind, link.Index)

        kwh = carrier.station_kwh_per_kg
        if not self.planning:
            kwh *= 1 + carrier.station_loss
        elif not trucked:
            kwh, tank = supply.pipeline.station_kwh_per_kg, supply.storage.gas
            buffer_kg = supply.onsite.buffer_days * link.kg * self.peak
            key = ("buffer", "gas", link.Index)
            yield "SCC", self._bought(buffer_kg, tank.investment_eur_per_kg, tank, *key)
        if is_station:
            yield "SOC", 365 * link.kg * kwh * station.electricity_eur_per_kwh
            yield "SOC", 365 * link.kg * carrier.station_heat_kwh_per_kg * station.heat_eur_per_kwh
        if link.mode == "pipeline":
            pipe, ends = supply.pipeline, ("pipeline", "gas", link.Index, link.plant)
            yield (
                "PLC",
                self._bought(max(link.km, pipe.min_km), pipe.investment_eur_per_km, pipe, *ends),
            )
        if trucked:
            yield from self._truck_costs(link)

    def _truck_costs(self, link: Any) -> Costs:
        transport, carrier = self.supply.transport, getattr(self.supply, link.mode)
        carried_kg = link.units * self.supply.station.capacity_kg_per_day
        if self.planning:
            carried_kg = link.kg / (1 - carrier.station_loss)
        trips = 365 * carried_kg / carrier.payload_kg
        km = 2 * trips * (link.km - link.ferry_km)
        hours = 2 * trips * link.hours + trips * carrier.handling_h
        trucks = hours * self.peak / transport.hours_per_year if self.planning else link.units
        trailers = trucks + link.units * carrier.parked_trailers
        for count, vehicle, key in (
            (trucks, transport.truck, ["truck"]),
            (trailers, carrier.trailer, ["trailer", link.mode]),
        ):
            unit_eur = transport.cost_factor * vehicle.investment_eur
            yield "TCC", self._bought(count, unit_eur, vehicle, *key)
        fuel = km * transport.fuel_kg_per_km * transport.fuel_eur_per_kg
        fares = 2 * trips * link.ferry_km * (transport.ferry_eur_per_km or 0)
        for eur in (fuel, hours * transport.wage_eur_per_h, km * transport.toll_eur_per_km, fares):
            yield "TOC", transport.cost_factor * eur
