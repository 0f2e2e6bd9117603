"""The plan that a producer would choose, whatever the policy."""

import pandas as pd

from h2supply.config.common import Solver
from h2supply.solving.deadline import Deadline
from h2supply.studies.wind import proportional, single
from h2supply.studies.wind.branch_and_price import branch_and_price
from h2supply.studies.wind.median import median_heuristic
from h2supply.studies.wind.problem import Market, Plan, Problem
from h2supply.studies.wind.settings import Case, Search
from h2supply.studies.wind.tables import headline
from h2supply.studies.wind.terms import Model


def design(market: Market, model: Model, settings: Solver, search: Search) -> Plan:
    """Return the plan that the producer would choose under the model's policy.

    The plan is empty if none makes a profit, since the producer need not enter.
    """
    problem = Problem(market, model)
    if model.policy == "proportional" and model.service_level is None:
        return proportional.best_capacity(problem, settings, search.service_levels)
    plan = branch_and_price(problem, settings, cutoff_eur_per_h=0)
    if plan.profit_eur_per_h < 0:
        return Plan.of(problem).bounded(max(plan.bound_eur_per_h, 0), plan.timed_out)
    return plan


def compare_methods(market: Market, case: Case, settings: Solver, search: Search) -> pd.DataFrame:
    """Return a table of what each solution method achieves on the case's own model.

    A row's gap refers to that row's policy and limit on plants.
    """
    selecting = Problem(market, case.model.selecting())
    sharing = Problem(market, case.model.but(policy="proportional", service_level=None))
    best = branch_and_price(selecting, settings)
    count = case.median_plants or max(len(best.sites), 1)
    deadline = Deadline.of(settings)
    lone = {name: single.best_site(selecting, method) for name, method in single.HEURISTICS.items()}
    if selecting.size <= search.enumerate_up_to:
        exact = single.best_site(selecting, single.enumeration)
        lone["enumeration"] = exact.bounded(exact.profit_eur_per_h)
    lone["branch-and-bound"] = single.proven_best_site(selecting, deadline.at)
    plans = {f"one plant, {name}": plan for name, plan in lone.items()}
    plans[f"p-median heuristic, {count} sites"] = median_heuristic(selecting, count, settings)
    plans["branch-and-price"] = best
    plans["one plant, newsvendor"] = proportional.one_plant(sharing)
    plans["search over capacity"] = proportional.best_capacity(
        sharing, settings, search.service_levels
    )
    return pd.DataFrame(
        {"policy": plan.problem.model.policy, "method": name, **headline(plan)}
        for name, plan in plans.items()
    )
