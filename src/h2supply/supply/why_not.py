"""What a plan would lose without each of its sites, and what other sites or designs would add."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from math import inf, nan
from typing import Any

import pandas as pd

from h2supply import files, geo
from h2supply.config.common import Solver
from h2supply.errors import InputError, NoSolutionInTimeError
from h2supply.facility_location.penalties import least_with_each
from h2supply.facility_location.relaxation import climb
from h2supply.process import without_warnings
from h2supply.solving.deadline import Deadline
from h2supply.supply.cost import sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.optimisation.facilities import Facilities
from h2supply.supply.plant.planners import Plants
from h2supply.supply.results.archive import read_for_new_plans
from h2supply.supply.results.formats import INDUSTRY
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply

COLUMNS = ["kind", "lat", "lon", "zone", "is_used", "least_eur_per_year", "found_eur_per_year"]
COLUMNS += ["instead", "instead_km", "note"]
CLOSEST = 6  # of the other sites, that each get a new plan
_TOLERANCE = 2e-5  # of the curves and of the bound
_DESIGNS = {"centralised", "decentralised", "mixed"}
_QUICK_PLANTS, _QUICK_PAIRS = 12, 50_000
_QUICK_ZONES = 50  # each of which has its own curves of cost
_QUICK_GAP, _QUICK_LIMIT_S = 0.001, 60


def why_not(plan: Plan, solver: Solver) -> pd.DataFrame:
    """Return what the opposite choice at each site would add to the yearly cost, in `COLUMNS`.

    `least_eur_per_year` is proven. `found_eur_per_year` is from a new plan: without a site that is
    used, or with one of the closest others. After the used sites, one more row does without all of
    `INDUSTRY`.
    """
    problem, plants = plan.problem, Plants(plan.problem, solver, Deadline.of(solver))
    kinds = {site: problem.kind_at("central", site) for site in problem.sites.index}
    used = [name for kind, name in plan.places.values() if kind == "central"]
    rows = {site: _without(plan, [site], plants, solver) for site in used}
    industry = [site for site, kind in kinds.items() if kind != "central"]
    if set(industry) & set(used):
        rows[INDUSTRY] = _without(plan, industry, plants, solver)
    least = _least_eur(plan, plants).drop(used).sort_values(kind="stable")
    tried = [site for site in least.index[least < inf] if kinds[site] == "central"][:CLOSEST]
    for site, eur in least.items():
        row = (
            {"least_eur_per_year": max(eur, 0)} if eur < inf else {"note": "can supply no station"}
        )
        if site in tried and problem.supply.is_planning:
            row |= _with(plan, str(site), eur, plants, solver)
        rows[str(site)] = {"is_used": False} | row
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="site"))
    table = table.join(problem.sites[["lat", "lon", "zone"]])
    return table.assign(kind=pd.Series(kinds | {INDUSTRY: "industry"})).reindex(columns=COLUMNS)


def explained(
    result: Result, gap: float | None = None, limit_s: float | None = None
) -> pd.DataFrame:
    """Return the table of `why_not` for a result, to its own gap unless another is given."""
    if result.network and not result.has_stations:
        raise InputError(
            f"{result.folder}: other sites are costed for stations, and not for works that share "
            "pipes. Solve again with a site's max_mw at 0, or with a build_mw."
        )
    if not result.has_stations:
        raise InputError(
            f"{result.folder}: the plan had no sites to choose from, since a works's plant stands "
            "at the works. To compare places, give each a row in the table of works."
        )
    plan = read_for_new_plans(result)
    if plan.problem.sites.empty:
        raise InputError(f"{result.folder}: the plan had no sites to choose from.")
    if plan.problem.supply.formulation == "hourly":
        raise InputError(f"{result.folder}: other sites are costed by the decomposed formulation.")
    return why_not(plan, _solver(plan, gap, limit_s))


def explained_if_quick(result: Result) -> pd.DataFrame | None:
    """Return the table of `why_not` if it takes only seconds, and otherwise None.

    It does for a small plan that needs no linear programs.
    """
    supply = result.settings["supply"]
    if not (result.is_planning and result.has_stations) or len(result.at_sites) > _QUICK_PLANTS:
        return None
    if supply["storage"]["enabled"] or result.matching != "none" or "limits" in result.summary:
        return None
    sites = files.read_csv(result.input("sites.csv"))
    if len(sites) * len(result.stations) > _QUICK_PAIRS or sites["zone"].nunique() > _QUICK_ZONES:
        return None
    with suppress(InputError, NoSolutionInTimeError):
        return explained(result, _QUICK_GAP, _QUICK_LIMIT_S)
    return None


def other_designs(result: Result, gap: float | None = None) -> pd.Series:
    """Return the LCOH of each other design that has a plan, if that differs from the result's.

    A plan with plants that stand or are decided on has no other design to compare with.
    """
    plan, found = read_for_new_plans(result), {}
    problem, solver = plan.problem, _solver(plan, gap, None)
    is_free = len(problem.stations) and not (problem.blocks or problem.decided_mw)
    for design in sorted(_DESIGNS - {problem.supply.design}) if is_free else ():
        changes = {"design": design}
        if design != "centralised" and not problem.supply.is_planning:
            changes["carrier"] = "gas"  # The thesis has no other beside plants on site.
        sites = problem.sites.iloc[:0] if design == "decentralised" else problem.sites
        other = replace(problem, supply=problem.supply.model_copy(update=changes), sites=sites)
        with suppress(InputError), without_warnings():
            solved = solve_supply(other, solver, works=plan.works)
            if not solved.modes.equals(plan.modes):
                found[design] = solved.cost_eur_per_kg
    return pd.Series(found, dtype=float, name="cost_eur_per_kg").rename_axis("design")


def _solver(plan: Plan, gap: float | None, limit_s: float | None) -> Solver:
    if gap is not None and not 0 <= gap < 1:
        raise InputError(f"gap: must be at least 0 and less than 1, not {gap:g}.")
    return Solver(name="highs", gap=plan.target_gap if gap is None else gap, time_limit_s=limit_s)


def _least_eur(plan: Plan, plants: Plants) -> pd.Series:
    """Return the least that a plant at each site would add to the plan's cost, in EUR a year.

    Such a plant serves a station, or else stands idle beside a plan that does without it.
    """
    problem, least = plan.problem, pd.Series(inf, plan.problem.sites.index)
    facilities = Facilities(plants, _TOLERANCE)
    if len((instance := facilities.instance()).links):
        (dual,) = deque(climb(instance, _TOLERANCE, plants.deadline.at), maxlen=1)
        serving = pd.Series(least_with_each(instance, dual), facilities.sites)
        for site, eur in serving.groupby(level=0).min().items():
            idle = sunk.idle_plant(problem, "central", str(site))
            idle_eur = (
                dual.bound_eur + total_eur(problem, idle) if idle.capacity_kg_per_day else inf
            )
            least[site] = min(eur, idle_eur)
    return least - plan.cost_eur


def _with(
    plan: Plan, site: str, least_eur: float, plants: Plants, solver: Solver
) -> dict[str, Any]:
    """Return the extra cost of a new plan that has a plant of at least the least size at `site`."""
    problem, sites = plan.problem, plan.problem.sites.copy()
    least_mw = problem.least_kg_per_day("central", site) * problem.mw_per_kg_per_day
    sites.loc[site, "build_mw"] = least_mw
    if not least_mw or not (other := _replanned(plan, sites, plants, solver)):
        return {}
    return _added(plan, other, max(least_eur, 0))


def _without(plan: Plan, sites: list[str], plants: Plants, solver: Solver) -> dict[str, Any]:
    problem, row = plan.problem, dict[str, Any](is_used=True)
    if any(("central", site) in problem.blocks for site in sites):
        return row | {"note": "stands already"}
    if not (other := _replanned(plan, problem.sites.drop(sites), plants, solver)):
        return row | {"note": "no plan can do without it"}
    row |= _added(plan, other, -inf if problem.decided_mw.keys() & sites else 0)
    takers = other.links["plant"].mask(other.modes == "onsite", "")[plan.links["plant"].isin(sites)]
    if len(kg := problem.demand_kg_per_day.groupby(takers).sum()):
        if not (taker := kg.idxmax()):
            return row | {"note": "its stations would make their own"}
        km = geo.distances_km(problem.sites.loc[sites], problem.sites.loc[[taker]]).to_numpy()
        row |= {"instead": taker, "instead_km": round(km.item()) if km.size == 1 else nan}
        row["note"] = "which would grow" if taker in plan.plants.index else "a new plant"
    return row


def _replanned(plan: Plan, sites: pd.DataFrame, plants: Plants, solver: Solver) -> Plan | None:
    problem, solver = replace(plan.problem, sites=sites), plants.deadline.limiting(solver)
    with suppress(InputError), without_warnings():
        return solve_supply(problem, solver, plants, plan.works)
    return None


def _added(plan: Plan, other: Plan, floor_eur: float) -> dict[str, Any]:
    """Return the proven and the found extra cost of the `other` plan, in EUR a year.

    The proven one is at least `floor_eur`: against the best plan there is, a limit on the choice
    can only add to the cost.
    """
    least_eur = max(min(other.bound_eur, other.cost_eur) - plan.cost_eur, floor_eur)
    return {"least_eur_per_year": least_eur, "found_eur_per_year": other.cost_eur - plan.cost_eur}
