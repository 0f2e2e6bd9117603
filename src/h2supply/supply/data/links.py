"""Which site may serve which station, and over what distance and driving time."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.supply import Transport
from h2supply.errors import InputError, listing, suggestion

logger = logging.getLogger(__name__)

_PAIRS_AT_A_TIME = 500_000


def great_circle_links(
    sites: pd.DataFrame, stations: pd.DataFrame, transport: Transport
) -> Iterator[pd.DataFrame]:
    """Yield every pair of site and station, a few sites at a time, as in `Problem.links`."""
    step = max(_PAIRS_AT_A_TIME // len(stations), 1)
    for first in range(0, max(len(sites), 1), step):
        direct = geo.distances_km(sites[first : first + step], stations, transport.earth_radius_km)
        site, station = np.indices(direct.shape).reshape(2, -1)
        km = transport.detour_factor * direct.to_numpy().ravel()
        yield _table(first + site, station, km, km / transport.speed_km_per_h, 0 * km)


def given_links(
    distances: pd.DataFrame, sites: pd.DataFrame, stations: pd.DataFrame, transport: Transport
) -> Iterator[pd.DataFrame]:
    """Yield the pairs of a table of distances, except for places that take no part in the plan."""
    km, ferry_km = distances["distance_km"].to_numpy(), ferry_km_of(distances)
    usual_h = (km - ferry_km) / transport.speed_km_per_h + ferry_km / transport.ferry_km_per_h
    hours = np.where(distances["driving_h"].isna(), usual_h, distances["driving_h"])
    site, station = _positions(sites, distances["site"]), _positions(stations, distances["station"])
    usable = (site >= 0) & (station >= 0)
    if transport.ferry_eur_per_km is None:
        usable &= ferry_km == 0
    rows = np.flatnonzero(usable)
    rows = rows[np.argsort(site[rows] * len(stations) + station[rows], kind="stable")]
    for part in np.array_split(rows, len(rows) // _PAIRS_AT_A_TIME + 1):
        yield _table(site[part], station[part], km[part], hours[part], ferry_km[part])


def ferry_km_of(distances: pd.DataFrame) -> np.ndarray:
    return (
        np.nan_to_num(distances["ferry_km"])
        if "ferry_km" in distances
        else np.zeros(len(distances))
    )


def warn_of_unpriced_ferries(distances: pd.DataFrame, transport: Transport, source: str) -> None:
    if transport.ferry_eur_per_km is None and (count := (ferry_km_of(distances) > 0).sum()):
        message = (
            "%s: left out %d links by ferry. Set supply.transport.ferry_eur_per_km to use them."
        )
        logger.warning(message, source, count)


def _positions(places: pd.DataFrame, names: pd.Series) -> np.ndarray:
    numbers, distinct = pd.factorize(names)
    return places.index.get_indexer(list(distinct))[numbers]


def _table(site: np.ndarray, station: np.ndarray, *measures: np.ndarray) -> pd.DataFrame:
    positions = {"site": site.astype(np.int32), "station": station.astype(np.int32)}
    names = ("distance_km", "driving_h", "ferry_km")
    return pd.DataFrame(positions | dict(zip(names, measures, strict=True)))


def _from_sites(table: pd.DataFrame, sites: pd.Index, stations: pd.Index) -> pd.DataFrame:
    """Return the rows of an undirected table of distances as rows from a site to a station.

    The row from the station back to the site is used where there is no other.
    """
    back = table.rename(columns={"site": "station", "station": "site"})
    out, back = (t[t["site"].isin(sites) & t["station"].isin(stations)] for t in (table, back))
    pairs = [pd.MultiIndex.from_frame(each[["site", "station"]]) for each in (out, back)]
    known = sites.union(stations)
    unknown = table[~(table["site"].isin(known) & table["station"].isin(known))]
    return pd.concat([unknown, out, back[~pairs[1].isin(pairs[0])]])


def checked_distances(
    distances: pd.DataFrame, sites: pd.Index, stations: pd.Index, source: str
) -> pd.DataFrame:
    """Return the table as `site, station, distance_km, driving_h, ferry_km`, once checked.

    Raise an `InputError` if a place is unknown, a pair is given twice, or a value is impossible.
    """
    if absent := [name for name in ("site", "station", "distance_km") if name not in distances]:
        raise InputError(f"{source}: there is no column {listing(absent)}.")
    measures = ["distance_km", "driving_h", "ferry_km"]
    table = distances.reindex(columns=["site", "station", *measures])
    if distances.attrs.get("undirected"):
        table = _from_sites(table, sites, stations)
    table = table.astype(dict.fromkeys(measures, float)).reset_index(drop=True)
    for role, known, other in (("site", sites, stations), ("station", stations, sites)):
        known = known.union(other) if distances.attrs.get("undirected") else known
        if len(unknown := table.loc[~table[role].isin(known), role].unique()):
            hint = suggestion(str(unknown[0]), map(str, known))
            if table[role].isin(other).all():
                hint = "The columns site and station seem to be swapped."
            raise InputError(f"{source}: there is no {role} named {listing(unknown)}. {hint}")
    numbers = table[measures].fillna({"driving_h": 0, "ferry_km": 0})
    for wrong, fault in (
        (table.duplicated(["site", "station"]), "is given twice"),
        (~(np.isfinite(numbers) & (numbers >= 0)).all(axis=1), "has a negative or missing value"),
        (
            table["ferry_km"] > table["distance_km"] * (1 + 1e-9),
            "has more ferry_km than distance_km",
        ),
    ):
        if wrong.any():
            site, station = table.loc[wrong.idxmax(), ["site", "station"]]
            raise InputError(f"{source}: the link from {site} to {station} {fault}.")
    table.attrs = {}
    return table
