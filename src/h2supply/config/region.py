"""Settings that describe the study area and its hourly series."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from h2supply.config.base import Count, File, Files, NonNegative, Positive, Section, Share, as_list


class Region(Section):
    """The study area."""

    zones: Annotated[list[str], BeforeValidator(as_list)] = Field(default_factory=list)
    """The bidding zones. Only with `market.network` may there be none."""
    zone_shapes: Files = Field(default_factory=list)
    """Their outlines. Without them every site and station must state its `zone`."""
    country: str | list[str] | None = None
    """Two-letter codes, to pick the region's rows out of files that cover all of Europe."""
    people: Positive | None = None
    """How many live there, for `demand.kg_per_person_year`."""
    counties: File | None = None
    """Outlines of the areas that share out demand, with `name` and perhaps `population`."""
    municipalities: File | None = None
    """Outlines of the areas that get a car station each."""
    population: File | None = None
    """People by municipality or county. Without it the outlines' or the towns' figures serve."""
    towns: File | None = None
    """Table of `name, lat, lon, population`."""
    town_spacing_km: Positive | None = None
    """For chosen stations: towns this near to a larger one count as part of it, as points of demand
    and as stand-in candidates. `null` keeps them all."""
    highways: File | None = None
    """Lines along which truck stations stand."""
    corridors: File | None = None
    """Lines of the TEN-T core network, for `demand.stations.siting: afir` or `optimal`."""
    traffic: File | None = None
    """Lines with `trucks_per_day`, or counts with `lat` and `lon`, by which the trucks' demand is
    shared out along the corridors. `null` takes the corridors' own."""
    urban_nodes: File | None = None
    """Table of `name, lat, lon`: the cities that must each have a station under that rule."""
    station_candidates: Files = Field(default_factory=list)
    """Places that could hold a station. Without them the towns stand in."""

    @property
    def countries(self) -> list[str]:
        return [code.upper() for code in as_list(self.country or [])]


class Sites(Section):
    """Candidate sites for central plants."""

    file: File | None = None
    """Your own sites, or a PyPSA-Eur list of buses."""
    count: Count
    """Without a file: how many towns, spread over the region, stand in for substations."""
    city_population: Positive | None = None
    """Without a file: no site is near a town of more people than this. `null` allows all."""
    city_km: NonNegative = 10
    """How near that is."""


class PowerCurve(Section):
    cut_in_m_per_s: NonNegative
    """Wind speed at which a turbine starts."""
    rated_m_per_s: Positive
    """Wind speed at which it reaches full output."""
    cut_out_m_per_s: Positive
    """Wind speed at which it stops."""
    spread: Share
    """Relative standard deviation of the wind speed between a zone's turbines."""
    availability: float = Field(gt=0, le=1)
    """Share of the output left after wakes and outages."""
    capacity_factor: float = Field(gt=0, lt=1)
    """Each zone's wind speeds are scaled to reach this."""


class Regression(Section):
    constant: float
    """Level, relative to the yearly mean."""
    heating_per_c: float
    """Rise per degree that the day's mean temperature lies below `weather.heating_below_c`."""
    weekend: float
    """Change on Saturdays and Sundays."""
    wind: float = 0
    """Change per multiple of its mean that the wind gives: reservoirs are held back in wind."""
    daily: list[tuple[float, float]]
    """Cosine and sine coefficients of the harmonics of the day."""
    yearly: list[tuple[float, float]]
    """Cosine and sine coefficients of the harmonics of the year."""
    follows: dict[str, dict[str, float]] = Field(default_factory=dict)
    """By series and zone: the change per multiple of its mean, like `{wind: {SE4: -0.2}}`."""
    levels: dict[Share, float] = Field(default_factory=dict)
    """A duration curve: the value that each share of the hours lies below. With it, the regression
    only puts the hours in order, as residual load does on a merit order."""

    @field_validator("levels")
    @classmethod
    def _rising(cls, levels: dict[float, float]) -> dict[float, float]:
        ordered = dict(sorted(levels.items()))
        if list(ordered.values()) != sorted(ordered.values()) or len(levels) == 1:
            raise ValueError("give two or more, which do not fall as the share rises")
        return ordered


class Weather(Section):
    """One year of weather, and the models that turn it into hourly series."""

    wind_speed: File | None = None
    """Hourly wind speed at hub height in m/s, by zone. Gives the series `wind`."""
    irradiance: File | None = None
    """Hourly irradiance, by zone. Gives the series `solar`."""
    temperature: File | None = None
    """Hourly temperature in °C, by zone. Gives the series `temperature` and the regressions."""
    reference_zone: str | None = None
    """The zone whose temperature drives demand. `null` for the mean of all."""
    heating_below_c: float
    """Daily mean temperature below which buildings are heated."""
    power_curve: PowerCurve
    regressions: dict[str, Regression]


class Series(Section):
    files: Files = Field(default_factory=list)
    """Files of hourly values. Several years are averaged, hour by hour."""
    monthly: list[float] | None = Field(None, min_length=12, max_length=12)
    """Or a value for each month, the same in every zone."""
    quantity: str | None = None
    """What to take from files that hold several quantities. `null` for the series' name."""
    years: Annotated[list[int], BeforeValidator(as_list)] = Field(default_factory=list)
    """The years to use. Empty for all that the files hold."""
    pooled: bool = False
    """Add the zones up, and give every zone the shape of the sum."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.files) == bool(self.monthly):
            raise ValueError("give either files or monthly, and set the other to null")
        return self
