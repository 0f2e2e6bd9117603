"""The settings and files that each stage depends on. Scenarios that agree on them share its job."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from h2supply.config.base import as_list
from h2supply.config.settings import Settings
from h2supply.errors import InputError, suggestion

Named = dict[str, list[str]]

_ZONES = {"zones", "zone_shapes", "country"}
_WEATHER_FILES = {"wind": "wind_speed", "solar": "irradiance"}


@dataclass(frozen=True)
class Stage:
    """`settings` is JSON for `Settings.of_job`. `named` lists the files that each key names."""

    settings: str
    named: Named
    station_kg_per_day: float | None = None
    after: tuple[str, ...] = ()  # the folders of the jobs that it starts from, where those differ

    @property
    def paths(self) -> list[str]:
        return list(dict.fromkeys(path for paths in self.named.values() for path in paths))

    @property
    def key(self) -> str:
        text = f"{self.settings}{self.station_kg_per_day}{''.join(self.after)}"
        return hashlib.sha256(text.encode()).hexdigest()[:8]


def sites(settings: Settings) -> Stage:
    files = _files(settings, "region.zone_shapes", "sites.file")
    if not settings.sites.file:
        files |= _required(
            settings, "region.towns", "to stand in for sites, as sites.file is unset"
        )
    return Stage(_json(settings, reading=True, sites=True, region=_ZONES | {"towns"}), files)


def demand(settings: Settings) -> Stage:
    files = _files(settings, "region.zone_shapes", "demand.stations.file")
    if not settings.demand.stations.file:
        purpose = "to site stations, as demand.stations.file is unset"
        files |= _required(settings, "region.counties", purpose)
        files |= _files(settings, "region.municipalities", "region.population", "region.towns")
        if not settings.region.towns or settings.region.station_candidates:
            files |= _required(settings, "region.station_candidates", purpose)
        if any(fleet.siting == "highway" for fleet in settings.demand.fleets.values()):
            files |= _required(settings, "region.highways", purpose)
        files |= _files(settings, "demand.stations.existing")
    parts: dict[str, Any] = dict.fromkeys(["reading", "horizon", "region", "demand"], True)
    if settings.demand.stations.siting == "afir" and not settings.demand.stations.file:
        files |= _required(settings, "region.corridors", "for `demand.stations.siting: afir`")
        files |= _files(settings, "region.urban_nodes")
        parts["solver"] = True
    if settings.demand.profile == "seasonal":
        files |= _series_files(settings, "temperature", "demand.profile")
        parts |= {"weather": True, "series": {"temperature"}}
    return Stage(
        _json(_exact(settings), **parts), files, settings.supply.station.capacity_kg_per_day
    )


def market(settings: Settings) -> Stage:
    files: Named = {}
    used = settings.market_series()
    for name, key in used.items():
        files |= _series_files(settings, name, key)
    for name, generator in settings.market.generators.items():
        if generator.plants:
            files[f"market.generators.{name}.plants.file"] = [generator.plants.file]
    files |= _files(settings, "region.zone_shapes", "market.grid.buses", "market.grid.lines")
    whole = dict.fromkeys(["reading", "horizon", "weather", "market"], True)
    return Stage(
        _json(_exact(settings), solver=True, region=_ZONES, series=set(used), **whole), files
    )


def prices(settings: Settings) -> Stage:
    used = settings.model_dump(mode="json", include={"reading": True, "region": {"zones"}})
    return Stage(
        json.dumps(used | {"files": settings.supply.prices}), _files(settings, "supply.prices")
    )


def distances(settings: Settings) -> Stage:
    """Scenarios share a table as long as their places, roads and trucks are the same."""
    used = {
        "reading": settings.reading,
        "roads": settings.supply.roads,
        "transport": settings.supply.transport,
    }
    text = json.dumps({name: section.model_dump(mode="json") for name, section in used.items()})
    return Stage(text, _files(settings, "supply.roads.file"))


def supply(settings: Settings) -> Stage:
    """Everything upstream too, since the result records the settings that it came from."""
    chain, zones = settings.supply, settings.region.zones
    for key, zone in chain.named_zones():
        if zone not in zones:
            raise InputError(f"supply.{key}: '{zone}' is not in region.zones.")
    files = _files(settings, "supply.distances", "supply.technology_data", "supply.existing")
    if chain.design != "decentralised":
        files |= _files(settings, "supply.roads.file")
    series = [g.series for g in settings.market.generators.values() if g.series]
    for name, contract in chain.renewable.in_use.items():
        key = f"supply.renewable.contracts.{name}.availability"
        if contract.series and contract.series not in series:
            hint = suggestion(contract.series, series)
            raise InputError(
                f"{key}: '{contract.series}' is no file, and no generator's series. {hint}"
            )
        files |= {key: [contract.file]} if contract.file else {}
    sections = Settings.model_fields.keys() - {"evaluate"}
    return Stage(_json(settings, **dict.fromkeys(sections, True)), files)


def evaluate(settings: Settings) -> Stage:
    used = _json(settings, solver=True, reading=True, evaluate={"demand_scale"})
    return Stage(used, _files(settings, "evaluate.prices"))


def feedback(settings: Settings) -> Stage:
    return Stage(_json(_exact(settings), solver=True, reading=True), {})


def _exact(settings: Settings) -> Settings:
    """Markets and stations are solved to the end, so gap and time limit must not rerun them."""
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


def _required(settings: Settings, key: str, purpose: str) -> Named:
    if not (files := _files(settings, key)):
        raise InputError(f"{key}: a file is needed {purpose}.")
    return files


def _series_files(settings: Settings, name: str, named_by: str) -> Named:
    if name in settings.series:
        paths = settings.series[name].files
        return {f"series.{name}.files": paths} if paths else {}
    modelled = _WEATHER_FILES | dict.fromkeys(
        ["temperature", *settings.weather.regressions], "temperature"
    )
    if name not in modelled:
        hint = suggestion(name, [*settings.series, *modelled])
        raise InputError(f"{named_by}: there is no series '{name}'. {hint}")
    purpose = f"to model the series '{name}', as series.{name} lists no files"
    return _required(settings, f"weather.{modelled[name]}", purpose)
