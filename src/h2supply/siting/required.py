"""The stations that come before those of the thesis's rules, and their demand under AFIR."""

import logging
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs import region
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.readers.geodata.places import read_places
from h2supply.readers.geodata.roads import read_roads

logger = logging.getLogger(__name__)

ROADSIDE_KM = 25  # between stand-in candidates, on stretches that have no town


def read_corridors(path: str, settings: Settings) -> gpd.GeoDataFrame:
    named = {"traffic": settings.demand.stations.afir.traffic}
    attributes = dict.fromkeys(["length", "ferry", "name"]) | named
    return read_roads(path, settings.reading, attributes, are_corridors=True)


@dataclass(frozen=True, eq=False)
class FirstStations:
    """`stations` has `lat`, `lon` and `siting`. `findings` are the rule's, for the report."""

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
        return read_corridors(str(self.settings.region.corridors), self.settings)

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
        for fault in siting.faults():
            logger.warning("No choice of candidates meets the spacing rule: there is %s.", fault)
        new = siting.stations[~siting.stations["existing"]]
        new = new[["lat", "lon"]].assign(siting="afir " + new["reason"])
        found = findings(siting) | {
            "is_bundled": Path(source).resolve().is_relative_to(BUNDLED_DIR)
        }
        return FirstStations(pd.concat([t for t in (standing, new) if len(t)] or [new]), found)

    def kg_per_day(
        self, stations: pd.DataFrame, by_siting: pd.Series, people: pd.DataFrame
    ) -> pd.Series:
        """Cars go to the station nearest their owners, and trucks to the nearest on their way."""
        from h2supply.siting.afir import shares
        from h2supply.siting.afir.corridors import make_corridors

        rule, source = self.settings.demand.stations.afir, str(self.settings.region.corridors)
        corridors = make_corridors(self.corridors, stations, rule, source)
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

    def roadside(self, towns: pd.DataFrame) -> pd.DataFrame:
        """Towns stand in for fuel stations. Where there are none, so do points by the road."""
        lines = self.corridors.to_crs(geo.local_crs(self.corridors)).segmentize(1000 * ROADSIDE_KM)
        lon, lat = shapely.get_coordinates(lines.to_crs(geo.WGS84).to_numpy()).round(4).T
        names = [f"Roadside at {y:.2f}, {x:.2f}" for x, y in zip(lon, lat, strict=True)]
        points = pd.DataFrame({"lat": lat, "lon": lon}, names)[~pd.Index(names).duplicated()]
        remote = np.asarray(geo.distances_km(points, towns).min(axis=1) > ROADSIDE_KM)
        if (zones := self.atlas.zone_shapes) is not None:
            margin_km = self.settings.reading.coast_margin_km
            remote = remote & (
                geo.nearest_shape(points, zones)["distance_km"].to_numpy() <= margin_km
            )
        return points[remote]
