"""Telling the layouts apart."""

from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.timeseries.layouts import (
    entsoe,
    entsoe_xml,
    network,
    nordpool,
    plain,
    pvgis,
    smhi,
    svk,
)
from h2supply.readers.timeseries.records import Record, Request

# Each has `find_header(sheet)`, which is None for another layout, and `read`.
_LAYOUTS = (entsoe, svk, nordpool, smhi, pvgis, plain)
_RANGES = {
    "load": (0, float("inf"), "is negative, which load cannot be."),
    "temperature": (-90, 60, "is not an air temperature in °C. Leave missing values empty."),
}


def read_records(path: Path, request: Request, reading: Reading) -> list[Record]:
    """Return the series in a file of any known layout."""
    if network.is_network(path, reading):
        return [network.read(path, request, reading)]
    sheet = read_sheet(path, reading, _is_series, entsoe_xml.as_sheet)
    for layout in _LAYOUTS:
        if (header := layout.find_header(sheet)) is not None:
            records = layout.read(sheet, header, request)
            for record in records:
                _check_range(record, request.quantity)
            return records
    raise sheet.error(
        "no column is headed `time` or `date`, and this is no export of ENTSO-E, "
        "Svenska kraftnät, Nord Pool, SMHI or PVGIS."
    )


def _check_range(record: Record, quantity: str) -> None:
    """Catch wrong signs, wrong scales and marks like -999 for a missing value."""
    if quantity not in _RANGES:
        return
    low, high, cause = _RANGES[quantity]
    for name, values in record.values.items():
        odd = values[(values < low) | (values > high)]
        if len(odd) and (quantity == "load" or _is_temperature(str(name), record)):
            place = record.sheet.place(odd.index[0])
            raise InputError(f"{place}, column '{name}': {odd.iloc[0]:g} {cause}")


def _is_temperature(name: str, record: Record) -> bool:
    """Return whether a column holds the temperature: a weather table may hold pressure and more."""
    return "temp" in name.lower() or record.values.shape[1] == 1


def _is_series(sheet: Sheet) -> bool:
    return any(layout.find_header(sheet) is not None for layout in _LAYOUTS)
