"""Settings of the EU's rules for renewable hydrogen, and of its emissions."""

from pathlib import PurePath
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from h2supply.config.base import File, NonNegative, Positive, Section, Share, as_list

Words = Annotated[list[str], BeforeValidator(as_list)]


HOURLY_FROM = 2030


def against_article_6(matching: str, year: int) -> str | None:
    """Why contracts that are matched like this do not make hydrogen renewable in a year."""
    if matching == "yearly":
        return "Article 6 of Regulation (EU) 2023/1184 does not allow yearly matching"
    if matching == "monthly" and year >= HOURLY_FROM:
        return (
            f"Article 6 of Regulation (EU) 2023/1184 allows monthly matching only before "
            f"{HOURLY_FROM}, and the plan is for {year}"
        )
    return None


class Contract(Section):
    availability: File | None = None
    """A table of `time` and a share of capacity for each zone. In the workflow it may be the name
    of a generator's series in the market, or else `wind` or `solar`, as modelled from the weather.
    `null` is firm power."""
    price_eur_per_mwh: NonNegative
    """Paid for all that the contract yields, which is then sold at the hour's price."""
    max_mw_per_mw: Positive = 5
    """The most that a plant may contract, per MW of its electrolyser."""
    new: bool = False
    """Whether its power plants are built for it. Feedback then adds them to the market."""

    @property
    def file(self) -> str | None:
        return self.availability if PurePath(self.availability or "").suffix else None

    @property
    def series(self) -> str | None:
        return None if self.file else self.availability


class Renewable(Section):
    matching: Literal["none", "yearly", "monthly", "hourly"] = "none"
    """Planning: the period in which contracts must yield what an electrolyser uses. The EU asks
    for `monthly` until 2030, and for `hourly` from then. A looser one draws a warning."""
    exempt_zones: Words = Field(default_factory=list)
    """Planning: zones whose grid power counts as renewable, with no contract."""
    cheap_eur_per_mwh: float = 20
    """Planning: use in an hour that costs no more than this need only be matched in its year."""
    contracts: dict[str, Contract] = Field(default_factory=dict)
    """Planning: the power that a plant may contract in its own zone."""
    margin: Annotated[float, Field(ge=0, lt=1)] = 0.1
    """Planning: a contract that costs nothing is sized so that its yield may fall by this share."""
    exemption_share: Share = 0.9
    """Planning: the renewable share above which a zone is exempt. The report compares with it."""
    sources: Words = ["wind", "solar", "hydro", "biomass", "heat"]  # noqa: RUF012
    """Planning: the market's generators and reservoirs that count toward that share."""

    def applies_in(self, zone: str) -> bool:
        return self.matching != "none" and zone not in self.exempt_zones

    @property
    def in_use(self) -> dict[str, Contract]:
        return {} if self.matching == "none" else self.contracts

    @property
    def new(self) -> list[str]:
        """The contracts that add generation to the market."""
        return [name for name, contract in self.in_use.items() if contract.new]

    @property
    def series(self) -> set[str]:
        """Those that its contracts follow."""
        return {contract.series for contract in self.in_use.values() if contract.series}

    @property
    def uses_market(self) -> bool:
        """Whether a contract follows one of the market's series."""
        return bool(self.series)


class Emissions(Section):
    grid_g_per_mj: NonNegative = 4.1
    """Planning: CO2e of grid power. The default is Sweden's."""
    zones_g_per_mj: dict[str, NonNegative] = Field(default_factory=dict)
    """Planning: zones whose grid power differs from that, like `{DK1: 27.1}`."""
    heat_g_per_mj: NonNegative = 73
    """Planning: CO2e of the heat that stations use."""
    truck_fuel_kg_per_kg: NonNegative = 3.38
    """Planning: CO2e of the hydrogen that delivery trucks burn."""
    ferry_kg_per_km: NonNegative = 1.5
    """Planning: CO2e of taking a truck on a ferry."""
    limit_g_per_mj: Positive = 28.2
    """Planning: the most that renewable fuel may emit."""
