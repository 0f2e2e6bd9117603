"""Roads and corridors: lines, with their length, speed, traffic and ferries where they say so."""

import logging
import re
from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing, suggestion
from h2supply.files import PathLike
from h2supply.readers.geodata.extent import Extent
from h2supply.readers.geodata.shapes import attributes as as_sheet
from h2supply.readers.geodata.shapes import read_layer
from h2supply.readers.geodata.tags import Tags, text_of
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.measures import KM_PER_MILE
from h2supply.readers.tables.numbers import MISSING, read_numbers

log = logging.getLogger(__name__)

TRAFFIC = ("trucks_per_day", "trucks_per_year", "heavy_per_day", "traffic", "aadt")
# The attributes that are taken without being named, best first.
_USUAL = {
    "length": ("length_km", "distance_km", "km", "length_m", "length_mi", "length", "distance"),
    "speed": ("speed_km_per_h", "speed_kmh", "speed_kph", "speed_mph", "speed", "maxspeed"),
    "traffic": TRAFFIC,
    "ferry": ("ferry", "is_ferry", "farjeled"),
    "name": ("name", "ref", "label", "road", "route"),
}
_NUMBER = r"(?i)^([+-]?\d+(?:[.,'\u2019 ]\d{3}(?!\d))*(?:[.,]\d+)?(?:e[+-]?\d+)?)"
_FASTEST_KM_PER_H = 200
# How much longer than its drawn course a road can plausibly be.
_STRETCH = (0.8, 5)


def read_roads(
    path: PathLike,
    reading: Reading = DEFAULT_READING,
    attributes: Mapping[str, str | None] | None = None,
    are_corridors: bool = False,
    extent: Extent | None = None,
    around: pd.DataFrame | None = None,
) -> gpd.GeoDataFrame:
    """Return the lines that a truck can take.

    They have the columns `ferry` and `apart` (a bridge or tunnel), and whichever of `length_km`,
    `speed_km_per_h`, `traffic` and `name` the layer has.

    `attributes` says which are wanted, each with its column or None for a usual one. Corridors
    count before they are built. Of a larger layer, only what lies in the `extent` is read, or what
    lies within `reading.bounds_margin_km` of the box `around` some places.
    """
    layer = read_layer(path, reading, skip_empty=True)
    layer = extent.features(layer, path, reading) if extent else layer
    shares = pd.Series(layer.attrs.pop("shares", 1.0), layer.index)
    layer = _lines(layer if around is None else _near(layer, around, path, reading), path)
    attributes = dict.fromkeys(_USUAL) if attributes is None else attributes
    columns = {role: _column(layer, role, named, path) for role, named in attributes.items()}
    tags = Tags(layer)
    is_ferry = tags.is_ferry(attributes.get("ferry"))
    roads = layer[["geometry"]].assign(ferry=is_ferry, apart=tags.is_apart())
    if "speed" in attributes and not columns["speed"] and tags.is_set("maxspeed").any():
        layer["maxspeed"], columns["speed"] = tags["maxspeed"], "maxspeed"
    unusable = tags.unusable(is_ferry, unbuilt_too=not are_corridors)
    unusable["outside the core network"] = tags.is_beyond_core() & are_corridors
    roads = _without(roads, unusable, path)
    layer = layer.loc[roads.index]
    if not are_corridors and (one_way := tags.is_one_way()[roads.index].sum()):
        message = "%s: one-way tags are ignored, so trucks may take %s in both directions."
        log.warning(message, path, counted(one_way, "lines"))
    if column := columns.get("length"):
        stated, is_named = _numbers(layer, column, path, reading), bool(attributes["length"])
        stated = stated * shares[stated.index]
        roads["length_km"] = _length_km(layer, stated, f"{path}: '{column}'", is_named)
    if column := columns.get("speed"):
        in_miles = text_of(layer[column]).str.contains("mph") | ("mph" in column.lower())
        speed = _numbers(layer, column, path, reading) * np.where(in_miles, KM_PER_MILE, 1)
        speed = _unless(speed > _FASTEST_KM_PER_H, speed, f"{path}: '{column}' is no speed")
        roads["speed_km_per_h"] = speed.where(speed > 0)
    if column := columns.get("traffic"):
        roads["traffic"] = _numbers(layer, column, path, reading)
    if column := columns.get("name"):
        roads["name"] = layer[column].astype("str")
    used = (f"{role} from '{column}'" for role, column in columns.items() if column)
    kinds = {"ferries": roads["ferry"].sum(), "bridges and tunnels": roads["apart"].sum()}
    counts = (f"{count:,} of them {kind}" for kind, count in kinds.items() if count)
    tell([path], counted(len(roads), "lines"), *counts, ", ".join(used))
    return roads


def _near(
    layer: gpd.GeoDataFrame, places: pd.DataFrame, path: PathLike, reading: Reading
) -> gpd.GeoDataFrame:
    """Return the features within `reading.bounds_margin_km` of the places' bounding box.

    A layer with no such feature is returned whole, so that a later check can name the fault.
    """
    lat, lon = places["lat"], places["lon"]
    north = np.degrees(reading.bounds_margin_km / geo.EARTH_RADIUS_KM)
    east = north / np.cos(np.radians(min(lat.abs().max() + north, 89)))
    box = shapely.box(lon.min() - east, lat.min() - north, lon.max() + east, lat.max() + north)
    if not 0 < len(near := layer[layer.envelope.intersects(box)]) < len(layer):
        return layer
    tell([path], f"left out {len(layer) - len(near):,} features that are far from all places")
    return near


def read_land_roads(path: PathLike, reading: Reading = DEFAULT_READING) -> gpd.GeoDataFrame:
    """Return the roads without the ferries, for a study that does not model ferries."""
    roads = read_roads(path, reading, {})
    return _without(roads, {"ferries": roads.pop("ferry")}, path)


def _lines(layer: gpd.GeoDataFrame, path: PathLike) -> gpd.GeoDataFrame:
    if not (is_line := layer.geom_type.str.endswith("LineString")).any():
        raise InputError(f"{path}: holds no lines, only {listing(layer.geom_type.unique())}s.")
    xy, feature = shapely.get_coordinates(layer.geometry.to_numpy(), return_index=True)
    # A position that was never filled in comes out as 0, 0.
    strays = ~xy.any(axis=1) & (np.abs(np.median(xy, axis=0)).max() > 10)
    is_stray = pd.Series(np.bincount(feature[strays], minlength=len(layer)) > 0, layer.index)
    return _without(layer, {"points and areas": ~is_line, "with a point at 0, 0": is_stray}, path)


def _without(
    layer: gpd.GeoDataFrame, reasons: Mapping[str, pd.Series], path: PathLike
) -> gpd.GeoDataFrame:
    kept, said = layer, []
    for reason, applies in reasons.items():
        if len(gone := kept[applies[kept.index]]):
            lines = gone.geometry[gone.geom_type.str.endswith("LineString")]
            km = lines.to_crs(geo.local_crs(layer)).length.sum() / 1e3
            length = f" ({km:,.1f} km)" if km else ""
            said.append(f"{len(gone):,} {reason}{length}")
            kept = kept.drop(gone.index)
    if kept.empty:
        raise InputError(f"{path}: has no road for trucks, only {', '.join(said)}.")
    if said:
        log.warning(f"{path}: of {len(layer):,} features, left out {', '.join(said)}.")
    return kept


def require_near(roads: gpd.GeoDataFrame, km: np.ndarray, source: str, places: str) -> None:
    """Raise `InputError` if no place is within 50 km of a line, as with another region's layer.

    `km` has each place's distance from the nearest line.
    """
    if len(km) and km.min() > 50:
        west, south, east, north = roads.total_bounds
        raise InputError(
            f"{source}: is far from the places, as none of the {places} is within 50 km of a line. "
            f"It spans lat {south:.1f} to {north:.1f} and lon {west:.1f} to {east:.1f}. Is it of "
            "another region, or is its coordinate system wrong?"
        )


def _column(layer: gpd.GeoDataFrame, role: str, named: str | None, path: PathLike) -> str | None:
    present = {key(str(column)): column for column in layer if column != "geometry"}
    if named and key(named) not in present:
        hint = suggestion(named, map(str, present.values()))
        raise InputError(f"{path}: there is no attribute '{named}' for the {role}. {hint}")
    wanted = map(key, [named] if named else _USUAL[role])
    return next((present[name] for name in wanted if name in present), None)


def _numbers(layer: gpd.GeoDataFrame, column: str, path: PathLike, reading: Reading) -> pd.Series:
    values = layer[column]
    if not pd.api.types.is_numeric_dtype(values):  # OpenStreetMap has "50 mph" and "SE:urban"
        text = text_of(values).str.replace("[\u00a0\u202f]", " ", regex=True)
        leading = layer[["geometry"]].assign(**{column: text.str.extract(_NUMBER)[0]})
        sheet = as_sheet(leading, path, reading).below(0)
        numbers = read_numbers(sheet, [0])[0].set_axis(layer.index)
        words = text[numbers.isna() & ~text.isin(MISSING)]
        if len(words):
            message = "%s: '%s' is no number in %s, as with '%s'. There it counts as not given."
            log.warning(message, path, column, counted(len(words), "features"), words.iloc[0])
        values = numbers
    return _unless(values < 0, values.astype(float), f"{path}: '{column}' is negative")


def _unless(is_wrong: pd.Series, values: pd.Series, fault: str) -> pd.Series:
    if is_wrong.any():
        features = listing(values.index[is_wrong])
        log.warning(f"{fault} in feature {features}. There it counts as not given.")
    return values.mask(is_wrong)


def _length_km(
    layer: gpd.GeoDataFrame, stated: pd.Series, source: str, is_named: bool
) -> pd.Series:
    """Return the stated lengths of the lines, in km.

    Unless the attribute's name says miles, they are read as km or as metres, whichever the drawn
    lines bear out.
    """
    drawn_km = layer.to_crs(geo.local_crs(layer)).length / 1e3
    stated = stated.where(stated > 0)
    is_in_miles = re.search(r"(?i)[_ (]mi(les?)?\W*$", source)
    for km in [stated * KM_PER_MILE] if is_in_miles else [stated, stated / 1000]:
        plausible = (km / drawn_km).dropna().between(*_STRETCH)
        if plausible.empty or plausible.mean() >= 0.75:
            is_wild = (km < drawn_km / 2 - 0.1) | (km > 20 * drawn_km + 1)
            return _unless(is_wild, km, f"{source} is far from the drawn length")
    fault = f"{source} is not the length of the lines, in km or in metres"
    if is_named:
        raise InputError(f"{fault}. Name another attribute, or none to have them measured.")
    log.warning("%s, so they are measured.", fault)
    return stated * np.nan
