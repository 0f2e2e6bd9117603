"""Upper bounds on what one plant can gain, for many parts of the search at once.

The gain of a plant is its profit less the dual prices μ of its cities. Over a range of the mean
transport cost t, revenue per kg lies under a line a - bt, and the convex capacity cost lies over
a tangent of slope λ. With both, the gain is at most a constant plus a sum over the cities of
D_i(a - b·t_ij - λ) - μ_i. Any b and λ give a valid bound; the work is in choosing good ones.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from h2supply.studies.wind.problem import Problem

_TANGENTS = 2048
_SLOPE_BISECTIONS = 7


@dataclass(frozen=True)
class Duals:
    """The dual prices, in EUR/h, that a plant pays for each city it serves and for being built."""

    cities: np.ndarray
    plant: float = 0

    def of(self, members: np.ndarray) -> np.ndarray:
        return members @ self.cities + self.plant


@dataclass
class Rows:
    """A base class for sets of arrays that have a row for each part of the search."""

    def __getitem__(self, rows: np.ndarray | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __setitem__(self, rows: np.ndarray, other: Self) -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


@dataclass
class Parts(Rows):
    """Parts of the search, each of which is a set of possible plants.

    A part holds the plants at `site` that serve all of `chosen` and any of `free`, and whose mean
    transport cost t lies in a range.
    """

    site: np.ndarray
    chosen: np.ndarray
    free: np.ndarray
    low_eur_per_kg: np.ndarray
    high_eur_per_kg: np.ndarray


@dataclass
class Bound(Rows):
    gain_eur_per_h: np.ndarray
    city_eur_per_h: np.ndarray
    """What each city adds to the bound if it is served."""
    looseness_eur_per_h: np.ndarray
    """About how much of the bound a narrower range of t would remove."""


class Bounder:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.plant = problem, problem.plant
        self._nearest_first = np.argsort(problem.transport_eur_per_kg, axis=1)
        plant = self.plant
        smallest = min(problem.demand_kg_per_h.min(), plant.largest_kg_per_h / 2)
        capacity = np.append(0, np.geomspace(smallest, plant.largest_kg_per_h, _TANGENTS)[:-1])
        self._outputs = plant.output_kg_per_h(capacity)
        self._slopes = plant.marginal_cost_eur_per_kg(capacity)
        self._offsets = self._slopes * self._outputs - plant.own_cost_eur_per_h(capacity)

    def narrowed(self, parts: Parts) -> Parts:
        """Return the parts with each range of t cut to what its cities can reach.

        Parts that are left empty are dropped.
        """
        order = self._nearest_first[parts.site]
        rows = np.arange(len(order))[:, None]
        demand, transport = self.problem.load(parts.site, parts.chosen)
        added = (parts.free * self.problem.demand_kg_per_h)[rows, order]
        paid = added * self.problem.transport_eur_per_kg[parts.site[:, None], order]
        nearest, farthest = (
            ((demand * transport)[:, None] + paid[:, ::way].cumsum(axis=1))
            / (demand[:, None] + added[:, ::way].cumsum(axis=1))
            for way in (1, -1)
        )
        low = np.maximum(parts.low_eur_per_kg, np.minimum(transport, nearest.min(axis=1)) - 1e-12)
        high = np.minimum(
            parts.high_eur_per_kg, np.maximum(transport, farthest.max(axis=1)) + 1e-12
        )
        windy_enough = demand <= self.plant.most_kg_per_h * self.plant.planned_share(low)
        return Parts(parts.site, parts.chosen, parts.free, low, high)[(low <= high) & windy_enough]

    def bound(self, parts: Parts, duals: Duals, enough: np.ndarray) -> Bound:
        """Return an upper bound on the gain in each part, in EUR/h.

        A bound that is down to `enough` is not improved further.
        """
        ends = np.stack([parts.low_eur_per_kg, parts.high_eur_per_kg], axis=1)
        revenue = self._revenue_ceiling_eur_per_kg(ends)
        chord = (revenue[:, 0] - revenue[:, 1]) / np.maximum(ends[:, 1] - ends[:, 0], 1e-12)
        if self.plant.model.objective == "section_4_2":
            return self._at_slope(parts, duals, ends, revenue, chord)[0]
        # Here the line can overrate plants outside the range, so it is tilted against them.
        chord = np.clip(chord, 0, 2)
        best, side = self._at_slope(parts, duals, ends, revenue, chord)
        tilt = np.zeros(len(chord))
        for step in range(2, 2 + _SLOPE_BISECTIONS):
            rows = np.flatnonzero((side != 0) & (best.gain_eur_per_h > enough))
            if not len(rows):
                break
            tilt[rows] += side[rows] * np.pi / 2**step
            slope = chord[rows] + np.tan(tilt[rows])
            trial, side[rows] = self._at_slope(parts[rows], duals, ends[rows], revenue[rows], slope)
            better = trial.gain_eur_per_h < best.gain_eur_per_h[rows]
            best[rows[better]] = trial[better]
        return best

    def _revenue_ceiling_eur_per_kg(self, ends: np.ndarray) -> np.ndarray:
        """Return a ceiling on the revenue at both ends of each range of t, in EUR/kg.

        The chord between the two lies over the true revenue, K or K/F in the letters of `Plant`. K
        is convex and F falls with t. Where F nears zero, (δ - w)/e is the better ceiling.
        """
        plant, model = self.plant, self.plant.model
        margin, share = plant.margin_eur_per_kg(ends), plant.planned_share(ends)
        by_share = np.maximum(margin / share[:, :1], margin / share[:, 1:])
        gain = plant.break_even_eur_per_mwh(ends) - model.generation_cost_eur_per_mwh
        by_cost = np.maximum(gain, 0) / model.efficiency_kg_per_mwh
        return np.where((by_share.max(axis=1) <= by_cost[:, 0])[:, None], by_share, by_cost)

    def _at_slope(
        self,
        parts: Parts,
        duals: Duals,
        ends: np.ndarray,
        revenue: np.ndarray,
        slope: np.ndarray,
    ) -> tuple[Bound, np.ndarray]:
        """Return the bound for given slopes b, and where the best plant's t falls.

        The second is -1 below the part's range, 0 within it and 1 above it.
        """
        problem, plant = self.problem, self.plant
        demand = problem.demand_kg_per_h
        intercept = (revenue + slope[:, None] * ends).max(axis=1)
        line = intercept[:, None] - slope[:, None] * problem.transport_eur_per_kg[parts.site]
        worth = line - duals.cities / demand
        share = plant.planned_share(ends[:, 0])
        tangent = self._best_tangent(parts, worth * share[:, None], share)
        city = demand * (worth - (tangent / share)[:, None])
        taken = parts.chosen | (parts.free & (city > 0))
        gain = self._offset_eur_per_h(tangent) + (city * taken).sum(axis=1) - duals.plant

        served, transport = problem.load(parts.site, taken)
        middle = ends.mean(axis=1)
        true_eur_per_kg = (plant.margin_eur_per_kg(middle) - tangent) / plant.planned_share(middle)
        looseness = served * (revenue.mean(axis=1) - tangent / share - true_eur_per_kg)
        side = (transport > ends[:, 1]).astype(int) - (transport < ends[:, 0])
        return Bound(gain, city, looseness), side

    def _best_tangent(self, parts: Parts, worth: np.ndarray, share: np.ndarray) -> np.ndarray:
        """Return the slope λ at which the cities, best first, stop paying for their capacity."""
        rows = np.arange(len(share))
        worth = np.where(parts.free, worth, -np.inf)
        order = np.argsort(-worth, axis=1)
        added = (parts.free * self.problem.demand_kg_per_h)[rows[:, None], order]
        base = parts.chosen @ self.problem.demand_kg_per_h
        output = (base[:, None] + added.cumsum(axis=1) - added) / share[:, None]
        cost_before = np.interp(output, self._outputs, self._slopes)
        cost_before[output > self.plant.most_kg_per_h] = np.inf
        offers = worth[rows[:, None], order]
        # Offers fall and costs rise, so they cross at the lowest of the pairwise maxima.
        crossing = np.maximum(offers, cost_before).min(axis=1)
        return np.where(np.isfinite(crossing), crossing, 0)

    def _offset_eur_per_h(self, tangent: np.ndarray) -> np.ndarray:
        """Return an upper bound, in EUR/h, on the maximum of λH - (1 - ξ)Q over all capacities.

        That maximum is convex in λ, so its chords lie over it.
        """
        beyond = np.maximum(tangent - self._slopes[-1], 0) * self.plant.most_kg_per_h
        return np.interp(tangent, self._slopes, self._offsets) + beyond
