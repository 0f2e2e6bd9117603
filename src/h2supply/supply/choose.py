"""From points of demand and candidates to a checked plan, with its stations."""

import logging
from dataclasses import replace

from h2supply.config.common import Solver
from h2supply.solving.deadline import Deadline
from h2supply.solving.solver import require_installed
from h2supply.supply.choose_constrained import choose_within_rows
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.optimisation.two_tiers import Chosen, choose, total_bound_eur
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import beside_works, solve_supply
from h2supply.supply.verification.limits import check_limits
from h2supply.supply.verification.whole import check_whole

logger = logging.getLogger(__name__)


def choose_stations(choice: ChoiceProblem, solver: Solver, works: Plan | None = None) -> Plan:
    """Choose the stations and their supply, and return the checked plan.

    The plan's `gap` is that of the supply for its stations. Its `sales` have a lower bound on the
    cost of stations and supply together. The time limit holds for all of it: half for the stations,
    and the rest for the supply and the bound. Under limits, the plan without them gets half of all.
    Any works are planned first, unless their plan is given.
    """
    require_installed(solver)
    deadline = Deadline.of(solver)
    problem, works = beside_works(choice.problem, deadline.halfway.limiting(solver), works)
    ends = deadline.halfway if problem.has_rows else deadline
    free = replace(problem, is_constrained=False) if problem.has_rows else problem
    outlets = Outlets(replace(choice, problem=free), Plants(free, solver, ends))
    chosen = choose(outlets, ends.halfway)
    supplied = chosen.selection.problem()
    plan = solve_supply(supplied, ends.halfway.limiting(solver), outlets.plants, works)
    plan = _bounded(replace(plan, sales=chosen.selection.sales(chosen.is_late)), outlets, chosen)
    if problem.has_rows:
        plants = Plants(problem, solver, deadline, outlets.plants.programs)
        plants.planner = outlets.plants.planner
        plan = choose_within_rows(replace(choice, problem=problem), plants, plan, chosen)
        check_limits(plan)
    return _checked(plan)


def with_bound(plan: Plan, choice: ChoiceProblem, solver: Solver) -> Plan:
    """Return a plan of chosen stations, with a lower bound on the total cost at its prices.

    This is for a plan whose prices are not those that its stations were chosen on.
    """
    assert plan.sales
    problem = replace(choice.problem, prices_eur_per_mwh=plan.problem.prices_eur_per_mwh)
    if problem.has_rows:  # Their prices are found only by choosing anew.
        anew = choose_stations(replace(choice, problem=problem), solver)
        assert anew.sales
        bound_eur = min(anew.sales.bound_eur, plan.sales.total_eur(plan.cost_eur))
        sales = replace(plan.sales, bound_eur=bound_eur)
        return _checked(replace(plan, sales=sales, unconstrained=anew.unconstrained))
    problem, _ = beside_works(problem, solver, plan.works)
    plants = Plants(problem, solver, Deadline.of(solver))
    return _checked(_bounded(plan, Outlets(replace(choice, problem=problem), plants)))


def _bounded(plan: Plan, outlets: Outlets, chosen: Chosen | None = None) -> Plan:
    assert plan.sales
    total_eur = plan.sales.total_eur(plan.cost_eur)
    enough_eur = total_eur - outlets.choice.terms.gap * abs(total_eur)
    bound_eur = total_bound_eur(outlets, plan, enough_eur, chosen.covers if chosen else ())
    is_late = plan.sales.timed_out or outlets.plants.deadline.has_passed
    return replace(plan, sales=replace(plan.sales, bound_eur=bound_eur, timed_out=is_late))


def _checked(plan: Plan) -> Plan:
    assert plan.sales
    summary = plan.sales.summary(plan.cost_eur, plan.target_gap)
    check_whole(plan, summary)
    if plan.sales.timed_out:
        logger.warning(
            "The time limit was reached: stations and supply together are proven to be within "
            f"{100 * summary['gap']:.3g}% of the optimum."
        )
    return plan
