"""Plants that stand already. Each is one or more blocks, which were built at different times."""

import logging
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2supply.config.supply import STEPS, Supply
from h2supply.errors import InputError, listing, suggestion
from h2supply.finance import HOURS_PER_DAY

logger = logging.getLogger(__name__)

ONSITE_SUFFIX = " (on site)"
Place = tuple[str, str]  # `central` and a site, or `onsite` and a station
STANDS_AT = {  # by the kind of a plant
    **dict.fromkeys(["central", "source", "extension"], "central"),
    **dict.fromkeys(["onsite", "works"], "onsite"),
}
_ROUNDING = 1e-8  # of a capacity that has been through a file


class Block(NamedTuple):
    """One vintage of a plant. Where its costs are missing, it costs what a new one would."""

    carrier: str
    capacity_kg_per_day: float  # at full output
    built: float
    lifetime_years: float
    electrolyser_eur_per_year: float
    conversion_eur_per_year: float


# Tables give an electrolyser's size in MW, and a source's in kg a day.
COLUMNS = ["name", "kind", "carrier", "capacity_mw", *Block._fields[2:], "capacity_kg_per_day"]


def added(capacity: Any, existing: Any) -> Any:
    """Return the part of a capacity that is new, in any unit. A rounding error is not new."""
    return np.where(capacity > existing * (1 + _ROUNDING), capacity - existing, 0.0)[()]


def host_of(plant: str, stations: pd.Index) -> str:
    """Return the name of the station after which an on-site plant is named."""
    while plant not in stations and plant.endswith(ONSITE_SUFFIX):
        plant = plant.removesuffix(ONSITE_SUFFIX)
    return plant


def blocks_by_place(
    existing: pd.DataFrame | None, electrolysis_kwh_per_kg: float
) -> dict[Place, tuple[Block, ...]]:
    blocks: dict[Place, tuple[Block, ...]] = {}
    for row in [] if existing is None else existing.to_dict("records"):
        if row["kind"] != "source":
            kg_per_h = 1000 * row["capacity_mw"] / electrolysis_kwh_per_kg
            row["capacity_kg_per_day"] = HOURS_PER_DAY * kg_per_h
        place = STANDS_AT[row["kind"]], row["name"]
        blocks[place] = (*blocks.get(place, ()), Block(*(row[field] for field in Block._fields)))
    return blocks


def kind_at(places: pd.DataFrame, name: str, usual: str) -> str:
    """Return the kind of plant that a site or a station would have, which defaults to `usual`."""
    own = places.at[name, "kind"] if "kind" in places and name in places.index else usual
    return own if own in STANDS_AT else usual


def checked_existing(
    table: pd.DataFrame | None,
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    supply: Supply,
    source: str,
) -> pd.DataFrame | None:
    """Return the vintages that still stand, named after their site or station, in `COLUMNS`."""
    if table is None:
        return None
    if supply.minimum_output or supply.formulation == "hourly":
        raise InputError(
            f"{source}: existing plants need the decomposed formulation, without a minimum output."
        )
    table = table.reindex(columns=[*COLUMNS, "lat"]).astype(dict.fromkeys(COLUMNS[3:], float))
    is_source = table["kind"] == "source"
    if len(unsized := table["name"][is_source & table["capacity_kg_per_day"].isna()]):
        raise InputError(
            f"{source}: {listing(unsized)} is a source, which has no electrolyser. Give its size "
            "in a column capacity_kg_per_day."
        )
    size = table["capacity_mw"].mask(is_source, table["capacity_kg_per_day"])
    table = _standing(table[size > 0], supply, source)
    hosts = table["name"].map(lambda name: host_of(name, stations.index))
    usual = np.where(
        ~table["name"].isin(sites.index) & hosts.isin(stations.index), "onsite", "central"
    )
    if supply.design == "decentralised":
        usual[:] = "onsite"
    kind = table["kind"].astype(object).fillna(pd.Series(usual, table.index))
    is_onsite = kind.map(STANDS_AT) == "onsite"
    carrier = np.where(is_onsite | (supply.carrier == "best"), "gas", supply.carrier)
    table = table.assign(
        kind=kind,
        name=table["name"].mask(is_onsite, hosts),
        carrier=table["carrier"].astype(object).fillna(pd.Series(carrier, table.index)),
    )
    for (kind, name), blocks in table.groupby(["kind", "name"]):
        places = stations if STANDS_AT.get(str(kind)) == "onsite" else sites
        if fault := _fault(str(kind), str(name), blocks, places, supply):
            raise InputError(f"{source}: the plant at {name} {fault}")
    return table[COLUMNS].reset_index(drop=True)


def _standing(table: pd.DataFrame, supply: Supply, source: str) -> pd.DataFrame:
    life = table["lifetime_years"].fillna(supply.electrolyser.lifetime_years)
    is_dated, has_own_life = table["built"].notna(), life != supply.electrolyser.lifetime_years
    if supply.year is None:
        if (is_dated | has_own_life).any():
            logger.warning(
                f"{source}: `built` and `lifetime_years` are not used, so no plant retires. Set "
                "supply.year to the year of this plan."
            )
        return table
    if not is_dated.all():
        logger.warning(
            f"{source}: has no year `built` for {listing(table['name'][~is_dated].unique())}, so "
            "they never retire. An earlier plan has one if it was made with supply.year."
        )
    if len(later := table[table["built"] > supply.year]):
        logger.warning(
            f"{source}: left out {later['capacity_mw'].sum():,.1f} MW that are built after the "
            f"plan's year, {supply.year}, at {listing(later['name'].unique())}."
        )
        table, life = table.drop(later.index), life.drop(later.index)
    end = table["built"] + life
    if len(gone := table[end <= supply.year]):
        logger.info(
            f"By {supply.year}, {gone['capacity_mw'].sum():.1f} MW have reached the end of their "
            f"life, at {listing(gone['name'].unique())}."
        )
    return table.drop(gone.index)


def _fault(
    kind: str, name: str, blocks: pd.DataFrame, places: pd.DataFrame, supply: Supply
) -> str | None:
    mw, carriers = blocks["capacity_mw"].sum(), list(blocks["carrier"].unique())
    if kind not in STANDS_AT:
        return f"is of the kind '{kind}', which is neither central nor onsite."
    stated, kind = kind, STANDS_AT[kind]
    excluding_design = {"central": "decentralised", "onsite": "centralised"}[kind]
    if supply.design == excluding_design and stated != "works":
        return f"is {kind}, which the {supply.design} design has no place for. Choose `mixed`."
    if name not in places.index:
        what = {"central": "site", "onsite": "station", "source": "source"}.get(stated, "works")
        return f"stands at no known {what}. {suggestion(name, map(str, places.index))}"
    if (own := kind_at(places, name, kind)) != stated:
        return f"is of the kind {stated}, but what stands there can only be of the kind {own}."
    if len(carriers) > 1:
        return f"has the carriers {listing(carriers)}, but a site has one plant of one carrier."
    allowed = list(STEPS) if supply.is_planning else [supply.carrier]
    if carriers[0] not in (allowed := ["gas"] if kind == "onsite" else allowed):
        return f"has the carrier '{carriers[0]}', where it can only have {' or '.join(allowed)}."
    limits = {"supply.central.max_mw": supply.central.max_mw}
    if stated == "source":
        return None
    if supply.is_planning and "max_mw" in places:
        limits["its site's max_mw"] = places.at[name, "max_mw"]
    # A plant with a position stands whatever its size. Without one, its name may be mistaken.
    for label, limit in limits.items() if kind == "central" and blocks["lat"].isna().all() else ():
        if mw > limit * (1 + _ROUNDING):
            return f"has {mw:g} MW, which is above {label} of {limit:g}."
    return None
