"""The search for stations and plants together, and the bound on their total cost."""

from dataclasses import dataclass, replace

import numpy as np

from h2supply.facility_location.tiers.bound import lower_bound
from h2supply.facility_location.tiers.network import Cover, TwoTierNetwork
from h2supply.facility_location.tiers.search import locate_in_tiers
from h2supply.solving.deadline import Deadline
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.optimisation.selection import Selection
from h2supply.supply.optimisation.unsold import require_sales
from h2supply.supply.solution.plan import Plan

CURVE_SHARE = 0.2  # of the solver's gap, by which the curves may be too low
_FINEST, _COARSEST = 5e-5, 5e-4


@dataclass(frozen=True, eq=False)
class Chosen:
    selection: Selection
    covers: tuple[Cover, ...]  # all that AFIR was found to ask for
    is_late: bool


def choose(outlets: Outlets, deadline: Deadline) -> Chosen:
    """Search for the stations, and raise an `InputError` if they cannot sell what they must."""
    network = _network(outlets)
    settings = deadline.limiting(outlets.plants.solver)
    layout, covers = locate_in_tiers(network, settings, outlets.unmet)
    selection, is_late = outlets.selection(network, layout), deadline.has_passed
    require_sales(outlets.choice, selection.points, network, is_late)
    return Chosen(selection, covers, is_late)


def total_bound_eur(
    outlets: Outlets, plan: Plan, enough_eur: float, covers: tuple[Cover, ...] = ()
) -> float:
    """Return a bound under the total of any stations and supply, which stops at `enough_eur`.

    It rises sooner if the plan's plants are about the right ones.
    """
    network = _network(outlets)
    network = replace(network, covers=covers or network.covers)
    return lower_bound(network, outlets.plants_of(plan), enough_eur, outlets.plants.deadline)


def _network(outlets: Outlets) -> TwoTierNetwork:
    tolerance = np.clip(CURVE_SHARE * outlets.plants.solver.gap, _FINEST, _COARSEST)
    return outlets.network(float(tolerance))
