"""Settings of the hydrogen supply chain."""

from typing import Literal, Self

from pydantic import Field, model_validator

from h2supply.config.base import NonNegative, Positive, Section, Share


class Asset(Section):
    lifetime_years: Positive
    """Years over which the investment is repaid."""
    om_share: Share
    """Operation and maintenance, as a share of the annuity."""


class Electrolyser(Asset):
    investment_eur_per_kw: NonNegative
    """Investment per kW of electric input."""
    kwh_per_kg: Positive
    """Electricity per kg of hydrogen."""


class Central(Section):
    min_mw: NonNegative
    """The smallest central plant."""
    max_mw: Positive
    """The largest central plant."""
    min_output_mw: NonNegative
    """With `supply.minimum_output`: the least a running central plant draws."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_mw > self.max_mw:
            raise ValueError(f"min_mw ({self.min_mw:g}) is above max_mw ({self.max_mw:g})")
        return self


class Onsite(Section):
    max_mw: Positive
    """The largest on-site plant, per standard station."""
    min_output_mw: NonNegative
    """With `supply.minimum_output`: the least a running on-site plant draws."""


class Station(Asset):
    capacity_kg_per_day: Positive
    """Size of a standard station. A larger station counts as several."""
    reference_investment_eur: NonNegative
    """Investment in the reference station."""
    installation_factor: Positive
    """Installed cost over equipment cost."""
    reference_kg_per_day: Positive
    """Size of the reference station."""
    reference_count: Positive
    """Reference stations built before learning starts to lower the cost."""
    learning_rate: float = Field(ge=0, lt=1)
    """Fall in cost with each doubling of the capacity built."""
    electricity_eur_per_kwh: NonNegative
    """Retail price of the electricity that stations use."""


class Vehicle(Asset):
    investment_eur: NonNegative
    """Price of one."""


class Transport(Section):
    truck: Vehicle
    earth_radius_km: Positive
    """For great-circle distances."""
    detour_factor: float = Field(ge=1)
    """Road distance over great-circle distance."""
    speed_km_per_h: Positive
    """Mean driving speed."""
    max_driving_h: Positive
    """The longest one-way drive from plant to station."""
    fuel_kg_per_km: NonNegative
    """Hydrogen that a delivery truck burns."""
    fuel_eur_per_kg: NonNegative
    """Its price."""
    toll_eur_per_km: NonNegative
    """Road toll."""
    wage_eur_per_h: NonNegative
    """The driver's wage."""
    cost_factor: NonNegative
    """Multiplies the cost of fleet and driving, for sensitivities."""


class Carrier(Section):
    trailer: Vehicle
    payload_kg: Positive
    """Hydrogen per trailer."""
    station_cost_factor: Positive
    """Cost of a station for this carrier, relative to the reference station."""
    station_scale_exponent: Positive
    """How a station's cost grows with its size."""
    station_kwh_per_kg: NonNegative
    """Electricity that a station uses."""
    station_loss: Share
    """Loss at the station. Losses raise electricity use, not the mass produced."""


class Converter(Asset):
    reference_investment_eur: NonNegative
    """Investment at the reference size."""
    reference_t_per_day: Positive
    """The reference size."""
    scale_exponent: Positive
    """How the investment grows with the peak day's demand."""
    kwh_per_kg: NonNegative
    """Electricity, bought at the plant's hourly price."""
    loss: Share
    """Loss, which raises that electricity."""


class Tank(Asset):
    investment_eur_per_kg: NonNegative
    """Investment per kg that it holds."""
    boil_off_per_day: float = Field(ge=0, lt=1)
    """Share of its content lost each day."""


class Storage(Section):
    enabled: bool
    """Let every plant build a tank, to carry hydrogen from one day to another."""
    gas: Tank
    liquid: Tank


class Supply(Section):
    """The supply chain."""

    design: Literal["centralised", "decentralised", "mixed"]
    """Central plants only, on-site plants only, or the cheaper of the two for each station."""
    carrier: Literal["gas", "liquid"]
    """How trucks carry hydrogen. Liquid is for the centralised design only."""
    formulation: Literal["decomposed", "hourly"]
    """`hourly` is the thesis's model as written: the same optimum, for small cases only."""
    minimum_output: bool
    """Hold a running plant to its `min_output_mw`. Any surplus is paid for and reported."""
    price_factors: dict[str, NonNegative]
    """Zones whose prices are multiplied before the supply chain sees them, like `{SE3: 2}`."""
    electrolyser: Electrolyser
    central: Central
    onsite: Onsite
    station: Station
    transport: Transport
    gas: Carrier
    liquid: Carrier
    liquefaction: Converter
    evaporation: Converter
    storage: Storage

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.carrier == "liquid" and self.design != "centralised":
            raise ValueError(f"the {self.design} design is gas only, but the carrier is liquid")
        if self.minimum_output and self.central.min_output_mw > self.central.max_mw:
            raise ValueError("central.min_output_mw is above central.max_mw")
        if self.minimum_output and self.onsite.min_output_mw > self.onsite.max_mw:
            raise ValueError("onsite.min_output_mw is above onsite.max_mw")
        if self.minimum_output and self.storage.enabled and self.formulation != "hourly":
            raise ValueError("minimum_output together with storage needs the hourly formulation")
        return self

    @property
    def tank(self) -> Tank:
        return self.storage.liquid if self.carrier == "liquid" else self.storage.gas

    @property
    def carried(self) -> Carrier:
        """The settings of the chosen carrier."""
        return self.liquid if self.carrier == "liquid" else self.gas

    @property
    def converters(self) -> list[Converter]:
        return [self.liquefaction, self.evaporation] if self.carrier == "liquid" else []
