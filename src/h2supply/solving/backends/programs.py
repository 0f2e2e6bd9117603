"""The solvers that are programs: CBC and GLPK.

linopy reads their reports for people, which round the solution and lack the bound, and it drops
what was found by a time limit. So they are run here, on a model that always minimises.
"""

from __future__ import annotations

import math
import re
import subprocess
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from h2supply.solving.backends.base import Backend, Ending, Options

if TYPE_CHECKING:
    from linopy import Model

_PROBLEM = "problem.mps"
_NUMBER = r"(-?\d[\d.]*(?:e[-+]?\d+)?)"


@dataclass(frozen=True, eq=False)
class _Found:
    """A solution, in the order of the problem file's columns and rows."""

    values: np.ndarray
    duals: np.ndarray


class _Program(Backend):
    def command(self, options: Options) -> list[str]:
        raise NotImplementedError

    def read(self, folder: Path, log: str) -> tuple[Ending, _Found | None]:
        raise NotImplementedError

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        sign = 1 if model.sense == "min" else -1
        _write_minimising(model, sign, log.with_name(_PROBLEM))
        done = subprocess.run(
            self.command(options), cwd=log.parent, stdin=subprocess.DEVNULL, stdout=1, stderr=1
        )
        text = log.read_text(errors="replace")
        try:
            ending, found = self.read(log.parent, text)
        except FileNotFoundError:
            last_words = " ".join(text.strip().splitlines()[-2:])
            return Ending("error", detail=f"exit code {done.returncode}: {last_words}")
        _assign(model, sign, ending.condition, found)
        return ending if ending.bound is None else replace(ending, bound=sign * ending.bound)


class Cbc(_Program):
    option_names: ClassVar = {"gap": "ratioGap", "time_limit_s": "seconds", "threads": "threads"}

    def setting_behind(self, option: str) -> str | None:
        """Return the setting that an option stands for, or None.

        CBC takes any unambiguous start of an option's name, such as `ratio` or `sec`.
        """
        for setting, name in self.option_names.items():
            if len(option) >= 3 and name.lower().startswith(option.lower()):
                return setting
        return None

    def try_option(self, option: str, value: Any) -> None:
        said = _output(["cbc", *self._arguments({option: value}), "-quit"])
        refusals = r"No match|Short match|Multiple matches|Possible options|illegal|valid range"
        if refusal := re.search(f"^.*({refusals}).*", said, re.MULTILINE):
            raise ValueError(refusal[0].strip("<;"))

    def command(self, options: Options) -> list[str]:
        arguments = self._arguments({"timeMode": "elapsed"} | options)
        outputs = ["-solution", "status.txt", "-saveSolution", "solution.bin"]
        return ["cbc", "-import", _PROBLEM, *arguments, "-solve", *outputs]

    def _arguments(self, options: Options) -> list[str]:
        words = []
        for option, value in options.items():
            word = ("on" if value else "off") if isinstance(value, bool) else str(value)
            words += [f"-{option}", word] if word else [f"-{option}"]
        return words

    def read(self, folder: Path, log: str) -> tuple[Ending, _Found | None]:
        status = (folder / "status.txt").read_text().partition(" - objective value")[0]
        conditions = {
            "Optimal": "optimal",
            "Stopped on time": "time_limit",
            "Stopped": "terminated_by_limit",
            "Infeasible": "infeasible",
            "Integer infeasible": "infeasible",
            "Unbounded": "unbounded",
        }
        condition = next((c for word, c in conditions.items() if status.startswith(word)), "other")
        if not status.startswith(("Optimal", "Stopped")) or "no integer solution" in status:
            return Ending(condition), None
        # Two counts, the objective, each row's activity and dual, and each column's value.
        saved = (folder / "solution.bin").read_bytes()
        rows, columns = np.frombuffer(saved, np.intc, count=2)
        numbers = np.frombuffer(saved, float, offset=2 * np.dtype(np.intc).itemsize)
        objective, _, duals, values, _ = np.split(numbers, np.cumsum([1, rows, rows, columns]))
        return Ending(condition, self._bound(log, objective.item())), _Found(values, duals)

    def _bound(self, log: str, objective: float) -> float | None:
        gaps = re.findall(f"Exiting as integer gap of {_NUMBER}", log)
        if not gaps and "Result - Optimal solution found\n" in log:
            return objective
        printed = re.findall(f"^Lower bound: +{_NUMBER}", log, re.MULTILINE)
        printed += re.findall(f"Partial search.*best possible {_NUMBER}", log)[-1:]
        bounds = [_rounded_from(number)[0] for number in printed]
        if gaps:
            bounds.append(objective - max(_rounded_from(gap)[1] for gap in gaps))
        return max(bounds, default=None)


class Glpk(_Program):
    option_names: ClassVar = {"gap": "mipgap", "time_limit_s": "tmlim"}
    infeasible_is_proof = True
    logged_gap = re.compile(r"(\d+\.\d)% \(\d+; \d+\)$", re.MULTILINE)

    def try_option(self, option: str, value: Any) -> None:
        # It reads its arguments in order, and prints its version only if it gets that far.
        said = _output(["glpsol", *self._arguments({option: value}), "--version"])
        if "Copyright" not in said:
            raise ValueError(said.strip())

    def command(self, options: Options) -> list[str]:
        return ["glpsol", "--freemps", _PROBLEM, *self._arguments(options), "-w", "solution.txt"]

    def _arguments(self, options: Options) -> list[str]:
        words = []
        for option, value in options.items():
            if value is True or value == "":
                words.append(f"--{option}")
            elif value is not False:
                words += [f"--{option}", str(math.ceil(value) if option == "tmlim" else value)]
        return words

    def read(self, folder: Path, log: str) -> tuple[Ending, _Found | None]:
        lines = [line.split() for line in (folder / "solution.txt").read_text().splitlines()]
        _, kind, _, _, *status, objective = next(line for line in lines if line[0] == "s")
        finished = status in (["o"], ["f", "f"])
        if finished or "RELATIVE MIP GAP TOLERANCE REACHED" in log:
            condition = "optimal"
        elif "TIME LIMIT EXCEEDED" in log:
            condition = "time_limit"
        elif re.search("HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            condition = "infeasible"
        elif re.search("HAS (UNBOUNDED|NO DUAL FEASIBLE)", log):
            condition = "unbounded"
        else:
            condition = "other"
        if status[0] not in "of" or condition == "unbounded":
            return Ending(condition), None

        def numbers(of: str, field: int) -> np.ndarray:
            return np.array([line[field] for line in lines if line[0] == of], float)

        if kind != "mip":
            return Ending(condition), _Found(numbers("j", -2), numbers("i", -1))
        printed = re.findall(rf"^\+.*>= +{_NUMBER}", log, re.MULTILINE)
        bound = _rounded_from(printed[-1])[0] if printed else None
        found = _Found(numbers("j", -1), np.array([]))
        return Ending(condition, float(objective) if finished else bound), found


def _output(command: list[str]) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.stdout + done.stderr


def _rounded_from(printed: str) -> tuple[float, float]:
    """Return the least and the most that a printed number can have been before rounding."""
    half = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return float(printed) - half, float(printed) + half


def _write_minimising(model: Model, sign: int, path: Path) -> None:
    import highspy

    model.reset_solution()
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    (highs := model.to_highspy(set_names=False)).silent()
    costs = sign * model.matrices.c
    highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError(f"{path}: the model could not be written.")


def _assign(model: Model, sign: int, condition: str, found: _Found | None) -> None:
    from linopy.constants import Result, Solution, SolverStatus, Status, TerminationCondition

    ended = TerminationCondition.process(condition)
    if found is None:
        model.assign_result(Result(Status(SolverStatus.warning, ended), Solution()))
        return
    matrices = model.matrices
    values, duals = (np.full(count, np.nan) for count in model.shape[::-1])
    values[matrices.vlabels] = found.values
    if len(found.duals):
        duals[matrices.clabels] = sign * found.duals
    solution = Solution(values, duals, float(matrices.c @ found.values))
    model.assign_result(Result(Status(SolverStatus.ok, ended), solution))
