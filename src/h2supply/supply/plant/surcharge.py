"""Prices on what limits count, which the search adds to the costs. By default there are none."""

import numpy as np

from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.existing import Place
from h2supply.supply.plant.operation import Planner


class Surcharge:
    """All amounts are EUR a year. Stations and sites are given by position, and no site is -1."""

    fixed_eur: float = 0

    def planner(self, place: Place, plant: Technology, planner: Planner) -> Planner:
        """Return the planner, with the prices on that plant and its capacity in its capital."""
        return planner

    def delivery_eur(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> Amount:
        """Return all that is added to these deliveries, which the next three make up."""
        return 0.0

    def per_kg_per_day(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> Amount:
        """Return the price on each kg a day that is sold in this way."""
        return 0.0

    def per_invested_eur(self, stations: np.ndarray) -> np.ndarray:
        """Return the price on each EUR that is invested in these stations and their deliveries."""
        return np.zeros(len(stations))

    def per_station(self, stations: np.ndarray) -> Amount:
        """Return the price on opening each of these stations."""
        return 0.0
