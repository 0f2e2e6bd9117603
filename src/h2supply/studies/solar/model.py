"""The mixed-integer program: where to build, how much, and which trucks run where."""

from functools import reduce
from operator import add

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from h2supply.solving.solver import by_label, new_model
from h2supply.studies.solar.problem import Problem, whole
from h2supply.studies.solar.settings import Hubs

# Money is in millions and hydrogen in truckloads a day, which keeps the coefficients near 1.
USD_PER_UNIT = 1e6


@by_label()
def build_model(problem: Problem, hubs: Hubs) -> linopy.Model:
    model = new_model()
    sites, destinations = problem.sites.index, problem.demand_kg_per_day.index
    routes = [sites, destinations]
    most_trips, most_trucks = xr.DataArray(problem.full_trips), xr.DataArray(problem.full_trucks)
    model.add_variables(coords=[sites], binary=True, name="built")
    model.add_variables(0, coords=[sites], name="pv_km2")
    model.add_variables(0, coords=routes, name="loads_per_day")
    model.add_variables(0, most_trips, coords=routes, integer=True, name="trips_per_day")
    model.add_variables(0, most_trucks, coords=routes, integer=True, name="trucks")

    _panels_fit_the_land(model, problem)
    _hubs_ship_what_they_make(model, problem)
    _demand_is_met(model, problem)
    _trips_carry_the_hydrogen(model)
    _trucks_make_the_trips(model, problem)
    _only_hubs_ship(model, problem)
    if hubs == 1:
        _one_hub_makes_every_trip(model, problem)
    else:
        _no_hub_is_idle(model, problem)
        _every_trip_is_made(model, problem)
    if hubs != "best":
        model.add_constraints(model["built"].sum() == hubs, name="number_of_hubs")
    model.add_objective(_yearly_cost_usd(model, problem) / USD_PER_UNIT)
    return model


def _loads(kg: pd.Series, problem: Problem) -> xr.DataArray:
    return xr.DataArray(kg / problem.truck.capacity_kg)


def _output_loads_per_day(model: linopy.Model, problem: Problem) -> linopy.LinearExpression:
    """Return each site's output, in truckloads a day: equations (1) and (2).

    The paper's product with `built` moves to equation (3), where it is linear.
    """
    return model["pv_km2"] * _loads(problem.kg_per_day_per_km2, problem)


def _panels_fit_the_land(model: linopy.Model, problem: Problem) -> None:
    """Limit the panels to a site's usable land, and to sites that are built: equation (3)."""
    land_km2 = model["built"] * xr.DataArray(problem.max_pv_km2)
    model.add_constraints(model["pv_km2"] <= land_km2, name="land")


def _hubs_ship_what_they_make(model: linopy.Model, problem: Problem) -> None:
    """Limit what each hub ships to what it makes: equation (5)."""
    shipped = model["loads_per_day"].sum("destination")
    model.add_constraints(shipped <= _output_loads_per_day(model, problem), name="output")


def _demand_is_met(model: linopy.Model, problem: Problem) -> None:
    """Make the deliveries to each destination equal its demand: equation (6).

    It is an equality, so that no hub reaches its minimum by shipping a surplus.
    """
    delivered = model["loads_per_day"].sum("site")
    model.add_constraints(delivered == _loads(problem.demand_kg_per_day, problem), name="demand")


def _trips_carry_the_hydrogen(model: linopy.Model) -> None:
    """Require enough trips on each route to carry its hydrogen: equation (7)."""
    model.add_constraints(model["trips_per_day"] >= model["loads_per_day"], name="trips")


def _trucks_make_the_trips(model: linopy.Model, problem: Problem) -> None:
    """Require enough trucks on each route to make its trips: equations (8) and (9).

    The ratio is the fewest trucks per trip that whole trucks can achieve. That admits the same
    plans as the plain ratio, and gives a better bound.
    """
    ratio, most = xr.DataArray(problem.trucks_per_trip), problem.full_trips.to_numpy()
    counts = (np.minimum(count, most) for count in range(1, int(most.max()) + 1))
    fewest = reduce(np.minimum, (whole(ratio.to_numpy() * trips) / trips for trips in counts))
    needed = model["trips_per_day"] * ratio.copy(data=fewest)
    model.add_constraints(model["trucks"] >= needed, name="fleet")


def _only_hubs_ship(model: linopy.Model, problem: Problem) -> None:
    """Allow shipments only from sites that are built.

    Equations (3) and (5) imply this, but it is far tighter when stated route by route.
    """
    most = model["built"] * _loads(problem.demand_kg_per_day, problem)
    model.add_constraints(model["loads_per_day"] <= most, name="only_hubs_ship")


def _no_hub_is_idle(model: linopy.Model, problem: Problem) -> None:
    least_kg = min(problem.hub.min_output_kg_per_day, problem.total_kg_per_day)
    least = model["built"] * (least_kg / problem.truck.capacity_kg)
    model.add_constraints(model["loads_per_day"].sum("destination") >= least, name="minimum_output")


def _one_hub_makes_every_trip(model: linopy.Model, problem: Problem) -> None:
    """Give a single hub all the trips and trucks that the demand needs.

    Equations (6) to (8) imply this, but with it the relaxation rounds up as a plan must.
    """
    for name, full in (("trips_per_day", problem.full_trips), ("trucks", problem.full_trucks)):
        model.add_constraints(
            model[name] == model["built"] * xr.DataArray(full), name=f"all_{name}"
        )


def _every_trip_is_made(model: linopy.Model, problem: Problem) -> None:
    """Require the whole number of trips that each destination needs, from all hubs together.

    This does for several hubs, which may share a destination, what `_one_hub_makes_every_trip` does
    for one.
    """
    arriving = model["trips_per_day"].sum("site")
    model.add_constraints(arriving >= xr.DataArray(problem.full_trips), name="all_trips")


def _yearly_cost_usd(model: linopy.Model, problem: Problem) -> linopy.LinearExpression:
    """Return the total cost, in USD a year: equation (10)."""
    costs = problem.costs_usd_per_year(
        hubs=model["built"].sum(),
        pv_mwp=model["pv_km2"].sum() * problem.mwp_per_km2,
        kg_per_day=_output_loads_per_day(model, problem).sum() * problem.truck.capacity_kg,
        trucks=model["trucks"].sum(),
        trip_km_per_day=(model["trips_per_day"] * xr.DataArray(problem.distance_km)).sum(),
    )
    return reduce(add, costs.values())
