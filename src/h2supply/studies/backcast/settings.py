"""Settings of the backcast, and the market settings that follow for each year and model."""

from typing import Any, Self

from pydantic import Field, model_validator

from h2supply.config.base import File, Files, Positive, Section, as_list
from h2supply.config.check import checked
from h2supply.config.load import Config
from h2supply.config.merge import lookup, overlay
from h2supply.config.run import Name, Overrides
from h2supply.config.settings import Settings
from h2supply.errors import InputError, suggestion

BASELINE = "neighbour"
MEDIAN = "median"
# Ends the name of a run that knows only the yearly mean of each neighbour's price.
AT_YEARLY_MEANS = "-yearly-means"
# These also know how the preset's regressions order the hours: with the spread of the years that
# they were fitted on, and with each neighbour's own duration curve of the year.
FITTED_SHAPES, FITTED_ORDER = "-fitted-shapes", "-fitted-order"
FURTHER_RUNS = {
    AT_YEARLY_MEANS: "neighbour_means",
    FITTED_SHAPES: "neighbour_shapes",
    FITTED_ORDER: "neighbour_order",
}
BASELINES = (MEDIAN + AT_YEARLY_MEANS, MEDIAN, BASELINE)
# The hourly tables prepared for each year. A model's market may use any of them by name.
SERIES = (
    *("load", "wind", "solar", "hydro", "nuclear", "thermal"),
    *("inflow", "level", "limits", "neighbour_prices", "unpriced_exports"),
    *FURTHER_RUNS.values(),
)


class Sources(Section):
    production: File
    """Hourly load and generation by zone. In all these names, `{year}` stands for the year."""
    observed_prices: Files
    """The zones' own prices. They are used for scoring, and never reach a market."""
    neighbour_prices: File
    """Hourly prices. Only the neighbours' columns are taken."""
    limits: File
    """Hourly transfer limits."""
    exchange: File
    """Hourly flows. Only those of `unpriced` are taken."""
    reservoirs: File
    """Weekly reservoir content."""

    def of_year(self, year: int) -> "Sources":
        return Sources.model_validate_json(self.model_dump_json().replace("{year}", str(year)))

    def named(self) -> dict[str, list[str]]:
        """Return the files that each settings key names."""
        return {f"backcast.files.{key}": as_list(paths) for key, paths in self.model_dump().items()}


class Observations(Section):
    """How a year's measurements become the market's inputs."""

    files: Sources
    neighbours: list[str] = Field(min_length=1)
    """The neighbours whose prices are given to the market, and make the baselines."""
    unpriced: dict[str, str]
    """Flows to neighbours without a price series, and the zone that each leaves. They are fixed."""
    reservoir_column: str
    """The column of the reservoir file."""
    reservoir_twh: Positive
    """What the region's reservoirs hold when full."""


class Backcast(Observations):
    """The market against the prices of past years."""

    years: list[int] = Field(min_length=1)
    """The years to run."""
    calibration_year: int
    """The one year whose prices inform any choice: hydro's bids, and the baseline's neighbours."""
    models: dict[Name, Overrides]
    """Each model's overrides of the main settings. One that uses `neighbour_prices` runs again
    with less of them: as `<name>-yearly-means`, `-fitted-shapes` and `-fitted-order`."""
    shapes: str = "realistic-market"
    """The preset whose regressions give the neighbours' fitted shapes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.calibration_year not in self.years:
            raise ValueError("calibration_year must be one of the years")
        for name in self.models:
            if name in BASELINES:
                raise ValueError(f"models: the name '{name}' is a baseline's")
            for ending in FURTHER_RUNS:
                if name + ending in self.models:
                    raise ValueError(f"models: '{name}{ending}' is a second run of '{name}'")
        return self

    @property
    def runs(self) -> list[str]:
        """The names of all runs.

        A model that is given the neighbours' prices comes after its own further runs.
        """
        names = []
        for model, overrides in self.models.items():
            if _mentions(overrides, "neighbour_prices"):
                names += [model + ending for ending in FURTHER_RUNS]
            names.append(model)
        return names


def _mentions(tree: object, series: str) -> bool:
    if isinstance(tree, dict):
        return any(_mentions(value, series) for value in tree.values())
    return tree == series


def fitted_shapes(config: Config, backcast: Backcast) -> dict[str, dict[str, Any]]:
    """Return the regression that the preset gives each neighbour, for those that have one."""
    if backcast.shapes not in config.base.presets:
        hint = suggestion(backcast.shapes, config.base.presets)
        raise InputError(f"backcast.shapes: there is no preset '{backcast.shapes}'. {hint}")
    preset = overlay({}, config.base.presets[backcast.shapes])
    series = {n: lookup(preset, f"market.neighbours.{n}.series") for n in backcast.neighbours}
    found = {n: lookup(preset, f"weather.regressions.{name}") for n, name in series.items()}
    return {name: regression for name, regression in found.items() if regression}


def model_settings(
    config: Config, backcast: Backcast, model: str, year: int, folder: str
) -> Settings:
    """Return the settings for one of `backcast.runs` in a past year.

    `folder` holds the series that were prepared for that year.
    """
    if own := set(backcast.neighbours) & set(config.base.region.zones):
        raise InputError(
            f"backcast.neighbours: the price of {min(own)} is what the market must find."
        )
    tree = {key: config.tree[key] for key in Settings.model_fields if key in config.tree}
    past = {
        "replace": ["series", "reading", "market.load_twh"],
        "reading.utc_offset_hours": config.base.reading.utc_offset_hours,
        "horizon.year": year,
        "series": {name: {"files": f"{folder}/{name}.csv"} for name in SERIES},
    }
    for ending, series in FURTHER_RUNS.items():
        if model not in backcast.models and model.endswith(ending):
            model = model.removesuffix(ending)
            past["series.neighbour_prices.files"] = f"{folder}/{series}.csv"
    if model not in backcast.models:
        hint = suggestion(model, backcast.models)
        raise InputError(f"backcast.models: there is no model '{model}'. {hint}")
    tree = overlay(overlay(tree, past), backcast.models[model])
    return checked(
        Settings, tree, config.base.data_dir, f"{config.source}: backcast.models.{model}"
    )
