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
from h2supply.supply.optimisation.candidates import Candidates
from h2supply.supply.plant.chords import Chords
from h2supply.supply.plant.operation import CurvePlanner
from h2supply.supply.plant.planners import PlantOption


class PlantSizing(Sizing):
    """Gives the master problem its plants, and the chords and cuts of their costs.

    A shortlisted link comes with only the capacities that can be best for it. With `every_size`,
    each link comes with all of them, as a constraint on capacity would need.
    """

    def __init__(self, candidates: Candidates, every_size: bool = False) -> None:
        self._candidates, self._every_size = candidates, every_size
        self._central: dict[PlantOption, Chords] = {}
        self._touched: dict[PlantOption, Curve] = {}  # the curve whose knots its chords touch
        self._onsite: dict[int, Chords] = {}

    def labels(self, instance: Instance) -> tuple[pd.DataFrame, pd.Index]:
        """Return the master problem's table of plants, and the names of the offtakers.

        A central plant bears its site's name, and an on-site plant its station's with a suffix.
        """
        problem = self._candidates.problem
        places = {site: ("central", site) for site in problem.sites.index}
        for station in problem.offtakers.index[instance.with_outside_option]:
            name = station + ONSITE_SUFFIX
            while name in places:
                name += ONSITE_SUFFIX
            places[name] = "onsite", station
        idle, rows = sunk.idle_plants(problem), []
        for place in places.values():
            mw_per_kg_per_day = problem.plant_at(*place, "gas").electrolyser_mw(1)
            idle_mw = idle[place].capacity_mw if place in idle else 0.0
            rows.append((mw_per_kg_per_day, idle_mw, place in idle))
        columns = ["mw_per_kg_per_day", "idle_mw", "stands"]
        return pd.DataFrame(rows, pd.Index(places, name="plant"), columns), problem.offtakers.index

    def chords(self, instance: Instance, facility: int, piece: int) -> Sequence[Chord]:
        option = self._candidates.options[facility]
        convex = instance.curves[instance.curve[facility]].convex_pieces[piece]
        if self._is_known_by_curve(option):
            size = self._candidates.size(option, convex.loads[-1] / (1 + 1e-11))
            return [Chord.of_piece(convex, HOURS_PER_DAY * size.capacity_kg_per_h)]
        chords = self._of_facility(instance, facility)
        if self._every_size:
            return chords.all()
        return chords.best_between(convex.loads[0], convex.loads[-1])

    def outside(self, instance: Instance, customer: int) -> Outside:
        if chords := self._of_customer(instance, customer):
            return Outside(self._candidates.own_station_eur[customer], chords.all())
        demand = instance.demand[customer]
        best = self._candidates.size(self._candidates.onsite_option(customer), demand)
        chord = Chord.of_one_load(demand, HOURS_PER_DAY * best.capacity_kg_per_h)
        return Outside(instance.outside_eur[customer], [chord])

    def refine(self, instance: Instance, assignment: np.ndarray) -> bool:
        loads, tolerance = instance.loads(assignment), self._candidates.too_low
        is_refined = [
            self._of_facility(instance, facility).refine(loads[facility], tolerance)
            for facility in np.flatnonzero(loads)
            if not self._is_known_by_curve(self._candidates.options[facility])
        ]
        return any(is_refined)

    def _is_known_by_curve(self, option: PlantOption) -> bool:
        """Return whether the master problem takes this plant's cost from its curve alone.

        A minimum output makes the running cost non-convex, so that no tangent lies under it. Where
        stations add up to few throughputs, the curve is exact all the same. Each piece of it then
        stands for a plant of one capacity.
        """
        return self._candidates.has_exact_curves and option.planner.convex is not option.planner

    def _of_facility(self, instance: Instance, facility: int | np.integer) -> Chords:
        option = self._candidates.options[facility]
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

    def _of_customer(self, instance: Instance, customer: int) -> Chords | None:
        """Return the chords of a station's own plant, or None if only the best size is wanted."""
        option, demand = self._candidates.onsite_option(customer), instance.demand[customer]
        if not (self._every_size and isinstance(option.planner, CurvePlanner)):
            return None
        if customer not in self._onsite:
            self._onsite[customer] = Chords(option.planner, option.limits, (demand, demand))
        self._onsite[customer].touch([demand])
        self._onsite[customer].refine(demand, self._candidates.too_low)
        return self._onsite[customer]
