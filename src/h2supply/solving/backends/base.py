"""What is asked of every solver, and what is assumed of one that only linopy knows."""

from __future__ import annotations

import re
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from h2supply.process import stdout_to

if TYPE_CHECKING:
    from linopy import Model

Options = dict[str, Any]


@dataclass(frozen=True)
class Ending:
    """The reason that a solver stopped, in linopy's words, and any bound that it reports."""

    condition: str
    bound: float | None = None
    detail: str = ""


class Backend:
    """The interface to one solver. A subclass states what its solver does differently."""

    # The solver's own option for each of the settings `gap`, `time_limit_s` and `threads`.
    option_names: ClassVar[dict[str, str]] = {}
    gives_duals = False
    # Whether its "infeasible" is a proof even after the time limit.
    infeasible_is_proof = False
    # Finds the gap, in percent, in a row of its branch-and-bound log.
    logged_gap: re.Pattern[str] | None = None
    io_api = "lp"

    def __init__(self, name: str) -> None:
        self.name = name

    def setting_behind(self, option: str) -> str | None:
        """Return the setting that an option stands for, whatever its case and underscores."""
        for setting, name in self.option_names.items():
            if option.replace("_", "").lower() == name.replace("_", "").lower():
                return setting
        return None

    def try_option(self, option: str, value: Any) -> None:
        """Raise whatever the solver raises if it refuses this option."""

    def listening(self, log: Path) -> AbstractContextManager[None]:
        """Return a context in which the solver's output goes to `log`."""
        return stdout_to(log)

    def run(self, model: Model, options: Options, log: Path) -> Ending:
        """Solve, leaving any solution on the model. The folder of `log` is free to use."""
        _, condition = model.solve(self.name, io_api=self.io_api, progress=False, **options)
        report = model.solver.report if model.solver else None
        return Ending(condition, report.dual_bound if report else None)


def has_integers(model: Model) -> bool:
    return bool(len(model.binaries) or len(model.integers))
