import numpy as np
import pandas as pd
import pytest

from builders import EXACT, hours, problem_of, random_tables, write_tables
from h2supply.cli.main import main
from h2supply.errors import InputError, SolveError
from h2supply.finance import annuity
from h2supply.model.rules import OperatingRules
from h2supply.supply.plant import planners
from h2supply.supply.results.result import Result
from h2supply.supply.solve import solve_supply

ON = {"enabled": True}
CASES = [
    {"design": "centralised"},
    {"design": "centralised", "carrier": "liquid", "central": {"max_mw": 16}},
    {"design": "mixed", "transport": {"cost_factor": 0.2}},
    {"design": "decentralised", "onsite": {"max_mw": 2.2}},
]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_storage_equals_the_hourly_model_and_never_costs_more(seed):
    tables, supply = random_tables(seed, sites=2, stations=3, days=4), CASES[seed % 4]
    fast, hourly = (
        solve_supply(problem_of(tables, storage=ON, formulation=formulation, **supply), EXACT)
        for formulation in ("decomposed", "hourly")
    )
    assert fast.cost_eur == pytest.approx(hourly.cost_eur, rel=1e-7)
    assert fast.plants["storage_kg"].sum() > 0
    assert fast.cost_eur < solve_supply(problem_of(tables, **supply), EXACT).cost_eur


def two_days(dear, demand=240, profile=None):
    sites, stations, _, _ = random_tables(0, sites=1, stations=1)
    prices = pd.DataFrame(dict.fromkeys("AB", [dear] * 24 + [0.0] * 24), hours(2))
    factors = profile and pd.Series(profile, prices.index[::24])
    return sites, stations.assign(demand_kg_per_day=demand), prices, factors


def test_the_cheap_last_day_fills_the_tank_for_the_dear_first_one():
    plan = solve_supply(problem_of(two_days(100.0), design="decentralised", storage=ON), EXACT)
    assert list(plan.production_kg.resample("D").sum().iloc[:, 0]) == pytest.approx([0, 480])
    assert list(plan.levels_kg.iloc[:, 0]) == pytest.approx([0, 240])
    assert plan.components_eur["STC"] == pytest.approx(240 * 500 * 1.02 * annuity(0.04, 20))


def test_what_boils_off_must_be_made_too():
    tables = two_days(100.0, demand=240, profile=[1.5, 0.5])
    plan = solve_supply(problem_of(tables, carrier="liquid", storage=ON), EXACT)
    # The cheap day makes as much as the peak day, and stores all but its own 120 kg.
    assert list(plan.production_kg.resample("D").sum().iloc[:, 0]) == pytest.approx(
        [360 - 240 * 0.9997, 360]
    )


@pytest.mark.parametrize("formulation", ["decomposed", "hourly"])
@pytest.mark.slow_beyond(1)
def test_a_tank_gets_no_liquefier_beyond_the_peak_day_that_is_paid_for(formulation):
    problem = problem_of(two_days(100.0), carrier="liquid", storage=ON, formulation=formulation)
    plan = solve_supply(problem, EXACT)
    assert list(plan.production_kg.resample("D").sum().iloc[:, 0]) == pytest.approx([240, 240])


def test_the_check_refuses_a_day_that_liquefies_more(monkeypatch):
    problem = problem_of(two_days(100.0), carrier="liquid", storage=ON)
    unlimited = OperatingRules(np.ones(2), 0.0003, electrolysis_mwh_per_kg=problem.mw_per_kg_per_h)
    monkeypatch.setattr(planners, "operating_rules", lambda *_: unlimited)
    with pytest.raises(SolveError, match="the liquefier's size"):
        solve_supply(problem, EXACT)


@pytest.mark.parametrize("carrier", ["gas", "liquid"])
@pytest.mark.slow
def test_boiling_off_at_a_negative_price_pays_only_up_to_the_largest_plant(carrier):
    storage = ON | {carrier: {"boil_off_per_day": 0.1, "investment_eur_per_kg": 1}}
    fast, hourly = (
        solve_supply(
            problem_of(two_days(-60.0), carrier=carrier, storage=storage, formulation=f), EXACT
        )
        for f in ("decomposed", "hourly")
    )
    assert fast.cost_eur == pytest.approx(hourly.cost_eur, rel=1e-7)
    assert fast.status == "optimal"


def test_a_tank_lets_a_plant_meet_a_peak_beyond_its_capacity():
    tables = two_days(0.0, demand=50_000, profile=[1.5, 0.5])
    with pytest.raises(InputError, match="more than one plant can make"):
        solve_supply(problem_of(tables, carrier="liquid"), EXACT)
    plan = solve_supply(problem_of(tables, carrier="liquid", storage=ON), EXACT)
    assert plan.plants["storage_kg"].sum() > 75_000 - 100_000 / 47.6 * 24


@pytest.mark.parametrize("carrier", ["gas", "liquid"])
def test_a_long_horizon_with_more_demand_than_one_plant_can_meet(carrier):
    sites, stations, prices, profile = random_tables(1, sites=2, stations=2, days=120)
    tables = (
        sites.assign(zone="A"),
        stations.assign(zone="A", demand_kg_per_day=30_000),
        prices,
        profile,
    )
    plan = solve_supply(
        problem_of(tables, carrier=carrier, storage=ON), EXACT.model_copy(update={"gap": 0.02})
    )
    assert (plan.status, len(plan.plants)) == ("optimal", 2)


@pytest.mark.slow
def test_sizes_and_levels_are_written_and_go_when_storage_does(tmp_path):
    (tmp_path / "on.yaml").write_text("supply.storage.enabled: true")
    solve = [
        "solve",
        *write_tables(tmp_path, two_days(100.0, profile=[1, 1])),
        "--out",
        str(tmp_path / "o"),
    ]
    main([*solve, "--design", "decentralised", "--config", str(tmp_path / "on.yaml")])
    result = Result(tmp_path / "o")
    assert result.plants.at["station0", "storage_kg"] == pytest.approx(240)
    assert result.series("storage").at[pd.Timestamp("2030-01-03"), "station0"] == pytest.approx(240)
    main([*solve, "--design", "decentralised"])
    assert not (tmp_path / "o/storage.csv").exists()
