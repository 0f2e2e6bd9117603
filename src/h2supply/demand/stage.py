"""The demand stage: stations with their demand, the daily profile, and demand by county."""

import logging
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from h2supply import geo
from h2supply.config.settings import Settings
from h2supply.demand import volume
from h2supply.demand.points import COLUMNS, demand_points
from h2supply.errors import InputError, listing
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.inputs import named_series, region
from h2supply.inputs.buses import at_buses
from h2supply.inputs.calendar import study_hours
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.readers.geodata.area import no_zones
from h2supply.readers.geodata.places import read_candidates, read_stations
from h2supply.readers.geodata.roads import read_roads
from h2supply.siting import thesis
from h2supply.siting.afir.fewest import beside
from h2supply.siting.required import Rule

logger = logging.getLogger(__name__)

STAND_IN_KM = 6  # A town this near to a larger one stands in for no further fuel station.
_NO_COUNTIES = pd.DataFrame(index=pd.Index([], name="name"))


@dataclass(frozen=True, eq=False)
class HydrogenDemand:
    stations: pd.DataFrame
    factors: pd.Series
    counties: pd.DataFrame
    afir: dict[str, Any] = field(default_factory=dict)  # what that rule needs, if it applies
    # For stations that are to be chosen. `stations` are then the candidates, and have no demand.
    points: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))


def build_demand(
    settings: Settings,
    station_kg_per_day: float,
    earlier: pd.DataFrame | None = None,
    buses: pd.DataFrame | None = None,
) -> HydrogenDemand:
    """Return the stations with their demand, the daily profile, and the demand by county.

    In the thesis, stations follow the population and then all sell the same amount. The `earlier`
    stations of a myopic pathway stay, and count towards the number of stations. The `buses` of a
    user's network take the place of zones.
    """
    demand, factors = settings.demand, daily_factors(settings)
    if demand.stations.file:
        stations = _given_stations(demand.stations.file, settings, earlier, buses)
        return HydrogenDemand(stations, factors, _NO_COUNTIES)
    if buses is not None:
        found = build_demand(settings, station_kg_per_day, earlier)
        places = found.stations.assign(zone=None)
        return replace(
            found,
            stations=at_buses(
                places,
                buses,
                settings.reading,
                "The region's stations",
                region.bus_shapes(settings),
            ),
        )

    fleets_kg = volume.yearly_kg(demand, settings.region.people)
    if not (kg_per_day := fleets_kg.sum() / DAYS_PER_YEAR):
        raise InputError("demand.fleets: no fleet uses any hydrogen.")
    if demand.stations.are_chosen:
        return _for_choosing(settings, station_kg_per_day, earlier)
    count = volume.station_count(demand, kg_per_day * factors.max(), station_kg_per_day)
    atlas = region.Atlas(settings)
    counties, areas = region.populated_areas(settings, atlas)
    candidates, municipalities = _candidates(atlas, counties, areas)
    first = (rule := Rule(atlas)).first(candidates[["lat", "lon"]], earlier)
    placed = _located(first.stations, areas)
    if len(placed) > count:
        message = "demand.stations.count: raised from %d to the %d stations that must be there."
        logger.warning(message, count, count := len(placed))
    candidates = candidates.drop(placed.index, errors="ignore")
    table = _by_county(counties["population"], fleets_kg, count, placed["county"], settings)
    parts = [
        _site_county(str(name), row, candidates, municipalities, placed, settings)
        for name, row in table.iterrows()
    ]
    _report_far_from_highways(pd.concat(parts), candidates, demand.stations.highway_distance_km)
    stations = pd.concat(
        part for part in [*parts, placed.drop(columns="municipality")] if len(part)
    )
    stations.insert(2, "zone", atlas.zone_of(stations))
    sold: Any = kg_per_day / count
    if demand.stations.siting == "afir":
        people = atlas.towns if settings.region.towns else municipalities
        sold = rule.kg_per_day(stations, _by_siting(fleets_kg, settings) / DAYS_PER_YEAR, people)
    stations.insert(3, "demand_kg_per_day", sold)
    stations, table = _without_needless(stations, table, placed.index)
    return HydrogenDemand(stations.sort_index().rename_axis("name"), factors, table, first.findings)


def _for_choosing(
    settings: Settings, station_kg_per_day: float, earlier: pd.DataFrame | None
) -> HydrogenDemand:
    demand, files, atlas = settings.demand, settings.region, region.Atlas(settings)
    terms, rule = demand.stations.choice, Rule(atlas)
    if terms.among == "candidates":
        candidates = _possible_stations(rule)
        found = HydrogenDemand(candidates, daily_factors(settings), _NO_COUNTIES)
    else:
        stations = demand.stations.model_copy(update={"siting": terms.among})
        sited = settings.model_copy(
            update={"demand": demand.model_copy(update={"stations": stations})}
        )
        found = build_demand(sited, station_kg_per_day, earlier)
        candidates = found.stations[["lat", "lon", "zone"]].assign(open=True)
    people = atlas.towns if files.towns else region.populated_areas(settings, atlas)[1]
    people = region.merged(people, km) if (km := files.town_spacing_km) else people
    corridors = rule.driven(people) if demand.uses_highways else None
    by_siting = _by_siting(volume.yearly_kg(demand, files.people), settings) / DAYS_PER_YEAR
    points = demand_points(by_siting, people, corridors, terms)
    nodes = urban_nodes(files.urban_nodes, atlas) if files.corridors and files.urban_nodes else None
    findings = {} if nodes is None else {"nodes": nodes[["lat", "lon"]].to_dict("index")}
    return replace(found, stations=candidates, afir=findings, points=points)


def _possible_stations(rule: Rule) -> pd.DataFrame:
    """Return the candidate stations, with those that already exist marked `open`.

    The candidates are the user's, or else towns and points by the road.
    """
    atlas, settings = rule.atlas, rule.settings
    if paths := settings.region.station_candidates:
        places = read_candidates(paths, atlas.zone_shapes, settings.reading)
    else:
        places = region.apart(atlas.towns, settings.region.town_spacing_km or STAND_IN_KM)
        places = rule.completed(places[["lat", "lon"]])
    existing = rule.standing(None)[["lat", "lon"]]
    parts = [existing.assign(open=True), beside(places, existing).assign(open=False)]
    table = pd.concat(part for part in parts if len(part))
    table.insert(2, "zone", atlas.zone_of(table))
    return table.sort_index().rename_axis("name")


def _without_needless(
    stations: pd.DataFrame, counties: pd.DataFrame, required: pd.Index
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the stations and the counties' table without the stations that sell nothing.

    A station that sells nothing is kept if it is `required`. All stations are then marked `open`.
    """
    is_idle = stations["demand_kg_per_day"] == 0
    if len(needless := stations[is_idle & ~stations.index.isin(required)]):
        logger.warning(
            f"demand.stations.count: {len(needless)} of the {len(stations)} stations would sell "
            f"nothing, and are left out: {listing(needless.index)}."
        )
        counties = counties.copy()
        for county, siting in needless[["county", "siting"]].to_numpy():
            counties.loc[county, ["stations", f"{siting}_stations"]] -= 1
    kept = stations.drop(needless.index)
    return kept.assign(open=True) if is_idle.sum() > len(needless) else kept, counties


def _given_stations(
    path: str, settings: Settings, earlier: pd.DataFrame | None, buses: pd.DataFrame | None
) -> pd.DataFrame:
    if buses is None:
        stations = read_stations(path, region.zones_of_files(settings), settings.reading)
        stations = region.require_known_zones(stations, path, settings)
    else:
        stations = read_stations(path, no_zones(), settings.reading)
        stations = at_buses(stations, buses, settings.reading, path, region.bus_shapes(settings))
    stations["demand_kg_per_day"] *= settings.demand.scale
    if earlier is None:
        return stations
    earlier = earlier[_is_open(earlier) | (earlier["demand_kg_per_day"] > 0)]
    if len(missing := earlier.index.difference(stations.index)):
        message = "%s: lacks %s, open since an earlier year. They stay, with the demand they had."
        logger.warning(message, path, listing(missing))
        stations = pd.concat([stations, earlier.reindex(missing, columns=stations.columns)])
    stays = (stations["demand_kg_per_day"] == 0) & stations.index.isin(earlier.index)
    return stations.assign(open=stays | _is_open(stations)) if stays.any() else stations


def _is_open(stations: pd.DataFrame) -> pd.Series:
    return stations.reindex(columns=["open"])["open"].eq(True)


def _located(places: pd.DataFrame, municipalities: pd.DataFrame) -> pd.DataFrame:
    within = geo.nearest_shape(places, municipalities)["shape"] if len(places) else pd.Series()
    return places.assign(municipality=within, county=within.map(municipalities["county"]))


def _by_siting(fleets_kg: pd.Series, settings: Settings) -> pd.Series:
    return fleets_kg.groupby({name: f.siting for name, f in settings.demand.fleets.items()}).sum()


def daily_factors(settings: Settings) -> pd.Series:
    days = study_hours(settings.horizon)[::HOURS_PER_DAY].rename("date")
    if settings.demand.profile == "flat":
        return pd.Series(1.0, days, name="factor")
    temperature_c = named_series.daily_temperature_c(settings)[days]
    return volume.seasonal_factors(temperature_c, settings.demand.seasonal)


def _by_county(
    people: pd.Series, fleets_kg: pd.Series, count: int, placed: pd.Series, settings: Settings
) -> pd.DataFrame:
    """Return each county's population, demand in tonnes per year, and numbers of stations.

    `placed` has the county of each station that stands already. The other stations fill the
    counties up towards their shares of `count`.
    """
    if not people.any():
        raise InputError(f"{settings.region.counties}: no county has any population.")
    table = people.sort_index().to_frame()
    for fleet, kg in fleets_kg.items():
        table[f"{fleet}_t_per_year"] = kg / 1000 * people / people.sum()
    table["stations"] = rest = volume.apportion(count, table["population"])
    if len(placed):
        first = placed.value_counts().reindex(table.index, fill_value=0)
        rest = volume.apportion(count - len(placed), (rest - first).clip(lower=0))
        table = table.assign(stations=first + rest, first_stations=first)
    in_towns = volume.apportion(rest.sum(), _by_siting(fleets_kg, settings)).get("municipality", 0)
    table["municipality_stations"] = volume.apportion(in_towns, rest)
    table["highway_stations"] = rest - table["municipality_stations"]
    return table


def _candidates(
    atlas: region.Atlas, counties: pd.DataFrame, municipalities: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the candidate stations, and the municipalities centred on their largest towns."""
    settings, files = atlas.settings, atlas.settings.region
    towns = atlas.towns[["lat", "lon"]] if files.towns else None
    if files.station_candidates or towns is None:
        area = counties if files.counties else atlas.zone_shapes
        places = read_candidates(files.station_candidates, area, settings.reading)
    else:
        places = towns.copy()
    places["municipality"] = geo.nearest_shape(places, municipalities)["shape"]
    places["county"] = places["municipality"].map(municipalities["county"])
    if settings.demand.uses_highways:
        highways = read_roads(
            str(files.highways or files.corridors), settings.reading, {}, are_corridors=True
        )
        places["highway_km"] = geo.nearest_shape(places, highways)["distance_km"].round(3)
    centres = pd.DataFrame(municipalities[["lat", "lon", "county", "population"]])
    if towns is not None:
        centres.update(towns.groupby(geo.nearest_shape(towns, municipalities)["shape"]).first())
    return places, centres


def _site_county(
    county: str,
    counts: pd.Series,
    candidates: pd.DataFrame,
    municipalities: pd.DataFrame,
    placed: pd.DataFrame,
    settings: Settings,
) -> pd.DataFrame:
    local = candidates[candidates["county"] == county]
    if len(local) < counts["municipality_stations"] + counts["highway_stations"]:
        raise InputError(
            f"region.station_candidates: {county} needs {counts['stations']:.0f} stations but has "
            f"only {len(local)} candidates. Give more, or lower demand.stations.count."
        )
    areas = municipalities[municipalities["county"] == county]
    count = int(counts["municipality_stations"])
    in_towns = thesis.in_municipalities(local, areas, count, list(placed["municipality"]))
    on_roads = []
    if count := int(counts["highway_stations"]):
        reach_km = settings.demand.stations.highway_distance_km
        on_roads = thesis.along_highways(local.drop(in_towns), count, reach_km, placed)
    rules = ["municipality"] * len(in_towns) + ["highway"] * len(on_roads)
    return local.loc[in_towns + on_roads, ["lat", "lon", "county"]].assign(siting=rules)


def _report_far_from_highways(
    stations: pd.DataFrame, candidates: pd.DataFrame, reach_km: float
) -> None:
    on_roads = stations.index[stations["siting"] == "highway"]
    if len(on_roads) and len(far := candidates.loc[on_roads].query("highway_km > @reach_km")):
        logger.info(
            f"demand.stations.highway_distance_km: too few candidates lie within {reach_km:g} km "
            f"of a highway in {listing(far['county'].unique())}, so {len(far)} of {len(on_roads)} "
            f"highway stations stand up to {far['highway_km'].max():.0f} km from one."
        )
