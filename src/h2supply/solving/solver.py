"""The one way to call a solver: a feasible solution with a valid bound, or an error."""

from __future__ import annotations

import logging
import math
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import (
    InfeasibleError,
    InputError,
    SolveError,
    suggestion,
)
from h2supply.process import in_turn, muted
from h2supply.solving.backends import linear
from h2supply.solving.backends.base import Ending, has_integers
from h2supply.solving.backends.libraries import Highs
from h2supply.solving.backends.linear import Optimum, Program
from h2supply.solving.backends.options import backend_of, check_options, own_options, time_limit_s
from h2supply.solving.deadline import Deadline, too_late

if TYPE_CHECKING:
    import linopy


logger = logging.getLogger(__name__)

PROGRESS_INTERVAL_S = 15.0
GAP_ROUNDING = 1e-9

_INFEASIBLE = ("infeasible", "infeasible_or_unbounded")
_LICENCE_LIMIT = re.compile("licen[cs]e|edition|too many rows", re.IGNORECASE)
_INFINITY = 1e20  # what solvers give for no bound
# For stores that tie a year's hours together. Devex pricing is quicker there, and needs no set-up
# at a basis. Each update of the basis can be a year long, so HiGHS's own 5,000 fill 0.6 GB.
LONG_CHAINS = {"simplex_dual_edge_weight_strategy": 1, "simplex_update_limit": 1000}
# Well above HiGHS's tolerance, and far below any step in a program's costs.
_NUDGE = 1e-5


@dataclass(frozen=True)
class Outcome:
    """The value of the solution found, and a proven bound on the best possible one."""

    objective: float
    bound: float
    timed_out: bool

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    @classmethod
    def of_cost(cls, cost: float, bound: float, timed_out: bool) -> Outcome:
        """Return the outcome for a cost that was worked out anew, with the bound capped at it.

        The bound may exceed such a cost by a rounding error.
        """
        return cls(cost, min(bound, cost), timed_out)

    def status(self, target_gap: float) -> str:
        """Return `optimal` within the target gap, and otherwise `time_limit` or `feasible`."""
        if self.gap <= target_gap + GAP_ROUNDING:
            return "optimal"
        return "time_limit" if self.timed_out else "feasible"


def relative_gap(value: float, bound: float) -> float:
    """Return how far a solution can be from the best, as a share of its value."""
    if value == bound:
        return 0.0
    return abs(value - bound) / abs(value) if value else math.inf


def is_proven(cost: float, bound: float, gap: float) -> bool:
    """Return whether a search may stop, since the bound proves this cost to within the gap."""
    return relative_gap(cost, min(bound, cost)) <= gap + GAP_ROUNDING / 2


@contextmanager
def by_label() -> Iterator[None]:
    """Make linopy's arithmetic refuse mismatched labels, where it would pair them by position.

    Whatever builds or changes a model does so in here.
    """
    import linopy

    with in_turn(), linopy.options:
        linopy.options["semantics"] = "v1"
        yield


def new_model() -> linopy.Model:
    import linopy

    return linopy.Model()


def for_duals(settings: Solver) -> Solver:
    """Return settings for a linear program whose duals are read.

    They have no time limit, since only a finished solve has duals. Some solvers, SCIP for one,
    return zeros for duals after presolve. HiGHS is used in place of those.
    """
    require_installed(settings)
    changes: dict[str, Any] = {"name": "highs", "options": {}}
    if (backend := backend_of(settings)).gives_duals:
        options = settings.options.items()
        changes = {
            "options": {o: v for o, v in options if backend.setting_behind(o) != "time_limit_s"}
        }
    return settings.model_copy(update=changes | {"time_limit_s": None})


def require_installed(settings: Solver) -> None:
    """Raise `InputError` unless the solver is there and takes the options."""
    if settings.name != "highs":  # HiGHS is a dependency, and importing linopy takes a second
        from linopy import available_solvers

        if settings.name not in available_solvers:
            raise InputError(
                f"solver.name: '{settings.name}' is not installed. "
                + suggestion(settings.name, available_solvers)
            )
    check_options(settings)


@by_label()
def solve(model: linopy.Model, settings: Solver, label: str = "Solving") -> Outcome:
    """Solve a model, leaving the solution on its variables.

    Raises `InfeasibleError` if it is proven to have none, `NoSolutionInTimeError` if none was found
    in time, and `SolveError` if the solver failed.
    """
    require_installed(settings)
    with muted("linopy.constants"):  # It warns of every ending but the optimum, as is said below.
        ending = _run(model, settings, label)
    if ending.condition in _INFEASIBLE:
        raise InfeasibleError(f"{label}: no solution meets all the constraints.")
    proven, timed_out = ending.condition == "optimal", ending.condition == "time_limit"
    if not proven and not _has_feasible_solution(model):
        if timed_out:
            raise too_late(label)
        cause = ending.detail or ending.condition
        raise SolveError(f"{label}: {settings.name} ended without a solution ({cause}).")
    objective = float(model.objective.value or 0)
    return Outcome(objective, _bound(model, settings, objective, ending), timed_out)


def solve_in_time(model: linopy.Model, settings: Solver, label: str, deadline: Deadline) -> float:
    """Solve a linear program by the deadline, and return its optimal objective.

    A solve that is cut short is of no use, and raises `NoSolutionInTimeError`.
    """
    outcome = None if deadline.has_passed else solve(model, deadline.limiting(settings), label)
    if outcome is None or outcome.timed_out:
        raise too_late(label)
    return outcome.objective


def solve_program(
    program: Program,
    settings: Solver,
    label: str = "Solving",
    start: np.ndarray | None = None,
    priced: np.ndarray | None = None,
    by_interior_point: bool = False,
) -> Optimum:
    """Solve a linear program to the end with HiGHS, from the basis `start` or else for a basis.

    Where the duals of the rows in `priced` are not unique, they are the cost of one unit more: the
    solve goes by way of a slightly larger right-hand side, whose basis stays optimal. That first
    solve is `by_interior_point` if asked, unless the user's options choose a method.
    """
    options = LONG_CHAINS | own_options(for_duals(settings))
    by_simplex = options.get("solver", "choose") in ("choose", "simplex")
    with progress(label, None, Highs.logged_iteration) as log, linear.own_threads():
        try:
            highs = linear.loaded(program, Highs.logging_to(log) | options)
        except ValueError as error:
            raise SolveError(f"{label}: {error}.") from None
        if start is not None and len(start):
            linear.start_from(highs, start)
        if priced is not None and by_simplex:
            linear.shift_rows(highs, program, priced.ravel(), _NUDGE)
            if by_interior_point and "solver" not in options:
                highs.setOptionValue("solver", "ipm")
            highs.run()
            highs.setOptionValue("solver", str(options.get("solver", "choose")))
            linear.shift_rows(highs, program, priced.ravel(), 0)
        highs.run()
    status = highs.getModelStatus()
    if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):
        raise InfeasibleError(f"{label}: no solution meets all the constraints.")
    if status.name != "kOptimal":
        cause = highs.modelStatusToString(status).lower()
        raise SolveError(f"{label}: highs ended without a solution ({cause}).")
    return linear.optimum_of(highs, with_basis=start is None)


def _run(model: linopy.Model, settings: Solver, label: str) -> Ending:
    """Call the solver. Where it cannot say that its time ran out, the clock says so."""
    backend = backend_of(settings)
    deadline = time.monotonic() + time_limit_s(settings)
    model.status = "initialized"  # An earlier solution must not pass for this one's.
    with progress(label, backend.logged_gap) as log, backend.listening(log):
        try:
            ending = backend.run(model, own_options(settings), log)
        except (MemoryError, OSError):
            raise
        except Exception as error:  # linopy reads a solution from some solvers that have none.
            logger.debug("%s raised an error.", settings.name, exc_info=True)
            ending = Ending("error", detail=str(error) or repr(error))
    conclusive = (
        ending.condition in ("optimal", "unbounded")
        or (ending.condition in _INFEASIBLE and backend.infeasible_is_proof)
        or _LICENCE_LIMIT.search(ending.detail)
    )
    if not conclusive and time.monotonic() >= deadline:
        return replace(ending, condition="time_limit")
    return ending


def _has_feasible_solution(model: linopy.Model, tolerance: float = 1e-5) -> bool:
    """Return whether the solution on the model meets its bounds, constraints and integrality.

    linopy calls a time limit `ok` even with no solution, so what came back is put to the test.
    """
    if model.status != "ok" or not math.isfinite(model.objective.value or 0):
        return False
    matrices = model.matrices
    x = matrices.sol
    whole = x[np.isin(matrices.vtypes, ["B", "I"])]
    violations = [matrices.lb - x, x - matrices.ub, np.abs(whole - whole.round())]
    if matrices.A is not None:
        excess = (matrices.A @ x - matrices.b) / (1 + abs(matrices.A) @ np.abs(x))
        violations += [excess[matrices.sense != ">"], -excess[matrices.sense != "<"]]
    return all(np.all(violation <= tolerance) for violation in violations)


def _bound(model: linopy.Model, settings: Solver, objective: float, ending: Ending) -> float:
    """Return the bound that the solver reports, or else the one its stopping rule implies."""
    worse, proven = -1 if model.sense == "min" else 1, ending.condition == "optimal"
    if not has_integers(model):
        return objective if proven else worse * math.inf
    if ending.bound is not None and abs(ending.bound) < _INFINITY:
        return float(ending.bound)
    if proven and "gap" in backend_of(settings).option_names:
        return objective + worse * abs(objective) * settings.gap / (1 - settings.gap)
    return worse * math.inf


@contextmanager
def progress(
    label: str, logged_gap: re.Pattern[str] | None, logged_iteration: re.Pattern[str] | None = None
) -> Iterator[Path]:
    """Yield a file for the solver's output, which goes to the debug log afterwards.

    A long run reports its gap or its last iteration, and less often the longer it takes.
    """
    started, finished = time.monotonic(), threading.Event()

    def report(log: Path) -> None:
        while not finished.wait(max(PROGRESS_INTERVAL_S, (time.monotonic() - started) / 20)):
            text, state = log.read_text(errors="replace"), ""
            if logged_gap and (gaps := logged_gap.findall(text)):
                state = f", gap {gaps[-1]}%"
            elif logged_iteration and (iterations := logged_iteration.findall(text)):
                state = ", iteration {}, objective {}".format(*iterations[-1])
            logger.info("%s: %.0f s so far%s", label, time.monotonic() - started, state)

    with TemporaryDirectory() as folder:
        (log := Path(folder, "solver.log")).touch()
        reporter = threading.Thread(target=report, args=(log,), daemon=True)
        reporter.start()
        try:
            yield log
        finally:
            finished.set()
            reporter.join()
            logger.debug("%s", log.read_text(errors="replace"))
