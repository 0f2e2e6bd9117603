"""One time limit for a search that calls a solver many times."""

import math
import time
from dataclasses import dataclass
from typing import Any

from h2supply.config.common import Solver
from h2supply.errors import NoSolutionInTimeError


def too_late(label: str) -> NoSolutionInTimeError:
    message = f"{label}: no solution was found in time. Raise solver.time_limit_s."
    return NoSolutionInTimeError(message)


@dataclass(frozen=True)
class Deadline:
    at: float = math.inf  # on the monotonic clock

    @classmethod
    def of(cls, settings: Solver) -> "Deadline":
        """Return the deadline that the settings' time limit gives, counted from now."""
        return cls(time.monotonic() + (settings.time_limit_s or math.inf))

    @property
    def has_passed(self) -> bool:
        return time.monotonic() >= self.at

    def require(self, label: str) -> None:
        """Raise `NoSolutionInTimeError` if the deadline has passed, before more work is begun."""
        if self.has_passed:
            raise too_late(label)

    @property
    def halfway(self) -> "Deadline":
        return Deadline((time.monotonic() + self.at) / 2)

    @property
    def left_s(self) -> float:
        return self.at - time.monotonic()

    def limiting(self, settings: Solver, at_least_s: float = 1e-3, **changes: Any) -> Solver:
        """Return settings for a solve in the time that is left, but no less than `at_least_s`."""
        left_s = max(self.left_s, at_least_s) if self.at < math.inf else None
        return settings.model_copy(update={"time_limit_s": left_s} | changes)


NEVER = Deadline()
