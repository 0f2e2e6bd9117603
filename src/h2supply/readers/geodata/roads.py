"""Roads and corridors: lines, with their length, speed, traffic and ferries where they say so."""

import logging
from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing, suggestion
from h2supply.files import PathLike
from h2supply.readers.geodata.shapes import attributes as as_sheet
from h2supply.readers.geodata.shapes import check_geometry, read_layer
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.numbers import MISSING, read_numbers
from h2supply.readers.tables.table import key

log = logging.getLogger(__name__)

# The attributes that are taken without being named, best first.
_USUAL = {
    "length": ("length_km", "distance_km", "km", "length_m", "length", "distance"),
    "speed": ("speed_km_per_h", "speed_kmh", "speed_kph", "speed_mph", "speed", "maxspeed"),
    "traffic": ("trucks_per_day", "trucks_per_year", "traffic", "aadt"),
    "ferry": ("ferry", "is_ferry"),
    "name": ("name", "ref", "label", "road", "route"),
}
_KINDS = ("type", "featurecla", "route", "highway", "fclass", "class", "kind", "category")
_FERRY = r"(?i)ferr(?:y|ies)|färja|fähre|^(?:true|t|yes|y|ja|1|1\.0)$"
_NUMBER = r"(?i)^([+-]?\d+(?:[.,'\u2019 ]\d{3}(?!\d))*(?:[.,]\d+)?(?:e[+-]?\d+)?)"
_KM_PER_MILE = 1.609344
# How much longer than its drawn course a road can plausibly be.
_STRETCH = (0.8, 5)


def read_roads(
    path: PathLike,
    reading: Reading = DEFAULT_READING,
    attributes: Mapping[str, str | None] | None = None,
) -> gpd.GeoDataFrame:
    """Lines with `ferry`, and with whichever of `length_km`, `speed_km_per_h`, `traffic` and `name`
    the layer has. `attributes` says which are wanted, each with its column or None for a usual one.
    """
    layer = read_layer(path, reading, skip_empty=True)
    if not layer.geom_type.str.endswith("LineString").any():
        raise InputError(f"{path}: holds no lines, only {listing(layer.geom_type.unique())}s.")
    check_geometry(layer, path, "LineString")
    attributes = dict.fromkeys(_USUAL) if attributes is None else attributes
    columns = {role: _column(layer, role, named, path) for role, named in attributes.items()}
    roads = layer[["geometry"]].assign(ferry=_ferries(layer, columns.get("ferry")))
    if column := columns.get("length"):
        stated, is_named = _numbers(layer, column, path, reading), bool(attributes["length"])
        roads["length_km"] = _length_km(layer, stated, f"{path}: '{column}'", is_named)
    if column := columns.get("speed"):
        in_miles = layer[column].astype(str).str.contains("mph") | ("mph" in column.lower())
        speed = _numbers(layer, column, path, reading) * np.where(in_miles, _KM_PER_MILE, 1)
        roads["speed_km_per_h"] = speed.where(speed > 0)
    if column := columns.get("traffic"):
        roads["traffic"] = _numbers(layer, column, path, reading)
    if column := columns.get("name"):
        roads["name"] = layer[column].astype("str")
    used = (f"{role} from '{column}'" for role, column in columns.items() if column)
    ferries = f"{roads['ferry'].sum():,} of them ferries" * bool(roads["ferry"].any())
    tell([path], counted(len(roads), "lines"), ferries, ", ".join(used))
    return roads


def require_near(roads: gpd.GeoDataFrame, km: np.ndarray, source: str, places: str) -> None:
    """`km` has each place's distance from the nearest line. A layer of elsewhere is refused."""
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


def _ferries(layer: gpd.GeoDataFrame, column: str | None) -> pd.Series:
    if column:
        return layer[column].astype(str).str.strip().str.contains(_FERRY, na=False)
    kinds = layer[[name for name in layer if key(str(name)) in _KINDS]].astype(str)
    said = [values.str.contains("ferry", case=False, na=False) for _, values in kinds.items()]
    return pd.Series(np.any(said, axis=0) if said else False, layer.index)


def _numbers(layer: gpd.GeoDataFrame, column: str, path: PathLike, reading: Reading) -> pd.Series:
    values = layer[column]
    if not pd.api.types.is_numeric_dtype(values):  # OpenStreetMap has "50 mph" and "SE:urban"
        text = values.astype("str").str.strip().str.replace("[\u00a0\u202f]", " ", regex=True)
        leading = layer[["geometry"]].assign(**{column: text.str.extract(_NUMBER)[0]})
        sheet = as_sheet(leading, path, reading).below(0)
        numbers = read_numbers(sheet, [0])[0].set_axis(layer.index)
        words = text[numbers.isna() & text.notna() & ~text.str.lower().isin(MISSING)]
        if len(words):
            message = "%s: '%s' is no number in %s, as with '%s'. There it counts as not given."
            log.warning(message, path, column, counted(len(words), "features"), words.iloc[0])
        values = numbers
    if (values < 0).any():
        raise InputError(f"{path}, feature {(values < 0).idxmax()}: '{column}' is negative.")
    return values.astype(float)


def _length_km(
    layer: gpd.GeoDataFrame, stated: pd.Series, source: str, is_named: bool
) -> pd.Series:
    """In km or in metres, whichever the drawn courses bear out."""
    drawn_km = layer.to_crs(geo.local_crs(layer)).length / 1e3
    stated = stated.where(stated > 0)
    for km in (stated, stated / 1000):
        plausible = (km / drawn_km).dropna().between(*_STRETCH)
        if plausible.empty or plausible.mean() >= 0.75:
            return km
    fault = f"{source} is not the length of the lines, in km or in metres"
    if is_named:
        raise InputError(f"{fault}. Name another attribute, or none to have them measured.")
    log.warning("%s, so they are measured.", fault)
    return stated * np.nan
