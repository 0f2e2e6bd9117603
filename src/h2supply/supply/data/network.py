"""The pipes that works may share, and the sites and sources that those can reach."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.readers.chain.pipes import read_pipes
from h2supply.supply.data import projects
from h2supply.supply.data.industry import without_unlawful
from h2supply.supply.data.pipe_routes import Routes
from h2supply.supply.data.road_links import RoadLinks
from h2supply.supply.data.tables import NETWORK_SITE_COLUMNS, InputNames, of_kind

logger = logging.getLogger(__name__)

MAX_WORKS, MAX_PLACES, MAX_PIPES = 100, 500, 2_000
_CONNECTION = "connection_eur_per_year"


@dataclass(frozen=True, eq=False)
class Network:
    """What could be built between the works. Any of its places may be a mere junction."""

    sites: pd.DataFrame  # and sources, by `kind`. One that `serves_stations` has a plant for those.
    pipes: pd.DataFrame  # the candidates: `from, to, km, cost_share, on_roads`
    roads: RoadLinks | None = None  # to draw them on

    def left_for_stations(self, sites: pd.DataFrame, throughput: pd.Series) -> pd.DataFrame:
        """Return the stations' sites, once the works' plants make these kg a day at their places.

        Stations may extend a plant at a site, and buy what a source has left. The works have then
        paid for the connection.
        """
        own = self.sites[self.sites.index.isin(sites.index)]
        if own.empty:
            return sites
        sites = sites.reindex(columns=[*dict.fromkeys([*sites, _CONNECTION])])
        is_used = own.index.to_series().isin(throughput.index)
        free = own.index[~own["serves_stations"]]
        sites.loc[free, _CONNECTION] = own[_CONNECTION].mask(is_used, 0)
        sites.loc[free, "kind"] = own["kind"].mask(is_used & of_kind(own, "central"), "extension")
        if len(sources := own[of_kind(own, "source")]):
            left = sources["max_kg_per_day"] - throughput.reindex(sources.index, fill_value=0)
            is_spent = left <= 1e-6 * sources["max_kg_per_day"]
            sites.loc[sources.index, "max_kg_per_day"] = left.mask(is_spent, 0)
        return sites


def make_network(
    works: pd.DataFrame,
    sites: pd.DataFrame,
    sources: pd.DataFrame,
    for_stations_mw: Mapping[str, float] | None,
    supply: Supply,
    reading: Reading,
    names: InputNames,
) -> Network:
    """Return the network that `supply.pipes` offers.

    Beside stations, `for_stations_mw` has each site at which a plant stands or is decided on for
    those.
    """
    label = f"supply.pipes: {supply.pipes}" if supply.pipes_file is None else supply.pipes_file
    _require_plain(works, supply, label)
    sources = without_unlawful(
        sources.assign(kind="source"), supply, [*sources.index], names.bought
    )
    parts = [sites.filter(["lat", "lon", "zone", *NETWORK_SITE_COLUMNS]).assign(kind="central")]
    others = pd.concat([*parts, sources] if len(sources) else parts).infer_objects().sort_index()
    pipes = None
    if supply.pipes_file:
        pipes = read_pipes(supply.pipes_file, reading)
        _require_known_ends(pipes, works.index.append(others.index), label)
        is_named = others.index.isin(pipes[["from", "to"]].to_numpy().ravel())
        if for_stations_mw is None and not is_named.all():
            logger.warning(f"{label}: no pipe reaches {listing(others.index[~is_named])}.")
        others = others[is_named]
    places = pd.concat([table[["lat", "lon"]] for table in (works, others)]).astype(float)
    _require_few(label, works=(len(works), MAX_WORKS), places=(len(places), MAX_PLACES))
    routes = Routes(places, supply, reading)
    if pipes is None:
        pipes = routes.between_neighbours(places.index.difference(sites.index))
        _warn_of_islands(pipes, works.index, places.index, label)
    else:
        pipes = routes.measured(pipes)
    _require_few(label, pipes=(len(pipes), MAX_PIPES))
    is_on_roads = pipes["on_roads"].any()
    if routes.roads and for_stations_mw is None and not is_on_roads:
        logger.warning(f"{supply.roads.file}: not used, since no pipe is measured on it.")
    others = _usable(others, for_stations_mw, supply, names.sites)
    return Network(others.rename_axis("site"), pipes, routes.roads if is_on_roads else None)


def _require_plain(works: pd.DataFrame, supply: Supply, label: str) -> None:
    if own := [*supply.project_keys, *projects.columns_of(works, supply)]:
        raise InputError(
            f"{label}: works that share pipes cannot have {listing(own)}. Plan such a project "
            "apart, and list it as a source at its cost per kg."
        )


def _require_known_ends(pipes: pd.DataFrame, places: pd.Index, label: str) -> None:
    for start, end in pipes[["from", "to"]].to_numpy():
        for name in (name for name in (start, end) if name not in places):
            raise InputError(
                f"{label}: the pipe from {start} to {end} ends at '{name}', which is no works, "
                f"site or source. {suggestion(name, places)}"
            )


def _require_few(label: str, **counts: tuple[int, int]) -> None:
    for what, (count, limit) in counts.items():
        if count > limit:
            raise InputError(
                f"{label}: {count:,} {what} are more than a network's limit of {limit:,}. Merge "
                "near neighbours, list only the useful pipes, or split the study."
            )


def _warn_of_islands(pipes: pd.DataFrame, works: pd.Index, places: pd.Index, label: str) -> None:
    from scipy.sparse import coo_array, csgraph

    ends = tuple(places.get_indexer(pipes[end]) for end in ("from", "to"))
    graph = coo_array((np.ones(len(pipes)), ends), shape=(len(places), len(places)))
    piece = pd.Series(csgraph.connected_components(graph, directed=False)[1], places)[works]
    if len(apart := works[piece != piece.mode()[0]]):
        logger.warning(
            f"{label}: no way over land joins {listing(apart)} to the other works. For a pipe "
            "across the water, list it in a table of pipes."
        )


def _usable(
    sites: pd.DataFrame, for_stations_mw: Mapping[str, float] | None, supply: Supply, label: str
) -> pd.DataFrame:
    """Return the sites, of which those with no room for a plant have a `max_mw` of zero."""
    sites = sites.reindex(columns=[*dict.fromkeys([*sites, *NETWORK_SITE_COLUMNS])])
    sites = sites.astype(dict.fromkeys(NETWORK_SITE_COLUMNS, float))
    sites["serves_stations"] = sites.index.isin(list(for_stations_mw or {}))
    if for_stations_mw is not None:
        taken_mw = pd.Series(for_stations_mw, dtype=float).reindex(sites.index, fill_value=0)
        sites["max_mw"] = (sites["max_mw"] - taken_mw).clip(lower=0)
        sites["build_mw"] = np.nan
        sites.loc[sites["serves_stations"], _CONNECTION] = 0
    if len(above := sites.index[sites["build_mw"] > sites["max_mw"]]):
        raise InputError(f"{label}: build_mw is above max_mw at {listing(above)}.")
    is_small = (sites["max_mw"] < supply.central.min_mw) & ~(sites["build_mw"] > 0)
    if for_stations_mw is None and len(small := sites.index[is_small & (sites["max_mw"] > 0)]):
        logger.warning(
            f"{label}: max_mw allows no plant of supply.central.min_mw = "
            f"{supply.central.min_mw:g} at {listing(small)}, so pipes can only meet there."
        )
    return sites.assign(max_mw=sites["max_mw"].mask(is_small, 0))
