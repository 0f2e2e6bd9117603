"""Whether a straight way crosses open water, by a map of the world's land at 0.05°."""

from functools import cache

import numpy as np

from h2supply import geo
from h2supply.config.base import BUNDLED_DIR

_CELLS_PER_DEGREE = 20
_STEP_KM = 1.0
_MOST_STEPS = 200


def water_km(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The length over sea or a large lake of each line. Points are rows of `lon, lat`."""
    km = geo.great_circle_km(starts[:, 1], starts[:, 0], ends[:, 1], ends[:, 0])
    steps = int(np.clip(km.max(initial=0) / _STEP_KM, 1, _MOST_STEPS))
    wet = np.zeros(len(km))
    for share in (np.arange(steps) + 0.5) / steps:
        wet += ~_is_land(starts + share * (ends - starts))
    return km * wet / steps


def _is_land(lon_lat: np.ndarray) -> np.ndarray:
    bits = _land()
    row = ((90 - lon_lat[:, 1]) * _CELLS_PER_DEGREE).astype(int).clip(0, len(bits) - 1)
    column = ((lon_lat[:, 0] + 180) * _CELLS_PER_DEGREE).astype(int) % (8 * bits.shape[1])
    return bits[row, column // 8] >> (7 - column % 8) & 1 == 1


@cache
def _land() -> np.ndarray:
    with np.load(BUNDLED_DIR / "world/land.npz") as arrays:
        return arrays["bits"]
