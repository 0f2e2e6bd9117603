"""The costing for planning, at real costs."""

from collections.abc import Iterator

import numpy as np

from h2supply.config.supply import Asset, Supply
from h2supply.finance import DAYS_PER_YEAR, annuity
from h2supply.supply.cost import common
from h2supply.supply.cost.rules import Assets, Blocks, Costing, Holding, Term
from h2supply.supply.cost.uses import Amount, Delivery, PipeUse, PlantUse
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem


def _yearly_share(wacc: float, asset: Asset) -> float:
    return annuity(wacc, asset.lifetime_years) + asset.om_share


def _has_renewable_rule(problem: Problem) -> bool:
    return problem.supply.renewable.matching != "none"


def _ppas(problem: Problem, plant: PlantUse) -> Amount:
    """Return the yearly cost of a plant's PPAs, in EUR.

    They cost their losses against the market, less what they gain on the plant's own use.
    """
    contracted = ((name, mw) for name, mw in plant.contracts_mw.items() if mw)
    losses = sum(mw * problem.matching[plant.zone].eur_per_mw[name] for name, mw in contracted)
    return losses - plant.contracts_gain_eur


def _stacks_and_water(problem: Problem, plant: PlantUse) -> Amount:
    unit = problem.supply.electrolyser
    wear = unit.stack_eur_per_kw * unit.kwh_per_kg / unit.stack_hours
    eur_per_kg = wear + unit.water_eur_per_kg if plant.technology.electrolyses else 0
    return eur_per_kg * plant.made_kg


def _bought(problem: Problem, plant: PlantUse) -> Amount:
    return (plant.technology.price_eur_per_kg or 0) * plant.made_kg


def _grid_fees(problem: Problem, plant: PlantUse) -> Amount:
    fees, mwh = plant.technology.fees, plant.technology.kwh_per_kg / 1000 * plant.made_kg
    on_capacity = 1000 * plant.capacity_mw * fees.grid_eur_per_kw_year
    return on_capacity + fees.grid_eur_per_mwh * mwh + plant.connection_eur


def _own_steps(
    supply: Supply, plant: Technology, kg_per_day: Amount
) -> Iterator[tuple[Amount, Asset]]:
    """Return the investment in each of a plant's own steps of conversion, with that step.

    The steps are sized for the plant's full output.
    """
    return ((common.step_investment_eur(step, kg_per_day / 1000), step) for step in plant.steps)


def _station_energy(problem: Problem, to: Delivery) -> Amount:
    return common.station_energy_eur(problem, to, to.mode.station_kwh_per_kg)


def _trips(problem: Problem, to: Delivery) -> Amount:
    """Return the round trips a year to a station. Trucks also carry what is lost at it."""
    carrier = to.mode.carrier
    return DAYS_PER_YEAR * to.kg_per_day / (1 - carrier.station_loss) / carrier.payload_kg


def _fleet(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """Return a station's share of a pooled fleet, which is sized for the peak day."""
    hours = common.truck_hours(to, _trips(problem, to))
    return common.fleet(problem, to, hours * problem.peak / problem.supply.transport.hours_per_year)


def _leased_fleet(problem: Problem, to: Delivery) -> Amount:
    return sum(
        each.quantity * each.unit_eur * _yearly_share(problem.wacc, each.terms)
        for each in _fleet(problem, to)
    )


def _leases(problem: Problem) -> bool:
    return problem.supply.transport.leased


def _driving(problem: Problem, to: Delivery) -> Amount:
    return common.driving_eur(problem, to, _trips(problem, to))


def _pipeline(problem: Problem, to: Delivery) -> Iterator[Holding]:
    pipeline = problem.supply.pipeline
    km = np.maximum(to.distance_km, pipeline.min_km)
    yield Holding("pipeline", "gas", km, pipeline.investment_eur_per_km, pipeline)


def _has_network(problem: Problem) -> bool:
    return problem.network is not None


def _shared_pipe(problem: Problem, pipe: PipeUse) -> Iterator[Holding]:
    unit_eur = problem.supply.network.cost_factor * pipe.investment_eur_per_km
    yield Holding("pipe", "gas", pipe.km, unit_eur, problem.supply.pipeline)


def _pipe_compression(problem: Problem, pipe: PipeUse) -> Amount:
    eur_per_kg = problem.supply.network.compression_eur_per_kg_1000km * pipe.km / 1000
    return DAYS_PER_YEAR * pipe.kg_per_day * eur_per_kg


PPAS = Term("RCC", "Renewable contracts", _ppas, "plant", _has_renewable_rule)
TERMS = (
    common.ELECTROLYSERS,
    common.ELECTROLYSIS_POWER,
    PPAS,
    Term("SWC", "Stacks and water", _stacks_and_water, "plant"),
    Term("BHC", "Bought hydrogen", _bought, "plant", lambda problem: problem.has_sources),
    Term("GFC", "Grid fees", _grid_fees, "plant"),
    Term("CCC", "Conversion plant", Blocks(_own_steps, "conversion_eur_per_year"), "plant"),
    common.CONVERSION_POWER,
    common.STATIONS,
    Term("SOC", "Station energy", _station_energy, "station"),
    Term("TCC", "Trucks and trailers", Assets(_fleet), "truck", lambda p: not _leases(p)),
    Term("TCC", "Trucks and trailers", _leased_fleet, "truck", _leases),
    Term("TOC", "Driving", _driving, "truck"),
    Term("PLC", "Pipelines", Assets(_pipeline), "pipeline"),
    Term("PLC", "Pipelines", Assets(_shared_pipe), "pipe", _has_network),
    Term("PKC", "Pipeline compression", _pipe_compression, "pipe", _has_network),
    common.TANKS,
)
COSTING = Costing(TERMS, _yearly_share, _trips)
