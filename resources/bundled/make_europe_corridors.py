"""Remake Europe's stand-in corridors and their traffic: python make_europe_corridors.py"""

from dataclasses import dataclass
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from make_europe_places import FOLDER
from make_europe_roads import Roads, as_lines, europe, read_towns
from scipy.sparse import csgraph, csr_array

from h2supply import geo
from h2supply.inputs.region import merged
from h2supply.roads.graph import Graph, chain_sums, way_to

CENTRE_KM = 45  # Towns this near to a larger one are one centre of traffic.
LARGE = 700_000  # people in a centre that the corridors must reach
FEWEST = 3  # such centres in a country; every zone has one too
NEIGHBOURS = 3  # that each of them is joined to, however small they are
PULL = 1e12 / 500**2  # So are two that attract each other as a million and a million do at 500 km.
# A pair gets a corridor of its own if the way along the others is this much longer.
DETOUR = {"pulling": 1.25, "neighbours": 1.8}
ON_CORRIDOR = 0.75  # what a km there counts as, when a truck or a new corridor chooses its way
LONGEST_KM = 2_000
# The countries outside the single market and its neighbours in the Alps and the Balkans.
OUTSIDE = ("BY", "MD", "RU", "TR", "UA")


class Gravity(NamedTuple):
    """Trucks a day between two centres: scale × (people × people)^mass × km^-decay, with people in
    millions and km in hundreds. A border multiplies that by `border`, or else by `outer_border`."""

    scale: float
    mass: float
    decay: float
    border: float
    outer_border: float


FITTED = Gravity(925, 0.601, 2.18, 0.254, 0.0395)  # by benchmarks/traffic.py


@dataclass(frozen=True)
class Trips:
    """A row for each pair of centres. `uses` says which of them take each edge."""

    people: np.ndarray  # the product of the two
    km: np.ndarray
    crosses: np.ndarray  # 0 within a country, 1 across a border, 2 across the outer one
    uses: csr_array

    def trucks_per_day(self, model: Gravity) -> np.ndarray:
        borders = np.array([1, model.border, model.outer_border])[self.crosses]
        pairs = model.scale * self.people**model.mass * (self.km / 100) ** -model.decay * borders
        return self.uses @ pairs


def centres(roads: Roads, zones: gpd.GeoDataFrame) -> pd.DataFrame:
    """With the `node` of each, and whether it `is_large`."""
    towns = read_towns().sort_values("population", ascending=False, kind="stable")
    found = pd.concat(merged(own, CENTRE_KM) for _, own in towns.groupby("country"))
    found["node"], km = geo.nearest_place(found, roads.nodes)
    found = found[km < 20].sort_values("population", ascending=False, kind="stable")
    found = found.drop_duplicates("node")
    is_ours = found["country"].isin(zones["country"])
    zone = geo.nearest_shape(found, zones.set_index("zone"))["shape"].where(is_ours)
    is_first = (found.groupby("country").cumcount() < FEWEST) | ~zone.duplicated()
    piece = roads.graph().pieces()[found["node"]]  # An island with a city gets its two largest.
    of_island = found.groupby(piece)["population"]
    is_first |= (of_island.cumcount() < 2) & (of_island.transform("max") > LARGE / 4)
    return found.assign(is_large=(found["population"] >= LARGE) | is_first & is_ours)


def corridors(roads: Roads, cities: pd.DataFrame) -> np.ndarray:
    """By edge. Pairs take their turn by their people over their distance squared."""
    nodes, chosen = cities["node"].to_numpy(), np.zeros(len(roads.km), bool)
    km = csgraph.dijkstra(roads.graph().matrix, indices=nodes)[:, nodes]
    people = cities["population"].to_numpy(float)
    pull = np.outer(people, people) / km.clip(min=1) ** 2
    is_near = (km.argsort(axis=1, kind="stable").argsort(axis=1) <= NEIGHBOURS) & (pull > 0)
    is_inside = ~cities["country"].isin(OUTSIDE).to_numpy()
    is_near &= np.outer(is_inside, is_inside)
    pairs = np.argwhere(np.triu(is_near | is_near.T | (pull >= PULL), 1))
    built = Graph(roads.edges[chosen], roads.km[chosen], len(roads.lon_lat))
    for a, b in pairs[np.argsort(-pull[tuple(pairs.T)], kind="stable")]:
        along = built.tree(nodes[a])[0][nodes[b]]
        if along > km[a, b] * DETOUR["pulling" if pull[a, b] >= PULL else "neighbours"]:
            graph = roads.graph(roads.km * np.where(chosen, ON_CORRIDOR, 1))
            way = np.array(way_to(nodes[b], graph.tree(nodes[a])[1]))
            chosen[graph.edges_between(way[:-1], way[1:])] = True
            built = Graph(roads.edges[chosen], roads.km[chosen], len(roads.lon_lat))
    return chosen


def trips(
    roads: Roads, places: pd.DataFrame, is_corridor: np.ndarray, counted: np.ndarray
) -> Trips:
    """Each pair takes its quickest way. Only the `counted` edges are followed."""
    graph = roads.graph(roads.km * np.where(is_corridor, ON_CORRIDOR, 1))
    nodes, pairs, used, count = places["node"].to_numpy(), [], [], 0
    for origin, start in enumerate(nodes):
        weight, previous = graph.tree(start)
        ends = origin + 1 + np.flatnonzero(weight[nodes[origin + 1 :]] < LONGEST_KM * ON_CORRIDOR)
        at, pair, km = nodes[ends], np.arange(len(ends)), np.zeros(len(ends))
        while len(at):
            edge = graph.edges_between(previous[at], at)
            km[pair] += roads.km[edge]
            used.append(np.array([edge, count + pair], np.int32)[:, counted[edge]])
            on = previous[at] != start
            at, pair = previous[at][on], pair[on]
        pairs.append(np.column_stack([np.full(len(ends), origin), ends, km]))
        count += len(ends)
    *ends, km = np.vstack(pairs).T
    one, other = (places.iloc[end.astype(int)].reset_index() for end in ends)
    is_outer = one["country"].isin(OUTSIDE) | other["country"].isin(OUTSIDE)
    crosses = (one["country"] != other["country"]) * (1 + is_outer)
    edge, pair = np.hstack(used)
    uses = csr_array((np.ones(len(edge), np.float32), (edge, pair)), (len(roads.km), count))
    people = one["population"] / 1e6 * other["population"] / 1e6
    return Trips(people.to_numpy(), km.clip(min=CENTRE_KM), crosses.to_numpy(), uses)


def by_country(layer: gpd.GeoDataFrame, zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Short stretches, each with the country that its middle is nearest to."""
    ground = gpd.read_parquet(FOLDER / "ground.parquet").set_index("country")
    middles = shapely.line_interpolate_point(layer.geometry.to_numpy(), 0.5, normalized=True)
    places = pd.DataFrame(shapely.get_coordinates(middles), layer.index, ["lon", "lat"])
    layer = layer.assign(country=geo.nearest_shape(places, ground)["shape"])
    return layer[layer["country"].isin(zones["country"])]


def in_steps(roads: Roads, values: np.ndarray, km: float) -> tuple[Roads, np.ndarray]:
    """With no edge longer than that, and a value of each edge for each of its parts."""
    counts = np.ceil(roads.km / km).astype(int)
    edge = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(edge)) - np.repeat(counts.cumsum() - counts, counts)
    start, end = roads.lon_lat[roads.edges[edge].T]
    lon_lat = (start + (step / counts[edge])[:, None] * (end - start)).round(4)
    first = np.where(step == 0, roads.edges[edge, 0], len(roads.lon_lat) + np.arange(len(edge)))
    last = np.where(step == counts[edge] - 1, roads.edges[edge, 1], np.roll(first, -1))
    parts = Roads(
        np.vstack([roads.lon_lat, lon_lat]),
        np.column_stack([first, last]),
        (roads.km / counts)[edge],
    )
    return parts, values[edge]


def corridor_layer(roads: Roads, trucks: np.ndarray, zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    roads, trucks = in_steps(roads, trucks, 2)
    every, _ = as_lines(roads, np.ones(len(roads.lon_lat), bool))
    country = by_country(every, zones)["country"].reindex(every.index).fillna("").to_numpy()
    label = pd.Series([f"{c} {t:.2g}" for c, t in zip(country, trucks, strict=True)])
    kinds = label.repeat(2).groupby(roads.edges.ravel()).nunique()
    layer, chain = as_lines(roads, np.isin(np.arange(len(roads.lon_lat)), kinds.index[kinds > 1]))
    mean = chain_sums(chain, trucks * roads.km) / chain_sums(chain, roads.km)
    layer = layer.assign(
        country=pd.Series(country).groupby(chain).first(),
        trucks_per_day=mean.round(-1).clip(min=10),
    )
    return layer.set_geometry(
        shapely.simplify(layer.geometry.to_numpy(), 2e-4), crs=geo.WGS84
    ).query("country != ''")


if __name__ == "__main__":
    roads, zones = europe(), gpd.read_parquet(FOLDER / "zones.parquet")
    places = centres(roads, zones)
    chosen = corridors(roads, places[places["is_large"]])
    trucks = trips(roads, places, chosen, chosen).trucks_per_day(FITTED)
    layer = corridor_layer(roads.only(chosen), trucks[chosen], zones)
    layer.to_parquet(FOLDER / "corridors.parquet", index=False, compression="brotli")
