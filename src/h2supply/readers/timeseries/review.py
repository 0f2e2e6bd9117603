"""Looking over the series that were read: what to tell of them, and which prices to doubt."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from h2supply.errors import listing
from h2supply.readers.summary import number, tell
from h2supply.readers.timeseries.records import Record
from h2supply.readers.timeseries.timeline import Timeline

log = logging.getLogger(__name__)

# In EUR/MWh, a little beyond the limits of Europe's day-ahead auction and the means of 2022.
_LOWEST, _HIGHEST = -600, 5000
_HIGHEST_MEAN, _HIGHEST_YEARLY_MEAN = 700, 350
_LEAST_PEAK = 2
_MOST_ZONES = 50


def review(timeline: Timeline, quantity: str) -> None:
    """Log a line about each file, and warn of implausible prices.

    Files that differ only in their span of time share one line.
    """
    hourly: dict[Path, dict[str, list[pd.Series]]] = {}
    records: dict[Path, list[Record]] = {}
    for zone, seen in timeline.observations.items():
        source, time, value = (seen[name].to_numpy() for name in ("record", "time", "value"))
        for at in np.unique(source):
            record = timeline.records[at]
            values = _hourly(time[source == at], value[source == at])
            hourly.setdefault(record.sheet.path, {}).setdefault(zone, []).append(values)
            records.setdefault(record.sheet.path, []).append(record)
    alike: dict[tuple[str, ...], list[Path]] = {}
    for path in dict.fromkeys(record.sheet.path for record in timeline.records):
        if path in records:
            alike.setdefault(_facts(records[path], list(hourly[path]), quantity), []).append(path)
        else:
            tell([path], f"no {quantity} that is needed or that other files lack")
    for facts, paths in alike.items():
        zones = hourly[paths[0]]
        series = {z: pd.concat([part for p in paths for part in hourly[p][z]]) for z in zones}
        means = listing((number(values.mean()) for values in series.values()), _MOST_ZONES)
        tell(paths, *facts, _span(series, records[paths[0]][0]), f"mean {means}")
        if quantity == "price":
            _check_prices(listing(paths), series)


def _hourly(time: np.ndarray, value: np.ndarray) -> pd.Series:
    hours, at = np.unique(time.astype("datetime64[h]"), return_inverse=True)
    return pd.Series(np.bincount(at, value) / np.bincount(at), hours.astype("datetime64[us]"))


def _facts(records: list[Record], zones: list[str], quantity: str) -> tuple[str, ...]:
    units = " and ".join(dict.fromkeys(record.unit for record in records))
    what = quantity.replace("_", " ")
    if zones != [quantity]:
        what += f" of {listing(zones, _MOST_ZONES)}"
    return records[0].layout, what, units, _clock(records[0])


def _clock(record: Record) -> str:
    if record.is_daily:
        return "daily"
    if record.stamps["offset"].notna().all():
        return "stamps with their offset from UTC"
    clock = record.clock
    name = clock if isinstance(clock, str) else f"UTC{clock:+g}".removesuffix("+0")
    return f"clock {name} (assumed)" if record.clock_assumed else f"clock {name}"


def _span(series: dict[str, pd.Series], record: Record) -> str:
    first = min(values.index.min() for values in series.values())
    last = max(values.index.max() for values in series.values())
    if record.is_daily:
        return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    standard = f"UTC{record.sheet.reading.utc_offset_hours:+g}"
    return f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} {standard}"


def _check_prices(files: str, series: dict[str, pd.Series]) -> None:
    if 0 < max(values.abs().max() for values in series.values()) < _LEAST_PEAK:
        message = "%s: no price reaches %d EUR/MWh. If they are per kWh, set reading.price_unit."
        log.warning(message, files, _LEAST_PEAK)
    faults = []
    for zone, values in series.items():
        beyond = np.flatnonzero((values.to_numpy() < _LOWEST) | (values.to_numpy() > _HIGHEST))
        if values.mean() > (_HIGHEST_YEARLY_MEAN if len(values) > 8000 else _HIGHEST_MEAN):
            faults.append(f"{zone} has a mean of {values.mean():,.0f}")
        elif len(beyond):
            value, time = values.iloc[beyond[0]], values.index[beyond[0]]
            faults.append(f"{zone} has {value:,.0f} at {time:%Y-%m-%d %H:%M}")
    if faults:
        log.warning(
            "%s: %s EUR/MWh, far outside what markets clear at. Is it another currency "
            "(reading.price_unit), another quantity, or a mark for a missing value?",
            files,
            listing(faults, 3),
        )
