"""Settings of the EU's rules for renewable hydrogen, and of its emissions."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from h2supply.config.base import File, NonNegative, Positive, Section, Share, as_list
from h2supply.errors import listing

Words = Annotated[list[str], BeforeValidator(as_list)]


HOURLY_FROM = 2030
# Articles 4(2), 5 and 11: from this year, a PPA must be with new power plants unless the grid is
# cleaner than this. Electrolysers that ran before it are spared for ten years.
ADDITIONAL_FROM = 2028
ADDITIONAL_FOR_ALL_FROM = 2038
LOW_CARBON_G_PER_MJ = 18
SWEDEN_G_PER_MJ = 4.1


def against_article_6(matching: str, year: int) -> str | None:
    """Return why PPAs with this matching do not make hydrogen renewable in a year, or None."""
    if matching == "yearly":
        return "Article 6 of Regulation (EU) 2023/1184 does not allow yearly matching"
    if matching == "monthly" and year >= HOURLY_FROM:
        return (
            f"Article 6 of Regulation (EU) 2023/1184 allows monthly matching only before "
            f"{HOURLY_FROM}, and the plan is for {year}"
        )
    return None


def against_article_5(contracts: Mapping[str, Sequence[str]]) -> str:
    """Return why these PPAs, which are listed by zone, do not make hydrogen renewable."""
    names = listing(dict.fromkeys(name for names in contracts.values() for name in names))
    return (
        f"the PPA {names} does not count as renewable in {listing(contracts)}. From "
        f"{ADDITIONAL_FROM}, Article 5 of Regulation (EU) 2023/1184 asks for additional power "
        f"plants unless the grid is below {LOW_CARBON_G_PER_MJ} g CO2e/MJ. If they are built for "
        "it, give the PPA `new: true`"
    )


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
    """Whether its power plants are built for it. From 2028, only those count where the grid is at
    18 g CO2e/MJ or above. Feedback adds them to the market."""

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
    gain: Literal["own_use", "none"] = "own_use"
    """Planning: what a [PPA below the market price](renewable.md#what-a-ppa-costs) earns. `own_use`
    counts its gain on as much power as the electrolyser uses, and `none` counts no gain."""
    margin: Annotated[float, Field(ge=0, lt=1)] = 0.1
    """Planning: a PPA below the market price is sized so that its yield may fall by this share."""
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
        """The names of the PPAs that add generation to the market."""
        return [name for name, contract in self.in_use.items() if contract.new]

    @property
    def series(self) -> set[str]:
        """The names of the hourly series that the PPAs in use follow."""
        return {contract.series for contract in self.in_use.values() if contract.series}

    @property
    def uses_market(self) -> bool:
        """Whether any PPA follows one of the market's series."""
        return bool(self.series)


class Emissions(Section):
    grid_g_per_mj: NonNegative | None = None
    """Planning: CO2e of grid power. With `null`, each zone has its country's bundled factor."""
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
