"""The solvers that linopy calls as libraries. Each is asked itself where linopy misreads it."""

from __future__ import annotations

import re
from contextlib import AbstractContextManager, nullcontext
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import highspy

from h2supply.process import stdout_to
from h2supply.solving.backends.base import Backend, Ending, Options, has_integers
from h2supply.solving.backends.linear import own_threads

if TYPE_CHECKING:
    from linopy import Model


class Highs(Backend):
    option_names: ClassVar = {
        "gap": "mip_rel_gap",
        "time_limit_s": "time_limit",
        "threads": "threads",
    }
    gives_duals = infeasible_is_proof = True
    logged_gap = re.compile(r"\d +(\d+\.\d+)% +\d+ +\d+ +\d+ +\S+ +[\d.]+s$", re.MULTILINE)
    logged_iteration = re.compile(r"^ +(\d+)\*? +(-?\d\.\d+e[+-]\d+) ", re.MULTILINE)
    io_api = "direct"

    def try_option(self, option: str, value: Any) -> None:
        (highs := highspy.Highs()).silent()
        if highs.setOptionValue(option, value) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS has no such option, or not this value")

    @staticmethod
    def logging_to(log: Path) -> Options:
        return {"log_to_console": False, "output_flag": True, "log_file": str(log)}

    def listening(self, log: Path) -> AbstractContextManager[None]:
        """Return a context that does nothing, since HiGHS keeps a log of its own.

        This leaves standard output to the caller's other threads.
        """
        return nullcontext()

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        from linopy.solvers import Solver

        model.reset_solution()
        model.constraints.sanitize_zeros()
        model.constraints.sanitize_infinities()
        with stdout_to(log):  # It prints a banner before linopy has given it any option.
            solver = Solver.from_name(self.name, model, self.io_api, self.logging_to(log) | options)
        with own_threads():
            _, condition = model.assign_result(solver.solve(), solver)
        model.solver_model.setOptionValue("log_file", "")  # which closes it
        return Ending(condition, solver.report.dual_bound if solver.report else None)


class Gurobi(Backend):
    option_names: ClassVar = {"gap": "MIPGap", "time_limit_s": "TimeLimit", "threads": "Threads"}
    gives_duals = infeasible_is_proof = True
    logged_gap = re.compile(r"\d +([\d.]+)% +\S+ +\d+s$", re.MULTILINE)
    io_api = "direct"

    def try_option(self, option: str, value: Any) -> None:
        import gurobipy

        with gurobipy.Env(empty=True) as unstarted:  # which takes no licence
            unstarted.setParam("OutputFlag", 0)
            unstarted.setParam(option, value)


class Scip(Backend):
    option_names: ClassVar = {"gap": "limits/gap", "time_limit_s": "limits/time"}
    infeasible_is_proof = True
    logged_gap = re.compile(r"\| *(\d+\.\d+)%\|")

    def try_option(self, option: str, value: Any) -> None:
        import pyscipopt

        if option == "setEmphasis":  # These three are linopy's own.
            getattr(pyscipopt.SCIP_PARAMEMPHASIS, value.upper())
        elif option in ("setHeuristics", "setPresolve"):
            getattr(pyscipopt.SCIP_PARAMSETTING, value.upper())
        else:
            pyscipopt.Model().setParam(option, value)

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        return Ending(super().run(model, options, log).condition, model.solver_model.getDualbound())


class Cplex(Backend):
    option_names: ClassVar = {
        "gap": "mip.tolerances.mipgap",
        "time_limit_s": "timelimit",
        "threads": "threads",
    }
    gives_duals = infeasible_is_proof = True
    logged_gap = re.compile(r"\d +(\d+\.\d+)%$", re.MULTILINE)

    def try_option(self, option: str, value: Any) -> None:
        import cplex

        with cplex.Cplex() as empty:
            empty.set_error_stream(None)
            reduce(getattr, option.split("."), empty.parameters).set(value)

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        _, condition = model.solve(self.name, io_api="lp", progress=False, log_fn=log, **options)
        solved = model.solver_model
        solved.set_error_stream(None)  # linopy has closed the log
        solution, code = solved.solution, solved.solution.status
        if solution.get_status() in (code.MIP_time_limit_infeasible, code.abort_time_limit):
            condition = "time_limit"
        elif solution.get_status() == code.infeasible_or_unbounded:
            condition = "infeasible_or_unbounded"
        if model.status == "ok" and has_integers(model):
            return Ending(condition, solution.MIP.get_best_objective())
        # linopy swallows the error that ends a solve, such as the free edition's size limit.
        errors = re.findall(r"^CPLEX Error.*", log.read_text(errors="replace"), re.MULTILINE)
        return Ending(condition, detail=errors[0] if errors else "")


class Xpress(Backend):
    option_names: ClassVar = {
        "gap": "miprelstop",
        "time_limit_s": "timelimit",
        "threads": "threads",
    }
    gives_duals = infeasible_is_proof = True

    def try_option(self, option: str, value: Any) -> None:
        import xpress

        with xpress.problem() as empty:
            empty.setControl({option: value})

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        import xpress

        condition = super().run(model, options, log).condition
        attributes = model.solver_model.attributes
        if attributes.stopstatus == xpress.StopType.TIMELIMIT:
            condition = "time_limit"
        return Ending(condition, attributes.bestbound if has_integers(model) else None)


class Copt(Backend):
    option_names: ClassVar = {"gap": "RelGap", "time_limit_s": "TimeLimit", "threads": "Threads"}
    gives_duals = infeasible_is_proof = True

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        """Solve the model, and read the bound from COPT's log.

        linopy closes COPT's model before it returns, which leaves only the log to ask.
        """
        own = log.with_name("copt.log")
        _, condition = model.solve(self.name, io_api="lp", progress=False, log_fn=own, **options)
        bounds = re.findall(r"^Best bound +: +(-?\d\S*)", own.read_text(errors="replace"), re.M)
        return Ending(condition, float(bounds[-1]) if bounds else None)


class Mosek(Backend):
    option_names: ClassVar = {
        "gap": "MSK_DPAR_MIO_TOL_REL_GAP",
        "time_limit_s": "MSK_DPAR_OPTIMIZER_MAX_TIME",
        "threads": "MSK_IPAR_NUM_THREADS",
    }
    gives_duals = True
