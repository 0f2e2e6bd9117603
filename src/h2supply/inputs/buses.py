"""Places on a user's own network, whose buses take the place of zones."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from h2supply import files, geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.inputs import europe
from h2supply.readers.words.zones import respell

if TYPE_CHECKING:
    import geopandas as gpd

logger = logging.getLogger(__name__)


def read_buses(path: files.PathLike) -> pd.DataFrame:
    """Return the buses by name, with `lat`, `lon` and the columns of `region.with_areas`.

    Any of these values may be missing.
    """
    table = files.read_csv(path, ("name", "area", "country", "shape")).set_index("name")
    return table.astype({"lat": float, "lon": float})


def at_buses(
    places: pd.DataFrame,
    buses: pd.DataFrame,
    reading: Reading,
    source: str,
    shapes: gpd.GeoDataFrame | None = None,
) -> pd.DataFrame:
    """Return the places with the bus that each one joins in the column `zone`.

    A place joins the bus that it names. Otherwise it joins the nearest bus in the bidding zone that
    it names, in the one of the `shapes` that it lies in, in its own country, or anywhere, in that
    order.
    """
    buses = buses.reindex(columns=["lat", "lon", "area", "country", "shape"])
    stated = _stated_zones(places, buses, source)
    zone = stated.where(stated.isin(buses.index))

    def join(groups: pd.Series, column: str) -> None:
        """Give each place that is left the nearest bus that has its group in this column."""
        for group, members in places[zone.isna()].groupby(groups):
            own = buses[buses[column] == group]
            if len(own) == 1:
                zone[members.index] = own.index[0]
            elif len(own := own.dropna(subset="lat")):
                zone[members.index] = own.index[geo.nearest_place(members, own)[0]]

    join(stated, "area")
    if shapes is not None and zone.isna().any():
        found = geo.nearest_shape(places, shapes)
        shape = found["shape"].where(found["distance_km"] <= reading.area_margin_km)
        is_outside = zone.isna() & ~shape.isin(buses["shape"].dropna())
        if is_outside.any():
            logger.warning(
                f"{source}: {listing(places.index[is_outside])} lies in no shape of "
                "region.zone_shapes that has a bus, so it joins a bus by its position."
            )
        join(shape, "shape")
    if len(rest := places[zone.isna()]):
        placed, country = buses.dropna(subset="lat"), europe.country_codes(rest)
        is_abroad = ~country.isin(placed["country"].dropna())
        nearest = _nearest(rest, placed, is_abroad, reading, source)
        join(country.reindex(places.index), "country")
        bus_country = nearest.map(buses["country"])
        if len(abroad := rest.index[is_abroad & country.notna() & bus_country.notna()]):
            logger.warning(
                f"{source}: the network has no bus in the country of {listing(abroad)}, so "
                f"{abroad[0]} in {country[abroad[0]]} joins {nearest[abroad[0]]} in "
                f"{bus_country[abroad[0]]}. To choose another, name it in the column zone."
            )
        zone = zone.fillna(nearest)
    return places.assign(zone=zone.astype("str"))


def _stated_zones(places: pd.DataFrame, buses: pd.DataFrame, source: str) -> pd.Series:
    """Return the bus or bidding zone that each place names, or a missing value for none."""
    stated = places.reindex(columns=["zone"])["zone"].dropna().astype(str)
    areas = list(buses["area"].dropna().unique())
    spelt = pd.Series(respell(stated, [*areas, *buses.index]), stated.index, dtype=object)
    spelt = spelt.mask(stated.isin(buses.index), stated)
    if len(unknown := spelt[~spelt.isin([*buses.index, *areas])]):
        raise InputError(
            f"{source}: {unknown.index[0]} is in the zone '{unknown.iloc[0]}', which is no bus of "
            f"electricity in the network. Leave it empty for the nearest. "
            + suggestion(unknown.iloc[0], buses.index)
        )
    return spelt.reindex(places.index)


def _nearest(
    places: pd.DataFrame, buses: pd.DataFrame, is_abroad: pd.Series, reading: Reading, source: str
) -> pd.Series:
    """Return the nearest bus of each place, and raise `InputError` if it is too far away.

    A coarse network reaches as far as its buses lie apart, and twice as far in the countries where
    it has buses.
    """
    if buses.empty:
        cause = "the network's buses have no x and y. Name its bus in the column zone"
        raise InputError(f"{source}: {listing(places.index)} has no zone, and {cause}.")
    from scipy.spatial import KDTree

    distinct = geo.on_sphere(buses.drop_duplicates(["lat", "lon"]))
    spacing_km = KDTree(distinct).query(distinct, k=2)[0][:, 1].max()
    most_km = (
        max(spacing_km, reading.area_margin_km)
        if np.isfinite(spacing_km)
        else reading.bounds_margin_km
    )
    found, km = geo.nearest_place(places, buses)
    allowed_km = np.where(is_abroad, most_km, 2 * most_km)
    is_far = km > allowed_km
    if len(far := places.index[is_far]):
        raise InputError(
            f"{source}: {listing(far)} is far from every bus of the network: {far[0]} by "
            f"{km[is_far][0]:,.0f} km, where {allowed_km[is_far][0]:,.0f} are allowed. Check its "
            "position, or name its bus in the column zone."
        )
    return pd.Series(buses.index[found], places.index)


def by_bus(supply: Supply, areas: pd.Series) -> Supply:
    """Return the supply settings with each bidding zone's values applied to the buses in it.

    `areas` has the bidding zone of each bus.
    """

    def spread(values: Mapping[str, Any]) -> dict[str, Any]:
        inherited = {bus: values[area] for bus, area in areas.items() if area in values}
        own = {key: value for key, value in values.items() if key in areas or key not in set(areas)}
        return inherited | own

    def changed(section: Any, key: str) -> Any:
        return section.model_copy(update={key: spread(getattr(section, key))})

    exempt = list(spread(dict.fromkeys(supply.renewable.exempt_zones)))
    limits = {
        name: limit.model_copy(update={"zone": list(spread(dict.fromkeys(limit.zone)))})
        for name, limit in supply.limits.items()
    }
    changes = {
        "limits": limits,
        "central": changed(supply.central, "zones_eur_per_mwh"),
        "onsite": changed(supply.onsite, "zones_eur_per_mwh"),
        "emissions": changed(supply.emissions, "zones_g_per_mj"),
        "renewable": supply.renewable.model_copy(update={"exempt_zones": exempt}),
    }
    return changed(supply, "price_factors").model_copy(update=changes)
