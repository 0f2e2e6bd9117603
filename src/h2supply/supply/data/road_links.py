"""Links from sites to stations on a road layer: their table of distances, and their routes."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Roads, Transport
from h2supply.errors import listing

if TYPE_CHECKING:
    import geopandas as gpd
    import shapely

    from h2supply.roads.network import RoadNetwork, Ways

logger = logging.getLogger(__name__)

_FAR_KM = 100  # from a road, for a warning


@dataclass(frozen=True, eq=False)
class RoadLinks:
    """The links from sites to stations on a road layer, which is read when first needed."""

    sites: pd.DataFrame
    stations: pd.DataFrame
    roads: Roads
    transport: Transport
    reading: Reading

    @cached_property
    def layer(self) -> gpd.GeoDataFrame:
        from h2supply.readers.geodata.roads import read_roads

        roads = self.roads
        named = {"length": roads.length, "speed": roads.speed, "ferry": roads.ferry}
        places = pd.concat([table[["lat", "lon"]] for table in (self.sites, self.stations)])
        return read_roads(str(roads.file), self.reading, named, around=places.astype(float))

    def distances(self) -> pd.DataFrame:
        """Return `site, station, distance_km, driving_h, ferry_km` for each connected pair."""
        ways = self._network.ways()
        self._report(joined := np.isfinite(ways.km))
        return self._table(ways, joined)

    def km(self) -> np.ndarray:
        """Return the km from each site (rows) to each station, infinite where no way leads."""
        return self._network.ways().km

    def ways_within(self, km: float) -> pd.DataFrame:
        """Return the table of `distances` up to `km`, for sites that are points of demand."""
        ways = self._network.ways()
        return self._table(ways, ways.km <= km)

    def routes(self, sources: pd.Series) -> dict[str, shapely.LineString]:
        """Return the route to each station from its supplier's site, which `sources` names."""
        ordered = sources.sort_values().items()
        return {str(station): self.route(site, str(station)) for station, site in ordered}

    def route(self, site: str, station: str) -> shapely.LineString:
        ends = self.sites.index.get_loc(site), self.stations.index.get_loc(station)
        return self._network.route(*ends)

    def _table(self, ways: Ways, joined: np.ndarray) -> pd.DataFrame:
        site, station = joined.nonzero()
        table = {
            "site": pd.Categorical.from_codes(site, self.sites.index),
            "station": pd.Categorical.from_codes(station, self.stations.index),
            "distance_km": ways.km[joined],
            "driving_h": ways.hours[joined],
            "ferry_km": ways.ferry_km[joined],
        }
        return pd.DataFrame(table, copy=False)

    @cached_property
    def _network(self) -> RoadNetwork:
        from h2supply.readers.geodata.roads import require_near
        from h2supply.roads.network import Driving, RoadNetwork

        transport, roads = self.transport, self.roads
        driving = Driving(
            transport.detour_factor,
            transport.speed_km_per_h,
            eur_per_km=transport.eur_per_km,
            eur_per_h=transport.wage_eur_per_h,
            ferry_eur_per_km=transport.ferry_eur_per_km,
            ferry_km_per_h=transport.ferry_km_per_h,
            max_gap_km=roads.max_gap_km,
            max_water_km=roads.max_water_km,
        )
        west, south, east, north = self.layer.total_bounds
        lat, lon = self.stations["lat"], self.stations["lon"]
        beyond_km = geo.great_circle_km(lat, lon, lat.clip(south, north), lon.clip(west, east))
        require_near(self.layer, beyond_km, str(roads.file), "stations")
        network = RoadNetwork(self.layer, self.sites, self.stations, driving)
        require_near(self.layer, network.map.access_km, str(roads.file), "sites and stations")
        return network

    def _report(self, joined: np.ndarray) -> None:
        source, access_km = self.roads.file, self._network.map.access_km
        places = self.sites.index.append(self.stations.index)
        if len(far := places[(access_km > _FAR_KM) & np.isfinite(access_km)].unique()):
            logger.warning(
                f"{source}: has no road within {_FAR_KM} km of {listing(far)}. The way there "
                "counts as a straight line times supply.transport.detour_factor."
            )
        if len(cut_off := self.stations.index[~joined.any(axis=0)]):
            message = (
                "%s: no way leads from a site to %s, so only an on-site plant can serve there."
            )
            logger.warning(message, source, listing(cut_off))
        if self.transport.ferry_eur_per_km is not None and not self.layer["ferry"].any():
            message = "%s: has no ferries, so supply.transport.ferry_eur_per_km is not used."
            logger.warning(message, source)
