"""What is to be sited, without the candidates that no best choice needs."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from h2supply.siting.afir.corridors import Corridors
from h2supply.siting.afir.gaps import gaps_between


@dataclass(frozen=True, eq=False)
class Task:
    corridors: Corridors
    candidates: pd.Index
    existing: pd.Index
    near_nodes: dict[str, pd.Series]  # for each urban node to be served, the km to its candidates
    spacing_km: float

    @cached_property
    def stop_of(self) -> dict[str, int]:
        """The corridor node of each candidate and existing station that stands by a corridor."""
        stops = self.corridors.stops
        return stops[stops.index.isin([*self.candidates, *self.existing])].to_dict()

    @cached_property
    def nodes_of(self) -> dict[str, set[str]]:
        """The urban nodes that each candidate would serve."""
        served: dict[str, set[str]] = {name: set() for name in self.candidates}
        for node, near in self.near_nodes.items():
            for name in near.index:
                served[name].add(node)
        return served

    @cached_property
    def excused(self) -> set[frozenset[int]]:
        """The ends of the gaps that stay too long though every candidate is built."""
        gaps = gaps_between(self.corridors, set(self.stop_of.values()), self.spacing_km)
        return {frozenset((gap.way[0], gap.way[-1])) for gap in gaps if gap.is_too_long}

    def stations(self, chosen: list[str]) -> set[int]:
        """Return the stops that have a station: an existing one, or one of the `chosen`."""
        return {self.stop_of[name] for name in (*self.existing, *chosen) if name in self.stop_of}

    def without_dominated(self) -> "Task":
        """Return the task without the candidates that no best choice needs.

        A candidate is dropped if another serves all of its urban nodes, and the two stand at the
        same stop or both by no corridor. So is one that serves no urban node and opens no new stop.
        """
        offsets_km = self.corridors.offsets_km[list(self.stop_of)]
        km = dict.fromkeys(self.candidates, 0.0) | offsets_km.to_dict()
        for near in self.near_nodes.values():
            km |= {name: km[name] + more for name, more in near.items()}
        kept: dict[int | None, list[str]] = defaultdict(list)
        idle = {None, *self.stations([])}
        for name in sorted(self.candidates, key=lambda n: (-len(self.nodes_of[n]), km[n])):
            nodes, rivals = self.nodes_of[name], kept[stop := self.stop_of.get(name)]
            if (nodes or stop not in idle) and not any(nodes <= self.nodes_of[r] for r in rivals):
                rivals.append(name)
        names = self.candidates[self.candidates.isin([n for each in kept.values() for n in each])]
        near_nodes = {node: near[near.index.isin(names)] for node, near in self.near_nodes.items()}
        return replace(self, candidates=names, near_nodes=near_nodes)
