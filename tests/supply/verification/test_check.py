"""The check must catch each way in which a plan can be wrong."""

from dataclasses import replace

import pandas as pd
import pytest

from builders import EXACT, problem_of, random_tables
from h2supply.errors import SolveError
from h2supply.supply.cost import common
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan


@pytest.fixture(scope="module")
def plan():
    return solve_supply(problem_of(random_tables(0)), EXACT)


def under(plan, **supply):
    return {"problem": problem_of(random_tables(0), **supply)}


FAULTS = {
    "one supplier per station": lambda p: {"links": pd.concat([p.links, p.links.head(1)])},
    "one supplier per": lambda p: {"links": p.links.iloc[1:]},
    "a plant that is built": lambda p: {"links": p.links.assign(plant="nowhere")},
    "design's kind": lambda p: {"plants": p.plants.assign(kind="onsite")},
    "stand at their site": lambda p: {"plants": p.plants.assign(lat=60.0)},
    "distances are as stated": lambda p: {"links": p.links.assign(distance_km=1.0)},
    "in reach": lambda p: under(p, transport={"max_driving_h": 0.1}),
    "too large": lambda p: {"plants": p.plants.assign(capacity_mw=101.0)},
    "too small": lambda p: {"plants": p.plants.assign(capacity_mw=9.0)},
    "output fits capacity": lambda p: {"production_kg": p.production_kg * 1.01},
    "minimum output": lambda p: (
        under(p, minimum_output=True) | {"production_kg": p.production_kg / 50}
    ),
    "daily balance": lambda p: {
        "production_kg": p.production_kg[::-1].set_axis(p.production_kg.index)
    },
    "objective": lambda p: {"objective_eur": p.objective_eur * 0.999},
    "bound": lambda p: {"bound_eur": p.cost_eur * 1.001},
}


@pytest.mark.parametrize("rule", FAULTS)
def test_a_broken_plan_is_refused(plan, rule):
    with pytest.raises(SolveError, match=rule):
        check_plan(replace(plan, **FAULTS[rule](plan)))


def test_a_wrong_formula_in_the_optimiser_is_caught(monkeypatch):
    monkeypatch.setattr(common, "standard_station_eur", lambda *_: 1e6)
    with pytest.raises(SolveError, match="costs follow from the schedule: SCC"):
        solve_supply(problem_of(random_tables(0)), EXACT)
