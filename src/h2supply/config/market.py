"""Settings of the power market."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from h2supply.config.base import File, Hook, NonNegative, Positive, Section, Share
from h2supply.config.common import from_text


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
    must_run: Share = 0
    """The share of what is available that runs at any price, as when heat drives a plant."""
    co2_t_per_mwh: NonNegative | None = None
    """What it emits, per MWh of electricity. `null` counts as none, if any other states it."""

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


class Reservoir(Section):
    capacity_mw: dict[str, Positive] = Field(min_length=1)
    """Turbines by zone."""
    storage_twh: dict[str, Positive]
    """What full reservoirs hold, by zone."""
    inflow: str
    """The series of the inflow, in MW unless scaled."""
    inflow_twh: dict[str, NonNegative] = Field(default_factory=dict)
    """Yearly inflow by zone, to which the series is scaled."""
    min_output: Share
    """The least that the turbines give, as a share of their capacity."""
    start_level: Share | None = None
    """How full the reservoirs start. `null` for where the guide starts."""
    end_level: Share | None = None
    """How full they must be at the year's end, at least. `null` for where the guide ends. With
    `horizon.days` they must be on course for it, unless the inflow covers less than the year."""
    bids_eur_per_mwh: list[float] = Field([0], min_length=1)
    """What equal steps of output above the minimum ask on top of the value of water."""
    guide: str | None = None
    """A series of levels, as shares, near which the reservoirs must stay. It limits foresight."""
    guide_band: Share = 0.05
    """How far from the guide they may stray."""

    @model_validator(mode="after")
    def _same_zones(self) -> Self:
        for given in (self.storage_twh, self.inflow_twh or self.capacity_mw):
            if given.keys() != self.capacity_mw.keys():
                raise ValueError("capacity_mw, storage_twh and inflow_twh must name the same zones")
        if self.guide is None and None in (self.start_level, self.end_level):
            raise ValueError("without a guide, give both start_level and end_level")
        return self


class Cable(Section):
    import_mw: NonNegative
    """Limit into the zone."""
    export_mw: NonNegative
    """Limit out of it."""


class Neighbour(Section):
    price_eur_per_mwh: float | None = None
    """The neighbour's price: constant, or the mean to which `series` is scaled."""
    series: str | None = None
    """The series of its hourly prices, with a column of the neighbour's name."""
    co2_t_per_mwh: NonNegative | None = None
    """What a MWh more or less of its own emits."""
    cables: dict[str, Cable]

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.price_eur_per_mwh is None and self.series is None:
            raise ValueError("give price_eur_per_mwh, a series, or both")
        return self


OF_OWN_NETWORK = ("capacities", "optimize", "extra_functionality")  # keys under `market`


class Market(Section):
    """The power market."""

    network: File | None = None
    """[Your own PyPSA network](own-network.md), in place of the zones, generators and links
    here."""
    capacities: Literal["optimised", "fixed"] | None = None
    """Of your network. With `optimised`, plans use the prices in its file, and the load may make
    the system build more. `fixed` is the short run. `null` is the first if anything is
    extendable."""
    optimize: dict[str, Any] = Field(default_factory=dict)
    """Keywords that your network was optimised with, like `{transmission_losses: 2}`."""
    extra_functionality: Hook | None = None
    """A function `f(n, snapshots)` that adds to your network's model, as in PyPSA: `mine.py:f`."""
    pricing: Literal["nodal", "uniform"] = "nodal"
    """What plants are planned on: their own zone's or bus's price, or the mean of all by load."""
    load_twh: dict[str, NonNegative]
    """Yearly load by zone, to which the series `load` is scaled. Empty to take it as MW."""
    shedding_eur_per_mwh: Positive
    """The price in hours when load cannot be met."""
    surplus_eur_per_mwh: float = Field(le=0)
    """The price in hours when output that must run cannot be used."""
    generators: dict[str, Generator]
    reservoirs: dict[str, Reservoir]
    neighbours: dict[str, Neighbour]
    fixed_exports: str | None = None
    """A series of MW by zone that leave the region at any price. Imports are negative."""
    hourly_limits: str | None = None
    """A series of MW with columns like `A>B`, which replace the limits of links and cables."""
    links: dict[str, Link]
    grid: Grid

    @field_validator("optimize")
    @classmethod
    def _typed(cls, keywords: dict[str, Any]) -> dict[str, Any]:
        return {name: from_text(value) for name, value in keywords.items()}

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        taken = {"AC", "load shedding", "surplus", "trade", "water", "electrolysis"}
        for name in taken & (self.generators.keys() | self.reservoirs.keys()):
            raise ValueError(f"the name '{name}' is reserved. Call that generator something else")
        return self

    @property
    def has_forced_output(self) -> bool:
        must_run = any(generator.must_run for generator in self.generators.values())
        return must_run or bool(self.reservoirs or self.hourly_limits or self.fixed_exports)

    def series_used(self) -> dict[str, str]:
        """Map the name of each hourly series that the market needs to the key that asks for it."""
        used = {"load": "market.load_twh", self.hourly_limits: "market.hourly_limits"}
        used |= {self.fixed_exports: "market.fixed_exports"}
        used |= {g.series: f"market.generators.{n}.series" for n, g in self.generators.items()}
        used |= {r.inflow: f"market.reservoirs.{n}.inflow" for n, r in self.reservoirs.items()}
        used |= {r.guide: f"market.reservoirs.{n}.guide" for n, r in self.reservoirs.items()}
        used |= {a.series: f"market.neighbours.{n}.series" for n, a in self.neighbours.items()}
        return {name: key for name, key in used.items() if name}
