"""The inputs of one supply chain."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from h2supply.config.limits import Limit
from h2supply.config.renewable import against_article_6
from h2supply.config.supply import STEPS, Supply
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.hooks import NamedHook
from h2supply.inputs.calendar import cost_years
from h2supply.model.matching import Matching
from h2supply.supply.data.assets import Standing, standing_in
from h2supply.supply.data.carriers import NETWORK, Mode, Technology, at_works, modes, technology
from h2supply.supply.data.existing import Block, Place, blocks_by_place, kind_at
from h2supply.supply.data.links import given_links, great_circle_links
from h2supply.supply.data.matching import matching_in
from h2supply.supply.data.network import Network
from h2supply.supply.data.offtakers import STATIONS, WORKS, Offtake, Works
from h2supply.supply.data.projects import are_projects
from h2supply.supply.data.road_links import RoadLinks
from h2supply.supply.data.tables import InputNames, hourly_prices, of_kind

MAX_LINKS = 10_000_000


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs of one supply chain. Build one with `assembly.make_problem`.

    Sites and stations are sorted by name. A site's `kind` may be `source` or `extension`, and a
    station's `customer`. A plan supplies the problem's `offtakers`: its stations, or its works if
    it has no stations. Works beside stations are planned first, as `of_works`. The sites of works
    alone are those that their shared pipes can reach.
    """

    sites: pd.DataFrame
    stations: pd.DataFrame
    idle_stations: pd.DataFrame
    prices_eur_per_mwh: pd.DataFrame
    factors: pd.Series
    supply: Supply
    wacc: float
    sources: InputNames  # the released name of `input_names`
    distances: pd.DataFrame | None = None
    roads: RoadLinks | None = None  # to draw links on
    availability: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # by contract
    existing: pd.DataFrame | None = None  # a row for each block of a plant that stands already
    assets: pd.DataFrame | None = None  # all else that an earlier year of a build-out had
    built_peak: float = 0  # the daily factor that stations and fleet stand ready for, if built
    works: Works | None = None
    hook: NamedHook | None = None  # which adds the user's own rows to the master problem
    had_hook: bool = False  # whether its stored plan was made with one, which is not run again
    is_constrained: bool = True  # False sets the limits and the hook aside
    candidates: pd.DataFrame | None = None  # `lat, lon, zone` of all, if stations were chosen
    invested_before_eur: Mapping[str, float] | None = None  # by zone, in a step of a build-out
    series: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # see `projects.hourly_series`
    # In a build-out with foresight, plants and stations are built before their demand is known, so
    # they may stand idle, and they never retire. Each station then has a `carrier`.
    has_foresight: bool = False

    @property
    def input_names(self) -> InputNames:
        return self.sources

    @cached_property
    def offtake(self) -> Offtake:
        return WORKS if self.works and self.stations.empty else STATIONS

    @cached_property
    def is_project(self) -> bool:
        """Whether it supplies works that have their own power, or any other such option."""
        return self.offtake is WORKS and are_projects(self.offtakers, self.supply)

    @property
    def network(self) -> Network | None:
        """The pipes that its offtakers may share. Only works do."""
        return self.works.network if self.works and self.stations.empty else None

    @cached_property
    def every_site(self) -> pd.DataFrame:
        """Its own sites and sources, and the others that the pipes of its works can reach."""
        if not (self.works and self.works.network):
            return self.sites
        others = self.works.network.sites.drop(self.sites.index, errors="ignore")
        return pd.concat([self.sites, others]) if len(others) else self.sites

    @property
    def offtakers(self) -> pd.DataFrame:
        """The table of those whom a plan supplies: the stations, or without any, the works."""
        return self.works.table if self.works and self.stations.empty else self.stations

    @property
    def offtakers_name(self) -> str:
        """The name by which a message calls the table of offtakers."""
        return str(getattr(self.input_names, self.offtake.plural))

    @cached_property
    def of_works(self) -> "Problem | None":
        """The problem of the works alone, or None unless there are both stations and works."""
        if not (self.works and len(self.stations)):
            return None
        return replace(self.without_stations(), is_constrained=False, candidates=None)

    def without_stations(self) -> "Problem":
        """Return the problem with only its works, which take the same amount every day."""
        assert self.works
        network = self.works.network
        return replace(
            self,
            sites=network.sites if network else self.sites.iloc[:0][["lat", "lon", "zone"]],
            stations=self.stations.iloc[:0],
            idle_stations=self.works.table.iloc[:0],
            factors=pd.Series(1.0, self.factors.index, name=self.factors.name),
            distances=None,
            roads=None,
            existing=self.works.existing,
            assets=self.works.assets,
            built_peak=0,
        )

    @cached_property
    def limits(self) -> dict[str, Limit]:
        """The limits of the settings that hold for its plan, by name."""
        stated = self.supply.limits.items() if self.is_constrained else ()
        return {name: limit for name, limit in stated if limit.holds_in(self.supply.year)}

    @property
    def has_rows(self) -> bool:
        """Whether a limit or a hook adds rows to its master problem."""
        return bool(self.limits) or (self.is_constrained and self.hook is not None)

    @property
    def parts(self) -> list["Problem"]:
        """The problems that each get a plan: this one, and that of any works beside stations."""
        return [self, self.of_works] if self.of_works else [self]

    @property
    def demand_kg_per_day(self) -> pd.Series:
        return self.offtakers["demand_kg_per_day"]

    def with_demand_scaled(self, factor: float) -> "Problem":
        """Return the problem with its offtakers' demand multiplied by this factor.

        Works beside stations keep their demand.
        """
        table = self.offtakers.assign(demand_kg_per_day=self.demand_kg_per_day * factor)
        if self.works and self.stations.empty:
            return replace(self, works=replace(self.works, table=table))
        return replace(self, stations=table)

    @cached_property
    def peak(self) -> float:
        """The daily factor of demand that the stations and the fleet are sized for."""
        return max(float(self.factors.max()), self.built_peak)

    @cached_property
    def yearly_kg(self) -> float:
        return DAYS_PER_YEAR * float(self.demand_kg_per_day.sum())

    @property
    def years(self) -> float:
        """The length of the horizon, in years."""
        return len(self.factors) / DAYS_PER_YEAR

    @property
    def allows_onsite(self) -> bool:
        return "onsite" in self.modes

    @property
    def allows_delivery(self) -> bool:
        return any(mode.way != "onsite" for mode in self.modes.values())

    @property
    def has_tanks(self) -> bool:
        return self.supply.storage.enabled or self.offtake.has_own_tank

    @property
    def has_fitted_stations(self) -> bool:
        return self.supply.station.is_fitted and not self.stations.empty

    @cached_property
    def has_sources(self) -> bool:
        return bool(of_kind(self.sites, "source").any())

    @property
    def periods(self) -> pd.Index:
        """The start of each period in which the hydrogen made must meet what is taken."""
        is_daily = self.offtake.balance_h == HOURS_PER_DAY
        return self.factors.index if is_daily else self.prices_eur_per_mwh.index

    @cached_property
    def dispenses(self) -> np.ndarray:
        """Whether each offtaker is a station whose dispensers the plan builds and runs."""
        return ~of_kind(self.offtakers, "customer", "works")

    def kind_at(self, kind: str, name: str) -> str:
        """Return the kind of the plant at a site or a station, as the tables name it."""
        return self._kinds.get((kind, name), kind)

    def plant_at(self, kind: str, name: str, carrier: str) -> Technology:
        """Return the technology of a plant at a site or a station, with that place's own terms."""
        is_for_works, places = self.offtake is WORKS, self.places_of(kind)
        plant = self.modes["onsite"].plant if is_for_works else self._usual[kind, carrier]
        connection = self.supply.central if is_for_works else getattr(self.supply, kind)
        if connection.zones_eur_per_mwh:
            plant = replace(plant, fees=connection.fees(places["zone"].get(name)))
        match self.kind_at(kind, name):
            case "source":
                price = float(self.sites.at[name, "price_eur_per_kg"])
                return replace(plant, electrolysis_kwh_per_kg=0, price_eur_per_kg=price)
            case "extension":
                own_mw = np.nan_to_num(self.sites.at[name, "own_mw"])
                return replace(plant, beside_mw=float(own_mw))
        if is_for_works and pd.notna(eur := places.at[name, "tank_eur_per_kg"]):
            tank = plant.tank.model_copy(update={"investment_eur_per_kg": float(eur)})
            return replace(plant, tank=tank)
        return plant

    def places_of(self, kind: str) -> pd.DataFrame:
        """Return the table of the places at which a `central` or an `onsite` plant stands."""
        return self.sites if kind == "central" else self.offtakers

    @cached_property
    def _kinds(self) -> dict[Place, str]:
        tables = {"central": self.sites, "onsite": self.offtakers}
        named = ((kind, t, name) for kind, t in tables.items() if "kind" in t for name in t.index)
        return {(kind, name): kind_at(table, name, kind) for kind, table, name in named}

    @cached_property
    def _usual(self) -> dict[tuple[str, str], Technology]:
        pairs = product(["central", "onsite"], STEPS)
        return {pair: technology(self.supply, *pair) for pair in pairs}

    @cached_property
    def decided_mw(self) -> dict[str, float]:
        """The `build_mw` of each site that gets a plant whatever the plan."""
        mw = self.sites.reindex(columns=["build_mw"])["build_mw"]
        return dict(mw[mw > 0].items())

    def beside(self, works_mw: pd.Series, throughput: pd.Series | None = None) -> "Problem":
        """Return the problem with the MW of the works' plants as its sites' `own_mw`.

        Where works share pipes, it also takes the `throughput` of their plants, by place.
        """
        sites = self.sites.assign(own_mw=works_mw.reindex(self.sites.index))
        if self.works and self.works.network and throughput is not None:
            sites = self.works.network.left_for_stations(sites, throughput)
        return replace(self, sites=sites)

    @cached_property
    def units(self) -> pd.Series:
        """The number of standard stations that each station counts as, which is 1 if fitted."""
        return self._units_of(self.offtakers)

    @cached_property
    def idle_units(self) -> pd.Series:
        """The same for the stations that are built though they sell nothing."""
        return self._units_of(self.idle_stations.loc[self.open_idle])

    def _units_of(self, stations: pd.DataFrame) -> pd.Series:
        station = self.supply.station
        if station.is_fitted or stations.empty:
            return pd.Series(1.0, stations.index, name="demand_kg_per_day")
        size = np.fmax(stations["demand_kg_per_day"] * self.peak, stations.get("min_kg_per_day", 0))
        return np.ceil((size / station.capacity_kg_per_day).round(9)).clip(lower=1)

    @cached_property
    def capacity_kg_per_day(self) -> pd.Series:
        """The capacity of every station, if each is fitted to its demand, in kg a day.

        The stations that sell come first, in their order, and then the idle ones.
        """
        stations = pd.concat([self.offtakers, self.idle_stations.loc[self.open_idle]])
        own = stations.reindex(columns=["min_kg_per_day"])["min_kg_per_day"].astype(float)
        least = np.fmax(own, self.supply.station.min_kg_per_day) * ~of_kind(stations, "customer")
        return np.maximum(self.peak * stations["demand_kg_per_day"], least)

    @cached_property
    def open_idle(self) -> pd.Index:
        """The stations that are built, at the least size, though they sell nothing."""
        is_open = self.idle_stations.reindex(columns=["open"])["open"]
        return self.idle_stations.index[is_open.eq(True)]

    @cached_property
    def standard_stations(self) -> float:
        return self.units[self.dispenses].sum() + self.idle_units.sum()

    @cached_property
    def standing(self) -> Standing | None:
        if self.assets is None or self.supply.year is None:
            return None
        return standing_in(self.supply.year, self.assets, keeps_stations=self.has_foresight)

    @cached_property
    def modes(self) -> dict[str, Mode]:
        """The ways in which its offtakers may get their hydrogen, by name."""
        if self.offtake is WORKS:
            own = at_works(self.supply)
            return {"onsite": own} | ({NETWORK: replace(own, name=NETWORK)} if self.network else {})
        central = (blocks for (kind, _), blocks in self.blocks.items() if kind == "central")
        return modes(self.supply, (blocks[0].carrier for blocks in central))

    @cached_property
    def blocks(self) -> dict[Place, tuple[Block, ...]]:
        """The vintages of plant that stand already, by site or station."""
        return blocks_by_place(self.existing, self.supply.electrolyser.kwh_per_kg)

    def existing_kg_per_day(self, kind: str, name: str) -> float:
        """Return the capacity that stands already at that site or offtaker, in kg a day."""
        return sum(block.capacity_kg_per_day for block in self.blocks.get((kind, name), ()))

    def least_kg_per_day(self, kind: str, name: str) -> float:
        """Return the least capacity of a plant at that place, in kg a day.

        Only a new central plant has a least size in the settings.
        """
        existing = self.existing_kg_per_day(kind, name)
        least_mw = self.decided_mw.get(name, 0) if kind == "central" else 0
        if self.kind_at(kind, name) == "works" and "build_mw" in self.offtakers:
            least_mw = np.nan_to_num(self.offtakers.at[name, "build_mw"])
        if not existing and self.kind_at(kind, name) == "central":
            own_mw = self.sites.get("max_mw", {}).get(name, np.nan)
            least_mw = max(least_mw, float(np.fmin(self.supply.central.min_mw, own_mw)))
        return max(existing, least_mw / self.mw_per_kg_per_day)

    @cached_property
    def matching(self) -> dict[str, Matching]:
        """The renewable rule by zone, for those of the problem's `zones` in which it applies."""
        rule, prices = self.supply.renewable, self.prices_eur_per_mwh
        zones = filter(rule.applies_in, self.zones)
        return {zone: matching_in(prices[zone], self.availability, rule) for zone in zones}

    @property
    def year(self) -> int:
        """The year that is planned for: `supply.year`, or else the last year of the prices."""
        return self.supply.year or int(cost_years(self.factors.index)[-1])

    def is_renewable_in(self, zone: str) -> bool:
        """Return whether an electrolyser's power in this zone counts as fully renewable."""
        rule = self.supply.renewable
        is_matched = rule.matching != "none" and not against_article_6(rule.matching, self.year)
        return is_matched or zone in rule.exempt_zones

    @property
    def priced_zones(self) -> list[str]:
        """The zones whose prices the problem needs."""
        of_places = {*self.every_site["zone"], *self.offtakers["zone"]}
        return sorted({*self.zones, *of_places, *self.supply.price_factors})

    @cached_property
    def zones(self) -> list[str]:
        """The zones in which an electrolyser could stand."""
        zones = {*self.every_site["zone"][~of_kind(self.every_site, "source")]}
        zones |= {*self.offtakers["zone"]} if self.allows_onsite else set()
        return sorted(zones.union(self.works.table["zone"] if self.works else ()))

    @cached_property
    def links(self) -> pd.DataFrame:
        """The pairs of site and station that some mode of delivery can join.

        The columns are `site` and `station` by position, `distance_km`, `driving_h` and `ferry_km`.
        """
        reach_h = max(
            (mode.max_driving_h for mode in self.modes.values() if mode.way != "onsite"), default=0
        )
        parts, count = [], 0
        for pairs in self._pairs():
            parts.append(pairs[pairs["driving_h"] <= reach_h])
            if (count := count + len(parts[-1])) > MAX_LINKS:
                raise InputError(
                    f"{self.input_names.stations}: there are more links to the sites of "
                    f"{self.input_names.sites} than the limit of {MAX_LINKS:,}. Name the useful "
                    "ones in a table of distances, merge near neighbours, or split the study."
                )
        return pd.concat(parts, ignore_index=True)

    def usable(self, mode: Mode) -> np.ndarray:
        """Return whether this mode can deliver over each link. A customer cannot unload LOHC."""
        links = self.links
        joins = mode.can_join(links["driving_h"].to_numpy(), links["ferry_km"].to_numpy())
        if mode.name == "lohc":
            return joins & self.dispenses[links["station"].to_numpy()]
        return np.asarray(joins)

    def link_rows(self, sites: np.ndarray, stations: np.ndarray) -> pd.DataFrame:
        """Return the rows of `links` for these pairs of positions, which must be among them."""
        order = self.links["site"].to_numpy(np.int64) * len(self.offtakers) + self.links["station"]
        wanted = np.asarray(sites, np.int64) * len(self.offtakers) + stations
        return self.links.iloc[np.searchsorted(order, wanted)]

    @cached_property
    def road_km(self) -> pd.DataFrame:
        """The km from each site (rows) to each station (columns), infinite where no road leads."""
        return self._by_pair("distance_km")

    @cached_property
    def driving_h(self) -> pd.DataFrame:
        return self._by_pair("driving_h")

    @cached_property
    def ferry_km(self) -> pd.DataFrame:
        return self._by_pair("ferry_km")

    @cached_property
    def reachable(self) -> pd.DataFrame:
        """Whether a truck from each site (rows) can reach each station (columns) in time."""
        return self.driving_h <= self.supply.transport.max_driving_h

    def pairs_from(self, sites: Sequence[str]) -> pd.DataFrame:
        """Return every pair of one of these sites and a station, in reach or not, as in `links`."""
        wanted = self.sites.index.get_indexer(sites)
        return pd.concat(pairs[pairs["site"].isin(wanted)] for pairs in self._pairs())

    def _pairs(self) -> Iterator[pd.DataFrame]:
        if self.distances is None:
            return great_circle_links(self.sites, self.offtakers, self.supply.transport)
        return given_links(self.distances, self.sites, self.offtakers, self.supply.transport)

    def _by_pair(self, column: str) -> pd.DataFrame:
        values = np.full((len(self.sites), len(self.offtakers)), np.inf)
        for pairs in self._pairs():
            values[pairs["site"], pairs["station"]] = pairs[column]
        return pd.DataFrame(values, self.sites.index, self.offtakers.index)

    @property
    def mw_per_kg_per_day(self) -> float:
        """The MW of an electrolyser that makes one kg a day at full output."""
        return self.mw_per_kg_per_h / HOURS_PER_DAY

    @property
    def mw_per_kg_per_h(self) -> float:
        return self.supply.electrolyser.kwh_per_kg / 1000

    def at_prices(self, prices_eur_per_mwh: pd.DataFrame) -> "Problem":
        prices = hourly_prices(prices_eur_per_mwh, self.supply, self.input_names)
        return replace(self, prices_eur_per_mwh=prices)
