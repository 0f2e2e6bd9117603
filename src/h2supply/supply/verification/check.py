"""Checking a plan against the inputs and the settings alone.

On purpose, this repeats formulas that the optimiser has too, and calls none of its code: a mistake
on either side then shows as a disagreement.
"""

import numpy as np
import pandas as pd

from h2supply.errors import SolveError, listing
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.audit import AT_SITES, Audit
from h2supply.supply.verification.costings import audit_of
from h2supply.supply.verification.ledger import matching_table
from h2supply.supply.verification.network import rules_of_pipes
from h2supply.supply.verification.projects import broken_rules, delivered_kg

TOLERANCE = 1e-6  # relative; solvers meet their constraints about this closely


def check_plan(plan: Plan) -> None:
    """Raise a `SolveError` unless the plan is feasible and costs what it says."""
    _check_sources(plan)
    audit = audit_of(plan)
    if plan.pipes:
        for holds, rule in rules_of_pipes(plan, TOLERANCE):
            require(holds, rule)
    else:
        _check_deliveries(plan, audit)
    _check_sizes(plan, audit)
    _check_schedules(plan, audit)
    _check_industry(plan, audit)
    _check_projects(plan)
    _check_balances(plan, audit)
    _check_contracts(plan)
    _check_costs(plan, audit)


def require(holds: pd.Series, rule: str) -> None:
    if not holds.all():
        raise SolveError(f"The plan fails its check, {rule}: {listing(holds.index[~holds])}.")


def _check_sources(plan: Plan) -> None:
    problem, links, plants = plan.problem, plan.links, plan.plants
    counts = links.index.value_counts().reindex(problem.offtakers.index.union(links.index.unique()))
    require((counts == 1) & counts.index.isin(problem.offtakers.index), "one supplier per station")
    require(links["plant"].isin(plants.index), "every source is a plant that is built")
    stood = pd.Series({name: place in problem.blocks for name, place in plan.places.items()})
    decided = problem.sites.reindex(columns=["build_mw"]).query("build_mw > 0").index.to_series()
    needed = stood.index.isin(links["plant"]) | stood.index.isin(decided)
    if plan.pipes:
        needed |= plants["throughput_kg_per_day"] > 0
    needed |= problem.has_rows or problem.had_hook  # which may ask for a plant that is not used
    needed |= problem.has_foresight  # which builds it for another future
    require(stood | needed, "every new plant serves a station")
    at_sites = plants.index[plants["kind"].isin(AT_SITES)]
    require(decided.isin(at_sites), "every site with build_mw has a plant")
    stays = {name: (kind, name) in plan.places.values() for kind, name in problem.blocks}
    require(pd.Series(stays, dtype=bool), "every existing plant stays")

    kinds = {"centralised": AT_SITES, "decentralised": ("onsite",), "mixed": (*AT_SITES, "onsite")}
    allowed = kinds[problem.supply.design] if len(problem.stations) else ("works",)
    allowed = ("works", "central", "source") if plan.pipes else allowed
    require(plants["kind"].isin(allowed), "plants are of the design's kind")
    onsite = links[~links["plant"].isin(at_sites) & (not plan.pipes)]
    require(~onsite["plant"].duplicated(), "an on-site plant serves one station")
    at = {name: place for name, (kind, place) in plan.places.items() if kind == "onsite"}
    hosts = (
        pd.concat([problem.offtakers, problem.idle_stations]).loc[[*at.values()]].set_axis([*at])
    )
    places = pd.concat([problem.sites.reindex(at_sites), hosts])
    where = ["lat", "lon", "zone"]
    in_place = plants[where] == places.loc[plants.index, where]
    require(in_place.all(axis=1), "plants stand at their site or station")
    own_kind = places.reindex(plants.index, columns=["kind"])["kind"]
    is_usual = ~own_kind.isin(["source", "extension", "works"])
    fits = (plants["kind"] == own_kind) | (is_usual & plants["kind"].isin(["central", "onsite"]))
    require(fits, "plants are of their place's kind")


def _check_deliveries(plan: Plan, audit: Audit) -> None:
    supply, links, plants = plan.problem.supply, audit.links, audit.plants
    central = plants["at_site"]
    allowed = (plants["carrier"] == supply.carrier) | (supply.carrier == "best")
    allowed = allowed.where(plants["stood_as"].isna(), plants["carrier"] == plants["stood_as"])
    require(allowed.where(central, plants["carrier"] == "gas"), "the carrier is allowed")
    source = plants.loc[links["plant"]].set_axis(links.index)
    piped = (links["mode"] == "pipeline") & (source["carrier"] == "gas") & supply.pipeline.enabled
    fits = (links["mode"] == source["carrier"]) | piped
    fits = fits.where(source["at_site"], links["mode"] == "onsite")
    require(fits, "deliveries suit their plants")
    if "carrier" in plan.problem.stations:
        built_for = plan.problem.stations["carrier"].dropna()
        require(built_for == source["carrier"][built_for.index], "stations get their carrier")
    require((links["buyer"] == "station") | (links["mode"] != "lohc"), "customers take no LOHC")
    require(links["km"].notna(), "every link is in the table of distances")
    require((links["km"] - plan.links["distance_km"]).abs() <= 1e-3, "distances are as stated")
    in_reach = links["hours"] <= supply.transport.max_driving_h * (1 + TOLERANCE)
    require(in_reach | piped, "stations are in reach")
    may_sail = ~piped & (supply.transport.ferry_eur_per_km is not None)
    require(may_sail | (links["ferry_km"] == 0), "only trucks take ferries, and only at a price")


def _check_sizes(plan: Plan, audit: Audit) -> None:
    supply, plants = plan.problem.supply, audit.plants
    kind, stood, per_mw = plants["kind"], plants["stood"], audit.kg_per_day_per_mw
    most_mw = np.where(
        plants["at_site"], supply.central.max_mw, plants["units"] * supply.onsite.max_mw
    )
    most_mw = np.where((kind == "source") | plan.problem.stations.empty, np.inf, most_mw)
    own_mw = plants["own_mw"].fillna(0) * (1 - TOLERANCE)
    largest = np.fmax(np.fmin(most_mw, plants["max_mw"] - own_mw) * per_mw, stood)
    require(plants["size"] <= largest * (1 + TOLERANCE), "no plant is too large")
    least_mw = np.fmin(np.where(kind == "central", supply.central.min_mw, 0), plants["max_mw"])
    smallest = np.fmax(stood.where(stood > 0, least_mw * per_mw), plants["build_mw"] * per_mw)
    require(plants["size"] >= smallest * (1 - TOLERANCE), "none is too small")


def _check_schedules(plan: Plan, audit: Audit) -> None:
    supply, size = plan.problem.supply, audit.plants["size"]
    hours = plan.problem.prices_eur_per_mwh.index
    kg_per_day = 24 * plan.production_kg.reindex(hours, columns=size.index)
    slack = TOLERANCE * (audit.kg_per_day_per_mw + size)
    require(((kg_per_day >= -slack) & (kg_per_day <= size + slack)).all(), "output fits capacity")
    if supply.minimum_output:
        drawn_mw = kg_per_day / audit.kg_per_day_per_mw
        floors = {"central": supply.central.min_output_mw, "onsite": supply.onsite.min_output_mw}
        floor = plan.plants["kind"].map(floors)
        slack = TOLERANCE * supply.central.max_mw
        require(((drawn_mw <= slack) | (drawn_mw >= floor - slack)).all(), "the minimum output")


def _check_industry(plan: Plan, audit: Audit) -> None:
    sources = audit.plants[audit.plants["kind"] == "source"]
    if len(sources):
        days = plan.production_kg[sources.index].resample("D")
        slack = TOLERANCE * (1 + days.sum().max())
        require((days.max() - days.min()).max() <= slack, "a source runs evenly")
        require(~(days.sum().max() > sources["max_kg_per_day"] + slack), "a source has enough")
        require(plan.levels_kg[sources.index].max() == 0, "a source has no tank")
        is_free = (days.sum().max() == 0) | (plan.problem.supply.renewable.matching == "none")
        require(is_free | (sources["renewable"] == 1), "under a rule, what is bought is renewable")
    if plan.works:
        check_plan(plan.works)
        _check_beside_works(plan.works, audit, plan.production_kg)


def _check_beside_works(works: Plan, audit: Audit, production_kg: pd.DataFrame) -> None:
    plants = audit.plants
    own_mw = plants.loc[plants["kind"] == "extension", "own_mw"].fillna(0)
    built_mw = works.by_place("capacity_mw").reindex(own_mw.index, fill_value=0)
    require((own_mw - built_mw).abs() <= TOLERANCE * built_mw, "it extends the works")
    if len(both := plants.index[plants["kind"] == "source"].intersection(works.plants.index)):
        sold = (production_kg[both] + works.production_kg[both]).resample("D").sum().max()
        most = works.problem.sites.loc[both, "max_kg_per_day"].astype(float)
        require(~(sold > most * (1 + TOLERANCE)), "a source has enough for stations and works")


def _check_projects(plan: Plan) -> None:
    for plant in plan.plants.index if plan.problem.is_project else ():
        for rule in broken_rules(plan, plant, TOLERANCE):
            require(pd.Series({plant: False}), rule)


def _check_balances(plan: Plan, audit: Audit) -> None:
    """Check the tanks' levels, and the hydrogen balance of each day, or for works of each hour."""
    problem, hours = plan.problem, 1 if plan.problem.stations.empty else 24
    made = plan.production_kg.resample(f"{hours}h").sum()
    plants = audit.plants.loc[made.columns]
    throughput, levels = (
        plants["gross_kg_per_day"] * (hours / 24),
        plan.levels_kg.loc[made.index, made.columns],
    )
    tanks = plants["storage_kg"] if plants["has_tank"].any() else 0 * throughput
    slack = TOLERANCE * (100 + throughput)
    require(((levels >= 0) & (levels <= tanks + slack)).all(), "levels fit the tanks")
    boil_off = [
        getattr(problem.supply.storage, name).boil_off_per_day for name in plants["carrier"]
    ]
    opening = np.roll(levels, 1, axis=0) * (1 - np.array(boil_off)) ** (hours / 24)
    excess = opening + made - levels - np.outer(problem.factors[made.index.normalize()], throughput)
    for plant, flows in plan.flows.items():
        taken_kg = delivered_kg(plan, plant) - flows.get("shortfall_kg", 0)
        excess[plant] += throughput[plant] - taken_kg
    if problem.supply.costing == "thesis" and problem.supply.carrier == "liquid":
        liquefied = made - excess.clip(lower=0)
        require((liquefied <= throughput * audit.peak + slack).all(), "the liquefier's size")
    if problem.supply.minimum_output:
        excess = excess.clip(upper=0)
    require((excess.abs() <= slack).all(), f"the {'daily' if hours > 1 else 'hourly'} balance")


def _check_contracts(plan: Plan) -> None:
    rule = plan.problem.supply.renewable
    most = pd.Series({name: contract.max_mw_per_mw for name, contract in rule.in_use.items()})
    for name, mw in plan.contracts_mw.iterrows():
        within = (mw >= 0) & (mw <= most * plan.plants.at[name, "capacity_mw"] * (1 + TOLERANCE))
        require(within, f"the contracts of {name} are within their limits")
    require(is_matched(plan), "contracts yield the renewable power that is used")


def is_matched(plan: Plan) -> pd.Series:
    """Return whether each plant keeps the renewable rule."""
    table = matching_table(plan)
    slack = TOLERANCE * (1 + table["use_mwh"] + table["plant"].map(plan.plants["capacity_mw"]))
    kept = table["to_match_mwh"] <= table["yield_mwh"] + slack
    return kept.groupby(table["plant"]).all().reindex(plan.plants.index, fill_value=True)


def _check_costs(plan: Plan, audit: Audit) -> None:
    expected, stated = audit.components_eur().align(pd.Series(plan.components_eur), fill_value=0)
    slack = TOLERANCE * expected.abs().sum()
    require((stated - expected).abs() <= slack, "costs follow from the schedule")
    totals = {
        "objective": abs(plan.objective_eur - expected.sum()) <= slack,
        "bound": plan.bound_eur <= expected.sum() + slack,
    }
    require(pd.Series(totals), "the optimiser agrees with the recomputed cost")
