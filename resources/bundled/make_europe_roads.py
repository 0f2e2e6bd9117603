"""Remake Europe's roads, and the sites beside them: python make_europe_roads.py"""

from itertools import pairwise
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from extract import highways
from make_europe_places import BOX, FOLDER, METRES
from scipy.sparse import csgraph
from scipy.spatial import Delaunay, KDTree

from h2supply import files, geo
from h2supply.inputs.region import spread_sites
from h2supply.readers.geodata.names import after_towns, unique_names
from h2supply.roads.graph import Graph, chain_sums, chains
from h2supply.roads.land import water_km

JUNCTION_KM = 1.2  # Nodes this near to each other are one, as the ramps of an interchange are.
GAP_KM = 4
WIDE_GAP_KM = 15  # from the end of a road
NORWEGIAN_GAP_KM = 80  # The source has its coast in fragments.
WINDING = 1.4  # of a road that closes a gap
# Ferries too short for the map of the land to show, as lon and lat.
STRAITS = {"Messina": (15.62, 38.22), "Helsingør": (12.65, 56.04)}
# Fixed links and tunnels that the source lacks.
LINKS = {
    "Great Belt": [(10.83, 55.30), (11.13, 55.36)],
    "Øresund": [(12.66, 55.63), (12.92, 55.56)],
}
KM2_PER_SITE = 3_000
FEWEST_SITES = 6  # in a zone
SITE_FROM_TOWN_KM = (3, 25)


class Roads(NamedTuple):
    lon_lat: np.ndarray
    edges: np.ndarray
    km: np.ndarray

    @property
    def nodes(self) -> pd.DataFrame:
        return pd.DataFrame(self.lon_lat, columns=["lon", "lat"])

    def graph(self, weights: np.ndarray | None = None) -> Graph:
        return Graph(self.edges, self.km if weights is None else weights, len(self.lon_lat))

    def straight_km(self, edges: np.ndarray) -> np.ndarray:
        return geo.great_circle_km(
            *self.lon_lat[edges[:, 0], ::-1].T, *self.lon_lat[edges[:, 1], ::-1].T
        )

    def joined(self, gaps: np.ndarray, winding: float = WINDING) -> "Roads":
        km = np.append(self.km, winding * self.straight_km(gaps))
        return Roads(self.lon_lat, np.vstack([self.edges, gaps]), km)

    def only(self, kept: np.ndarray) -> "Roads":
        nodes, edges = np.unique(self.edges[kept], return_inverse=True)
        return Roads(self.lon_lat[nodes], edges.reshape(-1, 2), self.km[kept])


def with_plain_junctions(roads: Roads) -> Roads:
    """Each edge keeps what its length exceeds the straight line by."""
    xyz, leader = geo.on_sphere(roads.nodes), np.full(len(roads.lon_lat), -1)
    tree = KDTree(xyz)
    for node in np.argsort(-np.bincount(roads.edges.ravel()), kind="stable"):
        if leader[node] < 0:
            near = np.array(tree.query_ball_point(xyz[node], JUNCTION_KM))
            leader[near[leader[near] < 0]] = node
    edges = np.sort(leader[roads.edges], axis=1)
    km = roads.straight_km(edges) + (roads.km - roads.straight_km(roads.edges)).clip(min=0)
    table = pd.DataFrame(edges).assign(km=km).sort_values("km", kind="stable")
    table = table[table[0] != table[1]].drop_duplicates([0, 1]).sort_values([0, 1])
    merged = Roads(roads.lon_lat.round(4), table[[0, 1]].to_numpy(), table["km"].to_numpy())
    return merged.only(np.ones(len(table), bool))


def with_feet(roads: Roads) -> Roads:
    """A node on each edge where another road ends beside it, so that the gap has two ends."""
    points = geo.points(roads.nodes).to_crs(METRES).geometry.to_numpy()
    lines = shapely.linestrings(shapely.get_coordinates(points)[roads.edges])
    node, edge = shapely.STRtree(lines).query(points, "dwithin", 1000 * GAP_KM)
    along = shapely.line_locate_point(lines[edge], points[node], normalized=True)
    inner = np.minimum(along, 1 - along) * shapely.length(lines[edge]) > 1000 * GAP_KM
    feet = pd.DataFrame({"edge": edge, "along": along.round(2)})[inner].drop_duplicates()
    start, end = roads.lon_lat[roads.edges[feet["edge"]].T]
    lon_lat = np.vstack(
        [roads.lon_lat, (start + feet[["along"]].to_numpy() * (end - start)).round(4)]
    )
    every = pd.DataFrame({"edge": range(len(roads.km))})
    stops = [every.assign(along=float(at), node=roads.edges[:, at]) for at in (0, 1)]
    stops = pd.concat([*stops, feet.assign(node=range(len(roads.lon_lat), len(lon_lat)))])
    edge, along, node = stops.sort_values(["edge", "along"]).to_numpy().T
    same = edge[:-1] == edge[1:]
    km = np.diff(along)[same] * roads.km[edge[1:][same].astype(int)]
    return Roads(lon_lat, np.column_stack([node[:-1], node[1:]])[same].astype(int), km)


def mended(roads: Roads, zones: gpd.GeoDataFrame) -> Roads:
    """Close a gap if the way round is over 20 km plus five gaps. A wide one must end a road."""
    ends = np.concatenate(list(LINKS.values()))
    links = geo.nearest_place(pd.DataFrame(ends, columns=["lon", "lat"]), roads.nodes)[0]
    roads = roads.joined(links.reshape(-1, 2), 1)
    flat = shapely.get_coordinates(geo.points(roads.nodes).to_crs(METRES).geometry)
    corners = Delaunay(flat).simplices
    gaps = np.unique(
        np.sort(np.vstack([corners[:, pair] for pair in pairwise([0, 1, 2, 0])])), axis=0
    )
    gaps = gaps[np.argsort(roads.straight_km(gaps), kind="stable")]
    km, middles = roads.straight_km(gaps), roads.lon_lat[gaps].mean(axis=1)
    norway = zones[zones["country"] == "NO"].union_all().buffer(0.1)
    in_norway = shapely.contains_xy(norway, *roads.lon_lat.T)[gaps].all(axis=1)
    ends_road = (np.bincount(roads.edges.ravel()) == 1)[gaps].any(axis=1)
    widest = np.where(ends_road, np.where(in_norway, NORWEGIAN_GAP_KM, WIDE_GAP_KM), GAP_KM)
    is_strait = np.any([np.hypot(*(middles - at).T) < 0.15 for at in STRAITS.values()], axis=0)
    near = (km <= widest) & ~is_strait
    gaps, km, in_norway = gaps[near], km[near], in_norway[near]
    # Norway's main roads take short ferries across the fjords.
    dry = water_km(*roads.lon_lat[gaps.T]) <= np.where(in_norway, 12, GAP_KM * (km <= GAP_KM))
    matrix = roads.graph().matrix
    for gap, length, is_norwegian in zip(gaps[dry], km[dry], in_norway[dry], strict=True):
        limit = 20 + 5 * length if length <= GAP_KM else (100 + 6 * length if is_norwegian else 400)
        if np.isinf(csgraph.dijkstra(matrix, indices=gap[0], limit=limit)[gap[1]]):
            roads = roads.joined(gap[None])
            matrix = roads.graph().matrix
    piece = roads.graph().pieces()[roads.edges[:, 0]]
    return roads.only(np.bincount(piece, roads.km)[piece] > 30)


def europe() -> Roads:
    west, south, _, north = BOX
    whole = Roads(*highways(lambda x, y: (west < x) & (x < 38) & (south + 1 < y) & (y < north)))
    lon, lat = whole.lon_lat[whole.edges[:, 0]].T
    in_africa = (lat < 36) & (lon < 12) | (lat < 37.4) & (lon > -0.5) & (lon < 11.5)
    return mended(
        with_feet(with_plain_junctions(whole.only(~in_africa))),
        gpd.read_parquet(FOLDER / "zones.parquet"),
    )


def as_lines(roads: Roads, kept: np.ndarray) -> tuple[gpd.GeoDataFrame, np.ndarray]:
    """Lines from junction to junction, also cut at the nodes that are `kept`, and each edge's line.

    A long edge stays a line of its own, so that its length is not spread over its neighbours.
    """
    is_end = kept | np.isin(np.arange(len(roads.lon_lat)), roads.edges[roads.km > 10])
    _, chain = chains(roads.edges, is_end)
    order = np.argsort(chain, kind="stable")[(chain < 0).sum() :]
    parts = shapely.multilinestrings(roads.lon_lat[roads.edges[order]], indices=chain[order])
    lengths = {"length_km": chain_sums(chain, roads.km).round(2)}
    return gpd.GeoDataFrame(lengths, geometry=shapely.line_merge(parts), crs=geo.WGS84), chain


def sites(roads: Roads, zones: gpd.GeoDataFrame, towns: pd.DataFrame) -> pd.DataFrame:
    """Points of the roads, outside towns but not remote from them, spread evenly over each zone."""
    nodes, found = roads.nodes, []
    at, km = geo.nearest_place(nodes, towns)
    least_km = SITE_FROM_TOWN_KM[0] + 10 * np.sqrt(towns["population"].to_numpy()[at] / 1e6)
    nodes = nodes[(km > least_km) & (km < SITE_FROM_TOWN_KM[1])]
    for zone, km2 in zip(zones.itertuples(), zones.to_crs(METRES).area / 1e6, strict=True):
        inside = nodes[shapely.contains_xy(zone.geometry.buffer(-0.02), nodes["lon"], nodes["lat"])]
        chosen = spread_sites(
            inside, min(max(round(km2 / KM2_PER_SITE), FEWEST_SITES), len(inside))
        )
        own = towns[towns["country"] == zone.country]
        found.append(chosen.assign(country=zone.country, name=after_towns(chosen, own)))
    table = pd.concat(found)
    return table.assign(name=unique_names(table["name"]))[["name", "country", "lat", "lon"]]


def read_towns() -> pd.DataFrame:
    return files.read_csv(FOLDER / "towns.csv", ("name", "country")).set_index("name")


if __name__ == "__main__":
    roads = europe()
    layer, _ = as_lines(roads, np.zeros(len(roads.lon_lat), bool))
    layer.to_parquet(FOLDER / "roads.parquet", compression="brotli")
    zones = gpd.read_parquet(FOLDER / "zones.parquet")
    files.write_csv(sites(roads, zones, read_towns()), FOLDER / "sites.csv")
