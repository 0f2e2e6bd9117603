"""The thesis's rules of thumb: which candidates of one county get a station."""

from collections.abc import Collection
from itertools import cycle, islice

import numpy as np
import pandas as pd

from h2supply import geo


def in_municipalities(
    candidates: pd.DataFrame, municipalities: pd.DataFrame, count: int, served: Collection[str] = ()
) -> list[str]:
    """Return `count` candidates, one per municipality in turn, from the most populous down.

    Each is the nearest to its municipality's centre. Municipalities that are `served` already come
    last.
    """
    ranked = municipalities.sort_index().sort_values("population", ascending=False, kind="stable")
    ranked = ranked.iloc[np.argsort(ranked.index.isin(served), kind="stable")]
    km = geo.distances_km(ranked, candidates)
    chosen: list[str] = []
    for name in islice(cycle(ranked.index), count):
        free = candidates.drop(chosen)
        inside = free.index[free["municipality"] == name]
        chosen.append(km.loc[name, inside if len(inside) else free.index].idxmin())
    return chosen


def along_highways(
    candidates: pd.DataFrame, count: int, max_km: float, others: pd.DataFrame | None = None
) -> list[str]:
    """Return the `count` candidates nearest a highway that keep a distance from each other.

    That distance is the largest that still places them all. Only candidates within `max_km` of a
    highway count, unless there are too few of them. They also keep apart from the `others`, which
    stand already.
    """
    ranked = candidates.sort_index().sort_values("highway_km", kind="stable")
    ranked = ranked.head(max(count, (ranked["highway_km"] <= max_km).sum()))
    km = geo.distances_km(ranked, ranked).to_numpy()
    radius, to_others = km.max(initial=0), np.full(len(km), np.inf)
    if others is not None and len(others):
        to_others = geo.distances_km(ranked, others).to_numpy().min(axis=1)
        radius = max(radius, to_others.max())
    while len(chosen := _kept_apart(km, to_others >= radius, radius, count)) < count:
        # The choice changes only once the radius lets in a candidate that it has just kept out.
        to_earlier = np.where(np.array(chosen)[:, None] < np.arange(len(km)), km[chosen], np.inf)
        clearance = np.minimum(to_earlier.min(axis=0, initial=np.inf), to_others)
        radius = clearance[clearance < radius].max()
    return list(ranked.index[chosen])


def _kept_apart(km: np.ndarray, free: np.ndarray, radius: float, count: int) -> list[int]:
    chosen: list[int] = []
    while len(chosen) < count and free.any():
        chosen.append(int(free.argmax()))
        free &= km[chosen[-1]] >= radius
        free[chosen[-1]] = False
    return chosen
