"""Settings that every model shares."""

from contextlib import suppress
from math import isfinite
from typing import Any

from pydantic import Field, field_validator

from h2supply.config.base import Count, Files, Positive, Section


class Solver(Section):
    """The solver, and when it may stop."""

    name: str
    """Any installed solver that linopy knows: `highs`, `scip`, `cbc`, `gurobi` and others."""
    gap: float = Field(ge=0, lt=1)
    """Stop once the plan is proven to be within this share of the optimum."""
    time_limit_s: Positive | None = None
    """Stop with the best plan so far, its true gap and a warning. `null` for no limit."""
    threads: Count = 1
    """Threads per solve."""
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Further options, under the solver's own names. Text that reads as a number, `true` or
    `false` is taken as that."""

    @field_validator("options")
    @classmethod
    def _typed(cls, options: dict[str, Any]) -> dict[str, Any]:
        return {name: from_text(value) for name, value in options.items()}


def from_text(value: Any) -> Any:
    """Convert text that reads as a number or a boolean to that type, also within dictionaries.

    Snakemake's `--config` leaves nested values as text, and YAML does so with `1e-6`.
    """
    if isinstance(value, dict):
        return {name: from_text(each) for name, each in value.items()}
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        return int(value)
    with suppress(ValueError):
        if isfinite(number := float(value)):
            return number
    return {"true": True, "false": False}.get(value.lower(), value)


class Finance(Section):
    """The cost of capital."""

    wacc: float = Field(ge=0, lt=1)
    """Weighted average cost of capital, as a share: 0.04 is 4%."""


class Feedback(Section):
    """How the electrolysers' load goes back into the market."""

    rounds: int = Field(ge=0, le=100)
    """The most times that market and supply chain take turns. They stop once they agree. With 0,
    the load is not fed back at all."""
    flexible: bool | None = None
    """Let the market choose the electrolysers' hours. `null` does so with several rounds."""

    @property
    def is_flexible(self) -> bool:
        return self.rounds > 1 if self.flexible is None else self.flexible

    @property
    def replans(self) -> bool:
        return self.rounds > 1 or self.is_flexible


class Evaluate(Section):
    """Trying each scenario's plan on other prices."""

    prices: Files = Field(default_factory=list)
    """Price files of [the years to try](years.md)."""
    demand_scale: Positive = 1
    """Multiplies every station's sales in those years. All that was built stays."""


class Horizon(Section):
    """The hours that are modelled."""

    year: int = Field(ge=1900, le=2200)
    """The study year. It gives the calendar, and the year that capacities grow to."""
    days: int | None = Field(None, ge=1, le=366)
    """Model only the first days of the year, or of `supply.prices`, for a quick trial. `null`
    for all of them."""
