"""The fast formulation, in which each plant's hours are solved apart from the siting.

The site model gives a plant's running cost, `Facilities` makes that a curve for the search, and
`PlantSizing` makes it chords and cuts for the master problem. All are refined where a plan lies.
"""

from h2supply.config.common import Solver
from h2supply.facility_location.search import CURVE_SHARE, locate
from h2supply.supply.optimisation.decisions import Decisions
from h2supply.supply.optimisation.facilities import Facilities
from h2supply.supply.optimisation.sizing import PlantSizing
from h2supply.supply.plant.planners import Plants


def solve_decomposed(plants: Plants, settings: Solver) -> Decisions:
    facilities = Facilities(plants, CURVE_SHARE * settings.gap)
    settings = plants.deadline.limiting(settings)
    found = locate(facilities, settings, "Choosing sites", sizing=PlantSizing(facilities))
    is_late = found.timed_out or facilities.is_cut_short
    return facilities.decisions(found.assignment, found.bound_eur, is_late)
