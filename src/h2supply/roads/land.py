"""The world's land at 0.05°: its outline, and whether a straight way crosses open water."""

from functools import cache

import numpy as np
import shapely

from h2supply import geo
from h2supply.config.base import BUNDLED_DIR

_CELLS_PER_DEGREE = 20
_STEP_KM = 1.0
_MOST_STEPS = 200


def water_km(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return the km of each straight line that lie over the sea or a large lake.

    `starts` and `ends` are rows of `lon, lat`.
    """
    km = geo.great_circle_km(starts[:, 1], starts[:, 0], ends[:, 1], ends[:, 0])
    steps = int(np.clip(km.max(initial=0) / _STEP_KM, 1, _MOST_STEPS))
    wet = np.zeros(len(km))
    for share in (np.arange(steps) + 0.5) / steps:
        wet += ~_is_land(starts + share * (ends - starts))
    return km * wet / steps


def outline(box: tuple[float, float, float, float]) -> shapely.Geometry:
    """Return the shape of the land within a box, with the steps of the raster's cells smoothed.

    `box` is west, south, east and north, in degrees.
    """
    from rasterio import Affine, features

    west, south, east, north = box
    cell = max(1 / _CELLS_PER_DEGREE, (east - west) / 1_200)
    lon, lat = np.meshgrid(np.arange(west, east, cell), np.arange(north, south, -cell))
    is_land = _is_land(np.column_stack([lon.ravel() + cell / 2, lat.ravel() - cell / 2]))
    is_land, frame = is_land.reshape(lon.shape), Affine(cell, 0, west, 0, -cell, north)
    found = features.shapes(is_land.astype(np.uint8), is_land, transform=frame)
    steps = shapely.union_all([shapely.geometry.shape(shape) for shape, _ in found])
    return steps.buffer(0.8 * cell).buffer(-1.1 * cell).buffer(cell / 2).simplify(0.3 * cell)


def _is_land(lon_lat: np.ndarray) -> np.ndarray:
    bits = _land()
    row = ((90 - lon_lat[:, 1]) * _CELLS_PER_DEGREE).astype(int).clip(0, len(bits) - 1)
    column = ((lon_lat[:, 0] + 180) * _CELLS_PER_DEGREE).astype(int) % (8 * bits.shape[1])
    return bits[row, column // 8] >> (7 - column % 8) & 1 == 1


@cache
def _land() -> np.ndarray:
    with np.load(BUNDLED_DIR / "world/land.npz") as arrays:
        return arrays["bits"]
