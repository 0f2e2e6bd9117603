import logging
import subprocess
import sys

import highspy
import numpy as np
import pandas as pd
import pytest

from builders import EXACT, ROOT
from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError
from h2supply.solving import solver
from two_days import on_site


def hard_knapsack():
    """Easy to fill, and far too slow to prove."""
    weights = pd.DataFrame(np.random.default_rng(0).integers(1, 1000, (30, 250)), dtype=float)
    weights = weights.rename_axis(index="limit", columns="item")
    model = solver.new_model()
    take = model.add_variables(coords=[weights.columns], binary=True, name="take")
    model.add_constraints((take * weights).sum("item") <= weights.sum(axis=1) / 2)
    model.add_objective((take * (weights.mean() + 100)).sum(), sense="max")
    return model


@pytest.mark.slow
def test_a_time_limit_returns_a_solution_and_a_bound_and_shows_progress(monkeypatch, caplog, capfd):
    monkeypatch.setattr(solver, "PROGRESS_INTERVAL_S", 0.2)
    with caplog.at_level(logging.INFO, "h2supply"):
        outcome = solver.solve(
            hard_knapsack(), Solver(name="highs", gap=0, time_limit_s=2), "Packing"
        )
    assert outcome.timed_out
    assert 0 < outcome.objective < outcome.bound
    assert any(m.startswith("Packing: ") and m.endswith("%") for m in caplog.messages)
    assert capfd.readouterr().out == ""


def test_an_infeasible_model_is_an_error():
    model = solver.new_model()
    x = model.add_variables(0, 1, name="x")
    model.add_constraints(x >= 2)
    model.add_objective(1 * x)
    with pytest.raises(InfeasibleError):
        solver.solve(model, EXACT)


def test_an_option_that_highs_refuses_is_an_error():
    solver.require_installed(Solver(name="highs", gap=0, options={"presolve": "off"}))
    with pytest.raises(InputError, match=r"solver\.options\.presolv"):
        solver.require_installed(Solver(name="highs", gap=0, options={"presolv": "off"}))


def test_operands_with_other_labels_are_refused():
    x = solver.new_model().add_variables(coords=[pd.Index(["a", "b"], name="i")])
    with solver.by_label(), pytest.raises(ValueError, match="oordinate"):
        x * pd.Series([1, 2], pd.Index(["a", "c"], name="i"))


def test_checking_highs_does_not_import_linopy():
    program = (
        "import sys; from h2supply.solving.solver import Solver, for_duals;"
        "for_duals(Solver(name='highs', gap=0, options={'presolve': 'off'}));"
        "sys.exit('linopy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT / "src", check=True)


def test_the_number_of_threads_may_change_and_binds_no_later_run():
    def callers_run(threads):
        (highs := highspy.Highs()).silent()
        highs.setOptionValue("threads", threads)
        highs.minimize(1 * highs.addVariable(1, 2))
        return highs.getObjectiveValue()

    assert callers_run(2) == 1
    costs = [
        on_site(solver={"threads": threads}, supply={"storage": {"enabled": True}}).cost_eur_per_kg
        for threads in (1, 3)
    ]
    assert costs[0] == pytest.approx(costs[1])
    assert callers_run(2) == 1
