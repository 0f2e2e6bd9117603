"""Records from any number of files, joined on one unbroken line of hours or days."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words.vocabulary import meaning
from h2supply.readers.words.zones import zone_key

log = logging.getLogger(__name__)

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)


class Timeline:
    """Every observation of each zone, in standard time, with the record and row it came from."""

    def __init__(
        self, records: Sequence[Record], quantity: str, zones: Sequence[str] | None
    ) -> None:
        self.records = records
        self.times = [record.times() for record in records]
        self.observations = self._gather(quantity, zones)

    def files(self, zone: str | None = None) -> str:
        """Return the files that a zone was read from, or all files, as text for a message."""
        used = list(range(len(self.records)))
        if zone is not None:
            used = self.observations[zone]["record"].unique()
        return listing(dict.fromkeys(self.records[at].sheet.path for at in used))

    def means(self, step: pd.Timedelta) -> pd.DataFrame:
        """Return the mean of each zone in each hour or day that has a value."""
        means = {}
        for zone, seen in self.observations.items():
            steps = seen["value"].groupby(seen["time"].dt.floor(step))
            means[zone] = steps.mean()
            if step == HOUR and len(means[zone]) < len(seen):
                self._check_parts(zone, steps.size())
        return pd.DataFrame(means).sort_index().rename_axis("time" if step == HOUR else "date")

    def fill(self, means: pd.DataFrame, steps: pd.DatetimeIndex, longest: int) -> pd.DataFrame:
        """Return the values at all `steps`, with gaps of up to `longest` steps interpolated.

        Longer gaps are refused.
        """
        hourly = means.index.name == "time"
        unit, form = ("hours", "%Y-%m-%d %H:%M") if hourly else ("days", "%Y-%m-%d")
        table = means.reindex(steps.rename(means.index.name))
        filled: dict[tuple[str, str], list[str]] = {}
        for zone in table.columns[table.isna().any()]:
            edges = np.diff(table[zone].isna().to_numpy(int), prepend=0, append=0)
            starts, ends = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
            long = (ends - starts > longest) | (ends - starts == len(steps))
            if long.any():
                gaps = _spans(steps, starts[long], ends[long], form)
                raise InputError(
                    f"{self.files(zone)}: {zone} has missing {unit}: {gaps}. "
                    f"Only gaps of up to {longest} {unit} are filled (reading.max_gap_{unit})."
                )
            filled.setdefault((self.files(zone), _spans(steps, starts, ends, form)), []).append(
                zone
            )
        for (files, gaps), zones in filled.items():
            message = "%s: filled missing %s of %s by interpolation: %s."
            log.warning(message, files, unit, listing(zones), gaps)
        return table.interpolate("time", limit_direction="both") if filled else table

    def report_empty_ends(self) -> None:
        """Warn of rows without values before the first observation or after the last."""
        seen = pd.concat([zone["time"] for zone in self.observations.values()])
        first, last = seen.min(), seen.max()
        for record, time in zip(self.records, self.times, strict=True):
            outside = (time < first) | (time > last)
            if outside.any() and record.values[outside].isna().all(axis=None):
                log.warning(
                    "%s: left out %d rows without values; the data run from %s to %s.",
                    record.sheet.place(outside.idxmax()),
                    outside.sum(),
                    first,
                    last,
                )

    def _gather(self, quantity: str, zones: Sequence[str] | None) -> dict[str, pd.DataFrame]:
        parts: dict[str, list[pd.DataFrame]] = {}
        names = [name for record in self.records for name in record.values.columns]
        spelling: dict[str, str] = {}
        for number, (record, time) in enumerate(zip(self.records, self.times, strict=True)):
            for name, values in record.values.items():
                seen = pd.DataFrame({"time": time, "value": values, "record": number}).dropna()
                if record.hours is not None:
                    seen = _by_hour(seen, record.hours[seen.index], record.energy)
                if len(seen):
                    name = spelling.setdefault(zone_key(name), name)
                    parts.setdefault(name, []).append(seen.rename_axis("row").reset_index())
        for zone in zones or ():
            for other in Request(quantity).keys_of(zone):
                if other in spelling:
                    spelling.setdefault(zone_key(zone), spelling[other])
            if zone_key(zone) not in spelling:
                others = [name for record in self.records for name in record.passed_over]
                empty = zone_key(zone) in map(zone_key, names)
                hint = "Its column is empty." if empty else _hint(names + others)
                raise InputError(f"{self.files()}: no {_words(quantity)} for '{zone}'. {hint}")
        if not parts:
            raise InputError(f"{self.files()}: there is no column of numbers beside the time.")
        chosen = {z: spelling[zone_key(z)] for z in (sorted(parts) if zones is None else zones)}
        return {zone: self._distinct(zone, parts[name]) for zone, name in chosen.items()}

    def _distinct(self, zone: str, parts: list[pd.DataFrame]) -> pd.DataFrame:
        """Return a zone's observations without repeats. Repeats that disagree are refused."""
        seen = pd.concat(parts, ignore_index=True)
        if seen["time"].is_unique:
            return seen
        first = seen.groupby("time")["value"].transform("first")
        clashes = seen[~np.isclose(seen["value"], first, rtol=1e-9, atol=1e-9)]
        if len(clashes):
            pair = seen[seen["time"] == clashes["time"].iloc[0]].iloc[0], clashes.iloc[0]
            here, there = (self.records[s["record"]].sheet.place(s["row"]) for s in pair)
            stamps = listing(clashes["time"].drop_duplicates().dt.strftime("%Y-%m-%d %H:%M"))
            hint = " If clocks went back then, set reading.clock_zone and reading.naive_time."
            raise InputError(
                f"{here}, and {there}: conflicting duplicates for {zone} "
                f"({pair[0]['value']:g} and {pair[1]['value']:g}) at {stamps}."
                + hint
                * (0 < pair[0]["time"].hour < 5)
            )
        return seen.drop_duplicates("time")

    def _check_parts(self, zone: str, counts: pd.Series) -> None:
        """Check a series that has several values an hour.

        Amounts in MWh are refused, and hours that lack some of their values draw a warning.
        """
        seen = self.observations[zone]
        for at in seen["record"][seen["time"].dt.minute > 0].unique():
            if self.records[at].energy:
                raise self.records[at].sheet.error(
                    "has MWh in steps shorter than an hour. Give MW, or sum them to hours."
                )
        usual = counts.groupby(counts.index.floor("D")).transform("median")
        if (short := counts.index[counts < usual]).size:
            log.warning(
                "%s: %s lacks part of the hours at %s; they are the mean of what is there.",
                self.files(zone),
                zone,
                listing(short.strftime("%Y-%m-%d %H:%M")),
            )


def _by_hour(seen: pd.DataFrame, hours: pd.Series, energy: bool) -> pd.DataFrame:
    """Repeat each row for every hour that it stands for."""
    if energy:
        seen = seen.assign(value=seen["value"] / hours)
    seen = seen.loc[seen.index.repeat(hours)]
    later = seen.groupby(level=0).cumcount().to_numpy().astype("timedelta64[h]")
    return seen.assign(time=seen["time"].to_numpy() + later)


def _spans(steps: pd.DatetimeIndex, starts: np.ndarray, ends: np.ndarray, form: str) -> str:
    first, last = steps[starts].strftime(form), steps[ends - 1].strftime(form)
    return listing(a if a == b else f"{a} to {b}" for a, b in zip(first, last, strict=True))


def _words(quantity: str) -> str:
    return "prices" if quantity == "price" else quantity.replace("_", " ")


def _hint(known: list[str]) -> str:
    names = listing(dict.fromkeys(known), most=12)
    if known and not any(meaning(name).zones or set(meaning(name).rest) - {"0"} for name in known):
        return f"The column {names} names no zone: head it with its zone."
    return f"There is {names or 'no column of values'}."
