"""A first plan without the solver, led by the Lagrangian multipliers."""

import heapq

import numpy as np

from h2supply.facility_location.instance import ONSITE, Choices
from h2supply.facility_location.responses import Dual

_UNSERVED = -2


def greedy_plan(choices: Choices, dual: Dual) -> np.ndarray | None:
    """The sources of a plan, if one turns up. Candidates that the bound opens get the first go."""
    plan = _Partial(choices, dual.multipliers)
    plan.extend(np.flatnonzero(dual.usage > 0.01))
    left = np.flatnonzero(plan.sources == _UNSERVED)
    plan.extend(np.unique(choices.links.candidate[choices.links.to(left)]))
    return None if (plan.sources == _UNSERVED).any() else plan.sources


class _Partial:
    """Again and again, serve the stations whose cost per kg exceeds their multipliers least."""

    def __init__(self, choices: Choices, multipliers: np.ndarray) -> None:
        self.choices, self.multipliers = choices, multipliers
        self.sources = np.full(len(choices.demand), _UNSERVED)
        self.loads = np.zeros(len(choices.site))
        self.built: dict[int, int] = {}  # by site

    def extend(self, candidates: np.ndarray) -> None:
        choices = self.choices
        onsite = (choices.onsite_eur - self.multipliers) / choices.demand
        waiting = [int(s) for s in np.argsort(-onsite, kind="stable") if np.isfinite(onsite[s])]
        ranked = {int(candidate): self._ranked(candidate) for candidate in candidates}
        # An offer only gets worse as others take its stations, so only the best needs a new look.
        queue = [(-np.inf, candidate) for candidate in ranked]
        while queue:
            candidate = heapq.heappop(queue)[1]
            excess, links = self._offer(candidate, ranked[candidate])
            if not len(links):
                continue
            if not queue or excess <= queue[0][0]:
                if waiting and onsite[waiting[-1]] < excess:
                    while waiting and onsite[waiting[-1]] < excess:
                        self._on_site(waiting.pop())
                else:
                    self._serve(candidate, links)
                    excess = -np.inf
            heapq.heappush(queue, (excess, candidate))
        for station in waiting:
            self._on_site(station)

    def _ranked(self, candidate: int) -> np.ndarray:
        links = self.choices.links.of(np.array([candidate]))
        station = self.choices.links.station[links]
        excess = self.choices.links.cost_eur[links] - self.multipliers[station]
        return links[np.argsort(excess / self.choices.demand[station], kind="stable")]

    def _offer(self, candidate: int, links: np.ndarray) -> tuple[float, np.ndarray]:
        choices, load = self.choices, self.loads[candidate]
        if self.built.get(choices.site[candidate], candidate) != candidate:
            return np.inf, links[:0]
        station, room = choices.links.station[links], choices.max_load[candidate] - load
        links = links[(self.sources[station] == _UNSERVED) & (choices.demand[station] <= room)]
        added = choices.demand[choices.links.station[links]].cumsum()
        links, added = links[added <= room], added[added <= room]
        if not len(links):
            return np.inf, links
        curve = choices.curves[choices.curve[candidate]]
        plant = curve.at(load + added) + (
            -curve.at(load) if load else choices.opening_eur[candidate]
        )
        paid = self.multipliers[choices.links.station[links]] - choices.links.cost_eur[links]
        excess = (plant - paid.cumsum()) / added
        return float(excess.min()), links[: excess.argmin() + 1]

    def _serve(self, candidate: int, links: np.ndarray) -> None:
        stations = self.choices.links.station[links]
        self.sources[stations] = links
        self.loads[candidate] += self.choices.demand[stations].sum()
        self.built[self.choices.site[candidate]] = candidate

    def _on_site(self, station: int) -> None:
        if self.sources[station] == _UNSERVED:
            self.sources[station] = ONSITE
