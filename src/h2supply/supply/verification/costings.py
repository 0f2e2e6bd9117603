"""Each costing, stated a second time for the independent check."""

import math
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.supply import Converter
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.audit import Audit, Costs


def audit_of(plan: Plan) -> Audit:
    if plan.problem.is_project:
        return ProjectAudit(plan)
    return {"thesis": ThesisAudit, "planning": PlanningAudit}[plan.problem.supply.costing](plan)


class ThesisAudit(Audit):
    """The audit of the thesis's costing.

    Losses only raise the use of electricity, and the whole region shares one liquefier.
    """

    def _kept(self, plant: pd.Series) -> float:
        return 1

    def _maintained_eur(self, investment_eur: float, annuity_eur: float) -> float:
        return annuity_eur

    def _own_plant_costs(self, name: str, plant: pd.Series, eur_per_kwh_per_kg: float) -> Costs:
        if plant["at_site"] and plant["carrier"] == "liquid":
            for step in (self.supply.liquefaction, self.supply.evaporation):
                yield "COC", eur_per_kwh_per_kg * step.kwh_per_kg * (1 + step.loss)

    def _regional_costs(self) -> Costs:
        if self.supply.carrier == "liquid":
            tonnes = self.links["kg"].sum() * self.peak / 1000
            for name in ("liquefaction", "evaporation"):
                step = getattr(self.supply, name)
                scale = (tonnes / step.reference_t_per_day) ** step.scale_exponent
                unit_eur = step.reference_investment_eur * scale / tonnes
                yield "CCC", self._bought(tonnes, unit_eur, step, name, "liquid")

    def _station_costs(self, link: Any) -> Costs:
        name = "gas" if link.mode == "onsite" else link.mode
        carrier = getattr(self.supply, name)
        kwh_per_kg = carrier.station_kwh_per_kg * (1 + carrier.station_loss)
        yield from self._dispensing_costs(link, name, kwh_per_kg)
        if link.mode != "onsite":
            trips, hours = self._driven(link, link.units * self.supply.station.capacity_kg_per_day)
            yield from self._truck_costs(link, trips, hours, trucks=link.units)


class PlanningAudit(Audit):
    """The audit of the costing for planning.

    Losses are lost mass, each plant has its own steps of conversion, and the trucks are pooled.
    """

    def _steps(self, plant: pd.Series) -> list[Converter]:
        supply = self.supply
        steps = {
            "gas": [supply.compression],
            "liquid": [supply.liquefaction, supply.evaporation],
            "lohc": [supply.hydrogenation],
        }
        return steps[plant["carrier"]] if plant["at_site"] and not self.plan.pipes else []

    def _kept(self, plant: pd.Series) -> float:
        if self.problem.stations.empty:
            return 1
        kept = 1 - getattr(self.supply, plant["carrier"]).station_loss
        for step in self._steps(plant):
            kept *= 1 - step.loss
        return float(kept)

    def _maintained_eur(self, investment_eur: float, annuity_eur: float) -> float:
        return investment_eur

    def _own_plant_costs(self, name: str, plant: pd.Series, eur_per_kwh_per_kg: float) -> Costs:
        supply, unit, mw = self.supply, self.supply.electrolyser, plant["capacity_mw"]
        schedule, steps = self.plan.production_kg[name], self._steps(plant)
        kg = schedule.sum() * 8760 / len(schedule)
        for kg_per_day, _, stated_eur in self._blocks(name, plant):
            today_eur = sum(self._annual(self._step_eur(step, kg_per_day), step) for step in steps)
            yield "CCC", today_eur if math.isnan(stated_eur) else stated_eur
        fees = supply.onsite if plant["kind"] == "onsite" else supply.central
        fee_per_mwh = fees.zones_eur_per_mwh.get(plant["zone"], fees.grid_eur_per_mwh)
        for step in steps:
            yield "COC", eur_per_kwh_per_kg * step.kwh_per_kg
            yield "GFC", kg * step.kwh_per_kg / 1000 * fee_per_mwh
        yield "GFC", np.nan_to_num(plant["connection_eur_per_year"])
        if plant["kind"] == "source":
            yield "BHC", kg * plant["price_eur_per_kg"]
            return
        yield from self._contract_costs(name, plant["zone"])
        yield "GFC", kg * unit.kwh_per_kg / 1000 * fee_per_mwh
        yield "GFC", 1000 * mw * fees.grid_eur_per_kw_year
        stacks_worn = kg * unit.kwh_per_kg / (1000 * mw) / unit.stack_hours
        yield "SWC", stacks_worn * 1000 * mw * unit.stack_eur_per_kw + kg * unit.water_eur_per_kg

    def _block_investment_eur(self, plant: pd.Series, kg_per_day: float) -> float:
        steps_eur = sum(self._step_eur(step, kg_per_day) for step in self._steps(plant))
        return super()._block_investment_eur(plant, kg_per_day) + steps_eur

    def _step_eur(self, step: Converter, kg_per_day: float) -> float:
        scale = (kg_per_day / 1000 / step.reference_t_per_day) ** step.scale_exponent
        return float(step.reference_investment_eur * scale)

    def _regional_costs(self) -> Costs:
        """Yield the costs of the shared pipes. Half of each is built in the zone of either end."""
        if not self.plan.pipes:
            return
        network, pipeline = self.supply.network, self.supply.pipeline
        zones = pd.concat([self.problem.offtakers["zone"], self.problem.sites["zone"]])
        for pipe in self.plan.pipes.table.to_dict("records"):
            new_eur = network.diameters[f"{pipe['diameter_mm']:.0f}"].investment_eur_per_km
            eur_per_km = network.cost_factor * pipe["cost_share"] * new_eur
            ends = pipe["to"], pipe["from"]
            for self._zone in zones[list(ends)]:
                yield (
                    "PLC",
                    self._bought(pipe["km"] / 2, eur_per_km, pipeline, "pipe", "gas", *ends),
                )
            kg_1000km = 0.365 * pipe["flow_kg_per_day"] * pipe["km"]
            yield "PKC", kg_1000km * network.compression_eur_per_kg_1000km

    def _bought_mwh(self, name: str) -> pd.Series:
        """Return the hourly use of a plant's electrolyser, less what the plant generates."""
        return self.plan.production_kg[name] * self.supply.electrolyser.kwh_per_kg / 1000

    def _contract_costs(self, name: str, zone: str) -> Costs:
        if name not in self.plan.contracts_mw.index:
            return
        price = self.problem.prices_eur_per_mwh[zone]
        years = price.index.year if len(price) > 366 * 24 else np.zeros(len(price))
        use_mwh = self._bought_mwh(name)
        rule, to_year = self.supply.renewable, 8760 / len(price)
        for _, prices in price.groupby(years):
            margins = []  # of each PPA: EUR per MWh above the market, and its MWh
            for contract, terms in rule.contracts.items():
                share = self.problem.availability[contract][zone][prices.index]
                yielded = self.plan.contracts_mw.at[name, contract] * share
                if mwh := yielded.sum():
                    margins.append((terms.price_eur_per_mwh - yielded @ prices / mwh, mwh))
            may_earn_mwh = max(use_mwh[prices.index].sum(), 0) if rule.gain == "own_use" else 0
            for eur_per_mwh, mwh in sorted(margins):
                if eur_per_mwh < 0:
                    mwh = min(mwh, may_earn_mwh)
                    may_earn_mwh -= mwh
                yield "RCC", eur_per_mwh * mwh * to_year

    def _station_costs(self, link: Any) -> Costs:
        if link.mode in ("onsite", "pipeline"):
            return self._piped_costs(link)
        return self._trucked_costs(link)

    def _piped_costs(self, link: Any) -> Costs:
        supply, tank, pipe = self.supply, self.supply.storage.gas, self.supply.pipeline
        if link.buyer == "station":
            yield from self._dispensing_costs(link, "gas", pipe.station_kwh_per_kg)
        buffer_kg, key = (
            supply.onsite.buffer_days * link.kg * self.peak,
            ("buffer", "gas", link.Index),
        )
        yield "SCC", self._bought(buffer_kg, tank.investment_eur_per_kg, tank, *key)
        if link.mode == "pipeline":
            km, ends = max(link.km, pipe.min_km), ("pipeline", "gas", link.Index, link.plant)
            yield "PLC", self._bought(km, pipe.investment_eur_per_km, pipe, *ends)

    def _trucked_costs(self, link: Any) -> Costs:
        carrier = getattr(self.supply, link.mode)
        if link.buyer == "station":
            yield from self._dispensing_costs(link, link.mode, carrier.station_kwh_per_kg)
        trips, hours = self._driven(link, link.kg / (1 - carrier.station_loss))
        trucks = hours * self.peak / self.supply.transport.hours_per_year
        yield from self._truck_costs(link, trips, hours, trucks)


class ProjectAudit(PlanningAudit):
    """The audit of works with their own power, which pay for their flows and not for their kg."""

    def _bought_mwh(self, name: str) -> pd.Series:
        flows = self.plan.flows[name]
        return flows["electrolysis_mw"] - flows.filter(like="_output_mw").sum(axis=1)

    def _own_plant_costs(self, name: str, plant: pd.Series, eur_per_kwh_per_kg: float) -> Costs:
        supply, unit, zone = self.supply, self.supply.electrolyser, plant["zone"]
        flows, price = self.plan.flows[name], self.problem.prices_eur_per_mwh[zone]
        mean = flows.mean()

        def at(prices: pd.Series, flow: str) -> float:
            return float(8760 * (flows[flow] * prices).mean())

        for kind, terms in supply.generators.items():
            unit_eur = 1000 * terms.investment_eur_per_kw
            yield "GEN", self._bought(plant[f"{kind}_mw"], unit_eur, terms, "generator", kind)
        if (battery := supply.battery).enabled:
            eur = battery.investment_eur_per_kw * plant["battery_mw"]
            eur += battery.investment_eur_per_kwh * plant["battery_mwh"]
            yield "BAT", self._bought(1, 1000 * eur, battery, "battery")
        fees = supply.central
        fee_per_mwh = fees.zones_eur_per_mwh.get(zone, fees.grid_eur_per_mwh)
        yield "IPC", at(price, "import_mw")
        yield "GFC", 8760 * mean["import_mw"] * fee_per_mwh
        yield (
            "GFC",
            1000 * plant.get("connection_mw", plant["capacity_mw"]) * fees.grid_eur_per_kw_year,
        )
        yield from self._contract_costs(name, zone)
        yield "SWC", 8760 * mean["running_mw"] / unit.stack_hours * 1000 * unit.stack_eur_per_kw
        yield "SWC", 8760 * self.plan.production_kg[name].mean() * unit.water_eur_per_kg
        yield "STA", 8760 * mean.get("start_mw", 0) * unit.start_eur_per_mw
        works = self.problem.offtakers.loc[self.plan.places[name][1]].dropna()
        yield "SHC", 8760 * mean.get("shortfall_kg", 0) * works.get("shortfall_eur_per_kg", 0)
        yield "EXR", -at(price, "export_mw")
        yield "HTR", -8760 * mean.get("heat_mw", 0) * unit.heat.price_eur_per_mwh
        for way in supply.reserves.offered:
            yield "RSR", -at(self.problem.series[f"reserves.{way}"][zone], f"reserve_{way}_mw")
        yield "PWR", abs(self.plan.power_only_eur[name])
