"""An asset that is added as the manual says is planned, written, checked and scheduled anew."""

from dataclasses import replace
from typing import ClassVar

import pytest

from builders import EXACT, planning_problem, planning_tables
from h2supply.errors import SolveError
from h2supply.model import site
from h2supply.model.parts import Asset
from h2supply.supply.cost import terms
from h2supply.supply.optimisation.rescheduling import rescheduled
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.costings import PlanningAudit

SHARE, EUR_PER_MWH = 0.2, 30


class Heat(Asset):
    """It sells a share of the electrolyser's power as heat."""

    section = "electrolyser"
    totals: ClassVar = {"heat_mw": "heat_mwh_per_year"}

    def is_used(self, rules):
        return rules.settings["electrolyser"].kwh_per_kg > 40

    def add_to(self, site):
        sold = site.add_variable("heat_mw", site.rules.periods, site.rules.hours)
        site.add_constraint("heat_within_losses", sold <= SHARE * site["electrolysis_mw"])


def heat_sold(problem, plant):
    return -EUR_PER_MWH * plant.columns.get("heat_mwh_per_year", 0)


@pytest.mark.slow
def test_it_takes_a_class_a_term_and_a_second_statement_in_the_check(monkeypatch):
    sites, stations, prices, profile = planning_tables(0, 2, 2)
    given = {"design": "centralised", "carrier": "gas"}
    problem = planning_problem((sites, stations, prices, profile), **given)
    # Per MWh that the plant draws, the heat is worth this much.
    plant = problem.modes["gas"].plant
    discount = SHARE * EUR_PER_MWH * plant.electrolysis_kwh_per_kg / plant.kwh_per_kg
    expected = [solve_supply(problem.at_prices(f * prices - discount), EXACT) for f in (1, 2)]
    same_plant_eur = rescheduled(expected[0], expected[1].problem, EXACT).cost_eur

    costing = terms.COSTINGS["planning"]
    term = terms.Term("HRC", "Heat sold", heat_sold, "plant")
    monkeypatch.setattr(site, "ASSETS", [*site.ASSETS, Heat()])
    monkeypatch.setitem(terms.COSTINGS, "planning", replace(costing, terms=(*costing.terms, term)))
    with pytest.raises(SolveError, match="costs follow from the schedule: HRC"):
        solve_supply(problem, EXACT)

    def with_heat(audit, name, *more, others=PlanningAudit._own_plant_costs):
        mwh = audit.plan.production_kg[name].mean() * 8.76 * audit.supply.electrolyser.kwh_per_kg
        return [*others(audit, name, *more), ("HRC", -SHARE * EUR_PER_MWH * mwh)]

    monkeypatch.setattr(PlanningAudit, "_own_plant_costs", with_heat)
    plan = solve_supply(problem, EXACT)
    assert plan.cost_eur == pytest.approx(expected[0].cost_eur)
    assert plan.plants["heat_mwh_per_year"].sum() * EUR_PER_MWH == -plan.components_eur["HRC"]
    again = rescheduled(plan, problem.at_prices(2 * prices), EXACT)
    assert again.cost_eur == pytest.approx(same_plant_eur)
