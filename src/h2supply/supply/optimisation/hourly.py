"""The model as the thesis writes it, with a binary per plant and hour. Brackets cite it."""

from dataclasses import replace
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
from h2supply.model.parts import Site
from h2supply.model.site import add_site, cost_expression, results, running_costs
from h2supply.solving import solver
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.carriers import Mode, Technology
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.decisions import Decisions
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.plant.operation import Operation
from h2supply.supply.plant.site_data import operating_rules, site_prices

MAX_VARIABLES = 3_000_000
_EUR = 1e-3  # The objective counts thousands of EUR.


@solver.by_label()
def solve_hourly(problem: Problem, settings: Solver) -> Decisions:
    model, plants = hourly_model(problem)
    outcome = solver.solve(model, settings, "Hour-by-hour model")
    return _decisions(model, problem, plants, outcome)


@solver.by_label()
def hourly_model(problem: Problem, per_eur: float = _EUR) -> tuple[Model, dict[str, Site]]:
    """Return the model, whose objective is the cost times `per_eur`, and its plants by kind."""
    _require_manageable(problem)
    model = solver.new_model()
    demand = xr.DataArray(problem.demand_kg_per_day)
    terms: list[LinearExpression] = []
    suppliers: list[LinearExpression] = []
    plants: dict[str, Site] = {}  # by kind

    if len(problem.sites):
        reachable = xr.DataArray(problem.reachable)  # (4.21)
        serves = model.add_variables(0, reachable.astype(int), name="serves", integer=True)
        limits = [limits_at(problem, "central")] * len(problem.sites)
        built = model.add_variables(coords=[problem.sites.index], name="central", binary=True)
        # Else negative prices and a minimum output could make a plant pay that only vents.
        model.add_constraints(built <= serves.sum("station"), name="every_plant_serves")
        mode = problem.modes[problem.supply.carrier]
        load = (serves * demand).sum("station")
        plants["central"] = _add_plants(model, problem, mode.plant, limits, built, load)
        terms += [_cost_eur(problem, mode.plant, plants["central"], problem.sites["zone"])]
        terms += [(serves * _delivery_eur(problem, mode)).sum()]
        suppliers += [serves.sum("site")]
    if problem.allows_onsite:
        limits = [limits_at(problem, "onsite", station) for station in problem.stations.index]
        built = model.add_variables(coords=[problem.stations.index], name="onsite", binary=True)
        mode, load = problem.modes["onsite"], built * demand  # (4.31)
        plants["onsite"] = _add_plants(model, problem, mode.plant, limits, built, load)
        terms += [_cost_eur(problem, mode.plant, plants["onsite"], problem.stations["zone"])]
        own_eur = total_eur(problem, coefficients.delivery(problem, mode, slice(None)))
        terms += [(built * pd.Series(own_eur, problem.stations.index)).sum()]
        suppliers += [1 * built]

    model.add_constraints(reduce(add, suppliers) == 1, name="one_source_per_station")  # (4.20)
    terms += [model.add_variables(1, 1, name="one") * sunk.fixed_eur(problem)]
    model.add_objective(reduce(add, terms) * per_eur)
    return model, plants


def _delivery_eur(problem: Problem, mode: Mode) -> xr.DataArray:
    way = (
        t.where(problem.reachable, 0)
        for t in (problem.road_km, problem.driving_h, problem.ferry_km)
    )
    return xr.DataArray(total_eur(problem, coefficients.delivery(problem, mode, slice(None), *way)))


def _add_plants(
    model: Model,
    problem: Problem,
    plant: Technology,
    limits: list[Limits],
    built: Variable,
    throughput: LinearExpression,
) -> Site:
    """Add the site model of all plants of one kind (4.18), and the limits that take binaries."""
    (places,) = built.indexes.values()
    limits_mw = pd.DataFrame(limits, places).to_xarray() * problem.mw_per_kg_per_h
    capacity = model.add_variables(0, coords=[places], name=f"{plant.kind}_capacity_mw")
    site = add_site(model, plant.kind, operating_rules(problem, plant), throughput, capacity)
    site.add_constraint("capacity_min", capacity >= built * limits_mw["smallest"])
    site.add_constraint("capacity_max", capacity <= built * limits_mw["largest"])

    power = site["electrolysis_mw"]  # (4.19)
    hourly = list(power.indexes.values())
    running = model.add_variables(coords=hourly, name=f"{plant.kind}_running", binary=True)
    site.add_constraint("output_min", power >= running * limits_mw["min_output"])
    site.add_constraint("output_max", power <= running * limits_mw["largest"])
    return site


def _cost_eur(
    problem: Problem, plant: Technology, site: Site, zones: pd.Series
) -> LinearExpression:
    """Return the yearly cost of all plants of one kind, in EUR: (4.3), (4.7) and (4.8)."""
    by_place = [site_prices(problem, plant, zone) for zone in zones]
    imports = np.stack([prices.import_eur_per_mwh for prices in by_place])
    running = running_costs(site, replace(by_place[0], import_eur_per_mwh=imports))
    eur_per_mw = coefficients.capital_eur(problem, plant, 1) / problem.mw_per_kg_per_h
    return cost_expression(site, running) + _capacity(site).sum() * eur_per_mw


def _capacity(site: Site) -> Variable:
    return site.model[f"{site.name}_capacity_mw"]


def _decisions(
    model: Model, problem: Problem, plants: dict[str, Site], outcome: solver.Outcome
) -> Decisions:
    sources: dict[str, str] = {}
    if len(problem.sites):
        serves = model["serves"].solution.to_series()
        sources = {station: site for site, station in serves.index[serves > 0.5]}
    onsite = problem.stations.index.difference(list(sources))
    central = sorted(set(sources.values()))
    operations = {kind: _operations(site) for kind, site in plants.items()}
    return Decisions(
        central={site: operations["central"][site] for site in central},
        onsite={station: operations["onsite"][station] for station in onsite},
        sources=sources,
        cost_eur=outcome.objective / _EUR,
        bound_eur=outcome.bound / _EUR,
        timed_out=outcome.timed_out,
    )


def _operations(site: Site) -> dict[str, Operation]:
    found, capacities_mw = results(site), _capacity(site).solution.to_series()
    return {
        str(place): Operation.of_results(
            mw / site.rules.electrolysis_mwh_per_kg,
            {name: amounts[at] for name, amounts in found.items()},
            cost_eur=nan,
            slope=nan,
        )
        for at, (place, mw) in enumerate(capacities_mw.items())
    }


def _require_manageable(problem: Problem) -> None:
    sites, stations = len(problem.sites), len(problem.stations)
    plants = sites + stations if problem.allows_onsite else sites
    count = len(problem.factors) * (2 * HOURS_PER_DAY * plants + sites * stations)
    if count > MAX_VARIABLES:
        raise InputError(
            f"supply.formulation: the hourly model would have {count:,} variables, more than the "
            f"limit of {MAX_VARIABLES:,}. The decomposed one finds the same optimum."
        )
