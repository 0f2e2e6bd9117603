"""Edges that join the pieces into which a layer of roads falls."""

import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import Delaunay, KDTree

from h2supply.roads.graph import Graph
from h2supply.roads.land import water_km
from h2supply.roads.roadmap import RoadMap

_SCRAP_SHARE = 0.01  # of all the roads
_SCRAP_GAP_M = 15_000


def between_all(roads: RoadMap) -> np.ndarray:
    """Return the shortest new edges that join all the pieces of the roads into one network."""
    piece = Graph(roads.edges, roads.km, len(roads.xy)).pieces()
    if not piece.any():
        return np.empty((0, 2), int)
    # A shortest spanning tree uses only Delaunay edges. QJ lets all the points lie on one line.
    triangles = Delaunay(roads.xy, qhull_options="QJ").simplices
    gaps = np.vstack([triangles[:, [0, 1]], triangles[:, [1, 2]], triangles[:, [2, 0]]])
    gaps = gaps[piece[gaps[:, 0]] != piece[gaps[:, 1]]]
    gaps = gaps[np.argsort(roads.straight_km(gaps))]
    ranks = Graph(piece[gaps], np.arange(1.0, len(gaps) + 1), piece.max() + 1)
    return gaps[csgraph.minimum_spanning_tree(ranks.matrix).data.astype(int) - 1]


def to_scraps(roads: RoadMap) -> np.ndarray:
    """Return an edge from each small piece of road that is cut off by a flaw in the layer.

    A small piece is taken for a flaw, and not for an island, if it has no ferry and a short way
    over land leads to a large piece. The edge follows that way.
    """
    by_ferry = roads.attribute("ferry") == 1
    edges, km = roads.edges[~by_ferry], roads.km[~by_ferry]
    piece = Graph(edges, km, len(roads.xy)).pieces()
    is_small = np.bincount(piece[edges[:, 0]], km, piece.max() + 1) < _SCRAP_SHARE * km.sum()
    large = np.flatnonzero(~is_small[piece])
    scraps = np.flatnonzero(is_small[piece] & ~np.isin(piece, piece[roads.edges[by_ferry]]))
    if not (len(scraps) and len(large)):
        return np.empty((0, 2), int)
    metres, nearest = KDTree(roads.xy[large]).query(
        roads.xy[scraps], distance_upper_bound=_SCRAP_GAP_M
    )
    order = np.argsort(metres)[: np.isfinite(metres).sum()]
    shortest = order[np.unique(piece[scraps[order]], return_index=True)[1]]
    gaps = np.column_stack([scraps[shortest], large[nearest[shortest]]])
    return gaps[water_km(*roads.lon_lat[gaps.T]) == 0]
