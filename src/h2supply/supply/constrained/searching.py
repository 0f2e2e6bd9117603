"""The search for given stations at prices on the totals, and the shortlist that it gives."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd

from h2supply.facility_location.penalties import likeliest_links
from h2supply.facility_location.search import CURVE_SHARE, Solution, locate
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.prices import Prices
from h2supply.supply.optimisation.decisions import make_plan
from h2supply.supply.optimisation.facilities import Facilities
from h2supply.supply.plant.operation import Operation
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan

_MOST_TIGHTENINGS = 4


@dataclass(frozen=True, eq=False)
class Searched:
    """A plan at its true cost, and the search that found it at the priced one."""

    plan: Plan
    facilities: Facilities
    solution: Solution

    def shortlist(self, room_eur: float, count: int) -> tuple[pd.DataFrame, float]:
        """Return the likeliest ways, and the least priced cost of any plan that uses another.

        No way is returned that would add more than `room_eur` to the priced bound.
        """
        instance, dual, problem = self.solution.instance, self.solution.dual, self.plan.problem
        if instance is None or dual is None:
            return ways_of.on_site(problem), inf
        links, penalty_eur = likeliest_links(instance, dual, room_eur, count)
        ways = self.facilities.ways(links["link"].unique())
        return ways_of.joined([ways, ways_of.on_site(problem)]), dual.bound_eur + penalty_eur


def search_at(prices: Prices | None, unpriced: Plants, gap: float, works: Plan | None) -> Searched:
    """Search without the master. The solution's cost and bound include the prices."""
    problem, plants = unpriced.problem, unpriced.of(unpriced.problem, prices)
    facilities = Facilities(plants, CURVE_SHARE * gap)
    settings = plants.deadline.limiting(plants.solver, gap=gap)
    for _ in range(_MOST_TIGHTENINGS):
        found = locate(facilities, settings, "Pricing the limits", is_proof_needed=False)
        assert found.instance
        if facilities.are_curves_quick or not facilities.tighten(found.instance, found.assignment):
            break
    decisions = facilities.decisions(found.assignment, -inf, late=False)
    nothing = np.zeros(len(problem.prices_eur_per_mwh))
    idle = prices.idle_plants.items() if prices else ()
    central = {site: Operation(size, nothing, 0, 0) for site, (size, _) in idle}
    decisions = replace(decisions, central=dict(sorted((central | {**decisions.central}).items())))
    plan = make_plan(problem, decisions, plants.solver.gap)
    return Searched(replace(plan, objective_eur=plan.cost_eur, works=works), facilities, found)
