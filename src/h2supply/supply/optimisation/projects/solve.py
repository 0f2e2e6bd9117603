"""From a problem of projects to its plan, and from a built plan to a new schedule."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.config.limits import Limit
from h2supply.errors import InfeasibleError, InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.model import site as site_model
from h2supply.model.assets.part_load import running_mw
from h2supply.solving.deadline import NEVER, Deadline
from h2supply.solving.editable import UnboundedError
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.decisions import Decisions, make_plan
from h2supply.supply.optimisation.projects import commitment, site_data, unmet
from h2supply.supply.optimisation.projects.program import ProjectProgram, Solved
from h2supply.supply.optimisation.projects.sizing import around, best_size
from h2supply.supply.plant.limits import limits_at
from h2supply.supply.plant.operation import Operation
from h2supply.supply.solution.plan import Plan, ShadowPrice

_SIZING_SHARE, _COMMITMENT_SHARE = 0.9, 0.3  # of the gap asked for
_SMALLEST_MW = 1e-6  # An electrolyser that is not worth building stays in the tables at this size.
_STEP = 2e-3  # of a limit, for its shadow price


@dataclass(frozen=True, eq=False)
class Project:
    """One works's solution. Its cost and its bound are net of all revenue."""

    program: ProjectProgram
    solved: Solved
    bound_eur: float
    power_only_eur: float
    timed_out: bool = False
    shadow_prices: Mapping[str, ShadowPrice] | None = None


def plan_project(
    problem: Problem,
    works: str,
    settings: Solver,
    deadline: Deadline,
    limits: Mapping[str, Limit] | None = None,
) -> Project:
    """Return the cheapest sizes and schedule of one works, within any `limits` of its own."""
    rules, own = site_data.rules_of(problem, works), limits_at(problem, "onsite", works)
    least_mw = max(own.smallest * problem.mw_per_kg_per_h, _SMALLEST_MW)
    sizes_mw = least_mw, max(own.largest * problem.mw_per_kg_per_h, least_mw)
    kg_per_day, has_states = problem.demand_kg_per_day[works], rules.options.min_load > 0
    program = ProjectProgram(problem, works, rules, kg_per_day, settings, limits)
    try:
        program.offset_eur = alone_eur = power_only_eur(problem, works, settings, deadline)
        ends = deadline.halfway if has_states else deadline
        sized = best_size(program, sizes_mw, _SIZING_SHARE * settings.gap, ends)
    except InfeasibleError:
        if limits:
            raise
        raise unmet.refusal(program, sizes_mw, deadline) from None
    except UnboundedError:
        raise InputError(
            f"{problem.offtakers_name}: at these prices, ever more import pays at {works}, if only "
            "to be lost in its battery. Give it an import_mw."
        ) from None
    best = sized.best
    with ExitStack() as held:
        if has_states:
            gap_eur = _COMMITMENT_SHARE * settings.gap * abs(best.cost_eur - alone_eur)
            states = commitment.whole_states(program, best, gap_eur, deadline.halfway)
            held.enter_context(commitment.in_states(program, states))
            best = _resized(program, best, sizes_mw, deadline)
        prices = _shadow_prices(program, best, sizes_mw, deadline)
    return Project(program, best, sized.bound_eur, alone_eur, sized.timed_out, prices)


def power_only_eur(
    problem: Problem, works: str, settings: Solver, deadline: Deadline = NEVER
) -> float:
    """Return the least yearly cost of a works's site without an electrolyser and a buyer."""
    rules = site_data.without_hydrogen(site_data.rules_of(problem, works))
    if not (rules.options.has_own_power and rules.options.export_mw):
        return 0.0
    program = ProjectProgram(problem, works, rules, 0, settings)
    # Its gap is a share of its profit and of 1 EUR for each kg, which is well below the hydrogen's.
    program.offset_eur = DAYS_PER_YEAR * problem.demand_kg_per_day[works]
    solved = program.solve((0, 0), (), deadline)
    return min(solved.cost_eur - program.capital_eur(0), 0.0)


def plan_of(problem: Problem, projects: Mapping[str, Project], target_gap: float) -> Plan:
    """Return the plan that these solutions make up."""
    operations, columns, flows = {}, {}, {}
    for works, project in projects.items():
        site, solved = project.program.site, project.solved
        found = site_model.results(site, solved.of)
        capacity = solved.capacity_mw / problem.mw_per_kg_per_h
        operations[works] = Operation.of_results(capacity, found, solved.cost_eur, slope=0)
        sizes = site_data.size_columns(problem).items()
        columns[works] = {column: max(float(solved.of(site[name])), 0) for name, column in sizes}
        flows[works] = _hourly(project, found["production_kg"])
    alone_eur = {works: project.power_only_eur for works, project in projects.items()}
    decisions = Decisions(
        {},
        operations,
        {},
        cost_eur=sum(each.solved.cost_eur - each.power_only_eur for each in projects.values()),
        bound_eur=sum(each.bound_eur - each.power_only_eur for each in projects.values()),
        timed_out=any(each.timed_out for each in projects.values()),
    )
    plan = make_plan(problem, decisions, target_gap)
    plant_at = plan.links["plant"]
    sizes = pd.DataFrame.from_dict(columns, orient="index").rename(plant_at)
    return replace(
        plan,
        plants=plan.plants.assign(**sizes),
        flows={plant_at[works]: hourly for works, hourly in flows.items()},
        power_only_eur={plant_at[works]: eur for works, eur in alone_eur.items()},
    )


def _resized(
    program: ProjectProgram, relaxed: Solved, sizes_mw: tuple[float, float], deadline: Deadline
) -> Solved:
    """Return the best sizes and flows for the states that are held."""
    for between_mw in (around(relaxed.capacity_mw, sizes_mw), sizes_mw):
        with suppress(InfeasibleError):
            chord_mw = around(relaxed.capacity_mw, sizes_mw)
            solved = program.solve(between_mw, relaxed.gaining, deadline, chord_mw, like=relaxed)
            if solved.is_within_budget:
                return solved
            return program.solve((solved.capacity_mw,) * 2, relaxed.gaining, deadline, like=solved)
    raise InputError(
        f"{program.problem.offtakers_name}: no schedule was found for {program.works} that keeps "
        "supply.electrolyser.min_load in every hour. Allow it a larger tank or more power, or give "
        "it a shortfall_eur_per_kg."
    )


def _shadow_prices(
    program: ProjectProgram, best: Solved, sizes_mw: tuple[float, float], deadline: Deadline
) -> dict[str, ShadowPrice]:
    """Return what a small step in each limit saves, over that step."""
    prices, between_mw = {}, around(best.capacity_mw, sizes_mw, 1.02)
    for name, limit in dict(program.limits).items():
        step = _STEP * max(limit.at_most or 0, limit.at_least or 0, 1)
        ends = {"at_least": max((limit.at_least or 0) - step, 0)}
        if limit.at_most is not None:
            ends["at_most"] = limit.at_most + step
        base = program.solve(between_mw, best.gaining, deadline, is_exact=True)
        program.limits[name] = limit.model_copy(update=ends)
        eased = program.solve(between_mw, best.gaining, deadline, is_exact=True)
        program.limits[name] = limit
        saved_eur = max(base.on_chord_eur - eased.on_chord_eur, 0)
        prices[name] = ShadowPrice(saved_eur / step, (eased.capacity_mw - base.capacity_mw) / step)
    return prices


def _hourly(project: Project, production_kg: np.ndarray) -> pd.DataFrame:
    """Return the table of a project's hourly flows."""
    site, problem = project.program.site, project.program.problem
    flows = {
        name: np.maximum(project.solved.of(variable).ravel(), 0)
        for name, variable in site.variables.items()
        if "period" in variable.dims and name not in ("unmet_kg", "off_mw")
    }
    flows["running_mw"] = running_mw(site.rules, flows)
    if "start_mw" in flows:  # Where a start costs nothing, the solver's could be any number.
        off_mw = project.solved.of(site["off_mw"]).ravel()
        flows["start_mw"] = np.maximum(np.roll(off_mw, 1) - off_mw, 0)
    flows.setdefault("export_mw", np.zeros(len(production_kg)))
    table = pd.DataFrame(flows, problem.prices_eur_per_mwh.index)
    return table.assign(production_kg=production_kg.ravel())
