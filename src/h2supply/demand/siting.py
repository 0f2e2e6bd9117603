"""Choosing, within one county, which candidates get a station."""

from itertools import cycle, islice

import numpy as np
import pandas as pd

from h2supply import geo


def in_municipalities(
    candidates: pd.DataFrame, municipalities: pd.DataFrame, count: int
) -> list[str]:
    """One per municipality, the most populous first, each nearest its municipality's centre."""
    ranked = municipalities.sort_index().sort_values("population", ascending=False, kind="stable")
    km = geo.distances_km(ranked, candidates)
    chosen: list[str] = []
    for name in islice(cycle(ranked.index), count):
        free = candidates.drop(chosen)
        inside = free.index[free["municipality"] == name]
        chosen.append(km.loc[name, inside if len(inside) else free.index].idxmin())
    return chosen


def along_highways(candidates: pd.DataFrame, count: int, max_km: float) -> list[str]:
    """Those nearest a highway, kept apart by the largest radius that still places them all.

    Only candidates within `max_km` of a highway count, unless there are too few of them.
    """
    ranked = candidates.sort_index().sort_values("highway_km", kind="stable")
    ranked = ranked.head(max(count, (ranked["highway_km"] <= max_km).sum()))
    km = geo.distances_km(ranked, ranked).to_numpy()
    radius = km.max(initial=0)
    while len(chosen := _kept_apart(km, radius, count)) < count:
        # The choice changes only once the radius lets in a candidate that it has just kept out.
        to_earlier = np.where(np.array(chosen)[:, None] < np.arange(len(km)), km[chosen], np.inf)
        clearance = to_earlier.min(axis=0)
        radius = clearance[clearance < radius].max()
    return list(ranked.index[chosen])


def _kept_apart(km: np.ndarray, radius: float, count: int) -> list[int]:
    chosen: list[int] = []
    free = np.ones(len(km), dtype=bool)
    while len(chosen) < count and free.any():
        chosen.append(int(free.argmax()))
        free &= km[chosen[-1]] >= radius
        free[chosen[-1]] = False
    return chosen
