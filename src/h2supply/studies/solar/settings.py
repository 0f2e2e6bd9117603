"""The settings of the solar study."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from h2supply.config.base import Count, File, Files, NonNegative, Positive, Section, Share, as_list
from h2supply.errors import InputError

Hubs = int | Literal["best"]
Fraction = Annotated[float, Field(gt=0, le=1)]


class GridSize(Section):
    """The grid that is laid over the region."""

    cell_km: Positive
    """The side of a cell. A cell holds at most one hub and one demand site."""
    pixels_per_side: int = Field(ge=2)
    """Layers are read, and land is counted, on this many pixels along each side of a cell."""
    max_pixels: Count
    """The most pixels that are allowed. Each takes about 40 bytes of memory."""


class Irradiation(Section):
    """The sunlight on the panels."""

    file: File
    """A raster of the long-term mean."""
    unit: Literal["kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "W/m2"]
    """The unit of that raster."""


class LandUse(Section):
    """The filter on land use."""

    file: File | None = None
    """A raster of classes, or polygons with a class. `null` turns the filter off."""
    column: str
    """The attribute that holds the class, if the layer is polygons."""
    excluded: Annotated[list[str], BeforeValidator(as_list)]
    """The classes that cannot be built on, as numbers or names."""


class Elevation(Section):
    """The filter on elevation."""

    file: File | None = None
    """A raster in metres. `null` turns the filter off."""
    min_m: float | None = None
    """The lowest land that can be built on. `null` for no limit."""
    max_m: float | None = None
    """The highest. `null` for no limit."""

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.min_m is not None and self.max_m is not None and self.min_m > self.max_m:
            raise ValueError("min_m is above max_m")
        return self


class Slope(Section):
    """The filter on slope."""

    file: File | None = None
    """A raster in degrees. If `null`, slope is worked out from the elevation."""
    max_degrees: float | None = Field(None, ge=0, le=90)
    """The steepest land that can be built on. `null` turns the filter off."""


class Screening(Section):
    """Which land can be built on."""

    land_use: LandUse
    elevation: Elevation
    slope: Slope
    exclusions: Files = Field(default_factory=list)
    """Layers of polygons that cannot be built on, such as protected areas."""
    max_road_km: NonNegative | None = None
    """How far a cell's centre may be from a road. `null` turns the filter off."""
    min_land_km2: Positive
    """A cell is a site if this much of its land passes every filter."""


class Roads(Section):
    """How trucks get from hub to demand."""

    file: File | None = None
    """A layer of lines. If `null`, all travel is off-road, and no cell is too far from a road."""
    detour_factor: float = Field(ge=1)
    """Kilometres driven per straight kilometre, wherever the layer has no road."""


class Demand(Section):
    """The terms of equation (16)."""

    population: File
    """A raster of people per pixel, or a table, points or polygons with `population`."""
    vehicles: Positive
    """The vehicles in the whole region."""
    km_per_vehicle_year: Positive
    """How far each is driven in a year."""
    hydrogen_kg_per_km: Positive
    """What a fuel-cell vehicle uses."""
    market_share: Fraction
    """The share of the driving that is done on hydrogen."""
    threshold_kg_per_day: NonNegative
    """Only cells with more demand than this are served."""


class Hub(Section):
    """Panels, electrolyser and storage."""

    pv_efficiency: Fraction
    """The share of the sunlight that becomes electricity. It affects only the land needed."""
    pv_capex_usd_per_kwp: Positive
    """The investment in panels."""
    pv_opex_usd_per_kwp_year: NonNegative
    """Their running cost."""
    ground_cover: Fraction
    """Panel area per area of usable land."""
    yield_kg_per_kwh: Positive
    """Hydrogen from a kilowatt-hour."""
    electrolyser_capex_usd_per_kw: NonNegative
    """The investment in the electrolyser, which is as large as the panels' peak."""
    electrolyser_opex_usd_per_kw_year: NonNegative
    """Its running cost."""
    storage_days: NonNegative
    """The days of output that storage holds."""
    storage_capex_usd_per_kg: NonNegative
    """The investment in storage."""
    storage_opex_usd_per_kg_year: NonNegative
    """Its running cost."""
    site_capex_usd: NonNegative
    """An investment per hub, whatever its size."""
    min_output_kg_per_day: Positive
    """The least that a hub delivers, so that an empty site does not count as a hub."""


class Truck(Section):
    """Tube trailers, each tied to one route."""

    capacity_kg: Positive
    """The hydrogen in a full load."""
    capex_usd: NonNegative
    """The investment in a truck."""
    hours_per_day: float = Field(gt=0, le=24)
    """How long a truck works each day."""
    speed_km_per_h: Positive
    """Its mean speed."""
    loading_hours: Positive
    """Loading and unloading, per trip."""
    km_per_litre: Positive
    """Its fuel economy."""
    fuel_usd_per_litre: NonNegative
    """The price of diesel."""


class Economy(Section):
    """From investments and days to yearly figures."""

    interest_rate: Share
    """As a share: 0.05 is 5%."""
    lifetime_years: Positive
    """Of everything that is bought."""
    operating_days: float = Field(gt=0, le=366)
    """The days in a year on which hydrogen is made and delivered."""


def _hub_counts(value: Any) -> list[Hubs]:
    counts = as_list(value)
    for count in counts:
        if count != "best" and (not str(count).isdecimal() or int(count) < 1):
            raise ValueError(f"must be whole numbers from 1, or 'best', not {count!r}")
    return [count if count == "best" else int(count) for count in counts]


class Solar(Section):
    """The solar study: `snakemake solar`."""

    region: File
    """The outline of the region, as one or more polygons."""
    hubs: Annotated[list[Hubs], BeforeValidator(_hub_counts), Field(min_length=1)]
    """The cases to solve: each a number of hubs, or `best` to let the model choose."""
    grid: GridSize
    irradiation: Irradiation
    screening: Screening
    roads: Roads
    demand: Demand
    hub: Hub
    truck: Truck
    economy: Economy

    @property
    def cases(self) -> dict[str, Hubs]:
        """The number of hubs in each case, by the case's name: `1-hub`, `3-hubs`, `best`."""
        names = {"best": "best", 1: "1-hub"}
        return {names.get(count, f"{count}-hubs"): count for count in self.hubs}

    def files(self, *sections: str) -> list[tuple[str, str]]:
        """Return the key and the path of each file named in `sections`, or by default in any."""
        screening = self.screening
        named = [
            ("region", self.region),
            ("irradiation.file", self.irradiation.file),
            ("screening.land_use.file", screening.land_use.file),
            ("screening.elevation.file", screening.elevation.file),
            ("screening.slope.file", screening.slope.file),
            *(("screening.exclusions", path) for path in screening.exclusions),
            ("roads.file", self.roads.file),
            ("demand.population", self.demand.population),
        ]
        return [
            (f"solar.{key}", path)
            for key, path in named
            if path and (not sections or key.partition(".")[0] in sections)
        ]

    def existing_files(self, *sections: str) -> list[str]:
        for key, path in self.files(*sections):
            if not Path(path).is_file():
                raise InputError(f"{path}: no such file. It is named by {key}.")
        return [path for _, path in self.files(*sections)]

    def for_job(self, *sections: str) -> str:
        """Return these sections of the settings as JSON, or all of them if none is given."""
        return self.model_dump_json(include=set(sections) or None)

    @classmethod
    def of_job(cls, text: str) -> "Solar":
        """Return the settings from the JSON that a job was given.

        They hold only the sections in that JSON, and reading any other fails.
        """
        types: dict[str, Any] = {name: field.annotation for name, field in cls.model_fields.items()}
        given = json.loads(text).items()
        return cls.model_construct(
            **{name: TypeAdapter(types[name]).validate_python(values) for name, values in given}
        )
