"""The same promises from every solver that is installed."""

import logging
import os
import re
import time

import numpy as np
import pandas as pd
import pytest
from linopy import available_solvers

from builders import EXACT, problem_of, random_tables
from h2supply.config.common import Solver
from h2supply.config.load import load_settings
from h2supply.errors import InfeasibleError, InputError, NoSolutionInTimeError, SolveError
from h2supply.solving import solver
from h2supply.solving.backends import libraries, options, programs
from h2supply.solving.backends.base import Ending
from h2supply.supply.solve import solve_supply

pytestmark = pytest.mark.filterwarnings("ignore:Using the Community license")  # Xpress

# For each solver: options as `--config` gives them, which stop it early, and a value it refuses.
AS_TEXT = {
    "highs": {"mip_max_improving_sols": "1", "mip_detect_symmetry": "false", "presolve": "off"},
    "scip": {"limits/solutions": "1", "lp/presolving": "false", "numerics/feastol": "1e-7"},
    "cbc": {"maxNodes": "1", "cuts": "false", "integerTolerance": "1e-7"},
    "glpk": {"tmlim": "1", "fpump": "true", "cuts": "false"},
    "gurobi": {"NodeLimit": "1", "Presolve": "0", "IntFeasTol": "1e-7"},
    "cplex": {"mip.limits.nodes": "1", "preprocessing.presolve": "false"},
    "xpress": {"maxnode": "1", "miptol": "1e-7"},
}
OTHERS = list(AS_TEXT)[1:]


@pytest.fixture(params=["highs", *(pytest.param(n, marks=pytest.mark.system) for n in OTHERS)])
def name(request):
    required = os.getenv("H2SUPPLY_REQUIRED_SOLVERS", "").split()
    if request.param not in (*available_solvers, *required):
        pytest.skip(f"{request.param} is not installed")
    options._warn_once.cache_clear()
    return request.param


def weights_of(limits, items):
    weights = np.random.default_rng(0).integers(1, 1000, (limits, items))
    return pd.DataFrame(weights, dtype=float).rename_axis(index="limit", columns="item")


def knapsack(sense="max", limits=30, items=250):
    """Easy to fill, and at this size far too slow to prove."""
    weights = weights_of(limits, items)
    model = solver.new_model()
    take = model.add_variables(coords=[weights.columns], binary=True, name="take")
    model.add_constraints((take * weights).sum("item") <= weights.sum(axis=1) / 2)
    value = (take * (weights.mean() + 100)).sum()
    model.add_objective(value if sense == "max" else -value, sense=sense)
    return model


def needle():
    """It has a solution, which no solver finds in seconds."""
    weights = weights_of(7, 70)
    model = solver.new_model()
    take = model.add_variables(coords=[weights.columns], binary=True, name="take")
    hidden = np.random.default_rng(1).integers(0, 2, 70)
    model.add_constraints((take * weights).sum("item") == weights @ hidden)
    model.add_objective(take.sum())
    return model


@pytest.mark.system
@pytest.mark.parametrize(("sense", "sign"), [("max", 1), ("min", -1)])
def test_a_time_limit_keeps_the_solution_and_gives_a_bound(name, sense, sign, capfd):
    model = knapsack(sense)
    outcome = solver.solve(model, Solver(name=name, gap=0, time_limit_s=2))
    weights, taken = weights_of(30, 250), model["take"].solution.to_pandas().round()
    values = weights.mean() + 100
    assert outcome.timed_out
    assert (weights @ taken <= weights.sum(axis=1) / 2).all()
    assert sign * outcome.objective == pytest.approx(values @ taken)
    # A long search finds a packing worth 75,018, so no true bound is below that.
    assert 75_018 < sign * outcome.bound <= values.sum() + 0.01
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("limit_s", [1e-6, 0.2])
def test_no_solution_in_time_is_not_infeasibility(name, limit_s):
    with pytest.raises(NoSolutionInTimeError, match=r"solver\.time_limit_s"):
        solver.solve(needle(), Solver(name=name, gap=0, time_limit_s=limit_s))


def test_a_gap_stops_early_with_a_true_bound(name):
    best = solver.solve(knapsack(limits=3, items=20), EXACT).objective
    exact = solver.solve(knapsack(limits=3, items=20), Solver(name=name, gap=0))
    assert (exact.objective, exact.bound) == pytest.approx((best, best))
    loose = solver.solve(knapsack(limits=3, items=20), Solver(name=name, gap=0.2))
    assert loose.objective - 1e-6 <= best <= loose.bound + 1e-6
    assert loose.gap < 0.249  # its own bound: the stopping rule alone proves 0.2 / (1 - 0.2)
    assert not loose.timed_out


@pytest.mark.parametrize("integer", [False, True])
def test_infeasible_and_unbounded_models_are_errors(name, integer):
    def model_with(upper):
        model = solver.new_model()
        x = model.add_variables(0, upper, name="x", integer=integer)
        model.add_constraints(x + model.add_variables(0, 1, name="y") >= 3)
        model.add_objective(-x)
        return model

    with pytest.raises(InfeasibleError):
        solver.solve(model_with(1), Solver(name=name, gap=0, time_limit_s=60))
    with pytest.raises(SolveError) as caught:
        solver.solve(model_with(np.inf), Solver(name=name, gap=0, time_limit_s=60))
    assert caught.type is not NoSolutionInTimeError


def test_every_kind_of_variable_comes_back_in_full_precision(name):
    model = solver.new_model()
    index = pd.RangeIndex(3, name="i")
    model.add_variables(0, 1, name="unused")
    masked = model.add_variables(
        0, 2, [index], "masked", mask=pd.Series([True, False, True], index)
    )
    whole = model.add_variables(0, name="whole", integer=True)
    negative = model.add_variables(upper=-2, name="negative", integer=True)
    free = model.add_variables(name="free")
    model.add_constraints(2 * whole <= 15)
    model.add_constraints(3 * free == -1e7)
    model.add_objective(masked.sum() + whole + negative + free, sense="max")
    outcome = solver.solve(model, Solver(name=name, gap=0))
    assert (whole.solution, negative.solution) == (7, -2)
    assert list(masked.solution) == pytest.approx([2, np.nan, 2], nan_ok=True)
    assert float(free.solution) == pytest.approx(-1e7 / 3, rel=1e-12)
    assert outcome.objective == pytest.approx(9 - 1e7 / 3, rel=1e-12)


@pytest.mark.system
def test_a_supply_chain_costs_the_same(name):
    problem = problem_of(random_tables(3), design="mixed")
    plan = solve_supply(problem, Solver(name=name, gap=1e-6))
    assert plan.cost_eur == pytest.approx(solve_supply(problem, EXACT).cost_eur, rel=2e-6)
    assert plan.status == "optimal"


def test_options_given_as_text_reach_the_solver(name):
    given = {"name": name, "gap": "0", "time_limit_s": None, "options": AS_TEXT[name]}
    outcome = solver.solve(knapsack(), load_settings(overrides={"solver": given}).solver)
    assert outcome.objective < outcome.bound  # Only the options end this solve.


def test_an_option_or_value_that_the_solver_refuses_is_named(name):
    known = next(iter(AS_TEXT[name]))
    for option, value in (("no_such_option", 1), (known, "many")):
        with pytest.raises(InputError, match=f"solver.options.{option}: {name} refuses"):
            solver.require_installed(Solver(name=name, gap=0, options={option: value}))


def test_an_option_that_a_setting_overrides_is_named(name, caplog):
    for setting, option in options.backend_of(Solver(name=name, gap=0)).option_names.items():
        settings = Solver(name=name, gap=0.5, time_limit_s=9, threads=2, options={option: 1})
        solver.require_installed(settings)
        assert f"solver.options.{option} is not used, as solver.{setting} sets it" in caplog.text
        assert options.own_options(settings)[option] == getattr(settings, setting)


@pytest.mark.parametrize(("name", "option"), [("gurobi", "mip_gap"), ("cbc", "ratio")])
def test_another_spelling_clashes_too(name, option):
    assert option not in options.own_options(Solver(name=name, gap=0, options={option: 0.1}))


def test_a_time_limit_among_the_options_holds_but_not_for_duals(caplog):
    settings = Solver(name="highs", gap=0, options={"time_limit": 0.1, "presolve": "off"})
    with pytest.raises(NoSolutionInTimeError):
        solver.solve(needle(), settings)
    assert solver.for_duals(settings).options == {"presolve": "off"}
    assert not [record for record in caplog.records if record.name.startswith("h2supply.back")]


def test_threads_that_a_solver_cannot_use_are_named(caplog):
    options._warn_once.cache_clear()
    for _ in range(2):
        solver.require_installed(Solver(name="scip", gap=0, threads=2))
    assert caplog.record_tuples == [
        (
            "h2supply.solving.backends.options",
            logging.WARNING,
            "solver.threads is not used: h2supply cannot set it in scip.",
        )
    ]


def test_infeasible_after_the_deadline_is_a_time_out_unless_it_is_a_proof(monkeypatch):
    """CBC says so when its time runs out in preprocessing."""

    def late(*_):
        time.sleep(0.02)
        return Ending("infeasible")

    monkeypatch.setattr(solver, "require_installed", lambda _: None)
    for backend in (programs.Cbc, libraries.Highs):
        monkeypatch.setattr(backend, "run", late)
    for name, error in (("cbc", NoSolutionInTimeError), ("highs", InfeasibleError)):
        with pytest.raises(error):
            solver.solve(needle(), Solver(name=name, gap=0, time_limit_s=0.01))


@pytest.mark.system
@pytest.mark.parametrize("name", ["gurobi", "cplex", "xpress"], indirect=True)
def test_a_free_editions_size_limit_is_named(name):
    try:
        outcome = solver.solve(knapsack(limits=1, items=6000), Solver(name=name, gap=0.1))
    except SolveError as error:
        assert re.search("size-limited license|Community Edition|too many rows", str(error))
    else:
        pytest.skip(f"this edition has no size limit, and found {outcome.objective}")


def test_copts_bound_is_read_from_its_log(tmp_path):
    """COPT itself is not at hand, so a stand-in writes the last lines of its log."""

    class Model:
        def solve(self, _name, log_fn, **_):
            log_fn.write_text("Best solution   : 12.000000000\nBest bound      : 10.250000000\n")
            return "ok", "time_limit"

    assert libraries.Copt("copt").run(Model(), {}, tmp_path / "log") == Ending("time_limit", 10.25)
