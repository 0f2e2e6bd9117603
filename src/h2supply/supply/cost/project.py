"""The costing of a project, which is that for planning with a site's further assets and revenues.

What such a site earns is a negative cost.
"""

from collections.abc import Iterator
from dataclasses import replace

from h2supply.supply.cost import common, planning
from h2supply.supply.cost.rules import Assets, Holding, Term
from h2supply.supply.cost.uses import Amount, PlantUse
from h2supply.supply.data.problem import Problem

POWER_ONLY = "PWR"


def _generators(problem: Problem, plant: PlantUse) -> Iterator[Holding]:
    for name, terms in problem.supply.generators.items():
        mw = plant.columns.get(f"{name}_mw", 0)
        yield Holding("generator", name, mw, 1000 * terms.investment_eur_per_kw, terms)


def _battery(problem: Problem, plant: PlantUse) -> Iterator[Holding]:
    terms = problem.supply.battery
    mw, mwh = (plant.columns.get(size, 0) for size in ("battery_mw", "battery_mwh"))
    yield Holding("battery", "mw", mw, 1000 * terms.investment_eur_per_kw, terms)
    yield Holding("battery", "mwh", mwh, 1000 * terms.investment_eur_per_kwh, terms)


def _imports(problem: Problem, plant: PlantUse) -> Amount:
    return plant.flows.import_eur


def _stacks_and_water(problem: Problem, plant: PlantUse) -> Amount:
    unit = problem.supply.electrolyser
    wear_eur = 1000 * unit.stack_eur_per_kw / unit.stack_hours * plant.flows.running_mwh
    return wear_eur + unit.water_eur_per_kg * plant.made_kg


def _grid_fees(problem: Problem, plant: PlantUse) -> Amount:
    fees, mw = plant.technology.fees, plant.capacity_mw
    if problem.supply.has_own_power:
        mw = plant.columns.get("connection_mw", 0)
    return 1000 * mw * fees.grid_eur_per_kw_year + fees.grid_eur_per_mwh * plant.flows.import_mwh


def _starts(problem: Problem, plant: PlantUse) -> Amount:
    return problem.supply.electrolyser.start_eur_per_mw * plant.flows.started_mw


def _shortfall(problem: Problem, plant: PlantUse) -> Amount:
    return plant.flows.shortfall_eur


def _exports(problem: Problem, plant: PlantUse) -> Amount:
    return -plant.flows.export_eur


def _heat(problem: Problem, plant: PlantUse) -> Amount:
    return -problem.supply.electrolyser.heat.price_eur_per_mwh * plant.flows.heat_mwh


def _reserves(problem: Problem, plant: PlantUse) -> Amount:
    return -plant.flows.reserves_eur


def _power_business(problem: Problem, plant: PlantUse) -> Amount:
    """Return the profit that the site would make without hydrogen, which must not cheapen that."""
    return -plant.flows.power_only_eur


def _exports_power(problem: Problem) -> bool:
    return problem.supply.has_own_power and "export_mw" in problem.offtakers


TERMS = (
    common.ELECTROLYSERS,
    Term("GEN", "Generators", Assets(_generators), "plant", lambda p: bool(p.supply.generators)),
    Term("BAT", "Battery", Assets(_battery), "plant", lambda p: p.supply.battery.enabled),
    Term("IPC", "Power bought", _imports, "plant"),
    planning.PPAS,
    Term("SWC", "Stacks and water", _stacks_and_water, "plant"),
    Term("GFC", "Grid fees", _grid_fees, "plant"),
    common.TANKS,
    Term("STA", "Starts", _starts, "plant", lambda p: p.supply.electrolyser.min_load > 0),
    Term("SHC", "Shortfall", _shortfall, "plant", lambda p: "shortfall_eur_per_kg" in p.offtakers),
    Term("EXR", "Power sold", _exports, "plant", _exports_power),
    Term("HTR", "Heat sold", _heat, "plant", lambda p: p.supply.electrolyser.heat.share > 0),
    Term("RSR", "Reserves", _reserves, "plant", lambda p: bool(p.supply.reserves.offered)),
    Term(POWER_ONLY, "Profit without hydrogen", _power_business, "plant", _exports_power),
)
COSTING = replace(planning.COSTING, terms=TERMS)
