"""What incentives and policies cost the regulator and the producer (sections 4.2 and 4.3)."""

import logging
import math
from typing import Any

import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.finance import HOURS_PER_YEAR
from h2supply.studies.wind.branch_and_price import branch_and_price
from h2supply.studies.wind.problem import UNSERVED, Market, Plan, Problem
from h2supply.studies.wind.settings import Policies, Regulator, Subsidies
from h2supply.studies.wind.tables import headline
from h2supply.studies.wind.terms import Model

log = logging.getLogger(__name__)


def yearly_account(plan: Plan, regulator: Regulator) -> dict[str, float]:
    """Return a plan's yearly profit and subsidies in EUR, and the CO2 that it avoids in tonnes.

    Hydrogen counts as the demand that the plants are built for, as in the thesis.
    """
    problem, model = plan.problem, plan.problem.model
    hydrogen_kg = HOURS_PER_YEAR * plan.coverage * problem.full_kg_per_h.sum()
    at_pump_eur_per_kg = model.hydrogen_price_eur_per_kg + regulator.retail_cost_eur_per_kg
    price_eur = hydrogen_kg * max(at_pump_eur_per_kg - regulator.retail_price_eur_per_kg, 0)
    plants_eur = HOURS_PER_YEAR * problem.plant.cost_eur_per_h(plan.capacity_kg_per_h).sum()
    equipment_eur = model.equipment_subsidy * plants_eur
    co2_t = hydrogen_kg * regulator.co2_kg_per_kg / 1000
    return {
        "profit_eur_per_year": HOURS_PER_YEAR * plan.profit_eur_per_h,
        "price_subsidy_eur_per_year": price_eur,
        "equipment_subsidy_eur_per_year": equipment_eur,
        "regulator_eur_per_year": price_eur + equipment_eur,
        "co2_t_per_year": co2_t,
        "regulator_eur_per_t_co2": (price_eur + equipment_eur) / co2_t if co2_t else math.nan,
    }


def subsidy_grid(
    market: Market, model: Model, grid: Subsidies, regulator: Regulator, settings: Solver
) -> pd.DataFrame:
    """Return a row for the best plan under market selection at each subsidy and price.

    For each equipment subsidy, the price rises only until every city is served.
    """
    rows = []
    for share in grid.equipment_subsidies:
        for price in grid.prices_eur_per_kg:
            terms = model.selecting(hydrogen_price_eur_per_kg=price, equipment_subsidy=share)
            plan = branch_and_price(Problem(market, terms), settings)
            rows.append(_row(plan, regulator))
            if (plan.site_of != UNSERVED).all():
                break
    return pd.DataFrame(rows)


def cheapest_full_coverage(grid: pd.DataFrame) -> pd.DataFrame:
    """Return, for each equipment subsidy, the row of the lowest price that serves every city."""
    full = grid[grid["coverage_pct"] > 100 - 1e-9].sort_values("hydrogen_price_eur_per_kg")
    return full.drop_duplicates("equipment_subsidy").sort_values("equipment_subsidy")


def compare_policies(
    market: Market, model: Model, sweep: Policies, regulator: Regulator, settings: Solver
) -> pd.DataFrame:
    """Return a table of market selection and proportional allocation at each price.

    Both have the same output. Proportional allocation may make a loss. It is shown, although the
    producer would then stay out.
    """
    rows = []
    for price in sweep.prices_eur_per_kg:
        terms = model.but(
            hydrogen_price_eur_per_kg=price, equipment_subsidy=sweep.equipment_subsidy
        )
        selected = branch_and_price(Problem(market, terms.selecting()), settings)
        rows.append(_row(selected, regulator))
        if selected.coverage:
            try:
                spread = branch_and_price(
                    Problem(market, terms).at_level(selected.coverage), settings
                )
                rows.append(_row(spread, regulator))
            except InfeasibleError:
                log.warning("At %g EUR/kg the wind cannot give every city the same share.", price)
    return pd.DataFrame(rows)


def _row(plan: Plan, regulator: Regulator) -> dict[str, Any]:
    terms = plan.problem.model.model_dump(
        include={"policy", "hydrogen_price_eur_per_kg", "equipment_subsidy"}
    )
    return terms | headline(plan) | yearly_account(plan, regulator)
