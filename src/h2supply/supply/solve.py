"""From a problem to a checked plan."""

import logging
from dataclasses import replace

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError, listing
from h2supply.solving.deadline import Deadline
from h2supply.solving.solver import require_installed
from h2supply.supply.constrained.projects import solve_projects
from h2supply.supply.constrained.solve import within_rows
from h2supply.supply.data.industry import UNLIMITED_MW
from h2supply.supply.data.problem import Problem
from h2supply.supply.network.solve import solve_network
from h2supply.supply.optimisation.decisions import make_plan
from h2supply.supply.optimisation.decomposed import solve_decomposed
from h2supply.supply.optimisation.suppliable import blame_matching, require_suppliable
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import check_plan
from h2supply.supply.verification.limits import check_limits

logger = logging.getLogger(__name__)


def solve_supply(
    problem: Problem, solver: Solver, known: Plants | None = None, works: Plan | None = None
) -> Plan:
    """Return the cheapest plan, to within `solver.gap` unless a warning says otherwise.

    What is `known` of a problem with the same prices and settings is not worked out again. Any
    works are planned first, for themselves alone, unless their plan is given.
    """
    deadline = Deadline.of(solver)
    problem, works = beside_works(problem, deadline.halfway.limiting(solver), works)
    require_installed(solver)
    if problem.is_project:
        plan = solve_projects(problem, solver, deadline)
    else:
        plants = Plants(problem, solver, deadline)
        plants.planner = known.planner if known else plants.planner
        plan = solve_network(plants) if problem.network else _sited(plants, works)
    if problem.has_rows:
        check_limits(plan)
    if len(endless := plan.plants.index[plan.plants["capacity_mw"] > UNLIMITED_MW / 2]):
        raise InputError(
            f"{problem.offtakers_name}: at these prices, a larger plant always pays at "
            f"{listing(endless)}, if only to let hydrogen boil off or to sell reserves. Give it a "
            "max_mw."
        )
    check_plan(plan)
    if plan.status != "optimal":
        cause = "The time limit was reached" if plan.timed_out else "The bound cannot be tightened"
        if problem.is_project and problem.supply.electrolyser.min_load and not plan.timed_out:
            cause = "The bound leaves out what whole states under a minimum load cost"
        logger.warning(
            f"{cause}: this plan is proven to be within {100 * plan.gap:.3g}% of the optimum, not "
            f"the {100 * solver.gap:.3g}% asked for."
        )
    return plan


def _sited(plants: Plants, works: Plan | None) -> Plan:
    """Return the cheapest plants and links, within any limits and the user's own rows."""
    problem, solver, deadline = plants.problem, plants.solver, plants.deadline
    require_suppliable(plants)
    try:
        if problem.supply.formulation == "hourly":
            from h2supply.supply.optimisation.hourly import solve_hourly  # which imports xarray

            decisions = solve_hourly(problem, solver)
        else:
            # A plan that ignores any limits must leave time for the one that meets them.
            ends = deadline.halfway if problem.has_rows else deadline
            decisions = solve_decomposed(plants, ends.limiting(solver))
    except InfeasibleError:
        blame_matching(plants)
        raise InputError(
            f"{problem.offtakers_name}: the demand is more than the plants in reach can make, "
            f"with one supplier per station. Add sites to {problem.input_names.sites}, or raise "
            "supply.central.max_mw or supply.transport.max_driving_h."
        ) from None
    plan = replace(make_plan(problem, decisions, solver.gap), works=works)
    return within_rows(plan, plants) if problem.has_rows else plan


def beside_works(
    problem: Problem, solver: Solver, works: Plan | None = None
) -> tuple[Problem, Plan | None]:
    """Return the problem with the sizes of its works' plants filled in, and the works' plan."""
    if not problem.of_works:
        return problem, None
    works = works or solve_supply(problem.of_works, solver)
    throughput = works.by_place("throughput_kg_per_day") if works.pipes else None
    return problem.beside(works.by_place("capacity_mw"), throughput), works
