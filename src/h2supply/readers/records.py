"""What every layout of a time series is read into."""

from dataclasses import dataclass

import pandas as pd

from h2supply.readers.clock import Clock, standard_time
from h2supply.readers.sheet import Sheet
from h2supply.readers.zones import zone_key


@dataclass(frozen=True)
class Request:
    """What is asked of a file."""

    quantity: str
    zones: tuple[str, ...] | None = None

    def wants(self, name: str) -> bool:
        return self.zones is None or zone_key(name) in map(zone_key, self.zones)


@dataclass(frozen=True)
class Record:
    """Values by row number with their stamps, at whatever step the file has."""

    sheet: Sheet
    time_column: int
    stamps: pd.DataFrame
    """`local` and `offset`, as `read_stamps` gives them."""
    clock: Clock
    """What stamps without an offset mean."""
    values: pd.DataFrame
    """A column per zone; a zone may have several, which must then agree."""
    passed_over: tuple[str, ...] = ()
    """The zones that were not asked for."""
    energy: bool = False
    """Whether the values are amounts per time step rather than rates."""

    def times(self) -> pd.Series:
        """Each row's start in standard time."""
        local = self.stamps["local"]
        if len(local) > 1 and (local == local.dt.normalize()).all():
            return local  # a date is the same date on every clock
        filled = self.values.notna().any(axis="columns")
        return standard_time(self.sheet, self.time_column, self.stamps, filled, self.clock)
