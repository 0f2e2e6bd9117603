"""Plants that stand already."""

import re

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, planning_problem, planning_tables
from enumeration import Enumeration
from h2supply.errors import InputError
from h2supply.supply.solve import solve_supply


def solved(tables, **more):
    given = dict(zip(("sites", "stations", "prices", "profile"), tables, strict=True))
    return h2supply.solve(**{"design": "mixed", "use": "planning", "gap": 0} | given | more)


def listed(*rows):
    return pd.DataFrame(rows, columns=["name", "capacity_mw", "carrier"])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_beyond(1)
def test_the_optimum_is_that_of_enumeration(seed):
    rng, tables = np.random.default_rng(seed), planning_tables(seed, stations=4)
    existing = listed(
        ("site0", rng.uniform(0.5, 25), "gas"),
        ("site2", rng.uniform(1, 8), rng.choice(["gas", "liquid", "lohc"])),
        ("station1", rng.uniform(0.3, 3), "gas"),
    )
    supply = {"carrier": ["gas", "best"][seed % 2], "storage": {"enabled": seed % 3 == 2}}
    problem = planning_problem(tables, existing=existing, **supply)
    plan = solve_supply(problem, EXACT)
    assert plan.cost_eur == pytest.approx(Enumeration(problem).optimum_eur(), rel=1e-7)
    assert plan.gap <= 1e-7
    assert plan.station_eur_per_kg @ problem.demand_kg_per_day * 365 == pytest.approx(plan.cost_eur)


@pytest.mark.parametrize("more", [{}, {"use": None}, {"supply": {"storage": {"enabled": True}}}])
@pytest.mark.slow
def test_given_its_own_plants_a_plan_costs_the_same_and_adds_nothing(more):
    first = solved(planning_tables(1), **more)
    again = solved(planning_tables(1), existing=first.folder / "plants.csv", **more)
    assert again.cost_eur_per_kg == pytest.approx(first.cost_eur_per_kg, rel=1e-7)
    assert list(again.plants["added_mw"]) == [0] * len(first.plants)


@pytest.mark.slow
def test_so_does_one_that_was_extended_twice():
    sites, stations, prices, profile = planning_tables(1)
    plan = None
    for scale in (0.3, 0.6, 1, 1):
        earlier, grown = (
            plan,
            stations.assign(demand_kg_per_day=stations["demand_kg_per_day"] * scale),
        )
        plan = solved((sites[:1], grown, prices, profile), existing=earlier, design="centralised")
    assert len(pd.read_csv(plan.folder / "blocks.csv")) == 3
    assert plan.cost_eur_per_kg == pytest.approx(earlier.cost_eur_per_kg, rel=1e-7)
    assert plan.plants["added_mw"].sum() == 0


@pytest.mark.slow
def test_an_idle_plant_is_paid_for_at_what_it_cost_until_its_life_ends():
    sites, *rest = planning_tables(0)
    sites.loc["far"] = {"lat": 68, "lon": 20, "zone": "A", "connection_eur_per_year": 1000}
    old = pd.DataFrame({"name": ["far"], "capacity_mw": 1, "built": 2010, "lifetime_years": 25})
    old = old.assign(electrolyser_eur_per_year=50_000, conversion_eur_per_year=7_000)
    kept, gone = (solved((sites, *rest), existing=old, supply={"year": y}) for y in (2034, 2035))
    assert "far" not in {*kept.stations["plant"], *gone.plants.index}
    extra = kept.summary["cost_eur_per_year"] - gone.summary["cost_eur_per_year"]
    assert extra == pytest.approx(50_000 + 7_000 + 1000 + 28_000, rel=1e-5)
    assert re.search("Keep the 1.0 MW electrolyser at far.*stands idle", kept._repr_html_())


@pytest.mark.parametrize(
    ("rows", "design", "message"),
    [
        ([("sight1", 5, "gas")], "mixed", "sight1 stands at no known site. Did you mean 'site1'"),
        ([("site1", 10, "gas")], "mixed", "has 10 MW, which is above its site's max_mw of 9"),
        ([("site0", 201, "gas")], "mixed", "above supply.central.max_mw"),
        ([("site0", 5, "gas"), ("site0", 5, "LOHC")], "mixed", "carriers gas, lohc"),
        ([("site0", 5, "ammonia")], "mixed", "has the carrier 'ammonia'"),
        ([("station0", 1, "gas")], "centralised", "the centralised design has no place"),
        ([("site0", -5, "gas")], "mixed", "negative"),
    ],
)
@pytest.mark.slow_beyond(2)
def test_bad_lists_are_refused(rows, design, message):
    sites, *rest = planning_tables(0)
    with pytest.raises(InputError, match=message):
        solved((sites.assign(max_mw=[np.nan, 9, 30]), *rest), existing=listed(*rows), design=design)
