"""Who buys at which of the chosen stations, and what that adds to the supply chain's cost."""

from dataclasses import dataclass, field
from math import inf
from typing import Any

import pandas as pd

from h2supply.finance import DAYS_PER_YEAR
from h2supply.solving.solver import Outcome

COLUMNS = ["station", "distance_km", "demand_kg_per_day"]  # of sales.csv, after `point`
WHY_FOR_DEMAND = "lowers the total cost, in which unserved demand counts at its worth"


@dataclass(frozen=True, eq=False)
class Sales:
    """The station at which each point of demand buys, in a plan whose stations were chosen.

    `points` are those of a `ChoiceProblem`, with the `station` and its `distance_km` if one serves
    the point.
    """

    points: pd.DataFrame
    measured: str  # how those distances were found
    afir: dict[str, Any] | None = None  # what the stations had to meet
    corridors: list[Any] = field(default_factory=list)  # lines of `lon, lat`, for maps
    bound_eur: float = -inf  # under the total of any stations with any supply
    timed_out: bool = False
    same_as: str | None = None  # the scenario that chose them, if another

    @property
    def unserved(self) -> pd.DataFrame:
        return self.points[self.points["station"].isna()]

    @property
    def access_eur(self) -> float:
        served = self.points.dropna(subset="station")
        eur_per_kg = served["distance_km"] * served["access_eur_per_kg_km"]
        return DAYS_PER_YEAR * float(eur_per_kg @ served["demand_kg_per_day"])

    @property
    def unserved_eur(self) -> float:
        lost = self.unserved
        return DAYS_PER_YEAR * float(lost["unserved_eur_per_kg"] @ lost["demand_kg_per_day"])

    def total_eur(self, supply_eur: float) -> float:
        return supply_eur + self.access_eur + self.unserved_eur

    def summary(self, supply_eur: float, target_gap: float) -> dict[str, Any]:
        whole = Outcome.of_cost(self.total_eur(supply_eur), self.bound_eur, self.timed_out)
        unserved_kg, has_bound = float(self.unserved["demand_kg_per_day"].sum()), whole.gap < inf
        return {
            "total_eur_per_year": whole.objective,
            "access_eur_per_year": self.access_eur,
            "unserved_eur_per_year": self.unserved_eur,
            "unserved_kg_per_day": unserved_kg,
            "served_share": 1 - unserved_kg / float(self.points["demand_kg_per_day"].sum()),
            "bound_eur_per_year": whole.bound if has_bound else None,
            "gap": whole.gap if has_bound else None,
            "status": whole.status(target_gap),
            "same_as": self.same_as,
            "distances": self.measured,
            "afir": self.afir,
        }
