"""A choice of stations without a solver: build them all, and close each that can be spared."""

from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np
from scipy.sparse import csgraph, csr_array, vstack

from h2supply.siting.afir.gaps import ROUNDING_KM, remote_points
from h2supply.siting.afir.task import Task
from h2supply.solving.deadline import Deadline


def greedy_stations(task: Task, favoured: Collection[str] = ()) -> list[str]:
    """Return the candidates that remain after building all and closing each that can be spared.

    The `favoured` are closed last, after those in cities and those near junctions.
    """
    network = _Network(task, task.candidates)
    for name in sorted(_least_useful_first(task), key=favoured.__contains__):
        network.closes(name)
    return network.chosen


def improved(task: Task, chosen: list[str], deadline: Deadline) -> list[str]:
    """Return a choice of stations that is no larger than `chosen`, by local search.

    Each other candidate is opened in turn, and kept if that lets one or more nearby be closed.
    """
    network = _Network(task, chosen)
    for name in _least_useful_first(task):
        if deadline.has_passed:
            break
        if name not in network.built and network.opens(name):
            closed = [rival for rival in network.rivals_of(name) if network.closes(rival)]
            if not closed:
                network.set(name, False)
    return network.chosen


def _least_useful_first(task: Task) -> list[str]:
    corridors = task.corridors
    junctions = [node for node, near in enumerate(corridors.neighbours) if len(near) > 2]
    to_junction = corridors.km_to_nearest(junctions)[0]
    # On a lone road, closing them in a row leaves each as far from the last as it may be.
    row = {node: at for at, node in enumerate(n for c in corridors.chains for n in c.nodes)}

    def order(name: str) -> tuple[int, float, int]:
        if (stop := task.stop_of.get(name)) is None:
            return len(task.nodes_of[name]), -np.inf, 0
        return len(task.nodes_of[name]), -to_junction[stop], row.get(stop, 0)

    return sorted(task.candidates, key=order)


class _Network:
    """The corridors with a set of open stations, which can be opened and closed one by one.

    No way leads on from an open stop. Ways start at a copy of the stop, numbered `size` higher.
    """

    def __init__(self, task: Task, built: Iterable[str]) -> None:
        self.task, matrix = task, task.corridors.graph.matrix
        self.size, both = matrix.shape[0], vstack([matrix, matrix], "csr")
        self.km, self.stops = both.data, sorted(set(task.stop_of.values()))
        self.ways = csr_array((both.data.copy(), both.indices, both.indptr), (2 * self.size,) * 2)
        self.is_end = np.array([len(near) == 1 for near in task.corridors.neighbours])
        self.at_stop, self.in_node = np.zeros(self.size, int), Counter[str]()
        self.built: set[str] = set()
        for name in (*task.existing, *built):
            self.set(name, True)

    @property
    def chosen(self) -> list[str]:
        return [name for name in self.task.candidates if name in self.built]

    def set(self, name: str, is_open: bool) -> None:
        change = 1 if is_open else -1
        self.built ^= {name}
        self.in_node.update(dict.fromkeys(self.task.nodes_of.get(name, ()), change))
        if (stop := self.task.stop_of.get(name)) is not None:
            self.at_stop[stop] += change
            out = slice(*self.ways.indptr[stop : stop + 2])
            self.ways.data[out] = np.inf if self.at_stop[stop] else self.km[out]

    def opens(self, name: str) -> bool:
        """Open a station unless that breaks the rule, and return whether it was opened.

        A new station can break the rule by standing in the short way between two others.
        """
        return self._tries(name, True)

    def closes(self, name: str) -> bool:
        is_spare = all(self.in_node[node] > 1 for node in self.task.nodes_of[name])
        return is_spare and self._tries(name, False)

    def rivals_of(self, name: str) -> list[str]:
        """Return the new stations next to this one on the corridors, or in its urban nodes."""
        task, stop = self.task, self.task.stop_of.get(name)
        near = set() if stop is None else set(np.flatnonzero(self._reached(stop)))
        return [
            other
            for other in sorted(self.built.difference(task.existing, [name]))
            if task.stop_of.get(other) in near or task.nodes_of[other] & task.nodes_of[name]
        ]

    def _tries(self, name: str, is_open: bool) -> bool:
        """Open or close a station, and return whether the change was kept.

        It is undone if the rule then fails where it held before.
        """
        self.set(name, is_open)
        stop = self.task.stop_of.get(name)
        if stop is None or self.at_stop[stop] > is_open or self._holds_around(stop):
            return True
        self.set(name, not is_open)
        return False

    def _reached(self, stop: int) -> np.ndarray:
        reached = np.isfinite(csgraph.dijkstra(self.ways, indices=stop + self.size)[: self.size])
        reached[stop] = True
        return reached

    def _holds_around(self, stop: int) -> bool:
        task, reached, is_open = self.task, self._reached(stop), self.at_stop > 0
        near = np.flatnonzero(reached & is_open)
        others = np.flatnonzero(reached & (is_open | self.is_end))
        km = csgraph.dijkstra(self.ways, indices=near + self.size)[:, others]
        limit_km = task.spacing_km / np.where(is_open[others], 1, 2) + ROUNDING_KM
        too_long = (km > limit_km) & np.isfinite(km) & (near[:, None] != others)
        if not {frozenset((near[i], others[j])) for i, j in np.argwhere(too_long)} <= task.excused:
            return False
        stations = np.flatnonzero(is_open).tolist()
        return not remote_points(task.corridors, stations, task.spacing_km, self.stops)
