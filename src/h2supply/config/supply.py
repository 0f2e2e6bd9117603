"""Settings of the hydrogen supply chain."""

from operator import attrgetter
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from h2supply.config import costing
from h2supply.config.base import Asset, File, Files, Hook, NonNegative, Positive, Section, Share
from h2supply.config.limits import Limit
from h2supply.config.network import AUTO, Network
from h2supply.config.project import Battery, Generators, Heat, PartLoad, Reserves
from h2supply.config.renewable import Emissions, Renewable

# Each carrier's steps at the plant. It also has a section of its own, and one under `storage`.
STEPS = {
    "gas": ("compression",),
    "liquid": ("liquefaction", "evaporation"),
    "lohc": ("hydrogenation",),
}


def _shipped(key: str) -> Any:
    """Return the field for a section that may be left out, and then has config.yaml's values."""
    return Field(default_factory=lambda: costing.default(key), validate_default=True)


class Electrolyser(Asset):
    investment_eur_per_kw: NonNegative
    """Investment per kW of electric input, at `reference_mw`."""
    kwh_per_kg: Positive
    """Electricity per kg of hydrogen."""
    reference_mw: Positive = 10
    """Planning: the size at which `investment_eur_per_kw` holds."""
    scale_exponent: float = Field(default=1, gt=0, le=1)
    """Planning: how the investment grows with the size. At 1, size earns nothing."""
    scale_ends_mw: Positive | None = None
    """Planning: beyond this size, each further MW costs what the last one did. `null` for none."""
    stack_eur_per_kw: NonNegative = 0
    """Planning: the price of new stacks."""
    stack_hours: Positive = 92_500
    """Planning: hours at full output that a stack lasts."""
    water_eur_per_kg: NonNegative = 0
    """Planning: water, per kg of hydrogen."""
    part_load: PartLoad = None
    """Planning: [a works's](project.md#the-electrolyser) kWh per kg at lower loads, like
    `{0.25: 52.5, 0.5: 52}`. At full load it is `kwh_per_kg`."""
    min_load: float = Field(default=0, ge=0, lt=1)
    """Planning: a works's electrolyser runs at this share of its size or more, or not at all."""
    standby_share: float = Field(default=0, ge=0, lt=1)
    """Planning: with `min_load`, what it draws on standby, as a share of its size."""
    start_eur_per_mw: NonNegative = 0
    """Planning: with `min_load`, the cost of a start, unless it is from standby."""
    heat: Heat = Field(default_factory=Heat)

    @model_validator(mode="after")
    def _has_a_possible_curve(self) -> Self:
        for load, kwh_per_kg in self.part_load or ():
            if load == 1 and kwh_per_kg != self.kwh_per_kg:
                raise ValueError(
                    f"part_load has {kwh_per_kg:g} at full load, but kwh_per_kg is "
                    f"{self.kwh_per_kg:g}. Leave that load out of part_load"
                )
            if load / kwh_per_kg > 1 / self.kwh_per_kg:
                raise ValueError(
                    f"part_load makes more at a load of {load:g} than at full load. Its values are "
                    f"kWh per kg, like the {self.kwh_per_kg:g} of kwh_per_kg"
                )
        return self

    @property
    def kwh_per_kg_by_load(self) -> dict[float, float]:
        """The loads below 1 at which a works's stacks may run, each with its kWh per kg.

        A minimum load below the curve's lowest point has that point's efficiency.
        """
        curve = {load: kwh for load, kwh in self.part_load or () if load < 1}
        lowest = min(curve, default=1)
        if 0 < self.min_load < lowest:
            return {self.min_load: curve.get(lowest, self.kwh_per_kg)} | curve
        return curve


class GridFees(Section):
    grid_eur_per_kw_year: NonNegative = 0
    """Planning: the grid's fee on the electrolyser's capacity."""
    grid_eur_per_mwh: NonNegative = 0
    """Planning: the grid's fee on all of the plant's electricity."""


class Connection(GridFees):
    zones_eur_per_mwh: dict[str, NonNegative] = Field(default_factory=dict)
    """Planning: zones with another `grid_eur_per_mwh`, like `{DK1: 26.1}`."""

    def fees(self, zone: str | None = None) -> GridFees:
        per_mwh = self.zones_eur_per_mwh.get(zone or "", self.grid_eur_per_mwh)
        return GridFees(grid_eur_per_kw_year=self.grid_eur_per_kw_year, grid_eur_per_mwh=per_mwh)


class Central(Connection):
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


class Onsite(Connection):
    max_mw: Positive
    """The largest on-site plant, per standard or fitted station."""
    min_output_mw: NonNegative
    """With `supply.minimum_output`: the least a running on-site plant draws."""
    buffer_days: NonNegative = 0
    """Planning: peak days of gas in the tank of a station that is fed on site or by pipeline."""


class Station(Asset):
    sizing: Literal["standard", "fitted"] = "standard"
    """Planning: `fitted` makes a station [as large as its peak day](choosing.md#fitted-stations),
    and not a whole number of standard ones."""
    min_kg_per_day: NonNegative = 500
    """Planning: the smallest fitted station."""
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
    heat_eur_per_kwh: NonNegative = 0
    """Planning: the price of the heat that stations use."""

    @property
    def is_fitted(self) -> bool:
        return self.sizing == "fitted"


class Vehicle(Asset):
    investment_eur: NonNegative
    """Price of one."""


class Transport(Section):
    truck: Vehicle
    leased: bool = False
    """Planning: pay trucks and trailers, parked ones too, at the same yearly cost but only while
    they are used. They are then no investment."""
    earth_radius_km: Positive
    """For great-circle distances."""
    detour_factor: float = Field(ge=1)
    """Road distance over great-circle distance, wherever no road or table gives it."""
    speed_km_per_h: Positive
    """Mean driving speed, where no road or table gives another."""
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
    hours_per_year: float = Field(default=4000, gt=0, le=8760)
    """Planning: the hours that a truck of the pooled fleet can work."""
    ferry_eur_per_km: NonNegative | None = None
    """The fare for a truck. `null` keeps trucks off the ferries."""
    ferry_km_per_h: Positive = 25
    """The speed of a ferry, with the waiting, where the road layer gives none."""

    @property
    def eur_per_km(self) -> float:
        """The cost of a delivery truck's fuel and toll, in EUR per km."""
        return self.fuel_kg_per_km * self.fuel_eur_per_kg + self.toll_eur_per_km


class Roads(Section):
    file: File | None = None
    """[Lines](roads.md) on which to measure the distances. `null` for great circles."""
    length: str | None = None
    """Their attribute with the length, in km or metres. `null` takes one like `length_km`."""
    speed: str | None = None
    """Their attribute with the speed in km/h. `null` takes one like `speed` or `maxspeed`."""
    ferry: str | None = None
    """Their attribute that is true, or says "ferry", on a ferry. `null` looks in the usual ones."""
    max_gap_km: NonNegative = 1
    """A road that ends this near to another joins it."""
    max_water_km: NonNegative = 8
    """The most water on the way to a road. The map of the coasts is good to about 5 km."""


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
    """Loss at the station. Under the thesis's costing, losses raise electricity use and not the
    mass produced."""
    station_heat_kwh_per_kg: NonNegative = 0
    """Planning: heat that a station uses."""
    handling_h: NonNegative = 0
    """Planning: loading and unloading, per trip."""
    parked_trailers: NonNegative = 0
    """Planning: trailers that stand at each standard station as its store."""


class Pipeline(Asset):
    enabled: bool
    """Planning: let a gas plant feed a station through a line of its own, along the road."""
    investment_eur_per_km: NonNegative
    """Planning: investment, whatever the flow."""
    min_km: NonNegative = 0
    """Planning: a shorter line costs as much as one of this length."""
    station_kwh_per_kg: NonNegative
    """Planning: electricity of a station that is fed by pipeline or on site."""


class Converter(Asset):
    reference_investment_eur: NonNegative
    """Investment at the reference size."""
    reference_t_per_day: Positive
    """The reference size."""
    scale_exponent: Positive
    """How the investment grows with the size. For planning, at most 1."""
    kwh_per_kg: NonNegative
    """Electricity, bought at the plant's hourly price."""
    loss: Share
    """Share of the hydrogen that is lost."""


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
    lohc: Tank = _shipped("storage.lohc")


class Supply(Section):
    """The supply chain."""

    design: Literal["centralised", "decentralised", "mixed"]
    """Central plants only, on-site plants only, or the cheaper of the two for each station."""
    costing: Literal["thesis", "planning"] = "thesis"
    """Whose cost model: see [the model](model.md). `use: planning` also sets real prices. Keys
    marked "Planning" are refused under `thesis` if they are changed."""
    carrier: Literal["gas", "liquid", "lohc", "best"]
    """How hydrogen leaves central plants. `best` lets each plant choose. The thesis's costing has
    only gas, and for the centralised design liquid."""
    distances: File | None = None
    """A table of `site, station, distance_km` and perhaps `driving_h`. A pair that it leaves out
    has no link. `null` for great circles."""
    roads: Roads = Field(default_factory=Roads)
    prices: Files = Field(default_factory=list)
    """In the workflow: price files of [one or more years](years.md) to plan on, in place of the
    market. There is then no feedback."""
    existing: File | None = None
    """[Plants that stand already](years.md#existing-plants): a result's `plants.csv`, or a table of
    `name, capacity_mw`."""
    works: File | None = None
    """Planning: a table of [works](industry.md#works), which take the same amount every hour."""
    sources: File | None = None
    """Planning: a table of [sources](industry.md#sources), which sell hydrogen."""
    pipes: File | None = None
    """Planning: a table of [pipes that the works may share](pipes.md), or `auto` for pipes between
    near neighbours. `null` leaves every works on its own."""
    works_scale: Positive = 1
    """Planning: multiplies the demand of every works, as [a future](foresight.md) may."""
    sources_scale: NonNegative = 1
    """Planning: multiplies the `max_kg_per_day` of every source."""
    year: int | None = Field(default=None, ge=1900, le=2200)
    """The year in which the plan is built. Existing plants whose life has ended by then are gone.
    A `pathway` sets it."""
    technology_data: File | None = None
    """Planning: a cost file of PyPSA's technology-data, from which the electrolyser's investment,
    O&M, life and efficiency are taken."""
    technology_data_factor: Positive = 1
    """Planning: multiplies that file's investment, to bring it to the euros of the other costs."""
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
    lohc: Carrier = _shipped("lohc")
    pipeline: Pipeline = _shipped("pipeline")
    network: Network = Field(default_factory=Network)
    compression: Converter = _shipped("compression")
    liquefaction: Converter
    evaporation: Converter
    hydrogenation: Converter = _shipped("hydrogenation")
    storage: Storage
    generators: Generators = Field(default_factory=dict)
    """Planning: [generators](project.md) that each works may build, under names of your own."""
    battery: Battery = _shipped("battery")
    reserves: Reserves = Field(default_factory=Reserves)
    renewable: Renewable = Field(default_factory=Renewable)
    emissions: Emissions = Field(default_factory=Emissions)
    limits: dict[str, Limit] = Field(default_factory=dict)
    """Planning: [limits](constraints.md#limits) on the plan, each under a name of your own."""
    extra_functionality: Hook | None = None
    """Planning: [a function](constraints.md#a-rule-of-your-own) that adds constraints to the master
    problem, as `mine.py:f`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        costing.require_supported(self.model_dump())
        if self.minimum_output and self.central.min_output_mw > self.central.max_mw:
            raise ValueError("central.min_output_mw is above central.max_mw")
        if self.minimum_output and self.onsite.min_output_mw > self.onsite.max_mw:
            raise ValueError("onsite.min_output_mw is above onsite.max_mw")
        if self.minimum_output and self.storage.enabled and self.formulation != "hourly":
            raise ValueError("minimum_output together with storage needs the hourly formulation")
        if self.distances and self.roads.file:
            raise ValueError("distances and roads.file both give the distances. Set one to null")
        if self.pipes and not self.network.diameters:
            raise ValueError(
                "pipes need network.diameters. Give them, or add `use: planning` for the preset's"
            )
        return self

    @property
    def pipes_file(self) -> str | None:
        return None if self.pipes == AUTO else self.pipes

    @property
    def is_planning(self) -> bool:
        return self.costing == "planning"

    @property
    def carriers(self) -> list[str]:
        """The hydrogen carriers that a central plant may choose from."""
        return list(STEPS) if self.carrier == "best" else [self.carrier]

    @property
    def has_own_power(self) -> bool:
        """Whether works may build a generator or a battery."""
        return bool(self.generators) or self.battery.enabled

    @property
    def project_keys(self) -> list[str]:
        """The keys that are in use of those which hold only for works, and make each a project."""
        in_use = {
            "generators": self.generators,
            "battery": self.battery.enabled,
            "reserves": self.reserves.offered,
            "electrolyser.part_load": self.electrolyser.part_load,
            "electrolyser.min_load": self.electrolyser.min_load,
            "electrolyser.heat": self.electrolyser.heat.share,
        }
        return [f"supply.{key}" for key, value in in_use.items() if value]

    @property
    def series(self) -> set[str]:
        """The names of the market's hourly series that PPAs and generators follow."""
        own = {generator.series for generator in self.generators.values() if generator.series}
        return self.renewable.series | own

    @property
    def project_files(self) -> dict[str, str]:
        """The files of generators and reserves, by the key that names each."""
        named = {f"generators.{n}.availability": g.file for n, g in self.generators.items()}
        named |= {f"reserves.{way}.prices": r.prices for way, r in self.reserves.offered.items()}
        return {f"supply.{key}": path for key, path in named.items() if path}

    def steps(self, carrier: str) -> list[Converter]:
        """Return the conversion steps that turn an electrolyser's output into this carrier.

        The thesis's costing has no compressor, so gas has no step there.
        """
        names = STEPS[carrier] if self.is_planning or carrier != "gas" else ()
        return [getattr(self, name) for name in names]

    @property
    def tank(self) -> Tank:
        """The tank settings of the first carrier in `carriers`."""
        tank: Tank = getattr(self.storage, self.carriers[0])
        return tank

    @property
    def carried(self) -> Carrier:
        """The settings of the first carrier in `carriers`."""
        carrier: Carrier = getattr(self, self.carriers[0])
        return carrier

    def named_zones(self) -> list[tuple[str, str]]:
        """Return a `(key, zone)` pair for each zone that a setting under `supply` names."""
        keys = ("price_factors", "renewable.exempt_zones", "emissions.zones_g_per_mj")
        fees = ("central.zones_eur_per_mwh", "onsite.zones_eur_per_mwh")
        named = [(key, zone) for key in keys + fees for zone in attrgetter(key)(self)]
        for name, limit in self.limits.items():
            named += [(f"limits.{name}.zone", zone) for zone in limit.zone]
        return named

    @property
    def converters(self) -> list[Converter]:
        """The conversion steps of the first carrier in `carriers`."""
        return self.steps(self.carriers[0])
