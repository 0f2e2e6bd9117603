"""Dates and times as people and programs spell them."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from h2supply.readers.tables.sheet import Sheet

_OFFSETS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1}
_OFFSETS |= {"cet": 1, "cest": 2, "eet": 2, "eest": 3, "mez": 1, "mesz": 2}

# Of an interval only the start counts. "00:00-01:00" is taken for an offset, see `_is_interval`.
_STAMP = (
    r"^(?P<a>\d{1,4})(?P<mark>[-./]) ?(?P<b>\d{1,2})[-./] ?(?P<c>\d{4}|\d{1,2})\.?"
    r"(?:(?:t|,? +|_)(?P<hour>\d{1,2})"
    r"(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?)? ?(?P<half>am|pm)?)?"
    rf" ?\(?(?P<zone>(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|{'|'.join(_OFFSETS)})?\)?"
    r"(?: [-–] \d.*)?$"
)
_MONTHS = "jan feb mar apr may|maj jun jul aug sep oct|okt nov dec|dez"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY_MONTH = re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-z]{3,})[-./, ]*(?P<y>\d+)")
_MONTH_DAY = re.compile(r"(?P<m>[a-z]{3,})[-./ ]*(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d+)")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t: ]?(\d\d):?(\d\d)?:?(\d\d)?)?(?!\d)")


def read_stamps(
    sheet: Sheet,
    column: int,
    text: pd.Series | None = None,
    order: str | None = None,
    hourly: bool = False,
) -> pd.DataFrame:
    """Return each row's time as written (`local`) and its stated hours ahead of UTC (`offset`).

    `text` replaces the column's cells, and `order` is the date order that a publisher uses. In an
    `hourly` series, 01/02 followed by 02/02 settles the order too: the days follow each other.
    """
    text = sheet.cells[column] if text is None else text
    sheet.refuse(text == "", column, "the date is missing.")
    text = text.str.lower().str.removeprefix("'")
    parts = _split(text)
    if (other := parts["a"].isna()).any():
        parts = _split(text.mask(other, text[other].map(_respell)))
        sheet.refuse(parts["a"].isna(), column, "{} is not a date like 2024-01-31 or 31.1.2024.")
    hour, minute, second = (_integers(parts[name]) for name in ("hour", "minute", "second"))
    hour = np.where(parts["half"] == "", hour, hour % 12 + 12 * (parts["half"] == "pm"))
    seconds = hour * 3600 + minute * 60 + second
    impossible = (minute > 59) | (second > 59) | (seconds > 24 * 3600)
    sheet.refuse(pd.Series(impossible, text.index), column, "{} has no valid time of day.")
    days = _days(sheet, column, parts, order or sheet.reading.date_order, hourly)
    offset = parts["zone"].map({zone: utc_offset(zone) for zone in parts["zone"].unique()})
    offset = offset.astype(float).mask(_is_interval(parts["zone"], offset, seconds))
    sheet.refuse(offset.abs() > 14, column, "{} has no valid offset from UTC.")
    local = days.astype("datetime64[us]") + seconds.astype("timedelta64[s]")
    return pd.DataFrame({"local": local, "offset": offset}, index=text.index)


def utc_offset(zone: str) -> float:
    """Return the hours ahead of UTC that `+01:00`, `utc-8` or `cest` stand for, or else NaN."""
    if signed := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        return float(signed[1] + "1") * (int(signed[2]) + int(signed[3] or 0) / 60)
    return _OFFSETS.get(zone, np.nan)


def _is_interval(zone: pd.Series, offset: pd.Series, seconds: np.ndarray) -> pd.Series:
    """Return whether what look like offsets from UTC are ends of intervals, as in 13:00-14:00."""
    length = (-offset.astype(float) * 3600 - seconds) % (24 * 3600)
    return zone.str.startswith("-") & bool(len(zone) > 1 and length.between(1, 3600).all())


def _split(text: pd.Series) -> pd.DataFrame:
    found = pc.extract_regex(pa.array(text.to_numpy(), pa.string()), _STAMP)
    parts = {part.name: cells for part, cells in zip(found.type, found.flatten(), strict=True)}
    return pa.table(parts).to_pandas().set_axis(text.index)


def _integers(digits: pd.Series) -> np.ndarray:
    return ("0" + digits).astype("int64[pyarrow]").to_numpy("int64")


def _respell(text: str) -> str:
    """Rewrite month names, compact stamps, spreadsheet day numbers and Unix times as ISO 8601."""
    text = _WEEKDAY.sub("", " ".join(text.split())).replace(" at ", " ")
    if compact := _COMPACT.match(text):
        year, month, day, hour, minute, second = compact.groups("00")
        return f"{year}-{month}-{day} {hour}:{minute}:{second}{text[compact.end() :]}"
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):
        minutes = round(float(text.replace(",", ".")) * 24 * 60)
        return str(datetime(1899, 12, 30) + timedelta(minutes=minutes))
    if serial := re.fullmatch(r"([2-7]\d{4})( .+)", text):
        return _respell(serial[1])[:10] + serial[2]
    if re.fullmatch(r"1\d{9}(000)?", text):
        return str(datetime.fromtimestamp(int(text[:10]), UTC))
    if named := _DAY_MONTH.match(text) or _MONTH_DAY.match(text):
        for number, month in enumerate(_MONTHS.split(), start=1):
            if re.match(month, named["m"]):
                full_year = _full_year(np.array(int(named["y"])))
                return f"{full_year}-{number}-{named['d']}{text[named.end() :]}"
    return text


def _full_year(year: np.ndarray) -> np.ndarray:
    return np.select([year < 70, year < 100], [year + 2000, year + 1900], year)


def _dates(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Return the dates that these parts make, with NaT where there is no such day."""
    year = _full_year(year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    real = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    return np.where(real & (year >= 1700) & (year <= 2250), dates, np.datetime64("NaT", "D"))


def _days(
    sheet: Sheet, column: int, parts: pd.DataFrame, order: str | None, hourly: bool
) -> np.ndarray:
    a, b, c = (_integers(parts[name]) for name in "abc")
    year_first = (parts["a"].str.len() == 4).to_numpy()
    iso = _dates(a, b, c)
    options = {"dmy": _dates(c, b, a), "mdy": _dates(c, a, b), "ymd": iso}
    options = {name: np.where(year_first, iso, days) for name, days in options.items()}
    marks = set(parts["mark"][~year_first].unique())
    if marks <= {"."} and order != "ymd":
        options = {"dmy": options["dmy"]}  # nobody writes the month first with full stops
    elif marks == {"/"} and order != "ymd":
        del options["ymd"]
    valid = {name: days for name, days in options.items() if not np.isnat(days).any()}
    if not valid:
        best = min(options.values(), key=lambda days: np.isnat(days).sum())
        sheet.refuse(pd.Series(np.isnat(best), parts.index), column, "there is no such date as {}.")
    if order in valid:
        return valid[order]
    if hourly:
        unbroken = {n: d for n, d in valid.items() if np.ptp(d).astype(int) < len(np.unique(d))}
        valid = unbroken or valid
    first, *others = valid.values()
    for other in others:
        if (differ := first != other).any():
            at = differ.argmax()
            raise sheet.error(
                f"'{sheet.cells[column].iloc[at]}' may be {first[at]} or {other[at]}. "
                f"Set reading.date_order to {' or '.join(valid)}.",
                parts.index[at],
                column,
            )
    return first
