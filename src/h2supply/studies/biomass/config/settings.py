"""The schema of the `biomass` section, and the scenarios that it calls for."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from h2supply.config.base import BUNDLED_DIR, NonNegative, Positive, Section, as_list
from h2supply.config.check import checked
from h2supply.config.common import Solver
from h2supply.config.load import defaults
from h2supply.config.merge import lookup, overlay
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.studies.biomass.config.economics import Economics
from h2supply.studies.biomass.config.geography import DemandLevel, Geography

REGION_FILES = ("fields.csv", "cities.csv", "sites.csv", "distances.csv", "pipelines.csv")
PLAN_FILES = (
    "summary.json",
    "plants.csv",
    "sales.csv",
    "flows.csv",
    "costs.csv",
    "network.geojson",
)
PUBLISHED_FILE = BUNDLED_DIR / "biomass" / "published.csv"

Percent = Annotated[int, Field(ge=1, le=100)]
Percents = Annotated[list[Percent], BeforeValidator(as_list)]


class SupplyCurve(Section):
    """The selling prices, the same in every city, at which supply is found."""

    lowest_usd_per_kg: NonNegative
    """The first price."""
    highest_usd_per_kg: Positive
    """The last price."""
    prices: int = Field(ge=2)
    """How many prices, evenly spaced."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.highest_usd_per_kg <= self.lowest_usd_per_kg:
            raise ValueError("highest_usd_per_kg must be above lowest_usd_per_kg")
        return self


class Swing(Section):
    """One row of the tornado."""

    keys: Annotated[list[str], BeforeValidator(as_list)] = Field(min_length=1)
    """The numbers that change, as dotted paths under `economics`."""
    low: float
    """The lower value."""
    high: float
    """The higher value."""
    relative: bool = False
    """Whether `low` and `high` multiply the base values, or replace them."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.high <= self.low:
            raise ValueError("low must be below high")
        return self

    def applied(self, economics: Economics, side: str, where: str = "") -> Economics:
        tree, value = economics.model_dump(), getattr(self, side)
        for key in self.keys:
            if not isinstance(base := lookup(tree, key), float):
                raise InputError(f"{where}: '{key}' is not a number under biomass.economics.")
            tree = overlay(tree, {key: base * value if self.relative else value})
        return checked(Economics, tree, "", where)

    def label(self, side: str) -> str:
        value = getattr(self, side)
        return f"{value - 1:+.0%}".replace("-", "−") if self.relative else f"{value:g}"


class Sensitivity(Section):
    """The least cost, found again with one setting changed at a time."""

    demand_pct: Percents
    """The demand levels to do it for. Those that are not run are passed over."""
    straw_pct: Percents
    """Likewise the shares of straw."""
    swings: dict[str, Swing]
    """The settings, by their label in the chart."""


@dataclass(frozen=True)
class Scenario:
    demand_pct: int
    straw_pct: int

    @property
    def name(self) -> str:
        return f"demand{self.demand_pct}-straw{self.straw_pct}"

    @property
    def label(self) -> str:
        return f"{self.demand_pct}% demand, {self.straw_pct}% straw"


class Biomass(Section):
    """Hydrogen from crop residue, by gas truck, liquid truck or pipeline."""

    demand_pct: Percents = Field(min_length=1)
    """The shares of vehicles that run on hydrogen. Each needs an entry in `demand_levels`."""
    straw_pct: Percents = Field(min_length=1)
    """The shares of the gross straw that can be harvested. Each is run with each demand."""
    price_usd_per_kg: NonNegative
    """The selling price in cities that have none of their own."""
    demand_levels: dict[Percent, DemandLevel]
    """Station sizes and filters, by the share of vehicles in percent."""
    geography: Geography
    """Fields, cities, sites and distances."""
    economics: Economics
    """Prices, yields and equipment."""
    supply_curve: SupplyCurve
    """Supply over the selling price."""
    sensitivity: Sensitivity
    """The tornado."""
    solver: Solver
    """The gap is that of the true, nonlinear profit or cost. The time limit is for one plan."""

    @field_validator("demand_pct", "straw_pct")
    @classmethod
    def _ordered(cls, shares: list[int]) -> list[int]:
        return sorted(set(shares))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for pct in set(self.demand_pct) - self.demand_levels.keys():
            raise ValueError(f"demand_pct: {pct} needs an entry under biomass.demand_levels")
        try:
            for name, swing in self.sensitivity.swings.items() if self.swung else ():
                for side in ("low", "high"):
                    swing.applied(self.economics, side, f"sensitivity.swings.{name}.{side}")
        except InputError as error:
            raise ValueError(error) from None
        return self

    @property
    def scenarios(self) -> dict[str, Scenario]:
        pairs = [Scenario(demand, straw) for demand in self.demand_pct for straw in self.straw_pct]
        return {scenario.name: scenario for scenario in pairs}

    @property
    def swung(self) -> list[str]:
        """The names of the scenarios that get a sensitivity analysis and its tornado chart."""
        wanted = self.sensitivity
        return [
            name
            for name, scenario in self.scenarios.items()
            if scenario.demand_pct in wanted.demand_pct and scenario.straw_pct in wanted.straw_pct
            if wanted.swings
        ]

    @property
    def is_thesis_case(self) -> bool:
        """Whether the results can fairly be set beside the published ones."""
        default = checked(Biomass, defaults()["biomass"], "", "The defaults")
        same = all(
            getattr(self, key) == getattr(default, key) for key in ("economics", "demand_levels")
        )
        published = self.scenarios.keys() & default.scenarios.keys()
        return same and bool(published) and {"fields", "cities"} <= set(self.geography.stand_ins)

    def require_files(self) -> None:
        for key, path in self.geography.files.items():
            if not Path(path).is_file():
                raise InputError(f"{path}: no such file. It is named by biomass.geography.{key}.")

    def as_json(self, *keys: str, **more: Any) -> str:
        """Return the settings under `keys` as JSON, with `more` added.

        A job is given only the keys that it uses, so that a change of any other does not run it
        again.
        """
        return json.dumps(self.model_dump(mode="json", include=set(keys)) | more)

    def region_json(self, demand_pct: int, reading: Reading) -> str:
        level, how = self.demand_levels[demand_pct].model_dump(), reading.model_dump(mode="json")
        return self.as_json("geography", demand_pct=demand_pct, level=level, reading=how)

    def solve_json(self, scenario: str, *keys: str) -> str:
        shares, stand_ins = asdict(self.scenarios[scenario]), self.geography.stand_ins
        return self.as_json("economics", "solver", *keys, stand_ins=stand_ins, **shares)

    def region_files(self, scenario: str, folder: str) -> list[str]:
        return [
            f"{folder}/demand{self.scenarios[scenario].demand_pct}/{name}" for name in REGION_FILES
        ]
