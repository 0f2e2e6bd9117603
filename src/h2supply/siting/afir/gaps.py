"""The spacing rule: the gaps that some stations leave along the corridors."""

import heapq
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from h2supply.siting.afir.corridors import Corridors

ROUNDING_KM = 1e-6


@dataclass(frozen=True)
class Gap:
    """The shortest way from a station to another, or to a dead end, that passes no third."""

    way: list[int]
    km: float
    limit_km: float

    @property
    def is_too_long(self) -> bool:
        return self.km > self.limit_km + ROUNDING_KM


@dataclass(frozen=True)
class Point:
    """A point on an edge, `km` from the edge's first node."""

    edge: int
    km: float


def gaps_between(corridors: Corridors, stations: Collection[int], spacing_km: float) -> list[Gap]:
    """Return the gaps between neighbouring stations, and between stations and dead ends.

    `stations` are nodes. From a dead end, half of the spacing is allowed.
    """
    return [
        Gap(way, km, spacing_km if way[-1] in stations else spacing_km / 2)
        for start in sorted(stations)
        for way, km in _ways_from(corridors, start, stations)
        if (way[-1] > start if way[-1] in stations else corridors.is_dead_end(way[-1]))
    ]


def _ways_from(
    corridors: Corridors, start: int, stations: Collection[int]
) -> Iterator[tuple[list[int], float]]:
    """Yield the shortest way, and its km, to each node reached without passing a station."""
    queue, settled = [(0.0, [start])], set()
    while queue:
        km, way = heapq.heappop(queue)
        if (node := way[-1]) not in settled:
            settled.add(node)
            yield way, km
            if node == start or node not in stations:
                for following, more_km in corridors.neighbours[node].items():
                    if following not in settled:
                        heapq.heappush(queue, (km + more_km, [*way, following]))


def remote_points(
    corridors: Corridors, stations: Collection[int], spacing_km: float, stops: Collection[int] = ()
) -> list[Point]:
    """Return points that lie more than half of the spacing from every station.

    Each edge that has such points gives at least one. Shortest ways alone would let the long way
    round a loop, or a whole corridor, go without a station. With `stops`, a point counts only if
    one of those is near enough to serve it.
    """
    half_km, length_km = spacing_km / 2, corridors.km
    to_station = corridors.km_to_nearest(list(stations))[0].clip(max=1e9)[corridors.edges].T
    tried = [(length_km + to_station[1] - to_station[0]) / 2]
    to_stop = np.zeros_like(to_station)
    if stops:
        to_stop = corridors.km_to_nearest(list(stops))[0].clip(max=1e9)[corridors.edges].T
        tried += [half_km - to_stop[0], length_km - half_km + to_stop[1]]
    along = np.clip(tried, 0, length_km)

    def is_served(ends_km: np.ndarray) -> np.ndarray:
        nearest_km = np.minimum(ends_km[0] + along, ends_km[1] + length_km - along)
        return nearest_km <= half_km + ROUNDING_KM

    remote = ~is_served(to_station) & (is_served(to_stop) | (not stops))
    return [Point(edge, along[row, edge]) for row, edge in zip(*remote.nonzero(), strict=True)]


def km_to_point(corridors: Corridors, point: Point) -> np.ndarray:
    """Return the km along the corridors from every node to a point."""
    first, second = corridors.km_from(list(corridors.edges[point.edge]))
    return np.minimum(first + point.km, second + corridors.km[point.edge] - point.km)


def stretches_around(
    corridors: Corridors, stations: Collection[int], edges: set[int], spacing_km: float
) -> list[Gap]:
    """Return the gaps that contain these edges, which have no station within reach.

    Each gap runs on from its edge in both directions as far as the nearest station. Where a
    corridor has none, it runs as far as the corridor goes.
    """
    to_station = corridors.km_to_nearest(list(stations))[0]
    found, left = [], set(edges)
    while left:
        way = corridors.edges[min(left)].tolist()
        for _ in range(2):
            while way[-1] not in stations and way[-1] not in way[:-1]:
                near = corridors.neighbours[way[-1]]
                if not (onward := [node for node in near if node != way[-2]]):
                    break
                way.append(min((near[node] + to_station[node], node) for node in onward)[1])
            way.reverse()
        on_way = corridors.edges_on(way)
        left -= set(on_way.tolist())
        both_served = way[0] in stations and way[-1] in stations
        limit_km = spacing_km if both_served else spacing_km / 2 * (to_station[way[0]] < np.inf)
        found.append(Gap(way, float(corridors.km[on_way].sum()), limit_km))
    return found
