"""Settings of the power market."""

from typing import Self

from pydantic import Field, model_validator

from h2supply.config.base import NonNegative, Positive, Section


class Generator(Section):
    marginal_cost_eur_per_mwh: float
    """What it bids."""
    capacity_mw: dict[str, NonNegative] = Field(default_factory=dict)
    """Capacity by zone. Leave it out to take `series` as the MW available."""
    series: str | None = None
    """The series that gives its hourly availability, as a share of capacity unless scaled."""
    energy_twh: Positive | None = None
    """Scale the series until the whole region has this much available in a year."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.energy_twh and not self.series:
            raise ValueError("energy_twh scales a series, but no series is named")
        return self


class Link(Section):
    zones: tuple[str, str]
    """The two zones that it joins."""
    capacity_mw: NonNegative
    """Transfer limit from the first zone to the second."""
    reverse_mw: NonNegative | None = None
    """Transfer limit the other way. `null` for the same."""


class Market(Section):
    """The power market."""

    load_twh: dict[str, NonNegative]
    """Yearly load by zone, to which the series `load` is scaled. Empty to take it as MW."""
    shedding_eur_per_mwh: Positive
    """The price in hours when load cannot be met."""
    generators: dict[str, Generator]
    links: dict[str, Link]

    def series_used(self) -> dict[str, str]:
        """The name of each hourly series that the market needs, and the key that asks for it."""
        used = {"load": "market.load_twh"}
        for name, generator in self.generators.items():
            if generator.series:
                used[generator.series] = f"market.generators.{name}.series"
        return used
