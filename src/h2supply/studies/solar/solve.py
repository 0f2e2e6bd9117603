"""Finding the cheapest plan, with a proven bound."""

import logging
import math
from dataclasses import replace

import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError, SolveError
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline
from h2supply.studies.solar.model import USD_PER_UNIT, build_model
from h2supply.studies.solar.plan import Plan, check_plan, plan_of
from h2supply.studies.solar.problem import Problem
from h2supply.studies.solar.ranking import rank_sites
from h2supply.studies.solar.settings import Hubs

logger = logging.getLogger(__name__)

# After this many shortlists that prove too little, the whole model is the quicker way.
_ROUNDS = 3
# So it is from the start for this few pairs of site and destination.
FEW_ROUTES = 200
# One hub on 1,000 sites takes the solver 1.5 GB, so it gets only the best of the exact ranking.
MOST_SITES_FOR_ONE_HUB = 200


def solve_hubs(problem: Problem, hubs: Hubs, settings: Solver) -> Plan:
    """Return the cheapest plan with that many hubs. One hub is always solved to a gap of zero."""
    _require_feasible(problem, hubs)
    if hubs == 1:  # neighbouring sites differ by less than a usual gap
        leading = problem.sites.index.isin(rank_sites(problem).index[:MOST_SITES_FOR_ONE_HUB])
        exact = settings.model_copy(update={"gap": 0})
        plan = _solve(replace(problem, sites=problem.sites[leading]), hubs, exact)
    elif problem.distance_km.size <= FEW_ROUTES:
        plan = _solve(problem, hubs, settings)
    else:
        plan = _solve_by_shortlist(problem, hubs, settings)
    check_plan(plan, problem, hubs)
    if plan.timed_out:
        logger.warning("Stopped at solver.time_limit_s, with a gap of %.3f%%.", 100 * plan.gap)
    return plan


@solver.by_label()
def _solve(problem: Problem, hubs: Hubs, settings: Solver) -> Plan:
    model = build_model(problem, hubs)
    return plan_of(model, problem, solver.solve(model, settings, f"Siting hubs ({hubs})"))


def _solve_by_shortlist(problem: Problem, hubs: Hubs, settings: Solver) -> Plan:
    """Solve on the sites that the relaxation favours, and widen that list until the gap is met.

    A plan keeps to the shortlist or builds outside it, so the lower of those two bounds is valid.
    """
    deadline = Deadline.of(settings)
    everywhere = problem.sites.index
    bound, shortlist = _relaxation(problem, hubs, everywhere, settings)
    plans = []
    for widened in range(_ROUNDS + 1):
        if widened == _ROUNDS:
            shortlist = everywhere
        outside = everywhere.difference(shortlist)
        outside_bound, favoured = _relaxation(problem, hubs, outside, settings)
        narrowed = replace(problem, sites=problem.sites.loc[shortlist])
        shortlist = shortlist.union(favoured)
        # A shortlist takes only a part of the gap, to leave some for the bound outside it.
        gap = settings.gap if outside.empty else settings.gap / 4
        try:
            plans.append(_solve(narrowed, hubs, deadline.limiting(settings, 1, gap=gap)))
        except InfeasibleError:
            if favoured.empty:
                raise
            continue
        except SolveError:
            if not plans or not deadline.has_passed:
                raise
            break
        bound = max(bound, min(plans[-1].bound_usd_per_year, outside_bound))
        cost = min(plan.cost_usd_per_year for plan in plans)
        if cost - bound <= settings.gap * cost or favoured.empty or deadline.has_passed:
            break
    best = replace(min(plans, key=lambda plan: plan.cost_usd_per_year), bound_usd_per_year=bound)
    return replace(best, timed_out=best.gap > settings.gap and deadline.has_passed)


@solver.by_label()
def _relaxation(
    problem: Problem, hubs: Hubs, among: pd.Index, settings: Solver
) -> tuple[float, pd.Index]:
    """Return a lower bound, in USD a year, on the cost of any plan with a hub in `among`.

    The bound is that of the linear relaxation. The sites that the relaxation uses are returned with
    it.
    """
    if among.empty:
        return math.inf, among
    model = build_model(problem, hubs)
    model.add_constraints(model["built"].sel(site=list(among)).sum() >= 1, name="among")
    model.variables.relax()
    try:
        outcome = solver.solve(
            model, settings.model_copy(update={"time_limit_s": None}), "Bounding"
        )
    except InfeasibleError:
        return math.inf, among[:0]
    built = model["built"].solution.to_pandas()
    return outcome.bound * USD_PER_UNIT, built.index[built > 0]


def _require_feasible(problem: Problem, hubs: Hubs) -> None:
    capacity, total = problem.max_kg_per_day, problem.total_kg_per_day
    count = len(capacity) if hubs == "best" else hubs
    if count > len(capacity):
        raise InputError(f"solar.hubs: {hubs} hubs, but only {len(capacity)} sites pass screening.")
    if (most := capacity.nlargest(count).sum()) < total:
        remedy = "Allow more hubs" if capacity.sum() >= total else "Loosen solar.screening"
        raise InputError(
            f"solar.hubs: the land of the best {count} of {len(capacity)} sites yields "
            f"{most:,.0f} kg a day, and the demand is {total:,.0f}. {remedy}."
        )
    least = problem.hub.min_output_kg_per_day
    if hubs not in (1, "best") and (count * least > total or (capacity >= least).sum() < count):
        raise InputError(
            f"solar.hubs: there is not the demand or the land for {hubs} hubs that each deliver "
            f"{least:,g} kg a day (solar.hub.min_output_kg_per_day)."
        )
