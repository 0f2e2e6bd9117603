"""A plan as tables, and its check apart from the solver."""

from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd

from h2supply.errors import SolveError
from h2supply.solving import solver
from h2supply.studies.solar.model import USD_PER_UNIT
from h2supply.studies.solar.problem import Problem, whole
from h2supply.studies.solar.settings import Hubs

# What a solver's own tolerances may leave behind, as a share.
_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Plan:
    hubs: pd.DataFrame
    """The chosen sites, with `kg_per_day`, `pv_km2`, `pv_mwp` and `storage_kg`."""
    routes: pd.DataFrame
    """`site, destination, distance_km, kg_per_day, trips_per_day, trucks`."""
    costs_usd_per_year: dict[str, float]
    bound_usd_per_year: float
    timed_out: bool

    @property
    def cost_usd_per_year(self) -> float:
        return sum(self.costs_usd_per_year.values())

    @property
    def outcome(self) -> solver.Outcome:
        return solver.Outcome.of_cost(
            self.cost_usd_per_year, self.bound_usd_per_year, self.timed_out
        )

    @property
    def gap(self) -> float:
        return round(self.outcome.gap, 12)


def plan_of(model: linopy.Model, problem: Problem, outcome: solver.Outcome) -> Plan:
    """Return the plan in a solved model, with its costs computed afresh from its tables."""
    routes = _routes(model, problem)
    built = _hubs(routes, problem)
    costs = problem.costs_usd_per_year(
        hubs=len(built),
        pv_mwp=built["pv_mwp"].sum(),
        kg_per_day=built["kg_per_day"].sum(),
        trucks=routes["trucks"].sum(),
        trip_km_per_day=routes["trips_per_day"] @ routes["distance_km"],
    )
    costs = {name: float(usd) for name, usd in costs.items()}
    return Plan(built, routes, costs, outcome.bound * USD_PER_UNIT, outcome.timed_out)


def check_plan(plan: Plan, problem: Problem, hubs: Hubs) -> None:
    """Raise `SolveError` unless the plan's own tables meet every constraint."""
    routes, built, truck, slack = plan.routes, plan.hubs, problem.truck, 1 + _TOLERANCE
    demand = problem.demand_kg_per_day
    delivered = routes.groupby("destination")["kg_per_day"].sum().reindex(demand.index)
    shipped = routes.groupby("site")["kg_per_day"].sum()
    sun = problem.sites["irradiation_kwh_per_m2_day"]
    made = (1000 * built["pv_mwp"] * sun * problem.hub.yield_kg_per_kwh)[shipped.index]
    trips = routes["trips_per_day"]
    hours = trips * (2 * routes["distance_km"] / truck.speed_km_per_h + truck.loading_hours)
    holds = {
        "demand is met": delivered * slack >= demand,
        "hubs make what they ship": shipped <= made * slack,
        "panels fit the land": built["pv_km2"] <= problem.max_pv_km2[built.index] * slack,
        "trips carry the hydrogen": routes["kg_per_day"] <= trips * truck.capacity_kg * slack,
        "trucks make the trips": hours <= routes["trucks"] * truck.hours_per_day * slack,
        "the number of hubs is as asked": hubs in ("best", len(built)),
        "the cost is not below its bound": plan.cost_usd_per_year * slack
        >= plan.bound_usd_per_year,
    }
    if broken := [rule for rule, held in holds.items() if not np.all(held)]:
        raise SolveError(f"The solver's plan fails the check that {broken[0]}.")


def _routes(model: linopy.Model, problem: Problem) -> pd.DataFrame:
    """Return the routes in use, without the spare trips and trucks that a solver's gap allows."""
    loads, trips = (model[name].solution.to_pandas() for name in ("loads_per_day", "trips_per_day"))
    trips = np.minimum(trips.round(), whole(loads))
    trips = trips.mul(model["built"].solution.to_pandas().round(), axis="index")
    columns = {
        "distance_km": problem.distance_km,
        "kg_per_day": loads * problem.truck.capacity_kg,
        "trips_per_day": trips.astype(int),
        "trucks": whole(trips * problem.trucks_per_trip).astype(int),
    }
    routes = pd.DataFrame({name: table.stack() for name, table in columns.items()})
    return routes[routes["trips_per_day"] > 0].reset_index()


def _hubs(routes: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    kg = routes.groupby("site")["kg_per_day"].sum().sort_values(ascending=False)
    pv_km2 = kg / problem.kg_per_day_per_km2[kg.index]
    return problem.sites.loc[kg.index].assign(
        kg_per_day=kg,
        pv_km2=pv_km2,
        pv_mwp=pv_km2 * problem.mwp_per_km2,
        storage_kg=kg * problem.hub.storage_days,
    )
