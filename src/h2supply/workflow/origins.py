"""Where each input of a run comes from: measured, modelled, a stand-in, invented or the like."""

import csv
import filecmp
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from h2supply.config.base import BUNDLED_DIR, is_bundled
from h2supply.config.settings import Settings
from h2supply.errors import listing
from h2supply.inputs import europe
from h2supply.inputs.downloads import download_of
from h2supply.workflow import stages

Origin = tuple[str, str, str]  # the input, its kind, and its source

_LABELS = {
    "supply.extra_functionality": "Further constraints on the supply",
    "region.zone_shapes": "Zone outlines",
    "region.counties": "Counties",
    "region.municipalities": "Municipalities",
    "region.population": "Population",
    "region.towns": "Towns",
    "region.highways": "Highways",
    "region.station_candidates": "Station candidates",
    "sites.file": "Plant sites",
    "demand.stations.file": "Stations",
    "market.grid.buses": "Grid buses",
    "market.grid.lines": "Grid lines",
    "weather.wind_speed": "Wind speed",
    "weather.irradiance": "Irradiance",
    "weather.temperature": "Temperature",
    "region.corridors": "TEN-T corridors",
    "region.traffic": "Truck traffic",
    "region.urban_nodes": "Urban nodes",
    "demand.stations.existing": "Existing stations",
    "supply.roads.file": "Roads",
    "supply.existing": "Existing plants",
    "supply.works": "Works",
    "supply.sources": "Sources of hydrogen",
    "supply.pipes": "Candidate pipes",
    "supply.prices": "Power prices",
    "evaluate.prices": "Prices of the years tried",
    "uncertainty.prices": "Prices that are drawn",
    "supply.distances": "Distances",
    "supply.technology_data": "Electrolyser costs",
}
_INDUSTRY = [_LABELS[f"supply.{key}"] for key in ("works", "sources", "pipes")]
_MODELS = {
    "wind": "A smoothed power curve on the wind speed",
    "solar": "In proportion to irradiance",
}
_GRAVITY = "modelled", "A gravity model on the roads, fitted to the flows of Speth et al."
_REGRESSION = "A regression on weather, calendar and hour"


def origins(scenarios: Iterable[Settings], downloads: str) -> list[Origin]:
    """Return each distinct origin of these scenarios' inputs, with the proxy data first."""
    found = dict.fromkeys(origin for settings in scenarios for origin in _of(settings, downloads))
    order = ["invented", "stand-in", "modelled", "assumed", "your file", "measured"]
    return sorted(found, key=lambda origin: order.index(origin[1]))


def caveat(
    origins: list[Origin], kinds: tuple[str, ...] = ("invented", "stand-in", "modelled")
) -> str:
    """Return a sentence for each kind of origin, which names the inputs of that kind."""
    sentences = []
    for kind in kinds:
        lead = "Stand-ins" if kind == "stand-in" else kind.capitalize()
        if names := dict.fromkeys(
            name if name[1].isupper() else name[0].lower() + name[1:]
            for name, k, _ in origins
            if k == kind
        ):
            sentences.append(f"{lead}: {', '.join(names)}.")
    invented = [
        name.lower() for name, kind, _ in origins if name in _INDUSTRY and kind == "assumed"
    ]
    if invented:
        sentences.append(f"Assumed: {', '.join(invented)}.")
    return " ".join(sentences)


def _of(settings: Settings, downloads: str) -> Iterator[Origin]:
    has_stations = settings.demand.stations.are_planned
    if settings.own_network:
        yield "Power network", "your file", Path(settings.own_network).name
        if hook := settings.market.extra_functionality:
            yield "Its further constraints", "your file", Path(hook).name
    elif has_stations and not settings.sites.file:
        yield "Plant sites", "stand-in", f"{settings.sites.count} towns, in place of substations"
    if has_stations and not settings.demand.stations.file:
        siting = "Sited by population and highways, all of equal demand"
        if settings.demand.stations.siting == "afir":
            siting = "Sited by AFIR, then by population and highways; demand by people and traffic"
        if settings.demand.stations.are_chosen:
            yield "Points of demand", "modelled", "Cars at towns by people; trucks by traffic"
            yield "What hydrogen is worth, and detours", "assumed", "The configuration"
        else:
            yield "Stations", "modelled", siting
        yield from _of_demand(settings)
        if not settings.region.station_candidates:
            yield "Station candidates", "stand-in", "Towns, in place of fuel stations"
    for name, contract in settings.supply.renewable.in_use.items():
        yield f"Contract for {name}", "assumed", f"{contract.price_eur_per_mwh:g} EUR/MWh"
    used = [stages.sites, stages.demand, stages.supply, stages.prices, stages.evaluate]
    used.append(stages.uncertainty)
    if settings.supply.series:
        used.append(stages.availability)
    if not settings.supply.prices or (settings.supply.series and settings.market.generators):
        used.insert(2, stages.market)
        yield from _of_market(settings)
    if not has_stations:
        used.remove(stages.demand)
    yield from _of_countries(settings)
    yield "Yearly totals, capacities, costs and limits", "assumed", "The configuration"
    for stage in used:
        for key, paths in stage(settings).named.items():
            is_gravity = key == "region.traffic" and is_bundled(paths[0], "europe")
            yield (_label(key), *(_GRAVITY if is_gravity else _describe(tuple(paths), downloads)))


def _of_demand(settings: Settings) -> Iterator[Origin]:
    kg = settings.demand.kg_per_person_year
    if kg == europe.HOME_KG_PER_PERSON and settings.region.countries != [europe.HOME]:
        yield "Demand", "stand-in", f"Sweden's in 2030, {kg:g} kg a year for each person"
    elif kg:
        yield "Demand", "assumed", f"{kg:g} kg a year for each person"
    yield "Vehicle fleets", "assumed", "The configuration"


def _of_countries(settings: Settings) -> Iterator[Origin]:
    """Yield the origin of each bundled fact about a country that the settings leave unchanged."""
    supply, diesel, known = settings.supply, settings.business.diesel, europe.countries()
    for each in (known[code] for code in settings.region.countries if code in known):
        zone, factors = each.zones[0], supply.emissions
        fees = supply.central.fees(zone).grid_eur_per_mwh, supply.onsite.fees(zone).grid_eur_per_mwh
        facts = []
        if fees == (each.large_eur_per_mwh, each.medium_eur_per_mwh):
            charges = "{:g} and {:g} EUR/MWh for large and medium consumers".format(*fees)
            caution = "Means, without taxes and without any exemption for electrolysers"
            facts += [("Network charges", each.power_source, f"{charges}. {caution}")]
            if settings.demand.stations.are_planned and (
                settings.region.countries[1:]
                or getattr(diesel, "eur_per_litre", None) == each.diesel_eur_per_litre
            ):
                facts += [
                    ("Diesel", each.diesel_source, f"{each.diesel_eur_per_litre:g} EUR a litre")
                ]
        stated_g_per_mj = factors.zones_g_per_mj.get(zone, factors.grid_g_per_mj)
        if supply.is_planning and stated_g_per_mj in (None, each.grid_g_per_mj):
            facts += [("Grid emissions", each.grid_source, f"{each.grid_g_per_mj:g} g/MJ")]
        for fact, source, value in facts:
            kind = "stand-in" if source.startswith("Stand-in") else "measured"
            yield f"{fact} in {each.name}", kind, f"{value}. {source}"
        if each.code in europe.DRAWN and europe.FOLDER in (
            Path(p).parent for p in settings.region.zone_shapes
        ):
            yield f"Border of {each.name}", "stand-in", "Drawn midway between its towns and others'"


def _of_market(settings: Settings) -> Iterator[Origin]:
    if settings.own_network:
        return
    for name in settings.market.series_used():
        if name not in settings.series:
            is_price = name in {each.series for each in settings.market.neighbours.values()}
            yield (
                ("Hourly prices abroad" if is_price else f"Hourly {name}"),
                "modelled",
                _MODELS.get(name, _REGRESSION),
            )
        elif settings.series[name].monthly:
            yield f"Hourly {name}", "assumed", "A value for each month"
    for name, neighbour in settings.market.neighbours.items():
        if neighbour.price_eur_per_mwh is not None:
            yield (
                f"Price in {name}",
                "assumed",
                f"A mean of {neighbour.price_eur_per_mwh:g} EUR/MWh",
            )


def _label(key: str) -> str:
    match key.split("."):
        case ["series", "temperature", _]:
            return "Temperature"
        case ["series", name, _]:
            return f"Hourly {name}"
        case ["market", "generators", name, *_]:
            return f"Plants of {name}"
        case ["supply", "renewable", "contracts", *name, "availability"]:
            return f"Availability of {'.'.join(name)}"
        case ["supply", "generators", name, _]:
            return f"Availability of own {name}"
        case ["supply", "reserves", way, _]:
            return f"Prices of {way}ward reserves"
    return _LABELS[key]


def bundled_origin(path: Path) -> tuple[str, str] | None:
    """Return the kind and the source of a bundled file, or None for any other file.

    A copy counts as the bundled file until it is edited.
    """
    with (BUNDLED_DIR / "sources.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            bundled = BUNDLED_DIR / row["file"]
            if bundled.name == path.name and path.is_file() and filecmp.cmp(bundled, path, False):
                return row["kind"], row["source"]
    return None


@cache
def _describe(paths: tuple[str, ...], downloads: str) -> tuple[str, str]:
    if origin := bundled_origin(first := Path(paths[0])):
        return origin
    if download := download_of(first, downloads):
        return "measured", download.source
    return "your file", listing((Path(path).name for path in paths), 3)
