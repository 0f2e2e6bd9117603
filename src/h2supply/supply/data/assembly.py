"""Making a problem: its tables aligned by label, and checked before any long work."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.config.renewable import against_article_6
from h2supply.config.supply import Supply
from h2supply.errors import InputError
from h2supply.finance import HOURS_PER_DAY
from h2supply.inputs.calendar import cost_years
from h2supply.readers.chain.existing import read_existing
from h2supply.readers.chain.links import read_distances
from h2supply.supply.data import tables
from h2supply.supply.data.availability import checked_availability
from h2supply.supply.data.existing import blocks_by_place, checked_existing
from h2supply.supply.data.links import checked_distances, warn_of_unpriced_ferries
from h2supply.supply.data.listed import Area, in_service, placed, warn_of_excess
from h2supply.supply.data.plausible import in_likely_units
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.road_links import RoadLinks
from h2supply.supply.data.tables import Sources
from h2supply.supply.data.technology_data import with_technology_data

if TYPE_CHECKING:
    import geopandas as gpd

logger = logging.getLogger(__name__)

MAX_STATIONS = 5_000
MAX_DAYS = 3_660


def make_problem(
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    prices_eur_per_mwh: pd.DataFrame,
    profile: pd.Series | None,
    supply: Supply,
    wacc: float,
    sources: Sources | None = None,
    distances: pd.DataFrame | None = None,
    reading: Reading = DEFAULT_READING,
    availability: Mapping[str, pd.DataFrame] | None = None,
    existing: pd.DataFrame | None = None,
    other_zones: Iterable[str] = (),
    assets: pd.DataFrame | None = None,
    outlines: "gpd.GeoDataFrame | None" = None,
) -> Problem:
    """Join the inputs by label, and refuse those that do not fit together.

    `sites` and `stations` are indexed by name and have `lat`, `lon` and `zone`; stations also have
    `demand_kg_per_day`. Prices have a row per hour of standard time and a column per zone.
    `profile` has a factor per date, or is None for flat demand. Sites may have `max_mw` and
    `connection_eur_per_year`. `distances` has `site, station, distance_km` and perhaps `driving_h`.
    `availability` has a share by hour and zone for each contract, and `existing` a row per plant.
    Without those three, the files that `supply` names are read. Settings may name `other_zones`
    than those of the places and the prices. A station without demand is built only if it is
    `open`. `assets` is the table of an earlier year of a build-out. The zones' `outlines` tell
    which of the existing plants stand in the region.
    """
    sources = sources or Sources()
    supply = with_technology_data(supply, reading)
    if existing is None and supply.existing:
        existing = read_existing(supply.existing, reading)
        sources = replace(sources, existing=supply.existing)
    if existing is not None:
        year = supply.year or int(cost_years(prices_eur_per_mwh.index)[-1])
        existing = in_service(existing, year, sources.existing)
        area = Area(sites, stations, outlines, list(prices_eur_per_mwh))
        existing, added = placed(existing, area, supply.design, reading, sources.existing)
        if len(added):
            sites = pd.concat([sites, added])
            distances = None if supply.roads.file else distances  # The roads lead there too.
    existing = checked_existing(existing, sites, stations, supply, sources.existing)
    roads = None
    if supply.design == "decentralised":
        _warn_of_unused_delivery(supply, distances)
        sites, distances = sites.iloc[:0], None
    else:
        if supply.roads.file:
            roads = RoadLinks(sites, stations, supply.roads, supply.transport, reading)
        if named := supply.roads.file or supply.distances:
            sources = replace(sources, distances=named)
        distances = _distances(distances, roads, sites, stations, supply, sources, reading)
    standing = [name for kind, name in blocks_by_place(existing) if kind == "central"]
    sites = tables.usable_sites(sites, supply, sources, standing).sort_index().rename_axis("site")
    stations, idle = tables.split_off_idle(
        tables.usable_stations(stations, supply, sources), sources
    )
    problem = Problem(
        sites=sites,
        stations=stations,
        idle_stations=idle,
        prices_eur_per_mwh=prices_eur_per_mwh,
        factors=pd.Series(),
        supply=supply,
        wacc=wacc,
        sources=sources,
        distances=distances,
        roads=roads,
        existing=existing,
        assets=assets,
    )
    zones = {*prices_eur_per_mwh, *sites["zone"], *stations["zone"], *other_zones}
    tables.require_known_zones(supply, zones)
    problem = over_horizon(problem, prices_eur_per_mwh, profile, availability or {}, reading)
    warn_of_excess(existing, problem.yearly_kg, supply, sources.existing)
    if problem.matching and (reason := against_article_6(supply.renewable.matching, problem.year)):
        logger.warning(f"This hydrogen is not fully renewable: {reason}.")
    return problem


def over_horizon(
    problem: Problem,
    prices_eur_per_mwh: pd.DataFrame,
    profile: pd.Series | None,
    availability: Mapping[str, pd.DataFrame],
    reading: Reading = DEFAULT_READING,
) -> Problem:
    """The problem's places and settings, in the hours of these prices."""
    supply, sources = problem.supply, problem.sources
    _require_manageable(problem.stations, prices_eur_per_mwh, sources)
    prices = tables.hourly_prices(prices_eur_per_mwh, supply, sources)
    for table, source in ((problem.sites, sources.sites), (problem.stations, sources.stations)):
        tables.require_prices(table, source, prices, sources)
    factors = tables.daily_factors(profile, prices.index[::HOURS_PER_DAY], sources)
    shares = checked_availability(
        availability, supply.renewable, problem.zones, prices.index, reading
    )
    return replace(problem, prices_eur_per_mwh=prices, factors=factors, availability=shares)


def _distances(
    given: pd.DataFrame | None,
    roads: RoadLinks | None,
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    supply: Supply,
    sources: Sources,
    reading: Reading,
) -> pd.DataFrame | None:
    if given is None and supply.distances:
        given = read_distances(supply.distances, reading)
    if given is None:
        return roads.distances() if roads and len(sites) else None
    warn_of_unpriced_ferries(given, supply.transport, sources.distances)
    table = checked_distances(given, sites.index, stations.index, sources.distances)
    unstated = given.attrs.get("unstated", set())
    return table if roads else in_likely_units(table, sites, stations, unstated, sources.distances)


def _warn_of_unused_delivery(supply: Supply, distances: pd.DataFrame | None) -> None:
    if len(distances) if distances is not None else supply.distances:
        logger.warning("The decentralised design delivers nothing, so the distances are not used.")
    if "gas" not in supply.carriers:
        logger.warning(
            "On-site plants make gas, so supply.carrier: %s is not used.", supply.carrier
        )


def _require_manageable(stations: pd.DataFrame, prices: pd.DataFrame, sources: Sources) -> None:
    for source, count, what, limit in (
        (sources.stations, len(stations), "stations", MAX_STATIONS),
        (sources.prices, len(prices) // HOURS_PER_DAY, "days", MAX_DAYS),
    ):
        if count > limit:
            raise InputError(
                f"{source}: {count:,} {what} are more than the limit of {limit:,}. "
                "Merge near neighbours, or split the study."
            )
