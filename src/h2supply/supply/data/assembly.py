"""Making a problem: its tables aligned by label, and checked before any long work."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from h2supply.config.network import NO_WORKS, ONE_YEAR
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.config.renewable import against_article_6
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.hooks import NamedHook, of_supply
from h2supply.inputs.calendar import cost_years
from h2supply.readers.chain.existing import read_existing
from h2supply.readers.chain.links import read_distances
from h2supply.supply.data import industry as industrial
from h2supply.supply.data import projects, tables
from h2supply.supply.data.availability import MarketSeries, checked_availability
from h2supply.supply.data.borrowed import at_swedish_fees, swedish_fees_warning
from h2supply.supply.data.existing import blocks_by_place, checked_existing
from h2supply.supply.data.industry import Industry
from h2supply.supply.data.links import checked_distances, warn_of_unpriced_ferries
from h2supply.supply.data.listed import Area, in_service, placed, warn_of_excess
from h2supply.supply.data.network import make_network
from h2supply.supply.data.offtakers import WORKS, Works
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
    market: MarketSeries | None = None,
    hook: NamedHook | None = None,
) -> Problem:
    """Join the inputs by label, and refuse those that do not fit together.

    `sites` and `stations` are indexed by name and have `lat`, `lon` and `zone`; stations also have
    `demand_kg_per_day`. Prices have a row per hour of standard time and a column per zone.
    `profile` has a factor per date, or is None for flat demand. Sites may have the
    `tables.SITE_COLUMNS`. `distances` has `site, station, distance_km` and perhaps `driving_h`.
    `availability` has a share by hour and zone for each PPA, and `existing` a row per plant.
    Without those three or `industry`, the files that `supply` names are read. Settings may name
    `other_zones` than those of the places and the prices. A station without demand is built only
    if it is `open`. `assets` is the table of an earlier year of a build-out. The zones' `outlines`
    tell which of the existing plants stand in the region. With works and no stations, the works
    are the whole problem. A PPA may name one of the series of a `market`.
    """
    supply, sources = (
        with_technology_data(supply, reading),
        _labels(sources or InputNames(), supply),
    )
    industry = industry or industrial.read_industry(supply, outlines, reading)
    industry = industrial.scaled(industry, supply)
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
        hook=hook or of_supply(supply.extra_functionality),
    )
    problem = _with_works(blank, industry.works)
    if problem.offtake is WORKS:
        _warn_of_others(problem)
        problem = _with_network(problem, sites, industry, reading).without_stations()
    else:
        area = Area(sites, stations, outlines, list(prices_eur_per_mwh))
        problem = _with_places(problem, area, industry, distances, reading)
        problem = _with_network(problem, sites, industry, reading)
    zones = {*prices_eur_per_mwh, *sites["zone"], *stations["zone"], *industry.zones, *other_zones}
    tables.require_known_zones(supply, zones)
    _require_year_for_limits(supply)
    problem = over_horizon(
        problem, prices_eur_per_mwh, profile, availability or {}, reading, market
    )
    at_central_fees = pd.concat([problem.sites, industry.works])
    if abroad := at_swedish_fees(supply, stations, at_central_fees):
        logger.warning(swedish_fees_warning(abroad))
    if problem.of_works and supply.project_keys:
        logger.warning(f"{listing(supply.project_keys)}: for the works only, and not for stations.")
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
    market: MarketSeries | None = None,
) -> Problem:
    """Return the problem's places and settings, in the hours of these prices.

    `availability` may have tables for its PPAs, and for its `series`, by their names.
    """
    supply, input_names = problem.supply, problem.input_names
    works, sites = problem.works, problem.every_site
    _require_manageable(problem, prices_eur_per_mwh)
    prices = tables.hourly_prices(prices_eur_per_mwh, supply, input_names)
    for table, label in (
        *([(works.table, input_names.works)] if works else []),
        (sites[tables.of_kind(sites, "source")], input_names.bought),
        (sites, input_names.sites),
        (problem.stations, input_names.stations),
    ):
        tables.require_prices(table, label, prices, input_names)
    if problem.offtake is WORKS and profile is not None:
        logger.warning(
            f"{input_names.profile}: not used, since works take the same amount every hour."
        )
        profile = None
    factors = tables.daily_factors(profile, prices.index[::HOURS_PER_DAY], input_names)
    has_generators = problem.offtake is WORKS and bool(supply.generators)
    shares = checked_availability(
        availability, supply.renewable, problem.zones, prices.index, reading, market, has_generators
    )
    series = {}
    if works:
        zones = sorted(set(works.table["zone"]))
        series = projects.hourly_series(availability, supply, zones, prices.index, reading, market)
    return replace(
        problem, prices_eur_per_mwh=prices, factors=factors, availability=shares, series=series
    )


def _require_year_for_limits(supply: Supply) -> None:
    for name, limit in supply.limits.items():
        if limit.years and supply.year is None:
            raise InputError(
                f"supply.limits.{name}.years: the plan has no year. Set supply.year or a pathway."
            )
        if not limit.holds_in(supply.year):
            logger.info(f"supply.limits.{name}: holds in other years than {supply.year}.")


def _labels(input_names: InputNames, supply: Supply) -> InputNames:
    named = {"works": supply.works, "bought": supply.sources}
    return replace(input_names, **{role: path for role, path in named.items() if path})


def _with_works(whole: Problem, table: pd.DataFrame) -> Problem:
    """Return the problem with its works, which take over their own existing plants and assets."""
    if table.empty:
        return whole
    supply, names = whole.supply, whole.input_names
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
    table = industrial.as_offtakers(table, extended_mw, supply, names.works)
    if assets is not None and projects.are_projects(table, supply):
        raise InputError(
            f"{names.works}: a works with {listing(supply.project_keys or ['limits of its own'])} "
            "cannot be carried from one year's plan to the next. Plan each year apart, with "
            "build_mw and its generators' sizes in this table."
        )
    existing = checked_existing(existing, whole.sites, table, supply, names.existing)
    return replace(whole, works=Works(table, existing, assets))


def _with_network(
    problem: Problem, sites: pd.DataFrame, industry: Industry, reading: Reading
) -> Problem:
    """Return the problem with the pipes that its works may share, if the settings name any."""
    supply, works = problem.supply, problem.works
    if not supply.pipes:
        return problem
    if not works:
        raise InputError(f"supply.pipes: {NO_WORKS}")
    if works.assets is not None:
        raise InputError(f"supply.pipes: {ONE_YEAR}")
    for_stations_mw = None
    if problem.offtake is not WORKS:
        taken = {*problem.decided_mw, *(name for kind, name in problem.blocks if kind == "central")}
        for_stations_mw = {
            site: problem.least_kg_per_day("central", site) * problem.mw_per_kg_per_day
            for site in taken
        }
    network = make_network(
        works.table, sites, industry.sources, for_stations_mw, supply, reading, problem.input_names
    )
    return replace(problem, works=replace(works, network=network))


def _warn_of_others(rest: Problem) -> None:
    if rest.existing is not None:
        names = listing(rest.existing["name"].unique())
        logger.warning(f"{rest.input_names.existing}: left out {names}, which stand at no works.")


def _with_places(
    problem: Problem,
    area: Area,
    industry: Industry,
    distances: pd.DataFrame | None,
    reading: Reading,
) -> Problem:
    """Return the problem with its sites and stations, their existing plants, and the distances."""
    supply, input_names, existing = problem.supply, problem.input_names, problem.existing
    sites, stations, further = area.sites, area.stations, industrial.as_sites(industry)
    if existing is not None:
        existing, added = placed(existing, area, supply.design, reading, input_names.existing)
        sites = pd.concat([sites, added]) if len(added) else sites
    every = pd.concat([sites, further]) if len(further) else sites
    if len(every) > len(area.sites) and supply.roads.file:
        distances = None  # The roads lead there too.
    existing = checked_existing(existing, every, stations, supply, input_names.existing)
    roads = None
    if supply.design == "decentralised":
        _warn_of_unused_delivery(supply, distances, sites, input_names)
        sites, further, distances = sites.iloc[:0], further.iloc[:0], None
    else:
        if supply.roads.file:
            roads = RoadLinks(every, stations, supply.roads, supply.transport, reading)
        if named := supply.roads.file or supply.distances:
            input_names = replace(input_names, distances=named)
        distances = _distances(distances, roads, every, stations, supply, input_names, reading)
    if distances is not None and len(
        absent := further.index[~further.index.isin(distances["site"])]
    ):
        logger.warning(
            f"{input_names.distances}: has no way from {listing(absent)} to any station."
        )
    kwh_per_kg = supply.electrolyser.kwh_per_kg
    standing = [name for kind, name in blocks_by_place(existing, kwh_per_kg) if kind == "central"]
    sites = tables.usable_sites(sites, supply, input_names, standing)
    if len(further := industrial.without_unlawful(further, supply, standing, input_names.bought)):
        sites = pd.concat([sites.assign(kind="central"), further]).infer_objects()
    stations, idle = tables.split_off_idle(
        tables.usable_stations(stations, supply, input_names), input_names
    )
    return replace(
        problem,
        sites=sites.sort_index().rename_axis("site"),
        stations=stations,
        idle_stations=idle,
        sources=input_names,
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
    input_names: InputNames,
    reading: Reading,
) -> pd.DataFrame | None:
    if given is None and supply.distances:
        given = read_distances(supply.distances, reading)
    if given is None:
        return roads.distances() if roads and len(sites) else None
    warn_of_unpriced_ferries(given, supply.transport, input_names.distances)
    table = checked_distances(given, sites.index, stations.index, input_names.distances)
    unstated = given.attrs.get("unstated", set())
    return (
        table if roads else in_likely_units(table, sites, stations, unstated, input_names.distances)
    )


def _warn_of_unused_delivery(
    supply: Supply, distances: pd.DataFrame | None, sites: pd.DataFrame, input_names: InputNames
) -> None:
    if supply.sources and not supply.pipes:
        logger.warning(
            f"The decentralised design delivers nothing, so {input_names.bought} is not used."
        )
    if "build_mw" in sites and (sites["build_mw"] > 0).any():
        logger.warning(
            f"{input_names.sites}: the decentralised design builds no plant for build_mw."
        )
    if len(distances) if distances is not None else supply.distances:
        logger.warning("The decentralised design delivers nothing, so the distances are not used.")
    if "gas" not in supply.carriers:
        logger.warning(
            "On-site plants make gas, so supply.carrier: %s is not used.", supply.carrier
        )


def _require_manageable(problem: Problem, prices: pd.DataFrame) -> None:
    for label, count, what, limit in (
        (problem.offtakers_name, len(problem.offtakers), problem.offtake.plural, MAX_STATIONS),
        (problem.input_names.prices, len(prices) // HOURS_PER_DAY, "days", MAX_DAYS),
    ):
        if count > limit:
            raise InputError(
                f"{label}: {count:,} {what} are more than the limit of {limit:,}. "
                "Merge near neighbours, or split the study."
            )
