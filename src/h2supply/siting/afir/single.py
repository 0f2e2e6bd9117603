"""One line for each road: without second carriageways, slip roads and stubs.

On each of those a driver could pass a station by, or would seem to have come to a dead end.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from h2supply.roads.graph import Graph, chain_sums, chains
from h2supply.roads.roadmap import GAP

_PARALLEL = 0.98  # the cosine of the widest angle between lines that run side by side


@dataclass(frozen=True, eq=False)
class Edges:
    nodes: np.ndarray  # two for each
    km: np.ndarray
    traffic: np.ndarray
    feature: np.ndarray  # its position in the layer

    def __getitem__(self, which: np.ndarray) -> "Edges":
        return Edges(self.nodes[which], self.km[which], self.traffic[which], self.feature[which])

    def merged(self, into: np.ndarray) -> "Edges":
        """Return the edges with each node replaced by its entry in `into`.

        Edges that then join a node to itself, or repeat another edge, are dropped.
        """
        pairs = np.sort(into[self.nodes], axis=1)
        is_real = (pairs[:, 0] != pairs[:, 1]) & ~pd.DataFrame(pairs).duplicated().to_numpy()
        return replace(self, nodes=pairs)[is_real]


def single_lines(edges: Edges, xy: np.ndarray, width_km: float, stub_km: float) -> Edges:
    """Return the edges without second carriageways, small loops, stubs and stray short pieces.

    `xy` has each node's position in metres. Edges must be short compared with the roads' bends.
    """
    edges = _without_twins(edges, xy, 1000 * width_km)
    while True:
        tips, chain = chains(edges.nodes, np.zeros(len(xy), bool))
        km = chain_sums(chain, edges.km)
        spare = _stubs(tips, km, stub_km) or _closing_small_loops(tips, km, stub_km)
        if not spare:
            return _without_scraps(edges, len(xy), stub_km)
        edges = edges[~np.isin(chain, spare)]


def nearest_nodes(edges: Edges, xy: np.ndarray, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each of `nodes`, the nearest node that is still on an edge, and the km to it."""
    kept = np.unique(edges.nodes)
    metres, nearest = KDTree(xy[kept]).query(xy[nodes])
    return kept[nearest], metres / 1000


def _without_twins(edges: Edges, xy: np.ndarray, width_m: float) -> Edges:
    """Return the edges without those that run beside an edge of a longer line.

    A dropped edge hands its traffic and its junctions to the edge that it runs beside.
    """
    is_drawn = edges.feature != GAP
    line = np.full(len(edges.km), -1)
    line[is_drawn] = chains(edges.nodes[is_drawn], np.zeros(len(xy), bool))[1]
    length_km = pd.Series(edges.km).groupby(line).transform("sum").to_numpy() * is_drawn
    twin = _twins(xy[edges.nodes], np.lexsort((line, -length_km)).argsort(), width_m)
    dropped = np.flatnonzero(twin != np.arange(len(twin)))
    if not len(dropped):
        return edges

    loose, first = np.unique(edges.nodes[dropped], return_index=True)
    beside = twin[dropped].repeat(2)[first]
    ends = edges.nodes[beside]
    apart = np.linalg.norm(xy[ends] - xy[loose, None], axis=2)
    onto = ends[np.arange(len(ends)), apart.argmin(axis=1)]
    piece = Graph(np.column_stack([loose, onto]), np.ones(len(onto)), len(xy)).pieces()
    node_of = np.empty(piece.max() + 1, int)
    node_of[piece], node_of[piece[onto]] = np.arange(len(xy)), onto

    # Where a dropped line changes from one neighbour to another, it is all that joins them.
    joins = np.ptp(line[beside][np.searchsorted(loose, edges.nodes[dropped])], axis=1) > 0
    kept = np.append(np.flatnonzero(twin == np.arange(len(twin))), dropped[joins])
    vehicle_km = np.bincount(twin, edges.km * edges.traffic, len(twin))
    is_fed = np.isin(np.arange(len(twin)), twin[dropped])
    traffic = np.where(is_fed, vehicle_km / edges.km.clip(min=1e-9), edges.traffic)
    return replace(edges, traffic=traffic)[kept].merged(node_of[piece])


def _twins(ends: np.ndarray, rank: np.ndarray, width_m: float) -> np.ndarray:
    """Return, for each segment, the first in rank among itself and those that it runs beside."""
    middle, span = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    tree = shapely.STRtree(shapely.linestrings(ends))
    one, other = tree.query(shapely.points(middle), "dwithin", width_m)
    one, other = one[rank[other] < rank[one]], other[rank[other] < rank[one]]
    squared = (span**2).sum(axis=1).clip(min=1e-18)
    along = ((middle[one] - ends[other, 0]) * span[other]).sum(axis=1) / squared[other]
    cosine = (span[one] * span[other]).sum(axis=1) / np.sqrt(squared[one] * squared[other])
    beside = (along >= 0) & (along <= 1) & (np.abs(cosine) > _PARALLEL)
    first = rank.copy()
    np.minimum.at(first, one[beside], rank[other[beside]])
    twin = np.argsort(rank)[first]
    while not np.array_equal(twin[twin], twin):
        twin = twin[twin]
    return twin


def _stubs(tips: np.ndarray, km: np.ndarray, stub_km: float) -> list[int]:
    """Return the short chains that lead from a junction to a dead end.

    Of a fork at a road's end, one prong is not returned, so that it stays.
    """
    degree, found = np.bincount(tips.ravel()), []
    for chain in sorted(np.flatnonzero(km < stub_km), key=km.__getitem__):
        if min(degree[tips[chain]]) == 1 and max(degree[tips[chain]]) > 2:
            degree[tips[chain]] -= 1
            found.append(int(chain))
    return found


def _closing_small_loops(tips: np.ndarray, km: np.ndarray, stub_km: float) -> list[int]:
    """Return the longest chain of each small loop, if the other way round is not much longer."""
    near: dict[int, list[tuple[int, float]]] = defaultdict(list)

    def are_joined(start: int, end: int, within_km: float) -> bool:
        queue, seen = [(0.0, start)], set()
        while queue and queue[0][0] <= within_km:
            so_far, node = heapq.heappop(queue)
            if node == end:
                return True
            if node not in seen:
                seen.add(node)
                for following, more_km in near[node]:
                    heapq.heappush(queue, (so_far + more_km, following))
        return False

    found = []
    for chain in sorted(np.flatnonzero(km < 2 * stub_km), key=km.__getitem__):
        (start, end), length = tips[chain].tolist(), km[chain]
        if are_joined(start, end, min(2 * stub_km - length, length + stub_km / 2)):
            found.append(int(chain))
        else:
            near[start].append((end, length))
            near[end].append((start, length))
    return found


def _without_scraps(edges: Edges, size: int, stub_km: float) -> Edges:
    """Return the edges without short pieces that touch nothing, unless no piece is longer."""
    piece = Graph(edges.nodes, np.ones(len(edges.km)), size).pieces()[edges.nodes[:, 0]]
    km = np.bincount(piece, edges.km)
    return edges[km[piece] >= min(stub_km, km.max())]
