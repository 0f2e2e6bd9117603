"""The model as the thesis writes it, with a binary per plant and hour. Brackets cite it."""

from functools import reduce
from math import nan
from operator import add

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Model, Variable

from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.finance import HOURS_PER_DAY
from h2supply.solving import solver
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.carriers import Mode, Technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.decisions import Decisions
from h2supply.supply.plant.balance import Regime, add_operation
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.plant.operation import Operation

MAX_VARIABLES = 3_000_000
_EUR = 1e-3  # The objective counts thousands of EUR.


@solver.by_label()
def solve_hourly(problem: Problem, settings: Solver) -> Decisions:
    _require_manageable(problem)
    model = solver.new_model()
    demand = xr.DataArray(problem.demand_kg_per_day)
    terms: list[LinearExpression] = []
    sources: list[LinearExpression] = []

    if len(problem.sites):
        reachable = xr.DataArray(problem.reachable)  # (4.21)
        serves = model.add_variables(0, reachable.astype(int), name="serves", integer=True)
        limits = [limits_at(problem, "central")] * len(problem.sites)
        built = model.add_variables(coords=[problem.sites.index], name="central", binary=True)
        # Else negative prices and a minimum output could make a plant pay that only vents.
        model.add_constraints(built <= serves.sum("station"), name="every_plant_serves")
        mode = problem.modes[problem.supply.carrier]
        load = (serves * demand).sum("station")
        terms += [_plants(model, problem, mode.plant, problem.sites, limits, built, load)]
        terms += [(serves * _delivery_eur(problem, mode)).sum()]
        sources += [serves.sum("site")]
    if problem.allows_onsite:
        limits = [limits_at(problem, "onsite", station) for station in problem.stations.index]
        built = model.add_variables(coords=[problem.stations.index], name="onsite", binary=True)
        mode, load = problem.modes["onsite"], built * demand  # (4.31)
        terms += [_plants(model, problem, mode.plant, problem.stations, limits, built, load)]
        own_eur = total_eur(problem, coefficients.delivery(problem, mode, slice(None)))
        terms += [(built * pd.Series(own_eur, problem.stations.index)).sum()]
        sources += [1 * built]

    model.add_constraints(reduce(add, sources) == 1, name="one_source_per_station")  # (4.20)
    terms += [model.add_variables(1, 1, name="one") * sunk.fixed_eur(problem)]
    model.add_objective(reduce(add, terms) * _EUR)
    return _decisions(model, problem, solver.solve(model, settings, "Hour-by-hour model"))


def _delivery_eur(problem: Problem, mode: Mode) -> xr.DataArray:
    way = (
        t.where(problem.reachable, 0)
        for t in (problem.road_km, problem.driving_h, problem.ferry_km)
    )
    return xr.DataArray(total_eur(problem, coefficients.delivery(problem, mode, slice(None), *way)))


def _plants(
    model: Model,
    problem: Problem,
    plant: Technology,
    places: pd.DataFrame,
    limits: list[Limits],
    built: Variable,
    load: LinearExpression,
) -> LinearExpression:
    """Add the plants of one kind, and return their cost: (4.3), (4.7) and (4.8)."""
    kind, sizes = plant.kind, pd.DataFrame(limits, places.index).to_xarray()
    capacity = model.add_variables(0, coords=[places.index], name=f"{kind}_capacity")
    operated = add_operation(model, kind, Regime.of(problem, plant), load, capacity)  # (4.18)
    output, coords = operated.output, list(operated.output.indexes.values())
    running = model.add_variables(coords=coords, name=f"{kind}_running", binary=True)
    _capacity_within_limits(model, capacity, built, sizes)
    _output_within_limits(model, output, running, sizes)

    by_place = [coefficients.hourly_eur_per_kg(problem, plant, zone) for zone in places["zone"]]
    cost = (output * xr.DataArray(np.reshape(by_place, output.shape), coords)).sum()
    cost += capacity.sum() * coefficients.capital_eur(problem, plant, 1)
    if operated.tank is not None:
        cost += operated.tank.sum() * coefficients.storage_eur_per_kg(problem, plant)
    return cost


def _capacity_within_limits(
    model: Model, capacity: Variable, built: Variable, sizes: xr.Dataset
) -> None:
    model.add_constraints(capacity >= built * sizes["smallest"], name=f"{capacity.name}_min")
    model.add_constraints(capacity <= built * sizes["largest"], name=f"{capacity.name}_max")


def _output_within_limits(
    model: Model, output: Variable, running: Variable, sizes: xr.Dataset
) -> None:
    """(4.19)"""
    model.add_constraints(output >= running * sizes["min_output"], name=f"{output.name}_min")
    model.add_constraints(output <= running * sizes["largest"], name=f"{output.name}_max")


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
