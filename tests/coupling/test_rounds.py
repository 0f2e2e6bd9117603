"""Feedback rounds in a market small enough for the electrolyser to move its price."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from builders import (
    EXACT,
    generator,
    hours,
    market_settings,
    planning_problem,
    problem_of,
    problem_under_rule,
)
from h2supply.config.common import Feedback
from h2supply.coupling import rounds as rounds_module
from h2supply.coupling.flexible import dispatch_flexibly
from h2supply.coupling.rounds import run_rounds
from h2supply.finance import annuity
from h2supply.market import dispatch, outcome
from h2supply.market.network import build_network, read_network, write_network
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import is_matched

STEPS = {"cheap": (10, 100), "middle": (30, 8), "dear": (80, 100)}  # EUR/MWh and MW
NEEDED_MWH = 2500 * 0.0476


def case(folder, load_mw, days=1, make=problem_of, profile=None, **supply):
    generators = {name: generator(cost, N=mw) for name, (cost, mw) in STEPS.items()}
    series = {"load": {"N": load_mw, "S": [0]}}
    network = build_network(market_settings(folder, series, days, generators=generators))
    dispatch.clear_market(network, EXACT)
    write_network(network, folder / "network.nc")
    place = pd.DataFrame({"lat": 59.0, "lon": 15.0, "zone": "N"}, ["here"])
    tables = (
        place,
        place.assign(demand_kg_per_day=2500),
        outcome.prices_eur_per_mwh(network),
        profile and pd.Series(profile, network.snapshots[::24]),
    )
    return make(tables, **supply), read_network(folder / "network.nc")


@pytest.mark.slow
def test_plain_repetition_cycles_and_says_so(tmp_path, caplog):
    # Either half of the day is cheap only while the electrolyser runs in the other.
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=9, flexible=False), EXACT)
    assert rounds.outcome == "cycling"
    assert not rounds.table["converged"].any()
    assert rounds.summary["cost_resulting_eur_per_kg"] > rounds.summary["cost_planned_eur_per_kg"]
    assert rounds.plan.status == "feasible"
    assert "Feedback: cycling" in caplog.text


@pytest.mark.slow
def test_flexible_dispatch_settles_the_same_case(tmp_path):
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=9), EXACT)
    assert rounds.outcome == "converged"
    # 108 MWh of cheap power are spare and 119 are needed, so the next step sets every price.
    assert set(rounds.prices_eur_per_mwh["N"]) == {30}
    summary = rounds.summary
    assert summary["cost_resulting_eur_per_kg"] - summary[
        "cost_planned_eur_per_kg"
    ] == pytest.approx(0.952)


@pytest.mark.slow
def test_running_out_of_rounds_is_not_called_convergence(tmp_path):
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=2, flexible=False), EXACT)
    assert (rounds.outcome, len(rounds.table)) == ("not converged", 2)


def joint_optimum(load_mw, min_mw):
    """Generation, the electrolyser's hours and its size in one program: the cost and the size."""
    eye, ones, none = np.eye(24), np.ones((1, 24)), np.zeros((24, 1))
    capital_eur_per_mw_day = 500_000 * 1.03 * annuity(0.04, 10) / 365
    result = linprog(
        [
            *np.repeat([cost for cost, _ in STEPS.values()], 24),
            *np.zeros(24),
            capital_eur_per_mw_day,
        ],
        A_ub=np.hstack([0 * eye] * 3 + [eye, none - 1]),
        b_ub=np.zeros(24),
        A_eq=np.block([[eye, eye, eye, -eye, none], [*[0 * ones] * 3, ones, np.zeros((1, 1))]]),
        b_eq=[*load_mw, NEEDED_MWH],
        bounds=[(0, mw) for _, mw in STEPS.values() for _ in range(24)]
        + [(0, None)] * 24
        + [(min_mw, 100)],
    )
    return result.fun - capital_eur_per_mw_day * result.x[-1], result.x[-1]


@pytest.mark.parametrize(("seed", "min_mw"), [(0, 0), (1, 0), (2, 0), (3, 10)])
@pytest.mark.slow
def test_the_fixed_point_is_the_joint_optimum(tmp_path, seed, min_mw):
    load_mw = np.random.default_rng(seed).uniform(91, 106, 24).round(2)
    rounds = run_rounds(
        *case(tmp_path, load_mw, central={"min_mw": min_mw}), Feedback(rounds=5), EXACT
    )
    total_mw = load_mw + rounds.plan.load_mw["N"].to_numpy()
    generation_eur = np.interp(total_mw, [0, 100, 108, 208], [0, 1000, 1240, 9240]).sum()
    size_mw = rounds.plan.plants["capacity_mw"].sum()
    assert rounds.outcome == "converged"
    assert (generation_eur, size_mw) == pytest.approx(joint_optimum(load_mw, min_mw))
    assert size_mw > NEEDED_MWH / 24 + 0.01


@pytest.mark.slow
def test_sizes_settle_on_the_prices_that_the_plants_see(tmp_path):
    load_mw = np.random.default_rng(0).uniform(91, 106, 24).round(2)
    supply = {"central": {"min_mw": 0}, "price_factors": {"N": 3}}
    rounds = run_rounds(*case(tmp_path, load_mw, **supply), Feedback(rounds=5), EXACT)
    assert rounds.outcome == "converged"
    assert rounds.plan.plants["capacity_mw"].sum() > joint_optimum(load_mw, 0)[1] + 0.1


@pytest.mark.slow
def test_the_market_chooses_a_tank_inside_its_limits(tmp_path):
    # The first day has 8 MW to spare below the dear step. Planned alone, it would make it all.
    problem, network = case(tmp_path, [100] * 24 + [150] * 24, 2, storage={"enabled": True})
    rounds = run_rounds(problem, network, Feedback(rounds=3), EXACT)
    assert rounds.outcome == "converged"
    assert rounds.plan.plants["storage_kg"].sum() == pytest.approx((8 * 24 - NEEDED_MWH) / 0.0476)


@pytest.mark.slow
def test_the_market_supplies_the_liquefier_and_what_boils_off(tmp_path):
    storage = {"enabled": True, "liquid": {"boil_off_per_day": 0.1}}
    supply = {"carrier": "liquid", "storage": storage, "profile": [0.5, 1.5]}
    problem, network = case(tmp_path, [50] * 24 + [150] * 24, 2, **supply)
    plan = solve_supply(problem, EXACT)
    schedule = dispatch_flexibly(network, plan, EXACT)
    made_kg = np.array([3750, 3750 - 0.9 * 2500])
    assert list(schedule.production_kg["here"].resample("D").sum()) == pytest.approx(made_kg)
    bought_mwh = network.links_t.p0.sum(axis=1).resample("D").sum()
    assert list(bought_mwh) == pytest.approx(made_kg * (47.6 + 6.78 * 1.0165 + 0.6) / 1000)


@pytest.mark.parametrize("flexible", [False, True])
@pytest.mark.slow
def test_feedback_at_real_costs(tmp_path, flexible):
    supply = {"design": "centralised", "carrier": "lohc", "storage": {"enabled": True}}
    problem, network = case(tmp_path, [50] * 24 + [150] * 24, 2, planning_problem, **supply)
    rounds = run_rounds(problem, network, Feedback(rounds=3, flexible=flexible), EXACT)
    assert rounds.outcome == "converged"
    mwh = 2 * 2500 / 0.995 / 0.99 * 0.05677
    assert list(rounds.plan.load_mw["N"].resample("D").sum()) == pytest.approx([mwh, 0])


@pytest.mark.slow
def test_without_convergence_the_best_round_is_returned(tmp_path):
    load_mw = np.random.default_rng(1).uniform(91, 106, 24).round(2)
    rounds = run_rounds(*case(tmp_path, load_mw), Feedback(rounds=2, flexible=False), EXACT)
    gaps, summary = rounds.table["gap"], rounds.summary
    assert rounds.plan.gap == gaps.iloc[0] < gaps.iloc[-1]
    assert summary["best_round"] == 1
    assert summary["cost_resulting_eur_per_kg"] == rounds.plan.cost_eur_per_kg
    assert rounds.prices_eur_per_mwh.equals(rounds.plan.problem.prices_eur_per_mwh)


@pytest.mark.slow
def test_equal_rounds_with_a_weak_bound_are_a_fixed_point(tmp_path, monkeypatch, caplog):
    def weakly(*arguments):
        plan = solve_supply(*arguments)
        return replace(plan, bound_eur=0.9 * plan.bound_eur)

    monkeypatch.setattr(rounds_module, "solve_supply", weakly)
    rounds = run_rounds(*case(tmp_path, [50]), Feedback(rounds=9, flexible=False), EXACT)
    assert (rounds.outcome, len(rounds.table), rounds.plan.status) == ("fixed point", 2, "feasible")
    assert "up to 10.00% cheaper" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("load_mw", "is_kept"), [([50] * 12 + [150] * 12, True), ([96] * 12 + [150] * 12, False)]
)
def test_a_round_whose_load_makes_unmatched_hours_dear_has_not_converged(
    tmp_path, caplog, load_mw, is_kept
):
    # The plant runs through calm nights, which are cheap unless its own load lifts them a step.
    wind = pd.DataFrame({"N": [0.0] * 12 + [1.0] * 12}, hours(1))
    contracts = {"wind": {"availability": "wind.csv", "price_eur_per_mwh": 50}}
    make = partial(problem_under_rule, wind=wind, matching="hourly", contracts=contracts)
    problem, network = case(
        tmp_path, load_mw, make=make, design="decentralised", onsite={"max_mw": 9}
    )
    rounds = run_rounds(problem, network, Feedback(rounds=1, flexible=False), EXACT)
    assert (rounds.outcome == "converged") == is_kept
    assert ("short of the renewable rule" in caplog.text) != is_kept
    assert is_matched(rounds.plan).all()
