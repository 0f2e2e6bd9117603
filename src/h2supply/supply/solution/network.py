"""The pipes that a plan builds, and where the hydrogen in them ends up."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

FLOW = "flow_kg_per_day"
COLUMNS = ["from", "to", "km", "diameter_mm", FLOW, "cost_share"]


@dataclass(frozen=True, eq=False)
class Pipes:
    """The built pipes, each in the direction of its flow, and what they are measured against."""

    table: pd.DataFrame  # in the `COLUMNS`
    alone_eur: Mapping[str, float]  # a year, of each works on its own; NaN if it cannot be


@dataclass(frozen=True, eq=False)
class Flows:
    """The kg a day at each place of a network, where all that arrives is mixed."""

    demand: pd.Series  # by works
    pipes: pd.DataFrame
    places: pd.Index

    def at(self, end: str, amounts: pd.Series) -> pd.Series:
        """Return the sums of the pipes' amounts at each place that they lead `from` or `to`."""
        return amounts.groupby(self.pipes[end]).sum().reindex(self.places, fill_value=0.0)

    @cached_property
    def leaving(self) -> pd.Series:
        """What each place uses or passes on."""
        return self.at("from", self.pipes[FLOW]) + self.demand.reindex(self.places, fill_value=0)

    @cached_property
    def arriving(self) -> pd.Series:
        return self.at("to", self.pipes[FLOW])

    @property
    def made(self) -> pd.Series:
        return self.leaving - self.arriving

    @property
    def piped(self) -> float:
        """The kg a day that enter the pipes, each counted once however far it goes."""
        return float((self.at("from", self.pipes[FLOW]) - self.arriving).clip(lower=0).sum())

    def reaching_works(self, at_places: pd.Series) -> pd.Series:
        """Return how much reaches each works of amounts that arise at some places.

        An amount, such as a cost, leaves a place in proportion to the hydrogen that does.
        """
        return self.destinations[at_places.index] @ at_places

    @cached_property
    def destinations(self) -> pd.DataFrame:
        """The share of what arises at each place (columns) that ends at each works (rows)."""
        leaving = self.leaving.where(self.leaving > 0, 1)
        start, end = (self.places.get_indexer(self.pipes[each]) for each in ("from", "to"))
        passed_on = np.zeros((len(self.places), len(self.places)))
        passed_on[end, start] = self.pipes[FLOW].to_numpy(float) / leaving.to_numpy()[start]
        passing = np.linalg.pinv(np.eye(len(self.places)) - passed_on).round(14)
        passing = pd.DataFrame(passing, self.places, self.places).loc[self.demand.index]
        return passing.mul(self.demand / leaving[self.demand.index], axis="index")
