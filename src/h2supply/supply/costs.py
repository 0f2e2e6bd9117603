"""What things cost, in EUR a year. Numbers in brackets are the thesis's equations."""

from math import log2

import pandas as pd

from h2supply.config.supply import Asset, Supply
from h2supply.finance import DAYS_PER_YEAR, annuity
from h2supply.supply.problem import Problem

COMPONENTS = {
    "PCC": "Electrolysers",
    "POC": "Electrolyser electricity",
    "CCC": "Conversion plant",
    "COC": "Conversion electricity",
    "SCC": "Stations",
    "SOC": "Station electricity",
    "TCC": "Trucks and trailers",
    "TOC": "Driving",
    "STC": "Storage tanks",  # only where storage is enabled
}


def yearly(investment_eur: float, asset: Asset, wacc: float) -> float:
    return investment_eur * (1 + asset.om_share) * annuity(wacc, asset.lifetime_years)


def capacity_eur_per_kg_per_h(problem: Problem) -> float:
    """(4.3)"""
    electrolyser = problem.supply.electrolyser
    investment = electrolyser.investment_eur_per_kw * electrolyser.kwh_per_kg
    return yearly(investment, electrolyser, problem.wacc)


def tank_eur_per_kg(problem: Problem) -> float:
    tank = problem.supply.tank
    return yearly(tank.investment_eur_per_kg, tank, problem.wacc)


def conversion_kwh_per_kg(supply: Supply) -> float:
    """(4.8)"""
    return sum(step.kwh_per_kg * (1 + step.loss) for step in supply.converters)


def plant_kwh_per_kg(supply: Supply) -> float:
    """All the electricity that is bought at a plant's hourly price."""
    return supply.electrolyser.kwh_per_kg + conversion_kwh_per_kg(supply)


def production_eur_per_kg(problem: Problem) -> pd.DataFrame:
    """(4.7) and (4.8) by hour and zone, scaled so that the horizon adds up to a year."""
    return problem.prices_eur_per_mwh / 1000 * plant_kwh_per_kg(problem.supply) / problem.years


def conversion_eur(problem: Problem) -> float:
    """(4.4): one liquefier and one evaporator for the whole region's peak day."""
    peak_t_per_day = problem.demand_kg_per_day.sum() * problem.factors.max() / 1000
    return sum(
        yearly(step.reference_investment_eur, step, problem.wacc)
        * (peak_t_per_day / step.reference_t_per_day) ** step.scale_exponent
        for step in problem.supply.converters
    )


def station_investment_eur(supply: Supply, count: float) -> float:
    """(4.36): one standard station, when `count` of them are built."""
    station, carrier = supply.station, supply.carried
    size = station.capacity_kg_per_day / station.reference_kg_per_day
    learning = (1 - station.learning_rate) ** log2(size * count / station.reference_count)
    reference = station.installation_factor * station.reference_investment_eur
    return reference * carrier.station_cost_factor * size**carrier.station_scale_exponent * learning


def stations_eur(problem: Problem) -> float:
    """(4.5)"""
    count = problem.units.sum()
    investment = count * station_investment_eur(problem.supply, count)
    return yearly(investment, problem.supply.station, problem.wacc)


def station_electricity_eur(problem: Problem) -> float:
    """(4.9)"""
    carrier = problem.supply.carried
    kwh = carrier.station_kwh_per_kg * (1 + carrier.station_loss) * problem.yearly_kg
    return problem.supply.station.electricity_eur_per_kwh * kwh


def fixed_eur(problem: Problem) -> float:
    """The part of the cost that no decision changes."""
    return conversion_eur(problem) + stations_eur(problem) + station_electricity_eur(problem)


def fleet_eur(problem: Problem) -> pd.Series:
    """(4.6) for each station, if trucks supply it."""
    supply = problem.supply
    vehicles = (supply.transport.truck, supply.carried.trailer)
    one = sum(yearly(vehicle.investment_eur, vehicle, problem.wacc) for vehicle in vehicles)
    return supply.transport.cost_factor * one * problem.units


def driving_eur_per_km(problem: Problem) -> pd.Series:
    """(4.10) to (4.13) for each station, per km of road to its plant."""
    supply, transport = problem.supply, problem.supply.transport
    trips = DAYS_PER_YEAR * supply.station.capacity_kg_per_day / supply.carried.payload_kg
    eur_per_km = (
        transport.fuel_kg_per_km * transport.fuel_eur_per_kg
        + transport.toll_eur_per_km
        + transport.wage_eur_per_h / transport.speed_km_per_h
    )
    return transport.cost_factor * trips * 2 * eur_per_km * problem.units


def delivery_eur(problem: Problem) -> pd.DataFrame:
    """Fleet and driving for each pair of site (rows) and station (columns)."""
    return problem.road_km * driving_eur_per_km(problem) + fleet_eur(problem)
