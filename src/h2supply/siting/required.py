"""The stations that come before those of the thesis's rules, and their demand under AFIR."""

from __future__ import annotations

import logging
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd
import shapely

from h2supply import geo
from h2supply.config.base import is_bundled
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs import region
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.readers.geodata.extent import Extent
from h2supply.readers.geodata.names import after_towns, unique_names
from h2supply.readers.geodata.places import read_places
from h2supply.readers.geodata.roads import read_roads

if TYPE_CHECKING:
    from h2supply.siting.afir.corridors import Corridors

logger = logging.getLogger(__name__)

ROADSIDE_KM = 25  # between stand-in candidates, on stretches that have no town


def read_corridors(path: str, settings: Settings, extent: Extent | None = None) -> gpd.GeoDataFrame:
    named = {"traffic": None if settings.region.traffic else settings.demand.stations.afir.traffic}
    attributes = dict.fromkeys(["length", "ferry", "name"]) | named
    return read_roads(path, settings.reading, attributes, are_corridors=True, extent=extent)


@dataclass(frozen=True, eq=False)
class FirstStations:
    """The stations that are placed first: those that stand already, and those that AFIR adds.

    `stations` has `lat`, `lon` and `siting`. `findings` are the rule's results, for the report.
    """

    stations: pd.DataFrame
    findings: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Rule:
    """What the settings say about stations that exist, or that the EU's rule asks for."""

    atlas: region.Atlas

    @property
    def settings(self) -> Settings:
        return self.atlas.settings

    @cached_property
    def corridors(self) -> gpd.GeoDataFrame:
        return read_corridors(str(self.settings.region.corridors), self.settings, self.atlas.extent)

    def driven(self, places: pd.DataFrame) -> Corridors:
        """Return the corridors with their traffic, and a stop for each of `places` beside them."""
        from h2supply.readers.geodata.traffic import read_traffic
        from h2supply.siting.afir.corridors import make_corridors
        from h2supply.siting.afir.traffic import with_traffic

        files, rule = self.settings.region, self.settings.demand.stations.afir
        source = str(files.corridors)
        if files.traffic in (None, source) and not (files.traffic and rule.traffic):
            return make_corridors(self.corridors, places, rule, source)
        if "traffic" in self.corridors and not is_bundled(source):
            message = "%s: its own traffic is not used, since region.traffic names %s."
            logger.warning(message, source, files.traffic)
        counts = read_traffic(str(files.traffic), self.settings.reading, rule.traffic)
        # Further stops cut the corridors into stretches that may each have their own traffic.
        stops = pd.concat([places[["lat", "lon"]], self._along(ROADSIDE_KM / 2)])
        corridors = make_corridors(self.corridors, stops, rule, source)
        corridors = replace(
            corridors, stops=corridors.stops[corridors.stops.index.isin(places.index)]
        )
        return with_traffic(corridors, counts, str(files.traffic))

    def _along(self, km: float) -> pd.DataFrame:
        """Return numbered points on the corridors, at most about `km` apart."""
        lines = self.corridors.to_crs(geo.local_crs(self.corridors)).segmentize(1000 * km)
        xy = shapely.get_coordinates(lines.to_crs(geo.WGS84).to_numpy())
        return region.apart(pd.DataFrame(xy, columns=["lon", "lat"]), km / 3)

    def first(self, candidates: pd.DataFrame, earlier: pd.DataFrame | None) -> FirstStations:
        settings, standing = self.settings, self.standing(earlier)
        if settings.demand.stations.siting != "afir":
            return FirstStations(standing, {})
        from h2supply.siting.afir.fewest import site_stations
        from h2supply.siting.afir.output import findings

        if not settings.region.station_candidates:
            candidates = pd.concat([candidates, self.roadside(candidates)])
        source, nodes = str(settings.region.corridors), settings.region.urban_nodes
        cities = urban_nodes(nodes, self.atlas) if nodes else None
        rule = settings.demand.stations.afir
        siting = site_stations(
            self.corridors, candidates, cities, standing, rule, settings.solver, source
        )
        if faults := siting.faults():
            more = ""
            if len(faults) > 1:
                more = f", and {len(faults) - 1} more such, which the report lists"
            logger.warning(
                "No choice of candidates meets the spacing rule: there is %s%s.", faults[0], more
            )
        new = siting.stations[~siting.stations["existing"]]
        new = new[["lat", "lon"]].assign(siting="afir " + new["reason"])
        found = findings(siting) | {"is_bundled": is_bundled(source, "sweden")}
        return FirstStations(pd.concat([t for t in (standing, new) if len(t)] or [new]), found)

    def kg_per_day(
        self, stations: pd.DataFrame, by_siting: pd.Series, people: pd.DataFrame
    ) -> pd.Series:
        """Return each station's demand, in kg a day, by sharing out the totals in `by_siting`.

        Cars go to the station nearest their owners, and trucks to the nearest on their way.
        """
        from h2supply.siting.afir import shares

        corridors, source = self.driven(stations), self.settings.region.corridors
        weights = {
            "municipality": shares.people_served(stations, people),
            "highway": shares.traffic_served(corridors).reindex(stations.index, fill_value=0.0),
        }
        if by_siting.get("highway") and not weights["highway"].any():
            raise InputError(f"{source}: no station stands by a corridor that has any traffic.")
        return sum(
            kg * weights[str(s)] / weights[str(s)].sum() for s, kg in by_siting.items() if kg
        )

    def standing(self, earlier: pd.DataFrame | None) -> pd.DataFrame:
        tables = [] if earlier is None else [earlier.reindex(columns=["lat", "lon", "siting"])]
        if path := self.settings.demand.stations.existing:
            tables.append(read_places(path, (), self.atlas.zone_shapes, self.settings.reading))
        table = pd.concat(tables) if tables else pd.DataFrame({"lat": [], "lon": []})
        table = table[~table.index.duplicated()].reindex(columns=["lat", "lon", "siting"])
        return table.assign(siting=table["siting"].astype(object).fillna("existing"))

    def completed(self, towns: pd.DataFrame) -> pd.DataFrame:
        """Return the towns as candidates, with the further places that the rule may need."""
        files, reach_km = self.settings.region, self.settings.demand.stations.afir.reach_km
        if not files.corridors:
            return towns
        if files.urban_nodes:
            nodes = urban_nodes(files.urban_nodes, self.atlas)
            lacking = nodes[geo.nearest_place(nodes, towns)[1] > reach_km]
            towns = pd.concat(
                [towns, lacking.rename(lambda n: f"{n} centre" if n in towns.index else n)]
            )
        return pd.concat([towns, self.roadside(towns)])

    def roadside(self, towns: pd.DataFrame) -> pd.DataFrame:
        """Return further candidates: junctions, and points on stretches that have no town.

        Like the towns, they serve as proxies for fuel stations.
        """
        from h2supply.siting.afir.corridors import make_corridors

        settings, layer = self.settings, self.corridors
        places = pd.concat([towns[["lat", "lon"]], self._along(ROADSIDE_KM)], ignore_index=True)
        rule, source = settings.demand.stations.afir, str(settings.region.corridors)
        corridors = make_corridors(layer, places, rule, source)
        is_town, stops = corridors.stops.index < len(towns), corridors.stops.to_numpy()
        km, _ = corridors.km_to_nearest(sorted(set(stops[is_town])))
        nodes = {node for node in stops[~is_town] if km[node] > ROADSIDE_KM}
        nodes |= {
            node for node, near in enumerate(corridors.neighbours) if len(near) > 2 and km[node]
        }
        points = pd.DataFrame(corridors.lon_lat[sorted(nodes)].round(5), columns=["lon", "lat"])
        if (zones := self.atlas.zone_shapes) is not None and len(points):
            points = points[geo.nearest_shape(points, zones)["distance_km"] == 0]
        known = self.atlas.towns if settings.region.towns else towns
        names = pd.Series(
            [f"Roadside {words}" for words in after_towns(points, known)], dtype="str"
        )
        return points[["lat", "lon"]].set_axis(unique_names(names))
