"""What a market run comes to, as sums over its variables. It needs only NumPy."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

_FULL = 1e-4  # how near to its limit a branch is congested, as a share of its range


@dataclass(frozen=True, eq=False)
class Tallies:
    """The sums over a model's variables that give the totals of a market run.

    Each term adds `factors` times the variable in `variables` to the sum in `sums`. The sums are
    the MWh of each of the `carriers`, and then tonnes of CO2. Where capacities are extendable, each
    of `sizes` is the variable of one, which adds `size_factors` times itself to the capacity that
    `size_names` has for it.
    """

    carriers: np.ndarray
    sums: np.ndarray
    variables: np.ndarray
    factors: np.ndarray
    states_co2: np.ndarray
    branches: np.ndarray
    flows: np.ndarray  # the variable of each snapshot and branch
    limits: np.ndarray  # the least and the most of each, per MW if its size is a variable
    branch_sizes: np.ndarray  # that variable, or -1
    sizes: np.ndarray
    size_factors: np.ndarray
    size_names: np.ndarray  # a carrier and a unit, like `onwind, MW`
    durations_h: np.ndarray
    weight_per_hour: np.ndarray  # in the objective

    def renumbered(self, position_of: Callable[[np.ndarray], np.ndarray]) -> "Tallies":
        """Return the tallies with each variable's label replaced by its position in a program."""
        moved = {name: position_of(getattr(self, name)) for name in ("variables", "flows", "sizes")}
        branch_sizes = np.where(self.branch_sizes < 0, -1, position_of(self.branch_sizes))
        return replace(self, branch_sizes=branch_sizes, **moved)

    def totals(self, values: np.ndarray, objective_eur: float) -> dict[str, Any]:
        """Return a solution's cost, energy, emissions and congested hours over the horizon.

        Where capacities are extendable, their totals are included too.
        """
        terms = self.factors * values[self.variables]
        *mwh, co2_t = np.bincount(self.sums, terms, len(self.carriers) + 1).round(6).tolist()
        size = np.where(self.branch_sizes < 0, 1, values[self.branch_sizes])
        flows, (least, most) = values[self.flows], self.limits * size
        is_full = np.minimum(flows - least, most - flows) < _FULL * (most - least)
        full_h = self.durations_h @ is_full
        capacities: dict[str, float] = {}
        built = self.size_factors * values[self.sizes]
        for name, amount in zip(self.size_names.tolist(), built.tolist(), strict=True):
            capacities[name] = capacities.get(name, 0) + amount
        totals = {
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
        return totals | {"capacities": capacities} if capacities else totals
