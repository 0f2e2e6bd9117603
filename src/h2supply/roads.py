"""Distances and routes by road: shortest paths on a layer of lines."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer
from scipy.sparse import csgraph, csr_array
from scipy.spatial import Delaunay

from h2supply import geo
from h2supply.errors import InputError

if TYPE_CHECKING:
    import geopandas as gpd

logger = logging.getLogger(__name__)

# A dead end this near to another line was meant to touch it.
SNAP_M = 50.0
# Lines are cut this short, so that projecting them does not bend them off their junctions.
_STEP_DEGREES = 0.01


def road_distances_km(
    origins: pd.DataFrame,
    destinations: pd.DataFrame,
    roads: gpd.GeoDataFrame | None,
    detour_factor: float,
) -> pd.DataFrame:
    """Shortest ways between two tables with `lat` and `lon`, labelled by their indices.

    Lines join wherever they cross or touch, and can be driven both ways. What is not on a line
    counts as the great circle times `detour_factor`: the way to and from the nearest line, the
    shortest bridges between disconnected pieces, and the whole way if `roads` is None or if two
    places are nearer to each other than their two ways to the road are long.
    """
    direct_km = geo.distances_km(origins, destinations) * detour_factor
    if roads is None or direct_km.empty:
        return direct_km
    network = _Network(roads, origins, destinations, detour_factor)
    if len(network.bridges_km):
        logger.info(
            "The roads are in %d disconnected pieces, now joined across gaps of up to %.1f km.",
            len(network.bridges_km) + 1,
            network.bridges_km.max(),
        )
    return direct_km.where(direct_km <= network.access_km, network.distances_km())


def road_routes(
    starts: pd.DataFrame, ends: pd.DataFrame, roads: gpd.GeoDataFrame | None, detour_factor: float
) -> list[shapely.LineString]:
    """The way that `road_distances_km` measures, from each start to the end in the same row."""
    pairs = np.stack([table[["lon", "lat"]].to_numpy(float) for table in (starts, ends)], axis=1)
    direct = [shapely.LineString(pair) for pair in pairs]
    if roads is None or not direct:
        return direct
    network = _Network(roads, starts, ends, detour_factor)
    off_road = geo.distances_km(starts, ends).to_numpy() * detour_factor <= network.access_km
    return [line if off_road[row, row] else network.route(row) for row, line in enumerate(direct)]


class _Network:
    """The roads and the places as one graph. An edge is a pair of projected points."""

    def __init__(
        self,
        roads: gpd.GeoDataFrame,
        origins: pd.DataFrame,
        destinations: pd.DataFrame,
        detour_factor: float,
    ) -> None:
        lines = roads.geometry[roads.geometry.notna() & ~roads.geometry.is_empty]
        if not shapely.length(lines.to_numpy()).any():
            raise InputError("The road layer holds no line.")
        self._projection = Transformer.from_crs(geo.WGS84, geo.local_crs(lines), always_xy=True)
        lines = lines.to_crs(geo.WGS84).force_2d().to_numpy()
        lines = shapely.segmentize(lines[shapely.length(lines) > 0], _STEP_DEGREES)
        segments = _segments(shapely.union_all(shapely.transform(lines, self._metres)))

        tables = (origins, destinations)
        places = self._metres(np.vstack([table[["lon", "lat"]].to_numpy() for table in tables]))
        on_road, access = _attach(segments, places)
        bridges = _bridges(on_road)
        self.bridges_km = self._km(bridges)
        off_road = np.concatenate([access, bridges])
        km = np.concatenate([self._km(on_road), self._km(off_road) * detour_factor])
        self._nodes, ends = _numbered(np.concatenate([on_road, off_road]))
        self._graph = _graph(ends, km, len(self._nodes))

        of_places = slice(len(on_road), len(on_road) + len(places))
        self._origins, self._destinations = np.split(ends[of_places, 0], [len(origins)])
        self.access_km = np.add.outer(*np.split(km[of_places], [len(origins)]))

    def distances_km(self) -> np.ndarray:
        """A search from each place of the smaller side, one at a time to keep memory flat."""
        few, many = sorted((self._origins, self._destinations), key=len)
        km = np.array([csgraph.dijkstra(self._graph, indices=node)[many] for node in few])
        return km if few is self._origins else km.T

    def route(self, row: int) -> shapely.LineString:
        start, path = self._origins[row], [self._destinations[row]]
        _, previous = csgraph.dijkstra(self._graph, indices=start, return_predecessors=True)
        while path[-1] != start:
            path.append(previous[path[-1]])
        return shapely.LineString(self._degrees(self._nodes[path[::-1]]))

    def _metres(self, lon_lat: np.ndarray) -> np.ndarray:
        return np.column_stack(self._projection.transform(*lon_lat.T.tolist()))

    def _degrees(self, xy: np.ndarray) -> np.ndarray:
        x, y = xy.T.tolist()
        return np.column_stack(self._projection.transform(x, y, direction="INVERSE"))

    def _km(self, edges: np.ndarray) -> np.ndarray:
        (lon1, lat1), (lon2, lat2) = (self._degrees(edges[:, end]).T for end in (0, 1))
        return geo.great_circle_km(lat1, lon1, lat2, lon2)


def _segments(lines: shapely.Geometry) -> np.ndarray:
    xy, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([xy[:-1], xy[1:]], axis=1)[line[:-1] == line[1:]]


def _numbered(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct points of some edges, and each edge as the numbers of its two points."""
    numbers, points = pd.factorize(edges[..., 0].ravel() + 1j * edges[..., 1].ravel())
    return np.column_stack([points.real, points.imag]), numbers.reshape(-1, 2)


def _graph(ends: np.ndarray, lengths: np.ndarray, size: int) -> csr_array:
    """Both directions of each edge. Of parallel edges the shortest stays: scipy would add them."""
    both = np.vstack([ends, ends[:, ::-1]])
    shortest = pd.Series(np.tile(lengths, 2)).groupby([both[:, 0], both[:, 1]]).min()
    rows, columns = (shortest.index.get_level_values(end).to_numpy(np.int32) for end in (0, 1))
    return csr_array((shortest.to_numpy(), (rows, columns)), shape=(size, size))


def _attach(segments: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The roads, cut where a place or a dead end joins them, and each place's edge to the road."""
    tree = shapely.STRtree(shapely.linestrings(segments))
    nodes, ends = _numbered(segments)
    dead_ends = nodes[np.bincount(ends.ravel()) == 1]
    loose, touched = tree.query(shapely.points(dead_ends), "dwithin", SNAP_M)
    _, nearest = tree.query_nearest(shapely.points(places), all_matches=False)
    points, joined = np.vstack([places, dead_ends[loose]]), np.concatenate([nearest, touched])

    start, span = segments[joined, 0], segments[joined, 1] - segments[joined, 0]
    along = np.clip(((points - start) * span).sum(axis=1) / (span**2).sum(axis=1), 0, 1)
    feet = start + along[:, None] * span
    access, snaps = np.split(np.stack([points, feet], axis=1), [len(places)])

    every = np.arange(len(segments))
    segment = np.concatenate([every, joined, every])
    position = np.concatenate([np.zeros(len(every)), along, np.ones(len(every))])
    order = np.lexsort((position, segment))
    stops, segment = np.vstack([segments[:, 0], feet, segments[:, 1]])[order], segment[order]
    cut = np.stack([stops[:-1], stops[1:]], axis=1)[segment[:-1] == segment[1:]]
    return np.concatenate([cut, snaps]), access


def _bridges(edges: np.ndarray) -> np.ndarray:
    """The shortest edges that make one network of disconnected pieces."""
    nodes, ends = _numbered(edges)
    count, piece = csgraph.connected_components(_graph(ends, np.ones(len(ends)), len(nodes)))
    if count == 1:
        return np.empty((0, 2, 2))
    # A shortest spanning tree uses only Delaunay edges. QJ lets all the points lie on one line.
    triangles = Delaunay(nodes, qhull_options="QJ").simplices
    gaps = np.vstack([triangles[:, [0, 1]], triangles[:, [1, 2]], triangles[:, [2, 0]]])
    gaps = gaps[piece[gaps[:, 0]] != piece[gaps[:, 1]]]
    metres = np.hypot(*(nodes[gaps[:, 0]] - nodes[gaps[:, 1]]).T)
    gaps = gaps[np.argsort(metres)]
    ranks = np.arange(1.0, len(gaps) + 1)
    chosen = csgraph.minimum_spanning_tree(_graph(piece[gaps], ranks, count)).data.astype(int) - 1
    return nodes[gaps[chosen]]
