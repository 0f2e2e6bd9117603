"""Plants, depots and customers in every step of a tree of decisions, in arrays."""

from dataclasses import dataclass

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.growth.tier import Tier
from h2supply.facility_location.instance import Links


@dataclass(frozen=True, eq=False)
class Depots:
    """The tier between the plants and the customers, where it is to be chosen.

    In each step a depot takes at most one of its forms. Forms are in order of step and depot.
    """

    tier: Tier
    of_form: np.ndarray
    form_eur: np.ndarray  # what a form costs in its step, which is not negative
    load_per_size: np.ndarray  # by step


@dataclass(frozen=True, eq=False)
class Covers:
    """Sets of depots of which one must stand after a decision, at some least size."""

    decision: np.ndarray  # by cover
    least_size: np.ndarray
    members: Links  # from each depot to its covers


@dataclass(frozen=True, eq=False)
class GrowingNetwork:
    """Each step follows a decision. Its costs are for one year, and count at its `weight`.

    Customers and forms are those of all steps, one step after the other. A customer reaches the
    plants through a form. Without `depots`, each customer has one form of its own.
    """

    decision: np.ndarray  # by step
    weight: np.ndarray
    step: np.ndarray  # by customer
    demand: np.ndarray
    outside_eur: np.ndarray
    links: Links  # from the forms to the customers
    feeds: Links  # from the plants to the forms, with the cost of each unit of load
    plants: Tier
    capacity_per_size: np.ndarray  # by step and plant, as are the next two
    curve: np.ndarray  # the number of the running cost of a unit of capacity, in `curves`
    typical_price: np.ndarray  # of a unit of load, from which the search for a bound starts
    curves: list[Curve]
    fixed_eur: float
    room: np.ndarray  # by limit: the most that the tiers may add to it
    depots: Depots | None = None
    covers: Covers | None = None
