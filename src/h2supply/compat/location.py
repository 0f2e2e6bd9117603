"""Facility location for one carrier, in dense matrices, and the convex curves that it took."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from typing_extensions import deprecated

from h2supply.config.common import Solver
from h2supply.facility_location import curve
from h2supply.facility_location.curve import Curve, _from_zero, _on_line, through
from h2supply.facility_location.greedy import greedy_assignment
from h2supply.facility_location.instance import OUTSIDE, Instance, Links
from h2supply.facility_location.penalties import forced_net_eur
from h2supply.facility_location.relaxation import climb
from h2supply.facility_location.responses import Dual
from h2supply.facility_location.shortlist import best_assignment
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import Planner

MAX_INITIAL_TANGENTS = 24

_use_locate = deprecated("Use h2supply.facility_location.search.locate.")


@dataclass(frozen=True, eq=False)
class Location:
    """A facility location problem whose sites and stations are indexed by position.

    An infinite cost marks an option that does not exist.
    """

    demand: np.ndarray
    delivery_eur: np.ndarray  # site × station
    onsite_eur: np.ndarray
    fixed_eur: float
    zones: np.ndarray  # of the sites
    curves: dict[str, Curve]
    levels: dict[str, pd.Series] | None = None  # the true cost at each attainable load

    @cached_property
    def instance(self) -> Instance:
        curves = self.curves | {z: through(cost.items()) for z, cost in (self.levels or {}).items()}
        site, station = np.nonzero(np.isfinite(self.delivery_eur))
        return Instance(
            self.demand,
            self.onsite_eur,
            Links(site, station, self.delivery_eur[site, station]),
            site=np.arange(len(self.zones)),
            opening_eur=np.zeros(len(self.zones)),
            curve=pd.Index(curves).get_indexer(self.zones),
            curves=list(curves.values()),
            fixed_eur=self.fixed_eur,
        )

    def sites_of(self, sources: np.ndarray) -> np.ndarray:
        return np.where(sources == OUTSIDE, OUTSIDE, self.instance.links.facility[sources])


@_use_locate
def choose_sources(
    location: Location, allowed: np.ndarray, settings: Solver
) -> tuple[np.ndarray, float, bool]:
    instance, links = location.instance, location.instance.links
    rows = [
        (link, piece)
        for link in np.flatnonzero(allowed[links.facility, links.customer])
        for piece in range(len(instance.curves[instance.curve[links.facility[link]]].convex_pieces))
    ]
    sources, *outcome = best_assignment(
        instance, pd.DataFrame(rows, columns=["link", "piece"]), settings
    )
    return location.sites_of(sources), outcome[0], bool(outcome[1])


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A lower bound on the cost of a facility location problem, with a penalty for each link.

    No plan costs less than `bound_eur`, nor less than that plus the penalty of its links.
    """

    bound_eur: float
    penalty_eur: np.ndarray
    prices_eur: np.ndarray


@_use_locate
def relax(location: Location, tolerance: float, deadline: float) -> Relaxation:
    instance, penalty = location.instance, np.full(location.delivery_eur.shape, np.inf)
    *_, dual = climb(instance, tolerance, deadline)
    for site in np.unique(instance.links.facility):
        links = instance.links.of(np.array([site]))
        forced = forced_net_eur(instance, site, links, dual.multipliers).min(axis=0)
        penalty[site, instance.links.customer[links]] = forced - min(dual.net_eur[site], 0)
    return Relaxation(dual.bound_eur, penalty, dual.multipliers)


@_use_locate
def greedy_sources(location: Location, relaxation: Relaxation) -> np.ndarray | None:
    every = np.ones(len(location.zones))
    dual = Dual(relaxation.bound_eur, relaxation.prices_eur, net_eur=0 * every, usage=every)
    sources = greedy_assignment(location.instance, dual)
    return None if sources is None else location.sites_of(sources)


@deprecated("Use `through`, whose curves need not be convex.")
def lower_hull(loads: Iterable[float], costs_eur: Iterable[float]) -> Curve:
    """Return the highest convex curve that passes above none of these points."""
    hull: list[tuple[float, float]] = []
    for load, cost in sorted(zip(loads, costs_eur, strict=True)):
        if hull and load - hull[-1][0] <= 1e-9 * load:
            cost = min(cost, hull.pop()[1])
        while len(hull) > 1 and _on_line(hull[-2], hull[-1], load) >= cost - 1e-12 * abs(cost):
            hull.pop()
        hull.append((load, cost))
    return _from_zero(hull)


class Tangents(curve.Tangents):
    def __init__(self, planner: Planner, limits: Limits, low: float, high: float) -> None:
        def cost_and_slope(load: float) -> tuple[float, float]:
            operation = planner.operate(load, limits)
            return operation.cost_eur, operation.slope

        super().__init__(cost_and_slope, low, high)
        self._planner = planner

    @deprecated("Use `add`, where `above` leaves too much doubt.")
    def refine(self, tolerance_eur_per_load: float) -> None:
        """Add tangents where two neighbours meet furthest below the chord between them."""
        while len(self._touching) < MAX_INITIAL_TANGENTS / (1 if self._planner.is_quick else 2):
            errors = [(depth / load, load) for load, _, depth in self._corners()]
            error, load = max(errors, default=(0, 0))
            if error <= tolerance_eur_per_load or not self.add(load):
                return

    @deprecated("Use `through(tangents.knots())`.")
    def curve(self) -> Curve:
        return through(self.knots())
