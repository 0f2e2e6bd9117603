"""One time limit for a search that calls a solver many times."""

import math
import time
from dataclasses import dataclass
from typing import Any

from h2supply.config.common import Solver


@dataclass(frozen=True)
class Deadline:
    at: float = math.inf  # on the monotonic clock

    @classmethod
    def of(cls, settings: Solver) -> "Deadline":
        """Counted from now."""
        return cls(time.monotonic() + (settings.time_limit_s or math.inf))

    @property
    def has_passed(self) -> bool:
        return time.monotonic() >= self.at

    @property
    def halfway(self) -> "Deadline":
        return Deadline((time.monotonic() + self.at) / 2)

    def limiting(self, settings: Solver, at_least_s: float = 1e-3, **changes: Any) -> Solver:
        """Settings for a solve in the time that is left, but in no less than `at_least_s`."""
        left_s = max(self.at - time.monotonic(), at_least_s) if self.at < math.inf else None
        return settings.model_copy(update={"time_limit_s": left_s} | changes)
