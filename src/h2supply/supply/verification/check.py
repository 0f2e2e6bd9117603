"""Checking a plan against the inputs and the settings alone.

On purpose, this repeats formulas that the optimiser has too, and calls none of its code: a mistake
on either side then shows as a disagreement.
"""

import numpy as np
import pandas as pd

from h2supply.errors import SolveError, listing
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.audit import Audit
from h2supply.supply.verification.ledger import matching_table

TOLERANCE = 1e-6  # relative; solvers meet their constraints about this closely


def check_plan(plan: Plan) -> None:
    """Raise a `SolveError` unless the plan is feasible and costs what it says."""
    _check_sources(plan)
    audit = Audit(plan)
    _check_deliveries(plan, audit)
    _check_sizes(plan, audit)
    _check_schedules(plan)
    _check_balances(plan, audit)
    _check_contracts(plan)
    _check_costs(plan, audit)


def require(holds: pd.Series, rule: str) -> None:
    if not holds.all():
        raise SolveError(f"The plan fails its check, {rule}: {listing(holds.index[~holds])}.")


def _check_sources(plan: Plan) -> None:
    problem, links, plants = plan.problem, plan.links, plan.plants
    counts = links.index.value_counts().reindex(problem.stations.index.union(links.index.unique()))
    require((counts == 1) & counts.index.isin(problem.stations.index), "one source per station")
    require(links["plant"].isin(plants.index), "every source is a plant that is built")
    stood = pd.Series({name: place in problem.blocks for name, place in plan.places.items()})
    require(stood | stood.index.isin(links["plant"]), "every new plant serves a station")
    stays = {name: (kind, name) in plan.places.values() for kind, name in problem.blocks}
    require(pd.Series(stays, dtype=bool), "every existing plant stays")

    kinds = {"centralised": ["central"], "decentralised": ["onsite"]}
    allowed = kinds.get(problem.supply.design, ["central", "onsite"])
    require(plants["kind"].isin(allowed), "plants are of the design's kind")
    onsite = links[links["plant"].map(plants["kind"]) == "onsite"]
    require(~onsite["plant"].duplicated(), "an on-site plant serves one station")
    at = {name: place for name, (kind, place) in plan.places.items() if kind == "onsite"}
    hosts = pd.concat([problem.stations, problem.idle_stations]).loc[[*at.values()]].set_axis([*at])
    places = pd.concat([problem.sites.reindex(plants.index[plants["kind"] == "central"]), hosts])
    where = ["lat", "lon", "zone"]
    in_place = plants[where] == places.loc[plants.index, where]
    require(in_place.all(axis=1), "plants stand at their site or station")


def _check_deliveries(plan: Plan, audit: Audit) -> None:
    supply, links, plants = plan.problem.supply, audit.links, audit.plants
    central = plants["kind"] == "central"
    allowed = (plants["carrier"] == supply.carrier) | (supply.carrier == "best")
    allowed = allowed.where(plants["stood_as"].isna(), plants["carrier"] == plants["stood_as"])
    require(allowed.where(central, plants["carrier"] == "gas"), "the carrier is allowed")
    source = plants.loc[links["plant"]].set_axis(links.index)
    piped = (links["mode"] == "pipeline") & (source["carrier"] == "gas") & supply.pipeline.enabled
    fits = (links["mode"] == source["carrier"]) | piped
    fits = fits.where(source["kind"] == "central", links["mode"] == "onsite")
    require(fits, "deliveries suit their plants")
    require(links["km"].notna(), "every link is in the table of distances")
    require((links["km"] - plan.links["distance_km"]).abs() <= 1e-3, "distances are as stated")
    in_reach = links["hours"] <= supply.transport.max_driving_h * (1 + TOLERANCE)
    require(in_reach | piped, "stations are in reach")
    may_sail = ~piped & (supply.transport.ferry_eur_per_km is not None)
    require(may_sail | (links["ferry_km"] == 0), "only trucks take ferries, and only at a price")


def _check_sizes(plan: Plan, audit: Audit) -> None:
    supply, plants = plan.problem.supply, audit.plants
    capacity, central = plants["capacity_mw"], plants["kind"] == "central"
    largest = (plants["units"] * supply.onsite.max_mw).mask(central, supply.central.max_mw)
    largest = np.fmax(np.fmin(largest, plants["max_mw"]), plants["stood_mw"])
    require(capacity <= largest * (1 + TOLERANCE), "no plant is too large")
    smallest = plants["stood_mw"].where(plants["stood_mw"] > 0, central * supply.central.min_mw)
    require(capacity >= smallest * (1 - TOLERANCE), "none is too small")


def _check_schedules(plan: Plan) -> None:
    supply, capacity = plan.problem.supply, plan.plants["capacity_mw"]
    hours = plan.problem.prices_eur_per_mwh.index
    drawn_mw = plan.production_kg.reindex(hours, columns=capacity.index)
    drawn_mw *= supply.electrolyser.kwh_per_kg / 1000
    slack = TOLERANCE * (1 + capacity)
    require(((drawn_mw >= -slack) & (drawn_mw <= capacity + slack)).all(), "output fits capacity")
    if supply.minimum_output:
        floors = {"central": supply.central.min_output_mw, "onsite": supply.onsite.min_output_mw}
        floor = plan.plants["kind"].map(floors)
        slack = TOLERANCE * supply.central.max_mw
        require(((drawn_mw <= slack) | (drawn_mw >= floor - slack)).all(), "the minimum output")


def _check_balances(plan: Plan, audit: Audit) -> None:
    problem = plan.problem
    made = plan.production_kg.resample("D").sum()
    plants = audit.plants.loc[made.columns]
    load, levels = plants["gross_kg_per_day"], plan.levels_kg.loc[made.index, made.columns]
    tanks = plants["storage_kg"] if problem.supply.storage.enabled else 0 * load
    slack = TOLERANCE * (100 + load)
    require(((levels >= 0) & (levels <= tanks + slack)).all(), "levels fit the tanks")
    boil_off = [
        getattr(problem.supply.storage, name).boil_off_per_day for name in plants["carrier"]
    ]
    opening = np.roll(levels, 1, axis=0) * (1 - np.array(boil_off))
    excess = opening + made - levels - np.outer(problem.factors[made.index], load)
    if problem.supply.costing == "thesis" and problem.supply.carrier == "liquid":
        liquefied = made - excess.clip(lower=0)
        require((liquefied <= load * audit.peak + slack).all(), "the liquefier's size")
    if problem.supply.minimum_output:
        excess = excess.clip(upper=0)
    require((excess.abs() <= slack).all(), "the daily balance")


def _check_contracts(plan: Plan) -> None:
    rule = plan.problem.supply.renewable
    most = pd.Series({name: contract.max_mw_per_mw for name, contract in rule.in_use.items()})
    for name, mw in plan.contracts_mw.iterrows():
        within = (mw >= 0) & (mw <= most * plan.plants.at[name, "capacity_mw"] * (1 + TOLERANCE))
        require(within, f"the contracts of {name} are within their limits")
    require(is_matched(plan), "contracts yield the renewable power that is used")


def is_matched(plan: Plan) -> pd.Series:
    """Whether each plant keeps the renewable rule."""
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
