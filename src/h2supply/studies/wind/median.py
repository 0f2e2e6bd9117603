"""The heuristic of section 2.5.2: sites from the p-median problem, then cities for each site."""

import numpy as np
import pandas as pd
import xarray as xr

from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.solving import solver
from h2supply.studies.wind.problem import Plan, Problem
from h2supply.studies.wind.single import hybrid


@solver.by_label()
def median_sites(problem: Problem, count: int, settings: Solver) -> np.ndarray:
    """Return the `count` sites that give the fewest kg-km if each city is served by the nearest."""
    if count > problem.size:
        raise InputError(f"median_plants: {count} is more than the {problem.size} cities.")
    sites, cities = (pd.RangeIndex(problem.size, name=name) for name in ("site", "city"))
    model = solver.new_model()
    built = model.add_variables(coords=[sites], binary=True, name="built")
    serves = model.add_variables(0, coords=[sites, cities], name="serves")
    model.add_constraints(serves.sum("site") == 1, name="every city is served")
    model.add_constraints(serves - built <= 0, name="only from a plant")
    model.add_constraints(built.sum() == count, name="so many plants")
    kg_km = xr.DataArray(problem.distance_km * problem.demand_kg_per_h, [sites, cities])
    model.add_objective(serves * (kg_km + 1))  # the constant keeps the objective from being empty
    solver.solve(model, settings, "The p-median problem")
    return np.flatnonzero(built.solution > 0.5)


def median_heuristic(problem: Problem, count: int, settings: Solver) -> Plan:
    """Return a plan with plants at the p-median sites, whose cities `hybrid` chooses.

    A city that several plants want goes to the one that would lose most without it. The largest
    cities are settled first.
    """
    wants = {site: hybrid(problem, site) for site in median_sites(problem, count, settings)}

    def profit(site: int, members: np.ndarray) -> float:
        return max(float(problem.profit_eur_per_h(site, members)), 0) if members[site] else 0

    for city in np.argsort(-problem.demand_kg_per_h, kind="stable"):
        others = np.arange(problem.size) != city
        loss = {
            site: profit(site, members) - profit(site, members & others)
            for site, members in wants.items()
            if members[city] and members[site]
        }
        for loser in sorted(loss, key=loss.__getitem__)[:-1]:
            wants[loser] = wants[loser] & others
    built = [site for site, members in wants.items() if profit(site, members) > 0]
    return Plan.of(problem, built, [wants[site] for site in built])
