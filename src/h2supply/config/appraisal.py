"""Settings of the business case and of its uncertainty."""

from collections.abc import Mapping
from typing import Annotated, Any, Final, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from h2supply.config.base import Count, Files, NonNegative, Positive, Section, Share, as_list
from h2supply.config.stated import flattened

Kind = Literal[
    "electrolysers",
    "conversion",
    "tanks",
    "stations",
    "vehicles",
    "pipelines",
    "generators",
    "battery",
]
ALL_KINDS: Final = "all"  # under `grants`, for the kinds that have no share of their own


class Diesel(Section):
    eur_per_litre: Positive = 1.3
    """Without VAT; an assumption."""
    litres_per_100km: Positive = 26
    """Of a heavy truck, as in Daimler's trials of 2025 (second-hand)."""
    kg_per_100km: Positive = 6.7
    """Of the same truck on hydrogen."""

    @property
    def parity_eur_per_kg(self) -> float:
        """The hydrogen price at which the truck's fuel costs the same as on diesel, in EUR/kg."""
        return self.eur_per_litre * self.litres_per_100km / self.kg_per_100km


class Debt(Section):
    share: float = Field(ge=0, lt=1)
    """Of what is built, after grants. Renewals are paid from equity."""
    rate: float = Field(ge=0, lt=1)
    """The nominal interest rate."""
    term_years: Count
    """Years of equal instalments, from the first year of sales."""


class Business(Section):
    """[Whether a plan pays](business.md). In the workflow, a price turns it on."""

    price_eur_per_kg: NonNegative | None = None
    """What the hydrogen sells for, without VAT."""
    works_price_eur_per_kg: NonNegative | None = None
    """What it is worth to works beside the stations. `null` gives only their break-even."""
    tariff_eur_per_kg: NonNegative | None = None
    """What [shared pipes](pipes.md) charge for each kg that enters them. `null` gives only the
    tariff at which they break even."""
    years: int = Field(default=20, ge=1, le=200)
    """Of sales. In a pathway, they are counted from its last year."""
    ramp_up: Annotated[list[Share], BeforeValidator(as_list)] = Field(default_factory=list)
    """Shares of the planned sales in the first years, like `[0.4, 0.7]`."""
    construction_years: int = Field(default=1, ge=1, le=20)
    """Years over which the investment is paid, in equal parts. Sales start in the year after."""
    residual_value: bool = True
    """Whether what is left of the assets counts as income in the last year."""
    stack_replacement: bool = False
    """Whether stacks are paid for in the year that their hours run out, and not as they wear."""
    inflation: float = Field(default=0, ge=0, lt=1)
    """A year. Prices and costs follow it. The premium, depreciation and debt do not."""
    grants: dict[Literal[Kind, "all"], Share] = Field(default_factory=dict)
    """Shares of the first investment, by the kinds of `investment_eur`, like `{stations: 0.4}`.
    `all` stands for every kind that is not named."""
    grants_every_step: bool = False
    """Whether grants cover what every step of a pathway builds, and not only the first."""
    premium_eur_per_kg: NonNegative = 0
    """On each kg sold. The Hydrogen Bank's first two auctions paid 0.20 to 0.60, for ten years."""
    premium_years: int | None = Field(default=None, ge=0)
    """How long it is paid, from the first year of sales. `null` for all the years."""
    tax_rate: float = Field(default=0, ge=0, lt=1)
    """On profit after straight-line depreciation, with losses carried on. Sweden's is 0.206."""
    debt: Debt | None = None
    """A loan, for the equity's IRR and the debt service cover ratio. `null` for none."""
    diesel: Diesel | None = None
    """A truck to compare with. `null` for none."""

    @model_validator(mode="after")
    def _ramp_up_ends(self) -> Self:
        if len(self.ramp_up) > self.years:
            raise ValueError(f"ramp_up has {len(self.ramp_up)} years, but years is {self.years}")
        return self

    @model_validator(mode="after")
    def _debt_is_repaid(self) -> Self:
        if self.debt and self.debt.term_years > self.years:
            raise ValueError(
                f"debt.term_years is {self.debt.term_years}, but sales end after {self.years} years"
            )
        return self

    @property
    def ready_year(self) -> int:
        """The year of the cash flow at whose end the first construction is finished."""
        return self.construction_years - 1

    def grant_share(self, kind: str) -> float:
        """Return the share of an investment of this kind that a grant pays."""
        own = (share for name, share in self.grants.items() if name == kind)
        return next(own, self.grants.get(ALL_KINDS, 0.0))


class Uncertainty(Section):
    """[How sure that is](uncertainty.md). In the workflow, the section turns it on."""

    draws: int = Field(default=200, ge=1, le=100_000)
    """Each costs the plan again, and makes a new one."""
    seed: int = Field(default=1, ge=0)
    """The same seed gives the same table."""
    ranges: dict[str, list[float]] | None = None
    """The least, likeliest and most of any number under `finance` or `supply`, of `demand.scale`,
    of `prices.scale`, or of a selling price under `business`. `null` for the defaults."""
    prices: Files = Field(default_factory=list)
    """Price files that are equally likely, each as if it lasted."""
    batch: Count = 10
    """Draws in one job, which are kept together."""

    @field_validator("ranges", mode="before")
    @classmethod
    def _by_dotted_path(cls, ranges: Any) -> Any:
        """Flatten nested keys to dotted paths, and expand a single value to a range of no width."""
        if not isinstance(ranges, Mapping):
            return ranges
        flat = {key: as_list(ends) for key, ends in flattened(ranges).items() if ends is not None}
        return {key: list(ends) * 3 if len(ends) == 1 else ends for key, ends in flat.items()}

    @field_validator("ranges")
    @classmethod
    def _in_order(cls, ranges: dict[str, list[float]] | None) -> dict[str, list[float]] | None:
        for key, ends in (ranges or {}).items():
            given = ", ".join(f"{end:g}" for end in ends)
            if len(ends) != 3:
                raise ValueError(
                    f"{key} needs the least, the likeliest and the most, not [{given}]"
                )
            if ends != sorted(ends):
                raise ValueError(f"{key} is out of order: [{given}] must be least, likeliest, most")
        return ranges

    @property
    def batches(self) -> list[range]:
        return [range(self.draws)[at : at + self.batch] for at in range(0, self.draws, self.batch)]
