"""The cheapest way by road from each of some places to each of some others."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.roads.bridges import between_all, to_scraps
from h2supply.roads.graph import Graph, chain_sums, chains, way_to
from h2supply.roads.land import water_km
from h2supply.roads.roadmap import RoadMap


@dataclass(frozen=True)
class Driving:
    """The speeds, costs and limits that decide which way is taken.

    By default the shortest way is taken, and water is no obstacle.
    """

    detour_factor: float  # on what is not on a line
    speed_km_per_h: float = 1  # where the layer gives none
    eur_per_km: float = 1
    eur_per_h: float = 0
    ferry_eur_per_km: float | None = None  # None keeps off the ferries
    ferry_km_per_h: float = 1
    max_gap_km: float = 0
    max_water_km: float | None = None  # off the roads. With None, all pieces are bridged too.


class Ways(NamedTuple):
    """The length and duration of each way, with a row per origin and a column per destination.

    Where there is no way, `km` is infinite.
    """

    km: np.ndarray
    hours: np.ndarray
    ferry_km: np.ndarray  # the part of `km`


class RoadNetwork:
    """A road layer with origins and destinations joined to it, for finding the cheapest ways.

    `layer` may have the columns `length_km`, `speed_km_per_h` and `ferry`.
    """

    def __init__(
        self,
        layer: gpd.GeoDataFrame,
        origins: pd.DataFrame,
        destinations: pd.DataFrame,
        driving: Driving,
    ) -> None:
        self.driving, self._places = driving, (origins, destinations)
        self._lon_lat = [table[["lon", "lat"]].to_numpy(float) for table in self._places]
        self.map = RoadMap(
            layer, np.vstack(self._lon_lat), driving.max_gap_km, driving.max_water_km
        )
        self._feet = np.split(self.map.feet, [len(origins)])
        self._access_km = np.split(self.map.access_km * driving.detour_factor, [len(origins)])

        bridges = (between_all if driving.max_water_km is None else to_scraps)(self.map)
        self.bridges_km = self.map.straight_km(bridges)
        km = np.append(self.map.km, self.bridges_km * driving.detour_factor)
        ferry = np.append(self.map.attribute("ferry") == 1, np.zeros(len(bridges), bool))
        speed = np.append(self.map.attribute("speed_km_per_h"), np.full(len(bridges), np.nan))
        usual = np.where(ferry, driving.ferry_km_per_h, driving.speed_km_per_h)
        hours = km / np.where(np.isnan(speed), usual, speed)
        allowed = ~ferry | (driving.ferry_eur_per_km is not None)
        self._edges = np.vstack([self.map.edges, bridges])[allowed]
        self._measures = np.array([km, hours, km * ferry])[:, allowed]
        self._is_uniform = np.isnan(speed[allowed]).all() and not ferry[allowed].any()
        self._tree = lru_cache(maxsize=1)(lambda node: self._graph.tree(node)[1])

    def ways(self) -> Ways:
        ways = self._by_road()
        off_road_km = np.add.outer(*self._access_km)
        ways.km[:] += off_road_km
        ways.hours[:] += off_road_km / self.driving.speed_km_per_h
        direct, km = self._direct
        ways.km[direct], ways.hours[direct] = km, km / self.driving.speed_km_per_h
        ways.ferry_km[direct] = 0
        return ways

    def route(self, origin: int, destination: int) -> shapely.LineString:
        """Return the route between the origin and the destination at these row positions."""
        start, end = self._lon_lat[0][origin], self._lon_lat[1][destination]
        if self._direct[0][origin, destination]:
            return shapely.LineString([start, end])
        nodes = way_to(self._feet[1][destination], self._tree(self._feet[0][origin]))
        return shapely.LineString([start, *self.map.lon_lat[nodes], end])

    def _weights(self, measures: np.ndarray) -> np.ndarray:
        km, hours, ferry_km = measures
        if self._is_uniform:
            return km
        driving = self.driving
        eur = (km - ferry_km) * driving.eur_per_km + ferry_km * (driving.ferry_eur_per_km or 0)
        return eur.clip(min=0) + hours * driving.eur_per_h + 1e-6 * km

    @cached_property
    def _graph(self) -> Graph:
        return Graph(self._edges, self._weights(self._measures), len(self.map.xy))

    def _by_road(self) -> Ways:
        """Return the ways between the points at which the places join the roads.

        The search runs on a graph of junctions and places alone. It starts from each origin or from
        each destination, whichever are fewer.
        """
        is_foot = np.zeros(len(self.map.xy), bool)
        is_foot[self.map.feet] = True
        tips, chain = chains(self._edges, is_foot)
        measures = np.array([chain_sums(chain, values) for values in self._measures])
        nodes = np.union1d(tips, self.map.feet)
        graph = Graph(np.searchsorted(nodes, tips), self._weights(measures), len(nodes))
        origins, destinations = (np.searchsorted(nodes, feet) for feet in self._feet)
        few, many = sorted((origins, destinations), key=len)
        found = np.zeros((3, len(few), len(many)))
        for row, node in enumerate(few):
            weights, previous = graph.tree(node)
            if self._is_uniform:
                found[:2, row] = np.outer([1, 1 / self.driving.speed_km_per_h], weights[many])
            else:
                found[:, row] = graph.summed(previous, measures)[:, many]
                found[:2, row, np.isinf(weights[many])] = np.inf
        return Ways(*(found if few is origins else found.transpose(0, 2, 1)))

    @cached_property
    def _direct(self) -> tuple[np.ndarray, np.ndarray]:
        """A mask of the pairs that are nearer to each other than to the roads, and their km."""
        km = geo.distances_km(*self._places).to_numpy() * self.driving.detour_factor
        access_km = np.add.outer(*self._access_km)
        direct = km <= access_km
        if (most_km := self.driving.max_water_km) is not None:
            pieces = self._graph.pieces()
            direct &= np.equal.outer(*(pieces[feet] for feet in self._feet)) | np.isinf(access_km)
            starts, ends = (xy[at] for xy, at in zip(self._lon_lat, direct.nonzero(), strict=True))
            direct[direct] = water_km(starts, ends) <= most_km
        return direct, km[direct]
