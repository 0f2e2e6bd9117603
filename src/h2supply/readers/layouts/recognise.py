"""Telling the layouts apart."""

from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.readers.layouts import entsoe, network, nordpool, plain, pvgis, smhi, svk
from h2supply.readers.records import Record, Request
from h2supply.readers.sheet import Sheet, read_sheet

# Each has `find_header(sheet)`, which is None for another layout, and `read`.
_LAYOUTS = (entsoe, svk, nordpool, smhi, pvgis, plain)


def read_records(path: Path, request: Request, reading: Reading) -> list[Record]:
    """The series in a file of any known layout."""
    if network.is_netcdf(path, reading):
        sheet = network.price_sheet(path, request, reading)
    else:
        sheet = read_sheet(path, reading, _is_series)
    for layout in _LAYOUTS:
        if (header := layout.find_header(sheet)) is not None:
            return layout.read(sheet, header, request)
    raise sheet.error(
        "no column is headed `time` or `date`, and this is no export of ENTSO-E, "
        "Svenska kraftnät, Nord Pool, SMHI or PVGIS."
    )


def _is_series(sheet: Sheet) -> bool:
    return any(layout.find_header(sheet) is not None for layout in _LAYOUTS)
