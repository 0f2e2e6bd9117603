"""The few pipelines, of all that could be laid, that the model may choose from."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.sparse import csgraph

from h2supply.studies.biomass.config.geography import Pipelines


def candidate_pipelines(
    site_city_km: pd.DataFrame, city_city_km: pd.DataFrame, settings: Pipelines
) -> pd.DataFrame:
    """Return the candidate pipelines as a table of `kind, start, end, km`.

    Those of kind `site` lead from a site to its nearest cities, and those of kind `city` join two
    cities.
    """
    rows = [
        ("site", site, city, km)
        for site, distances in site_city_km.iterrows()
        for city, km in distances.nsmallest(settings.links_per_site).items()
    ]
    cities = city_city_km.index
    km = city_city_km[cities].to_numpy()
    rows += [
        ("city", cities[a], cities[b], km[a, b]) for a, b in _network(km, settings.shortcut_ratio)
    ]
    return pd.DataFrame(rows, columns=["kind", "start", "end", "km"])


def _network(km: np.ndarray, shortcut_ratio: float | None) -> list[tuple[int, int]]:
    """Return the links of the minimum spanning tree, then the shortest shortcuts still needed."""
    # Scipy reads a zero as no link. Adding the same to every link changes no spanning tree.
    tree = csgraph.minimum_spanning_tree(np.triu(km + 1, k=1))
    links = sorted((int(a), int(b)) for a, b in zip(*tree.nonzero(), strict=True))
    if shortcut_ratio is None:
        return links
    through_km = np.where(np.eye(len(km)), 0, np.inf)
    for a, b in links:
        through_km = _with_link(through_km, a, b, km[a, b])
    for a, b in sorted(combinations(range(len(km)), 2), key=km.__getitem__):
        if through_km[a, b] > shortcut_ratio * km[a, b]:
            links.append((a, b))
            through_km = _with_link(through_km, a, b, km[a, b])
    return links


def _with_link(through_km: np.ndarray, a: int, b: int, km: float) -> np.ndarray:
    """Return the km of the shortest way between all pairs, once a link joins `a` and `b`."""
    over_link = through_km[:, [a]] + km + through_km[[b], :]
    return np.minimum(through_km, np.minimum(over_link, over_link.T))
