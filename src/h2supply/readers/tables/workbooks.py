"""The cells of xlsx and xls workbooks, and of HTML tables saved as such, as text."""

import datetime as dt
import html
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.tables.source import check_rows, check_size, tidy

Rows = list[list[str]]

XLSX_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def cell_text(value: Any) -> str:
    """Return a typed value as text, spelt so that it can be read in one way only."""
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        # With a fourth decimal, 1.234 cannot be taken for a thousand and more.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, dt.datetime):
        # Stamps filled down in a spreadsheet drift to just before the hour.
        return (value + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return tidy(str(value))


def read_workbook(data: bytes, path: Path, reading: Reading) -> dict[str, Rows]:
    """Return the rows of each visible sheet of a workbook, by the sheet's name."""
    try:
        return (_xlsx if data.startswith(XLSX_SIGNATURE) else _xls)(data, path, reading)
    except InputError:
        raise
    except Exception as error:  # both libraries raise whatever a damaged file leads them to
        raise InputError(
            f"{path}: cannot be read as an Excel workbook ({error}). Save it as xlsx or CSV."
        ) from error


def _xlsx(data: bytes, path: Path, reading: Reading) -> dict[str, Rows]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(path, sum(member.file_size for member in archive.infolist()), reading)
    sheets: dict[str, Rows] = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and other things unread
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible" and sheet.title != reading.sheet:
                continue
            sheet.reset_dimensions()  # some programs state a wrong size
            rows = sheets[sheet.title] = []
            for row in sheet.iter_rows():
                cells = [_xlsx_text(cell) for cell in row]
                while cells and not cells[-1]:  # formatting can reach far beyond the data
                    cells.pop()
                rows.append(cells)
                check_rows(path, len(rows) - 1, reading)
        book.close()
    return sheets


def _xlsx_text(cell: Any) -> str:
    if type(cell.value) is int and not cell.number_format.strip("0"):
        return str(cell.value).zfill(len(cell.number_format))  # a code that is shown as 007
    return cell_text(cell.value)


def _xls(data: bytes, path: Path, reading: Reading) -> dict[str, Rows]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def text(kind: int, value: Any) -> str:
        if kind == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            return cell_text(moment.time() if value < 1 else moment)
        return xlrd.error_text_from_code[value] if kind == xlrd.XL_CELL_ERROR else cell_text(value)

    check_rows(path, max(sheet.nrows for sheet in book.sheets()) - 1, reading)
    return {
        sheet.name: [
            list(map(text, sheet.row_types(row), sheet.row_values(row)))
            for row in range(sheet.nrows)
        ]
        for sheet in book.sheets()
        if not sheet.visibility
    }


def is_html(text: str) -> bool:
    return bool(re.match(r"\s*<(!doctype html|html|table)", text, re.IGNORECASE))


def html_rows(text: str, path: Path, reading: Reading) -> Rows:
    """Return the rows of a machine-written HTML table, which some sites hand out as `.xls`."""
    rows = re.split(r"(?i)<tr\b", text)[1:]
    if not rows:
        raise InputError(f"{path}: is a web page without a table. Did the download fail?")
    check_rows(path, len(rows) - 1, reading)
    opening, tag = re.compile(r"(?i)<t[dh]\b[^<>]*>"), re.compile(r"<[^<>]*>")
    return [
        [tidy(html.unescape(tag.sub("", cell))) for cell in opening.split(row)[1:]] for row in rows
    ]
