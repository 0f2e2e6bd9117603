"""Works and sources. To stations, each is a site with its own terms. Works are offtakers too."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.readers.geodata.places import read_sources, read_works
from h2supply.supply.data import projects
from h2supply.supply.data.listed import SAME_PLACE_KM
from h2supply.supply.data.tables import InputNames, of_kind

if TYPE_CHECKING:
    import geopandas as gpd

logger = logging.getLogger(__name__)

UNLIMITED_MW = 1e7
UNLIMITED_KG_PER_DAY = 5e9


def _none() -> pd.DataFrame:
    return pd.DataFrame(columns=["lat", "lon", "zone", "demand_kg_per_day", "max_mw"])


@dataclass(frozen=True, eq=False)
class Industry:
    """The tables of works and of sources, as their readers return them."""

    works: pd.DataFrame = field(default_factory=_none)
    sources: pd.DataFrame = field(default_factory=_none)

    @property
    def zones(self) -> set[str]:
        return {*self.works["zone"], *self.sources["zone"]}

    @property
    def names(self) -> pd.Index:
        return self.works.index.append(self.sources.index)


def read_industry(supply: Supply, zones: gpd.GeoDataFrame | None, reading: Reading) -> Industry:
    """Read the works and the sources from the files that the settings name."""
    works = read_works(supply.works, zones, reading, supply.generators) if supply.works else _none()
    sources = read_sources(supply.sources, zones, reading) if supply.sources else _none()
    if len(idle := works.index[works["demand_kg_per_day"] == 0]):
        if len(idle) == len(works):
            raise InputError(f"{supply.works}: no works has any demand.")
        logger.warning(f"{supply.works}: no demand at {listing(idle)}, so nothing is built there.")
    return Industry(works.drop(idle), sources)


def scaled(industry: Industry, supply: Supply) -> Industry:
    """Return the works and the sources at `supply.works_scale` and `supply.sources_scale`."""
    works, sources = industry.works, industry.sources
    if supply.works_scale != 1:
        works = works.assign(demand_kg_per_day=works["demand_kg_per_day"] * supply.works_scale)
    if not supply.sources_scale:
        sources = sources.assign(max_kg_per_day=0.0)
    elif supply.sources_scale != 1:
        most = sources.reindex(columns=["max_kg_per_day"])["max_kg_per_day"].astype(float)
        if len(unlimited := most.index[most.isna()]):
            logger.warning(
                f"supply.sources_scale: does not scale {listing(unlimited)}, for want of a "
                "max_kg_per_day."
            )
        sources = sources.assign(max_kg_per_day=most * supply.sources_scale)
    return Industry(works, sources)


def require_own_names(
    industry: Industry, sites: pd.DataFrame, stations: pd.DataFrame, labels: InputNames
) -> None:
    """Raise an `InputError` if a works or a source shares its name with another place.

    A site and a station may share a name, as towns do.
    """
    own = [(labels.works, industry.works), (labels.bought, industry.sources)]
    others = [(labels.sites, sites), (labels.stations, stations)]
    for (label, table), (other_label, other) in list(combinations(own + others, 2))[:-1]:
        if len(twice := table.index.intersection(other.index)):
            raise InputError(
                f"{label}: the name {listing(twice)} is also in {other_label}. Rename one of them."
            )


def as_sites(industry: Industry) -> pd.DataFrame:
    """Return the works and the sources as sites, each with its `kind`.

    A works's `own_mw` is zero here, since it is known only once the works has been planned. A
    works with a limit on its import gets no extension, whose power is all from the grid.
    """
    works = industry.works[["lat", "lon", "zone", "max_mw"]].assign(kind="extension", own_mw=0.0)
    if "import_mw" in industry.works:
        is_limited = industry.works["import_mw"].notna()
        logger.warning(
            f"Stations cannot buy from an extension of {listing(works.index[is_limited])}, since "
            "that would not keep to its import_mw."
        )
        works = works[~is_limited]
    parts = [part for part in (works, industry.sources.assign(kind="source")) if len(part)]
    return pd.concat(parts) if parts else _none()


def without_unlawful(
    sites: pd.DataFrame, supply: Supply, standing: list[str], label: str
) -> pd.DataFrame:
    """Return the sites without the sources that are not renewable, if a renewable rule applies.

    Where an earlier year has built steps of conversion at such a source, they stay, and stand idle.
    """
    is_source = of_kind(sites, "source")
    if supply.renewable.matching == "none" or not is_source.any():
        return sites
    if len(grey := sites.index[is_source & ~sites["renewable"].eq(True)]):
        logger.warning(
            f"{label}: left out {listing(grey)}, since under {supply.renewable.matching} matching "
            "a source needs `true` in a column `renewable`."
        )
    sites = sites.assign(max_kg_per_day=sites["max_kg_per_day"].mask(sites.index.isin(grey), 0))
    return sites.drop(grey.difference(standing))


def at_works(existing: pd.DataFrame, works: pd.DataFrame) -> pd.DataFrame:
    """Return the existing plants, with those that stand at a works marked as its own.

    A listed plant stands at a works if it has that works's name or position.
    """
    if works.empty or existing.empty:
        return existing
    km = geo.distances_km(existing.astype({"lat": float, "lon": float}), works).fillna(np.inf)
    name = existing["name"].astype(object)
    is_near = (km.min(axis=1) <= SAME_PLACE_KM) & ~name.isin(works.index)
    is_own = (is_near | name.isin(works.index)) & existing["kind"].isna()
    return existing.assign(
        name=name.mask(is_own & is_near, works.index[km.to_numpy().argmin(axis=1)]),
        kind=existing["kind"].astype(object).mask(is_own, "works"),
    )


def as_offtakers(
    works: pd.DataFrame, extended_mw: pd.Series, supply: Supply, label: str
) -> pd.DataFrame:
    """Return the works, each with what is left of its `max_mw` beside an extension that stands."""
    columns = [*_none(), "tank_eur_per_kg", *projects.columns_of(works, supply)]
    table = works.reindex(columns=columns).assign(kind="works")
    table["max_mw"] = table["max_mw"].astype(float) - extended_mw.reindex(table.index, fill_value=0)
    needed_mw = table["demand_kg_per_day"] * supply.electrolyser.kwh_per_kg / 1000 / HOURS_PER_DAY
    if projects.are_projects(table, supply):  # whose own model says what cannot be met
        projects.require_possible(table, supply, label)
        return table.sort_index().rename_axis("station")
    is_short = needed_mw > table["max_mw"] * (1 + 1e-9)
    for name in () if supply.pipes else table.index[is_short]:  # Pipes may bring the rest.
        raise InputError(
            f"{label}: {name} takes {table.at[name, 'demand_kg_per_day']:,.0f} kg a day, which "
            f"needs {needed_mw[name]:,.2f} MW in every hour, but its max_mw allows "
            f"{table.at[name, 'max_mw']:g}. Raise that, or give it pipes to other places."
        )
    return table.sort_index().rename_axis("station")
