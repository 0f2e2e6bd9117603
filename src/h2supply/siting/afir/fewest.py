"""Siting stations under the rule, or checking those that exist, and the tables that say how."""

import logging
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.common import Solver
from h2supply.config.demand import Afir
from h2supply.errors import listing
from h2supply.siting.afir.corridors import Corridors, make_corridors
from h2supply.siting.afir.gaps import Gap, gaps_between, remote_points, stretches_around
from h2supply.siting.afir.program import Selection, fewest_stations
from h2supply.siting.afir.task import Task

logger = logging.getLogger(__name__)

GAP_COLUMNS = ["from", "to", "road", "length_km", "limit_km", "too_long"]
_NOWHERE = pd.DataFrame({"lat": [], "lon": []}, pd.Index([], "str", name="name"))


@dataclass(frozen=True, eq=False)
class Siting:
    """A set of stations, and how well it meets the rule.

    `places` are the stations, with `lat`, `lon` and whether each is `existing`.
    """

    corridors: Corridors
    places: pd.DataFrame
    urban_nodes: pd.DataFrame
    rule: Afir
    bound: int  # the rule cannot be met as well with fewer new stations

    @property
    def new(self) -> int:
        return int((~self.places["existing"]).sum())

    @property
    def meets_rule(self) -> bool:
        return not self.gaps["too_long"].any() and bool(self.nodes["station"].notna().all())

    @cached_property
    def stations(self) -> pd.DataFrame:
        """A table of the stations by `name`, with the reason for each.

        It has `lat, lon, existing`, the `reason`, `why` in words, and `corridor_km`, which is the
        distance to the nearest corridor.
        """
        rows = {}
        for name, is_existing in self.places["existing"].items():
            reasons = ({"existing": "exists already"} if is_existing else {}) | self.roles(name)
            reasons = reasons or {"corridor": "shortens a gap that stays too long"}
            rows[name] = next(iter(reasons)), "; ".join(reasons.values())
        why = pd.DataFrame.from_dict(rows, orient="index", columns=["reason", "why"])
        return self.places.join(why).assign(corridor_km=self.corridors.offsets_km.round(3))

    def roles(self, name: str) -> dict[str, str]:
        """Return in words what a station does for a `node` and for a `corridor`, if anything."""
        nodes = ", ".join(self.nodes.index[self.nodes["station"] == name])
        roles = {
            "node": f"serves the urban node {nodes}" if nodes else "",
            "corridor": self._closed_by(name),
        }
        return {reason: words for reason, words in roles.items() if words}

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The urban nodes, with the nearest `station` within reach, if any, and `distance_km`."""
        km = geo.distances_km(self.urban_nodes, self.places)
        nodes = self.urban_nodes.assign(station=None, distance_km=km.min(axis=1))
        if not km.empty:
            nodes["station"] = km.idxmin(axis=1).where(nodes["distance_km"] <= self.rule.reach_km)
        return nodes.rename_axis("name")

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """A table of the gaps between neighbouring stations and to dead ends, longest first."""
        rows = [
            (*map(self._name_of, (gap.way[0], gap.way[-1])), self._road_of(gap), *_lengths(gap))
            for gap in self.ways
        ]
        return pd.DataFrame(rows, columns=GAP_COLUMNS).astype({"too_long": bool})

    @cached_property
    def ways(self) -> list[Gap]:
        """The gaps as ways along the corridors, in the order of the rows of `gaps`."""
        return sorted(self._gaps_left_by(set(self._at_stop)), key=lambda gap: -gap.km)

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "new_stations": self.new,
            "bound": self.bound,
            "existing_stations": len(self.places) - self.new,
            "meets_rule": self.meets_rule,
            "faults": self.faults(),
            "corridor_km": float(self.corridors.km.sum()),
            "urban_nodes": len(self.nodes),
            "spacing_km": self.rule.spacing_km,
            "reach_km": self.rule.reach_km,
        }

    def faults(self) -> list[str]:
        """Describe each gap that is too long, and each urban node without a station."""
        faults = []
        for gap in self.gaps[self.gaps["too_long"]].to_dict("records"):
            fault = f"{gap['length_km']:.0f} km without a station from {gap['from']} to {gap['to']}"
            if gap["road"]:
                fault += f" on {gap['road']}"
            if gap["limit_km"] > 0:
                fault += f", where {gap['limit_km']:g} km are allowed"
            faults.append(fault)
        unserved = self.nodes.index[self.nodes["station"].isna()]
        reach = f"no station within {self.rule.reach_km:g} km"
        return faults + [f"{reach} of the urban node {name}" for name in unserved]

    @cached_property
    def _at_stop(self) -> dict[int, list[str]]:
        stops = self.corridors.stops[self.corridors.stops.index.isin(self.places.index)]
        return {node: list(names) for node, names in stops.index.groupby(stops).items()}

    def _gaps_left_by(self, stations: set[int]) -> list[Gap]:
        corridors, spacing_km = self.corridors, self.rule.spacing_km
        gaps = gaps_between(corridors, stations, spacing_km)
        remote = {point.edge for point in remote_points(corridors, stations, spacing_km)}
        remote -= {edge for g in gaps if g.is_too_long for edge in corridors.edges_on(g.way)}
        return gaps + stretches_around(corridors, stations, remote, spacing_km)

    def _closed_by(self, name: str) -> str | None:
        """Describe the longest gap that would be too long without this station, or return None."""
        stop = self.corridors.stops.get(name)
        if stop is None or len(self._at_stop[stop]) > 1:
            return None
        opened = self._gaps_left_by(set(self._at_stop) - {stop})
        if not (gaps := [gap for gap in opened if gap.is_too_long and stop in gap.way]):
            return None
        gap = max(gaps, key=lambda gap: gap.km)
        start, end = (self._name_of(gap.way[at], but=name) for at in (0, -1))
        return f"divides the {gap.km:.0f} km from {start} to {end}"

    def _name_of(self, node: int, but: str | None = None) -> str:
        if names := [name for name in self._at_stop.get(node, ()) if name != but]:
            return names[0]
        lon, lat = self.corridors.lon_lat[node]
        kind = "the end" if self.corridors.is_dead_end(node) else "the point"
        return f"{kind} at {abs(lat):.2f}°{'NS'[int(lat < 0)]} {abs(lon):.2f}°{'EW'[int(lon < 0)]}"

    def _road_of(self, gap: Gap) -> str:
        names = (self.corridors.names[edge] for edge in self.corridors.edges_on(gap.way))
        return listing(dict.fromkeys(filter(None, names)))


def _lengths(gap: Gap) -> tuple[float, float, bool]:
    return round(gap.km, 3), gap.limit_km, gap.is_too_long


def site_stations(
    layer: gpd.GeoDataFrame,
    candidates: pd.DataFrame | None,
    urban_nodes: pd.DataFrame | None,
    existing: pd.DataFrame | None,
    rule: Afir,
    solver: Solver,
    source: str = "corridors",
) -> Siting:
    """Return the existing stations together with the fewest new ones that meet the rule.

    The tables have `lat` and `lon`, and are indexed by name. Without candidates, the existing
    stations are only checked against the rule.
    """
    candidates, urban_nodes, existing = (
        _NOWHERE if table is None else table[["lat", "lon"]].sort_index()
        for table in (candidates, urban_nodes, existing)
    )
    candidates = beside(candidates, existing)
    places = pd.concat([existing.assign(existing=True), candidates.assign(existing=False)])
    corridors = make_corridors(layer, places, rule, source)
    km = geo.distances_km(urban_nodes, places)
    near_nodes = {
        str(node): near
        for node, row in km.iterrows()
        if len(near := row[row <= rule.reach_km]) and not near.index.isin(existing.index).any()
    }
    choice = Selection([], 0)
    if len(candidates):
        task = Task(corridors, candidates.index, existing.index, near_nodes, rule.spacing_km)
        choice = fewest_stations(task.without_dominated(), solver)
    if choice.bound < (1 - solver.gap) * len(choice.chosen):
        message = "The time limit was reached: %d new stations do, and no fewer than %d could."
        logger.warning(message, len(choice.chosen), choice.bound)
    stations = places.loc[[*existing.index, *choice.chosen]].rename_axis("name")
    return Siting(corridors, stations.astype({"existing": bool}), urban_nodes, rule, choice.bound)


def beside(candidates: pd.DataFrame, existing: pd.DataFrame) -> pd.DataFrame:
    """Return the candidates that are not stations already.

    A candidate that has a station's name but stands elsewhere is renamed.
    """
    namesakes = existing.reindex(candidates.index)
    km = geo.great_circle_km(
        candidates["lat"], candidates["lon"], namesakes["lat"], namesakes["lon"]
    )
    others = candidates[~(np.nan_to_num(km, nan=np.inf) < 0.1)]
    return others.rename(lambda name: f"{name} (new)" if name in existing.index else name)
