"""The schema of the biomass study's prices, yields and equipment."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from h2supply.config.base import NonNegative, Positive, Section, Share

Mode = Literal["gas", "liquid", "pipeline"]
MODES: tuple[Mode, ...] = get_args(Mode)
Fraction = Annotated[float, Field(gt=0, le=1)]
Loss = Annotated[float, Field(ge=0, lt=1)]


class Asset(Section):
    """Something that is paid off over its life."""

    lifetime_years: Positive
    """The years over which the capital is repaid."""
    om_share: Share
    """Fixed operation and maintenance per year, as a share of the capital."""


class Part(Asset):
    """Equipment that costs `count` × `installation` × `usd` × (`size` × kg/day)^`exponent`."""

    usd: NonNegative
    """The price of one at a size of 1."""
    exponent: Share = 1
    """1 for a cost in proportion to size, less for economies of scale, 0 for a fixed cost."""
    size: Positive = 1
    """Its size, in the unit that it is priced in, per kg/day of the terminal or station."""
    count: NonNegative = 1
    """How many are installed."""
    installation: Positive = 1
    """Installed cost over purchase price."""


class TerminalPart(Part):
    """Equipment of a terminal."""

    exponent: Fraction = 1
    """1 for a cost in proportion to size, less for economies of scale."""
    sized_on: Literal["capacity", "output", "peak"]
    """The gasifier `capacity` that feeds the terminal, its mean `output`, or the `peak`, which is
    that output over the terminal's capacity factor."""


class Terminal(Section):
    """What prepares the hydrogen for one mode."""

    parts: dict[str, TerminalPart]
    """Its equipment, by any names."""
    electricity_kwh_per_kg: NonNegative
    """Per kg that enters."""
    loss: Loss
    """The share of the hydrogen that is lost here."""


class Station(Section):
    """A refuelling station for one mode."""

    parts: dict[str, Part]
    """Its equipment, by any names, sized on its mean sales."""
    rent_usd_per_year: NonNegative
    """Land rent that does not depend on size."""
    rent_usd_per_year_per_kg_per_day: NonNegative
    """Further rent per unit of size."""
    electricity_kwh_per_kg: NonNegative
    """Per kg sold."""
    loss: Loss
    """The share of the hydrogen that is lost between terminal and vehicle."""
    max_kg_per_day: Positive | None = None
    """The largest station that this mode can supply. If unset, that of the demand level."""


class Truck(Section):
    """A fleet of hydrogen trucks."""

    cab_usd: NonNegative
    """The price of a cab."""
    cab_lifetime_years: Positive
    """The years over which a cab is repaid."""
    trailer_usd: NonNegative
    """The price of a trailer."""
    trailer_lifetime_years: Positive
    """The years over which a trailer is repaid."""
    trailers_stay: bool
    """If so, each station has a day's sales in trailers, and one more is being filled. If not,
    each cab has one."""
    om_share: Share
    """Yearly taxes, as a share of the capital."""
    labour_usd_per_year: NonNegative
    """Drivers and overhead, per cab."""
    capacity_kg_per_day: Positive
    """The gasifier capacity that one cab serves."""
    load_kg: Positive
    """What a truck takes from the terminal."""
    sold_kg: Positive
    """What a station sells of one load. It counts the trips within a city."""
    upkeep_usd_per_km: NonNegative
    """Insurance, licences, maintenance and repairs."""
    diesel_gallons_per_km: NonNegative
    """Fuel use."""


class TruckChain(Section):
    """Delivery by truck."""

    terminal: Terminal
    """At the gasifier."""
    truck: Truck
    """On the road."""
    station: Station
    """In the city."""


class PipelineChain(Asset):
    """Delivery by pipeline. The pipe's cost does not depend on its flow."""

    terminal: Terminal
    """At the gasifier."""
    rural_usd_per_km: NonNegative
    """Pipe from a site to a city, or between cities."""
    urban_usd_per_km: NonNegative
    """Pipe within a city."""
    station: Station
    """In the city."""


class Straw(Section):
    """Harvest, storage and haulage of the residue. Tonnes are wet."""

    harvest_usd_per_tonne: NonNegative
    """Raking or swathing, baling and moving to the roadside, without fuel."""
    harvest_usd_per_tonne_km: NonNegative
    """Moving bales to the barn, per km of the field cluster's radius."""
    storage_usd_per_tonne: NonNegative
    """Barns at the fields."""
    loading_usd_per_tonne: NonNegative
    """Loading and unloading trucks."""
    haul_usd_per_tonne_km: NonNegative
    """Trucking, per km from field to site."""
    diesel_gallons_per_tonne: NonNegative
    """Fuel for harvest and loading."""
    harvest_diesel_gallons_per_tonne_km: NonNegative
    """Fuel per km of the field cluster's radius."""
    haul_diesel_gallons_per_tonne_km: NonNegative
    """Fuel per km from field to site."""
    loss: Loss
    """The share that is lost in storage and transport."""
    moisture: Loss
    """The share of water in a wet tonne."""
    hhv_gj_per_dry_tonne: Positive
    """Higher heating value."""


class Gasifier(Asset):
    """The plant that turns straw into hydrogen."""

    capital_usd: Positive
    """The capital of a plant of the reference size."""
    reference_tonnes_per_day: Positive
    """That size, in wet straw."""
    exponent: Fraction
    """How capital grows with size."""
    efficiency: Fraction
    """Hydrogen out over straw in, by higher heating value."""
    capacity_factor: Fraction
    """Mean output over capacity."""
    storage_days: NonNegative
    """The straw that is kept at the plant."""
    storage_usd_per_tonne: NonNegative
    """The capital of that store."""
    handling_usd_per_tonne: NonNegative
    """Its running cost, per tonne gasified."""
    export_kwh_per_kg: NonNegative
    """Electricity that is made beside the hydrogen, and sold."""


class IdealCity(Section):
    """A city as a disc with evenly spread stations."""

    truck_km_per_radius_km: NonNegative
    """A truck's one-way distance to a station."""
    pipe_km_per_radius_km: NonNegative
    """The pipe network is this × radius × stations^`pipe_exponent` long."""
    pipe_exponent: Fraction
    """How the network grows with the number of stations."""
    partly_piped: Literal["district", "spread"]
    """Where a city's pipeline stations stand if they meet only part of its demand: together in a
    `district`, which takes that share of the whole network, or `spread` over the whole city."""


class Economics(Section):
    """Prices, yields and equipment."""

    discount_rate: Loss
    """Real rate of return on capital, as a share."""
    electricity_usd_per_kwh: NonNegative
    """For electricity bought and sold."""
    diesel_usd_per_gallon: NonNegative
    """Per US gallon."""
    hydrogen_hhv_mj_per_kg: Positive
    """Higher heating value."""
    terminal_capacity_factor: Fraction
    """A terminal's mean flow over its peak."""
    modes: list[Mode] = Field(min_length=1)
    """The delivery modes that may be built."""
    straw: Straw
    """From field to gasifier."""
    gasifier: Gasifier
    """From straw to hydrogen."""
    city: IdealCity
    """Distances within a city."""
    gas: TruckChain
    """Compressed gas in tube trailers."""
    liquid: TruckChain
    """Liquid hydrogen in tankers."""
    pipeline: PipelineChain
    """Pipelines."""

    def chain(self, mode: str) -> TruckChain | PipelineChain:
        return getattr(self, mode)

    def truck(self, mode: str) -> Truck:
        return getattr(self, mode).truck
