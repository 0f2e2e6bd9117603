"""Rasters in any coordinate system, resampled onto the pixels of a study."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import rasterio
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning
from rasterio.transform import Affine
from rasterio.vrt import WarpedVRT

from h2supply.errors import InputError
from h2supply.files import PathLike
from h2supply.readers.summary import tell

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".nc", ".vrt")

Kind = Literal["class", "level", "count"]
_RESAMPLING = {"class": Resampling.nearest, "level": Resampling.bilinear, "count": Resampling.sum}
# GDAL's default lets a position be off by an eighth of a source pixel, which may be a kilometre.
_TOLERANCE_PIXELS = 0.001
_SAMPLE_PIXELS = 1000


@dataclass(frozen=True)
class Pixels:
    """A grid of pixels, which says where the rows and columns of an array lie."""

    crs: str
    transform: Affine
    shape: tuple[int, int]


def is_raster(path: PathLike) -> bool:
    return Path(path).suffix.lower() in RASTER_SUFFIXES


def read_raster(path: PathLike, onto: Pixels, kind: Kind) -> np.ndarray:
    """Return a raster's one band resampled onto other pixels, with NaN where it has no data.

    A `class` is sampled, a `level` such as elevation is interpolated, and a `count` such as people
    keeps its sum. Only the part that is needed is read, so the file may be of any size.
    """
    with _opened(Path(path), kind) as source:
        tell([path], f"raster of {source.width:,} × {source.height:,} pixels", f"as a {kind}")
        return _warp(source, onto, kind) * source.scales[0] + source.offsets[0]


def survey_raster(path: PathLike) -> None:
    """Log what a raster holds, by a sample of its pixels."""
    with _opened(Path(path), "level") as source:
        shape = tuple(min(size, _SAMPLE_PIXELS) for size in source.shape)
        stored = np.ma.masked_invalid(source.read(1, out_shape=shape, masked=True)).compressed()
        values = stored * source.scales[0] + source.offsets[0]
        span = f"values from {values.min():g} to {values.max():g}" if len(values) else "no values"
        size = f"raster of {source.width:,} × {source.height:,} pixels"
        tell([path], size, source.crs.to_string()[:40], span)


@contextmanager
def _opened(path: Path, kind: Kind) -> Iterator[rasterio.DatasetReader]:
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)  # refused below
            source = rasterio.open(path.resolve())
        with source:
            _check(source, path, kind)
            yield source
    except InputError:
        raise
    except Exception as error:  # GDAL's errors share no public base class
        cause = str(error.__cause__ or error).rstrip(".")
        raise InputError(f"{path}: cannot be read as a raster ({cause}).") from error


def _check(source: rasterio.DatasetReader, path: Path, kind: Kind) -> None:
    if source.count != 1:
        bands = source.count or len(source.subdatasets)
        raise InputError(f"{path}: has {bands} bands. Save the one that is meant on its own.")
    if not source.crs or not (source.crs.is_geographic or source.crs.is_projected):
        raise InputError(
            f"{path}: declares no coordinate system (CRS). Save it with one; "
            "an ASCII grid needs its .prj file beside it."
        )
    if source.transform.is_identity:
        raise InputError(f"{path}: does not say where its pixels lie. Georeference it.")
    if kind == "count" and source.offsets[0]:
        raise InputError(f"{path}: counts that are stored with an offset cannot be added up.")


def _warp(source: rasterio.DatasetReader, onto: Pixels, kind: Kind) -> np.ndarray:
    undeclared = source.nodata is None and source.dtypes[0].startswith("float")
    with WarpedVRT(
        source,
        crs=onto.crs,
        transform=onto.transform,
        height=onto.shape[0],
        width=onto.shape[1],
        resampling=_RESAMPLING[kind],
        tolerance=_TOLERANCE_PIXELS,
        src_nodata=np.nan if undeclared else source.nodata,
        nodata=np.nan,
        dtype="float64",
    ) as warped:
        return warped.read(1)
