"""What a facility could gain at each of its sizes, from customers that each bid for some load.

At any price p of its load, a facility of capacity K gains at most all that the bids exceed p, plus
K times what one unit of capacity earns at p. That is a line in K. The best p for one capacity makes
it a tangent to the true gain, which is concave.
"""

from collections.abc import Sequence

import numpy as np

from h2supply.facility_location.curve import Curve

_TINY = 1e-9


class UnitCurves:
    """Convex running costs of one unit of capacity by its load, laid end to end for searching."""

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.least_slope = np.array([curve.slopes[0] for curve in curves])
        self._loads = np.concatenate([curve.loads for curve in curves])
        self._costs = np.concatenate([curve.costs_eur for curve in curves])
        # Each knot has the slope of the segment before it, which a price must pass to reach it.
        self._slopes = np.concatenate([np.append(c.slopes[0], c.slopes) for c in curves])
        self._ends = self._slopes.min() - 1, self._slopes.max() + 1
        self._most = self._loads.max() * (1 + _TINY)
        curve = np.arange(len(curves)).repeat([len(each.loads) for each in curves])
        self._last = np.flatnonzero(np.diff(curve, append=len(curves)))
        self._by_load = curve + self._loads / self._most / 2
        self._by_slope = np.maximum.accumulate(self._slope_key(curve, self._slopes))

    def best(self, curve: np.ndarray, price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the best load of a unit at prices no lower than its least slope, and its rent."""
        knot = np.searchsorted(self._by_slope, self._slope_key(curve, price), "right") - 1
        return self._loads[knot], price * self._loads[knot] - self._costs[knot]

    def slope(self, curve: np.ndarray, load: np.ndarray) -> np.ndarray:
        key = curve + np.minimum(load / self._most, 1) / 2
        return np.asarray(
            self._slopes[np.minimum(self._by_load.searchsorted(key), self._last[curve])]
        )

    def _slope_key(self, curve: np.ndarray, slope: np.ndarray) -> np.ndarray:
        low, high = self._ends
        return np.asarray(curve + (slope.clip(low, high) - low) / (high - low) / 2)


class Bids:
    """Bids to several `sellers`, each for a `load` at a `price` per unit.

    `curve` is that of each seller, and every price must be above its seller's least slope.
    """

    def __init__(
        self,
        curves: UnitCurves,
        curve: np.ndarray,
        seller: np.ndarray,
        load: np.ndarray,
        price: np.ndarray,
    ) -> None:
        self._curves = curves
        top, bottom = price.max(initial=0), price.min(initial=0)
        self._order = np.argsort(seller + (top - price) / (2 * (top - bottom) + 1))
        seller, self._load, self._price = (each[self._order] for each in (seller, load, price))
        starts = np.flatnonzero(np.diff(seller, prepend=-1))
        counts = np.diff(starts, append=len(seller))
        self.sellers = seller[starts]
        self._curve, self._row = curve[self.sellers], np.arange(len(starts)).repeat(counts)

        def so_far(amounts: np.ndarray) -> np.ndarray:
            sums = amounts.cumsum()
            return np.asarray(sums - (sums - amounts)[starts].repeat(counts))

        self._taken, self._paid = so_far(self._load), so_far(self._load * self._price)
        self._next_price = np.append(self._price[1:], -np.inf)[: len(seller)]
        self._next_price[starts + counts - 1] = -np.inf
        self._unit_load = curves.best(self._curve[self._row], self._price)[0].clip(min=_TINY)
        # A seller starts on a bid once its capacity could serve all better ones at that price.
        needed = (self._taken - self._load).clip(min=0) / self._unit_load
        needed[starts] = 0
        self._scale = float(self._taken.mean()) if len(seller) else 1.0
        self._keys = np.maximum.accumulate(self._key(self._row, needed))

    def gains_eur(self, capacities: np.ndarray) -> np.ndarray:
        """Return each of the `sellers`' gains at its rising capacities, which has a row for each.

        Between two capacities, the line through these gains lies above the true gain.
        """
        left, right = capacities[:, :-1], capacities[:, 1:]
        middle = np.where(left > 0, (left + right) / 2, 0).clip(min=_TINY)
        row = np.arange(len(capacities))[:, None]
        bid, curve = self._marginal(row, middle), self._curve[row]
        filled = self._curves.slope(curve, self._taken[bid] / middle)
        is_full = middle * self._unit_load[bid] < self._taken[bid]
        price = np.where(
            is_full, self._price[bid], filled.clip(self._next_price[bid], self._price[bid])
        )
        surplus = self._paid[bid] - price * self._taken[bid]
        rent = self._curves.best(curve, price)[1]
        gains = np.full(capacities.shape, -np.inf)
        gains[:, :-1] = surplus + rent * left
        gains[:, 1:] = np.maximum(gains[:, 1:], surplus + rent * right)
        return gains

    def shares(self, capacity: np.ndarray) -> np.ndarray:
        """Return the share of each bid that is served, if the `sellers` have these capacities."""
        bid = self._marginal(np.arange(len(capacity)), capacity)
        sold = np.minimum(self._taken[bid], capacity * self._unit_load[bid])
        shares = np.empty(len(self._load))
        served = (sold[self._row] - self._taken) / self._load + 1
        shares[self._order] = served.clip(0, 1) * (capacity > 0)[self._row]
        return shares

    def _marginal(self, row: np.ndarray, capacity: np.ndarray) -> np.ndarray:
        """Return the last bid that each seller serves, at least in part."""
        return np.asarray(self._keys.searchsorted(self._key(row, capacity), "right") - 1)

    def _key(self, row: np.ndarray, capacity: np.ndarray) -> np.ndarray:
        return np.asarray(row + capacity / (capacity + self._scale) / 2)
