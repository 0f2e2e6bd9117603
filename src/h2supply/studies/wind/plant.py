"""The expected profit of one plant, per hour. The letters are those of chapter 2.

A plant sees its cities only through their total demand D and their mean transport cost t.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from h2supply.studies.wind.distributions import Distribution
from h2supply.studies.wind.terms import Model


@dataclass(frozen=True)
class Plant:
    model: Model
    wind_mw: Distribution
    price_eur_per_mwh: Distribution

    def break_even_eur_per_mwh(self, transport_eur_per_kg: ArrayLike) -> np.ndarray:
        """Return the power price, in EUR/MWh, above which power earns more on the grid.

        This is δ = e(p - m - t).
        """
        model = self.model
        netback = model.hydrogen_price_eur_per_kg - model.processing_cost_eur_per_kg
        return model.efficiency_kg_per_mwh * (netback - np.asarray(transport_eur_per_kg))

    def running_share(self, transport_eur_per_kg: ArrayLike) -> np.ndarray:
        """Return F(δ), the share of hours in which the plant runs."""
        return self.price_eur_per_mwh.cdf(self.break_even_eur_per_mwh(transport_eur_per_kg))

    def margin_eur_per_kg(self, transport_eur_per_kg: ArrayLike) -> np.ndarray:
        """Return the gain over selling power, in EUR per kg that the wind could make.

        This is K = [L(δ) - L(w)]/e.
        """
        shortfall = self.price_eur_per_mwh.shortfall
        gain = shortfall(self.break_even_eur_per_mwh(transport_eur_per_kg))
        return (gain - self._unsold_eur_per_mwh) / self.model.efficiency_kg_per_mwh

    def planned_share(self, transport_eur_per_kg: ArrayLike) -> np.ndarray:
        """Return the share of hours that the plant is sized for.

        The two objectives differ only here.
        """
        if self.model.objective == "equation_2_7":
            return np.maximum(self.running_share(transport_eur_per_kg), 1e-30)
        return np.ones_like(transport_eur_per_kg, float)

    def output_kg_per_h(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        """Return the mean output, in kg/h, if the power price were never too high.

        This is H(C) = E[min(eR, C)].
        """
        e = self.model.efficiency_kg_per_mwh
        return e * self.wind_mw.capped_mean(np.asarray(capacity_kg_per_h) / e)

    def marginal_output(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        """Return H'(C), the share of hours with more wind than the capacity can take."""
        e = self.model.efficiency_kg_per_mwh
        return 1 - self.wind_mw.cdf(np.asarray(capacity_kg_per_h) / e)

    def capacity_kg_per_h(self, output_kg_per_h: ArrayLike) -> np.ndarray:
        """Return the capacity, in kg/h, that gives this mean output: the inverse of H.

        For an output beyond what the wind can give, return the largest useful capacity.
        """
        e = self.model.efficiency_kg_per_mwh
        return e * self.wind_mw.cap_for(np.minimum(output_kg_per_h, self.most_kg_per_h) / e)

    @property
    def largest_kg_per_h(self) -> float:
        """The capacity that can take the strongest wind, in kg/h."""
        return self.model.efficiency_kg_per_mwh * self.wind_mw.top

    @cached_property
    def most_kg_per_h(self) -> float:
        """The mean output of a plant that can take the strongest wind, in kg/h."""
        return float(self.output_kg_per_h(self.largest_kg_per_h))

    def cost_eur_per_h(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        """Return Q(C), the cost of a plant of this capacity before any subsidy, in EUR/h."""
        model = self.model
        size = np.asarray(capacity_kg_per_h) ** model.capacity_exponent
        return model.fixed_cost_eur_per_h + model.capacity_cost_eur_per_h * size

    def own_cost_eur_per_h(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        """Return (1 - ξ)Q(C), the cost of a plant after the equipment subsidy, in EUR/h."""
        return (1 - self.model.equipment_subsidy) * self.cost_eur_per_h(capacity_kg_per_h)

    def marginal_cost_eur_per_kg(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        """Return what the producer pays for one more kg of mean output, in EUR/kg.

        This is (1 - ξ)Q'(C)/H'(C).
        """
        model, power = self.model, self.model.capacity_exponent
        slope = model.capacity_cost_eur_per_h * power * np.asarray(capacity_kg_per_h) ** (power - 1)
        spare = np.maximum(self.marginal_output(capacity_kg_per_h), 1e-30)
        return (1 - model.equipment_subsidy) * slope / spare

    def profit_eur_per_h(
        self, demand_kg_per_h: ArrayLike, transport_eur_per_kg: ArrayLike
    ) -> np.ndarray:
        """Return the expected profit in EUR/h, or minus infinity if the wind falls short.

        This is z = HK - (1 - ξ)Q(C), where H is D or D/F(δ), depending on the objective.
        """
        output = np.asarray(demand_kg_per_h) / self.planned_share(transport_eur_per_kg)
        feasible = output <= self.most_kg_per_h
        cost = self.own_cost_eur_per_h(self.capacity_kg_per_h(output * feasible))
        revenue = output * self.margin_eur_per_kg(transport_eur_per_kg)
        return np.where(feasible, revenue - cost, -np.inf)

    def newsvendor_kg_per_h(self, transport_eur_per_kg: float) -> float:
        """Return the best capacity if all output sells, in kg/h, or zero if it makes a loss.

        At that capacity K·H'(C) = (1 - ξ)Q'(C).
        """
        from scipy.optimize import brentq

        margin = float(self.margin_eur_per_kg(transport_eur_per_kg))

        def gain(capacity: float) -> float:
            return margin - float(self.marginal_cost_eur_per_kg(capacity))

        if gain(0) <= 0:
            return 0.0
        top = self.largest_kg_per_h
        best = top if gain(top) >= 0 else brentq(gain, 0, top, maxiter=500)
        return best if margin * self.output_kg_per_h(best) > self.own_cost_eur_per_h(best) else 0.0

    @cached_property
    def _unsold_eur_per_mwh(self) -> float:
        return float(self.price_eur_per_mwh.shortfall(self.model.generation_cost_eur_per_mwh))


@dataclass(frozen=True)
class SharingPlant(Plant):
    """One of several plants on one wind supply, which all run at the network's load factor."""

    network_kg_per_h: float
    """The mean output of all of them."""

    @cached_property
    def _load_factor(self) -> float:
        alone = Plant(self.model, self.wind_mw, self.price_eur_per_mwh)
        return self.network_kg_per_h / float(alone.capacity_kg_per_h(self.network_kg_per_h))

    def output_kg_per_h(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        return self._load_factor * np.asarray(capacity_kg_per_h)

    def marginal_output(self, capacity_kg_per_h: ArrayLike) -> np.ndarray:
        return np.full_like(capacity_kg_per_h, self._load_factor, float)

    def capacity_kg_per_h(self, output_kg_per_h: ArrayLike) -> np.ndarray:
        return np.asarray(output_kg_per_h) / self._load_factor
