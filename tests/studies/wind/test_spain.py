"""The Spanish case against the thesis."""

import pandas as pd
import pytest

from h2supply.studies.wind import published, regulator, tables
from h2supply.studies.wind.design import design
from h2supply.studies.wind.inputs import read_market
from h2supply.studies.wind.settings import Policies, Subsidies
from h2supply.studies.wind.trials import run_trials
from studies.wind.markets import defaults


@pytest.fixture(scope="module")
def spain():
    wind = defaults()
    return wind, wind.cases["spain"], read_market(wind.cases["spain"])


def compared(**results):
    return published.compare(results, None).set_index(["quantity", "row"]).sort_index()


@pytest.mark.slow
def test_table_4_1(spain):
    wind, case, market = spain
    plans = {n: design(market, m, wind.solver, wind.search) for n, m in case.scenarios.items()}
    summary = tables.summary(plans)
    result = compared(summary=summary)
    off = (result["computed"] - result["published"]).abs()
    profit_pct = result.loc["profit_eur_per_h", "difference_pct"].abs()
    assert len(profit_pct) == 12
    assert profit_pct.pop("4") <= 5
    assert profit_pct.max() <= 1
    assert off["plants"].max() <= 2
    assert off["coverage_pct"].max() <= 3.5
    assert summary["gap"].between(0, wind.solver.gap).all()


def test_section_4_3(spain):
    wind, case, market = spain
    sweep = Policies(prices_eur_per_kg=[2.5, 3.25], equipment_subsidy=0.2)
    table = regulator.compare_policies(market, case.model, sweep, wind.regulator, wind.solver)
    assert list(table["policy"]) == ["market_selection", "market_selection", "proportional"]
    assert table["coverage_pct"][1] == pytest.approx(table["coverage_pct"][2])
    result = compared(policies=table).droplevel("row")
    off = (result["computed"] - result["published"]).abs()
    assert max(off["plants_market_selection"], off["plants_proportional"]) <= 1
    assert off["profit_loss_pct"] <= 2.5


def test_table_4_2(spain):
    wind, case, market = spain
    sweep = Subsidies(prices_eur_per_kg=[3.25, 3.9], equipment_subsidies=[0, 0.4])
    grid = regulator.subsidy_grid(market, case.model, sweep, wind.regulator, wind.solver)
    cheapest = regulator.cheapest_full_coverage(grid)
    assert list(cheapest["hydrogen_price_eur_per_kg"]) == [3.9, 3.25]
    differences = compared(subsidies=grid)["difference_pct"].dropna()
    assert len(differences) == 7
    assert differences.abs().max() <= 1


def test_the_trials_are_seeded_and_score_against_the_optimum():
    wind = defaults()
    small = wind.heuristics.model_copy(
        update={"trials": {"6-cities": wind.heuristics.trials["6-cities"]}}
    )
    enumerated, bounded = (
        run_trials(small, wind.search.model_copy(update={"enumerate_up_to": most}))
        for most in (6, 5)
    )
    assert list(enumerated["method"])[-1:] + list(bounded["method"])[-1:] == [
        "enumeration",
        "branch-and-bound",
    ]
    scores = ["cases", "optimal_pct", "shortfall_when_missed_pct"]
    pd.testing.assert_frame_equal(enumerated[scores], bounded[scores])
    nearest, _, hybrid, _ = enumerated["optimal_pct"]
    assert nearest < hybrid
    assert len(published.compare({}, enumerated)) == 3
