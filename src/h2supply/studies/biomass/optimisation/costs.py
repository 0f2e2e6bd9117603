"""The cost functions, equations (2) to (8). Amounts may be numbers, arrays or labelled series."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from h2supply.finance import DAYS_PER_YEAR, annuity
from h2supply.studies.biomass.config.economics import Economics, Part

Amount = Any


@dataclass(frozen=True)
class Cost:
    """An investment, and what is paid each year."""

    capital_usd: Amount = 0.0
    repayment_usd_per_year: Amount = 0.0
    om_usd_per_year: Amount = 0.0
    electricity_usd_per_year: Amount = 0.0
    diesel_usd_per_year: Amount = 0.0

    @property
    def usd_per_year(self) -> Amount:
        return sum(self._items[1:])

    @property
    def _items(self) -> list[Amount]:
        return [getattr(self, field.name) for field in fields(self)]

    def __add__(self, other: Cost) -> Cost:
        return Cost(*(a + b for a, b in zip(self._items, other._items, strict=True)))

    def __mul__(self, count: Amount) -> Cost:
        return Cost(*(item * count for item in self._items))

    def total(self) -> Cost:
        return Cost(*(float(np.sum(np.asarray(item))) for item in self._items))


def hydrogen_kg_per_tonne(e: Economics) -> float:
    """Return the kg of hydrogen made from a wet tonne of straw that reaches the gasifier."""
    straw_mj = 1000 * (1 - e.straw.moisture) * e.straw.hhv_gj_per_dry_tonne
    return e.gasifier.efficiency * straw_mj / e.hydrogen_hhv_mj_per_kg


def capacity_per_harvest(e: Economics) -> float:
    """Return the gasifier capacity, in kg/day, that a harvest of one tonne a year keeps busy."""
    kg_per_day = (1 - e.straw.loss) * hydrogen_kg_per_tonne(e) / DAYS_PER_YEAR
    return kg_per_day / e.gasifier.capacity_factor


def sent_per_capacity(e: Economics, mode: str) -> float:
    """Return the mean flow out of a terminal per unit of the gasifier capacity that feeds it."""
    return e.gasifier.capacity_factor * (1 - e.chain(mode).terminal.loss)


def sold_per_sent(e: Economics, mode: str) -> float:
    return 1 - e.chain(mode).station.loss


def sold_per_capacity(e: Economics, mode: str) -> float:
    return sent_per_capacity(e, mode) * sold_per_sent(e, mode)


def straw(e: Economics, tonnes_per_year: Amount, radius_km: Amount, haul_km: Amount) -> Cost:
    """Return the cost of harvesting, storing and hauling straw: equation (2)."""
    s = e.straw
    usd = s.harvest_usd_per_tonne + s.storage_usd_per_tonne + s.loading_usd_per_tonne
    usd = usd + s.harvest_usd_per_tonne_km * radius_km + s.haul_usd_per_tonne_km * haul_km
    gallons = (
        s.diesel_gallons_per_tonne
        + s.harvest_diesel_gallons_per_tonne_km * radius_km
        + s.haul_diesel_gallons_per_tonne_km * haul_km
    )
    diesel_usd = gallons * e.diesel_usd_per_gallon
    return Cost(om_usd_per_year=usd, diesel_usd_per_year=diesel_usd) * tonnes_per_year


def gasifier(e: Economics, capacity_kg_per_day: Amount) -> Cost:
    """Return the cost of a gasifier, less the electricity that it sells: equation (3)."""
    g = e.gasifier
    tonnes_per_day = capacity_kg_per_day / hydrogen_kg_per_tonne(e)
    plant_usd = g.capital_usd * (tonnes_per_day / g.reference_tonnes_per_day) ** g.exponent
    store_usd = g.storage_days * g.storage_usd_per_tonne * tonnes_per_day
    handling_usd = g.handling_usd_per_tonne * tonnes_per_day * g.capacity_factor * DAYS_PER_YEAR
    return (
        _asset(e, plant_usd + store_usd, g.lifetime_years, g.om_share)
        + Cost(om_usd_per_year=handling_usd)
        + _electricity(e, -g.export_kwh_per_kg, capacity_kg_per_day * g.capacity_factor)
    )


def terminal(e: Economics, mode: str, capacity_kg_per_day: Amount) -> Cost:
    """Return the cost of a terminal, given the gasifier capacity that feeds it: equation (4)."""
    design = e.chain(mode).terminal
    output = capacity_kg_per_day * e.gasifier.capacity_factor
    sizes = {
        "capacity": capacity_kg_per_day,
        "output": output,
        "peak": output / e.terminal_capacity_factor,
    }
    parts = _parts(e, ((part, sizes[part.sized_on]) for part in design.parts.values()))
    return parts + _electricity(e, design.electricity_kwh_per_kg, output)


def cabs(e: Economics, mode: str, capacity_kg_per_day: Amount) -> Cost:
    """Return the cost of cabs, drivers and any trailers that never leave a cab: equation (5)."""
    t = e.truck(mode)
    one = _asset(e, t.cab_usd, t.cab_lifetime_years, t.om_share)
    one += Cost(om_usd_per_year=t.labour_usd_per_year) + _trailer(e, mode) * (not t.trailers_stay)
    return one * (capacity_kg_per_day / t.capacity_kg_per_day)


def parked_trailers(e: Economics, mode: str, sold_kg_per_day: Amount, size: Amount) -> Cost:
    """Return the cost of the trailers that serve as storage at stations: equations (5) and (21)."""
    t = e.truck(mode)
    trailers = (size / t.load_kg + 1) * station_count(e, mode, sold_kg_per_day, size)
    return _trailer(e, mode) * (trailers * t.trailers_stay)


def driving(e: Economics, mode: str, km_per_year: Amount) -> Cost:
    t = e.truck(mode)
    diesel_usd = t.diesel_gallons_per_km * e.diesel_usd_per_gallon
    return Cost(om_usd_per_year=t.upkeep_usd_per_km, diesel_usd_per_year=diesel_usd) * km_per_year


def trips_to_city(e: Economics, mode: str, sent_kg_per_day: Amount, road_km: Amount) -> Cost:
    """Return the cost of driving each load to a city and back: equations (5) and (23)."""
    loads_per_year = DAYS_PER_YEAR * sent_kg_per_day / e.truck(mode).load_kg
    return driving(e, mode, 2 * road_km * loads_per_year)


def trips_in_city(e: Economics, mode: str, sold_kg_per_day: Amount, radius_km: Amount) -> Cost:
    loads_per_year = DAYS_PER_YEAR * sold_kg_per_day / e.truck(mode).sold_kg
    return driving(e, mode, 2 * e.city.truck_km_per_radius_km * radius_km * loads_per_year)


def rural_pipe(e: Economics, km: Amount) -> Cost:
    """Return the cost of pipelines outside the cities: equations (6) and (7)."""
    p = e.pipeline
    return _asset(e, p.rural_usd_per_km * km, p.lifetime_years, p.om_share)


def urban_pipe(e: Economics, km: Amount) -> Cost:
    p = e.pipeline
    return _asset(e, p.urban_usd_per_km * km, p.lifetime_years, p.om_share)


def whole_city_pipe_km(
    e: Economics, demand_kg_per_day: Amount, size: Amount, radius_km: Amount
) -> Amount:
    """Return the km of the pipe network that reaches stations for all of a city's demand."""
    count = station_count(e, "pipeline", demand_kg_per_day, size)
    return e.city.pipe_km_per_radius_km * radius_km * count**e.city.pipe_exponent


def share_of_city_pipe(e: Economics, share_of_demand: Amount) -> Amount:
    spread = e.city.partly_piped == "spread"
    return share_of_demand**e.city.pipe_exponent if spread else share_of_demand


def station_count(e: Economics, mode: str, sold_kg_per_day: Amount, size: Amount) -> Amount:
    """Return the number of stations that these sales need, which like all counts is fractional.

    `size` is a station's size in kg/day, before the mode's own limit is applied.
    """
    return sold_kg_per_day / _station_size(e, mode, size)


def stations(e: Economics, mode: str, sold_kg_per_day: Amount, size: Amount) -> Cost:
    """Return the cost of the refuelling stations that these sales need: equation (8)."""
    design, size = e.chain(mode).station, _station_size(e, mode, size)
    rent_usd = design.rent_usd_per_year + design.rent_usd_per_year_per_kg_per_day * size
    one = (
        _parts(e, ((part, size) for part in design.parts.values()))
        + Cost(om_usd_per_year=rent_usd)
        + _electricity(e, design.electricity_kwh_per_kg, size)
    )
    return one * station_count(e, mode, sold_kg_per_day, size)


def _station_size(e: Economics, mode: str, size: Amount) -> Amount:
    return np.minimum(size, e.chain(mode).station.max_kg_per_day or np.inf)


def _trailer(e: Economics, mode: str) -> Cost:
    t = e.truck(mode)
    return _asset(e, t.trailer_usd, t.trailer_lifetime_years, t.om_share)


def _parts(e: Economics, sized: Iterable[tuple[Part, Amount]]) -> Cost:
    cost = Cost()
    for part, kg_per_day in sized:
        usd = part.count * part.installation * part.usd * (part.size * kg_per_day) ** part.exponent
        cost += _asset(e, usd, part.lifetime_years, part.om_share)
    return cost


def _asset(e: Economics, usd: Amount, lifetime_years: float, om_share: float) -> Cost:
    return Cost(usd, usd * annuity(e.discount_rate, lifetime_years), usd * om_share)


def _electricity(e: Economics, kwh_per_kg: float, kg_per_day: Amount) -> Cost:
    kwh_per_year = kwh_per_kg * kg_per_day * DAYS_PER_YEAR
    return Cost(electricity_usd_per_year=e.electricity_usd_per_kwh * kwh_per_year)
