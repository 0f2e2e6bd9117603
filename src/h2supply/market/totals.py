"""What a market run comes to, as sums over its variables. It needs only NumPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_FULL = 1e-4  # how near to its limit a branch is congested, as a share of its range


@dataclass(frozen=True, eq=False)
class Tallies:
    """Each term adds `factors` times the variable in `variables` to the sum in `sums`.

    The sums are the MWh of each of the `carriers`, and then tonnes of CO2.
    """

    carriers: np.ndarray
    sums: np.ndarray
    variables: np.ndarray
    factors: np.ndarray
    states_co2: np.ndarray
    branches: np.ndarray
    flows: np.ndarray  # the variable of each snapshot and branch
    limits: np.ndarray  # the least and the most of each
    durations_h: np.ndarray
    weight_per_hour: np.ndarray  # in the objective

    def totals(self, values: np.ndarray, objective_eur: float) -> dict[str, Any]:
        """Over the horizon."""
        terms = self.factors * values[self.variables]
        *mwh, co2_t = np.bincount(self.sums, terms, len(self.carriers) + 1).round(6).tolist()
        flows, (least, most) = values[self.flows], self.limits
        is_full = np.minimum(flows - least, most - flows) < _FULL * (most - least)
        full_h = self.durations_h @ is_full
        return {
            "hours": float(self.durations_h.sum()),
            "objective_eur": objective_eur,
            "cost_eur": objective_eur / float(self.weight_per_hour),
            "energy_mwh": dict(zip(self.carriers.tolist(), mwh, strict=True)),
            "co2_t": co2_t if self.states_co2 else None,
            "congested_hours": {
                name: hours
                for name, hours in zip(self.branches.tolist(), full_h.tolist(), strict=True)
                if hours
            },
        }
