"""What is bundled of Europe: facts by country, and the outlines of the bidding zones."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Annotated

from pydantic import BaseModel, BeforeValidator

from h2supply import files
from h2supply.config.base import BUNDLED_DIR
from h2supply.errors import InputError, suggestion

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd

FOLDER = BUNDLED_DIR / "europe"
HOME = "SE"  # the country of the defaults
DRAWN = ("AL", "IE", "LU", "ME", "MK", "XK")  # for which entsoe-py has no outline
# Over 90% renewable, so that Article 4(1) of Regulation (EU) 2023/1184 asks for no PPA there.
EXEMPT_ZONES = ("NO1", "NO2", "NO3", "NO4", "NO5", "SE1", "SE2")
_OWN_TOWN_KM, _NEAR_TOWN_KM = 5, 50
HOME_KG_PER_PERSON = 2.89  # a year: the default fleets, over the 10.55 million people of 2023


class Country(BaseModel, frozen=True, defer_build=True):
    """A row of countries.csv. Prices are without VAT."""

    code: str
    name: str
    zones: Annotated[tuple[str, ...], BeforeValidator(str.split)]
    utc_offset_hours: int
    in_eu: bool
    people: int
    km2: int
    grid_g_per_mj: float
    grid_source: str
    large_eur_per_mwh: float  # network charges
    medium_eur_per_mwh: float
    retail_eur_per_kwh: float
    power_source: str
    diesel_eur_per_litre: float
    diesel_source: str


@cache
def countries() -> dict[str, Country]:
    with (FOLDER / "countries.csv").open(encoding="utf-8", newline="") as file:
        return {row["code"]: Country.model_validate(row) for row in csv.DictReader(file)}


def country(text: str) -> Country:
    """Return the country that has this code or English name."""
    known = {"el": countries()["GR"]}  # as the EU writes it
    for each in countries().values():
        known |= dict.fromkeys([each.code.lower(), each.name.lower().removeprefix("the ")], each)
    if found := known.get(text.lower().removeprefix("the ")):
        return found
    hint = suggestion(text.lower(), [name for name in known if len(name) > 2])
    hint = hint if hint.endswith("?") else f"There are {', '.join(countries())}."
    raise InputError(f"No data are bundled for the country '{text}'. {hint}")


def countries_of(zones: Iterable[str], among: Iterable[Country] = ()) -> dict[str, Country]:
    """Return the country of each zone that lies in a country `among` these, by default any.

    A zone that countries share goes to the one with the most people.
    """
    from h2supply.readers.words.zones import known_zone

    by_size = sorted(among or countries().values(), key=lambda each: each.people)
    owners = {zone: each for each in by_size for zone in (each.code, *each.zones)}
    return {zone: owners[code] for zone in zones if (code := known_zone(zone) or zone) in owners}


def countries_at(places: pd.DataFrame) -> dict[str, Country]:
    """Return the country of each zone in the places' column `zone`.

    A zone whose name is not known gets its country from the position of its first place. A zone
    that countries share goes to the country where most of its places lie.
    """
    from h2supply import geo

    found = countries_of(places["zone"].unique())
    for zone, largest in found.items():
        sharing = [each.code for each in countries().values() if each.zones == largest.zones]
        if len(sharing) > 1:
            shapes = zone_shapes().set_index("country").loc[sharing]
            inside = places[places["zone"] == zone].reset_index(drop=True)
            found[zone] = countries()[geo.nearest_shape(inside, shapes)["shape"].mode()[0]]
    if len(others := places[~places["zone"].isin(found)].drop_duplicates("zone")):
        nearest = geo.nearest_shape(others, zone_shapes().set_index("country"))
        pairs = zip(others["zone"], nearest["shape"], nearest["distance_km"], strict=True)
        found |= {zone: countries()[code] for zone, code, km in pairs if km < 5}
    return dict(sorted(found.items()))


def country_codes(places: pd.DataFrame) -> pd.Series:
    """Return the country code of each place, where it is known.

    The bundled borders are coarse, so a town nearby is the best evidence. Towns are also bundled
    for some countries that `countries` does not have.
    """
    from h2supply import geo

    towns = _towns()
    found, km = geo.nearest_place(places, towns)
    of_town = towns["country"].iloc[found].set_axis(places.index)
    shapes = geo.nearest_shape(places, zone_shapes().set_index("country"))
    of_shape = shapes["shape"].where(shapes["distance_km"] == 0)
    return (
        of_town.where(km <= _OWN_TOWN_KM)
        .fillna(of_shape)
        .fillna(of_town.where(km <= _NEAR_TOWN_KM))
    )


@cache
def _towns() -> pd.DataFrame:
    return files.read_csv(FOLDER / "towns.csv", ("name", "country"))


def abroad(places: pd.DataFrame) -> dict[str, Country]:
    return {zone: each for zone, each in countries_at(places).items() if each.code != HOME}


@cache
def zone_shapes() -> gpd.GeoDataFrame:
    """Return the bundled outlines of Europe's bidding zones, by name.

    A zone has a row for each of its countries.
    """
    import geopandas as gpd

    return gpd.read_parquet(FOLDER / "zones.parquet").set_index("zone").rename_axis("name")
