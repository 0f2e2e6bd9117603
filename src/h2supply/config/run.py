"""Settings of a whole run: its name, its scenarios and its sweeps."""

import re
from contextlib import suppress
from pathlib import PurePath
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from h2supply.config.base import Count, File, NonNegative, Section, as_list
from h2supply.config.network import ONE_YEAR
from h2supply.config.pathway import in_order, step_name
from h2supply.config.settings import Settings
from h2supply.errors import InputError

# Folders that stand beside the scenarios' own under results/<run>/.
_RESERVED = re.compile(
    r"figures|tables|market(-[0-9a-f]{8})?|report\.html|results\.xlsx|cells\.geojson|.*\.csv"
)
# What stands beside the runs' own folders under results/ and logs/.
_BESIDE_RUNS = ("backcast", "biomass", "solar", "wind", "retrieve.log", "README.md")
_MOST_BYTES = 200


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
        raise ValueError(f"'{name}' names a folder: use only letters, digits and . + - _")
    if len(name.encode()) > _MOST_BYTES:
        raise ValueError(f"'{name}' is too long for the name of a file")
    if _RESERVED.fullmatch(name):
        raise ValueError(f"the name '{name}' is taken by other results")
    return name


def _run_name(name: str) -> str:
    if name in _BESIDE_RUNS:
        raise ValueError(f"the name '{name}' is taken: results/{name} is not the main job's")
    return name


def run_named_after(network: str, unlike: str) -> str:
    """Return a name for the run of a user's network, taken from the name of its file.

    This keeps the run from overwriting the results of another.
    """
    name = re.sub(r"[^\w.+-]+", "-", PurePath(network).stem)
    with suppress(ValueError):
        if _run_name(_folder_name(name)) != unlike:
            return name
    return "own-network"


Name = Annotated[str, AfterValidator(_folder_name)]
Names = Annotated[list[str], BeforeValidator(as_list)]
Overrides = dict[str, Any]


def _labelled(values: Any) -> Any:
    if isinstance(values, list):
        if any(isinstance(value, dict | list) for value in values):
            raise ValueError("give such values a label each, as in {label: value}")
        return {str(value).lower(): value for value in values}
    return values


class Sweep(Section):
    """Variants of scenarios, each named `<scenario>-<sweep>-<label>`."""

    scenarios: Names = Field(min_length=1)
    """The scenarios to vary."""
    key: str
    """The setting to vary, as a dotted path like `finance.wacc`."""
    values: Annotated[dict[str, Any], BeforeValidator(_labelled)] = Field(min_length=1)
    """A list of values, or a mapping from label to value."""

    def scenario_names(self, name: str) -> list[str]:
        return [variant_name(base, name, label) for base in self.scenarios for label in self.values]


def variant_name(base: str, sweep: str, label: str) -> str:
    name = "-".join([base, sweep, re.sub(r"[^\w.+-]", "_", label)])
    if len(name.encode()) > _MOST_BYTES:
        raise InputError(f"sweep {sweep}: '{name}' is too long for the name of a file.")
    return name


class Paper(Section):
    """What the target `paper` builds beyond the main scenarios."""

    sweeps: dict[Name, Sweep]
    tornado: dict[Name, Sweep]
    past_year: int
    """The year that the power mix is compared with."""
    past_generation_twh: dict[str, NonNegative]
    """That year's generation by carrier."""


class Foresight(Section):
    """[A build-out that looks ahead](foresight.md), over one or more futures."""

    futures: File | None = None
    """A table of `future, probability, year`, and a column for each setting that differs. `null`
    takes the years of `pathway` as the one future."""
    until: int
    """The last year that counts."""


class Retrieve(Section):
    """The opt-in download of measured data."""

    base_url: str
    """Where `<repository>/<commit>/<path>` is served. Change it to use a mirror."""
    list: File
    """The files to fetch, with their checksums."""
    attempts: Count
    """Tries per file."""


class Run(Settings):
    """The whole configuration."""

    run: Annotated[Name, AfterValidator(_run_name)]
    """Results go to `results/<run>/`. With `market.network`, the default is that file's name."""
    data_dir: str
    """The folder that `{data_dir}` stands for in file names."""
    use: Names = Field(default_factory=list)
    """Presets to apply, before your own settings. A scenario may have its own `use`."""
    replace: Names = Field(default_factory=list)
    """Sections to empty before your settings are laid over the defaults, like `market.links`."""
    presets: dict[str, Overrides]
    """Named sets of overrides."""
    scenarios: dict[Name, Overrides]
    """The scenarios that `all` builds: each a name with overrides of any setting above."""
    pathway: Annotated[dict[int, Overrides], AfterValidator(in_order)] = Field(default_factory=dict)
    """[A build-out](years.md#a-build-out): years, each with overrides as a scenario has them. Each
    starts from the plants and stations of the one before."""
    foresight: Foresight | None = None
    sweeps: dict[Name, Sweep]
    paper: Paper
    retrieve: Retrieve

    @model_validator(mode="after")
    def _builds_something(self) -> Self:
        if not (self.scenarios or self.pathway or self.foresight):
            raise ValueError("scenarios: at least one is needed, or else a pathway or foresight")
        if self.supply.pipes and (self.pathway or self.foresight):
            raise ValueError(f"supply.pipes: {ONE_YEAR.removesuffix('.')}")
        return self

    @property
    def declared(self) -> dict[str, Overrides]:
        """The overrides of each scenario and of each year of the pathway, by scenario name."""
        return self.scenarios | {step_name(year): changes for year, changes in self.pathway.items()}
