"""A plan as it was built, run in other hours: only the schedule is chosen anew."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError
from h2supply.finance import HOURS_PER_DAY
from h2supply.solving import solver
from h2supply.solving.resolver import Held
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.balance import Operated, Regime, add_operation
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.planners import Plants
from h2supply.supply.plant.programs import Programs
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import check_plan

_ROOM = 1 + 1e-8  # Sizes that have been through a file must still meet the load that they met.


@dataclass(frozen=True, eq=False)
class _Run:
    """Of one kg per hour of capacity."""

    output: np.ndarray
    level: np.ndarray
    unmet: np.ndarray  # in each period


def rescheduled(
    plan: Plan, problem: Problem, settings: Solver, programs: Programs | None = None
) -> Plan | pd.DataFrame:
    """The checked plan in the problem's hours, or if it cannot meet their demand, the least that
    stays unmet: `plant, date, unmet_kg`. Any works beside it are left out."""
    if problem.supply.minimum_output and problem.supply.storage.enabled:
        raise InputError("A plan with both tanks and a minimum output cannot be scheduled anew.")
    moved = replace(plan, problem=problem, bound_eur=-inf, timed_out=False, works=None)
    moved = replace(moved, links=_measured_anew(moved))
    run = cache(
        partial(_run, Plants(problem, settings, programs=programs), solver.for_duals(settings))
    )
    output, levels, unmet = {}, {}, {}
    for name, plant in plan.plants.to_dict("index").items():
        size, technology = moved.sizes_mw[name] / problem.mw_per_kg_per_h, moved.technologies[name]
        contracts = plan.contracts_mw.reindex([name], fill_value=0.0).iloc[0] / plan.sizes_mw[name]
        per_size = (
            moved.loads_kg_per_day[name],
            plant.get("storage_kg", 0),
            moved.limits[name].min_output,
        )
        unit = run(
            plant["zone"], technology, *(amount / size for amount in per_size), tuple(contracts)
        )
        output[name], levels[name] = unit.output.ravel() * size, unit.level * size
        unmet[name] = unit.unmet * size / technology.made_per_kg_sold

    by_day = pd.DataFrame(unmet, problem.periods).resample("D").sum()
    short = by_day.rename_axis(index="date", columns="plant").unstack().rename("unmet_kg")
    if len(short := short[short > 0]):
        return short.reset_index()
    production = pd.DataFrame(output, problem.prices_eur_per_mwh.index)
    stored = pd.DataFrame(levels, problem.periods)
    moved = replace(moved, production_kg=production, levels_kg=stored)
    moved = replace(moved, objective_eur=moved.cost_eur)
    check_plan(moved)
    return moved


def _measured_anew(plan: Plan) -> pd.DataFrame:
    """Its links, at the problem's detour factor."""
    problem, links = plan.problem, plan.links.astype({"distance_km": float})
    if len(delivered := links[plan.modes != "onsite"]):
        sites = problem.sites.index.get_indexer(delivered["plant"])
        ways = problem.link_rows(sites, problem.stations.index.get_indexer(delivered.index))
        links.loc[delivered.index, "distance_km"] = ways["distance_km"].to_numpy()
    return links


def _run(
    plants: Plants,
    settings: Solver,
    zone: str,
    technology: Technology,
    load: float,
    tank: float,
    min_output: float,
    contracts: tuple[float, ...],
) -> _Run:
    problem = plants.problem
    regime, nothing = Regime.of(problem, technology, zone), np.zeros(len(problem.periods))
    if not load:
        return _Run(np.zeros((len(nothing), HOURS_PER_DAY)), nothing, nothing)
    if regime.boil_off is None and not regime.matching:
        beyond = load * regime.needed - HOURS_PER_DAY
        if (unmet := beyond * (beyond > HOURS_PER_DAY * (_ROOM - 1))).any():
            return _Run(np.zeros((len(nothing), HOURS_PER_DAY)), nothing, unmet)
        operation = plants.planner(zone, technology).operate(load, Limits(1, 1, min_output))
        return _Run(operation.production_kg, nothing, nothing)
    eur_per_kg = coefficients.hourly_eur_per_kg(problem, technology, zone)
    gain_eur = None  # a year, for each kg per hour that a contract earns on
    if regime.matching:
        gain_eur = regime.matching.gain_eur_per_mw * problem.mw_per_kg_per_h
    terms = eur_per_kg, gain_eur, load, tank, contracts, settings
    if settings.name == "highs":
        with suppress(InfeasibleError):
            return _met(plants.programs.of(regime), *terms)
    return _solved(regime, *terms)


def _met(
    built: tuple[Held, Operated],
    eur_per_kg: np.ndarray,
    gain_eur: pd.DataFrame | None,
    load: float,
    tank: float,
    contracts: tuple[float, ...],
    settings: Solver,
) -> _Run:
    """From a program that is built already, in which no demand can go unmet."""
    held, plant = built
    sizes = [] if plant.contracts is None else [(plant.contracts, contracts)]
    most: list[tuple[Any, Any]] = [*sizes] if plant.tank is None else [*sizes, (plant.tank, tank)]
    costs = [(plant.output, eur_per_kg.reshape(plant.output.shape))]
    if plant.earning is not None:
        costs.append((plant.earning, -np.asarray(gain_eur)))
    program = held.program(costs, load / _ROOM, lower=sizes, upper=most)
    values = solver.solve_program(program, settings, "Scheduling").values.clip(min=0)
    output = values[plant.output.labels.to_numpy()]
    nothing = np.zeros(len(output))
    return _Run(output, nothing if plant.level is None else values[plant.level.labels], nothing)


@solver.by_label()
def _solved(
    regime: Regime,
    eur_per_kg: np.ndarray,
    gain_eur: pd.DataFrame | None,
    load: float,
    tank: float,
    contracts: tuple[float, ...],
    settings: Solver,
) -> _Run:
    model, nothing = solver.new_model(), np.zeros(len(regime.needed))
    short = model.add_variables(0, 0, [regime.dates], name="unmet")
    fixed_load = 1 * model.add_variables(load / _ROOM, load / _ROOM, name="load")
    plant = add_operation(model, "plant", regime, fixed_load, 1.0, short)
    if plant.tank is not None:
        plant.tank.update(upper=tank)
    if plant.contracts is not None:
        sizes = plant.contracts.upper.copy(data=np.array(contracts))
        plant.contracts.update(lower=sizes, upper=sizes)
    cost = (plant.output * regime.by_date(eur_per_kg)).sum()
    if plant.earning is not None:
        cost -= (plant.earning * gain_eur).sum()
    model.add_objective(cost)
    try:
        solver.solve(model, settings, "Scheduling")
    except InfeasibleError:
        short.update(upper=short.upper.copy(data=load * regime.needed))
        model.add_objective(short.sum(), overwrite=True)
        solver.solve(model, settings, "Scheduling")
    level = nothing if plant.level is None else plant.level.solution.to_numpy().clip(min=0)
    unmet = short.solution.to_numpy()
    return _Run(plant.output.solution.to_numpy().clip(min=0), level, unmet * (unmet > 1e-9))
