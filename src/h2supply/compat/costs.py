"""The thesis's cost terms one by one, for its single carrier."""

from dataclasses import replace

import pandas as pd
from typing_extensions import deprecated

from h2supply.config.supply import Asset, Supply
from h2supply.finance import annuity
from h2supply.supply.cost.coefficients import capital_eur, hourly_eur_per_kg
from h2supply.supply.cost.common import standard_station_eur
from h2supply.supply.cost.terms import itemised, yearly_eur
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import Technology, technology
from h2supply.supply.data.problem import Problem

_from_terms = deprecated("Use h2supply.supply.cost.terms, or Plan.components_eur.")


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


@_from_terms
def station_investment_eur(supply: Supply, count: float) -> float:
    return standard_station_eur(supply.station, supply.carried, count)
