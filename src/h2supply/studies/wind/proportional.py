"""Proportional allocation when the producer chooses the capacity, and with it the service level."""

import numpy as np
from scipy.optimize import minimize_scalar

from h2supply.config.common import Solver
from h2supply.studies.wind.branch_and_price import branch_and_price
from h2supply.studies.wind.plant import Plant
from h2supply.studies.wind.problem import Plan, Problem

_JUST_UNDER = 1 - 1e-9


def one_plant(problem: Problem) -> Plan:
    """Return the best plan with one plant that serves every city, as in section 3.2.

    The plant has the newsvendor capacity, unless demand caps it.
    """
    plant, everyone = _lone_plant(problem), np.ones(problem.size, bool)
    best = Plan.of(problem.at_level(_highest_level(problem)))
    for site in range(problem.size):
        _, transport = problem.load(site, everyone)
        output = plant.output_kg_per_h(plant.newsvendor_kg_per_h(float(transport)))
        level = _JUST_UNDER * output * plant.planned_share(transport) / problem.full_kg_per_h.sum()
        if level > 0:
            plan = Plan.alone(problem.at_level(min(float(level), 1)), site, everyone)
            best = max(best, plan, key=_profit)
    return best.bounded(best.profit_eur_per_h)


def resized(plan: Plan) -> Plan:
    """Return the same plants and cities at their most profitable service level.

    Profit has a single peak over the service level.
    """

    def at(level: float) -> Plan:
        return Plan(plan.problem.at_level(level), plan.site_of)

    top = _highest_level(plan.problem, plan)
    peak = minimize_scalar(
        lambda level: -_profit(at(level)), bounds=(0, top), options={"xatol": 1e-10}
    )
    return max(at(top), at(peak.x), key=_profit)


def best_capacity(problem: Problem, settings: Solver, levels: int) -> Plan:
    """Return the best plan that the search over capacity of section 3.3.2 finds.

    It designs the best network at several service levels and resizes each. Then it redesigns and
    resizes the best of them in turn. That finds a local optimum, so the plan has no bound.
    """
    solved: dict[float, Plan] = {}

    def improved(best: Plan, level: float) -> Plan:
        if level not in solved:
            solved[level] = branch_and_price(problem.at_level(level), settings, _profit(best))
        return max(best, resized(solved[level]), key=_profit)

    best = one_plant(problem)
    for step in range(levels, 0, -1):
        best = improved(best, _highest_level(problem) * step / levels)
    while best.coverage:
        before, best = best, improved(best, best.problem.model.service_level or 1)
        if _profit(best) <= _profit(before) + problem.rounding_eur_per_h:
            break
    timed_out = any(plan.timed_out for plan in solved.values())
    return Plan(best.problem, best.site_of, timed_out=timed_out)


def _highest_level(problem: Problem, plan: Plan | None = None) -> float:
    """Return the highest service level that the wind can supply through a plan's plants.

    Without a plan, there is taken to be a plant in every city.
    """
    plant, full = _lone_plant(problem), problem.full_kg_per_h
    if problem.model.shared_wind:
        needed = full.sum()
    elif plan is None:
        needed = full.max() / plant.planned_share(0.0)
    else:
        _, transport = problem.load(plan.sites, plan.members)
        needed = (plan.members @ full / plant.planned_share(transport)).max()
    return min(1.0, float(_JUST_UNDER * plant.most_kg_per_h / needed))


def _lone_plant(problem: Problem) -> Plant:
    return Plant(problem.model, problem.market.wind_mw, problem.market.price_eur_per_mwh)


def _profit(plan: Plan) -> float:
    return plan.profit_eur_per_h
