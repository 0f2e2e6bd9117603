"""The keys that other settings leave without effect."""

from collections.abc import Iterator
from typing import TypeAlias

from h2supply.config import costing
from h2supply.config.base import is_bundled
from h2supply.config.demand import Stations
from h2supply.config.market import OF_OWN_NETWORK, Market
from h2supply.config.network import Network
from h2supply.config.settings import Settings
from h2supply.config.supply import Supply
from h2supply.errors import suggestion

# A key or a whole section, and why it has no effect.
Idle: TypeAlias = Iterator[tuple[str, str]]


def each(reason: str, *keys: str) -> Idle:
    return ((key, reason) for key in keys)


def idle_keys(settings: Settings) -> Idle:
    yield from _without_stations(settings)
    yield from _places(settings)
    yield from _demand(settings)
    if settings.own_network:
        shared = {"network", "pricing", "shedding_eur_per_mwh", *OF_OWN_NETWORK}
        own = Market.model_fields.keys() - shared
        yield from each("market.network is the market", *(f"market.{key}" for key in own))
        yield "horizon.days", "the snapshots of market.network are the horizon"
    else:
        keys = (f"market.{key}" for key in OF_OWN_NETWORK)
        yield from each("no network of your own is the market", *keys)
    yield from _market(settings.market)
    if settings.supply.prices:
        yield from each(
            "supply.prices takes the market's place", "market.network", "market.pricing"
        )
    if settings.supply.prices and not settings.supply.series:
        yield "market", "supply.prices takes the market's place"
    yield from supply_keys(settings.supply, settings.demand.stations.are_chosen)
    if not settings.evaluate.prices:
        yield "evaluate.demand_scale", "evaluate.prices names no years to try"
    yield from _business(settings)
    yield from _series(settings)
    yield from _weather(settings)


def _business(settings: Settings) -> Idle:
    terms, supply = settings.business, settings.supply
    if terms.price_eur_per_kg is None:
        yield "business", "business.price_eur_per_kg is not set"
    if not supply.works:
        yield "business.works_price_eur_per_kg", "supply.works names no works"
    if not supply.pipes:
        yield "business.tariff_eur_per_kg", "supply.pipes names no pipes"
    if terms.grants_every_step and supply.year is None:
        yield "business.grants_every_step", "there is no pathway"
    if terms.stack_replacement and supply.electrolyser.stack_eur_per_kw == 0:
        yield "business.stack_replacement", "supply.electrolyser.stack_eur_per_kw is 0"
    if terms.debt and terms.debt.share == 0:
        yield from each(
            "business.debt.share is 0", "business.debt.rate", "business.debt.term_years"
        )


def _without_stations(settings: Settings) -> Idle:
    if not settings.demand.stations.are_planned:
        of_demand = ("scale", "kg_per_person_year", "profile", "fleets", "stations.count")
        keys = [*(f"demand.{key}" for key in of_demand), "supply.design", "supply.distances"]
        if not settings.supply.pipes:
            keys += ["sites", "supply.sources", "supply.roads"]
        yield from each("there are no stations", *keys)


def _places(settings: Settings) -> Idle:
    if settings.supply.design == "decentralised" and not settings.supply.pipes:
        yield "sites", "supply.design is decentralised"
    if settings.own_network:
        yield from each(
            "the network's buses are the sites", "sites.city_population", "sites.city_km"
        )
    if settings.sites.file or not settings.sites.city_population:
        yield "sites.city_km", "no stand-in site is kept away from cities"
    if settings.sites.file:
        yield from each("sites.file gives the sites", "sites.count", "sites.city_population")
        if settings.demand.stations.file:
            yield "region.towns", "sites.file and demand.stations.file give all places"
    elif not settings.market.grid.buses and all(
        is_bundled(path, "sweden") for path in settings.region.zone_shapes
    ):
        yield "region.country", "it only picks rows from files that cover several countries"


def _demand(settings: Settings) -> Idle:
    demand = settings.demand
    highways = ("demand.stations.highway_distance_km", "region.highways")
    afir = ("demand.stations.afir", "region.corridors", "region.urban_nodes", "region.traffic")
    if not demand.kg_per_person_year:
        yield "region.people", "demand.kg_per_person_year is not set"
    if demand.stations.file:
        areas = ("region.counties", "region.municipalities", "region.population")
        rules = ("region.station_candidates", "demand.stations.siting", "demand.stations.existing")
        sited = ("demand.fleets", "demand.stations.count", *highways, *areas, *rules, *afir)
        per_person = ("demand.kg_per_person_year", "region.people")
        yield from each(
            "demand.stations.file gives the stations and their demand", *sited, *per_person
        )
    elif not demand.uses_highways:
        yield from each(
            "no fleet has `siting: highway` and any demand", *highways, "region.traffic"
        )
    if demand.stations.siting == "thesis":
        yield from each("demand.stations.siting is not afir", *afir)
    if demand.stations.are_chosen:
        yield from _choice(demand.stations)
    else:
        chosen = (
            "demand.stations.choice",
            "demand.stations.afir.min_kg_per_day",
            "region.town_spacing_km",
        )
        yield from each(
            "demand.stations.siting is not optimal, or a file gives the stations", *chosen
        )
    if demand.profile == "flat":
        yield "demand.seasonal", "demand.profile is flat"


def _choice(stations: Stations) -> Idle:
    key, choice = "demand.stations.choice", stations.choice
    yield "demand.stations.afir.low_sales", "the report gives each chosen station's reason"
    if choice.among == "candidates":
        keys = ("demand.stations.count", "demand.stations.highway_distance_km", "region.highways")
        yield from each("the stations are chosen", *keys)
    if choice.same_as:
        yield f"{key}.gap", f"the stations are those of {choice.same_as}"
    if not choice.meets_afir and choice.among != "afir":
        rule = ("demand.stations.afir.spacing_km", "demand.stations.afir.min_kg_per_day")
        yield from each(f"{key}.meets_afir is false", *rule, "region.urban_nodes")


def supply_keys(supply: Supply, chooses_stations: bool = False) -> Idle:
    if supply.design == "decentralised" and not (chooses_stations or supply.pipes):
        yield "supply.roads", "supply.design is decentralised"
    if not supply.pipes and supply.network != Network(**costing.preset("network")):
        yield "supply.network", "supply.pipes names no pipes"
    if not supply.station.is_fitted:
        yield "supply.station.min_kg_per_day", "supply.station.sizing is not fitted"
    if not supply.pipeline.enabled:
        yield "supply.pipeline.min_km", "supply.pipeline.enabled is false"
    if not supply.roads.file:
        yield "supply.roads", "supply.roads.file names no roads"
        if not supply.distances:
            ferries = ("supply.transport.ferry_eur_per_km", "supply.transport.ferry_km_per_h")
            yield from each("great circles know no ferries", *ferries)
    if supply.renewable.matching == "none":
        of_rule = ("contracts", "cheap_eur_per_mwh", "gain", "margin")
        keys = (f"supply.renewable.{key}" for key in of_rule)
        yield from each("supply.renewable.matching is none", *keys)
    unit = supply.electrolyser
    if not supply.works:
        of_works = [*supply.project_keys, "supply.works_scale"]
        yield from each("it holds only for works, and there are none", *of_works)
    if not supply.sources:
        yield "supply.sources_scale", "supply.sources names no sources"
    if not supply.battery.enabled:
        yield "supply.battery", "supply.battery.enabled is false"
    if not unit.min_load:
        states = ("supply.electrolyser.standby_share", "supply.electrolyser.start_eur_per_mw")
        yield from each("supply.electrolyser.min_load is 0", *states)
    if not unit.heat.share:
        yield "supply.electrolyser.heat.price_eur_per_mwh", "supply.electrolyser.heat.share is 0"
    if not supply.technology_data:
        yield "supply.technology_data_factor", "supply.technology_data names no file"
    if not supply.minimum_output:
        least = ("supply.central.min_output_mw", "supply.onsite.min_output_mw")
        yield from each("supply.minimum_output is false", *least)
    if not supply.is_planning and not supply.storage.enabled:
        yield from each(
            "supply.storage.enabled is false", "supply.storage.gas", "supply.storage.liquid"
        )


def _market(market: Market) -> Idle:
    for name, generator in market.generators.items():
        key = f"market.generators.{name}"
        if not (generator.has_capacity or generator.series):
            yield key, f"the generator '{name}' has no capacity_mw, plants or series"
        if generator.plants:
            yield f"{key}.capacity_mw", f"{key}.plants gives the capacity"
    for name, reservoir in market.reservoirs.items():
        if not reservoir.guide:
            yield f"market.reservoirs.{name}.guide_band", f"the reservoir '{name}' has no guide"
    for name, neighbour in market.neighbours.items():
        if not neighbour.cables:
            yield f"market.neighbours.{name}", f"the neighbour '{name}' has no cables"
    for name, link in market.links.items():
        if link.zones[0] == link.zones[1]:
            yield f"market.links.{name}", f"the link '{name}' joins {link.zones[0]} to itself"
    if not market.has_forced_output:
        yield "market.surplus_eur_per_mwh", "no output is forced"
    if market.grid.sum_limits:
        yield "market.links", "market.grid.sum_limits replaces the links"
    else:
        yield "market.grid.line_mw", "market.grid.sum_limits is false"
    if not (market.grid.lines or any(generator.plants for generator in market.generators.values())):
        yield "market.grid.buses", "there are no lines, and no generator lists its plants"


def _series(settings: Settings) -> Idle:
    market, used = settings.market, _series_used(settings)
    in_mw = {market.hourly_limits, market.fixed_exports}
    in_mw |= {g.series for g in market.generators.values() if not g.has_capacity}
    in_mw -= {g.series for g in market.generators.values() if g.has_capacity}
    for name, series in settings.series.items():
        key = f"series.{name}"
        if name == "temperature" and name not in used:
            yield key, "it drives only seasonal demand; load follows weather.temperature"
        elif name not in used:
            yield key, _not_asked_for(name, used)
        elif series.monthly:
            yield from each(f"{key} is monthly", f"{key}.quantity", f"{key}.years", f"{key}.pooled")
        elif name == "temperature" and name not in settings.market_series():
            yield from each("one temperature is read", f"{key}.quantity", f"{key}.pooled")
        elif name in in_mw:
            yield f"{key}.pooled", f"the columns of {key} are taken as MW, each for itself"


def _weather(settings: Settings) -> Idle:
    regressions, used = settings.weather.regressions, _series_used(settings)
    for name in regressions:
        if name in settings.series:
            yield f"weather.regressions.{name}", f"series.{name} takes its place"
        elif name not in used:
            yield f"weather.regressions.{name}", _not_asked_for(name, used)
    modelled = used - settings.series.keys()
    if "wind" not in modelled - regressions.keys():
        reason = "the series 'wind' is not modelled from wind speeds"
        yield from each(reason, "weather.wind_speed", "weather.power_curve")
    if "solar" not in modelled - regressions.keys():
        yield "weather.irradiance", "the series 'solar' is not modelled from irradiance"
    if not modelled & regressions.keys():
        yield "weather.heating_below_c", "no regression is used"
        if "temperature" not in modelled:
            reason = "no series is modelled from the temperature"
            yield from each(reason, "weather.temperature", "weather.reference_zone")


def _series_used(settings: Settings) -> set[str]:
    seasonal = {"temperature"} if settings.demand.profile == "seasonal" else set()
    return settings.market_series().keys() | seasonal | settings.supply.series


def _not_asked_for(name: str, used: set[str]) -> str:
    return f"nothing asks for a series '{name}'. {suggestion(name, sorted(used))}"
