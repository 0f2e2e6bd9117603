"""Svenska kraftnät's "Statistik per elområde och timme": a column per category and zone."""

import re
from dataclasses import replace

import pandas as pd

from h2supply.readers.tables.habits import without_totals
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import OtherQuantityError
from h2supply.readers.words.zones import zone_name

_UTC_OFFSET_HOURS = 1.0  # all year, though the file does not say so
_CATEGORIES = {
    "load": r"(?!.*produktion)",
    "hydro": r"vattenkraft.*produktion",
    "wind": r".*vindkraft.*produktion",
    "nuclear": r"k.?rnkraft.*produktion",
    "solar": r"solkraft.*produktion",
    "thermal": r"(v.?rmekraft|gast).*produktion",
    "other": r"ospec.*produktion",
}


def find_header(sheet: Sheet) -> int | None:
    """Return the number of the row of zones, under the two that name the category, or None."""
    kinds = sheet.find_row(lambda row: "produktion" in map(str.lower, row))
    above = [number for number in sheet.top if kinds is not None and number <= kinds]
    if len(above) < 2 or len(above) == len(sheet.top):
        return None
    header = list(sheet.top)[len(above)]
    return header if any(map(_is_zone, sheet.top[header])) else None


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    if request.quantity not in _CATEGORIES:
        cause = f"holds Svenska kraftnät's load and generation, not {request.quantity}."
        raise OtherQuantityError(f"{sheet.path}: {cause}")
    *_, first, second = (row for number, row in sheet.top.items() if number < header)
    zones = {at: zone_name(cell) for at, cell in enumerate(sheet.top[header]) if _is_zone(cell)}
    labels = {at: f"{first[at]} {second[at]} {zone}" for at, zone in zones.items()}
    columns = [at for at in zones if re.match(_CATEGORIES[request.quantity], key(labels[at]))]
    if not columns:
        raise sheet.error(f"has no column for {request.quantity}.", header)
    body = replace(sheet.below(header), labels=labels)
    for number, row in list(body.top.items())[:1]:
        if units.states_unit(" ".join(row)):
            for at in columns:
                units.factor(body, request.quantity, row[at], number, at)
            body = body.keep(body.cells.index > number)
    body = without_totals(body.keep((body.cells[[0, *zones]] != "").any(axis="columns")))
    if body.cells.empty:
        raise sheet.error("there are no rows under the header.", header)
    values = read_numbers(body, columns, beside=list(zones))
    values = values.mask(_discontinued(body.cells[columns]), 0)
    sums = values.T.groupby(zones).sum(skipna=False).T
    stamps = read_stamps(body, 0, hourly=True)
    signed = 0 - sums if request.quantity == "load" else sums
    record = Record(body, 0, stamps, _UTC_OFFSET_HOURS, signed, energy=True)
    return [replace(record, layout="Svenska kraftnät", unit="MWh")]


def _is_zone(cell: str) -> bool:
    return bool(re.fullmatch(r"SE\d", zone_name(cell)))


def _discontinued(cells: pd.DataFrame) -> pd.DataFrame:
    """Return a mask of the dashes of a category that starts or ends during the year.

    Any other dash is a gap.
    """
    dash = cells == "-"
    return dash.cummin() | dash[::-1].cummin()[::-1]
