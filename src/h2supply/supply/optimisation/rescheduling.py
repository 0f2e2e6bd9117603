"""A plan as it was built, run in other hours: only the schedule is chosen anew."""

from dataclasses import dataclass, replace
from functools import cache, partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError
from h2supply.finance import HOURS_PER_DAY
from h2supply.model.parts import Costs
from h2supply.model.rules import OperatingRules
from h2supply.model.site import can_be_sorted, running_costs, size_columns, total_columns
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.projects.as_built import rescheduled_projects
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.planners import Plants
from h2supply.supply.plant.programs import Programs, UnitSite
from h2supply.supply.plant.site_data import operating_rules, site_prices
from h2supply.supply.solution.network import FLOW
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import check_plan

_ROOM = 1 + 1e-8  # Sizes that have been through a file must still meet the load that they met.
_NOISE_KG = 1e-8  # in a plant of one MW


@dataclass(frozen=True)
class _Built:
    """A plant as it was built, scaled to a capacity of one kg an hour."""

    zone: str
    technology: Technology
    throughput_kg_per_day: float
    sizes: tuple[tuple[str, float], ...]  # of its assets, by the name of their variable
    min_output_kg_per_h: float
    ppa_mw_per_mw: tuple[float, ...]


def rescheduled(
    plan: Plan, problem: Problem, settings: Solver, programs: Programs | None = None
) -> Plan | pd.DataFrame:
    """Return the plan with a new schedule for the problem's hours, once it is checked.

    If the plan cannot meet the demand of those hours, return the least that stays unmet, as a table
    of `plant, date, unmet_kg`. Any works beside the plan are left out.
    """
    if problem.supply.minimum_output and problem.has_tanks:
        raise InputError("A plan with both tanks and a minimum output cannot be scheduled anew.")
    if problem.is_project:
        found = rescheduled_projects(plan, problem, settings)
        if isinstance(found, pd.DataFrame):
            return _by_day(found)
        check_plan(found)
        return found
    moved = replace(plan, problem=problem, bound_eur=-inf, timed_out=False, works=None)
    if plan.pipes:
        moved = _with_flows_scaled(moved, problem.yearly_kg / plan.problem.yearly_kg)
    else:
        moved = replace(moved, links=_measured_anew(moved))
    schedule = cache(partial(_schedule, Plants(problem, settings, programs=programs), settings))
    output, levels, unmet, plants = {}, {}, _beyond_diameters(moved), moved.plants.copy()
    for name, plant in plan.plants.to_dict("index").items():
        size, technology = moved.capacity_kg_per_day[name] / HOURS_PER_DAY, moved.technologies[name]
        ppa_mw = plan.contracts_mw.reindex([name], fill_value=0.0).iloc[0]
        built = _Built(
            plant["zone"],
            technology,
            moved.throughput_kg_per_day[name] / size,
            tuple((each, plant.get(column, 0) / size) for each, column in size_columns().items()),
            moved.limits[name].min_output / size,
            tuple(ppa_mw / (plant["capacity_mw"] or 1)),
        )
        unit = schedule(built)
        output[name], levels[name] = unit["production_kg"].ravel() * size, unit["level_kg"] * size
        unmet[name] = unit["unmet_kg"] * size / technology.made_per_kg_sold
        for variable in total_columns().keys() & unit.keys():
            plants.loc[name, total_columns()[variable]] = (
                unit[variable].sum() * size / problem.years
            )

    if len(short := _by_day(pd.DataFrame(unmet, problem.periods))):
        return short
    production = pd.DataFrame(output, problem.prices_eur_per_mwh.index)
    stored = pd.DataFrame(levels, problem.periods)
    moved = replace(moved, plants=plants, production_kg=production, levels_kg=stored)
    moved = replace(moved, objective_eur=moved.cost_eur)
    check_plan(moved)
    return moved


def _by_day(unmet_kg: pd.DataFrame) -> pd.DataFrame:
    """Return `plant, date, unmet_kg` for each day on which a plant (a column) leaves any."""
    by_day = unmet_kg.resample("D").sum().rename_axis(index="date", columns="plant")
    short = by_day.unstack().rename("unmet_kg")
    return short[short > 0].reset_index()


def _with_flows_scaled(plan: Plan, factor: float) -> Plan:
    """Return the plan in which every plant and pipe keeps its share of the works' demand."""
    assert plan.pipes
    table = plan.pipes.table.assign(**{FLOW: factor * plan.pipes.table[FLOW]})
    plants = plan.plants.assign(throughput_kg_per_day=factor * plan.throughput_kg_per_day)
    return replace(plan, plants=plants, pipes=replace(plan.pipes, table=table))


def _beyond_diameters(plan: Plan) -> dict[str, Any]:
    """Return the kg an hour that each shared pipe would have to carry beyond its diameter."""
    diameters, beyond = plan.problem.supply.network.by_mm, {}
    for pipe in plan.pipes.table.to_dict("records") if plan.pipes else ():
        if pipe[FLOW] > (most := diameters[int(pipe["diameter_mm"])].kg_per_day) * _ROOM:
            name = f"the pipe from {pipe['from']} to {pipe['to']}"
            beyond[name] = (pipe[FLOW] - most) / HOURS_PER_DAY
    return beyond


def _measured_anew(plan: Plan) -> pd.DataFrame:
    """Return the plan's links, with their distances at its problem's detour factor."""
    problem, links = plan.problem, plan.links.astype({"distance_km": float})
    if len(delivered := links[plan.modes != "onsite"]):
        sites = problem.sites.index.get_indexer(delivered["plant"])
        ways = problem.link_rows(sites, problem.offtakers.index.get_indexer(delivered.index))
        links.loc[delivered.index, "distance_km"] = ways["distance_km"].to_numpy()
    return links


def _schedule(plants: Plants, settings: Solver, built: _Built) -> dict[str, np.ndarray]:
    """Return the results of the site model, for one kg an hour of such a plant."""
    problem = plants.problem
    rules = operating_rules(problem, built.technology, built.zone)
    idle = {
        "production_kg": np.zeros(len(problem.prices_eur_per_mwh)),
        "level_kg": np.zeros(len(rules.periods)),
        "unmet_kg": np.zeros(len(rules.periods)),
    }
    if not built.throughput_kg_per_day:
        return idle
    if can_be_sorted(rules):
        return idle | _by_sorting(plants, rules, built)
    return idle | _by_site_model(plants, rules, built, settings)


def _by_sorting(plants: Plants, rules: OperatingRules, built: _Built) -> dict[str, np.ndarray]:
    """Return the schedule that fills each day's cheapest hours, or else the unmet demand.

    This shortcut holds where each day stands alone.
    """
    needed_kg, most_kg = built.throughput_kg_per_day * rules.needed, rules.period_h
    if (is_short := needed_kg > most_kg * _ROOM).any():
        return {"unmet_kg": np.where(is_short, needed_kg - most_kg, 0)}
    limits = Limits(1, 1, built.min_output_kg_per_h)
    planner = plants.planner(built.zone, built.technology)
    return {"production_kg": planner.operate(built.throughput_kg_per_day, limits).production_kg}


def _by_site_model(
    plants: Plants, rules: OperatingRules, built: _Built, settings: Solver
) -> dict[str, np.ndarray]:
    """Return the cheapest schedule, or if there is none, the one with the least unmet demand."""
    program, site = plants.programs.of(rules)
    kg_per_h = 1 / rules.electrolysis_mwh_per_kg  # of that model's plant, which has one MW
    throughput = built.throughput_kg_per_day * kg_per_h
    sizes: dict[str, Any] = {"ppa_mw": built.ppa_mw_per_mw} if "ppa_mw" in site else {}
    sizes |= {name: size * kg_per_h for name, size in built.sizes if name in site}

    def solved(costs: Costs, unmet_at_most_kg: Any) -> dict[str, np.ndarray]:
        bounds = sizes, sizes | {"unmet_kg": unmet_at_most_kg}
        unit = UnitSite(program, site, costs, settings, "Scheduling", *bounds)
        return unit.solve(throughput / _ROOM)[2]

    try:
        prices = site_prices(plants.problem, built.technology, built.zone)
        found = solved(running_costs(site, prices), 0)
    except InfeasibleError:
        found = solved({"unmet_kg": 1}, throughput * rules.needed)
        found["unmet_kg"] = np.where(found["unmet_kg"] > _NOISE_KG, found["unmet_kg"], 0)
    return {name: amounts / kg_per_h for name, amounts in found.items()}
