"""Planning projects that are the whole problem, within any limits.

They have no master problem. A limit that counts one works is a row of that works's site model.
"""

import logging
from dataclasses import replace

from h2supply.config.common import Solver
from h2supply.config.limits import COUNTS, Limit
from h2supply.errors import InfeasibleError, InputError, listing
from h2supply.solving.deadline import Deadline
from h2supply.supply.constrained.rows import HOOK
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.projects.solve import Project, plan_of, plan_project
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan, ShadowPrice, Unconstrained

logger = logging.getLogger(__name__)

NO_MASTER = "a project has no master problem, since it has no site to choose."


def solve_projects(problem: Problem, settings: Solver, deadline: Deadline) -> Plan:
    """Return the cheapest plan of each works, as one plan."""
    if problem.is_constrained and problem.hook:
        raise InputError(f"{HOOK}: {NO_MASTER} Use supply.limits, or the works' own columns.")
    if settings.name != "highs":
        logger.warning(f"solver.name: a project is solved by HiGHS, and not by {settings.name}.")
    projects = {
        works: plan_project(problem, works, settings, deadline) for works in problem.offtakers.index
    }
    free = plan_of(problem, projects, settings.gap)
    if not problem.limits:
        return free
    values = limits.values(free)
    without = Unconstrained(free.cost_eur, min(free.bound_eur, free.cost_eur), values.to_dict())
    prices = {name: ShadowPrice(0.0, 0.0) for name in problem.limits}
    for works in projects:
        own = _own_limits(problem, works)
        if not all(limits.is_kept(limit, values[name]) for name, limit in own.items()):
            projects[works] = _within(problem, works, own, settings, deadline)
            prices |= projects[works].shadow_prices or {}
    plan = plan_of(problem, projects, settings.gap)
    values = limits.values(plan)
    for name, limit in problem.limits.items():
        if not limits.is_kept(limit, values[name]):
            raise InputError(
                f"supply.limits.{name}: the plan comes to {values[name]:,.6g}. Projects can keep "
                "only a limit on one works's MW, investment or emissions from imports."
            )
    return replace(plan, unconstrained=without, shadow_prices=prices)


def _own_limits(problem: Problem, works: str) -> dict[str, Limit]:
    """Return the limits that count this works and no other, and that its decisions can change."""
    zones, found = problem.offtakers["zone"], {}
    for name, limit in problem.limits.items():
        counted = zones.index[zones.isin(limit.zone)] if limit.zone else zones.index
        is_idle = limit.of == "co2e_t_per_year" and problem.is_renewable_in(zones[works])
        if list(counted) == [works] and limit.of not in COUNTS and not is_idle:
            found[name] = limit
    return found


def _within(
    problem: Problem, works: str, own: dict[str, Limit], settings: Solver, deadline: Deadline
) -> Project:
    try:
        return plan_project(problem, works, settings, deadline, own)
    except InfeasibleError:
        names = listing(f"supply.limits.{name}" for name in own)
        raise InputError(f"No plan of {works} can meet {names}.") from None
