"""The thesis's costing. Brackets cite its equations."""

from collections.abc import Iterator

from h2supply.config.supply import STEPS, Asset
from h2supply.finance import DAYS_PER_YEAR, annuity
from h2supply.supply.cost import common
from h2supply.supply.cost.rules import Assets, Costing, Holding, Term
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.problem import Problem


def _yearly_share(wacc: float, asset: Asset) -> float:
    """Return the share of an investment that is paid each year, as annuity and O&M.

    The thesis takes O&M as a share of the annuity, and not of the investment.
    """
    factor = annuity(wacc, asset.lifetime_years)
    return factor + asset.om_share * factor


def _regional_steps(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """Yield a share of one liquefier and one evaporator for the whole region's peak day (4.4)."""
    plant, peak_t = to.mode.plant, problem.peak / 1000
    total_t = problem.yearly_kg / DAYS_PER_YEAR * peak_t
    for name, step in zip(STEPS[plant.carrier], plant.steps, strict=False):
        unit_eur = common.step_investment_eur(step, total_t) / total_t
        yield Holding(name, plant.carrier, to.kg_per_day * peak_t, unit_eur, step)


def _station_energy(problem: Problem, to: Delivery) -> Amount:
    """Return a station's yearly cost of energy, in EUR. Its loss raises its electricity (4.9)."""
    kwh_per_kg = to.mode.station_kwh_per_kg * (1 + to.mode.carrier.station_loss)
    return common.station_energy_eur(problem, to, kwh_per_kg)


def _trips(problem: Problem, to: Delivery) -> Amount:
    """Return the round trips a year to a station, as if it sold its whole capacity (4.10)."""
    capacity_kg = problem.supply.station.capacity_kg_per_day
    return DAYS_PER_YEAR * to.units * capacity_kg / to.mode.carrier.payload_kg


def _fleet(problem: Problem, to: Delivery) -> Iterator[Holding]:
    """Return a station's vehicles: each standard station has a truck of its own (4.6)."""
    return common.fleet(problem, to, trucks=to.units)


def _driving(problem: Problem, to: Delivery) -> Amount:
    return common.driving_eur(problem, to, _trips(problem, to))


TERMS = (
    common.ELECTROLYSERS,
    common.ELECTROLYSIS_POWER,
    Term("CCC", "Conversion plant", Assets(_regional_steps), "station"),
    common.CONVERSION_POWER,
    common.STATIONS,
    Term("SOC", "Station energy", _station_energy, "station"),
    Term("TCC", "Trucks and trailers", Assets(_fleet), "truck"),
    Term("TOC", "Driving", _driving, "truck"),
    common.TANKS,
)
COSTING = Costing(TERMS, _yearly_share, _trips)
