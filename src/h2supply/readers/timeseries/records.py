"""What every layout of a time series is read into."""

from dataclasses import dataclass

import pandas as pd

from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.clock import Clock, standard_time
from h2supply.readers.words.zones import price_keys, zone_key


@dataclass(frozen=True)
class Request:
    """The quantity and the zones that are asked of a file."""

    quantity: str
    zones: tuple[str, ...] | None = None
    survey: bool = False
    """Whether the file is only looked over, so that one zone's fault need not stop the others."""

    def wants(self, name: str) -> bool:
        return self.zones is None or self.names(name)

    def names(self, name: str) -> bool:
        return any(zone_key(name) in self.keys_of(zone) for zone in self.zones or ())

    def keys_of(self, zone: str) -> list[str]:
        """Return the keys under which a file may have a zone, the best first."""
        return price_keys(zone) if self.quantity == "price" else [zone_key(zone)]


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
    hours: pd.Series | None = None
    """How many hours each row stands for, if that is more than one."""
    layout: str = "table"
    unit: str = "no unit stated"
    clock_assumed: bool = False

    def times(self) -> pd.Series:
        """Return each row's start in standard time."""
        if self.is_daily:
            return self.stamps["local"]  # a date is the same date on every clock
        filled = self.values.notna().any(axis="columns")
        return standard_time(self.sheet, self.time_column, self.stamps, filled, self.clock)

    @property
    def is_daily(self) -> bool:
        local = self.stamps["local"]
        return len(local) > 1 and bool((local == local.dt.normalize()).all())
