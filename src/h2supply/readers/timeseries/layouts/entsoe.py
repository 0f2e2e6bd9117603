"""Prices, load and generation from the ENTSO-E Transparency Platform, old and new website."""

import re
from dataclasses import replace

import pandas as pd

from h2supply.readers.tables.headings import key, split_unit
from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.clock import CENTRAL_EUROPE, named_clock
from h2supply.readers.timeseries.layouts import labels, plain, times
from h2supply.readers.timeseries.layouts.header import Head, read_head
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words.vocabulary import OtherQuantityError, meaning

_PUBLISHER = plain.Publisher("ENTSO-E", (), CENTRAL_EUROPE, "dmy", currency_by_row=True)
_VALUES = {
    "price": r".*dayahead(price|eur|$)",
    "load": r".*actualtotalload",
    "generation": r".*actualaggregated|generationmw",
}
_SIGNS = re.compile(r"\b(BZN|CTY|CTA|MBA) ?\||\[\d+\.1\.[A-D]")  # an area, or an article's number
_DAY = r"\d\d[./]\d\d[./]\d{4}|\d{4}-\d\d-\d\d( 00:00:00)?"
# Pumped storage is left out: it gives back what other plants made.
_TYPES = {
    "wind": r"wind",
    "solar": r"solar",
    "nuclear": r"nuclear",
    "hydro": r"hydro(?!pumped)",
    "thermal": r"fossil|biomass|waste|geothermal",
    "other": r"other|marine",
}


def find_header(sheet: Sheet) -> int | None:
    """Return the number of the row with `MTU` or `Time` in an ENTSO-E export, or else None.

    At least two of the table's clock, its values and its area must be written as ENTSO-E does.
    """
    header = sheet.find_row(lambda row: _time_column(row) is not None and any(row[1:]))
    if header is None:
        return None
    row = sheet.top[header]
    time = row[_time_column(row) or 0]
    own_time = key(time).startswith("mtu") or named_clock(time) is not None
    head = " ".join(" ".join(cells) for n, cells in sheet.top.items() if n <= header + 2)
    own_values = bool(_find(row, "|".join(_VALUES.values())))
    by_day = any(_is_day(cells) for n, cells in sheet.top.items() if n <= header + 5)
    return header if (own_time or by_day) + own_values + bool(_SIGNS.search(head)) > 1 else None


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    head = read_head(_with_dates(sheet, header), header)
    texts = [head.texts.get(at, "") for at in head.body.cells.columns]
    held = [name for name, pattern in _VALUES.items() if _find(texts, pattern)]
    titles = " ".join(title for _, title in head.titles)
    if not held and re.search(r"(?i)actual generation|generation per|16\.1\.B", titles):
        held = ["generation"]
    kind = "generation" if request.quantity in _TYPES else request.quantity
    if held and kind not in held:
        cause = f"is an ENTSO-E export of {held[0]}, not of {request.quantity}."
        raise OtherQuantityError(f"{sheet.path}: {cause}")
    if not held and any("forecast" in meaning(text).marks for text in (*texts, titles)):
        raise OtherQuantityError(f"{sheet.path}: is an ENTSO-E forecast, not {request.quantity}.")
    if kind != "generation" or not held:
        return plain.read_published(head, request, _PUBLISHER)
    records = [r for part in _areas(head, request) for r in _generation(head, *part, request)]
    if not records:
        raise sheet.error(f"has no values for {request.quantity}.")
    return records


def _time_column(row: list[str]) -> int | None:
    names = (key(split_unit(cell)[0]) for cell in row)
    return next((at for at, name in enumerate(names) if name in ("mtu", "time")), None)


def _is_day(row: list[str]) -> bool:
    return bool(re.fullmatch(_DAY, row[0])) and not any(row[1:])


def _with_dates(sheet: Sheet, header: int) -> Sheet:
    """Return the sheet with the date put before each time of day.

    The old Excel export gives each day a row of its own, and may repeat the header under it. The
    first day's date may stand in the title alone.
    """
    titled = re.search(_DAY, " ".join(title for _, title in sheet.titles(header)))
    if not (titled or any(map(_is_day, sheet.top.values()))):
        return sheet
    cells = sheet.cells
    first, below = cells[0], cells.index > header
    is_day = first.str.fullmatch(_DAY) & (cells.iloc[:, 1:] == "").all(axis="columns")
    timed = first.str.match(r"\d\d?:\d\d") & below
    if not timed.any():
        return sheet
    day = (
        first.where(is_day)
        .ffill()
        .fillna(titled[0] if titled else "")
        .str.removesuffix(" 00:00:00")
    )
    heading = cells.index < timed.idxmax()
    cells = cells.copy()
    cells[0] = first.mask(timed, day + " " + first)
    repeated = first.isin(["", first[header]]) & ~heading
    return replace(sheet, cells=cells[~(is_day | repeated)])


def _find(headings: list[str], pattern: str) -> list[int]:
    return [at for at, heading in enumerate(headings) if re.match(pattern, key(heading))]


def _areas(head: Head, request: Request) -> list[tuple[str, Sheet]]:
    """Return each zone with its rows.

    The zone is named in a column, a heading, a title or the file's name.
    """
    body = head.body
    for at in _find(body.headings, "area$"):
        groups = body.cells.groupby(labels.row_zones(body, at, request)).groups
        return [(str(zone), body.keep(rows)) for zone, rows in groups.items()]
    zones = {zone for text in head.texts.values() for zone in meaning(text).zones}
    if len(zones) > 1:
        raise body.error("holds the generation of several areas side by side. Export each alone.")
    if zone := next(iter(zones), None) or plain.zone_of_table(head):
        return [(zone, body)]
    raise body.error("names no bidding zone. Add a heading like BZN|SE3.", head.row)


def _generation(head: Head, zone: str, body: Sheet, request: Request) -> list[Record]:
    """Return a zone's generation of one carrier in MW, summed over its production types.

    The types are columns in the old layout, and rows in the new.
    """
    if types := _find(body.headings, "productiontype"):
        values = _find(body.headings, _VALUES["generation"])[0]
        output = _output_by_row(body, types[0], values, request.quantity)
    else:
        produced = {at: text for at, text in head.texts.items() if "consumption" not in key(text)}
        kinds = {at: (body.labels[at], head.more.get(at, "").strip()) for at in produced}
        columns = [at for at in kinds if _find([*kinds[at]], _TYPES[request.quantity])]
        output = _output(body, columns)
    output = output.dropna(axis="columns", how="all")
    if output.empty:
        return []
    body = body.keep(output.index)
    when = times.read_times(head, body, _PUBLISHER.date_order)
    values = output.sum(axis=1, skipna=False).to_frame(zone)
    clock = CENTRAL_EUROPE if when.clock is None else when.clock
    return [Record(body, when.column, when.stamps, clock, values, layout="ENTSO-E", unit="MW")]


def _output_by_row(body: Sheet, types: int, column: int, carrier: str) -> pd.DataFrame:
    """Return the output in MW, with a column per type, by the first row of each time step."""
    wanted = [name for name in body.cells[types].unique() if _find([name], _TYPES[carrier])]
    body = body.keep(body.cells[types].isin(wanted))
    stamp, kind = body.cells[_time_column(body.headings) or 0], body.cells[types]
    turn = stamp.groupby([stamp, kind]).cumcount()
    row = stamp.index.to_series().groupby([stamp, turn]).transform("min")
    long = pd.DataFrame({"step": row, "type": kind, "mw": _output(body, [column])[column]})
    return long.pivot(index="step", columns="type", values="mw")


def _output(body: Sheet, columns: list[int]) -> pd.DataFrame:
    """Return the output in these columns, in MW.

    `n/e`, not expected, is zero for a type that has no plants at the time.
    """
    output = read_numbers(body, columns)
    # Hours that have not come yet are `n/e` too, and stay missing.
    known = output.notna().any(axis="columns")
    reported = known[::-1].cummax()[::-1]
    for at in columns:
        if output[at].notna().any():
            output[at] = output[at].mask(reported & (body.cells[at] == "n/e"), 0)
    return output
