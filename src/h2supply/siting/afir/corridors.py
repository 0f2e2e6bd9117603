"""Corridors as a graph whose nodes are junctions, dead ends, stops, and changes in traffic."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csgraph

from h2supply.config.demand import Afir
from h2supply.readers.geodata.roads import require_near
from h2supply.roads.graph import Graph, chain_sums, chains
from h2supply.roads.roadmap import SNAP_M, RoadMap
from h2supply.siting.afir.single import Edges, nearest_nodes, single_lines

_STEP = 0.005  # degrees, between the points at which lines are compared


@dataclass(frozen=True, eq=False)
class Chain:
    """A stretch from one junction or dead end to the next."""

    nodes: list[int]
    km: np.ndarray  # of each node, from the first


@dataclass(frozen=True, eq=False)
class Corridors:
    """The corridors as a graph, with the nodes at which places stand beside them.

    No two edges join the same nodes, so a list of nodes identifies a way.
    """

    edges: np.ndarray
    km: np.ndarray
    traffic: np.ndarray
    lines: list[shapely.Geometry]  # the course of each edge
    names: list[str]  # of the road that each edge is on
    lon_lat: np.ndarray  # of each node
    stops: pd.Series  # the node of each place that is within reach
    offsets_km: pd.Series  # from every place to the nearest corridor

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.edges, self.km, len(self.lon_lat))

    @cached_property
    def neighbours(self) -> list[dict[int, float]]:
        """The neighbours of each node, with the km to each of them."""
        found: list[dict[int, float]] = [{} for _ in self.lon_lat]
        for (one, other), km in zip(self.edges.tolist(), self.km.tolist(), strict=True):
            found[one][other] = found[other][one] = km
        return found

    def is_dead_end(self, node: int) -> bool:
        return len(self.neighbours[node]) == 1

    def km_from(self, nodes: list[int]) -> np.ndarray:
        """Return the km along the corridors from each of `nodes`, by row, to every node."""
        return csgraph.dijkstra(self.graph.matrix, indices=nodes)

    def km_to_nearest(self, nodes: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """Return the km from every node to the nearest of `nodes`, and which one that is."""
        if not nodes:
            return np.full(len(self.lon_lat), np.inf), np.full(len(self.lon_lat), -1)
        km, _, nearest = csgraph.dijkstra(
            self.graph.matrix, indices=nodes, min_only=True, return_predecessors=True
        )
        return km, nearest

    def edges_on(self, way: list[int]) -> np.ndarray:
        return self.graph.edges_between(np.array(way[:-1], int), np.array(way[1:], int))

    @cached_property
    def chains(self) -> list[Chain]:
        """The stretches between junctions and dead ends.

        A ring without any junction starts and ends at one of its nodes.
        """
        ends = {node for node, near in enumerate(self.neighbours) if len(near) != 2}
        pieces = self.graph.pieces()
        ends |= {int(np.argmax(pieces == ring)) for ring in set(pieces) - set(pieces[list(ends)])}
        found, arrived = [], set()
        for start in sorted(ends):
            for following in self.neighbours[start]:
                if (start, following) not in arrived:
                    way = [start, following]
                    while way[-1] not in ends:
                        way += [node for node in self.neighbours[way[-1]] if node != way[-2]]
                    arrived.add((way[-1], way[-2]))
                    found.append(Chain(way, np.append(0, self.km[self.edges_on(way)].cumsum())))
        return found


def make_corridors(
    layer: gpd.GeoDataFrame, places: pd.DataFrame, rule: Afir, source: str
) -> Corridors:
    """Return the graph of the corridors in `layer`, with a stop for each place within reach.

    `layer` is as `read_roads` returns it. A place's stop is the nearest point on a corridor.
    """
    layer = layer[~layer["ferry"]] if "ferry" in layer else layer
    roads = RoadMap(layer, places[["lon", "lat"]].to_numpy(float), rule.max_gap_km, step=_STEP)
    require_near(layer, roads.access_km, source, "stations and candidates")
    flow = pd.Series(roads.attribute("traffic"))
    flow = flow.fillna(flow.mean() if flow.notna().any() else 1).to_numpy()
    drawn = Edges(roads.edges, roads.km, flow, roads.feature).merged(np.arange(len(roads.xy)))
    single = single_lines(drawn, roads.xy, rule.width_km, rule.stub_km)
    feet, moved_km = nearest_nodes(single, roads.xy, roads.feet)
    offsets_km = roads.access_km + moved_km * (moved_km > rule.stub_km)  # as from a distant scrap
    merged = _merged_at_junctions(single, len(roads.xy))
    single, feet, in_reach = single.merged(merged), merged[feet], offsets_km <= rule.reach_km
    edges, km, traffic = single.nodes, single.km, single.traffic

    kept = np.zeros(len(roads.xy), bool)
    kept[feet[in_reach]] = True
    kept[_where_traffic_changes(single, roads)] = True
    tips, chain = _simple_chains(edges, kept)
    nodes = np.union1d(tips, feet[in_reach])
    length_km = chain_sums(chain, km)
    named = np.array([*layer.reindex(columns=["name"])["name"], None], object)
    names = pd.Series(named[single.feature]).groupby(chain).first().fillna("")
    order = np.argsort(chain, kind="stable")
    courses = shapely.multilinestrings(roads.lon_lat[edges[order]], indices=chain[order])
    return Corridors(
        edges=np.searchsorted(nodes, tips),
        km=length_km,
        traffic=chain_sums(chain, km * traffic) / length_km.clip(min=1e-12),
        lines=list(shapely.line_merge(courses)),
        names=list(names),
        lon_lat=roads.lon_lat[nodes],
        stops=pd.Series(np.searchsorted(nodes, feet[in_reach]), places.index[in_reach]),
        offsets_km=pd.Series(offsets_km, places.index),
    )


def _where_traffic_changes(edges: Edges, roads: RoadMap) -> np.ndarray:
    """Return the nodes at which the traffic that the layer states changes.

    The edges' own traffic is not used, since that of a second carriageway is handed over unevenly.
    """
    stated = np.nan_to_num(roads.of_features("traffic")[edges.feature], nan=-1)
    counts = pd.Series(stated.repeat(2)).groupby(edges.nodes.ravel()).nunique()
    return counts.index[counts > 1].to_numpy()


def _merged_at_junctions(edges: Edges, size: int) -> np.ndarray:
    """Return the node that replaces each node: itself, or one that it almost coincides with.

    A node very near a junction merges with it, so that a station there serves every turn.
    """
    is_junction = np.bincount(edges.nodes.ravel(), minlength=size) > 2
    short = edges.km < np.where(is_junction[edges.nodes].any(axis=1), SNAP_M / 1000, 1e-3)
    piece = Graph(edges.nodes[short], np.ones(short.sum()), size).pieces()
    return np.unique(piece, return_index=True)[1][piece]


def _simple_chains(edges: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the chains of edges, split so that none is a ring and no two share both ends."""
    while True:
        tips, chain = chains(edges, kept)
        twins = pd.DataFrame(np.sort(tips, axis=1)).duplicated(keep=False).to_numpy()
        faulty = np.append(twins | (tips[:, 0] == tips[:, 1]), True)[chain]
        is_inner = ~np.isin(edges, tips) & faulty[:, None]
        if not is_inner.any():
            return tips, chain
        _, first = np.unique(chain[is_inner.nonzero()[0]], return_index=True)
        kept = kept.copy()
        kept[edges[is_inner][first]] = True
