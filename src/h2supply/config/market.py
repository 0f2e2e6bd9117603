"""Settings of the power market."""

from typing import Self

from pydantic import Field, model_validator

from h2supply.config.base import File, NonNegative, Positive, Section


class Projection(Section):
    capacity_mw: Positive
    """The whole region's capacity in `year`."""
    year: int
    """The year of that figure."""
    growth_per_year: float = Field(0, gt=-1)
    """Compound growth from then until `horizon.year`, as a share."""


class PlantList(Section):
    file: File
    """powerplantmatching's plants, Vindbrukskollen's turbines, or your own table."""
    carrier: str | None = None
    """The rows to take. `null` for those whose carrier is the generator's name."""
    country: str | None = None
    """The country to take, as the file spells it."""
    year: int | None = None
    """Take the plants that stood at the end of this year. `null` for `horizon.year`."""
    unknown_mw: NonNegative = 0
    """The size of a turbine whose size the file does not give."""


class Generator(Section):
    marginal_cost_eur_per_mwh: float
    """What it bids."""
    capacity_mw: dict[str, NonNegative] = Field(default_factory=dict)
    """Capacity by zone, unless `plants` lists it. With neither, `series` is the MW available."""
    plants: PlantList | None = None
    total: Projection | None = None
    additions_mw: dict[str, NonNegative] = Field(default_factory=dict)
    """Capacity to add by zone. With a `total`, the other capacity is scaled to make up the rest."""
    series: str | None = None
    """The series that gives its hourly availability, as a share of capacity unless scaled."""
    energy_twh: Positive | None = None
    """Scale the series until the whole region has this much available in a year."""
    capacity_factor: float | None = Field(None, gt=0, le=1)
    """Or scale it until its mean is this share of capacity."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.energy_twh and self.capacity_factor:
            raise ValueError("give energy_twh or capacity_factor, and set the other to null")
        if (self.energy_twh or self.capacity_factor) and not (self.series and self.has_capacity):
            raise ValueError("energy_twh and capacity_factor need both a series and a capacity")
        if self.total and not (self.capacity_mw or self.plants):
            raise ValueError("a total needs capacity_mw or plants to share it out by")
        return self

    @property
    def has_capacity(self) -> bool:
        return bool(self.capacity_mw or self.plants or self.additions_mw)


class Grid(Section):
    buses: File | None = None
    """PyPSA-Eur's buses. Listed plants join the nearest bus, and take its zone."""
    lines: File | None = None
    """PyPSA-Eur's lines."""
    line_mw: dict[float, NonNegative]
    """Rating of one circuit, by the lowest voltage in kV that has it."""
    sum_limits: bool
    """Replace `links` with the sum of the lines that cross each border between zones."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.sum_limits and not self.lines) or (self.lines and not self.buses):
            raise ValueError("sum_limits needs lines, and lines need buses")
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
    grid: Grid

    def series_used(self) -> dict[str, str]:
        """The name of each hourly series that the market needs, and the key that asks for it."""
        used = {"load": "market.load_twh"}
        for name, generator in self.generators.items():
            if generator.series:
                used[generator.series] = f"market.generators.{name}.series"
        return used
