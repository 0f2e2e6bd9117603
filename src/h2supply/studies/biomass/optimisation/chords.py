"""Concave costs as straight pieces that never lie above them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# Breakpoints nearer to each other than this share of the range count as one.
_RESOLUTION = 1e-6


@dataclass(frozen=True, eq=False)
class Chords:
    """A concave function that starts at zero, and the points at which its chords meet it."""

    function: Callable[[np.ndarray], np.ndarray]
    breakpoints: np.ndarray

    @property
    def pieces(self) -> pd.DataFrame:
        """A table of the chords, with the `start`, `end`, `intercept` and `slope` of each."""
        x, y = self.breakpoints, self.function(self.breakpoints)
        slope = np.diff(y) / np.diff(x)
        table = {
            "start": x[:-1],
            "end": x[1:],
            "intercept": y[:-1] - slope * x[:-1],
            "slope": slope,
        }
        return pd.DataFrame(table).rename_axis("piece")

    def refined(self, amounts: ArrayLike) -> Chords:
        """Return the chords with further breakpoints, so that they are exact at `amounts` too."""
        points, most = self.breakpoints, self.breakpoints[-1]
        for amount in np.ravel(amounts):
            if 0 < amount < most and np.abs(points - amount).min() > _RESOLUTION * most:
                points = np.sort(np.append(points, amount))
        return replace(self, breakpoints=points)
