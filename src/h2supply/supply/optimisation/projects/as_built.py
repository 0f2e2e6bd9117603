"""Projects as they were built, run in other hours: only their schedules are chosen anew."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.solving.deadline import NEVER
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.projects import commitment, site_data, unmet
from h2supply.supply.optimisation.projects.program import ProjectProgram, Solved
from h2supply.supply.optimisation.projects.solve import Project, plan_of, power_only_eur
from h2supply.supply.solution.plan import Plan

_ROOM = 1 + 2e-8  # Sizes that have been through a file must still meet the demand that they met.


def rescheduled_projects(plan: Plan, problem: Problem, settings: Solver) -> Plan | pd.DataFrame:
    """Return the plan in the problem's hours, or else each plant's unmet kg in each hour."""
    projects, unmet_kg = {}, {}
    for works, plant in plan.links["plant"].items():
        program = _as_built(plan, problem, works, settings)
        mw = plan.plants.at[plant, "capacity_mw"]
        found = _schedule(program, mw, plan.flows[plant], settings.gap)
        if isinstance(found, Solved):
            projects[works] = Project(
                program, found, -inf, power_only_eur(problem, works, settings)
            )
        else:
            unmet_kg[plant] = found
    if unmet_kg:
        return pd.DataFrame(unmet_kg)
    moved = replace(plan_of(problem, projects, plan.target_gap), contracts_mw=plan.contracts_mw)
    return replace(moved, objective_eur=moved.cost_eur)


def _as_built(plan: Plan, problem: Problem, works: str, settings: Solver) -> ProjectProgram:
    plant, rules = plan.links.at[works, "plant"], site_data.rules_of(problem, works)
    kg_per_day = problem.demand_kg_per_day[works] / _ROOM
    program = ProjectProgram(problem, works, rules, kg_per_day, settings)
    for name, column in site_data.size_columns(problem).items():
        size = plan.plants.at[plant, column]
        program.program.set_bounds(program.site[name], size, size)
    if "ppa_mw" in program.site:
        mw = plan.contracts_mw.loc[plant, program.site["ppa_mw"].indexes["contract"]].to_numpy(
            float
        )
        program.program.set_bounds(program.site["ppa_mw"], mw / _ROOM, mw)
    return program


def _schedule(
    program: ProjectProgram, mw: float, planned: pd.DataFrame, gap: float
) -> Solved | pd.Series:
    """Return the cheapest schedule that is found, or else the unmet kg in each hour."""
    relaxed = _cheapest(program, mw)
    if relaxed and not program.site.rules.options.min_load:
        return relaxed
    with ExitStack() as held:
        if relaxed:
            tried = [commitment.whole_states(program, relaxed, gap * abs(relaxed.cost_eur), NEVER)]
            if len(planned) == len(tried[0]):  # At other prices alone, the planned states still do.
                tried.append(_states_of(planned, mw))
            if found := list(_in_states(program, mw, tried)):
                return min(found, key=lambda each: each.cost_eur)
            held.enter_context(commitment.in_states(program, tried[0]))
        return unmet.least_unmet_kg(program, (mw, mw), NEVER)


def _cheapest(program: ProjectProgram, mw: float) -> Solved | None:
    found = []
    for gaining in program.ways_to_gain():
        with suppress(InfeasibleError):
            found.append(program.solve((mw, mw), gaining, NEVER))
    return min(found, key=lambda each: each.cost_eur, default=None)


def _in_states(program: ProjectProgram, mw: float, tried: list[np.ndarray]) -> Iterator[Solved]:
    for states in tried:
        with commitment.in_states(program, states):
            solved = _cheapest(program, mw)
        if solved:
            yield solved


def _states_of(flows: pd.DataFrame, mw: float) -> np.ndarray:
    is_on, is_standby = flows["running_mw"] > mw / 2, flows["standby_mw"] > mw / 2
    return np.select([is_on, is_standby], [commitment.ON, commitment.STANDBY], commitment.OFF)
