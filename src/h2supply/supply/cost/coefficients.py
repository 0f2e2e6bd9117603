"""The cost terms as coefficients for the optimiser, in EUR a year."""

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.cost.uses import Amount, Delivery, PipeUse, PlantUse
from h2supply.supply.data.carriers import Mode, Technology
from h2supply.supply.data.problem import Problem


def capital_eur(problem: Problem, plant: Technology, capacity_kg_per_h: Amount) -> Amount:
    """Return the yearly costs that follow from a plant's size, in EUR. They are concave in it."""
    return total_eur(problem, PlantUse(plant, HOURS_PER_DAY * capacity_kg_per_h))


def marginal_capital_eur(problem: Problem, plant: Technology, capacity_kg_per_h: float) -> float:
    """Return what one more kg per hour of capacity adds to `capital_eur`, in EUR a year."""
    sizes = capacity_kg_per_h * np.array([1 - 1e-4, 1 + 1e-4])
    return float(np.diff(capital_eur(problem, plant, sizes))[0] / np.diff(sizes)[0])


def hourly_eur_per_kg(problem: Problem, plant: Technology, zone: str) -> np.ndarray:
    """Return the EUR that a kg costs to make in each hour, scaled so the horizon costs a year.

    At real costs that is kWh per kg × (the hour's price + the grid's fee) + stack wear and water.
    It is found by asking the cost terms what one kg, made in that hour, would cost.
    """
    eur_per_kwh = problem.prices_eur_per_mwh[zone].to_numpy() / 1000
    if not plant.electrolyses:
        eur_per_kwh = eur_per_kwh.reshape(-1, HOURS_PER_DAY).mean(axis=1).repeat(HOURS_PER_DAY)
    return (
        total_eur(problem, PlantUse(plant, made_kg=1, price_weighted_kg=eur_per_kwh))
        / problem.years
    )


def eur_per_kg_without_power(problem: Problem, plant: Technology) -> float:
    """Return what a kg costs to make, in EUR, except for the market price of its electricity."""
    return total_eur(problem, PlantUse(plant, made_kg=1))


def column_eur(problem: Problem, plant: Technology, column: str) -> float:
    """Return the EUR a year of one unit of an asset's column, such as a kg of `storage_kg`."""
    return total_eur(problem, PlantUse(plant, columns={column: 1}))


def connection_eur(problem: Problem) -> pd.Series:
    """Return what a plant at each site pays for its connection, in EUR a year, at any size."""
    column = "connection_eur_per_year"
    return problem.sites.reindex(columns=[column])[column].astype(float).fillna(0)


def new_connection_eur(problem: Problem) -> np.ndarray:
    """Return what choosing each site adds in connection costs, in EUR a year.

    That is nothing where a plant stands or is decided on, since it pays for its connection anyway.
    """
    paying = [*problem.decided_mw, *(name for kind, name in problem.blocks if kind == "central")]
    return connection_eur(problem).to_numpy() * ~problem.sites.index.isin(paying)


def delivery(
    problem: Problem,
    mode: Mode,
    stations: Amount,
    km: Amount = 0.0,
    hours: Amount = 0.0,
    ferry_km: Amount = 0.0,
) -> Delivery:
    """Return the delivery by this mode to the stations at these positions."""
    kg_per_day, units = problem.demand_kg_per_day.to_numpy(), problem.units.to_numpy()
    capacity = problem.capacity_kg_per_day.to_numpy()[stations]
    way, dispenses = (km, hours, ferry_km), problem.dispenses[stations]
    return Delivery(mode, kg_per_day[stations], units[stations], *way, capacity, dispenses)


def pipe_use(problem: Problem, pipes: pd.DataFrame, kg_per_day: Amount = 0.0) -> PipeUse:
    """Return the use of pipes with their `km`, `cost_share` and `diameter_mm`, at these flows."""
    new = {mm: each.investment_eur_per_km for mm, each in problem.supply.network.by_mm.items()}
    eur_per_km = pipes["cost_share"] * pipes["diameter_mm"].map(new)
    return PipeUse(pipes["km"].to_numpy(float), eur_per_km.to_numpy(float), kg_per_day)
