"""Areas and lines from GIS files, in WGS 84."""

from __future__ import annotations

import io
import json
import logging
import warnings
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing, suggestion
from h2supply.files import PathLike
from h2supply.geo import WGS84
from h2supply.readers.geodata.degrees import outside_area_of_use
from h2supply.readers.summary import counted, tell
from h2supply.readers.tables.headings import Column, has_columns
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.source import Paths, as_paths, check_rows, decode, read_bytes
from h2supply.readers.tables.table import parse_table
from h2supply.readers.words.zones import respell, zone_key

if TYPE_CHECKING:
    import geopandas as gpd

log = logging.getLogger(__name__)

_JSON = (".geojson", ".json")
_PARQUET = (".parquet", ".geoparquet")
_KML = (".kml", ".kmz")
GIS_SUFFIXES = (*_JSON, *_PARQUET, *_KML, ".gpkg", ".shp", ".zip")

_ZONE_NAMES = ("zone", "zoneName", "bidding_zone", "elområde")
_AREA_NAMES = ("namn", "kommun", "kommunnamn", "KnNamn", "municipality")
_REGION_NAMES = ("lan", "länsnamn", "LnNamn", "county", "region", "NUTS_NAME", "shapeName")
_AREA = Column("name", aliases=(*_AREA_NAMES, *_REGION_NAMES, *_ZONE_NAMES, "id"))
_ZONE = Column("zone", aliases=(*_ZONE_NAMES, "name", *_AREA_NAMES, *_REGION_NAMES, "id"))
_CODE = Column(
    "code",
    aliases=("kod", "kommun_kod", "KnKod", "lan_kod", "LnKod", "NUTS_ID"),
    required=False,
)
_POPULATION = Column(
    "population", "number", ("pop", "folkmängd", "befolkning"), required=False, minimum=0
)


def is_gis(path: PathLike) -> bool:
    return Path(path).suffix.lower() in GIS_SUFFIXES


def read_layer(
    path: PathLike, reading: Reading = DEFAULT_READING, skip_empty: bool = False
) -> gpd.GeoDataFrame:
    """Return the features of a GIS file in WGS 84, numbered from 1.

    One without a valid geometry is refused, or with `skip_empty` left out with a warning.
    """
    path = Path(path)
    read_bytes(path, reading, most=1)
    try:
        layer = _open(path, reading.for_file(path), "ignore" if skip_empty else "raise")
    except InputError:
        raise
    except Exception as error:  # GDAL, Arrow and GEOS share no base class
        raise InputError(
            f"{path}: cannot be read as GeoJSON, GeoPackage, KML, shapefile or GeoParquet "
            f"({error})."
        ) from error
    check_rows(path, len(layer), reading)
    if layer.empty or not hasattr(layer, "crs"):
        raise InputError(f"{path}: holds no features with a geometry.")
    if layer.crs is None or layer.crs.is_engineering:
        raise InputError(
            f"{path}: declares no coordinate system (CRS). Save it with one; "
            "a shapefile needs its .prj file beside it."
        )
    layer = layer.set_axis(pd.RangeIndex(1, len(layer) + 1, name="row"))
    points = layer.geometry[(layer.geom_type == "Point") & ~layer.is_empty]
    if len(points) and (fault := outside_area_of_use(points.x, points.y, layer.crs, reading)):
        raise InputError(f"{path}, feature {fault[0]}: {fault[1]}")
    layer = layer.to_crs(WGS84)
    if layer.geometry.name != "geometry":
        layer = layer.rename_geometry("geometry")
    is_empty = layer.geometry.isna() | layer.is_empty
    is_off = ~(np.abs(layer.bounds) <= [360, 90.001, 360, 90.001]).all(axis="columns")
    if skip_empty and not is_empty.all() and is_off[~is_empty].mean() < 0.5:
        for skipped, flaw in (
            (is_empty, "no geometry"),
            (is_off & ~is_empty, "a point off the globe"),
        ):
            if skipped.any():
                log.warning(
                    f"{path}: left out feature {listing(layer.index[skipped])}, with {flaw}."
                )
        return layer[~is_off]
    _refuse(path, is_empty, "has no geometry.")
    _refuse(
        path,
        is_off,
        "its coordinates are not in the file's coordinate system (CRS). "
        "GeoJSON without a `crs` member is in degrees, longitude first.",
    )
    return layer


def attributes(layer: gpd.GeoDataFrame, path: PathLike, reading: Reading) -> Sheet:
    """Return the attributes of a layer as a sheet, so that they are checked like any table."""
    # The number keeps a feature whose attributes are all empty from passing for an empty row.
    records = pd.DataFrame(layer.drop(columns="geometry")).assign(feature=layer.index)
    return Sheet.of_records(Path(path), records, reading.for_file(Path(path)), "feature")


def check_geometry(layer: gpd.GeoDataFrame, path: PathLike, kind: str) -> None:
    other = ~layer.geom_type.isin([kind, f"Multi{kind}"])
    if other.any():
        _refuse(path, other, f"is a {layer.geom_type[other].iloc[0]}, where a {kind} is needed.")


def read_shapes(paths: Paths, reading: Reading = DEFAULT_READING) -> gpd.GeoDataFrame:
    """Return the areas by name, with their `code` and `population` if the files have them."""
    files = as_paths(paths)
    return _join([_areas(path, reading, _AREA) for path in files], files)


def read_zones(
    paths: Paths,
    reading: Reading = DEFAULT_READING,
    only: Iterable[str] | None = None,
    countries: Collection[str] = (),
) -> gpd.GeoDataFrame:
    """Return the zones' shapes by their usual spelling, or `only` some, in that order and spelling.

    Of a zone that has a part in each of several countries, the parts in the `countries` are taken.
    """
    files = as_paths(paths)
    wanted = None if only is None else list(only)
    layers = [_areas(path, reading, _ZONE, countries) for path in files]
    found = respell(name for layer in layers for name in layer["name"])
    for zone in wanted or ():
        if zone_key(zone) not in map(zone_key, found):
            hint = suggestion(zone, dict.fromkeys(found))
            raise InputError(f"{listing(files)}: no shape for the zone '{zone}'. {hint}")
    layers = [part.assign(name=respell(part["name"], found + (wanted or []))) for part in layers]
    if wanted is None:
        return _join(layers, files)
    return _join([layer[layer["name"].isin(wanted)] for layer in layers], files).loc[wanted]


def read_lines(path: PathLike, reading: Reading = DEFAULT_READING) -> gpd.GeoDataFrame:
    """Return a layer of lines, such as roads, with whatever attributes they have."""
    layer = read_layer(path, reading)
    check_geometry(layer, path, "LineString")
    _tell_once((Path(path),), counted(len(layer), "lines"))
    return layer


@cache
def _tell_once(paths: tuple[Path, ...], what: str) -> None:
    """Log what was read only once, since many steps of one job read the same outlines."""
    tell(paths, what)


def _open(path: Path, reading: Reading, on_invalid: str) -> gpd.GeoDataFrame:
    import geopandas as gpd

    suffix = path.suffix.lower()
    if suffix in _PARQUET:
        layer = gpd.read_parquet(path)
        return layer.reset_index(drop=layer.index.name in (None, *layer.columns))
    if suffix in _JSON:
        return _open_geojson(path, reading, on_invalid)
    names = list(gpd.list_layers(path.resolve()).dropna()["name"])
    if suffix in _KML and names and reading.sheet not in names:
        # Each folder of a map comes as a layer.
        folders = [_read(path.resolve(), reading, on_invalid, name) for name in names]
        layer = pd.concat([folder for folder in folders if len(folder)] or folders)
        return layer.loc[:, (layer.notna() & (layer.astype(str) != "")).any() | layer.empty]
    return _read(path.resolve(), reading, on_invalid, _layer_name(path, names, reading))


def _open_geojson(path: Path, reading: Reading, on_invalid: str) -> gpd.GeoDataFrame:
    text = decode(read_bytes(path, reading), path, reading).strip()
    content = json.loads(text)
    if not isinstance(content, dict) or not {"features", "type"} & content.keys():
        raise InputError(f"{path}: is JSON, but not GeoJSON. Export it as GeoJSON, CSV or xlsx.")
    # GDAL passes over such features without a word.
    for number, feature in enumerate(content.get("features", ()), start=1):
        if feature.get("type") != "Feature":
            raise InputError(f"{path}, feature {number}: its `type` must be 'Feature'.")
    return _read(io.BytesIO(text.encode()), reading, on_invalid)


def _read(
    source: Path | io.BytesIO, reading: Reading, on_invalid: str, name: str | None = None
) -> gpd.GeoDataFrame:
    import geopandas as gpd

    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        layer = gpd.read_file(
            source, layer=name, max_features=reading.max_rows + 1, on_invalid=on_invalid
        )
    for complaint in complaints:
        if "coordinate" in str(complaint.message).lower():  # GDAL has dropped a ring or a point
            raise ValueError(complaint.message)
    return layer


def _layer_name(path: Path, names: list[str], reading: Reading) -> str | None:
    if len(names) <= 1:
        return next(iter(names), None)
    if reading.sheet in names:
        return reading.sheet
    raise InputError(f"{path}: which of the layers {listing(names)} is meant? Set reading.sheet.")


def _refuse(path: PathLike, bad: pd.Series, cause: str) -> None:
    if bad.any():
        raise InputError(f"{path}, feature {bad.idxmax()}: {cause}")


def _areas(
    path: Path, reading: Reading, name: Column, countries: Collection[str] = ()
) -> gpd.GeoDataFrame:
    layer = read_layer(path, reading)
    check_geometry(layer, path, "Polygon")
    if len(layer) == 1 and not has_columns(attributes(layer, path, reading), [name]):
        layer = layer.assign(name=path.stem)
    table = parse_table(attributes(layer, path, reading), [name, _CODE, _POPULATION])
    table = table.rename(columns={name.name: "name"}).dropna(axis="columns", how="all")
    if "country" in layer:
        is_ours = layer["country"].isin(list(countries))
        layer = layer[is_ours | ~is_ours.groupby(table["name"]).transform("any")]
    shapes = layer.geometry.force_2d()
    mended = shapes.where(shapes.is_valid, shapes.make_valid(method="structure"))
    return mended.to_frame("geometry").join(table)[[*table, "geometry"]]


def _join(layers: list[gpd.GeoDataFrame], files: list[Path]) -> gpd.GeoDataFrame:
    """Return one shape per name. Features that differ only in geometry are parts of one area."""
    shapes = pd.concat(layers, ignore_index=True)
    distinct = shapes.drop(columns="geometry").drop_duplicates()["name"]
    if distinct.duplicated().any():
        names = listing(distinct[distinct.duplicated()].unique())
        raise InputError(f"{listing(files)}: different areas share the name {names}.")
    _tell_once(tuple(files), f"{counted(len(distinct), 'areas')}: {listing(distinct)}")
    if len(distinct) < len(shapes):
        return shapes.dissolve("name", sort=False)
    return shapes.set_index("name")
