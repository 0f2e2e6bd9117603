"""What a little more room in each limit would save, with the plan's sites and links as they are."""

from dataclasses import replace

from h2supply.config.common import Solver
from h2supply.config.limits import COUNTS
from h2supply.solving.deadline import Deadline
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import OpenMaster
from h2supply.supply.network.master import NetworkMaster
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution import limits
from h2supply.supply.solution.plan import Plan, ShadowPrice

_STEP = 2e-3  # of the limit
_TOLERANCE = 3e-7  # of a plant's cost, which must be far below what that step saves


def with_shadow_prices(plan: Plan, solver: Solver) -> Plan:
    """Return the plan with one for each limit that is no count.

    The master's duals are not unique where a chord ends, and a plan always lies at such an end. So
    each price is the difference that a small step makes, over that step.
    """
    problem = plan.problem
    if not problem.limits or problem.is_project:  # A project's come with its plan.
        return plan
    values = limits.values(plan)
    names = [name for name, limit in problem.limits.items() if limit.of not in COUNTS]
    prices = dict.fromkeys(names, ShadowPrice(0.0, 0.0))
    if not (
        binding := [name for name in names if limits.is_near(problem.limits[name], values[name])]
    ):
        return replace(plan, shadow_prices=prices)
    exact = solver.model_copy(update={"gap": _TOLERANCE})
    plants = Plants(problem, exact, Deadline.of(solver))
    master: OpenMaster
    if plan.pipes:
        master = NetworkMaster(plants, _TOLERANCE)
        shape = master.shape_of_plan(plan)
    else:
        master, shape = OpenMaster(plants, plan.works, _TOLERANCE), ways_of.shape_of(plan)
    master.touch(plan, closely=True)
    base, _ = master.polished(*shape)
    for name in binding:
        step = _STEP * master.usage.scale[name]
        eased, _ = master.polished(*shape, master.rows.eased(name, step))
        if base and eased:
            saved_eur = max(base.cost_eur - eased.cost_eur, 0)
            added_mw = eased.plants["capacity_mw"].sum() - base.plants["capacity_mw"].sum()
            is_noise = saved_eur <= _TOLERANCE * abs(base.cost_eur)
            if not is_noise:
                prices[name] = ShadowPrice(saved_eur / step, float(added_mw / step))
        else:  # The time ran out.
            del prices[name]
    return replace(plan, shadow_prices=prices)
