"""The tables of the master problem.

Capacities are in kg a day at full output, so that a source, which has no electrolyser, is sized
like any other plant. Costs are in EUR a year.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class MasterProblem:
    """All that the master's variables, constraints and objective depend on.

    Attributes
    ----------
    plants
        Every plant that could be built, by name. Its electrolyser has `mw_per_kg_per_day` for each
        kg a day of capacity. One that stands or is decided on has `idle_mw` though it serves no
        station, and `stands` is then true.
    chords
        The ranges of capacity in which a `plant` may be built, from `least_capacity` to
        `most_capacity`. Within each, its capital is `fixed_eur` plus `eur_per_capacity`. It sells
        between `least_throughput` and `most_throughput`, and at most `max_utilisation` times its
        capacity.
    cuts
        Lines under the running cost of a plant on a `chord`, with their `eur_per_capacity` and
        `eur_per_throughput`.
    links
        The ways in which a plant on a `chord` may serve a `station`, each at its `cost_eur`.
    demand
        The kg a day of each station.
    fixed_eur
        What is paid whatever the plan.
    unit_kg_per_day, unit_eur
        What one unit of those tables stands for.
    """

    plants: pd.DataFrame
    chords: pd.DataFrame
    cuts: pd.DataFrame
    links: pd.DataFrame
    demand: pd.Series
    fixed_eur: float
    unit_kg_per_day: float = 1
    unit_eur: float = 1

    def in_typical_units(self) -> "MasterProblem":
        """Return the problem in units of a typical station's demand and cost.

        That keeps a solver's numbers near one.
        """
        kg, eur = _power_of_ten(self.demand), _power_of_ten(self.links["cost_eur"]) / 100
        amounts = ["least_capacity", "most_capacity", "least_throughput", "most_throughput"]
        divisors = dict.fromkeys(amounts, kg) | dict.fromkeys(["fixed_eur", "cost_eur"], eur)
        divisors |= dict.fromkeys(["eur_per_capacity", "eur_per_throughput"], eur / kg)

        def scaled(table: pd.DataFrame) -> pd.DataFrame:
            return table.assign(**{c: table[c] / divisors[c] for c in table if c in divisors})

        return replace(
            self,
            chords=scaled(self.chords),
            cuts=scaled(self.cuts),
            links=scaled(self.links),
            demand=self.demand / kg,
            fixed_eur=self.fixed_eur / eur,
            unit_kg_per_day=self.unit_kg_per_day * kg,
            unit_eur=self.unit_eur * eur,
        )


def _power_of_ten(values: pd.Series) -> float:
    return float(10 ** np.round(np.log10(values.abs().mean() or 1)))
