"""Undirected graphs as arrays: an edge is a row with the numbers of its two nodes."""

import numpy as np
import pandas as pd
from scipy.sparse import csgraph, csr_array


def numbered(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct points, and the position of each given point among them."""
    table = pd.DataFrame(points.reshape(-1, 2), columns=["x", "y"])
    numbers = table.groupby(["x", "y"], sort=False, dropna=False).ngroup().to_numpy()
    first_of_each = np.unique(numbers, return_index=True)[1]
    return table.to_numpy()[first_of_each], numbers.reshape(points.shape[:-1]).copy()


class Graph:
    """A weighted, undirected graph.

    Of parallel edges only the lightest counts, whereas SciPy would add up their weights.
    """

    def __init__(self, edges: np.ndarray, weights: np.ndarray, size: int) -> None:
        both, number = np.vstack([edges, edges[:, ::-1]]), np.tile(np.arange(len(edges)), 2)
        keys = both[:, 0].astype(np.int64) * size + both[:, 1]
        order = np.lexsort((weights[number], keys))
        self._keys, first = np.unique(keys[order], return_index=True)
        self._edges, self.size = number[order[first]], size
        positions = both[order[first]].T.astype(np.int32)
        self.matrix = csr_array((weights[self._edges], tuple(positions)), shape=(size, size))

    def pieces(self) -> np.ndarray:
        """Return the number of the connected piece that each node is in."""
        return csgraph.connected_components(self.matrix)[1]

    def tree(self, start: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the least weight from `start` to each node, and the node before it on the way."""
        return csgraph.dijkstra(self.matrix, indices=start, return_predecessors=True)

    def edges_between(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        return self._edges[np.searchsorted(self._keys, starts.astype(np.int64) * self.size + ends)]

    def summed(self, previous: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Return each row of edge `values`, summed along the way from a tree's start to each node.

        `previous` is the tree, as `tree` returns it. Each step doubles the number of edges summed.
        """
        reached = np.flatnonzero(previous >= 0)
        sums = np.zeros((len(values), self.size))
        sums[:, reached] = values[:, self.edges_between(previous[reached], reached)]
        back = np.where(previous >= 0, previous, np.arange(self.size))
        while not np.array_equal(further := back[back], back):
            sums += sums.take(back, axis=1)
            back = further
        return sums


def way_to(end: int, previous: np.ndarray) -> list[int]:
    """Return the nodes on the way from a tree's start to `end`, which the tree must reach."""
    way = [end]
    while previous[way[-1]] >= 0:
        way.append(int(previous[way[-1]]))
    return way[::-1]


def chains(edges: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join edges into chains through each node that has just two, unless it is marked as `kept`.

    Return the two ends of each chain, and each edge's chain, which is -1 on a ring without any end.
    """
    node, edge = edges.ravel(), np.repeat(np.arange(len(edges)), 2)
    inner = ((np.bincount(node, minlength=len(kept)) == 2) & ~kept)[node]
    touches = csr_array((np.ones(inner.sum()), (edge[inner], node[inner])), (len(edges), len(kept)))
    count, chain = csgraph.connected_components(touches @ touches.T)
    order = np.argsort(chain[edge[~inner]], kind="stable")
    numbers = np.full(count, -1)
    numbers[chain[edge[~inner]][order[::2]]] = np.arange(len(order) // 2)
    return node[~inner][order].reshape(-1, 2), numbers[chain]


def chain_sums(chain: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the sum of the edges' `values` along each chain."""
    return np.bincount(chain[chain >= 0], values[chain >= 0])
