"""The site model, on its own and beside the shortcut of sorting."""

import numpy as np
import pytest

from builders import EXACT
from h2supply.model.rules import OperatingRules, SitePrices
from h2supply.model.site import add_site, cost_expression, results, running_costs
from h2supply.solving import solver
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import DailyPlanner

MWH_PER_KG = {"electrolysis_mwh_per_kg": 0.05, "conversion_mwh_per_kg": 0.01}


@solver.by_label()
def solved(rules, prices, kg_per_day, capacity_mw):
    model = solver.new_model()
    throughput = 1 * model.add_variables(kg_per_day, kg_per_day, name="throughput")
    site = add_site(model, "plant", rules, throughput, capacity_mw)
    model.add_objective(cost_expression(site, running_costs(site, prices)))
    return site, solver.solve(model, EXACT).objective


def test_without_a_tank_sorting_finds_its_optimum():
    random = np.random.default_rng(1)
    eur_per_mwh, factors = random.normal(40, 30, (5, 24)), random.uniform(0.5, 1.2, 5)
    rules = OperatingRules(factors, **MWH_PER_KG)
    site, cost_eur = solved(rules, SitePrices(eur_per_mwh, running_eur_per_kg=0.2), 700, 2.0)
    by_sorting = DailyPlanner(0.06 * eur_per_mwh + 0.2, factors, 0).operate(700, Limits(40, 40, 0))
    assert cost_eur == pytest.approx(by_sorting.cost_eur)
    assert results(site)["production_kg"] == pytest.approx(by_sorting.production_kg, abs=1e-6)
    assert site["import_mw"].solution.to_numpy() == pytest.approx(0.06 * by_sorting.production_kg)


@pytest.mark.parametrize(("tank_eur_per_kg", "stored_kg"), [(2, 300 / 0.9), (5, 0)])
def test_a_tank_is_built_where_it_costs_less_than_it_saves(tank_eur_per_kg, stored_kg):
    """A kg costs 0.60 on the first day and 6 on the second. A tenth boils off overnight."""
    eur_per_mwh = np.repeat([[10.0], [100]], 24, axis=1)
    rules = OperatingRules(np.ones(2), boil_off=0.1, **MWH_PER_KG)
    site, cost_eur = solved(
        rules, SitePrices(eur_per_mwh, 0, {"tank_kg": tank_eur_per_kg}), 300, 2.0
    )
    assert results(site)["level_kg"] == pytest.approx([stored_kg, 0])
    second_day_eur = (0.6 + tank_eur_per_kg) * stored_kg if stored_kg else 6 * 300
    assert cost_eur == pytest.approx(0.6 * 300 + second_day_eur)
