"""A problem in which the stations are to be chosen: points of demand, and candidates."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.demand import FITTED_ONLY, ChoiceTerms
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.readers.chain.links import read_distances
from h2supply.supply.data import ways
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.tables import of_kind

if TYPE_CHECKING:
    import geopandas as gpd

    from h2supply.siting.afir.corridors import Corridors
    from h2supply.siting.afir.covers import Requirement

logger = logging.getLogger(__name__)

Assemble = Callable[[pd.DataFrame, pd.DataFrame | None], Problem]  # of stations and distances

MAX_POINTS = 10_000
POINT_TERMS = ("reach_km", "access_eur_per_kg_km", "unserved_eur_per_kg")
STATION_COLUMNS = ["demand_kg_per_day", "min_kg_per_day", "max_kg_per_day", "reason", "why"]
SLACK = 1 + 1e-7  # Demand that fills a station exactly must not fall foul of rounding.


@dataclass(frozen=True, eq=False)
class Places:
    """The tables of places as they were read, and what to call each in a message."""

    points: pd.DataFrame
    candidates: pd.DataFrame
    sites: pd.Index
    corridors: gpd.GeoDataFrame | None = None
    urban_nodes: pd.DataFrame | None = None
    points_source: str = "demand"
    corridors_source: str = "corridors"


@dataclass(frozen=True, eq=False)
class ChoiceProblem:
    """A problem in which the stations are to be chosen. Build one with `make_choice`.

    The stations of `problem` are all the candidates.
    """

    problem: Problem
    points: pd.DataFrame  # with the `POINT_TERMS`; a point that must be served is worth infinity
    candidates: pd.DataFrame  # `open`, why if it is from `earlier`, and `least` and `most` kg a day
    ways: pd.DataFrame  # `point` and `candidate` by position, and `distance_km`
    terms: ChoiceTerms
    measured: str  # how the ways were found
    corridors: Corridors | None
    requirement: Requirement | None


def selling(problem: Problem, stations: pd.DataFrame) -> Problem:
    """Return a problem whose stations are all the candidates, cut down to these stations."""
    table = problem.stations.loc[stations.index.sort_values()].filter(
        ["lat", "lon", "zone", "kind"]
    )
    table = table.join(stations[STATION_COLUMNS]).assign(open=True)
    table, distances = table.rename_axis("station"), problem.distances
    if distances is not None:
        distances = distances[distances["station"].isin(table.index)].reset_index(drop=True)
    sells = table["demand_kg_per_day"] > 0
    return replace(problem, stations=table[sells], idle_stations=table[~sells], distances=distances)


def with_customers(candidates: pd.DataFrame, points: pd.DataFrame, source: str) -> pd.DataFrame:
    """Return the candidates, with one more for each point of demand that is a customer.

    Only that customer can buy at it.
    """
    customers = points[of_kind(points, "customer") & (points["demand_kg_per_day"] > 0)]
    if len(twice := customers.index.intersection(candidates.index)):
        raise InputError(f"{source}: the customer {listing(twice)} has the name of a candidate.")
    own = customers.filter(["lat", "lon", "zone", "kind"]).assign(open=False)
    return pd.concat([candidates, own]) if len(own) else candidates


def candidate_problem(
    places: Places, settings: Settings, assemble: Assemble, distances: pd.DataFrame | None = None
) -> tuple[Problem, pd.DataFrame | None]:
    """Return the problem with every candidate as a station, and the points' distances.

    Those are the rows of the table of distances that join a point of demand to a candidate.
    """
    supply, given = settings.supply, places.candidates
    if not supply.station.is_fitted:
        raise InputError(FITTED_ONLY)
    if not (total_kg := places.points["demand_kg_per_day"].sum()):
        raise InputError(f"{places.points_source}: no point has any demand.")
    if distances is None and supply.distances:
        distances = read_distances(supply.distances, settings.reading)
    of_points, deliveries = ways.split(distances, places.points.index, places.sites, given.index)
    if supply.design == "decentralised" and supply.roads.file:
        deliveries = None
    problem = assemble(given.assign(demand_kg_per_day=total_kg / len(given)), deliveries)
    return replace(problem, candidates=problem.stations[["lat", "lon", "zone"]]), of_points


def make_choice(
    places: Places, settings: Settings, assemble: Assemble, distances: pd.DataFrame | None = None
) -> ChoiceProblem:
    """Join the inputs, and refuse what no choice could meet, where that shows without solving."""
    terms = settings.demand.stations.choice
    points, given = _points(places, terms), places.candidates.sort_index()
    problem, of_points = candidate_problem(places, settings, assemble, distances)
    candidates = _candidates(given, points, problem, terms)
    corridors, requirement = _rule(places, points, candidates[problem.dispenses], settings, problem)
    found, measured = ways.in_reach(points, problem, of_points, corridors, settings.reading)
    choice = ChoiceProblem(
        problem, points, candidates, found, terms, measured, corridors, requirement
    )
    _require_servable(choice, places.points_source)
    return choice


def _points(places: Places, terms: ChoiceTerms) -> pd.DataFrame:
    points, source = places.points.sort_index().rename_axis("point"), places.points_source
    if len(points) > MAX_POINTS:
        raise InputError(
            f"{source}: {len(points):,} points of demand are more than the limit of "
            f"{MAX_POINTS:,}. Merge near neighbours, or split the study."
        )
    points = points[points["demand_kg_per_day"] > 0]
    own = points.reindex(columns=list(POINT_TERMS)).astype(float)
    is_customer = of_kind(points, "customer")
    own.loc[is_customer] = own[is_customer].fillna({"unserved_eur_per_kg": np.inf})
    defaults = {name: getattr(terms, name) for name in POINT_TERMS}
    own = own.fillna({name: np.inf if value is None else value for name, value in defaults.items()})
    on_corridor = points.reindex(columns=["on_corridor"])["on_corridor"].eq(True) & ~is_customer
    if on_corridor.any() and places.corridors is None:
        raise InputError(f"{source}: has points that are on_corridor, but there are no corridors.")
    return points[["lat", "lon", "demand_kg_per_day"]].join(own).assign(on_corridor=on_corridor)


def _candidates(
    given: pd.DataFrame, points: pd.DataFrame, problem: Problem, terms: ChoiceTerms
) -> pd.DataFrame:
    """Return the candidates, with whether each is `open`, and its `least` and `most` kg a day.

    A candidate that stands from an earlier year, or at which an electrolyser stands, is open too.
    """
    own = given.reindex(columns=["min_kg_per_day", "max_kg_per_day", "open", "earlier"])
    has_plant = np.array([("onsite", name) in problem.blocks for name in given.index])
    is_given, earlier = own["open"].eq(True), own["earlier"].astype(object)
    earlier = earlier.mask(earlier.isna() & has_plant & ~is_given, "has an electrolyser already")
    table = given[["lat", "lon"]].assign(
        open=is_given | earlier.notna(),
        earlier=earlier,
        least=np.fmax(own["min_kg_per_day"].astype(float), problem.supply.station.min_kg_per_day),
        most=own["max_kg_per_day"].astype(float).fillna(terms.max_kg_per_day),
    )
    customers = table.index[~problem.dispenses]
    table.loc[customers, "least"] = 0
    table.loc[customers, "most"] = points.loc[customers, "demand_kg_per_day"] * problem.peak
    if len(cramped := table[table["least"] > table["most"] * SLACK]):
        lead = (
            f"{problem.input_names.stations}: max_kg_per_day is below the least size of a station, "
            f"{cramped['least'].iloc[0]:,.0f} kg a day, at {listing(cramped.index)}"
        )
        if cramped["open"].any() or len(cramped) == len(table):
            raise InputError(f"{lead}. Raise it, or lower min_kg_per_day.")
        logger.warning("%s, so none is built there.", lead)
    return table


def _rule(
    places: Places,
    points: pd.DataFrame,
    candidates: pd.DataFrame,
    settings: Settings,
    problem: Problem,
) -> tuple[Corridors | None, Requirement | None]:
    """Return the corridors and AFIR's requirement, or None for either that does not apply.

    The corridors have a stop for each candidate by its name, and for each point by its position.
    """
    if places.corridors is None:
        if places.urban_nodes is not None:
            raise InputError("Urban nodes are part of AFIR, which needs the corridors too.")
        return None, None
    from h2supply.siting.afir.corridors import make_corridors
    from h2supply.siting.afir.covers import Requirement

    rule = settings.demand.stations.afir
    trucks = points.reset_index(drop=True).query("on_corridor")
    stops = pd.concat([table[["lat", "lon"]] for table in (candidates, trucks)])
    corridors = make_corridors(places.corridors, stops, rule, places.corridors_source)
    if not settings.demand.stations.choice.meets_afir:
        return corridors, None
    possible = candidates[candidates["least"] <= candidates["most"] * SLACK]
    may_count = corridors.stops.index.isin(possible.index[possible["most"] >= rule.min_kg_per_day])
    nodes = possible.iloc[:0] if places.urban_nodes is None else places.urban_nodes
    counting = replace(corridors, stops=corridors.stops[may_count])
    source = problem.input_names.stations
    return corridors, Requirement(counting, possible, nodes[["lat", "lon"]], rule, source)


def _require_servable(choice: ChoiceProblem, source: str) -> None:
    points, found, candidates = choice.points, choice.ways, choice.candidates
    most = candidates["most"].where(candidates["least"] <= candidates["most"] * SLACK)
    largest = most.iloc[found["candidate"]].groupby(points.index[found["point"]].to_numpy()).max()
    largest = largest.reindex(points.index)
    peak_kg = points["demand_kg_per_day"] * choice.problem.peak
    must = np.isinf(points["unserved_eur_per_kg"])
    if len(remote := points.index[largest.isna() & must]):
        raise InputError(
            f"{source}: {listing(remote)} must be served, but no candidate is within reach_km = "
            f"{points.at[remote[0], 'reach_km']:g}. Add one, or set unserved_eur_per_kg."
        )
    if (is_large := peak_kg > largest * SLACK).any():
        first = (is_large & must if (is_large & must).any() else is_large).idxmax()
        lead = (
            f"{source}: {listing(points.index[is_large])} buys more than any station in reach may "
            f"sell: {first} {peak_kg[first]:,.0f} kg on the peak day, against {largest[first]:,.0f}"
        )
        advice = "A point buys at one station: split it, or raise max_kg_per_day."
        if must[first]:
            raise InputError(f"{lead}. {advice}")
        logger.warning("%s. It goes unserved. %s", lead, advice)
