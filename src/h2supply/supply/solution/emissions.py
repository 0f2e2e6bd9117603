"""The greenhouse gases of a plan's hydrogen, after Delegated Regulation (EU) 2023/1185."""

import logging
from typing import Any

import pandas as pd

from h2supply.config import costing
from h2supply.errors import listing
from h2supply.finance import DAYS_PER_YEAR
from h2supply.inputs import europe
from h2supply.supply.cost.terms import trips
from h2supply.supply.solution.plan import Plan

logger = logging.getLogger(__name__)

MJ_PER_KG = 120  # hydrogen's lower heating value
_MJ_PER_KWH = 3.6


def by_station(plan: Plan) -> pd.DataFrame:
    """kg CO2e per kg sold, by where they arise. Renewable electrolysis has none.

    Those of what is `bought` are missing where the source does not state them.
    """
    problem, supply = plan.problem, plan.problem.supply
    factors = supply.emissions

    def grid_kg_per_kwh(zones: pd.Series) -> pd.Series:
        g_per_mj = zones.map(factors.zones_g_per_mj).astype(float).fillna(factors.grid_g_per_mj)
        return g_per_mj * _MJ_PER_KWH / 1000

    sold_kg = DAYS_PER_YEAR * plan.loads_kg_per_day
    made = pd.Series({name: use.made_kg for name, use in plan.uses.items()}) / sold_kg
    per_kwh = made * grid_kg_per_kwh(plan.plants["zone"])
    is_source = plan.plants["kind"] == "source"
    unmatched = ~_is_renewable(plan) & ~is_source
    steps_kwh = pd.Series({name: t.conversion_kwh_per_kg for name, t in plan.technologies.items()})
    at_plants = {
        "electrolysis": per_kwh * supply.electrolyser.kwh_per_kg * unmatched,
        "conversion": per_kwh * steps_kwh,
    }
    if is_source.any():
        stated = problem.sites["kg_co2e_per_kg"].reindex(made.index).astype(float)
        at_plants["bought"] = (made * stated).where(is_source, 0)
    parts = []
    for stations, to in plan.deliveries:
        per_km = supply.transport.fuel_kg_per_km * factors.truck_fuel_kg_per_kg
        one_way = (to.distance_km - to.ferry_km) * per_km + to.ferry_km * factors.ferry_kg_per_km
        driven = 2 * one_way * trips(problem, to) / (DAYS_PER_YEAR * to.kg_per_day)
        heat_mj = to.mode.carrier.station_heat_kwh_per_kg * _MJ_PER_KWH
        own = {
            "delivery": driven * (to.mode.way == "truck"),
            "station_power": to.mode.station_kwh_per_kg
            * grid_kg_per_kwh(problem.stations.loc[stations, "zone"]),
            "station_heat": heat_mj * factors.heat_g_per_mj / 1000,
        }
        own |= {part: own[part] * to.dispenses for part in ("station_power", "station_heat")}
        parts.append(pd.DataFrame(own, stations))
    upstream = pd.DataFrame({part: plan.links["plant"].map(kg) for part, kg in at_plants.items()})
    return upstream.join(pd.concat(parts))


def summary(plan: Plan, stations: pd.DataFrame) -> dict[str, Any]:
    """`stations` is the table of `by_station`."""
    problem, supply = plan.problem, plan.problem.supply
    shares = problem.demand_kg_per_day / problem.demand_kg_per_day.sum()
    parts, totals = shares @ stations, stations.sum(axis=1, skipna=False)
    unknown = sorted(plan.links["plant"][totals.isna()].unique())
    limit = supply.emissions.limit_g_per_mj * MJ_PER_KG / 1000
    is_renewable = plan.links["plant"].map(_is_renewable(plan))
    return {
        "kg_co2e_per_kg": None if unknown else float(parts.sum()),
        "limit_kg_co2e_per_kg": limit,
        "highest_kg_co2e_per_kg": None if unknown else float(totals.max()),
        "stations_over_limit": int((stations.sum(axis=1) > limit).sum()),
        "parts_kg_co2e_per_kg": {part: kg if pd.notna(kg) else None for part, kg in parts.items()},
        "share_from_renewable_power": float(shares @ is_renewable.astype(float)),
        "zones_at_swedish_factor": _zones_at_swedish_factor(plan),
    } | ({"unknown_at": unknown} if unknown else {})


def _is_renewable(plan: Plan) -> pd.Series:
    """By plant: its power, or at a source its hydrogen."""
    stated = plan.problem.sites.reindex(plan.plants.index, columns=["renewable"])["renewable"]
    powered = plan.plants["zone"].map(plan.problem.is_renewable_in).astype(bool)
    return powered.mask(plan.plants["kind"] == "source", stated.eq(True))


def _zones_at_swedish_factor(plan: Plan) -> list[str]:
    """Those abroad for which nobody gave a factor. They draw a warning."""
    factors = plan.problem.supply.emissions
    zones = {*plan.plants["zone"], *plan.problem.stations["zone"]} - factors.zones_g_per_mj.keys()
    abroad = sorted(zone for zone in zones if not zone.upper().startswith("SE"))
    if abroad:
        found = europe.countries_at(pd.concat([plan.plants, plan.problem.stations]))
        abroad = [z for z in abroad if z not in found or found[z].code != europe.HOME]
    if abroad and factors.grid_g_per_mj == costing.default("emissions.grid_g_per_mj"):
        logger.warning(
            f"Emissions in {listing(abroad)} are counted at Sweden's {factors.grid_g_per_mj:g} "
            "g/MJ. Set supply.emissions.grid_g_per_mj."
        )
        return abroad
    return []
