"""The tables of the master problem.

Capacities are in kg a day at full output, so that a source, which has no electrolyser, is sized
like any other plant. Costs are in EUR a year.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

# The variables that count kg or kg a day. All others count decisions or money.
_AMOUNTS = ("chord_capacity", "chord_tank", "flow", "form_sales", "size", "range_size")


@dataclass(frozen=True, eq=False)
class StationChoice:
    """The further tables of a master that chooses its stations too.

    Attributes
    ----------
    forms
        The ways to build a `station`: for one `mode` of delivery, or for none if it stands idle. In
        each it sells from `least_throughput` to `most_throughput`, and costs `fixed_eur` plus
        `eur_per_throughput`.
    sales
        The pairs of a `point` of demand and a `station` in its reach, with the detour's `cost_eur`.
    points
        Each point's `demand`, and the `cost_eur` of leaving it unserved, which may be infinite.
    covers
        The forms in each `cover`, of which at least one must be built.
    """

    forms: pd.DataFrame
    sales: pd.DataFrame
    points: pd.DataFrame
    covers: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Growth:
    """The further tables of a master for a build-out with foresight.

    An electrolyser's size is in kW here, since its kg a day change with each step's efficiency. The
    master's chords name their `holding` and their `capacity_per_size`, its links their station's
    `holding` and their step's `peak`, and any sales their `step`.

    Attributes
    ----------
    holdings
        Each plant and station after each `decision`, with the holding that it was `before`. Its
        size is from `least_capacity` to `most_capacity`, and includes any `existing_capacity`.
        While it stands it costs `fixed_eur` plus `eur_per_capacity`. One holding may stand at each
        `place`, and must if it `is_required`. One that `is_plant` on site has a station as `host`.
    ranges
        The ranges from `least_capacity` to `most_capacity` in which a `holding` may be built.
        Within each, the capital of all later steps is `fixed_eur` plus `eur_per_capacity`.
    covers
        The ranges in each `cover`, of which at least one must be built.
    steps
        Each step's `decision`, and whether it `may_wait` and have nothing at all.
    """

    holdings: pd.DataFrame
    ranges: pd.DataFrame
    covers: pd.DataFrame
    steps: pd.DataFrame


@dataclass(frozen=True, eq=False)
class PipeNetwork:
    """The further tables of a master whose works share pipes.

    The master's stations are then the works. Each works has a `balance` at every other place, and
    each of the master's links names the one that it feeds.

    Attributes
    ----------
    lines
        The ways to build a `pipe`, in one direction and one diameter. Each costs `fixed_eur`, and
        carries up to `most_throughput`.
    flows
        The pairs of a `line` and a `station` whose hydrogen it could carry, `out_of` one balance
        and `into` another. To carry all of that works's demand would cost `cost_eur`.
    balances
        An empty table, whose index has the balances.
    """

    lines: pd.DataFrame
    flows: pd.DataFrame
    balances: pd.DataFrame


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
        `eur_per_throughput`. Under a budget, a cut may also fall by `eur_per_tank_kg`.
    links
        The ways in which a plant on a `chord` may serve a `station`, each at its `cost_eur`.
        Where stations are chosen, each also has its `mode` and its `eur_per_throughput`.
    demand
        The kg a day of each station, or the most that it could sell if stations are chosen.
    fixed_eur
        What is paid whatever the plan.
    usage
        By the name of a variable: what one unit of it adds to each limit, as a share of the limit.
    fixed_usage
        The share of each limit that is taken whatever the plan.
    unit_kg_per_day, unit_eur
        What one unit of those tables stands for.
    """

    plants: pd.DataFrame
    chords: pd.DataFrame
    cuts: pd.DataFrame
    links: pd.DataFrame
    demand: pd.Series
    fixed_eur: float
    usage: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    fixed_usage: pd.Series = field(default_factory=pd.Series)
    choice: StationChoice | None = None
    unit_kg_per_day: float = 1
    unit_eur: float = 1
    growth: Growth | None = None
    pipes: PipeNetwork | None = None

    def in_typical_units(self) -> "MasterProblem":
        """Count in typical stations and their cost, which keeps a solver's numbers near one."""
        costs = self.choice.forms["fixed_eur"] if self.choice else self.links["cost_eur"]
        if self.growth:
            ranges = self.growth.ranges
            costs = ranges["fixed_eur"] + ranges["eur_per_capacity"] * self.demand.mean()
        costs = costs if costs.any() else self.chords["eur_per_capacity"] * self.demand.mean()
        if self.pipes and not costs.any():
            costs = self.pipes.lines["fixed_eur"]
        return self.in_units(_power_of_ten(self.demand), _power_of_ten(costs) / 100)

    def in_units(self, kg: float, eur: float) -> "MasterProblem":
        """Return it with so many kg a day, and so many EUR, counted as one."""
        amounts = [
            "least_capacity",
            "most_capacity",
            "existing_capacity",
            "least_throughput",
            "most_throughput",
            "demand",
        ]
        rates = ["eur_per_capacity", "eur_per_throughput", "eur_per_tank_kg"]
        divisors = dict.fromkeys(amounts, kg) | dict.fromkeys(["fixed_eur", "cost_eur"], eur)
        divisors |= dict.fromkeys(rates, eur / kg)

        def scaled(table: pd.DataFrame) -> pd.DataFrame:
            return table.assign(**{c: table[c] / divisors[c] for c in table if c in divisors})

        return replace(
            self,
            chords=scaled(self.chords),
            cuts=scaled(self.cuts),
            links=scaled(self.links),
            demand=self.demand / kg,
            fixed_eur=self.fixed_eur / eur,
            usage={name: t * kg if name in _AMOUNTS else t for name, t in self.usage.items()},
            choice=StationChoice(*map(scaled, vars(self.choice).values())) if self.choice else None,
            growth=Growth(*map(scaled, vars(self.growth).values())) if self.growth else None,
            pipes=PipeNetwork(*map(scaled, vars(self.pipes).values())) if self.pipes else None,
            unit_kg_per_day=self.unit_kg_per_day * kg,
            unit_eur=self.unit_eur * eur,
        )


def _power_of_ten(values: pd.Series) -> float:
    return float(10 ** np.round(np.log10(values.abs().mean() or 1)))
