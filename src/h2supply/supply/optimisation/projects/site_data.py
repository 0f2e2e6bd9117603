"""What the site model needs to know of one project: its options, and its prices."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from h2supply.finance import HOURS_PER_DAY
from h2supply.model.assets.part_load import further_kg_per_mw, stacks_at
from h2supply.model.options import OwnGenerator, SiteOptions
from h2supply.model.rules import OperatingRules, SitePrices
from h2supply.supply.cost.coefficients import column_eur
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.cost.uses import Amount, Flows, PlantUse
from h2supply.supply.data.problem import Problem
from h2supply.supply.data.projects import project_sizes
from h2supply.supply.plant.site_data import operating_rules


def rules_of(problem: Problem, works: str) -> OperatingRules:
    supply, unit = problem.supply, problem.supply.electrolyser
    row = problem.offtakers.loc[works].dropna()
    generators = {
        name: OwnGenerator(
            problem.series[f"generators.{name}"][row["zone"]].to_numpy(),
            least_mw=row.get(f"{name}_mw", 0),
            most_mw=row.get(f"{name}_mw", row.get(f"{name}_max_mw", inf)),
        )
        for name in supply.generators
    }
    options = SiteOptions(
        generators,
        supply.battery.round_trip_efficiency if supply.battery.enabled else None,
        import_mw=row.get("import_mw", inf),
        export_mw=row.get("export_mw", 0),
        mwh_per_kg_by_load={load: kwh / 1000 for load, kwh in unit.kwh_per_kg_by_load.items()},
        min_load=unit.min_load,
        standby_share=unit.standby_share,
        heat_share=unit.heat.share,
        heat_mw=row.get("heat_mw", inf),
        reserve_shares={way: each.max_share for way, each in supply.reserves.offered.items()},
        may_fall_short="shortfall_eur_per_kg" in row,
        tank_max_kg=row.get("tank_max_kg", inf),
        delivery_h=int(row.get("delivery_h", 1)),
    )
    plant = problem.plant_at("onsite", works, "gas")
    return replace(operating_rules(problem, plant, row["zone"]), options=options)


def without_hydrogen(rules: OperatingRules) -> OperatingRules:
    """Return the rules of the site's power business alone, in which nothing must be built.

    Any renewable rule stays, and so limits when its battery may charge from the grid.
    """
    own = rules.options
    generators = {name: each._replace(least_mw=0) for name, each in own.generators.items()}
    options = SiteOptions(generators, own.round_trip_efficiency, own.import_mw, own.export_mw)
    return replace(rules, boil_off=None, options=options)


def on_days(problem: Problem, is_kept: np.ndarray) -> Problem:
    """Return the problem with only some of its days."""
    hours = np.repeat(is_kept, HOURS_PER_DAY)
    return replace(
        problem,
        prices_eur_per_mwh=problem.prices_eur_per_mwh[hours],
        factors=problem.factors[is_kept],
        availability={name: table[hours] for name, table in problem.availability.items()},
        series={name: table[hours] for name, table in problem.series.items()},
    )


def size_columns(problem: Problem) -> dict[str, str]:
    """Return the column of plants.csv for each variable that is the size of a project's asset."""
    return {"tank_kg": "storage_kg"} | {name: name for name in project_sizes(problem.supply)}


def prices_of(problem: Problem, works: str, rules: OperatingRules) -> SitePrices:
    """Return the coefficient of each variable, by asking the cost terms about one unit of it."""
    plant, row = problem.plant_at("onsite", works, "gas"), problem.offtakers.loc[works].dropna()

    def eur(made_kg: float = 0, **flows: Amount) -> Any:
        use = PlantUse(plant, made_kg=made_kg, flows=Flows(**flows))
        return total_eur(problem, use) / problem.years

    def hourly(table: Any) -> Any:
        return table[[row["zone"]]].to_numpy()

    prices = hourly(problem.prices_eur_per_mwh)
    costs = {name: column_eur(problem, plant, at) for name, at in size_columns(problem).items()}
    costs |= {
        "export_mw": eur(export_eur=prices),
        "heat_mw": eur(heat_mwh=1),
        "start_mw": eur(started_mw=1),
        "shortfall_kg": eur(shortfall_eur=row.get("shortfall_eur_per_kg", 0)),
    }
    for way in rules.options.reserve_shares:
        costs[f"reserve_{way}_mw"] = eur(reserves_eur=hourly(problem.series[f"reserves.{way}"]))
    for load, further_kg in further_kg_per_mw(rules).items():
        costs[stacks_at(load)] = eur(further_kg, running_mwh=1 - load)
    at_full_load_eur = eur(made_kg=1, running_mwh=rules.electrolysis_mwh_per_kg)
    return SitePrices(eur(import_mwh=1, import_eur=prices), at_full_load_eur, costs)
