"""Truck traffic from another file than the corridors: lines of its own, or counts at points."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.errors import InputError
from h2supply.siting.afir.corridors import Corridors

logger = logging.getLogger(__name__)

_SAMPLES = np.linspace(0.1, 0.9, 5)  # along each edge
_FAR_KM = 50


def with_traffic(corridors: Corridors, counts: pd.DataFrame, source: str) -> Corridors:
    """Return the corridors with each stretch's traffic taken from the nearest `counts`.

    `counts` has `lat`, `lon` and `traffic`.
    """
    lines = np.array(corridors.lines, object)[:, None]
    points = shapely.line_interpolate_point(lines, _SAMPLES, normalized=True)
    samples = pd.DataFrame(shapely.get_coordinates(points), columns=["lon", "lat"])
    nearest, km = (found.reshape(points.shape) for found in geo.nearest_place(samples, counts))
    if km.min() > _FAR_KM:
        raise InputError(f"{source}: has no traffic within {_FAR_KM} km of any corridor.")
    if far_km := corridors.km @ (km > _FAR_KM).mean(axis=1):
        logger.warning(
            f"{source}: has no traffic within {_FAR_KM} km of {far_km:,.0f} of the corridors' "
            f"{corridors.km.sum():,.0f} km. There the nearest counts all the same."
        )
    return replace(corridors, traffic=counts["traffic"].to_numpy()[nearest].mean(axis=1))
