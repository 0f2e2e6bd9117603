"""Time one formulation on the tables in this folder, without imports and reading.

python formulation.py decomposed|hourly LIMIT_S    prints seconds;EUR/kg;status
"""

import sys
import time
from pathlib import Path

from cases import Case

from h2supply.config.load import load_settings
from h2supply.errors import SolveError
from h2supply.solving.solver import require_installed
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.solve import solve_supply

settings = load_settings(
    overrides={"supply.formulation": sys.argv[1], "solver.time_limit_s": sys.argv[2]}
)
case = Case.read(Path())
require_installed(settings.solver)

started = time.perf_counter()
problem = make_problem(
    case.sites, case.stations, case.prices, case.profile, settings.supply, settings.finance.wacc
)
try:
    plan = solve_supply(problem, settings.solver)
    cost, status = f"{plan.cost_eur_per_kg:.4f}", plan.status
    status = status if status == "optimal" else f"stopped at a {plan.gap:.2%} gap"
except SolveError:
    cost, status = "–", "no plan in time"
print(time.perf_counter() - started, cost, status, sep=";")
