"""Settings of the model itself: the uncertainty, the costs and the policy."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from h2supply.config.base import Files, NonNegative, Positive, Section, Share

_NEEDS = {
    "normal": ("mean", "sd"),
    "uniform": ("low", "high"),
    "empirical": ("files",),
    "market": (),
}
_MAY_HAVE = {"empirical": ("column", "scale"), "market": ("scale",)}


class Uncertain(Section):
    """The distribution of an hour's wind output in MW, or of its power price in EUR/MWh."""

    kind: Literal["normal", "uniform", "empirical", "market"]
    """`empirical` takes the hours of `files`, and `market` those of the workflow's market run."""
    mean: float | None = None
    """Of a normal distribution. Wind below zero counts as none."""
    sd: Positive | None = None
    """The standard deviation of a normal distribution."""
    low: float | None = None
    """The lower end of a uniform distribution."""
    high: float | None = None
    """The upper end of a uniform distribution."""
    files: Files | None = None
    """Hourly series, in any layout that the workflow reads."""
    column: str | None = None
    """The column or zone to take, if the files have several."""
    scale: Positive | None = None
    """A factor on the series: a farm's MW for capacity factors, or its share of a fleet."""

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        needed = _NEEDS[self.kind]
        if missing := [key for key in needed if getattr(self, key) in (None, [])]:
            raise ValueError(f"kind '{self.kind}' needs {' and '.join(missing)}")
        allowed = ("kind", *needed, *_MAY_HAVE.get(self.kind, ()))
        if spare := [key for key, value in self if value is not None and key not in allowed]:
            keys = " and ".join(spare)
            raise ValueError(f"kind '{self.kind}' does not use {keys}. Set to null, or change kind")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError("low must be less than high")
        return self


class Model(Section):
    """The producer's costs, and the terms that the regulator sets."""

    objective: Literal["section_4_2", "equation_2_7"]
    """`equation_2_7` sizes plants to meet demand although they stand still when power is dear.
    `section_4_2` sizes them as if they always ran, and gives the published results."""
    policy: Literal["market_selection", "proportional"]
    """Serve chosen cities in full, or the same share of every city."""
    service_level: float | None = Field(None, gt=0, le=1)
    """That share, under `proportional`. `null` searches for the most profitable one."""
    shared_wind: bool = False
    """Under `proportional` and `section_4_2`, split one wind supply between the plants, as in
    equation (3.2). Otherwise each plant sees all of it."""
    hydrogen_price_eur_per_kg: Positive
    """What the producer is paid at the city's edge."""
    equipment_subsidy: Share
    """The share of capacity costs that the regulator pays."""
    market_share: Annotated[float, Field(gt=0, le=1)]
    """The share of the cities' demand that hydrogen has won."""
    efficiency_kg_per_mwh: Positive
    """Hydrogen made from a MWh of power."""
    generation_cost_eur_per_mwh: NonNegative
    """The variable cost of wind power. Below this price, none is sold to the grid."""
    processing_cost_eur_per_kg: NonNegative
    """The variable cost of electrolysis, without power."""
    transport_eur_per_kg_km: NonNegative
    """The cost of delivery."""
    fixed_cost_eur_per_h: NonNegative
    """The cost of a plant, whatever its size."""
    capacity_cost_eur_per_h: NonNegative
    """The further cost of a plant of 1 kg/h."""
    capacity_exponent: float = Field(ge=1, le=3)
    """That cost grows with capacity to this power. The bounds need it convex: 1 or more."""

    @model_validator(mode="after")
    def _fits_policy(self) -> Self:
        if self.policy != "proportional" and (self.service_level or self.shared_wind):
            raise ValueError("service_level and shared_wind need policy: proportional")
        if self.shared_wind and self.objective != "section_4_2":
            raise ValueError("shared_wind needs objective: section_4_2")
        return self

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def selecting(self, **changes: Any) -> Self:
        """Return these settings under the policy of market selection, with any further changes."""
        return self.but(policy="market_selection", service_level=None, shared_wind=False, **changes)
