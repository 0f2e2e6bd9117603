"""The plants of the master problem: their names, and the chords and cuts of their costs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import Instance
from h2supply.facility_location.shortlist import Chord, Outside, Sizing
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.cost import sunk
from h2supply.supply.data.existing import ONSITE_SUFFIX
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.facilities import Facilities
from h2supply.supply.plant.chords import Chords
from h2supply.supply.plant.operation import CurvePlanner
from h2supply.supply.plant.planners import PlantOption


def possible_plants(problem: Problem, hosts: pd.DataFrame) -> pd.DataFrame:
    """Return the master's plants: one for each site, and one on site at each of these offtakers.

    Each bears its place's name, with a suffix where a site has that already. Besides the master's
    columns, it has its `kind`, its `zone, lat, lon`, and its `place` in the problem.
    """
    places = {site: ("central", site) for site in problem.sites.index}
    for host in hosts.index:
        name = host
        while name in places or (name != host and name in hosts.index):
            name += ONSITE_SUFFIX
        places[name] = "onsite", host
    plants = pd.concat([table[["zone", "lat", "lon"]] for table in (problem.sites, hosts)])
    plants = plants.astype({"lat": float, "lon": float}).set_axis(pd.Index(places, name="plant"))
    idle, kinds = sunk.idle_plants(problem), [problem.kind_at(*each) for each in places.values()]
    return plants.assign(
        kind=kinds,
        place=list(places.values()),
        mw_per_kg_per_day=np.where(np.equal(kinds, "source"), 0.0, problem.mw_per_kg_per_day),
        idle_mw=[idle[place].capacity_mw if place in idle else 0.0 for place in places.values()],
        stands=[place in idle for place in places.values()],
    )


class PlantSizing(Sizing):
    """Gives each shortlisted link only the capacities that can be best for it."""

    def __init__(self, facilities: Facilities) -> None:
        self._facilities = facilities
        self._central: dict[PlantOption, Chords] = {}
        self._touched: dict[PlantOption, Curve] = {}  # the curve whose knots its chords touch

    def labels(self, instance: Instance) -> tuple[pd.DataFrame, pd.Index]:
        problem = self._facilities.problem
        plants = possible_plants(problem, problem.offtakers.iloc[instance.with_outside_option])
        return plants, problem.offtakers.index

    def chords(self, instance: Instance, facility: int, piece: int) -> Sequence[Chord]:
        option = self._facilities.options[facility]
        convex = instance.curves[instance.curve[facility]].convex_pieces[piece]
        if self._is_known_by_curve(option):
            size = self._facilities.size(option, convex.loads[-1] / (1 + 1e-11))
            return [Chord.of_piece(convex, HOURS_PER_DAY * size.capacity_kg_per_h)]
        return self._of_facility(instance, facility).best_between(convex.loads[0], convex.loads[-1])

    def outside(self, instance: Instance, customer: int) -> Outside:
        demand = instance.demand[customer]
        best = self._facilities.size(self._facilities.onsite_option(customer), demand)
        chord = Chord.of_one_load(demand, HOURS_PER_DAY * best.capacity_kg_per_h)
        return Outside(instance.outside_eur[customer], [chord])

    def refine(self, instance: Instance, assignment: np.ndarray) -> bool:
        loads, tolerance = instance.loads(assignment), self._facilities.too_low
        is_refined = [
            self._of_facility(instance, facility).refine(loads[facility], tolerance)
            for facility in np.flatnonzero(loads)
            if not self._is_known_by_curve(self._facilities.options[facility])
        ]
        return any(is_refined)

    def _is_known_by_curve(self, option: PlantOption) -> bool:
        """Return whether the master problem takes this plant's cost from its curve alone.

        A minimum output makes the running cost non-convex, so that no tangent lies under it. Where
        stations add up to few throughputs, the curve is exact all the same. Each piece of it then
        stands for a plant of one capacity.
        """
        return self._facilities.has_exact_curves and option.planner.convex is not option.planner

    def _of_facility(self, instance: Instance, facility: int | np.integer) -> Chords:
        option = self._facilities.options[facility]
        curve = instance.curves[instance.curve[facility]]
        least, most = instance.demand.min(), curve.loads[-1]
        if option not in self._central:
            planner = option.planner.convex
            assert isinstance(planner, CurvePlanner)
            self._central[option] = Chords(planner, option.limits, (least, most))
        if self._touched.get(option) is not curve:
            self._central[option].touch(curve.loads.clip(least, most))
            self._touched[option] = curve
        return self._central[option]
