"""Where pipes could run between places, and how long they would be."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.supply.data.road_links import RoadLinks

_NEAREST = 3  # places, to which each is joined whatever lies between
_MOST_WATER_KM = 8  # on a straight way. The map of the coasts is good to about 5 km.


@dataclass(frozen=True, eq=False)
class Routes:
    """The ways over land between some places: along any roads, or else straight, with a detour."""

    places: pd.DataFrame
    supply: Supply
    reading: Reading

    @cached_property
    def roads(self) -> RoadLinks | None:
        if not self.supply.roads.file:
            return None
        shortest = {"ferry_eur_per_km": None, "wage_eur_per_h": 0}
        transport = self.supply.transport.model_copy(update=shortest)
        return RoadLinks(self.places, self.places, self.supply.roads, transport, self.reading)

    def measured(self, pipes: pd.DataFrame) -> pd.DataFrame:
        """Return the pipes with the `km` that they lack, and whether each runs `on_roads`.

        One that has no way over land is taken to cross the water, with the same detour.
        """
        is_unknown = pipes["km"].isna()
        if not is_unknown.any():
            return pipes.assign(on_roads=False)
        ends = tuple(self.places.index.get_indexer(pipes[end]) for end in ("from", "to"))
        has_way = np.isfinite(self._over_land_km[ends])
        km = np.where(has_way, self._over_land_km[ends], self._straight_km[ends]).round(3)
        on_roads = is_unknown & has_way & bool(self.roads)
        return pipes.assign(km=pipes["km"].mask(is_unknown, km), on_roads=on_roads)

    def between_neighbours(self, main: pd.Index) -> pd.DataFrame:
        """Return a pipe from each place to its near neighbours over land.

        The `main` places are also joined as if there were no others, so that a pipe between two of
        them need not wind from site to site.
        """
        km = self._over_land_km
        is_joined = _neighbours(km)
        among = np.ix_(*[self.places.index.get_indexer(main)] * 2)
        is_joined[among] |= _neighbours(km[among])
        start, end = (self.places.index[at] for at in np.nonzero(np.triu(is_joined, 1)))
        return self.measured(
            pd.DataFrame({"from": start, "to": end, "km": np.nan, "cost_share": 1.0})
        )

    @cached_property
    def _straight_km(self) -> np.ndarray:
        transport = self.supply.transport
        direct = geo.distances_km(self.places, self.places, transport.earth_radius_km)
        return np.asarray(transport.detour_factor * direct.to_numpy())

    @cached_property
    def _over_land_km(self) -> np.ndarray:
        """The km between each two places, which are infinite where the sea lies between."""
        if self.roads:
            return np.minimum(km := self.roads.km(), km.T)
        from h2supply.roads.land import water_km  # whose package imports geopandas

        lon_lat = self.places[["lon", "lat"]].to_numpy(float)
        start, end = np.triu_indices(len(lon_lat), 1)
        is_wet = water_km(lon_lat[start], lon_lat[end]) > _MOST_WATER_KM
        km = self._straight_km.copy()
        km[start[is_wet], end[is_wet]] = km[end[is_wet], start[is_wet]] = np.inf
        return km


def _neighbours(km: np.ndarray) -> np.ndarray:
    """Return for each two places whether one is among the other's nearest, or none is between them.

    A place is between two others if it is nearer to both than they are to each other. The pairs
    without one include the shortest tree, so they join all places that can be joined.
    """
    is_joined = np.array([np.maximum(row, km).min(axis=1) >= row for row in km])
    nearest = np.argsort(km, axis=1, kind="stable")[:, : _NEAREST + 1]
    np.put_along_axis(is_joined, nearest, True, axis=1)
    return np.asarray((is_joined | is_joined.T) & np.isfinite(km))
