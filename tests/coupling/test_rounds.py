"""Feedback rounds in a market small enough for the electrolyser to move its price."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from builders import EXACT, generator, market_settings, problem_of
from h2supply.config.common import Feedback
from h2supply.coupling.rounds import run_rounds
from h2supply.finance import annuity
from h2supply.market import dispatch
from h2supply.market.network import build_network, read_network, write_network

STEPS = {"cheap": (10, 100), "middle": (30, 8), "dear": (80, 100)}  # EUR/MWh and MW
NEEDED_MWH = 2500 * 0.0476


def case(folder, load_mw, days=1, **supply):
    generators = {name: generator(cost, N=mw) for name, (cost, mw) in STEPS.items()}
    series = {"load": {"N": load_mw, "S": [0]}}
    network = build_network(market_settings(folder, series, days, generators=generators))
    dispatch.clear_market(network, EXACT)
    write_network(network, folder / "network.nc")
    place = pd.DataFrame({"lat": 59.0, "lon": 15.0, "zone": "N"}, ["here"])
    tables = (
        place,
        place.assign(demand_kg_per_day=2500),
        dispatch.prices_eur_per_mwh(network),
        None,
    )
    return problem_of(tables, **supply), read_network(folder / "network.nc")


def test_plain_repetition_cycles_and_says_so(tmp_path, caplog):
    # Either half of the day is cheap only while the electrolyser runs in the other.
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=9, flexible=False), EXACT)
    assert rounds.outcome == "cycling"
    assert not rounds.table["converged"].any()
    assert rounds.summary["cost_resulting_eur_per_kg"] > rounds.summary["cost_planned_eur_per_kg"]
    assert rounds.plan.status == "feasible"
    assert "Feedback: cycling" in caplog.text


def test_flexible_dispatch_settles_the_same_case(tmp_path):
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=9), EXACT)
    assert rounds.outcome == "converged"
    # 108 MWh of cheap power are spare and 119 are needed, so the next step sets every price.
    assert set(rounds.prices_eur_per_mwh["N"]) == {30}
    summary = rounds.summary
    assert summary["cost_resulting_eur_per_kg"] - summary[
        "cost_planned_eur_per_kg"
    ] == pytest.approx(0.952)


def test_running_out_of_rounds_is_not_called_convergence(tmp_path):
    rounds = run_rounds(*case(tmp_path, [96, 95]), Feedback(rounds=2, flexible=False), EXACT)
    assert (rounds.outcome, len(rounds.table)) == ("not converged", 2)


def joint_optimum(load_mw):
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
        + [(10, 100)],
    )
    return result.fun - capital_eur_per_mw_day * result.x[-1], result.x[-1]


@pytest.mark.parametrize("seed", range(3))
def test_the_fixed_point_is_the_joint_optimum(tmp_path, seed):
    load_mw = np.random.default_rng(seed).uniform(91, 106, 24).round(2)
    rounds = run_rounds(*case(tmp_path, load_mw), Feedback(rounds=5), EXACT)
    total_mw = load_mw + rounds.plan.load_mw["N"].to_numpy()
    generation_eur = np.interp(total_mw, [0, 100, 108, 208], [0, 1000, 1240, 9240]).sum()
    assert rounds.outcome == "converged"
    assert (generation_eur, rounds.plan.plants["capacity_mw"].sum()) == pytest.approx(
        joint_optimum(load_mw)
    )


def test_tanks_are_dispatched_in_the_market_too(tmp_path):
    load_mw = [50] * 24 + [150] * 24
    rounds = run_rounds(
        *case(tmp_path, load_mw, 2, storage={"enabled": True}), Feedback(rounds=3), EXACT
    )
    assert rounds.outcome == "converged"
    assert list(rounds.plan.load_mw["N"].resample("D").sum()) == pytest.approx([2 * NEEDED_MWH, 0])
