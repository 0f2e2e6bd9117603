"""Works that share pipes, against enumeration and published optima."""

from pipes import UNIT, by_enumeration, network_case, steiner_case

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import SHARED, needs_shared
from h2supply.facility_location import network_design
from h2supply.supply.network import solve as search

MW_PER_UNIT = UNIT * 56.4 / 24_000


def assert_is_optimal(plan, optimum):
    assert plan.summary["cost_eur_per_year"] == pytest.approx(optimum, rel=1e-4)
    bound_eur = plan.summary["bound_eur_per_kg"] * plan.summary["demand_kg_per_year"]
    assert optimum * (1 - 1e-4) <= bound_eur <= optimum * (1 + 1e-8)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 7))]
)
def test_the_plan_is_the_cheapest_of_all_flows(seed):
    plan = h2supply.solve(**(case := network_case(seed)))
    assert_is_optimal(plan, by_enumeration(case, plan.settings))
    pipes = plan.pipes.set_index(["from", "to"])
    assert "junction" not in plan.plants.index and ("junction", "buyer") in pipes.index
    assert plan.plants.at["source", "throughput_kg_per_day"] == pytest.approx(2 * UNIT)
    if seed == 0:
        assert pipes["flow_kg_per_day"].max() == pytest.approx(4 * UNIT), "a diameter binds"
        assert 0.3 in set(pipes["cost_share"]) and pipes["diameter_mm"].nunique() > 1


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
def test_the_relaxation_and_its_shortlist_keep_the_bound_valid(seed, monkeypatch):
    bounds = []

    class Recorded(search.Shortlists):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            bounds.append(self.bound_eur)

    monkeypatch.setattr(search, "_FEW", 0)
    monkeypatch.setattr(network_design, "_STEPS", network_design._STEPS[::4])
    monkeypatch.setattr(search, "Shortlists", Recorded)
    plan = h2supply.solve(**(case := network_case(seed)))
    assert_is_optimal(plan, optimum := by_enumeration(case, plan.settings))
    assert 0.9 * optimum < bounds[0] <= optimum * (1 + 1e-8)


@pytest.mark.slow
def test_a_limit_moves_production_away_from_the_cheap_zone():
    cap = {"of": "electrolyser_mw", "zone": "A", "at_most": 3 * MW_PER_UNIT}
    plan = h2supply.solve(**(case := network_case(0, limits={"cap": cap})))
    optimum = by_enumeration(case, plan.settings, cap["at_most"])
    assert optimum > 1.001 * by_enumeration(case, plan.settings)
    assert_is_optimal(plan, optimum)
    assert plan.limits.at["cap", "binds"]


@pytest.mark.slow
def test_very_expensive_pipes_leave_every_works_on_its_own():
    case = network_case(2)
    case["works"]["max_mw"] = np.nan
    case["prices"]["B"] += 40 * np.sin(np.arange(24))
    case["supply"]["network"]["cost_factor"] = 1000
    plan = h2supply.solve(**case)
    alone = h2supply.solve(works=case["works"], prices=case["prices"], gap=1e-4)
    assert plan.pipes.empty and plan.network["saving_eur_per_year"] == 0
    pd.testing.assert_frame_equal(plan.works[alone.works.columns], alone.works)
    assert "No shared pipe pays" in repr(plan)


@needs_shared
@pytest.mark.parametrize("name", ["b01", "b02", "b07"])
def test_a_steiner_tree_has_its_published_optimum(name):
    folder = SHARED / "data/steiner/steinlib_B"
    plan = h2supply.solve(**steiner_case(folder / f"{name}.stp"))
    assert_is_optimal(plan, pd.read_csv(folder / "optima.csv", index_col=0).at[name, "optimum"])


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("row", [0, 1])
def test_the_reference_case_has_its_optimum(row):
    cases = SHARED / "cases"
    pipes, optimum = pd.read_csv(cases / "backbone/optima.csv", keep_default_na=False).iloc[row]
    small = cases / "backbone/small"
    plan = h2supply.solve(
        **{role: small / f"{role}.csv" for role in ("works", "sites", "sources", "prices")},
        pipes=small / pipes if pipes else None,
        config=[
            cases / f"{n}.yaml" for n in ("planning/costs", "network/fitted", "backbone/network")
        ],
        gap=1e-4,
    )
    assert_is_optimal(plan, optimum)
