"""The fewest stations that meet the rule, as a MILP.

Along each chain, one unit flows from end to end in hops from station to station. That settles the
gaps inside chains. Those through junctions, and loops, are cut off as solutions show them.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.siting.afir.corridors import Chain
from h2supply.siting.afir.gaps import ROUNDING_KM, Gap, gaps_between, km_to_point, remote_points
from h2supply.siting.afir.greedy import greedy_stations, improved
from h2supply.siting.afir.rows import LABEL, Row, Sum, minimise
from h2supply.siting.afir.task import Task
from h2supply.solving.deadline import Deadline, too_late

logger = logging.getLogger(__name__)

END = -1  # of a chain, where a hop starts or ends without a station


class Selection(NamedTuple):
    chosen: list[str]
    bound: int  # no fewer will do


class _Exit(NamedTuple):
    """The first station or dead end that a driver meets on a chain.

    `variable` is 1 if this is indeed the first.
    """

    node: int
    variable: int
    is_station: bool  # or else the dead end


def fewest_stations(task: Task, settings: Solver) -> Selection:
    """Return the fewest candidates that meet the rule, and a lower bound on their number.

    A gap that no candidate lies in may stay too long, if there is no other way.
    """
    deadline = Deadline.of(settings)
    lenient = _Program(task, settings, deadline, lenient=True)
    choice = lenient.solve()
    if any(gap.is_too_long for gap in lenient.gaps(choice.chosen)):
        with suppress(InfeasibleError, NoSolutionInTimeError):
            return _Program(task, settings, deadline, lenient=False).solve()
    return choice


class _Program:
    def __init__(self, task: Task, settings: Solver, deadline: Deadline, lenient: bool) -> None:
        self.task, self.corridors, self.settings = task, task.corridors, settings
        self.lenient, self.deadline = lenient, deadline
        self.km_from = cache(lambda node: self.corridors.km_from([node])[0])
        self.unevenness: list[float] = []  # of each variable
        self.rows: list[Row] = []

        self.existing = task.stations([])
        self.built = {name: self._variable() for name in task.candidates}
        self.open = {node: self._variable() for node in sorted(set(task.stop_of.values()))}
        self.integers = len(self.unevenness)
        self.exits: dict[tuple[int, int], list[_Exit]] = {}  # by a chain's first edge, both ways
        self.passed: dict[tuple[int, int], int] = {}  # the same: the hop over a whole chain
        self.ends = {chain.nodes[end] for chain in self.corridors.chains for end in (0, -1)}
        self.excused = task.excused if lenient else set()

        self._stops_open_with_their_candidates()
        self._urban_nodes_are_served()
        for chain in self.corridors.chains:
            self._hops_cross(chain)

    def solve(self) -> Selection:
        """Minimise the number of stations, and then find the most even spacing with that number."""
        if not self.built:
            if not self.lenient:
                raise InfeasibleError(f"{LABEL}: there are no candidates.")
            return Selection([], 0)
        chosen, bound = self._fewest()
        return Selection(self._most_even(chosen) if bound >= len(chosen) else chosen, bound)

    def gaps(self, chosen: list[str]) -> list[Gap]:
        return gaps_between(self.corridors, self.task.stations(chosen), self.task.spacing_km)

    def _fewest(self) -> tuple[list[str], int]:
        """Return the smallest choice that was found, and a lower bound on its size.

        While constraints are still missing the program is a relaxation, so the bound holds
        throughout. What the solver chooses meanwhile leads the greedy search to better plans.
        """
        best, bound = greedy_stations(self.task) if self.lenient else None, 0
        count = dict.fromkeys(self.built.values(), 1.0)
        with suppress(NoSolutionInTimeError):
            while best is None or bound < (1 - self.settings.gap) * len(best):
                chosen, proven = self._solved(count, self.settings.gap)
                bound = max(bound, math.ceil(max(proven, 0) - 1e-6))
                if not self._cuts_off(chosen):
                    best = chosen if best is None else min(chosen, best, key=len)
                    break
                if best is not None:
                    self.deadline.require(LABEL)
                    best = min(best, greedy_stations(self.task, set(chosen)), key=len)
                    best = improved(self.task, best, self.deadline)
        if best is None:
            raise too_late(LABEL)
        return best, bound

    def _most_even(self, fewest: list[str]) -> list[str]:
        self.rows.append((dict.fromkeys(self.built.values(), 1.0), len(fewest), len(fewest)))
        unevenness = dict(enumerate(self.unevenness))
        try:  # Nearness to a city's centre decides only in the last digits.
            while self._cuts_off(chosen := self._solved(unevenness, gap=1e-6)[0]):
                pass
        except NoSolutionInTimeError:
            logger.warning("%s: the time ran out before the spacing was evened out.", LABEL)
            return fewest
        return chosen

    def _variable(self, unevenness: float = 0) -> int:
        self.unevenness.append(unevenness)
        return len(self.unevenness) - 1

    def _stops_open_with_their_candidates(self) -> None:
        at_stop = defaultdict(list)
        for name, node in self.task.stop_of.items():
            if name in self.built:
                at_stop[node].append(self.built[name])
                self.unevenness[self.built[name]] += 1e-3 * self.corridors.offsets_km[name]
                self.rows.append(({self.open[node]: 1, self.built[name]: -1}, 0, 1))
        for node, is_open in self.open.items():
            if node in self.existing:
                self.rows.append(({is_open: 1}, 1, 1))
            else:
                self.rows.append((dict.fromkeys(at_stop[node], 1.0) | {is_open: -1}, 0, math.inf))

    def _urban_nodes_are_served(self) -> None:
        for near in self.task.near_nodes.values():
            self.rows.append(({self.built[name]: 1 for name in near.index}, 1, math.inf))
            for name, km in near.items():
                self.unevenness[self.built[name]] += 1e-3 * km

    def _hops_cross(self, chain: Chain) -> None:
        stops = [at for at, node in enumerate(chain.nodes) if node in self.open]
        hops = {hop: self._variable(cost) for hop, cost in self._hops(chain, stops)}
        leaving: dict[int, Sum] = defaultdict(dict)
        arriving: dict[int, Sum] = defaultdict(dict)
        for (start, end), hop in hops.items():
            leaving[start][hop] = arriving[end][hop] = 1
        self.rows.append((leaving[END], 1, 1))
        for at in stops:
            for flow in (leaving[at], arriving[at]):
                self.rows.append((flow | {self.open[chain.nodes[at]]: -1}, 0, 0))

        for nodes, way in ((chain.nodes, 1), (chain.nodes[::-1], -1)):
            firsts = {at: hops.get((END, at) if way > 0 else (at, END)) for at in stops}
            exits = [_Exit(chain.nodes[at], h, True) for at, h in firsts.items() if h is not None]
            if (END, END) in hops:
                self.passed[nodes[0], nodes[1]] = hops[END, END]
                if self.corridors.is_dead_end(nodes[-1]):
                    exits.append(_Exit(nodes[-1], hops[END, END], False))
            self.exits[nodes[0], nodes[1]] = exits

    def _hops(self, chain: Chain, stops: list[int]) -> Iterator[tuple[tuple[int, int], float]]:
        """Yield each hop that is allowed along a chain, with its unevenness in km².

        The unevenness is the square of the hop's length. That of a hop between a station and an end
        of the chain counts twice, as if the end mirrored it.
        """
        spacing_km, km, length_km = self.task.spacing_km + ROUNDING_KM, chain.km, chain.km[-1]
        first_km, last_km = (
            spacing_km / (1 + self.corridors.is_dead_end(chain.nodes[end])) for end in (0, -1)
        )
        if length_km <= min(first_km, last_km) or (self.lenient and not stops):
            yield (END, END), length_km**2
        for number, at in enumerate(stops):
            if km[at] <= first_km or (self.lenient and at == stops[0]):
                yield (END, at), 2 * km[at] ** 2
            if length_km - km[at] <= last_km or (self.lenient and at == stops[-1]):
                yield (at, END), 2 * (length_km - km[at]) ** 2
            for to in stops[number + 1 :]:
                if km[to] - km[at] > spacing_km and not (self.lenient and to == stops[number + 1]):
                    break
                yield (at, to), (km[to] - km[at]) ** 2

    def _cuts_off(self, chosen: list[str]) -> bool:
        """Add the constraints that this choice breaks, and return whether there were any."""
        known, stations = len(self.rows), self.task.stations(chosen)
        for too_long in (gap for gap in self.gaps(chosen) if gap.is_too_long):
            if frozenset((too_long.way[0], too_long.way[-1])) not in self.excused:
                self._cut_off(too_long, stations)
        self._remote_points_are_served(stations)
        return len(self.rows) > known

    def _cut_off(self, gap: Gap, stations: set[int]) -> None:
        """Forbid this gap, and every one that is too long on the same way through the junctions."""
        way, spacing_km = gap.way, self.task.spacing_km
        junctions = [at for at in range(1, len(way) - 1) if way[at] in self.ends]
        between = {self.passed[way[at], way[at + 1]]: 1.0 for at in junctions[:-1]}
        behind = self.exits[way[junctions[0]], way[junctions[0] - 1]]
        ahead = self.exits[way[junctions[-1]], way[junctions[-1] + 1]]

        def too_far(one: _Exit, other: _Exit) -> bool:
            served = one.is_station + other.is_station
            is_long = self.km_from(one.node)[other.node] > served * spacing_km / 2 + ROUNDING_KM
            return served > 0 and is_long and frozenset((one.node, other.node)) not in self.excused

        clashes = {one: frozenset(o for o in ahead if too_far(one, o)) for one in behind}
        for others in dict.fromkeys(filter(None, clashes.values())):
            ones = [one for one in behind if clashes[one] >= others]
            self._not_all(between, _count(e.variable for e in (*ones, *sorted(others))), 2)

        via_km = self.km_from(way[0]) + self.km_from(way[-1])
        if via_km.min() <= gap.limit_km + ROUNDING_KM:  # Other stations stand on each shorter way.
            others_open = stations - {way[0], way[-1]}
            blocking = [s for s in sorted(others_open) if via_km[s] <= gap.limit_km + ROUNDING_KM]
            pair = [
                exit.variable
                for exits, node in ((behind, way[0]), (ahead, way[-1]))
                for exit in exits
                if exit.node == node and exit.is_station == (node in stations)
            ]
            self._not_all(between | {self.open[node]: 1 for node in blocking}, _count(pair), 2)

    def _not_all(self, each: Sum, some: Sum, count: int) -> None:
        """Forbid that every variable in `each` is 1 while those in `some` add up to `count`."""
        both = {v: each.get(v, 0) + some.get(v, 0) for v in each | some}
        self.rows.append((both, -math.inf, len(each) + count - 1))

    def _remote_points_are_served(self, stations: set[int]) -> None:
        spacing_km, stops = self.task.spacing_km, np.array(list(self.open), int)
        if self.lenient and not self.open:
            return
        for point in remote_points(
            self.corridors, stations, spacing_km, [*stops] if self.lenient else []
        ):
            near = stops[km_to_point(self.corridors, point)[stops] <= spacing_km / 2 + ROUNDING_KM]
            self.rows.append(({self.open[node]: 1 for node in near}, 1, math.inf))

    def _solved(self, objective: Sum, gap: float) -> tuple[list[str], float]:
        self.deadline.require(LABEL)
        settings, count = self.deadline.limiting(self.settings, gap=gap), len(self.unevenness)
        values, bound = minimise(objective, self.rows, self.integers, count, settings)
        return [name for name, built in self.built.items() if values[built] > 0.5], bound


def _count(variables: Iterable[int]) -> Sum:
    total: Sum = defaultdict(float)
    for variable in variables:
        total[variable] += 1
    return total
