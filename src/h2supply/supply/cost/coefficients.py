"""The cost terms as coefficients for the optimiser, in EUR a year."""

from dataclasses import replace

import numpy as np
import pandas as pd
from typing_extensions import deprecated

from h2supply.config.supply import Asset, Supply
from h2supply.finance import annuity
from h2supply.supply.cost.terms import (
    TERMS,
    Amount,
    Delivery,
    PlantUse,
    itemised,
    standard_station_eur,
    total_eur,
    yearly_eur,
)
from h2supply.supply.data.carriers import Mode, Technology, technology
from h2supply.supply.data.problem import Problem

COMPONENTS = {term.code: term.label for term in TERMS}


def capital_eur(problem: Problem, plant: Technology, capacity_kg_per_h: Amount) -> Amount:
    """All that follows from a plant's size. It is concave."""
    return total_eur(problem, PlantUse(plant, capacity_kg_per_h * problem.mw_per_kg_per_h))


def marginal_capital_eur(problem: Problem, plant: Technology, capacity_kg_per_h: float) -> float:
    """What one more kg per hour would add to it."""
    sizes = capacity_kg_per_h * np.array([1 - 1e-4, 1 + 1e-4])
    return float(np.diff(capital_eur(problem, plant, sizes))[0] / np.diff(sizes)[0])


def hourly_eur_per_kg(problem: Problem, plant: Technology, zone: str) -> np.ndarray:
    """What a kg costs to make in each hour, scaled so that the horizon adds up to a year."""
    eur_per_kwh = problem.prices_eur_per_mwh[zone].to_numpy() / 1000
    return total_eur(problem, PlantUse(plant, made_kg=1, priced_kg=eur_per_kwh)) / problem.years


def wear_eur_per_kg(problem: Problem, plant: Technology) -> float:
    """What a kg costs to make, but for the price of its electricity."""
    return total_eur(problem, PlantUse(plant, made_kg=1))


def storage_eur_per_kg(problem: Problem, plant: Technology) -> float:
    return total_eur(problem, PlantUse(plant, tank_kg=1))


def idle_eur(problem: Problem) -> float:
    """What the existing plants cost, whether they are used or not."""
    total = 0.0
    for (kind, name), blocks in problem.blocks.items():
        plant = technology(problem.supply, kind, blocks[0].carrier)
        connection = problem.connection_eur[name] if kind == "central" else 0
        use = PlantUse(
            plant, problem.existing_mw(kind, name), connection_eur=connection, blocks=blocks
        )
        total += total_eur(problem, use)
    return total


def delivery(
    problem: Problem,
    mode: Mode,
    stations: Amount,
    km: Amount = 0.0,
    hours: Amount = 0.0,
    ferry_km: Amount = 0.0,
) -> Delivery:
    """To the stations at these positions."""
    kg_per_day, units = problem.demand_kg_per_day.to_numpy(), problem.units.to_numpy()
    return Delivery(mode, kg_per_day[stations], units[stations], km, hours, ferry_km)


def station_investment_eur(supply: Supply, count: float) -> float:
    """(4.36): one standard station, when `count` of them are built."""
    return standard_station_eur(supply.station, supply.carried, count)


# The thesis's terms one by one, for its single carrier.

_from_terms = deprecated("Use h2supply.supply.terms, or Plan.components_eur.")


def _plant(supply: Supply) -> Technology:
    return technology(supply, "central", supply.carriers[0])


def _by_station(problem: Problem, *codes: str, km: Amount = 0.0) -> Amount:
    mode, hours = next(iter(problem.modes.values())), km / problem.supply.transport.speed_km_per_h
    parts = itemised(problem, Delivery(mode, problem.demand_kg_per_day, problem.units, km, hours))
    return sum(parts[code] for code in codes)


def _trucked(problem: Problem, *codes: str, km: Amount = 0.0) -> Amount:
    supply = problem.supply.model_copy(update={"design": "centralised"})
    return _by_station(replace(problem, supply=supply), *codes, km=km)


@_from_terms
def yearly(investment_eur: float, asset: Asset, wacc: float) -> float:
    return investment_eur * (1 + asset.om_share) * annuity(wacc, asset.lifetime_years)


@_from_terms
def capacity_eur_per_kg_per_h(problem: Problem) -> float:
    return capital_eur(problem, _plant(problem.supply), 1)


@_from_terms
def tank_eur_per_kg(problem: Problem) -> float:
    tank = problem.supply.tank
    return yearly_eur(problem, tank.investment_eur_per_kg, tank)


@_from_terms
def conversion_kwh_per_kg(supply: Supply) -> float:
    return _plant(supply).conversion_kwh_per_kg


@_from_terms
def plant_kwh_per_kg(supply: Supply) -> float:
    return _plant(supply).kwh_per_kg


@_from_terms
def production_eur_per_kg(problem: Problem) -> pd.DataFrame:
    prices, plant = problem.prices_eur_per_mwh, _plant(problem.supply)
    return pd.DataFrame({z: hourly_eur_per_kg(problem, plant, z) for z in prices}, prices.index)


@_from_terms
def conversion_eur(problem: Problem) -> float:
    return _by_station(problem, "CCC").sum()


@_from_terms
def stations_eur(problem: Problem) -> float:
    return _by_station(problem, "SCC").sum()


@_from_terms
def station_electricity_eur(problem: Problem) -> float:
    return _by_station(problem, "SOC").sum()


@_from_terms
def fixed_eur(problem: Problem) -> float:
    return _by_station(problem, "CCC", "SCC", "SOC").sum()


@_from_terms
def fleet_eur(problem: Problem) -> pd.Series:
    return _trucked(problem, "TCC")


@_from_terms
def driving_eur_per_km(problem: Problem) -> pd.Series:
    return _trucked(problem, "TOC", km=1)


@_from_terms
def delivery_eur(problem: Problem) -> pd.DataFrame:
    return _trucked(problem, "TCC", "TOC", km=problem.road_km)
