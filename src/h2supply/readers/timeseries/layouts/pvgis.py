"""Hourly series from PVGIS."""

import re

import pandas as pd

from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words.units import POWER
from h2supply.readers.words.vocabulary import OtherQuantityError


def find_header(sheet: Sheet) -> int | None:
    return sheet.find_row(lambda row: {"time", "h_sun"} <= {cell.lower() for cell in row})


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    """Return the record of a PVGIS file.

    The quantity `solar` is the output per unit of peak power. A word like `weather` gives every
    column.
    """
    body = sheet.below(header)
    stamped = body.cells[0].str.match(r"[\d:./-]{8}")
    body = body.keep(stamped[::-1].cummax()[::-1])  # a legend follows the last stamp
    if body.cells.empty:
        raise sheet.error("there are no rows under the header.", header)
    columns = {heading.lower(): at for at, heading in body.labels.items() if at > 0}
    quantity = "solar" if request.quantity == "availability" else request.quantity
    if quantity == "solar" and "p" in columns:
        values = _column(body, columns["p"], "capacity_factor") / _peak_watts(sheet, header)
        if request.quantity == "availability" and request.zones:
            values = pd.DataFrame(dict.fromkeys(request.zones, values["capacity_factor"]))
    elif quantity == "solar":
        cause = "has no column P. Download it from PVGIS with 'PV power' ticked."
        raise OtherQuantityError(f"{sheet.place(header)}: {cause}")
    elif request.quantity == "temperature" and "t2m" in columns:
        values = _column(body, columns["t2m"], "temperature")
    elif request.quantity in ("price", "temperature", *POWER):
        cause = f"is a PVGIS series, which holds no {request.quantity}."
        raise OtherQuantityError(f"{sheet.path}: {cause}")
    else:
        values = read_numbers(body, list(columns.values())).rename(columns=body.labels)
    stamps = read_stamps(body, 0)
    stamps["local"] = stamps["local"].dt.floor("h")  # the minutes are those of the satellite's scan
    unit = {"solar": "share of peak power", "temperature": "°C"}.get(quantity, "its units")
    return [Record(body, 0, stamps, 0, values, layout="PVGIS", unit=unit)]


def _column(body: Sheet, at: int, name: str) -> pd.DataFrame:
    return read_numbers(body, [at], beside=list(body.labels)[1:])[at].to_frame(name)


def _peak_watts(sheet: Sheet, header: int) -> float:
    for _, title in sheet.titles(header):
        found = re.search(r"(?i)\(kWp\):\s*(\d+(?:[., ]\d+)?)", title)
        if found and (kilowatts := float(re.sub("[, ]", ".", found[1]))):
            return kilowatts * 1000
    raise sheet.error("the line 'Nominal power of the PV system (kWp)' is missing.")
