"""The greenhouse gases of a plan's hydrogen, after Delegated Regulation (EU) 2023/1185."""

import logging
from typing import Any

import pandas as pd

from h2supply.config import renewable as law
from h2supply.errors import listing
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.inputs import europe
from h2supply.supply.cost.terms import costing_of
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.plan import Plan

logger = logging.getLogger(__name__)

MJ_PER_KG = 120  # hydrogen's lower heating value
MJ_PER_KWH = 3.6


def grid_factors(plan: Plan) -> pd.DataFrame:
    """Return the emission factor of each zone's grid.

    The columns are `g_per_mj`, the `source` of a bundled factor, and whether it `is_borrowed`. The
    user's own factor comes first, then that of the zone's country, and failing both Sweden's.
    """
    return grid_factors_at(plan.problem, pd.concat([plan.plants, plan.problem.offtakers]))


def grid_factors_at(problem: Problem, places: pd.DataFrame) -> pd.DataFrame:
    """Return that table for the zones of any places."""
    stated = problem.supply.emissions
    countries, rows = europe.countries_at(places), {}
    for zone in sorted(set(places["zone"])):
        country, source = countries.get(zone), None
        g_per_mj = stated.zones_g_per_mj.get(zone, stated.grid_g_per_mj)
        if g_per_mj is None and country:
            g_per_mj, source = country.grid_g_per_mj, f"{country.name}: {country.grid_source}"
        elif g_per_mj is None:
            g_per_mj = law.SWEDEN_G_PER_MJ
        is_abroad = not (country and country.code == europe.HOME)
        is_swedish = g_per_mj == law.SWEDEN_G_PER_MJ and zone not in stated.zones_g_per_mj
        rows[zone] = g_per_mj, source, is_abroad and is_swedish
    return pd.DataFrame.from_dict(rows, "index", columns=["g_per_mj", "source", "is_borrowed"])


def by_station(plan: Plan) -> pd.DataFrame:
    """Return each station's kg CO2e per kg sold, with a column for each place where they arise.

    Renewable electrolysis has none. The emissions of what is `bought` are missing where the source
    does not state them.
    """
    problem, supply = plan.problem, plan.problem.supply
    grid = grid_factors(plan)

    def grid_kg_per_kwh(zones: pd.Series) -> pd.Series:
        return zones.map(grid["g_per_mj"]) * MJ_PER_KWH / 1000

    sold_kg = DAYS_PER_YEAR * plan.throughput_kg_per_day
    made = pd.Series({name: use.made_kg for name, use in plan.uses.items()}) / sold_kg
    kwh_per_kg = pd.Series(supply.electrolyser.kwh_per_kg, made.index)
    for name, hourly in plan.flows.items():  # A project's are per kg that it supplies itself.
        supplied_kg = plan.supplied_kg_per_day[plan.places[name][1]] / HOURS_PER_DAY
        made[name] = 1
        kwh_per_kg[name] = 1000 * hourly["electrolysis_mw"].mean() / max(supplied_kg, 1e-6)
    per_kwh = made * grid_kg_per_kwh(plan.plants["zone"])
    is_source = plan.plants["kind"] == "source"
    unmatched = (1 - _renewable_share(plan, grid)).mask(is_source, 0)
    steps_kwh = pd.Series({name: t.conversion_kwh_per_kg for name, t in plan.technologies.items()})
    at_plants = {
        "electrolysis": per_kwh * kwh_per_kg * unmatched,
        "conversion": per_kwh * steps_kwh,
    }
    if is_source.any():
        stated = problem.sites["kg_co2e_per_kg"].reindex(made.index).astype(float)
        at_plants["bought"] = (made * stated).where(is_source, 0)
    parts = []
    for stations, to in plan.deliveries:
        kg_per_kwh = grid_kg_per_kwh(problem.offtakers.loc[stations, "zone"])
        parts.append(pd.DataFrame(of_delivery(problem, to, kg_per_kwh), stations))
    upstream = pd.DataFrame({part: plan.at_offtakers(kg) for part, kg in at_plants.items()})
    return upstream.join(pd.concat(parts))


def of_delivery(problem: Problem, to: Delivery, grid_kg_per_kwh: Amount) -> dict[str, Amount]:
    """Return the kg CO2e per kg sold that arise on the way and at the station, by part."""
    factors = problem.supply.emissions
    per_km = problem.supply.transport.fuel_kg_per_km * factors.truck_fuel_kg_per_kg
    one_way = (to.distance_km - to.ferry_km) * per_km + to.ferry_km * factors.ferry_kg_per_km
    trips_per_kg = costing_of(problem).trips(problem, to) / (DAYS_PER_YEAR * to.kg_per_day)
    heat_mj = to.mode.carrier.station_heat_kwh_per_kg * MJ_PER_KWH
    return {
        "delivery": 2 * one_way * trips_per_kg if to.mode.way == "truck" else 0.0,
        "station_power": to.mode.station_kwh_per_kg * grid_kg_per_kwh * to.dispenses,
        "station_heat": heat_mj * factors.heat_g_per_mj / 1000 * to.dispenses,
    }


def summary(plan: Plan, stations: pd.DataFrame) -> dict[str, Any]:
    """Return a plan's emissions for summary.json. `stations` is the table of `by_station`."""
    problem, supply = plan.problem, plan.problem.supply
    shares = problem.demand_kg_per_day / problem.demand_kg_per_day.sum()
    parts, totals = shares @ stations, stations.sum(axis=1, skipna=False)
    used = plan.plants.index[(plan.plants["kind"] == "source") & (plan.throughput_kg_per_day > 0)]
    unknown = sorted(name for name in used if pd.isna(problem.sites.at[name, "kg_co2e_per_kg"]))
    limit = supply.emissions.limit_g_per_mj * MJ_PER_KG / 1000
    grid = grid_factors(plan)
    renewable = plan.at_offtakers(_renewable_share(plan, grid).clip(lower=0))
    return {
        "kg_co2e_per_kg": None if unknown else float(parts.sum()),
        "limit_kg_co2e_per_kg": limit,
        "highest_kg_co2e_per_kg": None if unknown else float(totals.max()),
        "stations_over_limit": int((stations.sum(axis=1) > limit).sum()),
        "parts_kg_co2e_per_kg": {part: kg if pd.notna(kg) else None for part, kg in parts.items()},
        "share_from_renewable_power": float(shares @ renewable),
        "grid_g_per_mj": grid["g_per_mj"].to_dict(),
        "grid_sources": grid["source"].dropna().to_dict(),
        "zones_at_swedish_factor": _zones_at_swedish_factor(grid),
        "ppas_not_additional": _ppas_not_additional(plan, grid),
    } | ({"unknown_at": unknown} if unknown else {})


def _renewable_share(plan: Plan, grid: pd.DataFrame) -> pd.Series:
    """Return the renewable share of each plant's power, or at a source, of its hydrogen.

    Without a rule, all that a project imports counts against its electrolysis, also what its
    battery sells again. Its share may then be negative.
    """
    problem = plan.problem
    shares = plan.plants["zone"].map(problem.is_renewable_in).astype(float)
    for plant, void_mw in _void_contracts(plan, grid).items():
        rule, use = problem.matching[plan.plants.at[plant, "zone"]], plan.power_use(plant)
        valid_mw = plan.contracts_mw.loc[plant].sub(void_mw, fill_value=0)
        beyond_yield = use.to_match - use.own_output - rule.availability @ valid_mw
        in_years_mwh = beyond_yield.groupby(rule.years).sum().clip(lower=0).sum()
        unmatched_mwh = max(rule.unmatched(valid_mw, use.to_match, use.own_output), in_years_mwh)
        shares[plant] *= round(1 - unmatched_mwh / use.electrolysis.sum(), 6)
    for plant, hourly in plan.flows.items():
        used_mwh = hourly["electrolysis_mw"].sum()
        if used_mwh and not problem.is_renewable_in(plan.plants.at[plant, "zone"]):
            shares[plant] = 1 - hourly["import_mw"].sum() / used_mwh
    stated = problem.sites.reindex(plan.plants.index, columns=["renewable"])["renewable"]
    return shares.mask(plan.plants["kind"] == "source", stated.eq(True).astype(float))


def _void_contracts(plan: Plan, grid: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the MW of each plant's PPAs that do not count as renewable.

    Those are the PPAs with existing generators, where Article 5 asks for new ones.
    """
    problem, found = plan.problem, {}
    if problem.year < law.ADDITIONAL_FROM:
        return {}
    with_existing = plan.contracts_mw.drop(columns=problem.supply.renewable.new)
    for plant, mw in with_existing.iterrows():
        use = plan.uses[str(plant)]
        ran_before = not use.added_kg_per_day and all(
            b.built < law.ADDITIONAL_FROM for b in use.blocks
        )
        is_spared = ran_before and problem.year < law.ADDITIONAL_FOR_ALL_FROM
        is_low_carbon = grid.at[use.zone, "g_per_mj"] < law.LOW_CARBON_G_PER_MJ
        if mw.any() and use.made_kg and not (is_spared or is_low_carbon):
            found[str(plant)] = mw[mw > 0]
    return found


def _ppas_not_additional(plan: Plan, grid: pd.DataFrame) -> dict[str, list[str]]:
    """Return the names of the PPAs that fail Article 5, by zone, and warn of them."""
    by_zone: dict[str, set[str]] = {}
    for plant, void_mw in _void_contracts(plan, grid).items():
        by_zone.setdefault(plan.plants.at[plant, "zone"], set()).update(void_mw.index)
    found = {zone: sorted(names) for zone, names in sorted(by_zone.items())}
    if found:
        logger.warning(f"By the EU's rules, {law.against_article_5(found)}.")
    return found


def _zones_at_swedish_factor(grid: pd.DataFrame) -> list[str]:
    """Return the zones abroad for which no emission factor is known, and warn of them."""
    if abroad := list(grid.index[grid["is_borrowed"]]):
        logger.warning(
            f"Emissions in {listing(abroad)} are counted at Sweden's {law.SWEDEN_G_PER_MJ:g} g/MJ. "
            "Set supply.emissions.grid_g_per_mj."
        )
    return abroad
