"""The cost terms, in EUR a year. Numbers in brackets are the thesis's equations.

`TERMS` is the one list of them. The optimiser gets its coefficients by asking the rules about a
unit of each quantity, and plans, tables and charts show what the same rules give. A plant's rule
must therefore be concave in the capacity, and linear in all else.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from math import isnan, log2
from typing import Any, NamedTuple

import numpy as np

from h2supply.config.supply import STEPS, Asset, Carrier, Converter, Station, Supply
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY, annuity
from h2supply.supply.data.carriers import Mode, Technology
from h2supply.supply.data.existing import Block, added_mw
from h2supply.supply.data.problem import Problem

Amount = Any  # a number, or an array with one for each plant, hour or link


@dataclass(frozen=True)
class PlantUse:
    """What a plant has, and what it does in a year."""

    technology: Technology
    capacity_mw: Amount = 0.0  # at a source, of the electrolyser that would fill its steps
    made_kg: Amount = 0.0
    priced_kg: Amount = 0.0  # each kg made, times its hour's price in EUR/kWh
    tank_kg: Amount = 0.0
    connection_eur: Amount = 0.0
    zone: str = ""
    contracts_mw: Mapping[str, float] = field(default_factory=dict)
    blocks: tuple[Block, ...] = ()  # the part of the capacity that stood already
    contracts_gain_eur: float = 0.0  # what those below the market price earn on its own use

    @property
    def added_mw(self) -> Amount:
        return added_mw(self.capacity_mw, sum(block.capacity_mw for block in self.blocks))


@dataclass(frozen=True)
class Delivery:
    """What a station sells, and how that reaches it."""

    mode: Mode
    kg_per_day: Amount
    units: Amount
    distance_km: Amount = 0.0
    driving_h: Amount = 0.0
    ferry_km: Amount = 0.0  # the part of the distance
    capacity_kg_per_day: Amount = 0.0  # of a fitted station
    dispenses: Amount = True  # A customer builds and runs its own dispensers.


class Holding(NamedTuple):
    """So much of one asset. Later years of a build-out know it by its name and its carrier."""

    asset: str
    carrier: str
    quantity: Amount
    unit_eur: Amount  # the investment in one
    terms: Asset


def yearly_eur(problem: Problem, investment_eur: Amount, asset: Asset) -> Amount:
    """The thesis takes O&M as a share of the annuity, and not of the investment."""
    factor = annuity(problem.wacc, asset.lifetime_years)
    return investment_eur * (
        factor + asset.om_share * (1 if problem.supply.is_planning else factor)
    )


def standard_station_eur(station: Station, carrier: Carrier, count: float) -> float:
    """(4.36): the investment in one, when `count` of them are built."""
    size = station.capacity_kg_per_day / station.reference_kg_per_day
    learning = (1 - station.learning_rate) ** log2(size * max(count, 1) / station.reference_count)
    reference = station.installation_factor * station.reference_investment_eur
    return reference * carrier.station_cost_factor * size**carrier.station_scale_exponent * learning


def electrolyser_investment_eur(supply: Supply, mw: Amount) -> Amount:
    """(4.3), where the exponent is 1."""
    unit = supply.electrolyser
    scaling_mw = mw if unit.scale_ends_mw is None else np.minimum(mw, unit.scale_ends_mw)
    scale = (scaling_mw / unit.reference_mw) ** unit.scale_exponent
    if unit.scale_ends_mw is not None:  # The tangent takes over.
        scale = scale * (1 + unit.scale_exponent * (mw - scaling_mw) / unit.scale_ends_mw)
    return 1000 * unit.investment_eur_per_kw * unit.reference_mw * scale


def own_electrolyser_eur(supply: Supply, plant: Technology, mw: Amount) -> Amount:
    """The investment in a plant's. An extension pays what it adds to that of its works."""
    whole, beside = (electrolyser_investment_eur(supply, plant.beside_mw + x) for x in (mw, 0))
    return (whole - beside) * plant.electrolyses


def step_investment_eur(supply: Supply, step: Converter, mw: Amount) -> Amount:
    """For planning: a plant's own step, sized for the electrolyser at full output."""
    return _step_eur(step, HOURS_PER_DAY * mw / supply.electrolyser.kwh_per_kg)


def electrolyser_eur(problem: Problem, technology: Technology, mw: Amount) -> Amount:
    supply = problem.supply
    return yearly_eur(problem, own_electrolyser_eur(supply, technology, mw), supply.electrolyser)


def conversion_eur(problem: Problem, technology: Technology, mw: Amount) -> Amount:
    supply, steps = problem.supply, technology.steps
    return sum(yearly_eur(problem, step_investment_eur(supply, s, mw), s) for s in steps)


def _electrolyser(problem: Problem, plant: PlantUse) -> Amount:
    """Each block is a plant of its own, at what it cost then if that is known."""
    of_size = partial(electrolyser_eur, problem, plant.technology)
    return of_size(plant.added_mw) + sum(
        _stated(block.electrolyser_eur_per_year, of_size(block.capacity_mw))
        for block in plant.blocks
    )


def _stated(eur: float, otherwise: float) -> float:
    return otherwise if isnan(eur) else eur


def _electrolysis_power(problem: Problem, plant: PlantUse) -> Amount:
    """(4.7)"""
    return problem.supply.electrolyser.kwh_per_kg * plant.priced_kg * plant.technology.electrolyses


def _bought(problem: Problem, plant: PlantUse) -> Amount:
    return (plant.technology.price_eur_per_kg or 0) * plant.made_kg


def _stacks_and_water(problem: Problem, plant: PlantUse) -> Amount:
    unit = problem.supply.electrolyser
    wear = unit.stack_eur_per_kw * unit.kwh_per_kg / unit.stack_hours
    return (wear + unit.water_eur_per_kg) * plant.made_kg * plant.technology.electrolyses


def _grid(problem: Problem, plant: PlantUse) -> Amount:
    fees, mwh = plant.technology.fees, plant.technology.kwh_per_kg / 1000 * plant.made_kg
    capacity = 1000 * plant.capacity_mw * fees.grid_eur_per_kw_year * plant.technology.electrolyses
    return capacity + fees.grid_eur_per_mwh * mwh + plant.connection_eur


def _own_steps(problem: Problem, plant: PlantUse) -> Amount:
    of_size = partial(conversion_eur, problem, plant.technology)
    return of_size(plant.added_mw) + sum(
        _stated(block.conversion_eur_per_year, of_size(block.capacity_mw)) for block in plant.blocks
    )


def _contracts(problem: Problem, plant: PlantUse) -> Amount:
    contracted = ((name, mw) for name, mw in plant.contracts_mw.items() if mw)
    losses = sum(mw * problem.matching[plant.zone].eur_per_mw[name] for name, mw in contracted)
    return losses - plant.contracts_gain_eur


def _regional_steps(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """(4.4): a share of one liquefier and one evaporator for the whole region's peak day."""
    plant, peak_t = to.mode.plant, problem.peak / 1000
    total_t = problem.yearly_kg / DAYS_PER_YEAR * peak_t
    for name, step in zip(STEPS[plant.carrier], plant.steps, strict=False):
        unit_eur = _step_eur(step, total_t) / total_t
        yield Holding(name, plant.carrier, to.kg_per_day * peak_t, unit_eur, step)


def _step_eur(step: Converter, t_per_day: Amount) -> Amount:
    scale = (t_per_day / step.reference_t_per_day) ** step.scale_exponent
    return step.reference_investment_eur * scale


def _conversion_power(problem: Problem, plant: PlantUse) -> Amount:
    """(4.8)"""
    return plant.technology.conversion_kwh_per_kg * plant.priced_kg


def _tank(problem: Problem, plant: PlantUse) -> Iterator[Holding]:
    tank, carrier = plant.technology.tank, plant.technology.carrier
    yield Holding("tank", carrier, plant.tank_kg, tank.investment_eur_per_kg, tank)


def _station(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """(4.5), and the buffer of a station that has no trailers.

    A fitted one counts as the standard ones that cost as much, so growing costs the difference.
    """
    station, tank, count = problem.supply.station, problem.supply.storage.gas, to.units
    unit_eur = standard_station_eur(station, to.mode.carrier, problem.standard_stations)
    if station.is_fitted:
        size = to.capacity_kg_per_day / station.capacity_kg_per_day
        count = size**to.mode.carrier.station_scale_exponent
    yield Holding("station", to.mode.plant.carrier, count * to.dispenses, unit_eur, station)
    buffer_kg = to.mode.buffer_days * to.kg_per_day * problem.peak
    yield Holding("buffer", "gas", buffer_kg, tank.investment_eur_per_kg, tank)


def _station_energy(problem: Problem, to: Delivery) -> Amount:
    """(4.9), in which the loss raises the electricity."""
    station, carrier = problem.supply.station, to.mode.carrier
    loss = 0 if problem.supply.is_planning else carrier.station_loss
    power = to.mode.station_kwh_per_kg * (1 + loss) * station.electricity_eur_per_kwh
    heat = carrier.station_heat_kwh_per_kg * station.heat_eur_per_kwh
    return DAYS_PER_YEAR * to.kg_per_day * (power + heat) * to.dispenses


def trips(problem: Problem, to: Delivery) -> Amount:
    """Round trips a year. The thesis drives as if every station sold its capacity (4.10)."""
    carrier = to.mode.carrier
    if problem.supply.is_planning:
        return DAYS_PER_YEAR * to.kg_per_day / (1 - carrier.station_loss) / carrier.payload_kg
    return (
        DAYS_PER_YEAR * to.units * problem.supply.station.capacity_kg_per_day / carrier.payload_kg
    )


def _truck_hours(problem: Problem, to: Delivery) -> Amount:
    return trips(problem, to) * (2 * to.driving_h + to.mode.carrier.handling_h)


def _fleet(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """Shares of a pooled fleet, or in the thesis a vehicle for each standard station (4.6)."""
    transport, carrier = problem.supply.transport, to.mode.carrier
    trucks = to.units
    if problem.supply.is_planning:
        trucks = _truck_hours(problem, to) * problem.peak / transport.hours_per_year
    trailers = trucks + to.units * carrier.parked_trailers
    truck, trailer, factor = transport.truck, carrier.trailer, transport.cost_factor
    yield Holding("truck", "", trucks, factor * truck.investment_eur, truck)
    yield Holding("trailer", to.mode.name, trailers, factor * trailer.investment_eur, trailer)


def _driving(problem: Problem, to: Delivery) -> Amount:
    """(4.10) to (4.13)"""
    transport = problem.supply.transport
    fares = to.ferry_km * (transport.ferry_eur_per_km or 0)
    road = trips(problem, to) * 2 * ((to.distance_km - to.ferry_km) * transport.eur_per_km + fares)
    return transport.cost_factor * (road + _truck_hours(problem, to) * transport.wage_eur_per_h)


def _pipeline(problem: Problem, to: Delivery) -> Iterator[Holding]:
    pipeline = problem.supply.pipeline
    km = np.maximum(to.distance_km, pipeline.min_km)
    yield Holding("pipeline", "gas", km, pipeline.investment_eur_per_km, pipeline)


@dataclass(frozen=True)
class Assets:
    """The rule of a term that pays for assets in proportion to their quantity."""

    held: Callable[[Problem, Any], Iterator[Holding]]

    def __call__(self, problem: Problem, use: Any) -> Amount:
        holdings = self.held(problem, use)
        return sum(yearly_eur(problem, h.quantity * h.unit_eur, h.terms) for h in holdings)


@dataclass(frozen=True)
class Term:
    code: str
    label: str
    rule: Callable[[Problem, Any], Amount]
    paid_by: str  # each plant, each station, or the stations with that way of delivery
    applies: Callable[[Problem], bool] = lambda problem: True
    # For a plant's term that is concave in its size: what a block of so many MW takes.
    buys: Callable[[Supply, Technology, float], Iterator[tuple[float, Asset]]] | None = None


def _electrolyser_block(
    supply: Supply, plant: Technology, mw: float
) -> Iterator[tuple[float, Asset]]:
    yield own_electrolyser_eur(supply, plant, mw), supply.electrolyser


def _steps_block(supply: Supply, plant: Technology, mw: float) -> Iterator[tuple[float, Asset]]:
    return ((step_investment_eur(supply, step, mw), step) for step in plant.steps)


def _planning(problem: Problem) -> bool:
    return problem.supply.is_planning


def _thesis(problem: Problem) -> bool:
    return not problem.supply.is_planning


def _has_rule(problem: Problem) -> bool:
    return problem.supply.renewable.matching != "none"


TERMS = (
    Term("PCC", "Electrolysers", _electrolyser, "plant", buys=_electrolyser_block),
    Term("POC", "Electrolyser electricity", _electrolysis_power, "plant"),
    Term("RCC", "Renewable contracts", _contracts, "plant", _has_rule),
    Term("SWC", "Stacks and water", _stacks_and_water, "plant", _planning),
    Term("BHC", "Bought hydrogen", _bought, "plant", lambda problem: problem.has_sources),
    Term("GFC", "Grid fees", _grid, "plant", _planning),
    Term("CCC", "Conversion plant", _own_steps, "plant", _planning, _steps_block),
    Term("CCC", "Conversion plant", Assets(_regional_steps), "station", _thesis),
    Term("COC", "Conversion electricity", _conversion_power, "plant"),
    Term("SCC", "Stations", Assets(_station), "station"),
    Term("SOC", "Station energy", _station_energy, "station"),
    Term("TCC", "Trucks and trailers", Assets(_fleet), "truck"),
    Term("TOC", "Driving", _driving, "truck"),
    Term("PLC", "Pipelines", Assets(_pipeline), "pipeline", _planning),
    Term("STC", "Storage tanks", Assets(_tank), "plant", lambda p: p.supply.storage.enabled),
)
COMPONENTS = {term.code: term.label for term in TERMS}


def codes(problem: Problem) -> list[str]:
    return [term.code for term in TERMS if term.applies(problem)]


def itemised(problem: Problem, use: PlantUse | Delivery) -> dict[str, Amount]:
    """What a plant or a delivery pays, by code."""
    return {term.code: term.rule(problem, use) for term in _paid(problem, use)}


def holdings(problem: Problem, use: PlantUse | Delivery) -> Iterator[tuple[str, Holding]]:
    """The assets that it needs, each with its term's code. Electrolysers and steps are blocks."""
    for term in _paid(problem, use):
        if isinstance(term.rule, Assets):
            yield from ((term.code, each) for each in term.rule.held(problem, use))


def purchases(problem: Problem, use: PlantUse, mw: float) -> Iterator[tuple[str, float, Asset]]:
    """The code, the investment and the terms of each part of a block."""
    for term in _paid(problem, use):
        for eur, asset in term.buys(problem.supply, use.technology, mw) if term.buys else ():
            yield term.code, eur, asset


def following_sales_eur(problem: Problem, use: PlantUse | Delivery) -> Amount:
    """What it would not pay if it sold nothing. Its assets would stay."""
    idle: PlantUse | Delivery
    if isinstance(use, PlantUse):
        idle = replace(use, made_kg=0, priced_kg=0, contracts_gain_eur=0)
    else:
        idle = replace(use, kg_per_day=0 * use.kg_per_day)
    rules = (term.rule for term in _paid(problem, use) if not isinstance(term.rule, Assets))
    return sum(rule(problem, use) - rule(problem, idle) for rule in rules)


def _paid(problem: Problem, use: PlantUse | Delivery) -> Iterator[Term]:
    payers = ("plant",) if isinstance(use, PlantUse) else ("station", use.mode.way)
    return (term for term in TERMS if term.paid_by in payers and term.applies(problem))


def total_eur(problem: Problem, use: PlantUse | Delivery) -> Amount:
    return sum(itemised(problem, use).values())
