"""From a list of plants to those that stand in the plan's year, each at a site or a station."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import listing
from h2supply.finance import HOURS_PER_YEAR
from h2supply.readers.summary import counted
from h2supply.readers.words.zones import known_zone
from h2supply.supply.data.existing import COLUMNS, host_of

if TYPE_CHECKING:
    import geopandas as gpd

logger = logging.getLogger(__name__)

_FURTHER = ["status", "retired", "location", "lat", "lon", "zone", "country"]
SAME_PLACE_KM = 2
_SAME_NAME_KM = 50
_REGION_KM = 100  # from the nearest site or station, where the zones have no outlines
_EXCESS = 2


@dataclass(frozen=True)
class Area:
    sites: pd.DataFrame
    stations: pd.DataFrame
    outlines: gpd.GeoDataFrame | None
    priced_zones: list[str]

    def zone_of(self, plants: pd.DataFrame, margin_km: float) -> pd.Series:
        """Return each plant's zone, or NaN outside the zones of the sites and stations."""
        places = pd.concat([self.sites, self.stations])
        if self.outlines is not None and places["zone"].isin(self.outlines.index).all():
            nearest = geo.nearest_shape(plants, self.outlines)
            zone = nearest["shape"].where(nearest["distance_km"] <= margin_km)
        else:
            km = geo.distances_km(plants, places).to_numpy()
            zone = pd.Series(places["zone"].to_numpy()[km.argmin(axis=1)], plants.index)
            abroad = list(map(_is_abroad, plants["country"], zone))
            zone = zone.mask((km.min(axis=1) > _REGION_KM) | abroad)
        zone = plants["zone"].astype(object).fillna(zone.astype(object))
        return zone.where(zone.isin(self.priced_zones))


def _is_abroad(country: str | float, zone: str) -> bool:
    if not isinstance(country, str):
        return False
    own, code = known_zone(country), known_zone(zone)
    return bool(own and code and own not in (code[:2], *code.split("-")))


def in_service(table: pd.DataFrame, year: int, source: str) -> pd.DataFrame:
    """Return the listed plants that are in service in this year.

    A plant that is being built counts from the year in which it is due.
    """
    table = table.reindex(columns=[*COLUMNS, *_FURTHER]).reset_index(drop=True)
    status, built, retired = table["status"], table["built"], table["retired"]
    ran_then = (status == "closed") & (retired > year)
    reasons = {
        f"closed by {year}": (retired <= year) | ((status == "closed") & ~ran_then),
        f"not due by {year}": ((status == "building") & built.isna())
        | (status.notna() & (built > year)),
        "whose status is neither operating nor under construction": status == "other",
        "without a capacity": table["capacity_mw"].isna(),
    }
    life = table["lifetime_years"].fillna((retired - built).where(retired > built))
    return _without(table.assign(lifetime_years=life), reasons, source)


def placed(
    table: pd.DataFrame, area: Area, design: str, reading: Reading, source: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the plants, named after their places, and the sites to be added for them.

    A plant joins the place of its name, of its location or at its position, or becomes a site.
    """
    hosts = {"central": area.sites, "onsite": area.stations}
    places = pd.concat(hosts, names=["kind", "name"])[["lat", "lon"]].reset_index()
    table = table.astype({"name": object, "kind": object, "lat": float, "lon": float})
    unfit = {"centralised": "onsite", "decentralised": "central"}.get(design)
    loose = []
    for at, plant in table[~table["kind"].isin(["source", "extension", "works"])].iterrows():
        km = pd.Series(
            geo.great_circle_km(plant["lat"], plant["lon"], places["lat"], places["lon"])
        )
        near = places[~(km > _SAME_NAME_KM)]
        beside = km[(km <= SAME_PLACE_KM) & (places["kind"] != unfit)]
        if near["name"].isin([plant["name"], host_of(plant["name"], area.stations.index)]).any():
            continue
        if (near["name"] == plant["location"]).any() and km.isna().all():
            table.loc[at, "name"] = plant["location"]
        elif len(beside):
            table.loc[at, ["kind", "name"]] = places.loc[beside.idxmin(), ["kind", "name"]]
        elif table["lat"].notna().any():
            loose.append(at)
    positioned = table.loc[loose].dropna(subset=["lat", "lon"])
    if len(positioned):
        table["zone"] = area.zone_of(positioned, reading.coast_margin_km)
    is_loose = table.index.to_series().isin(loose)
    reasons = {
        "with no position and no known name": is_loose & ~table.index.isin(positioned.index),
        "outside the zones of the sites and stations": is_loose & table["zone"].isna(),
        "at no station, which the decentralised design needs": is_loose & (unfit == "central"),
    }
    table = _without(table, reasons, source)
    new = table[table.index.isin(loose)]
    names = new["name"].mask(new["name"].isin(places["name"]), new["name"] + " (listed)")
    table.loc[new.index, "name"], table.loc[new.index, "kind"] = names, "central"
    sites = new.groupby(names)[["lat", "lon", "zone"]].first()
    if len(sites):
        logger.info(f"{source}: made a site of {listing(sites.index)}.")
    return table, sites


def _without(table: pd.DataFrame, reasons: dict[str, pd.Series], source: str) -> pd.DataFrame:
    said = []
    for reason, applies in reasons.items():
        if len(gone := table[applies[table.index]]):
            total_mw = gone["capacity_mw"].sum()
            mw = f" of {total_mw:,.1f} MW" if total_mw else ""
            said.append(f"{counted(len(gone), 'plants')}{mw} {reason} ({listing(gone['name'], 3)})")
            table = table.drop(gone.index)
    if said:
        logger.warning(f"{source}: left out {'; '.join(said)}.")
    return table


def warn_of_excess(
    table: pd.DataFrame | None, yearly_kg: float, supply: Supply, source: str
) -> None:
    needed_mw = yearly_kg * supply.electrolyser.kwh_per_kg / 1000 / HOURS_PER_YEAR
    is_listed = table is not None and table["electrolyser_eur_per_year"].isna().any()
    if table is not None and is_listed and (mw := table["capacity_mw"].sum()) > _EXCESS * needed_mw:
        largest = table.loc[table["capacity_mw"].idxmax()]
        logger.warning(
            f"{source}: {mw:,.1f} MW stand, of which {largest['capacity_mw']:,.1f} at "
            f"{largest['name']}, and the stations need {needed_mw:,.1f} on average. Their hydrogen "
            "pays for all of it. Leave out any plant that serves others."
        )
