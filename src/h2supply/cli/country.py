"""The configuration of a study of one or more European countries."""

import csv
import json
from collections.abc import Sequence
from math import ceil, sqrt
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from h2supply.config.load import defaults
from h2supply.config.reading import Reading
from h2supply.config.renewable import LOW_CARBON_G_PER_MJ
from h2supply.errors import InputError, listing
from h2supply.inputs import europe
from h2supply.inputs.europe import Country
from h2supply.readers.timeseries.series import read_prices

_TOWNS = 350  # about as many as are kept apart, however large the region
_FINEST_KM = 8
_WORTH_EUR_PER_KG = 13


def zones_of(countries: Sequence[Country]) -> list[str]:
    return list(dict.fromkeys(zone for each in countries for zone in each.zones))


def require_prices(countries: Sequence[Country], paths: Sequence[Path]) -> float:
    """Require prices for all the zones of these countries, and return their mean in EUR/MWh."""
    zones = zones_of(countries)
    if not paths:
        raise InputError(
            f"--prices: day-ahead prices are needed for {listing(zones, 99)}, best for a year. "
            "They are free from ENTSO-E's Transparency Platform (transparency.entsoe.eu, under "
            "Market, Energy Prices) and from energy-charts.info. Give the files as they come."
        )
    prices = read_prices(paths, Reading(utc_offset_hours=countries[0].utc_offset_hours), zones)
    return float(prices.mean().mean())


def worth_eur_per_kg(eur_per_mwh: float) -> int:
    """Return what hydrogen is assumed to be worth, in EUR/kg, at this power price with its fees.

    Where power is so expensive that nothing would sell at the usual worth, it is a tenth above a
    rough cost at the pump.
    """
    return max(_WORTH_EUR_PER_KG, ceil(1.1 * (3 + 0.052 * eur_per_mwh)))


def configuration(
    countries: Sequence[Country], prices: Sequence[str], eur_per_mwh: float = 0
) -> str:
    """Return the text of config.yaml for a study of these countries.

    The first country gives the clock, and the figures for which a zone has none of its own.
    """
    first, people = countries[0], sum(each.people for each in countries)
    zones = zones_of(countries)
    owners = europe.countries_of(zones, among=countries)
    others = {zone: each for zone, each in owners.items() if each != first}
    fleets = defaults()["demand"]["fleets"]

    def by_zone(fact: str) -> str:
        return json.dumps({zone: getattr(each, fact) for zone, each in others.items()})

    def mean(fact: str) -> float:
        return round(float(sum(getattr(c, fact) * c.people for c in countries)) / people, 3)

    with (europe.FOLDER / "wind_speed.csv").open(encoding="utf-8") as file:
        has_weather = set(zones) <= set(next(csv.reader(file)))
    text = (Path(__file__).parent / "templates" / "country.yaml").read_text(encoding="utf-8")
    environment = Environment(undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(text).render(
        run="-".join(each.code.lower() for each in countries),
        names=" and ".join(each.name for each in countries),
        countries=countries,
        first=first,
        others=others,
        zones=zones,
        people=people,
        spacing_km=max(round(sqrt(sum(c.km2 for c in countries) / _TOWNS / 2)), _FINEST_KM),
        kg_per_person=europe.HOME_KG_PER_PERSON,
        fleets=fleets,
        usual_worth=_WORTH_EUR_PER_KG,
        worth=worth_eur_per_kg(eur_per_mwh + mean("large_eur_per_mwh")),
        prices=prices,
        by_zone=by_zone,
        mean=mean,
        has_weather=has_weather,
        in_eu=any(each.in_eu for each in countries),
        outside_eu=[each.name for each in countries if not each.in_eu],
        exempt=[zone for zone in zones if zone in europe.EXEMPT_ZONES],
        needs_new_plants=any(each.grid_g_per_mj >= LOW_CARBON_G_PER_MJ for each in countries),
    )
