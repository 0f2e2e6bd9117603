"""Checking a plan against the inputs and the settings alone.

On purpose, this repeats formulas that the optimiser has too, and calls none of its code: a mistake
on either side then shows as a disagreement.
"""

import math

import numpy as np
import pandas as pd

from h2supply.config.supply import Asset
from h2supply.errors import SolveError, listing
from h2supply.supply.plan import Plan

TOLERANCE = 1e-6  # relative; solvers meet their constraints about this closely


def check_plan(plan: Plan) -> None:
    """Raise a `SolveError` unless the plan is feasible and costs what it says."""
    _check_sources(plan)
    _check_sizes(plan)
    _check_schedules(plan)
    _check_balances(plan)
    _check_costs(plan)


def _require(holds: pd.Series, rule: str) -> None:
    if not holds.all():
        raise SolveError(f"The plan fails its check, {rule}: {listing(holds.index[~holds])}.")


def _units(plan: Plan) -> pd.Series:
    problem = plan.problem
    peak = problem.stations["demand_kg_per_day"] * problem.factors.max()
    standard = problem.supply.station.capacity_kg_per_day
    return peak.map(lambda kg: max(math.ceil(kg / standard - 5e-10), 1))


def _road_km(plan: Plan) -> pd.Series:
    """From the straight line through the globe, where the optimiser uses the haversine."""

    def position(table: pd.DataFrame) -> np.ndarray:
        lat, lon = np.radians(table[["lat", "lon"]].to_numpy(float)).T
        return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    plants = position(plan.plants.loc[plan.links["plant"]])
    stations = position(plan.problem.stations.loc[plan.links.index])
    angle = 2 * np.arcsin(np.linalg.norm(plants - stations, axis=0) / 2)
    transport = plan.problem.supply.transport
    return pd.Series(angle * transport.earth_radius_km * transport.detour_factor, plan.links.index)


def _check_sources(plan: Plan) -> None:
    problem, links, plants = plan.problem, plan.links, plan.plants
    counts = links.index.value_counts().reindex(problem.stations.index.union(links.index.unique()))
    _require((counts == 1) & counts.index.isin(problem.stations.index), "one source per station")
    _require(links["plant"].isin(plants.index), "every source is a plant that is built")
    _require(plants.index.to_series().isin(links["plant"]), "every plant serves a station")

    kinds = {"centralised": ["central"], "decentralised": ["onsite"]}
    allowed = kinds.get(problem.supply.design, ["central", "onsite"])
    _require(plants["kind"].isin(allowed), "plants are of the design's kind")
    onsite = links[links["plant"].map(plants["kind"]) == "onsite"]
    _require(~onsite["plant"].duplicated(), "an on-site plant serves one station")
    hosts = problem.stations.loc[onsite.index].set_index(onsite["plant"])
    places = pd.concat([problem.sites.reindex(plants.index[plants["kind"] == "central"]), hosts])
    where = ["lat", "lon", "zone"]
    in_place = plants[where] == places.loc[plants.index, where]
    _require(in_place.all(axis=1), "plants stand at their site or station")

    km, transport = _road_km(plan), problem.supply.transport
    _require((km - links["distance_km"]).abs() <= 1e-3, "distances are as stated")
    longest_km = transport.max_driving_h * transport.speed_km_per_h
    _require(km <= longest_km * (1 + TOLERANCE), "stations are in reach")


def _check_sizes(plan: Plan) -> None:
    supply, capacity = plan.problem.supply, plan.plants["capacity_mw"]
    central = plan.plants["kind"] == "central"
    units = _units(plan).groupby(plan.links["plant"]).sum().reindex(capacity.index)
    largest = (units * supply.onsite.max_mw).mask(central, supply.central.max_mw)
    _require(capacity <= largest * (1 + TOLERANCE), "no plant is too large")
    _require(capacity >= central * supply.central.min_mw * (1 - TOLERANCE), "none is too small")


def _check_schedules(plan: Plan) -> None:
    supply, capacity = plan.problem.supply, plan.plants["capacity_mw"]
    hours = plan.problem.prices_eur_per_mwh.index
    drawn_mw = plan.production_kg.reindex(hours, columns=capacity.index)
    drawn_mw *= supply.electrolyser.kwh_per_kg / 1000
    slack = TOLERANCE * (1 + capacity)
    _require(((drawn_mw >= -slack) & (drawn_mw <= capacity + slack)).all(), "output fits capacity")
    if supply.minimum_output:
        floors = {"central": supply.central.min_output_mw, "onsite": supply.onsite.min_output_mw}
        floor = plan.plants["kind"].map(floors)
        slack = TOLERANCE * supply.central.max_mw
        _require(((drawn_mw <= slack) | (drawn_mw >= floor - slack)).all(), "the minimum output")


def _check_balances(plan: Plan) -> None:
    problem = plan.problem
    made = plan.production_kg.resample("D").sum()
    load = problem.stations["demand_kg_per_day"].groupby(plan.links["plant"]).sum()[made.columns]
    levels = plan.levels_kg.loc[made.index, made.columns]
    tanks = plan.plants["storage_kg"] if problem.supply.storage.enabled else 0 * load
    slack = TOLERANCE * (100 + load)
    _require(((levels >= 0) & (levels <= tanks + slack)).all(), "levels fit the tanks")
    kept = 1 - getattr(problem.supply.storage, problem.supply.carrier).boil_off_per_day
    opening = kept * np.roll(levels, 1, axis=0)
    excess = opening + made - levels - np.outer(problem.factors[made.index], load)
    if problem.supply.minimum_output:
        excess = excess.clip(upper=0)
    _require((excess.abs() <= slack).all(), "the daily balance")


def _check_costs(plan: Plan) -> None:
    expected = pd.Series(_plant_costs(plan) | _station_costs(plan) | _transport_costs(plan))
    slack = TOLERANCE * expected.abs().sum()
    stated = pd.Series(plan.components_eur).reindex(expected.index)
    _require((stated - expected).abs() <= slack, "costs follow from the schedule")
    totals = {
        "objective": abs(plan.objective_eur - expected.sum()) <= slack,
        "bound": plan.bound_eur <= expected.sum() + slack,
    }
    _require(pd.Series(totals), "the optimiser agrees with the recomputed cost")


def _annual(plan: Plan, investment_eur: float, asset: Asset) -> float:
    rate = plan.problem.wacc
    growth = (1 + rate) ** asset.lifetime_years
    factor = rate * growth / (growth - 1) if rate else 1 / asset.lifetime_years
    return investment_eur * factor * (1 + asset.om_share)


def _plant_costs(plan: Plan) -> dict[str, float]:
    problem, supply, electrolyser = (
        plan.problem,
        plan.problem.supply,
        plan.problem.supply.electrolyser,
    )
    spent = sum(
        plan.production_kg[name].dot(problem.prices_eur_per_mwh[zone])
        for name, zone in plan.plants["zone"].items()
    )
    per_kwh_per_kg = spent / 1000 * 8760 / len(plan.production_kg)
    kw = 1000 * plan.plants["capacity_mw"].sum()
    peak_t = problem.stations["demand_kg_per_day"].sum() * problem.factors.max() / 1000
    costs = {
        "PCC": _annual(plan, kw * electrolyser.investment_eur_per_kw, electrolyser),
        "POC": per_kwh_per_kg * electrolyser.kwh_per_kg,
        "CCC": 0.0,
        "COC": 0.0,
    }
    if supply.carrier == "liquid":
        for step in (supply.liquefaction, supply.evaporation):
            scale = (peak_t / step.reference_t_per_day) ** step.scale_exponent
            costs["CCC"] += _annual(plan, step.reference_investment_eur * scale, step)
            costs["COC"] += per_kwh_per_kg * step.kwh_per_kg * (1 + step.loss)
    if supply.storage.enabled:
        tank = getattr(supply.storage, supply.carrier)
        costs["STC"] = _annual(
            plan, plan.plants["storage_kg"].sum() * tank.investment_eur_per_kg, tank
        )
    return costs


def _station_costs(plan: Plan) -> dict[str, float]:
    supply = plan.problem.supply
    station, carrier = supply.station, getattr(supply, supply.carrier)
    count = _units(plan).sum()
    size = station.capacity_kg_per_day / station.reference_kg_per_day
    experience = count * size / station.reference_count
    investment = count * station.reference_investment_eur * station.installation_factor
    investment *= carrier.station_cost_factor * size**carrier.station_scale_exponent
    investment *= experience ** math.log2(1 - station.learning_rate)
    kwh = 365 * plan.problem.stations["demand_kg_per_day"].sum() * carrier.station_kwh_per_kg
    return {
        "SCC": _annual(plan, investment, station),
        "SOC": kwh * (1 + carrier.station_loss) * station.electricity_eur_per_kwh,
    }


def _transport_costs(plan: Plan) -> dict[str, float]:
    supply = plan.problem.supply
    transport, carrier = supply.transport, getattr(supply, supply.carrier)
    trucks = _units(plan) * (plan.links["plant"].map(plan.plants["kind"]) == "central")
    trips = 365 * trucks * supply.station.capacity_kg_per_day / carrier.payload_kg
    km = (2 * trips * _road_km(plan)).sum()
    fuel = km * transport.fuel_kg_per_km * transport.fuel_eur_per_kg
    wages = km / transport.speed_km_per_h * transport.wage_eur_per_h
    fleet = _annual(plan, trucks.sum() * transport.truck.investment_eur, transport.truck)
    fleet += _annual(plan, trucks.sum() * carrier.trailer.investment_eur, carrier.trailer)
    return {
        "TCC": transport.cost_factor * fleet,
        "TOC": transport.cost_factor * (fuel + wages + km * transport.toll_eur_per_km),
    }
