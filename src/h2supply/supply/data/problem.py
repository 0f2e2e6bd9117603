"""The inputs of one supply chain, aligned by label and checked before any long work."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.readers.chain.existing import read_existing
from h2supply.readers.chain.links import read_distances
from h2supply.supply.data.carriers import Mode, modes
from h2supply.supply.data.existing import Block, Place, blocks_by_place, checked_existing
from h2supply.supply.data.links import (
    checked_distances,
    given_links,
    great_circle_links,
    warn_of_unpriced_ferries,
)
from h2supply.supply.data.matching import (
    Matching,
    checked_availability,
    matching_in,
    require_known_zones,
)
from h2supply.supply.data.road_links import RoadLinks
from h2supply.supply.data.tables import (
    Sources,
    daily_factors,
    hourly_prices,
    require_prices,
    split_off_idle,
    usable_sites,
)
from h2supply.supply.data.technology_data import with_technology_data

logger = logging.getLogger(__name__)

MAX_LINKS = 10_000_000
MAX_STATIONS = 5_000
MAX_DAYS = 3_660


@dataclass(frozen=True)
class Limits:
    """What a plant may be, in kg per hour."""

    smallest: float
    largest: float
    min_output: float


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `make_problem`. Sites and stations are sorted by name."""

    sites: pd.DataFrame
    stations: pd.DataFrame
    idle_stations: pd.DataFrame
    prices_eur_per_mwh: pd.DataFrame
    factors: pd.Series
    supply: Supply
    wacc: float
    sources: Sources
    distances: pd.DataFrame | None = None
    roads: RoadLinks | None = None  # to draw links on
    availability: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # by contract
    existing: pd.DataFrame | None = None  # a row for each block of a plant that stands already
    overnight: bool = False  # whether assets cost their investment, in place of their yearly cost

    @property
    def demand_kg_per_day(self) -> pd.Series:
        return self.stations["demand_kg_per_day"]

    @cached_property
    def peak(self) -> float:
        """The largest daily factor."""
        return float(self.factors.max())

    @cached_property
    def yearly_kg(self) -> float:
        return DAYS_PER_YEAR * float(self.demand_kg_per_day.sum())

    @property
    def years(self) -> float:
        """The length of the horizon."""
        return len(self.factors) / DAYS_PER_YEAR

    @property
    def allows_onsite(self) -> bool:
        return self.supply.design != "centralised"

    @cached_property
    def units(self) -> pd.Series:
        """How many standard stations each station counts as."""
        peak = self.demand_kg_per_day * self.peak
        return np.ceil((peak / self.supply.station.capacity_kg_per_day).round(9)).clip(lower=1)

    @cached_property
    def modes(self) -> dict[str, Mode]:
        central = (blocks for (kind, _), blocks in self.blocks.items() if kind == "central")
        return modes(self.supply, (blocks[0].carrier for blocks in central))

    @cached_property
    def blocks(self) -> dict[Place, tuple[Block, ...]]:
        """What stands already at a site or a station."""
        return blocks_by_place(self.existing)

    def existing_mw(self, kind: str, name: str) -> float:
        return sum(block.capacity_mw for block in self.blocks.get((kind, name), ()))

    @cached_property
    def matching(self) -> dict[str, Matching]:
        """The renewable rule in each zone with places in which it applies."""
        rule, prices = self.supply.renewable, self.prices_eur_per_mwh
        zones = filter(rule.applies_in, self.zones)
        return {zone: matching_in(prices[zone], self.availability, rule) for zone in zones}

    @property
    def priced_zones(self) -> list[str]:
        """Those whose prices it needs."""
        return sorted({*self.sites["zone"], *self.stations["zone"], *self.supply.price_factors})

    @cached_property
    def zones(self) -> list[str]:
        """Those in which a plant could stand."""
        return sorted({*self.sites["zone"], *(self.stations["zone"] if self.allows_onsite else ())})

    @cached_property
    def links(self) -> pd.DataFrame:
        """`site` and `station` by position, `distance_km`, `driving_h` and `ferry_km`.

        It has the pairs that some way of delivery can join.
        """
        reach_h = max(
            (mode.max_driving_h for mode in self.modes.values() if mode.way != "onsite"), default=0
        )
        parts, count = [], 0
        for pairs in self._pairs():
            parts.append(pairs[pairs["driving_h"] <= reach_h])
            if (count := count + len(parts[-1])) > MAX_LINKS:
                raise InputError(
                    f"{self.sources.stations}: there are more links to the sites of "
                    f"{self.sources.sites} than the limit of {MAX_LINKS:,}. Name the useful ones "
                    "in a table of distances, merge near neighbours, or split the study."
                )
        return pd.concat(parts, ignore_index=True)

    def link_rows(self, sites: np.ndarray, stations: np.ndarray) -> pd.DataFrame:
        """The rows of `links` for these pairs of positions, which must be among them."""
        order = self.links["site"].to_numpy(np.int64) * len(self.stations) + self.links["station"]
        wanted = np.asarray(sites, np.int64) * len(self.stations) + stations
        return self.links.iloc[np.searchsorted(order, wanted)]

    @cached_property
    def road_km(self) -> pd.DataFrame:
        """From each site (rows) to each station (columns). It is infinite where no road is."""
        return self._by_pair("distance_km")

    @cached_property
    def driving_h(self) -> pd.DataFrame:
        return self._by_pair("driving_h")

    @cached_property
    def ferry_km(self) -> pd.DataFrame:
        return self._by_pair("ferry_km")

    @cached_property
    def reachable(self) -> pd.DataFrame:
        """By truck."""
        return self.driving_h <= self.supply.transport.max_driving_h

    def _pairs(self) -> Iterator[pd.DataFrame]:
        if self.distances is None:
            return great_circle_links(self.sites, self.stations, self.supply.transport)
        return given_links(self.distances, self.sites, self.stations, self.supply.transport)

    def _by_pair(self, column: str) -> pd.DataFrame:
        values = np.full((len(self.sites), len(self.stations)), np.inf)
        for pairs in self._pairs():
            values[pairs["site"], pairs["station"]] = pairs[column]
        return pd.DataFrame(values, self.sites.index, self.stations.index)

    @cached_property
    def connection_eur(self) -> pd.Series:
        """What a plant pays a year at each site, whatever its size."""
        return self._of_sites("connection_eur_per_year").fillna(0)

    @cached_property
    def site_max_mw(self) -> pd.Series:
        return self._of_sites("max_mw").fillna(np.inf).clip(upper=self.supply.central.max_mw)

    def _of_sites(self, column: str) -> pd.Series:
        return self.sites.reindex(columns=[column])[column].astype(float)

    @property
    def mw_per_kg_per_h(self) -> float:
        return self.supply.electrolyser.kwh_per_kg / 1000

    @property
    def central_limits(self) -> Limits:
        central = self.supply.central
        return self._limits(central.min_mw, central.max_mw, central.min_output_mw)

    def site_limits(self, site: str) -> Limits:
        central = self.supply.central
        smallest_mw = self.existing_mw("central", site) or central.min_mw
        largest_mw = max(self.site_max_mw[site], smallest_mw)
        return self._limits(smallest_mw, largest_mw, central.min_output_mw)

    def at_prices(self, prices_eur_per_mwh: pd.DataFrame) -> "Problem":
        prices = hourly_prices(prices_eur_per_mwh, self.supply, self.sources)
        return replace(self, prices_eur_per_mwh=prices)

    def onsite_limits(self, station: str) -> Limits:
        onsite = self.supply.onsite
        smallest_mw = self.existing_mw("onsite", station)
        largest_mw = max(onsite.max_mw * self.units.get(station, 1), smallest_mw)
        return self._limits(smallest_mw, largest_mw, onsite.min_output_mw)

    def _limits(self, smallest_mw: float, largest_mw: float, output_mw: float) -> Limits:
        output_mw = output_mw if self.supply.minimum_output else 0
        sizes_mw = (max(smallest_mw, output_mw), largest_mw, output_mw)
        return Limits(*(mw / self.mw_per_kg_per_h for mw in sizes_mw))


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
) -> Problem:
    """Join the inputs by label, and refuse those that do not fit together.

    `sites` and `stations` are indexed by name and have `lat`, `lon` and `zone`; stations also have
    `demand_kg_per_day`. Prices have a row per hour of standard time and a column per zone.
    `profile` has a factor per date, or is None for flat demand. Sites may have `max_mw` and
    `connection_eur_per_year`. `distances` has `site, station, distance_km` and perhaps `driving_h`.
    `availability` has a share by hour and zone for each contract, and `existing` a row per plant.
    Without those three, the files that `supply` names are read. Settings may name `other_zones`
    than those of the places and the prices.
    """
    sources = sources or Sources()
    supply = with_technology_data(supply, reading)
    if existing is None and supply.existing:
        existing = read_existing(supply.existing, reading)
        sources = replace(sources, existing=supply.existing)
    existing = checked_existing(existing, sites, stations, supply, sources.existing)
    roads = None
    if supply.design == "decentralised":
        _warn_of_unused_delivery(supply, distances)
        sites, distances = sites.iloc[:0], None
    else:
        roads = (
            RoadLinks(sites, stations, supply.roads, supply.transport, reading)
            if supply.roads.file
            else None
        )
        sources = replace(
            sources, distances=supply.roads.file or supply.distances or sources.distances
        )
        distances = _distances(distances, roads, sites, stations, supply, sources, reading)
    standing = [name for kind, name in blocks_by_place(existing) if kind == "central"]
    sites = usable_sites(sites, supply, sources, standing).sort_index().rename_axis("site")
    stations = stations[["lat", "lon", "zone", "demand_kg_per_day"]].sort_index()
    stations, idle = split_off_idle(stations.rename_axis("station"), sources)
    problem = Problem(
        *(sites, stations, idle, prices_eur_per_mwh, pd.Series(), supply, wacc, sources),
        *(distances, roads, {}, existing),
    )
    require_known_zones(
        supply, {*prices_eur_per_mwh, *sites["zone"], *stations["zone"], *other_zones}
    )
    return over_horizon(problem, prices_eur_per_mwh, profile, availability or {}, reading)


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
    prices = hourly_prices(prices_eur_per_mwh, supply, sources)
    for table, source in ((problem.sites, sources.sites), (problem.stations, sources.stations)):
        require_prices(table, source, prices, sources)
    factors = daily_factors(profile, prices.index[::HOURS_PER_DAY], sources)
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
    return checked_distances(given, sites.index, stations.index, sources.distances)


def _warn_of_unused_delivery(supply: Supply, distances: pd.DataFrame | None) -> None:
    if distances is not None or supply.distances:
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
