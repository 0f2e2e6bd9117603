"""Time two ways to solve one site model at many throughputs: ours, and linopy's update in place.

python benchmarks/resolving.py
"""

import time

import numpy as np
from linopy.solvers import Solver

from h2supply.config.load import load_config
from h2supply.model.rules import OperatingRules, SitePrices
from h2supply.model.site import cost_expression, running_costs
from h2supply.solving import solver
from h2supply.supply.plant.programs import Programs, UnitSite

DAYS = 365
THROUGHPUTS = np.linspace(200, 400, 20)  # kg a day for each MW


def ours(rules: OperatingRules, prices: SitePrices) -> list[float]:
    program, site = Programs().of(rules)
    unit = UnitSite(program, site, running_costs(site, prices), load_config().base.solver, "Timing")
    return [unit.solve(throughput)[0] for throughput in THROUGHPUTS]


@solver.by_label()
def in_place(rules: OperatingRules, prices: SitePrices) -> list[float]:
    program, site = Programs().of(rules)
    model, costs = program.model, []
    model.add_objective(cost_expression(site, running_costs(site, prices)), overwrite=True)
    highs = Solver.from_name(
        "highs", model, io_api="direct", options={"output_flag": False}, track_updates=True
    )
    for throughput in THROUGHPUTS:
        program.row.update(rhs=throughput)
        costs.append(highs.solve(model).solution.objective)
    return costs


if __name__ == "__main__":
    random = np.random.default_rng(0)
    eur_per_mwh = 50 + random.normal(0, 20, (DAYS, 1)) + random.normal(0, 15, (DAYS, 24))
    rules, prices = (
        OperatingRules(np.ones(DAYS), boil_off=0),
        SitePrices(eur_per_mwh, 0.2, {"tank_kg": 40}),
    )
    Programs().of(rules)  # Neither way pays for the imports.
    for way in (ours, in_place):
        started = time.process_time()
        total_eur = sum(way(rules, prices))
        print(f"{way.__name__}: {time.process_time() - started:.2f} CPU s, {total_eur:,.2f} EUR")
