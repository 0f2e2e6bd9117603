"""Limits on a whole plan, and the search for plans that are nearly as good as the best."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from h2supply.config.base import Count, NonNegative, Section, as_list

Measure = Literal[
    "electrolyser_mw", "central_plants", "stations", "investment_eur", "co2e_t_per_year"
]
COUNTS = ("central_plants", "stations")


class Limit(Section):
    """One limit on a sum over the plan. See [limits and constraints](constraints.md)."""

    of: Measure
    """What is added up."""
    zone: Annotated[list[str], BeforeValidator(lambda zone: as_list(zone or []))] = Field(
        default_factory=list
    )
    """One zone or a list. Without it, the limit is on the whole plan."""
    at_least: NonNegative | None = None
    """The least that the sum may be."""
    at_most: NonNegative | None = None
    """The most that the sum may be."""
    years: Annotated[list[int], BeforeValidator(lambda years: as_list(years or []))] = Field(
        default_factory=list
    )
    """The steps of a build-out in which it holds. Without them, it holds in all."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("needs at_least or at_most")
        if self.at_most is not None and (self.at_least or 0) > self.at_most:
            raise ValueError("at_least is above at_most")
        if self.at_least and self.of in ("investment_eur", "co2e_t_per_year"):
            raise ValueError(f"{self.of} takes only at_most, since waste would meet any at_least")
        return self

    def holds_in(self, year: int | None) -> bool:
        return not self.years or year in self.years


class Alternatives(Section):
    """[Other plans](constraints.md#alternatives) that cost little more than the best."""

    slack: float = Field(default=0.01, gt=0, le=1)
    """How much more than the best plan each may cost, as a share."""
    count: Count = 5
    """How many to look for."""
