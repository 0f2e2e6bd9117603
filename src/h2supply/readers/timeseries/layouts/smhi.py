"""SMHI's station observations, daily or more often."""

from h2supply.readers.tables.habits import without_totals
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words.units import POWER
from h2supply.readers.words.vocabulary import OtherQuantityError, meaning


def find_header(sheet: Sheet) -> int | None:
    def is_header(row: list[str]) -> bool:
        keys = {key(cell) for cell in row}
        return "kvalitet" in keys and not keys.isdisjoint({"tidutc", "representativtdygn"})

    return sheet.find_row(is_header)


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    keys = [key(heading) for heading in sheet.top[header]]
    value = keys.index("kvalitet") - 1
    parameter = sheet.top[header][value]
    # A row above says which statistic of the parameter this is, and in what unit.
    about = [row[1:3] for n, row in sheet.top.items() if n < header and row[0] == parameter]
    statistic, unit = about[0] if about else ("", "no unit stated")
    _check_parameter(sheet, header, parameter, statistic, request.quantity)
    body = without_totals(sheet.below(header))
    # The notes to the right may run on below the data of a short file.
    body = body.keep((body.cells.loc[:, :value] != "").any(axis="columns"))
    if body.cells.empty:
        raise sheet.error("there are no rows under the header.", header)
    values = read_numbers(body, [value]).set_axis([request.quantity], axis="columns")
    if "representativtdygn" in keys:
        day = keys.index("representativtdygn")
        stamps, clock = read_stamps(body, day), sheet.reading.utc_offset_hours
        return [Record(body, day, stamps, clock, values, layout="SMHI", unit=unit)]
    time = keys.index("tidutc")
    text = body.cells[time - 1].str.removesuffix(" 00:00:00") + " " + body.cells[time]
    stamps = read_stamps(body, time - 1, text)
    return [Record(body, time - 1, stamps, 0, values, layout="SMHI", unit=unit)]


def _check_parameter(
    sheet: Sheet, header: int, parameter: str, statistic: str, quantity: str
) -> None:
    said = meaning(parameter)
    unnamed = quantity == "temperature" and not said.names(quantity)
    if unnamed or quantity in ("price", *POWER) or said.instead_of(quantity):
        cause = f"holds SMHI's '{parameter}', not {quantity}."
        raise OtherQuantityError(f"{sheet.place(header)}: {cause}")
    if "extreme" in meaning(statistic).marks or sheet.top[header].count(parameter) > 1:
        cause = f"holds the minimum or maximum of '{parameter}'. Download its mean or its readings."
        raise sheet.error(cause, header)
