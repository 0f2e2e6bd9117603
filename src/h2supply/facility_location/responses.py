"""What each facility would do on its own, if each customer paid a multiplier to be served."""

from dataclasses import dataclass

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import Instance, spans


@dataclass(frozen=True, eq=False)
class Response:
    net_eur: np.ndarray  # by facility: at least this once it opens, and exactly this if negative
    load: np.ndarray  # by facility
    links: np.ndarray  # that may be worth serving, by facility and then best first
    before: np.ndarray  # for each of those, the load of its facility's better links

    def shares(self, opened: np.ndarray, facility: np.ndarray, size: np.ndarray) -> np.ndarray:
        """Return the share of each of `links` that is served, given its facility and its size."""
        return (((opened * self.load)[facility] - self.before) / size).clip(0, 1)


@dataclass(frozen=True, eq=False)
class Dual:
    """A set of Lagrangian multipliers, and the lower bound that they give."""

    bound_eur: float
    multipliers: np.ndarray
    net_eur: np.ndarray  # by facility, as in `Response`
    usage: np.ndarray  # by facility: how often it has opened of late


class Responder:
    """Finds the load at which each facility's net cost is least, at given multipliers.

    A facility takes customers in order of what they pay per unit, and may take part of the last.
    Its net cost is then piecewise linear in its load, and least at the end of a customer or at a
    knot of its curve. Multipliers must not be above the cost of the outside option.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, links = instance, instance.links
        shapes = np.array([_shape(curve) for curve in instance.curves])[instance.curve]
        self._least_slope, self._slope, self._small_load, self._floor_eur = shapes.T

        size = instance.demand[links.customer]
        least_eur = links.cost_eur + self._least_slope[links.facility] * size
        self._useful = np.flatnonzero(least_eur < instance.outside_eur[links.customer])
        self._facility, self._customer = links.facility[self._useful], links.customer[self._useful]
        self._size, self._cost_eur = size[self._useful], links.cost_eur[self._useful]
        self._break_even = self._cost_eur + self._slope[self._facility] * self._size
        self._starts = np.searchsorted(self._facility, np.arange(len(instance.site) + 1))

        knots = [_convex_knots(curve) for curve in instance.curves]
        self._knots = np.concatenate(knots)
        self._knot_starts = np.cumsum([0, *map(len, knots)])

    def respond(self, multipliers: np.ndarray) -> Response:
        net, taken = self._worth_sorting(multipliers)
        gain = (multipliers[self._customer[taken]] - self._cost_eur[taken]) / self._size[taken]
        best = self.to_offers(self._facility[taken], self._size[taken], gain)
        active = np.isfinite(best.net_eur)
        net[active] = np.maximum(net[active], np.minimum(best.net_eur[active], 0))
        return Response(net, best.load, self._useful[taken[best.links]], best.before)

    def to_offers(self, facility: np.ndarray, size: np.ndarray, gain: np.ndarray) -> Response:
        """Return each facility's best response to offers of load, each with its gain per unit.

        The net cost of a facility without any offer is infinite.
        """
        instance, load = self.instance, np.zeros(len(self.instance.site))
        least = np.full(len(load), np.inf)
        if not len(facility):
            return Response(least, load, np.empty(0, int), load[:0])
        order = np.argsort(facility + (gain.max() - gain) / (2 * np.ptp(gain) + 1))
        facility, size, gain = facility[order], size[order], gain[order]

        starts = np.flatnonzero(np.diff(facility, prepend=-1))
        counts, active = np.diff(starts, append=len(order)), facility[starts]
        all_loads, all_paid = size.cumsum(), (size * gain).cumsum()
        load_before, paid_before = (np.append(0, sums)[starts] for sums in (all_loads, all_paid))
        loads = all_loads - load_before.repeat(counts)
        paid = all_paid - paid_before.repeat(counts)

        # The ends of customers, and then the knots, each with the customer that it falls into.
        first, last = (self._knot_starts[instance.curve[active] + end] for end in (0, 1))
        knots, group = self._knots[spans(first, last)], np.arange(len(active)).repeat(last - first)
        inside = knots < loads[starts + counts - 1][group]
        knots, group = knots[inside], group[inside]
        within = np.searchsorted(all_loads, load_before[group] + knots)
        within = within.clip(starts[group], (starts + counts - 1)[group])
        ends = np.flatnonzero(loads <= instance.max_load[facility])
        link, tried = np.append(ends, within), np.append(loads[ends], knots)
        nets = instance.open_eur(facility[link], tried) - paid[link]
        nets += (loads[link] - tried) * gain[link]

        np.minimum.at(least, facility[link], nets)
        best = nets == least[facility[link]]
        load[facility[link[best]]] = tried[best]
        return Response(least, load, order, loads - size)

    def _worth_sorting(self, multipliers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return a bound on each facility's net cost, and the links of those that may yet pay."""
        count = len(self.instance.site)
        surplus = multipliers[self._customer] - self._break_even
        strong = np.flatnonzero(surplus > 0)
        facility = self._facility[strong]
        net = (
            self.instance.opening_eur
            + self._floor_eur
            - np.bincount(facility, surplus[strong], count)
        )
        # A facility that these do not fill past its small load has cheap room for weaker links.
        small = np.bincount(facility, self._size[strong], count) < self._small_load
        spare = np.flatnonzero((net < 0) & small)
        weak = spans(self._starts[spare], self._starts[spare + 1])
        lower = (self._slope - self._least_slope)[self._facility[weak]] * self._size[weak]
        weak = weak[surplus[weak] + lower > 0]
        taken = np.append(strong[((net < 0) & ~small)[facility]], weak)
        idle = np.bincount(self._facility[taken], minlength=count) == 0
        return np.where(idle, net.clip(min=0), net), taken


def best_at_each_site(instance: Instance, net_eur: np.ndarray) -> np.ndarray:
    """Return 1 for each facility that gains, and gains the most at its site, and else 0."""
    paying = np.flatnonzero(net_eur < 0)
    paying = paying[np.argsort(net_eur[paying], kind="stable")]
    opened = np.zeros(len(instance.site))
    opened[paying[np.unique(instance.site[paying], return_index=True)[1]]] = 1
    return opened


def _shape(curve: Curve) -> tuple[float, float, float, float]:
    """Return four numbers that bound a curve from below.

    They are the least slope; a slope that the curve has at least, from a small load on; that load;
    and the height at zero load of the highest line of that slope under the curve.
    """
    cheapest = int(np.argmin(curve.costs_eur[1:] / curve.loads[1:]))
    slope = curve.slopes[cheapest:].min()
    flatter = np.flatnonzero(curve.slopes < slope)
    small_load = curve.loads[flatter[-1] + 1] if len(flatter) else 0
    return curve.slopes.min(), slope, small_load, (curve.costs_eur - slope * curve.loads).min()


def _convex_knots(curve: Curve) -> np.ndarray:
    return curve.loads[1:][np.diff(curve.slopes, append=np.inf) > 0]
