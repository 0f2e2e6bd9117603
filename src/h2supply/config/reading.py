"""Settings that say how users' files are read."""

from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from h2supply.config.base import Count, NonNegative, Positive, Section, is_bundled


class Reading(Section):
    """How input files are read."""

    utc_offset_hours: float = Field(default=1, ge=-12, le=14)
    """The study's standard time. A day is 24 hours of it, and results are stamped in it."""
    naive_time: Literal["auto", "standard", "clock", "utc"] = "auto"
    """What stamps without an offset mean in a plain table. With `auto` they are clock time if the
    table shows a 23- or 25-hour day, and otherwise standard time, with a warning where that may
    be an hour off. A clock that the file states always counts."""
    clock_zone: str | None = None
    """The IANA zone of clock time, such as `America/Denver`. If unset, the European clock whose
    winter time is the study's standard time."""
    max_gap_hours: int = Field(default=3, ge=0)
    """The longest run of missing hours that is filled by interpolation, with a warning."""
    max_gap_days: int = Field(default=2, ge=0)
    """The same for daily weather."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year in dates like 01/02/2024, where the file leaves it open."""
    decimal_mark: Literal[".", ","] | None = None
    """The decimal mark in numbers like 1,234, where their column leaves it open."""
    delimiter: Literal[",", ";", "\t", "|"] | None = None
    """What separates the cells of a text table in which several marks could."""
    encoding: str | None = None
    """The code page of text that is not Unicode, such as `cp1250`. If unset, Windows-1252 is
    accepted with a warning where it gives Western European text."""
    sheet: str | None = None
    """The sheet to read from a workbook in which several could be meant."""
    price_unit: str = Field(default="EUR/MWh", pattern=r"^[^/]+/[kM]Wh$")
    """The unit of prices that state none, such as `SEK/MWh` or `ct/kWh`, and the currency to pick
    among several. Prices that state euros are read as that; a third currency is refused."""
    eur_per_currency_unit: Positive | None = None
    """The value in EUR of the money in `price_unit`, if that is neither euros nor euro cents."""
    network_period: int | None = None
    """The investment period to read from a PyPSA network that has several, such as 2040."""
    network_scenario: str | None = None
    """The scenario to read from a stochastic PyPSA network."""
    crs: str | None = None
    """The coordinate system of tables with `x` and `y`, such as `EPSG:3006`. Degrees if unset."""
    area_margin_km: NonNegative = 30
    """How far outside every shape a place may lie and still join the nearest one."""
    bounds_margin_km: NonNegative = 300
    """How far outside the zones' bounding box a place that states its zone may lie, and a
    projected point outside its coordinate system's area of use."""
    coast_margin_km: NonNegative = 2
    """How far outside the study area a station candidate is kept, since coastlines are coarse."""
    max_file_mb: Positive = 200
    """The largest file that is read."""
    max_rows: Count = 2_000_000
    """The most rows, or features, that are read from one file."""

    def for_file(self, path: Path) -> "Reading":
        """Return the settings with which to read this file.

        What the user says about the layout of their own files is not applied to the bundled ones.
        """
        if not is_bundled(path):
            return self
        layout = ("date_order", "decimal_mark", "delimiter", "encoding", "sheet", "crs")
        return self.model_copy(update=dict.fromkeys(layout))

    @field_validator("clock_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"'{name}' is not an IANA time zone like Europe/Madrid") from None
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(name)
        except LookupError:
            raise ValueError(f"'{name}' is not a text encoding like cp1250") from None
        return name


DEFAULT_READING = Reading()
