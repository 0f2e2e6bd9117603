"""A site while its model is built, and what each of its assets must provide."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from h2supply.model.rules import OperatingRules, SitePrices

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable

Costs = dict[str, Any]  # by the name of a variable: EUR a year for each unit of it
Values = Callable[["Variable"], np.ndarray]  # gives a variable's values in a solution


@dataclass(frozen=True, eq=False)
class Site:
    """One plant in a linopy model, or several along the dimension of their throughput.

    `site["level_kg"]` is one of its variables.
    """

    model: Model
    name: str
    rules: OperatingRules
    throughput_kg_per_day: LinearExpression
    capacity_mw: float | Variable  # the electrolyser's
    assets: list[Asset] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=dict)
    # The terms of the two balances. Each is positive if it supplies, and negative if it takes.
    power_mw: list[LinearExpression] = field(default_factory=list)  # by period and hour
    hydrogen_kg: list[LinearExpression] = field(default_factory=list)  # by period
    # What the renewable rule counts beside the electrolysis and the PPAs, by period and hour.
    further_use_mw: list[LinearExpression] = field(default_factory=list)
    own_output_mw: list[LinearExpression] = field(default_factory=list)

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    @property
    def demand_kg(self) -> LinearExpression:
        """The kg that the site's offtakers take in each period, with the losses on the way."""
        return self.throughput_kg_per_day * pd.Series(self.rules.needed, self.rules.periods)

    def add_variable(self, name: str, *dimensions: pd.Index, upper: Any = np.inf) -> Variable:
        """Add a variable that is never negative, for each of the site's plants."""
        coords = [*self.throughput_kg_per_day.indexes.values(), *dimensions]
        self.variables[name] = self.model.add_variables(
            0, upper, coords or None, f"{self.name}_{name}"
        )
        return self.variables[name]

    def add_hourly(self, name: str, upper: Any = np.inf) -> Variable:
        """Add such a variable for each hour."""
        return self.add_variable(name, self.rules.periods, self.rules.hours, upper=upper)

    def add_constraint(self, name: str, constraint: Any, mask: Any = None) -> None:
        self.model.add_constraints(constraint, name=f"{self.name}_{name}", mask=mask)


def before(variable: Variable, period: str = "period") -> Variable:
    """Return the variable of the period before each, which for the first is the last."""
    earlier = variable.isel({period: np.roll(np.arange(variable.sizes[period]), 1)})
    return earlier.assign_coords({period: variable.indexes[period]})


class Asset:
    """A part of a site, with its variables, constraints, costs and results. See `assets`.

    A variable that is named in `sizes` or `totals` becomes a column of plants.csv. The cost terms
    read that column, and the objective pays what they ask for one unit of it. A size stays as it
    was built when a plan is scheduled anew, and a total is the variable's sum over a year.
    """

    section: ClassVar[str | None] = None  # of the settings, which it finds in `rules.settings`
    sizes: ClassVar[Mapping[str, str]] = {}  # from the name of a variable to that of its column
    totals: ClassVar[Mapping[str, str]] = {}
    allows_sorting: ClassVar[bool] = False  # whether each day can just fill its cheapest hours

    def is_used(self, rules: OperatingRules) -> bool:
        """Say whether a site under these rules has this asset."""
        return True

    def add_to(self, site: Site) -> None:
        """Add the asset's variables, constraints and terms of the balances to the site."""
        raise NotImplementedError

    def costs(self, site: Site, prices: SitePrices) -> Costs:
        """Return the objective's coefficient for any variable that `prices.of_columns` lacks."""
        return {}

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        """Return what a plan keeps of the asset's solution, by names that end in their unit."""
        return {name: values(site[name]) for name in (*self.sizes, *self.totals)}
