"""What a plan would lose without each of its sites, and what any other site would add."""

from collections import deque
from dataclasses import replace
from math import inf, nan
from typing import Any

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.facility_location.penalties import least_with_each
from h2supply.facility_location.relaxation import climb
from h2supply.process import without_warnings
from h2supply.solving.deadline import Deadline
from h2supply.supply.cost import sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.tables import of_kind
from h2supply.supply.optimisation.decomposed import Candidates
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply

INDUSTRY = "all works and sources"
COLUMNS = ["kind", "lat", "lon", "zone", "is_used", "least_eur_per_year", "found_eur_per_year"]
COLUMNS += ["instead", "instead_km", "note"]
_TOLERANCE = 2e-5  # of the curves and of the bound


def why_not(plan: Plan, solver: Solver) -> pd.DataFrame:
    """By site, in the `COLUMNS`: what the opposite choice would add to the plan's yearly cost.

    The least is proven. For a site that is used, a new plan without it gives what is found, and
    the plant that takes over the most of its stations. A last row does without all of `INDUSTRY`.
    """
    problem, plants = plan.problem, Plants(plan.problem, solver, Deadline.of(solver))
    table = problem.sites[["lat", "lon", "zone"]].assign(
        kind=[problem.kind_at("central", site) for site in problem.sites.index]
    )
    used = pd.Index([name for kind, name in plan.places.values() if kind == "central"])
    rows = {site: _without(plan, [site], plants, solver) for site in used}
    least = _least_eur(plan, plants).drop(used)
    rows |= {site: _with(eur) for site, eur in least.items()}
    industry = problem.sites.index[of_kind(problem.sites, "source", "extension")]
    if industry.isin(used).any():
        rows[INDUSTRY] = _without(plan, list(industry), plants, solver) | {"kind": "industry"}
    found = pd.DataFrame.from_dict(rows, orient="index").combine_first(table)
    found = found.reindex(columns=COLUMNS).astype({"is_used": bool}).rename_axis("site")
    return found.sort_values(["is_used", "least_eur_per_year"], ascending=[False, True])


def _with(least_eur: float) -> dict[str, Any]:
    found = (
        {"least_eur_per_year": least_eur} if least_eur < inf else {"note": "can supply no station"}
    )
    return {"is_used": False} | found


def _least_eur(plan: Plan, plants: Plants) -> pd.Series:
    """A plant at a site serves a station, or else stands idle beside a plan that does without."""
    problem, least = plan.problem, pd.Series(inf, plan.problem.sites.index)
    candidates = Candidates(plants, _TOLERANCE)
    for name, (kind, site) in plan.places.items():
        if kind == "central" and (load := plan.loads_kg_per_day[name]):
            plants.best(plants.at_site(site, plan.technologies[name]), load)  # which refines curves
    if len((instance := candidates.instance()).links):
        (dual,) = deque(climb(instance, _TOLERANCE, plants.deadline.at), maxlen=1)
        serving = (
            pd.Series(least_with_each(instance, dual), candidates.sites).groupby(level=0).min()
        )
        for site, eur in serving.items():
            idle = sunk.idle_plant(problem, "central", str(site))
            idle_eur = dual.bound_eur + total_eur(problem, idle) if idle.capacity_mw else inf
            least[site] = min(eur, idle_eur)
    return (least - plan.cost_eur).clip(lower=0)


def _without(plan: Plan, sites: list[str], plants: Plants, solver: Solver) -> dict[str, Any]:
    problem, row = plan.problem, dict[str, Any](is_used=True)
    if any(("central", site) in problem.blocks for site in sites):
        return row | {"note": "stands already"}
    fewer = replace(problem, sites=problem.sites.drop(sites))
    try:
        with without_warnings():
            other = solve_supply(fewer, plants.deadline.limiting(solver), plants, plan.works)
    except InputError:
        return row | {"note": "no plan can do without it"}
    row["least_eur_per_year"] = min(other.bound_eur, other.cost_eur) - plan.cost_eur
    row["found_eur_per_year"] = other.cost_eur - plan.cost_eur
    moved = other.links[plan.links["plant"].isin(sites)]
    takers = moved["plant"].mask(other.modes == "onsite", "")
    if len(kg := problem.demand_kg_per_day.groupby(takers).sum()):
        if not (taker := kg.idxmax()):
            return row | {"note": "its stations would make their own"}
        km = geo.distances_km(problem.sites.loc[sites], problem.sites.loc[[taker]]).to_numpy()
        row |= {"instead": taker, "instead_km": np.round(km.item()) if km.size == 1 else nan}
        row["note"] = "which would grow" if taker in plan.plants.index else "a new plant"
    return row
