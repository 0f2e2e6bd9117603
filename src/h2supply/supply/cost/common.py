"""The cost terms and formulas that both costings have. Brackets cite the thesis's equations."""

from collections.abc import Iterator
from math import log2

import numpy as np

from h2supply.config.supply import Asset, Carrier, Converter, Station, Supply
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.cost.rules import Assets, Blocks, Holding, Term
from h2supply.supply.cost.uses import Amount, Delivery, PlantUse
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem


def electrolyser_investment_eur(supply: Supply, mw: Amount) -> Amount:
    """Return the investment in an electrolyser. In (4.3) its exponent is 1."""
    unit = supply.electrolyser
    scaling_mw = mw if unit.scale_ends_mw is None else np.minimum(mw, unit.scale_ends_mw)
    scale = (scaling_mw / unit.reference_mw) ** unit.scale_exponent
    if unit.scale_ends_mw is not None:  # The tangent takes over.
        scale = scale * (1 + unit.scale_exponent * (mw - scaling_mw) / unit.scale_ends_mw)
    return 1000 * unit.investment_eur_per_kw * unit.reference_mw * scale


def step_investment_eur(step: Converter, t_per_day: Amount) -> Amount:
    """Return the investment in a step of conversion, such as a liquefier."""
    scale = (t_per_day / step.reference_t_per_day) ** step.scale_exponent
    return step.reference_investment_eur * scale


def standard_station_eur(station: Station, carrier: Carrier, count: float) -> float:
    """Return the investment in one standard station, when `count` of them are built (4.36)."""
    size = station.capacity_kg_per_day / station.reference_kg_per_day
    learning = (1 - station.learning_rate) ** log2(size * max(count, 1) / station.reference_count)
    reference = station.installation_factor * station.reference_investment_eur
    return reference * carrier.station_cost_factor * size**carrier.station_scale_exponent * learning


def station_energy_eur(problem: Problem, to: Delivery, kwh_per_kg: float) -> Amount:
    """Return what a station pays a year for this much electricity, and for its heat (4.9)."""
    station = problem.supply.station
    power = kwh_per_kg * station.electricity_eur_per_kwh
    heat = to.mode.carrier.station_heat_kwh_per_kg * station.heat_eur_per_kwh
    return DAYS_PER_YEAR * to.kg_per_day * (power + heat) * to.dispenses


def truck_hours(to: Delivery, trips: Amount) -> Amount:
    return trips * (2 * to.driving_h + to.mode.carrier.handling_h)


def fleet(problem: Problem, to: Delivery, trucks: Amount) -> Iterator[Holding]:
    """Yield so many trucks, a trailer for each, and the trailers that are parked at the station."""
    transport, carrier = problem.supply.transport, to.mode.carrier
    trailers = trucks + to.units * carrier.parked_trailers
    truck, trailer, factor = transport.truck, carrier.trailer, transport.cost_factor
    yield Holding("truck", "", trucks, factor * truck.investment_eur, truck)
    yield Holding("trailer", to.mode.name, trailers, factor * trailer.investment_eur, trailer)


def driving_eur(problem: Problem, to: Delivery, trips: Amount) -> Amount:
    """Return the fuel, tolls, fares and wages of so many round trips, (4.10) to (4.13)."""
    transport = problem.supply.transport
    fares = to.ferry_km * (transport.ferry_eur_per_km or 0)
    road = trips * 2 * ((to.distance_km - to.ferry_km) * transport.eur_per_km + fares)
    return transport.cost_factor * (road + truck_hours(to, trips) * transport.wage_eur_per_h)


def _electrolyser(
    supply: Supply, plant: Technology, kg_per_day: Amount
) -> Iterator[tuple[Amount, Asset]]:
    """Yield the investment in a plant's electrolyser, in EUR, with its financial terms.

    An extension pays only what it adds to the investment of its works.
    """
    whole_eur = electrolyser_investment_eur(
        supply, plant.beside_mw + plant.electrolyser_mw(kg_per_day)
    )
    yield whole_eur - electrolyser_investment_eur(supply, plant.beside_mw), supply.electrolyser


def _electrolysis_power(problem: Problem, plant: PlantUse) -> Amount:
    """Return the yearly cost of the electricity for electrolysis, in EUR (4.7)."""
    return plant.technology.electrolysis_kwh_per_kg * plant.price_weighted_kg


def _conversion_power(problem: Problem, plant: PlantUse) -> Amount:
    """Return the yearly cost of the electricity for conversion, in EUR (4.8)."""
    return plant.technology.conversion_kwh_per_kg * plant.price_weighted_kg


def _station(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """Yield the station (4.5), and the buffer of one that has no trailers.

    A fitted one counts as the standard ones that cost as much, so growing costs the difference.
    """
    station, tank, count = problem.supply.station, problem.supply.storage.gas, to.units
    unit_eur = standard_station_eur(station, to.mode.carrier, problem.standard_stations)
    if station.is_fitted:
        size = to.capacity_kg_per_day / station.capacity_kg_per_day
        count = size**to.mode.carrier.station_scale_exponent
    yield Holding("station", to.mode.plant.carrier, count * to.dispenses, unit_eur, station)
    buffer_kg = to.mode.buffer_days * to.kg_per_day * problem.peak
    yield Holding("buffer", "gas", buffer_kg, tank.investment_eur_per_kg, tank)


def _tank(problem: Problem, plant: PlantUse) -> Iterator[Holding]:
    tank, carrier = plant.technology.tank, plant.technology.carrier
    yield Holding(
        "tank", carrier, plant.columns.get("storage_kg", 0), tank.investment_eur_per_kg, tank
    )


ELECTROLYSERS = Term(
    "PCC", "Electrolysers", Blocks(_electrolyser, "electrolyser_eur_per_year"), "plant"
)
ELECTROLYSIS_POWER = Term("POC", "Electrolyser electricity", _electrolysis_power, "plant")
CONVERSION_POWER = Term("COC", "Conversion electricity", _conversion_power, "plant")
STATIONS = Term("SCC", "Stations", Assets(_station), "station")
TANKS = Term("STC", "Storage tanks", Assets(_tank), "plant", lambda problem: problem.has_tanks)
