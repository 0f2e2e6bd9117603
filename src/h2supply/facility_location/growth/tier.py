"""The facilities of one tier, and the sizes that each would choose for itself along the tree.

Sizes lie on a grid. That loses nothing if a facility's gain is linear between the grid's sizes,
since its cost is concave, so that the best sizes lie at the grid's or stay as they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

ROOT = -1
CLOSED = 0  # the level of a facility that is not built


class Measure(NamedTuple):
    """An amount that limits add up, such as the investment."""

    added: np.ndarray  # by decision, facility, the level before and the level after
    shares: np.ndarray  # what one unit adds to each limit, by limit, decision and facility


class Growth(NamedTuple):
    """Each facility's level before and after each decision, and the net cost of all that."""

    before: np.ndarray
    after: np.ndarray
    net_eur: float


@dataclass(frozen=True, eq=False)
class Tier:
    """A site has room for one facility. Decisions are in order, the root first."""

    parent: np.ndarray  # of each decision
    site: np.ndarray  # of each facility
    sizes: np.ndarray  # by facility and level. The first level is CLOSED, and the others rise.
    cost_eur: np.ndarray  # by decision, facility, level before and level after; may be infinite
    measures: Sequence[Measure] = ()

    def only(self, facilities: np.ndarray) -> Self:
        return replace(
            self,
            site=self.site[facilities],
            sizes=self.sizes[facilities],
            cost_eur=self.cost_eur[:, facilities],
            measures=[Measure(a[:, facilities], s[:, :, facilities]) for a, s in self.measures],
        )

    def best(self, gain_eur: np.ndarray, limits_eur: np.ndarray) -> Growth:
        """Return the cheapest growth, by dynamic programming from the last decisions back.

        `gain_eur` is what each facility gains at each level in the steps that follow a decision
        directly, and `limits_eur` the price of each limit.
        """
        sites, site = np.unique(self.site, return_inverse=True)
        later_eur, chosen = -gain_eur, np.empty(gain_eur.shape, int)
        first = np.empty((len(self.parent), len(sites)), int)  # which facility would open there
        for decision in reversed(range(len(self.parent))):
            eur = self.cost_eur[decision] + later_eur[decision][:, None, :]
            for added, shares in self.measures:
                eur += (limits_eur @ shares[:, decision])[:, None, None] * added[decision]
            chosen[decision] = eur.argmin(axis=2)
            least = np.take_along_axis(eur, chosen[decision][..., None], axis=2)[..., 0]
            order = np.lexsort((least[:, CLOSED], site))
            first[decision] = order[np.searchsorted(site[order], np.arange(len(sites)))]
            least[:, CLOSED] = least[first[decision], CLOSED][site]
            if (parent := self.parent[decision]) != ROOT:
                later_eur[parent] += least
        before, after = np.zeros((2, *gain_eur.shape[:2]), int)
        facilities = np.arange(len(site))
        for decision, parent in enumerate(self.parent):
            if parent != ROOT:
                before[decision] = after[parent]
            is_open = before[decision] != CLOSED
            is_vacant = np.bincount(site, is_open, len(sites)) == 0
            may_grow = is_open | (is_vacant[site] & (first[decision][site] == facilities))
            after[decision] = chosen[decision][facilities, before[decision]] * may_grow
        return Growth(before, after, float(least[first[0], CLOSED].sum()))

    def size_at(self, levels: np.ndarray) -> np.ndarray:
        """Return the sizes of these levels, by decision and facility."""
        return np.asarray(self.sizes[np.arange(len(self.site)), levels])

    def usage(self, growth: Growth) -> np.ndarray | float:
        """Return what this growth adds to each limit."""
        at = *np.indices(growth.after.shape), growth.before, growth.after
        return sum(np.tensordot(shares, added[at], 2) for added, shares in self.measures)
