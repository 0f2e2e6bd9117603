"""A Lagrangian bound on facility location in which customers share the lines that reach them.

Give each customer's product a price at every place, instead of the rule that its flows balance
there. Every facility then sells to the customers that pay it best, and every pipe is built if the
differences in price along it pay for that. Whatever the prices, the total is a lower bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.relaxation import Evaluation
from h2supply.facility_location.responses import Dual
from h2supply.solving.deadline import Deadline

_STEPS = np.geomspace(0.02, 1e-4, 1500)  # as shares of a typical price
_LINES_TO_PAY = 3
_COMMON_STEP = 0.3  # of a price that many share, as a share of the step of a single one
_MEMORIES = 0.1, 0.01, 0.005  # the latest one's weight among the slopes, their squares and answers


@dataclass(frozen=True, eq=False)
class Lines:
    """The ways to build each `pipe`, of which one may be chosen. Places are numbers."""

    pipe: np.ndarray
    start: np.ndarray
    end: np.ndarray
    capacity: np.ndarray
    fixed_eur: np.ndarray
    eur_per_load: np.ndarray  # the same for all lines of a pipe


@dataclass(frozen=True, eq=False)
class Design:
    """Customers stand at the first places, in their order. A place has at most one facility."""

    demand: np.ndarray
    places: int
    lines: Lines
    facility_at: np.ndarray
    opening_eur: np.ndarray
    curves: Sequence[Curve]  # by facility
    fixed_eur: float


def relax(design: Design, deadline: Deadline) -> Dual:
    """Return the bound, with `net_eur` and `usage` for every line and then every facility.

    Few of the many prices have a slope at any time. So each takes steps of its own size, as in
    Kingma and Ba's Adam, where the volume algorithm would stall.
    """
    market, (of_slopes, of_squares, of_answers) = _Market(design), _MEMORIES
    multipliers, scale = market.start(), market.scale()
    bound_eur, slopes, net_eur, usage = market.evaluate(multipliers)
    best, mean, square = Dual(bound_eur, multipliers, net_eur, usage), slopes, slopes**2
    for step in _STEPS:
        if deadline.has_passed:
            break
        multipliers = multipliers + step * scale * mean / (np.sqrt(square) + 1e-3)
        bound_eur, slopes, net_eur, is_used = market.evaluate(multipliers)
        mean = mean + of_slopes * (slopes - mean)
        square = square + of_squares * (slopes**2 - square)
        usage = usage + of_answers * (is_used - usage)
        if bound_eur > best.bound_eur:
            best = Dual(bound_eur, multipliers, net_eur, usage)
    return Dual(best.bound_eur, best.multipliers, best.net_eur, usage)


def penalties_eur(design: Design, dual: Dual) -> np.ndarray:
    """Return the least that building each line, and then each facility, adds to the bound."""
    of_lines, of_facilities = np.split(dual.net_eur, [len(design.lines.pipe)])
    best = np.zeros(design.lines.pipe.max(initial=0) + 1)
    np.minimum.at(best, design.lines.pipe, of_lines)
    return np.append(of_lines - best[design.lines.pipe], of_facilities.clip(min=0))


class _Market:
    """What lines and facilities do at given prices, which are by place and customer.

    Each price is the sum of three multipliers: its own, its place's and its customer's. The last
    two add nothing to what prices can be, but let many of them move in one step.
    """

    def __init__(self, design: Design) -> None:
        self.design, self._shape = design, (design.places, len(design.demand))
        lines = design.lines
        ends = lines.start * design.places + lines.end
        _, self._arcs, self._arc = np.unique(ends, return_index=True, return_inverse=True)
        self._alike: dict[Curve, list[int]] = {}
        for facility, curve in enumerate(design.curves):
            self._alike.setdefault(curve, []).append(facility)
        # Between two customers' loads, the best load is at an end or at a convex kink.
        self._kinks = {
            curve: np.append(curve.loads[1:-1][np.diff(curve.slopes) > 0], curve.loads[-1])
            for curve in self._alike
        }
        self._first = self._first_prices()

    def start(self) -> np.ndarray:
        own = np.zeros(np.prod(self._shape))
        return np.concatenate([own, self._first, 0 * self.design.demand])

    def _first_prices(self) -> np.ndarray:
        """Return what a unit costs at each place, if all facilities and lines are at their best."""
        design, lines = self.design, self.design.lines
        price = np.full(design.places, np.inf)
        for at, opening_eur, curve in zip(
            design.facility_at, design.opening_eur, design.curves, strict=True
        ):
            price[at] = ((opening_eur + curve.costs_eur[1:]) / curve.loads[1:]).min()
        eur_per_load = lines.eur_per_load + lines.fixed_eur / lines.capacity
        for _ in range(design.places):
            np.minimum.at(price, lines.end, price[lines.start] + eur_per_load)
        return np.where(np.isfinite(price), price, price[np.isfinite(price)].max())

    def scale(self) -> np.ndarray:
        """Return how far each multiplier may have to move. A small customer's move the most."""
        own = np.sqrt(self.design.demand.mean() / self.design.demand)
        by_place = np.full(self.design.places, _COMMON_STEP)
        scale = np.concatenate([np.tile(own, self.design.places), by_place, _COMMON_STEP * own])
        # A price may also have to pay for a few lines that serve one customer alone.
        for_lines = (
            _LINES_TO_PAY * np.median(self.design.lines.fixed_eur) / self.design.demand.mean()
        )
        return scale * (float(np.abs(self._first).mean() + for_lines) or 1)

    def evaluate(self, multipliers: np.ndarray) -> Evaluation:
        design, demand = self.design, self.design.demand
        own, by_place, by_customer = np.split(
            multipliers, [np.prod(self._shape), -len(design.demand)]
        )
        price = own.reshape(self._shape) + by_place[:, None] + by_customer
        lines_eur, laid, carried = self._at_lines(price)
        facilities_eur, sold = self._at_facilities(price[design.facility_at])
        short = np.eye(*self._shape)  # the share of each customer that each place lacks
        np.subtract.at(short, design.lines.end[laid], carried)
        np.add.at(short, design.lines.start[laid], carried)
        short[design.facility_at] -= sold
        bound_eur = design.fixed_eur + price.diagonal() @ demand
        bound_eur += lines_eur[laid].sum() + facilities_eur.clip(max=0).sum()
        slopes = [short.ravel(), short @ demand / np.linalg.norm(demand), short.sum(axis=0)]
        is_used = np.append(np.bincount(laid, minlength=len(lines_eur)), facilities_eur < 0)
        net_eur = np.append(lines_eur, facilities_eur)
        return float(bound_eur), np.concatenate(slopes), net_eur, is_used.astype(float)

    def _at_lines(self, price: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each line's least net cost, those that are laid, and the shares they carry."""
        lines, demand, arcs = self.design.lines, self.design.demand, self._arcs
        gain = price[lines.end[arcs]] - price[lines.start[arcs]] - lines.eur_per_load[arcs, None]
        net_eur = lines.fixed_eur - (gain.clip(min=0) @ demand)[self._arc]
        hopeful = np.flatnonzero(net_eur < 0)
        bids = _Bids(gain[self._arc[hopeful]], demand)
        loads = lines.capacity[hopeful, None]
        net_eur[hopeful] = lines.fixed_eur[hopeful] - bids.paid_eur(loads)[:, 0]
        order = np.argsort(net_eur[hopeful], kind="stable")
        best = order[np.unique(lines.pipe[hopeful[order]], return_index=True)[1]]
        best = best[net_eur[hopeful[best]] < 0]
        return net_eur, hopeful[best], bids.shares(loads)[best]

    def _at_facilities(self, price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the net cost of each facility if it opens, and the shares that the open sell."""
        net_eur, sold = np.empty(len(price)), np.empty(price.shape)
        for curve, rows in self._alike.items():
            bids = _Bids(price[rows], self.design.demand, floor=-np.inf)
            kinks = np.broadcast_to(self._kinks[curve], (len(rows), len(self._kinks[curve])))
            loads = np.hstack([bids.cumulative, kinks]).clip(max=curve.loads[-1])
            costs_eur = curve.at(loads) - bids.paid_eur(loads)
            best = costs_eur.argmin(axis=1)[:, None]
            net_eur[rows] = np.take_along_axis(costs_eur, best, axis=1)[:, 0]
            sold[rows] = bids.shares(np.take_along_axis(loads, best, axis=1))
        net_eur += self.design.opening_eur
        return net_eur, sold * (net_eur < 0)[:, None]


class _Bids:
    """Each seller's (rows) customers in the order of what they pay, down to a `floor`."""

    def __init__(self, price: np.ndarray, demand: np.ndarray, floor: float = 0) -> None:
        self._order = np.argsort(-price, axis=1, kind="stable")
        self._price = np.take_along_axis(price, self._order, axis=1)
        self._demand = demand[self._order]
        self._wanted = self._demand * (self._price > floor)
        self.cumulative = self._wanted.cumsum(axis=1)

    def paid_eur(self, loads: np.ndarray) -> np.ndarray:
        """Return what each seller gets for each of its loads (columns)."""
        last = (loads[:, :, None] > self.cumulative[:, None, :-1]).sum(axis=2)
        whole_eur = (self._price * self._wanted).cumsum(axis=1)
        whole_eur, price, filled = (
            np.take_along_axis(each, last, axis=1)
            for each in (whole_eur, self._price, self.cumulative)
        )
        return np.asarray(whole_eur - price * (filled - loads).clip(min=0))

    def shares(self, loads: np.ndarray) -> np.ndarray:
        """Return the share of each customer that each seller serves at its one load."""
        taken = (loads - self.cumulative + self._wanted).clip(0, self._wanted)
        shares = np.empty(taken.shape)
        np.put_along_axis(shares, self._order, taken / self._demand, axis=1)
        return shares
