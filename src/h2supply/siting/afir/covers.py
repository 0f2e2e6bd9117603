"""The rule as sets of candidates, of each of which one must be built."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.demand import Afir
from h2supply.errors import InputError
from h2supply.siting.afir.corridors import Corridors
from h2supply.siting.afir.fewest import Siting
from h2supply.siting.afir.gaps import ROUNDING_KM, gaps_between, km_to_point, remote_points


class Need(NamedTuple):
    """A set of candidates of which at least one must be built.

    If the need only `suffices`, the rule might also be met without it: round a loop, or on a
    branch.
    """

    candidates: frozenset[str]
    on_corridor: bool = True  # where only a large station counts
    suffices: bool = False


@dataclass(frozen=True, eq=False)
class Requirement:
    """What AFIR requires of a choice among candidate stations.

    `candidates` and `urban_nodes` have `lat` and `lon`. The corridors' stops are candidates.
    """

    corridors: Corridors
    candidates: pd.DataFrame
    urban_nodes: pd.DataFrame
    rule: Afir
    source: str

    def needs(self) -> list[Need]:
        """Return the needs of the urban nodes, and of the stretches between junctions."""
        km = geo.distances_km(self.urban_nodes, self.candidates)
        found = [
            Need(frozenset(row.index[row <= self.rule.reach_km]), on_corridor=False)
            for _, row in km.iterrows()
        ]
        for chain in self.corridors.chains:
            found += map(Need, self._windows(chain.nodes, ()))
        return self._possible(found)

    def unmet(self, large: Collection[str]) -> list[Need]:
        """Return the further needs that show in the gaps which the `large` stations leave."""
        corridors, spacing_km = self.corridors, self.rule.spacing_km
        stations = set(corridors.stops[corridors.stops.index.isin(list(large))])
        found = []
        for point in remote_points(corridors, stations, spacing_km):
            near = km_to_point(corridors, point) <= spacing_km / 2 + ROUNDING_KM
            found.append(Need(self._at(np.flatnonzero(near))))
        for gap in gaps_between(corridors, stations, spacing_km):
            if gap.is_too_long:
                is_certain = self._has_no_loop and gap.km > spacing_km + ROUNDING_KM
                windows = self._windows(gap.way, stations)
                found += [
                    Need(each, suffices=not is_certain or self._has_dead_end(gap.way))
                    for each in windows
                ]
        return self._possible(found)

    def met_by(self, stations: Collection[str], large: Collection[str]) -> Siting:
        """Return these stations as a siting, with the gaps left and each one's role in the rule."""
        places = self.candidates.loc[list(stations), ["lat", "lon"]].assign(existing=False)
        stops = self.corridors.stops
        counted = replace(self.corridors, stops=stops[stops.index.isin(list(large))])
        return Siting(counted, places.rename_axis("name"), self.urban_nodes, self.rule, 0)

    def _windows(self, way: list[int], stations: Collection[int]) -> Iterator[frozenset[str]]:
        """Yield the candidates in each shortest part of a way so long that it needs a station."""
        corridors, spacing_km = self.corridors, self.rule.spacing_km + ROUNDING_KM
        km = np.append(0, corridors.km[corridors.edges_on(way)].cumsum())
        parts = [
            way[start + 1 : end]
            for start, end in enumerate(np.searchsorted(km, km + spacing_km, "right"))
            if end < len(way)
        ]
        for nodes, from_end in ((way, km), (way[::-1], km[-1] - km[::-1])):
            is_bare = corridors.is_dead_end(nodes[0]) and nodes[0] not in stations
            if is_bare and km[-1] > spacing_km / 2:
                parts.append(nodes[: np.searchsorted(from_end, spacing_km / 2, "right")])
        return map(self._at, parts)

    def _at(self, nodes: Collection[int]) -> frozenset[str]:
        return frozenset(name for node in nodes for name in self._at_stop.get(node, ()))

    def _has_dead_end(self, way: list[int]) -> bool:
        return self.corridors.is_dead_end(way[0]) or self.corridors.is_dead_end(way[-1])

    @cached_property
    def _at_stop(self) -> dict[int, pd.Index]:
        return dict(self.corridors.stops.index.groupby(self.corridors.stops))

    @cached_property
    def _has_no_loop(self) -> bool:
        corridors = self.corridors
        return len(corridors.edges) + len(set(corridors.graph.pieces())) == len(corridors.lon_lat)

    def _possible(self, needs: list[Need]) -> list[Need]:
        """Return the needs that no other implies. Raise `InputError` if one has no candidate."""
        if not all(need.candidates for need in needs):
            faults = self.met_by(self.candidates.index, self.corridors.stops.index).faults()
            more = f", and {len(faults) - 1} more such" if len(faults) > 1 else ""
            raise InputError(
                f"{self.source}: no choice of stations meets AFIR. With every candidate built, "
                f"there is {faults[0]}{more}. Add a candidate there, which along a corridor must "
                f"allow {self.rule.min_kg_per_day:,.0f} kg a day, or set "
                "demand.stations.choice.meets_afir to false."
            )
        kept: list[Need] = []
        for need in sorted(dict.fromkeys(needs), key=lambda need: len(need.candidates)):
            if not any(o.candidates <= need.candidates and o[1:] == need[1:] for o in kept):
                kept.append(need)
        return kept
