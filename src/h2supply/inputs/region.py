"""The region's zones, towns, counties and municipalities."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.base import is_bundled
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs import europe
from h2supply.readers.geodata.extent import Extent
from h2supply.readers.geodata.places import read_towns
from h2supply.readers.geodata.population import read_population
from h2supply.readers.geodata.shapes import read_shapes, read_zones
from h2supply.readers.words.zones import respell


@dataclass(frozen=True, eq=False)
class Atlas:
    """The region's zones and towns, each read once, when first needed."""

    settings: Settings

    @cached_property
    def zone_shapes(self) -> gpd.GeoDataFrame | None:
        return zone_shapes(self.settings)

    @property
    def extent(self) -> Extent | None:
        shapes = self.zone_shapes
        return None if shapes is None else Extent(shapes, self.settings.region.countries)

    @cached_property
    def towns(self) -> pd.DataFrame:
        path = self.settings.region.towns
        assert path, "the configuration's check asks for towns where they are needed"
        table = read_towns(path, self.extent, self.settings.reading)
        return table.sort_index().sort_values("population", ascending=False, kind="stable")

    def zone_of(self, places: pd.DataFrame) -> pd.Series:
        if self.zone_shapes is not None:
            return geo.nearest_shape(places, self.zone_shapes)["shape"]
        if len(zones := self.settings.region.zones or [""]) > 1:
            raise InputError("region.zone_shapes: outlines are needed to put places into zones.")
        return pd.Series(zones[0], places.index)


def zone_shapes(settings: Settings) -> gpd.GeoDataFrame | None:
    region = settings.region
    if not region.zone_shapes:
        return None
    wanted = region.zones or None  # Beside a user's network there may be none, and then all count.
    return read_zones(region.zone_shapes, settings.reading, wanted, region.countries)


def zones_anywhere(settings: Settings) -> gpd.GeoDataFrame | None:
    """Return zone outlines in which to look for places that may lie outside the region.

    These are the user's outlines. Without any, they are the default ones and the rest of Europe's,
    which are marked `abroad`.
    """
    shapes, paths = zone_shapes(settings), settings.region.zone_shapes
    if shapes is not None and not all(is_bundled(p, "sweden") for p in paths):
        return shapes
    others = europe.zone_shapes().assign(abroad=True)
    if shapes is None:
        return others
    own = shapes[["geometry"]].assign(country=europe.HOME, abroad=False)
    return pd.concat([own, others.drop(own.index, errors="ignore")])


def zones_of_files(settings: Settings) -> gpd.GeoDataFrame | None:
    """Return the outlines of the region's zones, or Europe's if the region has none."""
    return zone_shapes(settings) if settings.region.zone_shapes else zones_anywhere(settings)


def zones_around(zones: gpd.GeoDataFrame | None, places: pd.DataFrame) -> gpd.GeoDataFrame | None:
    """Return the outlines from `zones_anywhere`, with the places' countries as home.

    The zones of all other countries are marked `abroad`.
    """
    if zones is None or "abroad" not in zones or places.empty:
        return zones
    found = geo.nearest_shape(places, zones.set_index("country"))
    countries = found["shape"][found["distance_km"] == 0].value_counts()
    named = {each.code for each in europe.countries_of(places.get("zone", ())).values()}
    # A coarse border puts some places a little into the next country.
    here = [code for code in countries.index if code in named or not named or code == "LU"]
    return zones.assign(abroad=~zones["country"].isin(here)) if here else zones


def with_areas(buses: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Return the buses with the columns `area`, `country` and `shape`.

    `area` is the bus's bidding zone, and `shape` is its shape in `region.zone_shapes`. A shape that
    bears a bus's name belongs to that bus, as in PyPSA-Eur's regions. Any other is a bidding zone,
    and belongs to the buses in it.
    """
    placed, margin_km = buses.dropna(subset="lat"), settings.reading.area_margin_km

    def lying_in(shapes: gpd.GeoDataFrame | None) -> pd.Series:
        if shapes is None or placed.empty:
            return pd.Series(None, buses.index, object)
        found = geo.nearest_shape(placed, shapes)
        return found["shape"][found["distance_km"] <= margin_km].reindex(buses.index)

    own = bus_shapes(settings)
    names = [] if own is None else list(own.index)
    named = pd.Series(names, respell(names, buses.index), object).reindex(buses.index)
    area = lying_in(europe.zone_shapes() if named.notna().any() else zones_anywhere(settings))
    country = buses["country"].astype(object)
    if len(unstated := placed[country[placed.index].isna()]):
        country = country.fillna(europe.country_codes(unstated))
    return buses.assign(
        area=area, country=country, shape=named if named.notna().any() else lying_in(own)
    )


def bus_shapes(settings: Settings) -> gpd.GeoDataFrame | None:
    """Return the outlines that tell which of a network's buses a place joins, or None.

    The default outlines, which are Sweden's, are not used for this.
    """
    if all(is_bundled(path, "sweden") for path in settings.region.zone_shapes):
        return None
    return zone_shapes(settings)


def zone_of(places: pd.DataFrame, settings: Settings) -> pd.Series:
    """Return the nearest zone of each place."""
    return Atlas(settings).zone_of(places)


def require_known_zones(places: pd.DataFrame, path: str, settings: Settings) -> pd.DataFrame:
    known = settings.region.zones
    if len(unknown := places[~places["zone"].isin(known)]):
        raise InputError(
            f"{path}: the zone {unknown['zone'].iloc[0]} of {unknown.index[0]} would have no "
            f"prices, since region.zones lists only {listing(known, 12)}."
        )
    return places


def towns(settings: Settings) -> pd.DataFrame:
    """Return `lat`, `lon` and `population` of the region's towns by name, the largest first."""
    return Atlas(settings).towns


def apart(towns: pd.DataFrame, km: float) -> pd.DataFrame:
    """Return the towns without those that lie within `km` of an earlier town that is kept."""
    kept = np.ones(len(towns), bool)
    lat, lon = towns["lat"].to_numpy(), towns["lon"].to_numpy()
    for at in range(len(towns)):
        if kept[at]:
            kept[at + 1 :] &= (
                geo.great_circle_km(lat[at], lon[at], lat[at + 1 :], lon[at + 1 :]) > km
            )
    return towns[kept]


def merged(towns: pd.DataFrame, km: float) -> pd.DataFrame:
    """Return the towns merged into those that `apart` keeps.

    Each other town joins the nearest larger one that is kept. A merged point has the name of its
    largest town and the `population` of all its towns, and lies at the centre of its people.
    """
    towns = towns.sort_values("population", ascending=False, kind="stable")
    kept = apart(towns, km)
    distances_km = geo.distances_km(towns, kept).to_numpy()
    is_smaller = np.arange(len(towns))[:, None] < towns.index.get_indexer(kept.index)
    joins = np.where(is_smaller, np.inf, distances_km).argmin(axis=1)
    people = np.bincount(joins, towns["population"])
    centres = {
        axis: np.bincount(joins, towns["population"] * towns[axis]) / np.maximum(people, 1e-9)
        for axis in ("lat", "lon")
    }
    moved = {axis: np.where(people > 0, at.round(5), kept[axis]) for axis, at in centres.items()}
    return kept.assign(population=people, **moved)


def spread_sites(towns: pd.DataFrame, count: int) -> pd.DataFrame:
    """Return `lat` and `lon` of `count` towns that cover the region.

    The first town is chosen, and then always the one farthest from all that are chosen so far.
    """
    if count > len(towns):
        raise InputError(f"sites.count: {count} sites need as many towns; there are {len(towns)}.")
    chosen, nearest_km = [0], np.full(len(towns), np.inf)
    while len(chosen) < count:
        km = geo.distances_km(towns.iloc[chosen[-1:]], towns).to_numpy()[0]
        nearest_km = np.minimum(nearest_km, km)
        nearest_km[chosen[-1]] = -1
        chosen.append(int(nearest_km.argmax()))
    return towns.iloc[chosen][["lat", "lon"]]


def populated_areas(
    settings: Settings, atlas: Atlas | None = None
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the counties and the municipalities, each with its `population`.

    Each municipality also has its `county`. People come from the population table where it names
    every area, else from the outlines' own column. Failing both, a county adds up its
    municipalities, and a municipality its towns. Without counties the region is one county, and
    without any outlines each town is a municipality.
    """
    region, reading = settings.region, settings.reading
    atlas = atlas or Atlas(settings)
    if path := region.municipalities or region.counties:
        municipalities = read_shapes(path, reading)
    else:
        municipalities = geo.points(atlas.towns)[["geometry", "population"]]
    if region.counties:
        counties = read_shapes(region.counties, reading)
    else:
        whole = municipalities.union_all().convex_hull
        counties = gpd.GeoDataFrame(geometry=[whole], index=["The region"], crs=geo.WGS84)
    centres = municipalities.representative_point()
    centres = pd.DataFrame({"lat": centres.y, "lon": centres.x})
    municipalities = municipalities.join(centres)
    municipalities["county"] = geo.nearest_shape(centres, counties)["shape"]

    people = read_population(region.population, reading) if region.population else pd.Series()
    local, regional = _stated(municipalities, people), _stated(counties, people)
    if region.population and not any(
        a.index.isin(people.index).all() for a in (municipalities, counties)
    ):
        nearest = max(municipalities, counties, key=lambda a: a.index.isin(people.index).mean())
        missing = listing(nearest.index.difference(people.index))
        raise InputError(f"{region.population}: there is no population for {missing}.")
    if local is None:
        local = _townspeople(municipalities, atlas)
    if regional is None:
        regional = (
            local.groupby(municipalities["county"]).sum().reindex(counties.index, fill_value=0)
        )
    return counties.assign(population=regional), municipalities.assign(population=local)


def _stated(areas: gpd.GeoDataFrame, people: pd.Series) -> pd.Series | None:
    if areas.index.isin(people.index).all():
        return people[areas.index]
    if "population" in areas and areas["population"].notna().all():
        return areas["population"]
    return None


def _townspeople(areas: gpd.GeoDataFrame, atlas: Atlas) -> pd.Series:
    if not atlas.settings.region.towns:
        raise InputError("region.population: needed, as there are no towns to count people in.")
    places = atlas.towns
    within = geo.nearest_shape(places, areas)["shape"]
    return places["population"].groupby(within).sum().reindex(areas.index, fill_value=0)
