"""Between a network's snapshots, of any length, and the hours that hydrogen is planned in."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from h2supply.errors import InputError
from h2supply.market.terms import NetworkTerms

if TYPE_CHECKING:
    import pandas as pd
    import pypsa

_DAY = 24 * 60


@dataclass(frozen=True, eq=False)
class Snapshots:
    """The starts and lengths of a network's snapshots.

    They follow each other through whole days. Only a 29 February may be left out.

    Their clock may be `behind_h` the study's standard time. The hours are then those of the same
    days, and what falls off one end of the horizon enters at the other, as it does for tanks.
    """

    starts: np.ndarray
    minutes: np.ndarray
    behind_h: int = 0

    @classmethod
    def of(cls, network: pypsa.Network) -> Snapshots:
        """Return a network's snapshots. Their weights need only be proportional to length."""
        if network.snapshots.dtype.kind != "M":
            raise InputError("the network's snapshots are not dates and times.")
        starts = network.snapshots.to_numpy().astype("datetime64[m]")
        weights = network.snapshot_weightings["objective"].to_numpy(float)
        ends = starts[1:].copy()
        if not any("-02-29" in str(day) for day in np.unique(starts.astype("datetime64[D]"))):
            leap = np.char.endswith((ends - _DAY).astype(str), "-02-29T00:00")
            ends[leap] -= _DAY
        steps = (ends - starts[:-1]).astype(int)
        usual = np.median(steps / weights[:-1].clip(min=1e-12)) if len(steps) else 60
        minutes = np.append(steps, round(usual * weights[-1]))
        if len(odd := np.flatnonzero(~np.isclose(minutes, usual * weights, 1e-3) | (minutes <= 0))):
            raise InputError(
                f"the network's snapshot {starts[odd[0]]} has the weight {weights[odd[0]]:g}, but "
                f"the next follows after {minutes[odd[0]] / 60:g} h. Tanks need time in one piece: "
                "sampled periods, and weights out of proportion to time, do not work."
            )
        first, last = starts[0], starts[-1] + minutes[-1]
        if first.astype(int) % _DAY or last.astype(int) % _DAY:
            raise InputError(
                f"the network's snapshots run from {first} to {last}. Demand is by the day, so "
                "they must cover whole days."
            )
        terms = NetworkTerms.of(network)
        return cls(starts, minutes, terms.behind_h if terms else 0)

    @cached_property
    def hours(self) -> np.ndarray:
        return np.arange(self.starts[0], self.starts[-1] + self.minutes[-1], 60)

    @cached_property
    def are_hours(self) -> bool:
        return not self.behind_h and bool(np.array_equal(self.starts, self.hours))

    @cached_property
    def overlaps(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Three arrays with an entry for each span of time that a snapshot and an hour share.

        They hold the position of the snapshot, that of the hour, and the span's length in minutes.
        """
        step = np.gcd.reduce([*np.unique(self.minutes), 60])
        counts = self.minutes // step
        snapshot = np.repeat(np.arange(len(counts)), counts)
        into = step * (np.arange(len(snapshot)) - np.repeat(counts.cumsum() - counts, counts))
        hour = (self.starts[snapshot] + into - self.starts[0]).astype(int) // 60
        hour = (hour + self.behind_h) % len(self.hours)
        return snapshot, hour, np.full(len(hour), step)

    def to_hours(self, values: np.ndarray) -> np.ndarray:
        """Return the mean in each hour of values that have a row per snapshot.

        A day that the snapshots leave out repeats the one before.
        """
        if self.are_hours:
            return values
        snapshot, hour, minutes = self.overlaps
        means = _summed(values[snapshot] * (minutes / 60)[:, None], hour, len(self.hours))
        absent = np.setdiff1d(np.arange(len(self.hours)), hour)
        means[absent] = means[absent - 24]
        return means

    def from_hours(self, values: np.ndarray) -> np.ndarray:
        """Return the mean in each snapshot of values that have a row per hour."""
        if self.are_hours:
            return values
        snapshot, hour, minutes = self.overlaps
        shares = minutes / self.minutes[snapshot]
        return _summed(values[hour] * shares[:, None], snapshot, len(self.starts))

    def hourly(self, table: pd.DataFrame) -> pd.DataFrame:
        import pandas as pd

        index = pd.DatetimeIndex(self.hours, name="time").as_unit(table.index.unit)
        return pd.DataFrame(self.to_hours(table.to_numpy(float)), index, table.columns)


def _summed(rows: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros((count, rows.shape[1]))
    np.add.at(sums, groups, rows)
    return sums
