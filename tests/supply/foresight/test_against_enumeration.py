"""The search for a build-out with foresight, against trying everything."""

import numpy as np
import pytest

from futures import PRICE, TWO, Foreseen, flat_tables, futures_of, study_of, table_of
from h2supply.config.common import Solver
from h2supply.config.futures import EXPECTED
from h2supply.facility_location.growth.relaxation import Relaxation
from h2supply.solving.deadline import NEVER
from h2supply.supply.foresight import search
from h2supply.supply.foresight.costs import Planners
from h2supply.supply.foresight.network import Network
from h2supply.supply.foresight.solve import Planning
from h2supply.supply.foresight.stock import Stock

GAP = 0.002
SOLVER = Solver(name="highs", gap=GAP)
# In the second step the futures pay different prices for what they add.
PRICED = table_of(TWO).assign(**{PRICE: [1886, 1800, 1886, 1400]})
SHARED_PAST = table_of(
    {"stalls": (0.3, [0.4, 0.4, 0.4]), "late": (0.3, [0.4, 0.9, 1.6]), "early": (0.4, [1, 1.6, 2])},
    (2030, 2033, 2036),
)


def assert_optimal(found, optimum_eur, gap=GAP):
    assert found.bound_eur <= optimum_eur * (1 + 1e-7)
    assert optimum_eur * (1 - 1e-7) <= found.cost_eur <= optimum_eur * (1 + gap)


@pytest.mark.slow_beyond(2)
@pytest.mark.parametrize(("seed", "are_chosen"), [(0, False), (1, True), (2, False), (3, True)])
def test_it_finds_the_optimum_and_proves_it(seed, are_chosen):
    tables, futures = flat_tables(seed, sites=1 if are_chosen else 2), futures_of(PRICED)
    found = Planning(study_of(tables, futures, are_chosen), SOLVER).part(EXPECTED)
    assert_optimal(found, Foreseen(tables, futures, are_chosen).optimum_eur())
    assert found.bound_eur >= found.cost_eur * (1 - GAP - 1e-6)


@pytest.mark.slow
def test_futures_with_the_same_past_share_a_later_decision_and_each_known_one_is_optimal():
    tables, futures = flat_tables(4, sites=1), futures_of(SHARED_PAST, until=2044)
    found = Planning(study_of(tables, futures, False), SOLVER).solved()
    oracle = Foreseen(tables, futures, False)
    assert found.outcome.objective == pytest.approx(oracle.optimum_eur(), rel=GAP)
    for name, knowing in found.knowing.items():
        assert knowing.objective == pytest.approx(oracle.optimum_eur(name), rel=GAP)
    mw = {key: step.plan.plants["capacity_mw"].sum() for key, step in found.steps.items()}
    assert mw["stalls", 2033] == mw["late", 2033] < mw["early", 2033]
    assert mw["stalls", 2036] < mw["late", 2036]


@pytest.mark.slow
def test_a_cap_on_mw_holds_in_every_step():
    tables = flat_tables(1, sites=1)
    futures = futures_of(PRICED, **{"supply.limits.grid": {"of": "electrolyser_mw", "at_most": 9}})
    found = Planning(study_of(tables, futures, True), SOLVER).part(EXPECTED)
    capped, free = (Foreseen(tables, futures, True, mw).optimum_eur() for mw in (9, np.inf))
    assert capped > 1.01 * free
    assert_optimal(found, capped)


@pytest.mark.slow_beyond(2)
@pytest.mark.parametrize(("seed", "are_chosen"), [(0, False), (1, True), (2, False), (3, True)])
def test_the_relaxation_bounds_the_optimum_and_knows_that_the_future_is_unknown(seed, are_chosen):
    tables, futures = flat_tables(seed, sites=1 if are_chosen else 2), futures_of(PRICED)
    stock = Stock(study_of(tables, futures, are_chosen).tree(), Planners(SOLVER))
    bound_eur = stock.total_weight * Relaxation(Network(stock).arrays({})).bound(NEVER)
    oracle = Foreseen(tables, futures, are_chosen)
    knowing_eur = sum(p * oracle.optimum_eur(name) for name, p in futures.probability.items())
    assert knowing_eur < bound_eur <= oracle.optimum_eur()


@pytest.mark.slow
@pytest.mark.parametrize("most_mw", [np.inf, 9])
@pytest.mark.parametrize("seed", [1, 5])
def test_the_method_for_large_trees_comes_near_on_small_ones(seed, most_mw, monkeypatch):
    monkeypatch.setattr(search, "_FEW", 0)
    monkeypatch.setattr(search, "_AT_A_PINCH", 0)
    limits = {"grid": {"of": "electrolyser_mw", "at_most": most_mw}} if most_mw < np.inf else {}
    tables, futures = flat_tables(seed, sites=1), futures_of(PRICED, **{"supply.limits": limits})
    found = Planning(study_of(tables, futures, True), SOLVER).part(EXPECTED)
    assert_optimal(found, Foreseen(tables, futures, True, most_mw).optimum_eur(), gap=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("are_chosen", [False, True])
def test_both_methods_agree_on_the_myopic_plan_and_on_each_known_future(are_chosen, monkeypatch):
    study = study_of(flat_tables(1, sites=1), futures_of(PRICED), are_chosen)
    exact = Planning(study, SOLVER).solved()
    monkeypatch.setattr(search, "_FEW", 0)
    found = Planning(study, SOLVER).solved()
    assert found.myopic_eur == pytest.approx(exact.myopic_eur, rel=0.02)
    for name, knowing in found.knowing.items():
        assert knowing.bound <= exact.knowing[name].objective <= knowing.objective * (1 + GAP)
