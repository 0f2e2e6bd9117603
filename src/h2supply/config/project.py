"""Settings of a works with its own power, and of what else its electrolyser may earn."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from h2supply.config.base import Asset, File, NonNegative, Positive, Section, Share

# With `_mw` after it, each of these is another column of the works' table or of the results.
_TAKEN = {
    *("max", "build", "import", "export", "heat", "battery", "connection", "capacity"),
    *("existing", "added", "own", "contracted", "electrolysis", "charge", "discharge"),
    *("running", "standby", "off", "start", "ppa", "ppa_earning", "reserve_up", "reserve_down"),
}


class Generator(Asset):
    availability: File
    """A table of `time` and a share of capacity for each zone. In the workflow it may be `wind` or
    `solar`, as modelled from the weather, or the name of a generator's series in the market."""
    investment_eur_per_kw: NonNegative
    """Investment per kW."""

    @property
    def file(self) -> str | None:
        return self.availability if PurePath(self.availability).suffix else None

    @property
    def series(self) -> str | None:
        return None if self.file else self.availability


def _have_plain_names(generators: dict[str, Generator]) -> dict[str, Generator]:
    for name in generators:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise ValueError(f"'{name}' will name columns, so use only letters, digits and _")
        if name.lower() in _TAKEN or name.endswith(("_max", "_output")):
            raise ValueError(f"{name}_mw has another meaning, so give '{name}' another name")
    return generators


Generators = Annotated[dict[str, Generator], AfterValidator(_have_plain_names)]


class Battery(Asset):
    enabled: bool
    """Planning: let each works build a battery."""
    investment_eur_per_kw: NonNegative
    """Planning: investment per kW of its inverter."""
    investment_eur_per_kwh: NonNegative
    """Planning: investment per kWh that it holds."""
    round_trip_efficiency: float = Field(gt=0, le=1)
    """Planning: the share of what is charged that comes out again."""


class Heat(Section):
    share: Share = 0
    """Planning: the share of a works's electrolysis power that can be sold as heat."""
    price_eur_per_mwh: NonNegative = 0
    """Planning: what that heat earns."""


class Reserve(Section):
    prices: File
    """A table of `time` and the EUR per MW and hour for each zone."""
    max_share: Share
    """The most that is offered, as a share of the electrolyser."""


class Reserves(Section):
    up: Reserve | None = None
    """Planning: a works offers to draw less."""
    down: Reserve | None = None
    """Planning: a works offers to draw more."""

    @property
    def offered(self) -> dict[str, Reserve]:
        return {way: each for way, each in (("up", self.up), ("down", self.down)) if each}


def _as_pairs(curve: Any) -> Any:
    return list(curve.items()) if isinstance(curve, Mapping) else curve or None


def _in_order(curve: list[tuple[float, float]] | None) -> list[tuple[float, float]] | None:
    loads = [load for load, _ in curve or ()]
    for load in loads:
        if not 0 < load <= 1:
            raise ValueError(f"a load is a share above 0 and up to 1, like 0.25, and not {load:g}")
        if loads.count(load) > 1:
            raise ValueError(f"the load {load:g} is given twice")
    return sorted(curve) if curve else None


PartLoad = Annotated[
    list[tuple[float, Positive]] | None, BeforeValidator(_as_pairs), AfterValidator(_in_order)
]
