"""A solved build-out with foresight: a plan for each step of each future, and what it is worth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from h2supply.config.futures import Futures, Key
from h2supply.solving.solver import Outcome
from h2supply.supply.solution.plan import Plan


class StepPlan(NamedTuple):
    plan: Plan | None  # which is None while nothing has been built
    total_eur: float  # a year, with access and unserved demand if the stations are chosen
    demand_kg_per_day: float  # served or not


@dataclass(frozen=True, eq=False)
class BuildOut:
    """All costs are present values at the start of the first step."""

    futures: Futures
    steps: Mapping[Key, StepPlan]
    bound_eur: float  # under the expected cost of any build-out
    myopic_eur: float  # which is infinite if planning step by step runs into a limit
    knowing: Mapping[str, Outcome]  # the cost of each future if it were known from the start
    timed_out: bool
    works: "BuildOut | None" = None  # of any beside the stations, which stay out of its costs

    def present_eur(self, future: str) -> float:
        futures = self.futures
        return sum(
            futures.present_worth(y) * self.steps[future, y].total_eur for y in futures.years
        )

    @property
    def outcome(self) -> Outcome:
        """The expected cost, with its bound."""
        expected = sum(p * self.present_eur(f) for f, p in self.futures.probability.items())
        return Outcome.of_cost(expected, self.bound_eur, self.timed_out)
