"""What each candidate would do on its own, if stations paid a multiplier each for being served."""

from dataclasses import dataclass

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import Choices, spans


@dataclass(frozen=True, eq=False)
class Response:
    net_eur: np.ndarray  # by candidate: at least this once it opens, and exactly this if negative
    load: np.ndarray  # by candidate
    links: np.ndarray  # that may be worth serving, by candidate and then best first
    before: np.ndarray  # for each of those, the load of its candidate's better links


@dataclass(frozen=True, eq=False)
class Dual:
    """A set of multipliers, and the bound that the responses to them give."""

    bound_eur: float
    multipliers: np.ndarray
    net_eur: np.ndarray  # by candidate, as in `Response`
    usage: np.ndarray  # by candidate: how often it has opened of late


class Responder:
    """A candidate takes stations in order of what they pay per kg, and may take part of the last.

    Its net cost is then piecewise linear in its load, and least at the end of a station or at a
    knot of its curve. Multipliers must not be above the cost of an on-site plant.
    """

    def __init__(self, choices: Choices) -> None:
        self.choices, links = choices, choices.links
        shapes = np.array([_shape(curve) for curve in choices.curves])[choices.curve]
        self._least_slope, self._slope, self._small_load, self._floor_eur = shapes.T

        size = choices.demand[links.station]
        least_eur = links.cost_eur + self._least_slope[links.candidate] * size
        self._useful = np.flatnonzero(least_eur < choices.onsite_eur[links.station])
        self._candidate, self._station = links.candidate[self._useful], links.station[self._useful]
        self._size, self._cost_eur = size[self._useful], links.cost_eur[self._useful]
        self._break_even = self._cost_eur + self._slope[self._candidate] * self._size
        self._starts = np.searchsorted(self._candidate, np.arange(len(choices.site) + 1))

        knots = [_convex_knots(curve) for curve in choices.curves]
        self._knots = np.concatenate(knots)
        self._knot_starts = np.cumsum([0, *map(len, knots)])

    def respond(self, multipliers: np.ndarray) -> Response:
        choices = self.choices
        net, taken = self._worth_sorting(multipliers)
        load = np.zeros(len(net))
        if not len(taken):
            return Response(net, load, taken, load[:0])
        gain = (multipliers[self._station[taken]] - self._cost_eur[taken]) / self._size[taken]
        order = np.argsort(self._candidate[taken] + (gain.max() - gain) / (2 * np.ptp(gain) + 1))
        taken, gain = taken[order], gain[order]
        candidate, size = self._candidate[taken], self._size[taken]

        starts = np.flatnonzero(np.diff(candidate, prepend=-1))
        counts, active = np.diff(starts, append=len(taken)), candidate[starts]
        all_loads, all_paid = size.cumsum(), (size * gain).cumsum()
        load_before, paid_before = (np.append(0, sums)[starts] for sums in (all_loads, all_paid))
        loads = all_loads - load_before.repeat(counts)
        paid = all_paid - paid_before.repeat(counts)

        # The ends of stations, and then the knots, each with the station that it falls into.
        first, last = (self._knot_starts[choices.curve[active] + end] for end in (0, 1))
        knots, group = self._knots[spans(first, last)], np.arange(len(active)).repeat(last - first)
        inside = knots < loads[starts + counts - 1][group]
        knots, group = knots[inside], group[inside]
        within = np.searchsorted(all_loads, load_before[group] + knots)
        within = within.clip(starts[group], (starts + counts - 1)[group])
        ends = np.flatnonzero(loads <= choices.max_load[candidate])
        link, tried = np.append(ends, within), np.append(loads[ends], knots)
        nets = choices.open_eur(candidate[link], tried) - paid[link]
        nets += (loads[link] - tried) * gain[link]

        least = np.full(len(net), np.inf)
        np.minimum.at(least, candidate[link], nets)
        best = nets == least[candidate[link]]
        load[candidate[link[best]]] = tried[best]
        net[active] = np.maximum(net[active], np.minimum(least[active], 0))
        return Response(net, load, self._useful[taken], loads - size)

    def _worth_sorting(self, multipliers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A bound on each candidate's net cost, and the links of those that may yet pay."""
        count = len(self.choices.site)
        surplus = multipliers[self._station] - self._break_even
        strong = np.flatnonzero(surplus > 0)
        candidate = self._candidate[strong]
        net = (
            self.choices.opening_eur
            + self._floor_eur
            - np.bincount(candidate, surplus[strong], count)
        )
        # A plant that these do not fill past its small load has spare hours for weaker offers.
        small = np.bincount(candidate, self._size[strong], count) < self._small_load
        spare = np.flatnonzero((net < 0) & small)
        weak = spans(self._starts[spare], self._starts[spare + 1])
        lower = (self._slope - self._least_slope)[self._candidate[weak]] * self._size[weak]
        weak = weak[surplus[weak] + lower > 0]
        taken = np.append(strong[((net < 0) & ~small)[candidate]], weak)
        idle = np.bincount(self._candidate[taken], minlength=count) == 0
        return np.where(idle, net.clip(min=0), net), taken


def _shape(curve: Curve) -> tuple[float, float, float, float]:
    """The least slope; a slope that holds at least from a small load on; that load; and the height
    at zero of the highest line of that slope under the curve."""
    cheapest = int(np.argmin(curve.costs_eur[1:] / curve.loads[1:]))
    slope = curve.slopes[cheapest:].min()
    flatter = np.flatnonzero(curve.slopes < slope)
    small_load = curve.loads[flatter[-1] + 1] if len(flatter) else 0
    return curve.slopes.min(), slope, small_load, (curve.costs_eur - slope * curve.loads).min()


def _convex_knots(curve: Curve) -> np.ndarray:
    return curve.loads[1:][np.diff(curve.slopes, append=np.inf) > 0]
