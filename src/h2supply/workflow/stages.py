"""The settings and files that each stage depends on. Scenarios that agree on them share its job."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from h2supply import hooks
from h2supply.config.base import as_list
from h2supply.config.network import NO_WORKS
from h2supply.config.project import Generator
from h2supply.config.renewable import Contract
from h2supply.config.settings import Settings
from h2supply.errors import InputError, suggestion

Named = dict[str, list[str]]

_ZONES = {"zones", "zone_shapes", "country"}
_OF_POINTS = ("among", "max_kg_per_day", "trucks")
_WEATHER_FILES = {"wind": "wind_speed", "solar": "irradiance"}


@dataclass(frozen=True)
class Stage:
    """The settings and files that one job of a stage depends on.

    `settings` is JSON for `Settings.of_job`. `named` lists the files that each key names.
    """

    settings: str
    named: Named
    station_kg_per_day: float | None = None
    after: tuple[str, ...] = ()  # the folders of the jobs that it starts from, where those differ
    network: "Stage | None" = None  # the job that checks the user's own, if it needs that
    lacks: tuple[str, ...] = field(default=(), compare=False)  # what the settings fail to name

    def needed(self) -> Named:
        """Return `named` for a job that is to run. Raise an `InputError` if it lacks an input."""
        if self.lacks:
            raise InputError("\n".join(self.lacks))
        return self.named

    @property
    def paths(self) -> list[str]:
        return list(dict.fromkeys(path for paths in self.named.values() for path in paths))

    @property
    def key(self) -> str:
        text = f"{self.settings}{self.station_kg_per_day}{''.join(self.after)}"
        text += self.network.key if self.network else ""
        return hashlib.sha256(text.encode()).hexdigest()[:8]


def network(settings: Settings) -> Stage | None:
    if not settings.own_network:
        return None
    used = json.loads(_json(_bare(settings), reading=True, region=_ZONES, market=True))
    used["feedback"] = {"rounds": min(settings.feedback.rounds, 1)}  # whether there is any
    files = _files(settings, "market.network", "region.zone_shapes")
    if hook := settings.market.extra_functionality:
        files["market.extra_functionality"] = [hooks.file_of(hook)]
    return Stage(json.dumps(used), files)


def sites(settings: Settings) -> Stage:
    if not (
        settings.demand.stations.are_planned or (settings.supply.pipes and settings.sites.file)
    ):
        return _outlines(settings)
    files, lacks = _files(settings, "region.zone_shapes", "sites.file"), []
    if not (settings.sites.file or settings.own_network):
        files |= _files(settings, "region.towns")
        if settings.supply.design != "decentralised":
            purpose = "to stand in for sites, as sites.file is unset"
            lacks += _lacking(settings, purpose, "region.towns")
    used = _json(settings, reading=True, sites=True, region=_ZONES | {"towns"})
    return Stage(used, files, network=network(settings), lacks=tuple(lacks))


def _outlines(settings: Settings) -> Stage:
    """Return the job of the stage `sites` for works alone, which need only the zones' outlines."""
    used = json.loads(_json(settings, reading=True, sites=True, region=_ZONES))
    used["sites"]["file"] = None
    return Stage(
        json.dumps(used), _files(settings, "region.zone_shapes"), network=network(settings)
    )


def demand(settings: Settings) -> Stage:
    settings = _bare(settings)
    files, lacks = _files(settings, "region.zone_shapes", "demand.stations.file"), []
    parts: dict[str, Any] = dict.fromkeys(["reading", "horizon", "region", "demand"], True)
    if not settings.demand.stations.file:
        areas = ("region.counties", "region.municipalities")
        files |= _files(settings, *areas, "region.population", "region.towns")
        files |= _files(settings, "region.station_candidates")
        purpose = "to site stations, as demand.stations.file is unset"
        lacks += _lacking(settings, purpose, "region.towns", "region.station_candidates")
        if settings.region.station_candidates:
            lacks += _lacking(settings, "to say where people live", "region.towns", *areas)
        stations = settings.demand.stations
        is_afir = stations.placed_by == "afir"
        if stations.are_chosen:
            files |= _files(settings, "region.corridors", "region.urban_nodes")
            if settings.demand.uses_highways:
                lacks += _lacking(settings, "for the trucks' points of demand", "region.corridors")
        if settings.demand.uses_highways and stations.placed_by != "candidates":
            files |= _files(settings, "region.highways")
            if not is_afir:  # whose corridors can stand in
                lacks += _lacking(settings, "for a fleet with `siting: highway`", "region.highways")
        files |= _files(settings, "demand.stations.existing")
        if is_afir:
            lacks += _lacking(settings, "for `demand.stations.siting: afir`", "region.corridors")
            files |= _files(settings, "region.corridors", "region.urban_nodes")
            parts["solver"] = True
        if "region.corridors" in files and settings.demand.uses_highways:
            files |= _files(settings, "region.traffic")
    if settings.demand.profile == "seasonal":
        files |= _series_files(settings, "temperature", "demand.profile", lacks)
        parts |= {"weather": True, "series": {"temperature"}}
    size_kg = settings.supply.station.capacity_kg_per_day
    used = json.loads(_json(_exact(settings), **parts))
    choice = used["demand"]["stations"]["choice"]  # of which the rest is the supply chain's
    used["demand"]["stations"]["choice"] = {key: choice[key] for key in _OF_POINTS}
    return Stage(json.dumps(used), files, size_kg, network=network(settings), lacks=tuple(lacks))


def market(settings: Settings) -> Stage:
    settings = _bare(settings)
    if own := network(settings):
        return Stage(_json(_exact(settings), solver=True, reading=True), {}, network=own)
    files: Named = {}
    used, lacks = settings.market_series(), list[str]()
    for name, key in used.items():
        files |= _series_files(settings, name, key, lacks)
    for name, generator in settings.market.generators.items():
        if generator.plants:
            files[f"market.generators.{name}.plants.file"] = [generator.plants.file]
    files |= _files(settings, "region.zone_shapes", "market.grid.buses", "market.grid.lines")
    whole = dict.fromkeys(["reading", "horizon", "weather", "market"], True)
    text = _json(_exact(settings), solver=True, region=_ZONES, series=set(used), **whole)
    return Stage(text, files, lacks=tuple(lacks))


def availability(settings: Settings) -> Stage:
    """Return the job that gives the hourly availability of the PPAs.

    That is the market's job, unless a PPA follows weather that none of its generators follows.
    """
    if not (names := _of_weather(settings := _bare(settings))):
        return market(settings)
    named, lacks = dict[str, list[str]](), list[str]()
    for name in names:
        named |= _series_files(settings, name, "supply.renewable.contracts", lacks)
    whole = dict.fromkeys(["reading", "horizon", "weather", "series", "market"], True)
    used = json.loads(_json(settings, region=_ZONES, **whole)) | {"from_weather": names}
    if settings.market.generators:
        named |= market(settings).named
    return Stage(json.dumps(used), named, lacks=tuple(lacks))


def _of_weather(settings: Settings) -> list[str]:
    generated = {generator.series for generator in _bare(settings).market.generators.values()}
    return sorted(settings.supply.series & _WEATHER_FILES.keys() - generated)


def prices(settings: Settings) -> Stage:
    used = settings.model_dump(mode="json", include={"reading": True, "region": {"zones"}})
    used["days"] = settings.horizon.days
    if not settings.demand.stations.are_planned:
        used["needs_every_zone"] = False  # A works needs only the prices of its own.
    return Stage(
        json.dumps(used | {"files": settings.supply.prices}), _files(settings, "supply.prices")
    )


def distances(settings: Settings) -> Stage:
    """Return the job that measures the road distances.

    Scenarios share its table as long as their places, roads and trucks are the same.
    """
    used = {
        "reading": settings.reading,
        "roads": settings.supply.roads,
        "transport": settings.supply.transport,
    }
    told: dict[str, Any] = {name: part.model_dump(mode="json") for name, part in used.items()}
    if (stations := settings.demand.stations).are_chosen:
        told["reach_km"] = stations.choice.reach_km
    return Stage(json.dumps(told), _files(settings, "supply.roads.file"))


def supply(settings: Settings) -> Stage:
    """Return the job that solves a scenario's supply chain.

    It depends on all upstream settings too, since the result records the settings that it came
    from.
    """
    chain, zones = settings.supply, settings.region.zones
    for key, zone in chain.named_zones():
        if zone not in zones and not settings.own_network:
            raise InputError(f"supply.{key}: '{zone}' is not in region.zones.")
    has_stations = settings.demand.stations.are_planned
    if not (has_stations or chain.works):
        raise InputError("supply.works: a table is needed, since there are no stations.")
    files = _files(settings, "supply.distances", "supply.technology_data", "supply.existing")
    files |= _files(settings, "supply.works", "supply.sources")
    if chain.extra_functionality:
        files["supply.extra_functionality"] = [hooks.file_of(chain.extra_functionality)]
    if chain.pipes and not chain.works:
        raise InputError(f"supply.pipes: {NO_WORKS}")
    if chain.pipes_file:
        files["supply.pipes"] = [chain.pipes_file]
    if chain.pipes or (chain.design != "decentralised" and has_stations):
        files |= _files(settings, "supply.roads.file")
    if settings.demand.stations.are_chosen:
        files |= _files(settings, "region.corridors")
    series = [g.series for g in _bare(settings).market.generators.values() if g.series]
    series += _of_weather(settings)
    following: dict[str, Contract | Generator] = {
        **{f"renewable.contracts.{name}": each for name, each in chain.renewable.in_use.items()},
        **{f"generators.{name}": each for name, each in chain.generators.items()},
    }
    for section, each in following.items():
        key = f"supply.{section}.availability"
        if each.series and each.series not in series:
            hint = suggestion(each.series, series)
            raise InputError(
                f"{key}: '{each.series}' is no file, and no generator's series. {hint}"
            )
        files |= {key: [each.file]} if each.file else {}
    files |= {key: [path] for key, path in chain.project_files.items()}
    if not chain.is_planning and (
        settings.uncertainty or settings.business.price_eur_per_kg is not None
    ):
        raise InputError("business and uncertainty need real costs. Add `use: planning`.")
    if not chain.is_planning and settings.alternatives:
        raise InputError("alternatives: need real costs. Add `use: planning`.")
    for name, limit in chain.limits.items():
        if limit.of == "stations" and not settings.demand.stations.are_chosen:
            raise InputError(
                f"supply.limits.{name}: counts the stations that are chosen. Set "
                "demand.stations.siting to optimal."
            )
    later = {"evaluate", "business", "uncertainty", "alternatives"}
    sections = Settings.model_fields.keys() - later
    return Stage(_json(settings, **dict.fromkeys(sections, True)), files)


def evaluate(settings: Settings) -> Stage:
    used = _json(settings, solver=True, reading=True, evaluate={"demand_scale"})
    return Stage(used, _files(settings, "evaluate.prices"))


def business(settings: Settings) -> Stage:
    return Stage(_json(settings, business=True), {})


def uncertainty(settings: Settings) -> Stage:
    used = _json(settings, solver=True, reading=True, business=True, uncertainty=True)
    return Stage(used, _files(settings, "uncertainty.prices") if settings.uncertainty else {})


def alternatives(settings: Settings) -> Stage:
    return Stage(_json(settings, solver=True, alternatives=True), {})


def feedback(settings: Settings) -> Stage:
    return Stage(_json(_exact(settings), solver=True, reading=True), {})


def _bare(settings: Settings) -> Settings:
    """Return the settings without what the market's job ignores, so more scenarios share it."""
    changes: dict[str, Any] = {"pricing": "nodal"}
    horizon = settings.horizon
    if settings.own_network:
        changes |= {
            key: {} for key in ("load_twh", "generators", "reservoirs", "neighbours", "links")
        }
        horizon = horizon.model_copy(update={"days": None})
    market = settings.market.model_copy(update=changes)
    return settings.model_copy(update={"market": market, "horizon": horizon})


def _exact(settings: Settings) -> Settings:
    """Return the settings with a gap of zero and no time limit.

    Scenarios then share a job, whatever their own gap and time limit. See `Layout.siting`.
    """
    solver = settings.solver.model_copy(update={"gap": 0, "time_limit_s": None})
    return settings.model_copy(update={"solver": solver})


def _json(settings: Settings, **include: Any) -> str:
    return json.dumps(settings.model_dump(mode="json", include=include))


def _files(settings: Settings, *keys: str) -> Named:
    files = {}
    for key in keys:
        section, *rest = key.split(".")
        value = getattr(settings, section)
        for name in rest:
            value = getattr(value, name)
        if value:
            files[key] = as_list(value)
    return files


def _lacking(settings: Settings, purpose: str, *keys: str) -> list[str]:
    """Return a list with one error message, or an empty list if one of these keys names a file."""
    if _files(settings, *keys):
        return []
    others = f" Or set {' or '.join(keys[1:])}." if len(keys) > 1 else ""
    return [f"{keys[0]}: a file is needed {purpose}.{others}"]


def _series_files(settings: Settings, name: str, named_by: str, lacks: list[str]) -> Named:
    if name in settings.series:
        paths = settings.series[name].files
        return {f"series.{name}.files": paths} if paths else {}
    modelled = _WEATHER_FILES | dict.fromkeys(
        ["temperature", *settings.weather.regressions], "temperature"
    )
    if name not in modelled:
        hint = suggestion(name, [*settings.series, *modelled])
        lacks.append(f"{named_by}: there is no series '{name}'. {hint}")
        return {}
    purpose = f"to model the series '{name}', as series.{name} lists no files"
    lacks += _lacking(settings, purpose, key := f"weather.{modelled[name]}")
    return _files(settings, key)
