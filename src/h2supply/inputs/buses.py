"""Places on a user's own network, whose buses take the place of zones."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from h2supply import files, geo
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.readers.words.zones import respell


def read_buses(path: files.PathLike) -> pd.DataFrame:
    """`lat, lon` and the bidding zone, as `area`, by name. Any of them may be missing."""
    table = files.read_csv(path, ("name", "area")).set_index("name")
    return table.astype({"lat": float, "lon": float})


def at_buses(
    places: pd.DataFrame, buses: pd.DataFrame, reading: Reading, source: str
) -> pd.DataFrame:
    """With a bus as each one's `zone`: the one that it names, or else the nearest."""
    stated = places.reindex(columns=["zone"])["zone"].dropna().astype(str)
    areas = list(buses["area"].dropna().unique()) if "area" in buses else []
    spelt = pd.Series(respell(stated, [*areas, *buses.index]), stated.index, dtype=object)
    spelt = spelt.mask(stated.isin(buses.index), stated)
    if len(unknown := spelt[~spelt.isin([*buses.index, *areas])]):
        raise InputError(
            f"{source}: {unknown.index[0]} is in the zone '{unknown.iloc[0]}', which is no bus of "
            f"electricity in the network. Leave it empty for the nearest. "
            + suggestion(unknown.iloc[0], buses.index)
        )
    zone = spelt[spelt.isin(buses.index)].reindex(places.index)
    if len(rest := places[zone.isna()]):
        zone[rest.index] = _nearest(rest, buses.dropna(subset="lat"), reading, source)
    return places.assign(zone=zone.astype("str"))


def _nearest(places: pd.DataFrame, buses: pd.DataFrame, reading: Reading, source: str) -> pd.Index:
    """A coarse network reaches as far as its buses lie apart."""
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
    if len(far := places.index[km > most_km]):
        raise InputError(
            f"{source}: {listing(far)} is far from every bus of the network: {far[0]} by "
            f"{km[km > most_km][0]:,.0f} km, where {most_km:,.0f} are allowed. Check its position, "
            "or name its bus in the column zone."
        )
    return buses.index[found]


def by_bus(supply: Supply, areas: pd.Series) -> Supply:
    """What its settings say of a bidding zone then holds for these buses in it."""

    def spread(values: Mapping[str, Any]) -> dict[str, Any]:
        inherited = {bus: values[area] for bus, area in areas.items() if area in values}
        own = {key: value for key, value in values.items() if key in areas or key not in set(areas)}
        return inherited | own

    def changed(section: Any, key: str) -> Any:
        return section.model_copy(update={key: spread(getattr(section, key))})

    exempt = list(spread(dict.fromkeys(supply.renewable.exempt_zones)))
    changes = {
        "central": changed(supply.central, "zones_eur_per_mwh"),
        "onsite": changed(supply.onsite, "zones_eur_per_mwh"),
        "emissions": changed(supply.emissions, "zones_g_per_mj"),
        "renewable": supply.renewable.model_copy(update={"exempt_zones": exempt}),
    }
    return changed(supply, "price_factors").model_copy(update=changes)
