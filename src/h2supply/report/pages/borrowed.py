"""What a plan for another country takes over from Sweden."""

import pandas as pd

from h2supply.config import costing
from h2supply.config.load import defaults
from h2supply.config.merge import lookup
from h2supply.errors import listing
from h2supply.inputs import europe
from h2supply.supply.data.borrowed import at_swedish_fees
from h2supply.supply.results.archive import supply_of
from h2supply.supply.results.result import Result


def swedish_fees(result: Result) -> dict[str, europe.Country]:
    """Return the zones abroad in which a result's plants pay some of Sweden's tariff."""
    plants = pd.concat(part.plants for part in result.parts)
    is_onsite = plants["kind"] == "onsite"
    return at_swedish_fees(supply_of(result), plants[is_onsite], plants[~is_onsite])


def from_sweden(result: Result) -> list[str]:
    """Return, in words, each assumption that a plan for another country takes from Sweden.

    The list is empty for a plan in Sweden, or outside Europe.
    """
    places = pd.concat(table for part in result.parts for table in (part.plants, part.served))
    if not (result.is_planning and europe.abroad(places)):
        return []
    settings = result.summary["settings"]
    supply = supply_of(result)
    sited = "fleets" in settings.get("demand", {}) and not lookup(settings, "demand.stations.file")
    kg, fees = lookup(settings, "demand.kg_per_person_year"), swedish_fees(result)
    station_eur = supply.station.reference_investment_eur
    factor_zones = result.summary.get("emissions", {}).get("zones_at_swedish_factor", [])
    found = {
        f"the grid's tariffs, in {listing(fees)}": fees,
        f"the grid's emissions, in {listing(factor_zones)}": factor_zones,
        f"a station's cost, {station_eur / 1e6:g} M EUR for 1 t a day": result.has_stations
        and station_eur == costing.preset("station.reference_investment_eur"),
        f"demand, at {kg} kg a year for each person": sited and kg == europe.HOME_KG_PER_PERSON,
        "the shares of trucks and cars" if kg else "the fleets of trucks and cars": sited
        and settings["demand"]["fleets"] == defaults()["demand"]["fleets"],
        "the temperature that seasonal demand follows": lookup(settings, "demand.profile")
        == "seasonal"
        and "sweden" in str(lookup(settings, "weather.temperature"))
        and not lookup(settings, "series.temperature"),
    }
    return [words for words, applies in found.items() if applies]
