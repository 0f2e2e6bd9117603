"""Making a plan cheaper by small moves, until none is left."""

import time

import numpy as np

from h2supply.facility_location.instance import ONSITE, Choices, spans

LINKS_PER_STATION = 200
MOVES_PAIRED = 12


def improved(
    choices: Choices, sources: np.ndarray, multipliers: np.ndarray, deadline: float
) -> np.ndarray:
    """It tries only the links that cost least above their station's multiplier."""
    station, linked = choices.links.station, sources != ONSITE
    excess = (choices.least_link_eur - multipliers[station]) / choices.demand[station]
    count = min(LINKS_PER_STATION * len(sources), len(excess))
    near = excess <= np.partition(excess, count - 1)[count - 1]
    near[sources[linked]] = True
    kept = np.flatnonzero(near)

    search = _Search(choices.with_links(kept), np.where(linked, kept.searchsorted(sources), ONSITE))
    moves = (search.shift, search.chain, search.swap, search.relocate, search.close)
    while time.monotonic() < deadline and any(move() for move in moves):
        pass
    return np.where(search.sources == ONSITE, ONSITE, kept[search.sources])


class _Search:
    """Each move says whether it found a saving."""

    def __init__(self, choices: Choices, sources: np.ndarray) -> None:
        self.choices, self.links, self.sources = choices, choices.links, sources
        self.least_saving = 1e-10 * abs(choices.cost_eur(sources))

    def shift(self) -> bool:
        """Move single stations to another open plant, or to their own."""
        loads = self.choices.loads(self.sources)
        links = self._other_links(loads)
        change = self._extra_eur(links, loads)
        stations = np.arange(len(self.sources))
        station = np.append(self.links.station[links], stations)
        links = np.append(links, np.full(len(stations), ONSITE))
        change = np.append(change, self.choices.onsite_eur) - self._savings()[station]
        return self._apply(change, station[:, None], links[:, None])

    def chain(self) -> bool:
        """Let a plant take a station from a second plant, and pass one on to a third."""
        choices, loads = self.choices, self.choices.loads(self.sources)
        links, station, origin, to, detour = self._moves(loads)
        size = choices.demand[station]
        arriving = detour + self._change_eur(origin, loads, -size)
        leaving = detour + self._change_eur(to, loads, size)
        one, other = _pairs(to, arriving, origin, leaving)
        change = arriving[one] + leaving[other]
        change += self._change_eur(to[one], loads, size[one] - size[other])
        change[origin[one] == to[other]] = np.inf
        pairs = np.column_stack([one, other])
        return self._apply(change, station[pairs], links[pairs])

    def swap(self) -> bool:
        """Exchange two stations of plants that are too full to take one without giving one."""
        loads = self.choices.loads(self.sources)
        links, station, origin, to, detour = self._moves(loads)
        one, other = _pairs(origin * len(loads) + to, detour, to * len(loads) + origin, detour)
        moved = self.choices.demand[station[one]] - self.choices.demand[station[other]]
        change = detour[one] + detour[other] + self._change_eur(to[one], loads, moved)
        change += self._change_eur(to[other], loads, -moved)
        pairs = np.column_stack([one, other])
        return self._apply(change, station[pairs], links[pairs])

    def relocate(self) -> bool:
        """Move a plant with all its stations to a free site, or change its carrier."""
        choices, found = self.choices, False
        loads, plant = choices.loads(self.sources), self._plants()
        taken = set(choices.site[loads > 0])
        for candidate in np.flatnonzero(loads):
            stations = np.flatnonzero(plant == candidate)
            links = self.links.to(stations)
            to = self.links.candidate[links]
            others = np.flatnonzero(np.bincount(to) == len(stations))
            taken.remove(choices.site[candidate])
            others = others[~np.isin(choices.site[others], list(taken))]
            cost = np.bincount(to, self.links.cost_eur[links])[others]
            cost += choices.plant_eur(others, np.full(len(others), loads[candidate]))
            best = others[cost.argmin()]
            if cost.min() < cost[others == candidate][0] - self.least_saving:
                self.sources[stations], found = links[to == best], True
                candidate = best
            taken.add(choices.site[candidate])
        return found

    def close(self) -> bool:
        """Close a plant, and give each of its stations the cheapest source that is left."""
        choices, found = self.choices, False
        cost = choices.cost_eur(self.sources)
        for candidate in np.flatnonzero(choices.loads(self.sources)):
            trial, loads = self.sources.copy(), choices.loads(self.sources)
            stations, loads[candidate] = np.flatnonzero(self._plants() == candidate), 0
            links = self.links.to(stations)
            links = links[loads[self.links.candidate[links]] > 0]
            for station in stations[np.argsort(-choices.demand[stations], kind="stable")]:
                own = links[self.links.station[links] == station]
                extra = self._extra_eur(own, loads)
                trial[station] = ONSITE
                if extra.min(initial=np.inf) < choices.onsite_eur[station]:
                    trial[station] = own[extra.argmin()]
                    loads[self.links.candidate[trial[station]]] += choices.demand[station]
                elif choices.onsite_eur[station] == np.inf:
                    break
            if (trial_cost := choices.cost_eur(trial)) < cost - self.least_saving:
                self.sources, cost, found = trial, trial_cost, True
        return found

    def _plants(self) -> np.ndarray:
        """Each station's candidate, or ONSITE."""
        return np.where(self.sources == ONSITE, ONSITE, self.links.candidate[self.sources])

    def _other_links(self, loads: np.ndarray) -> np.ndarray:
        """Those of open plants that are not in use."""
        links = self.links.of(np.flatnonzero(loads))
        return links[links != self.sources[self.links.station[links]]]

    def _moves(self, loads: np.ndarray) -> tuple[np.ndarray, ...]:
        """Between open plants: the link, its station, both plants, and what the link costs more."""
        links = self._other_links(loads)
        links = links[self.sources[self.links.station[links]] != ONSITE]
        station = self.links.station[links]
        now = self.sources[station]
        origin, to = (self.links.candidate[numbers].astype(int) for numbers in (now, links))
        return links, station, origin, to, self.links.cost_eur[links] - self.links.cost_eur[now]

    def _change_eur(self, plants: np.ndarray, loads: np.ndarray, more: np.ndarray) -> np.ndarray:
        cost_eur = self.choices.plant_eur
        return cost_eur(plants, loads[plants] + more) - cost_eur(plants, loads[plants])

    def _extra_eur(self, links: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """What each of these links would add to the cost."""
        more = self.choices.demand[self.links.station[links]]
        return self.links.cost_eur[links] + self._change_eur(
            self.links.candidate[links], loads, more
        )

    def _savings(self) -> np.ndarray:
        """What the cost would fall by without each station."""
        choices, linked = self.choices, self.sources != ONSITE
        links, savings = self.sources[linked], choices.onsite_eur.copy()
        loads, less = choices.loads(self.sources), -choices.demand[linked]
        savings[linked] = self.links.cost_eur[links] - self._change_eur(
            self.links.candidate[links], loads, less
        )
        return savings

    def _apply(self, change: np.ndarray, stations: np.ndarray, links: np.ndarray) -> bool:
        """Make the moves that save, best first, as long as they touch different plants."""
        good, plant = np.flatnonzero(change < -self.least_saving), self._plants()
        touched: set[int] = set()
        moved: set[int] = set()
        for move in good[np.argsort(change[good], kind="stable")]:
            to = self.links.candidate[links[move][links[move] != ONSITE]]
            plants = {*plant[stations[move]], *to} - {ONSITE}
            if touched.isdisjoint(plants) and moved.isdisjoint(stations[move]):
                self.sources[stations[move]] = links[move]
                touched |= plants
                moved.update(stations[move])
        return bool(moved)


def _pairs(
    key: np.ndarray, cost: np.ndarray, other_key: np.ndarray, other_cost: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each key, its few cheapest moves of one kind, paired with those of the other."""

    def cheapest(key: np.ndarray, cost: np.ndarray) -> np.ndarray:
        order = np.lexsort((cost, key))
        return order[np.arange(len(order)) - np.searchsorted(key[order], key[order]) < MOVES_PAIRED]

    ones, others = cheapest(key, cost), cheapest(other_key, other_cost)
    first, last = (
        np.searchsorted(other_key[others], key[ones], side) for side in ("left", "right")
    )
    return ones.repeat(last - first), others[spans(first, last)]
