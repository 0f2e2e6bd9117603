"""Making a problem: its tables aligned by label, and checked before any long work."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.config.renewable import against_article_6
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.inputs.calendar import cost_years
from h2supply.readers.chain.existing import read_existing
from h2supply.readers.chain.links import read_distances
from h2supply.supply.data import industry as industrial
from h2supply.supply.data import tables
from h2supply.supply.data.availability import checked_availability
from h2supply.supply.data.borrowed import at_swedish_fees, swedish_fees_warning
from h2supply.supply.data.existing import blocks_by_place, checked_existing
from h2supply.supply.data.industry import Industry
from h2supply.supply.data.links import checked_distances, warn_of_unpriced_ferries
from h2supply.supply.data.listed import Area, in_service, placed, warn_of_excess
from h2supply.supply.data.plausible import in_likely_units
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.road_links import RoadLinks
from h2supply.supply.data.tables import InputNames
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
    sources: InputNames | None = None,
    distances: pd.DataFrame | None = None,
    reading: Reading = DEFAULT_READING,
    availability: Mapping[str, pd.DataFrame] | None = None,
    existing: pd.DataFrame | None = None,
    other_zones: Iterable[str] = (),
    assets: pd.DataFrame | None = None,
    outlines: "gpd.GeoDataFrame | None" = None,
    industry: Industry | None = None,
) -> Problem:
    """Join the inputs by label, and refuse those that do not fit together.

    `sites` and `stations` are indexed by name and have `lat`, `lon` and `zone`; stations also have
    `demand_kg_per_day`. Prices have a row per hour of standard time and a column per zone.
    `profile` has a factor per date, or is None for flat demand. Sites may have the
    `tables.SITE_COLUMNS`. `distances` has `site, station, distance_km` and perhaps `driving_h`.
    `availability` has a share by hour and zone for each contract, and `existing` a row per plant.
    Without those three or `industry`, the files that `supply` names are read. Settings may name
    `other_zones` than those of the places and the prices. A station without demand is built only
    if it is `open`. `assets` is the table of an earlier year of a build-out. The zones' `outlines`
    tell which of the existing plants stand in the region. With works and no stations, the works
    are the whole problem.
    """
    supply, sources = (
        with_technology_data(supply, reading),
        _labels(sources or InputNames(), supply),
    )
    industry = industry or industrial.read_industry(supply, outlines, reading)
    industrial.require_own_names(industry, sites, stations, sources)
    if existing is None and supply.existing:
        existing = read_existing(supply.existing, reading)
        sources = replace(sources, existing=supply.existing)
    if existing is not None:
        year = supply.year or int(cost_years(prices_eur_per_mwh.index)[-1])
        existing = industrial.at_works(in_service(existing, year, sources.existing), industry.works)
    blank = Problem(
        sites.iloc[:0][["lat", "lon", "zone"]].rename_axis("site"),
        stations,
        stations.iloc[:0],
        prices_eur_per_mwh,
        pd.Series(),
        supply,
        wacc,
        sources,
        existing=existing,
        assets=assets,
    )
    problem, works = _split_off_works(blank, industry.works)
    if works and stations.empty:
        _warn_of_others(problem)
        problem = works
    else:
        area = Area(sites, stations, outlines, list(prices_eur_per_mwh))
        problem = replace(_with_places(problem, area, industry, distances, reading), works=works)
    zones = {*prices_eur_per_mwh, *sites["zone"], *stations["zone"], *industry.zones, *other_zones}
    tables.require_known_zones(supply, zones)
    problem = over_horizon(problem, prices_eur_per_mwh, profile, availability or {}, reading)
    at_central_fees = pd.concat([problem.sites, industry.works])
    if abroad := at_swedish_fees(supply, stations, at_central_fees):
        logger.warning(swedish_fees_warning(abroad))
    warn_of_excess(problem.existing, problem.yearly_kg, supply, sources.existing)
    if problem.matching and (reason := against_article_6(supply.renewable.matching, problem.year)):
        logger.warning(f"By the EU's rules, this hydrogen is not fully renewable: {reason}.")
    return problem


def over_horizon(
    problem: Problem,
    prices_eur_per_mwh: pd.DataFrame,
    profile: pd.Series | None,
    availability: Mapping[str, pd.DataFrame],
    reading: Reading = DEFAULT_READING,
) -> Problem:
    """The problem's places and settings, in the hours of these prices."""
    supply, sources, sites, works = problem.supply, problem.sources, problem.sites, problem.works
    _require_manageable(problem.stations, prices_eur_per_mwh, sources)
    prices = tables.hourly_prices(prices_eur_per_mwh, supply, sources)
    for table, source in (
        *([(works.stations, sources.works)] if works else []),
        (sites[tables.of_kind(sites, "source")], sources.bought),
        (sites, sources.sites),
        (problem.stations, sources.stations),
    ):
        tables.require_prices(table, source, prices, sources)
    if problem.is_of_works and profile is not None:
        logger.warning(f"{sources.profile}: not used, since works take the same amount every hour.")
        profile = None
    factors = tables.daily_factors(profile, prices.index[::HOURS_PER_DAY], sources)
    shares = checked_availability(
        availability, supply.renewable, problem.zones, prices.index, reading
    )
    if works:
        flat = pd.Series(1.0, factors.index, name=factors.name)
        works = replace(works, prices_eur_per_mwh=prices, factors=flat, availability=shares)
    return replace(
        problem, prices_eur_per_mwh=prices, factors=factors, availability=shares, works=works
    )


def _labels(sources: InputNames, supply: Supply) -> InputNames:
    named = {"works": supply.works, "bought": supply.sources}
    return replace(sources, **{role: path for role, path in named.items() if path})


def _split_off_works(whole: Problem, table: pd.DataFrame) -> tuple[Problem, Problem | None]:
    """Each part takes its own of what stands already."""
    if table.empty:
        return whole, None
    supply, label = industrial.for_works(whole.supply), whole.sources.works
    existing = assets = None
    extended_mw = pd.Series(dtype=float)
    if (every := whole.existing) is not None:
        extended_mw = every.query("kind == 'extension'").groupby("name")["capacity_mw"].sum()
        is_own = every["kind"] == "works"
        others, existing = (every[rows] if rows.any() else None for rows in (~is_own, is_own))
        whole = replace(whole, existing=others)
    if (every := whole.assets) is not None:
        is_own = every["place"].isin(table.index) & (every["source"] == "onsite")
        whole, assets = replace(whole, assets=every[~is_own]), every[is_own]
    stations = industrial.as_stations(table, extended_mw, supply, label)
    return whole, replace(
        whole,
        stations=stations,
        idle_stations=stations.iloc[:0],
        supply=supply,
        sources=replace(whole.sources, stations=label),
        existing=checked_existing(existing, whole.sites, stations, supply, whole.sources.existing),
        assets=assets,
    )


def _warn_of_others(rest: Problem) -> None:
    if rest.existing is not None:
        names = listing(rest.existing["name"].unique())
        logger.warning(f"{rest.sources.existing}: left out {names}, which stand at no works.")


def _with_places(
    problem: Problem,
    area: Area,
    industry: Industry,
    distances: pd.DataFrame | None,
    reading: Reading,
) -> Problem:
    """Sites and stations, the plants that stand at them, and the ways between them."""
    supply, sources, existing = problem.supply, problem.sources, problem.existing
    sites, stations, further = area.sites, area.stations, industrial.as_sites(industry)
    if existing is not None:
        existing, added = placed(existing, area, supply.design, reading, sources.existing)
        sites = pd.concat([sites, added]) if len(added) else sites
    every = pd.concat([sites, further]) if len(further) else sites
    if len(every) > len(area.sites) and supply.roads.file:
        distances = None  # The roads lead there too.
    existing = checked_existing(existing, every, stations, supply, sources.existing)
    roads = None
    if supply.design == "decentralised":
        _warn_of_unused_delivery(supply, distances, sites, sources)
        sites, further, distances = sites.iloc[:0], further.iloc[:0], None
    else:
        if supply.roads.file:
            roads = RoadLinks(every, stations, supply.roads, supply.transport, reading)
        if named := supply.roads.file or supply.distances:
            sources = replace(sources, distances=named)
        distances = _distances(distances, roads, every, stations, supply, sources, reading)
    if distances is not None and len(
        absent := further.index[~further.index.isin(distances["site"])]
    ):
        logger.warning(f"{sources.distances}: has no way from {listing(absent)} to any station.")
    standing = [name for kind, name in blocks_by_place(existing, supply) if kind == "central"]
    sites = tables.usable_sites(sites, supply, sources, standing)
    if len(further := industrial.without_unlawful(further, supply, standing, sources.bought)):
        sites = pd.concat([sites.assign(kind="central"), further]).infer_objects()
    stations, idle = tables.split_off_idle(
        tables.usable_stations(stations, supply, sources), sources
    )
    return replace(
        problem,
        sites=sites.sort_index().rename_axis("site"),
        stations=stations,
        idle_stations=idle,
        sources=sources,
        distances=distances,
        roads=roads,
        existing=existing,
    )


def _distances(
    given: pd.DataFrame | None,
    roads: RoadLinks | None,
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    supply: Supply,
    sources: InputNames,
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


def _warn_of_unused_delivery(
    supply: Supply, distances: pd.DataFrame | None, sites: pd.DataFrame, sources: InputNames
) -> None:
    if supply.sources:
        logger.warning(
            f"The decentralised design delivers nothing, so {sources.bought} is not used."
        )
    if "build_mw" in sites and (sites["build_mw"] > 0).any():
        logger.warning(f"{sources.sites}: the decentralised design builds no plant for build_mw.")
    if len(distances) if distances is not None else supply.distances:
        logger.warning("The decentralised design delivers nothing, so the distances are not used.")
    if "gas" not in supply.carriers:
        logger.warning(
            "On-site plants make gas, so supply.carrier: %s is not used.", supply.carrier
        )


def _require_manageable(stations: pd.DataFrame, prices: pd.DataFrame, sources: InputNames) -> None:
    for source, count, what, limit in (
        (sources.stations, len(stations), "stations", MAX_STATIONS),
        (sources.prices, len(prices) // HOURS_PER_DAY, "days", MAX_DAYS),
    ):
        if count > limit:
            raise InputError(
                f"{source}: {count:,} {what} are more than the limit of {limit:,}. "
                "Merge near neighbours, or split the study."
            )
