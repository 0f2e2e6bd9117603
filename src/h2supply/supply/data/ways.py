"""How far each point of demand is from the candidates in its reach."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing
from h2supply.supply.data.links import checked_distances, given_links, great_circle_links
from h2supply.supply.data.plausible import in_likely_units
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.road_links import RoadLinks

if TYPE_CHECKING:
    from h2supply.siting.afir.corridors import Corridors

logger = logging.getLogger(__name__)

MAX_WAYS = 2_000_000
GREAT_CIRCLES = "great circles"


def split(
    distances: pd.DataFrame | None, points: pd.Index, sites: pd.Index, candidates: pd.Index
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """Split a table of distances into the rows of points of demand, and those of deliveries.

    One name may be both a point and a site.
    """
    if distances is None:
        return None, None
    ends = distances[["site", "station"]]
    is_way = ends["site"].isin(points) & ends["station"].isin(candidates)
    if distances.attrs.get("undirected"):
        is_way |= ends["station"].isin(points) & ends["site"].isin(candidates)
    only_points = points.difference(sites).difference(candidates)
    is_delivery = ~(ends["site"].isin(only_points) | ends["station"].isin(only_points))
    if not distances.attrs.get("undirected"):
        is_delivery &= ~is_way | ends["site"].isin(sites)
    return distances[is_way], distances[is_delivery]


def in_reach(
    points: pd.DataFrame,
    problem: Problem,
    table: pd.DataFrame | None,
    corridors: Corridors | None,
    reading: Reading,
) -> tuple[pd.DataFrame, str]:
    """Return the `point, candidate, distance_km` of each pair in reach, and how it was measured.

    That method applies to the points off the corridors.
    """
    parts, count, reach_km = [], 0, points["reach_km"].to_numpy()
    for pairs in _pairs(points, problem, table, corridors, reading):
        parts.append(pairs[pairs["distance_km"].to_numpy() <= reach_km[pairs["point"]]])
        if (count := count + len(parts[-1])) > MAX_WAYS:
            raise InputError(
                f"{problem.input_names.stations}: more pairs of point and candidate are within "
                f"reach than the limit of {MAX_WAYS:,}. Lower reach_km, or merge near neighbours."
            )
    measured = "roads" if problem.supply.roads.file else GREAT_CIRCLES if table is None else "table"
    found, candidate = pd.concat(parts), np.flatnonzero(~problem.dispenses)
    if len(candidate):  # A customer buys at its own place, where nobody else does.
        point = points.index.get_indexer(problem.stations.index[candidate])
        found = found[~found["point"].isin(point) & ~found["candidate"].isin(candidate)]
        found = pd.concat([found, _table(point, candidate, 0.0 * point)])
    return found.sort_values(["candidate", "point"], ignore_index=True), measured


def _pairs(
    points: pd.DataFrame,
    problem: Problem,
    table: pd.DataFrame | None,
    corridors: Corridors | None,
    reading: Reading,
) -> Iterator[pd.DataFrame]:
    supply, candidates, source = problem.supply, problem.stations, problem.input_names.distances
    if corridors is not None:
        yield _along(corridors, points, candidates)
    others = points[~points["on_corridor"]]
    unlisted = others
    if supply.roads.file and len(others):
        unlisted = others.iloc[:0]
        if table is None:
            roads = RoadLinks(others, candidates, supply.roads, supply.transport, reading)
            table = roads.ways_within(others["reach_km"].max())
    elif table is not None:
        unstated = table.attrs.get("unstated", set())
        table = table[table["site"].isin(points.index) | table["station"].isin(points.index)]
        table = checked_distances(table, points.index, candidates.index, source)
        table = table[table["site"].isin(others.index)]
        table = (
            in_likely_units(table, others, candidates, unstated, source) if len(table) else table
        )
        placed = [*table["site"], *candidates.index[~problem.dispenses]]
        if len(unlisted := others[~others.index.isin(placed)]):
            logger.warning(
                f"{source}: has no way from {listing(unlisted.index)} to a candidate, so theirs "
                "are straight lines times supply.transport.detour_factor."
            )
    sources = [(unlisted, great_circle_links(unlisted, candidates, supply.transport))]
    if table is not None:
        sources.append((others, given_links(table, others, candidates, supply.transport)))
    for origins, links in sources:
        positions = points.index.get_indexer(origins.index)
        for part in links:
            yield _table(positions[part["site"]], part["station"], part["distance_km"])


def _along(corridors: Corridors, points: pd.DataFrame, candidates: pd.DataFrame) -> pd.DataFrame:
    """Return the km along the corridors from each point on them to each candidate beside them.

    Trucks buy only beside a corridor, and count the way off it too.
    """
    trucks = np.flatnonzero(points["on_corridor"])
    stops, offsets_km = corridors.stops, corridors.offsets_km
    if len(astray := [at for at in trucks.tolist() if at not in stops.index]):
        raise InputError(
            f"{listing(points.index[astray])} is on_corridor, but {offsets_km.loc[astray[0]]:,.0f} "
            "km from the nearest corridor."
        )
    beside = np.flatnonzero(candidates.index.isin(stops.index))
    names = list(candidates.index[beside])
    km = corridors.km_from(stops.loc[trucks.tolist()].tolist())[:, stops.loc[names].to_numpy()]
    km = km + np.add.outer(*(offsets_km.loc[each].to_numpy() for each in (trucks.tolist(), names)))
    point, candidate = np.indices(km.shape).reshape(2, -1)
    return _table(trucks[point], beside[candidate], km.ravel())


def _table(*columns: np.ndarray | pd.Series) -> pd.DataFrame:
    names = ("point", "candidate", "distance_km")
    return pd.DataFrame(dict(zip(names, map(np.asarray, columns), strict=True)))
