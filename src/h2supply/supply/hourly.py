"""The model as the thesis writes it, with a binary per plant and hour. Brackets cite it."""

from __future__ import annotations

from functools import reduce
from math import nan
from operator import add
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from h2supply import solver
from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply import costs
from h2supply.supply.operation import Operation
from h2supply.supply.plan import Decisions
from h2supply.supply.problem import Limits, Problem
from h2supply.supply.storage import withdrawn

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable

MAX_VARIABLES = 3_000_000
_EUR = 1e-3  # The objective counts thousands of EUR.


def solve_hourly(problem: Problem, settings: Solver) -> Decisions:
    _require_manageable(problem)
    model = solver.new_model()
    need = xr.DataArray(problem.demand_kg_per_day) * xr.DataArray(problem.factors)
    terms = [model.add_variables(1, 1, name="one") * costs.fixed_eur(problem)]
    sources: list[LinearExpression] = []

    if len(problem.sites):
        reachable = xr.DataArray(problem.reachable)  # (4.21)
        serves = model.add_variables(0, reachable.astype(int), name="serves", integer=True)
        limits = [problem.central_limits] * len(problem.sites)
        built = model.add_variables(coords=[problem.sites.index], name="central", binary=True)
        # Else negative prices and a minimum output could make a plant pay that only vents.
        model.add_constraints(built <= serves.sum("station"), name="every_plant_serves")
        shipped = _shipments_follow_links(model, serves, need)
        terms += [_plants(model, problem, problem.sites, limits, built, shipped.sum("station"))]
        terms += [(serves * xr.DataArray(costs.delivery_eur(problem))).sum()]
        sources += [serves.sum("site")]
    if problem.allows_onsite:
        limits = [problem.onsite_limits(station) for station in problem.stations.index]
        built = model.add_variables(coords=[problem.stations.index], name="onsite", binary=True)
        terms += [_plants(model, problem, problem.stations, limits, built, built * need)]  # (4.31)
        sources += [1 * built]

    model.add_constraints(reduce(add, sources) == 1, name="one_source_per_station")  # (4.20)
    model.add_objective(reduce(add, terms) * _EUR)
    return _decisions(model, problem, solver.solve(model, settings, "Hour-by-hour model"))


def _shipments_follow_links(model: Model, serves: Variable, need: xr.DataArray) -> Variable:
    """(4.14)"""
    coords = [*serves.indexes.values(), need.indexes["date"]]
    shipped = model.add_variables(0, coords=coords, name="shipped")
    model.add_constraints(shipped == serves * need, name="shipments_follow_links")
    return shipped


def _plants(
    model: Model,
    problem: Problem,
    places: pd.DataFrame,
    limits: list[Limits],
    built: Variable,
    delivered: LinearExpression,
) -> LinearExpression:
    """Add the plants of one kind, and return their cost: (4.3), (4.7) and (4.8)."""
    kind, hours = built.name, pd.RangeIndex(HOURS_PER_DAY, name="hour")
    coords = [places.index, problem.factors.index, hours]
    sizes = pd.DataFrame(limits, places.index).to_xarray()
    capacity = model.add_variables(0, coords=[places.index], name=f"{kind}_capacity")
    output = model.add_variables(0, coords=coords, name=f"{kind}_output")
    running = model.add_variables(coords=coords, name=f"{kind}_running", binary=True)

    _capacity_within_limits(model, capacity, built, sizes)
    _output_within_limits(model, output, running, capacity, sizes)
    cost = capacity.sum() * costs.capacity_eur_per_kg_per_h(problem)
    if problem.supply.storage.enabled:
        level = model.add_variables(0, coords=coords[:2], name=f"{kind}_level")
        tank = model.add_variables(0, coords=coords[:1], name=f"{kind}_tank")
        model.add_constraints(level <= tank, name=f"{kind}_level_within_tank")
        delivered -= withdrawn(level, problem.supply.tank.boil_off_per_day)
        cost += tank.sum() * costs.tank_eur_per_kg(problem)
    _daily_balance(model, problem, output, delivered)

    by_place = costs.production_eur_per_kg(problem)[places["zone"]].to_numpy().T
    eur_per_kg = xr.DataArray(by_place.reshape(output.shape), coords)
    return cost + (output * eur_per_kg).sum()


def _capacity_within_limits(
    model: Model, capacity: Variable, built: Variable, sizes: xr.Dataset
) -> None:
    model.add_constraints(capacity >= built * sizes["smallest"], name=f"{capacity.name}_min")
    model.add_constraints(capacity <= built * sizes["largest"], name=f"{capacity.name}_max")


def _output_within_limits(
    model: Model, output: Variable, running: Variable, capacity: Variable, sizes: xr.Dataset
) -> None:
    """(4.19)"""
    model.add_constraints(output >= running * sizes["min_output"], name=f"{output.name}_min")
    model.add_constraints(output <= running * sizes["largest"], name=f"{output.name}_max")
    model.add_constraints(output <= capacity, name=f"{output.name}_within_capacity")


def _daily_balance(
    model: Model, problem: Problem, output: Variable, delivered: LinearExpression
) -> None:
    """(4.18) and (4.32). Only a minimum output excuses making more than is needed."""
    sign = ">=" if problem.supply.minimum_output else "="
    model.add_constraints(output.sum("hour") - delivered, sign, 0, name=f"{output.name}_balance")


def _decisions(model: Model, problem: Problem, outcome: solver.Outcome) -> Decisions:
    sources: dict[str, str] = {}
    if len(problem.sites):
        serves = model["serves"].solution.to_series()
        sources = {station: site for site, station in serves.index[serves > 0.5]}
    onsite = problem.stations.index.difference(list(sources))
    central = sorted(set(sources.values()))
    return Decisions(
        central={site: _operation(model, "central", site) for site in central},
        onsite={station: _operation(model, "onsite", station) for station in onsite},
        sources=sources,
        cost_eur=outcome.objective / _EUR,
        bound_eur=outcome.bound / _EUR,
        timed_out=outcome.timed_out,
    )


def _operation(model: Model, kind: str, name: str) -> Operation:
    capacity = float(model[f"{kind}_capacity"].solution.loc[name])
    output = np.maximum(model[f"{kind}_output"].solution.loc[name].to_numpy(), 0)
    level = None
    if f"{kind}_level" in model.variables:
        level = np.maximum(model[f"{kind}_level"].solution.loc[name].to_numpy(), 0)
    return Operation(capacity, output, cost_eur=nan, slope=nan, level_kg=level)


def _require_manageable(problem: Problem) -> None:
    sites, stations = len(problem.sites), len(problem.stations)
    plants = sites + stations * problem.allows_onsite
    count = len(problem.factors) * (2 * HOURS_PER_DAY * plants + sites * stations)
    if count > MAX_VARIABLES:
        raise InputError(
            f"supply.formulation: the hourly model would have {count:,} variables, more than the "
            f"limit of {MAX_VARIABLES:,}. The decomposed one finds the same optimum."
        )
