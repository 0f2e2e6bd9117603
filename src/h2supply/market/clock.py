"""The clock of a network's snapshots, which PyPSA keeps without a time zone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from h2supply.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from h2supply.config.reading import Reading


@dataclass(frozen=True)
class Clock:
    """The clock of a network's snapshots.

    `behind_h` is the number of hours by which they lag the study's standard time.
    """

    behind_h: int = 0

    @classmethod
    def of(cls, reading: Reading) -> Clock:
        """Return the clock that `reading.naive_time` states for the snapshots."""
        if reading.naive_time == "clock":
            raise InputError(
                "reading.naive_time: a network's snapshots follow each other evenly, which a clock "
                "with summer time does not. Set it to utc or standard."
            )
        if reading.naive_time != "utc":
            return SAME_CLOCK
        if reading.utc_offset_hours % 1:
            raise InputError(
                "reading.utc_offset_hours: beside a network in UTC, it must be a whole number."
            )
        return cls(int(reading.utc_offset_hours))

    def in_standard_time(self, stamps: np.ndarray) -> np.ndarray:
        return stamps + np.timedelta64(self.behind_h, "h")

    def in_network_time(self, hourly: pd.DataFrame) -> pd.DataFrame:
        """Return a study's hourly series of whole days, for the same days on the network's clock.

        The horizon is cyclic, as it is for tanks: hours that leave at one end enter at the other.
        """
        if not self.behind_h:
            return hourly
        return hourly.iloc[np.roll(np.arange(len(hourly)), -self.behind_h)].set_axis(hourly.index)


SAME_CLOCK = Clock()
