"""How much of each kind of generator stands where in the study year."""

import logging

import pandas as pd

from h2supply import geo
from h2supply.config.market import Generator, PlantList
from h2supply.config.settings import Settings
from h2supply.errors import InputError, suggestion
from h2supply.inputs import grid, region
from h2supply.readers.geodata.plants import is_turbine_register, read_plants, read_turbines

logger = logging.getLogger(__name__)


def capacity_by_bus(name: str, generator: Generator, settings: Settings) -> pd.DataFrame:
    """Return a table of `zone`, `bus` and `capacity_mw` for one kind of generator.

    The bus is empty where only the zone is known.
    """
    if generator.plants:
        existing = _at_buses(_standing(name, generator.plants, settings), settings)
    else:
        existing = _in_zones(generator.capacity_mw)
    added = _in_zones(generator.additions_mw)
    if total := generator.total:
        growth = (1 + total.growth_per_year) ** (settings.horizon.year - total.year)  # (4.38)
        rest_mw = total.capacity_mw * growth - added["capacity_mw"].sum()
        if rest_mw < 0 or not existing["capacity_mw"].any():
            raise InputError(
                f"market.generators.{name}.total: {total.capacity_mw * growth:,.0f} MW in "
                f"{settings.horizon.year} must exceed additions_mw, and needs capacity to scale."
            )
        existing["capacity_mw"] *= rest_mw / existing["capacity_mw"].sum()
    return pd.concat([existing, added], ignore_index=True)


def _in_zones(capacity_mw: dict[str, float]) -> pd.DataFrame:
    table = (
        pd.Series(capacity_mw, dtype=float, name="capacity_mw").rename_axis("zone").reset_index()
    )
    return table.astype({"zone": str}).assign(bus="")[["zone", "bus", "capacity_mw"]]


def _standing(name: str, listed: PlantList, settings: Settings) -> pd.DataFrame:
    year = listed.year or settings.horizon.year
    if is_turbine_register(listed.file, settings.reading):
        plants = read_turbines(listed.file, settings.reading).rename(
            columns={"year_built": "year_in"}
        )
        plants = plants[plants["status"] == "built"].fillna({"capacity_mw": listed.unknown_mw})
        _warn_if_set(name, listed, ("carrier", "country"), "is a register of wind turbines")
    else:
        plants = read_plants(listed.file, settings.reading, listed.country)
        carrier = (listed.carrier or name).lower()
        if not (matching := (plants["carrier"] == carrier) | (plants["fuel"] == carrier)).any():
            hint = suggestion(carrier, plants["fuel"].unique())
            raise InputError(f"{listed.file}: no plant has the carrier '{carrier}'. {hint}")
        plants = plants[matching]
        _warn_if_set(name, listed, ("unknown_mw",), "is no register of wind turbines")
    if plants[["year_in", "year_out"]].isna().all(axis=None):
        _warn_if_set(name, listed, ("year",), "does not say when these plants stood")
    plants = plants[~(plants["year_in"] > year) & ~(plants["year_out"] <= year)]
    if (shapes := region.zone_shapes(settings)) is not None and len(plants):
        # The file may cover other regions too. Offshore farms lie well outside the outlines.
        km = geo.nearest_shape(plants, shapes)["distance_km"]
        if outside := int((km > settings.reading.area_margin_km).sum()):
            logger.warning(
                "%s: left out %d plants that lie outside the region.", listed.file, outside
            )
        plants = plants[km <= settings.reading.area_margin_km]
    if plants.empty:
        raise InputError(f"{listed.file}: no {name} plant stands in the region in {year}.")
    return plants


def _warn_if_set(name: str, listed: PlantList, keys: tuple[str, ...], but: str) -> None:
    for key in keys:
        if getattr(listed, key):
            logger.warning(
                "market.generators.%s.plants.%s: ignored, since %s %s.", name, key, listed.file, but
            )


def _at_buses(plants: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    if (buses := grid.buses(settings)) is None:
        placed = plants.assign(zone=region.zone_of(plants, settings), bus="")
    else:
        nearest = geo.distances_km(plants, buses).idxmin(axis=1)
        placed = plants.assign(zone=nearest.map(buses["zone"]), bus=nearest)
    return placed.groupby(["zone", "bus"], as_index=False)["capacity_mw"].sum()
