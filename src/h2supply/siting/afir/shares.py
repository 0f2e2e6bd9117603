"""What each station serves: the people nearest to it, and the stretch of corridor."""

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.siting.afir.corridors import Corridors


def people_served(stations: pd.DataFrame, people: pd.DataFrame) -> pd.Series:
    """Return the number of people for whom each station is the nearest.

    `people` has `lat`, `lon` and `population`. They are shared evenly among equally near stations.
    """
    km = geo.distances_km(people, stations).to_numpy()
    nearest = km <= km.min(axis=1, keepdims=True) + 1e-6
    shares = nearest / nearest.sum(axis=1, keepdims=True)
    return pd.Series(people["population"].to_numpy(float) @ shares, stations.index)


def traffic_served(corridors: Corridors) -> pd.Series:
    """Return the traffic that each place on the corridors serves.

    That is the km of corridor that are nearer to it than to any other place, times their traffic.
    """
    stops = corridors.stops
    km, nearest = corridors.km_to_nearest(sorted(set(stops)))
    reached = np.isfinite(km[corridors.edges]).all(axis=1)
    edges, length_km = corridors.edges[reached], corridors.km[reached]
    first_km = np.clip((length_km + km[edges[:, 1]] - km[edges[:, 0]]) / 2, 0, length_km)
    parts = np.column_stack([first_km, length_km - first_km]) * corridors.traffic[reached, None]
    by_stop = np.bincount(nearest[edges].ravel(), parts.ravel(), len(km))
    return pd.Series(by_stop[stops], stops.index) / stops.map(stops.value_counts())
