"""A market of cities, the problem that a model makes of it, and a plan for that problem.

A plant is a site with its `members`: a row of booleans over the cities, true at the site too.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from h2supply.errors import InfeasibleError
from h2supply.solving.solver import Outcome
from h2supply.studies.wind.distributions import Distribution
from h2supply.studies.wind.plant import Plant, SharingPlant
from h2supply.studies.wind.terms import Model

UNSERVED = -1


@dataclass(frozen=True)
class Market:
    cities: pd.DataFrame
    """`demand_kg_per_h` at a market share of 1, by name; `lat` and `lon` where they are known."""
    distance_km: pd.DataFrame
    wind_mw: Distribution
    price_eur_per_mwh: Distribution
    hours: pd.DataFrame | None = None
    """`wind_mw` and `price_eur_per_mwh` of the same hours, if both come from series."""


@dataclass(frozen=True)
class Problem:
    market: Market
    model: Model

    @property
    def size(self) -> int:
        return len(self.market.cities)

    @cached_property
    def full_kg_per_h(self) -> np.ndarray:
        """Each city's whole demand for hydrogen at the model's market share, in kg/h."""
        return self.market.cities["demand_kg_per_h"].to_numpy(float) * self.model.market_share

    @cached_property
    def demand_kg_per_h(self) -> np.ndarray:
        """The hydrogen that each city gets if it is served, in kg/h."""
        return self.full_kg_per_h * (self.model.service_level or 1)

    @cached_property
    def distance_km(self) -> np.ndarray:
        names = self.market.cities.index
        return self.market.distance_km.loc[names, names].to_numpy(float)

    @cached_property
    def transport_eur_per_kg(self) -> np.ndarray:
        """The transport cost from each site, by row, to each city, in EUR/kg."""
        return self.distance_km * self.model.transport_eur_per_kg_km

    @cached_property
    def plant(self) -> Plant:
        parts = (self.model, self.market.wind_mw, self.market.price_eur_per_mwh)
        alone, total = Plant(*parts), float(self.demand_kg_per_h.sum())
        if not self.model.shared_wind:
            return alone
        if total > alone.most_kg_per_h:
            raise InfeasibleError(
                f"The shared wind makes at most {alone.most_kg_per_h:,.0f} kg/h, and "
                f"{total:,.0f} are needed. Lower service_level."
            )
        return SharingPlant(*parts, total)

    @cached_property
    def rounding_eur_per_h(self) -> float:
        """The difference, in EUR/h, below which two profits are taken as equal."""
        sales = self.demand_kg_per_h.sum() * self.model.hydrogen_price_eur_per_kg
        return 1e-9 * float(sales + self.size * self.model.fixed_cost_eur_per_h)

    def at_level(self, service_level: float) -> "Problem":
        """Return this problem under proportional allocation at the given service level."""
        model = self.model.but(policy="proportional", service_level=service_level)
        return Problem(self.market, model)

    def load(self, sites: ArrayLike, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each plant's demand D in kg/h, and its mean transport cost t in EUR/kg."""
        served = members * self.demand_kg_per_h
        demand = served.sum(axis=-1)
        return demand, (served * self.transport_eur_per_kg[np.asarray(sites)]).sum(axis=-1) / demand

    def profit_eur_per_h(self, sites: ArrayLike, members: np.ndarray) -> np.ndarray:
        return self.plant.profit_eur_per_h(*self.load(sites, members))


@dataclass(frozen=True)
class Plan:
    problem: Problem
    site_of: np.ndarray
    """For each city, the position of the city whose plant serves it, or `UNSERVED`."""
    bound_eur_per_h: float = math.nan
    """No plan earns more. Not a number where the method proves nothing."""
    timed_out: bool = False

    @classmethod
    def of(cls, problem: Problem, sites: ArrayLike = (), members: ArrayLike = ()) -> "Plan":
        """Return the plan of these plants, which share no city. Without any, it is empty."""
        site_of = np.full(problem.size, UNSERVED)
        for site, served in zip(np.asarray(sites), np.asarray(members), strict=True):
            site_of[served] = site
        return cls(problem, site_of)

    @classmethod
    def alone(cls, problem: Problem, site: int, members: np.ndarray) -> "Plan":
        """Return the plan of this one plant, or the empty plan if it makes no profit."""
        plan = cls(problem, np.where(members, site, UNSERVED))
        return plan if plan.profit_eur_per_h > 0 else cls.of(problem)

    def bounded(self, bound_eur_per_h: float, timed_out: bool = False) -> "Plan":
        """Return this plan with a proven upper bound on the profit.

        A bound that differs from the plan's profit only by rounding is set to that profit.
        """
        profit = self.profit_eur_per_h
        met = abs(bound_eur_per_h - profit) <= self.problem.rounding_eur_per_h
        return Plan(self.problem, self.site_of, profit if met else bound_eur_per_h, timed_out)

    @property
    def sites(self) -> np.ndarray:
        return np.unique(self.site_of[self.site_of != UNSERVED])

    @property
    def members(self) -> np.ndarray:
        return self.sites[:, None] == self.site_of

    @cached_property
    def profit_eur_per_h(self) -> float:
        return float(self.problem.profit_eur_per_h(self.sites, self.members).sum())

    @property
    def capacity_kg_per_h(self) -> np.ndarray:
        demand, transport = self.problem.load(self.sites, self.members)
        plant = self.problem.plant
        return plant.capacity_kg_per_h(demand / plant.planned_share(transport))

    @property
    def coverage(self) -> float:
        """The share of all demand that the plants are built for."""
        served = self.problem.demand_kg_per_h[self.site_of != UNSERVED]
        return float(served.sum() / self.problem.full_kg_per_h.sum())

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.profit_eur_per_h, self.bound_eur_per_h, self.timed_out)

    @property
    def gap(self) -> float:
        return math.nan if math.isnan(self.bound_eur_per_h) else self.outcome.gap
