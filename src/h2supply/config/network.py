"""Settings of the pipes that works share."""

import re

from pydantic import Field, field_validator

from h2supply.config.base import NonNegative, Positive, Section

AUTO = "auto"  # as `supply.pipes`, in place of a table
NO_WORKS = "shared pipes supply works, and there are none. Give a table of works."
ONE_YEAR = (
    "shared pipes are planned for one year, and not along a pathway or with foresight. Plan each "
    "year apart, with a cost_share of 0 for the pipes that stand."
)


class Diameter(Section):
    kg_per_day: Positive
    """Planning: the most that such a pipe carries."""
    investment_eur_per_km: NonNegative
    """Planning: the investment in a new one, with its compressors."""


class Network(Section):
    diameters: dict[str, Diameter] = Field(default_factory=dict)
    """Planning: the sizes in which [a shared pipe](pipes.md) may be built, by their mm. Its life
    and O&M are those of `supply.pipeline`."""
    compression_eur_per_kg_1000km: NonNegative = 0
    """Planning: the cost of the power that moves hydrogen through a shared pipe."""
    cost_factor: NonNegative = 1
    """Planning: multiplies the investment in every shared pipe, for sensitivities."""

    @field_validator("diameters")
    @classmethod
    def _are_in_mm(cls, diameters: dict[str, Diameter]) -> dict[str, Diameter]:
        for name in diameters:
            if not re.fullmatch(r"[1-9]\d*", name):
                raise ValueError(f"each is named by a whole number of mm, like 500, not '{name}'")
        return diameters

    @property
    def by_mm(self) -> dict[int, Diameter]:
        """The diameters, from the narrowest."""
        return {int(mm): self.diameters[mm] for mm in sorted(self.diameters, key=int)}
