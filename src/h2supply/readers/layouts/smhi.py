"""SMHI's station observations, daily or more often."""

from h2supply.readers.numbers import read_numbers
from h2supply.readers.records import Record, Request
from h2supply.readers.sheet import Sheet
from h2supply.readers.stamps import read_stamps
from h2supply.readers.table import key
from h2supply.readers.units import POWER


def find_header(sheet: Sheet) -> int | None:
    def is_header(row: list[str]) -> bool:
        keys = {key(cell) for cell in row}
        return "kvalitet" in keys and not keys.isdisjoint({"tidutc", "representativtdygn"})

    return sheet.find_row(is_header)


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    keys = [key(heading) for heading in sheet.top[header]]
    value = keys.index("kvalitet") - 1
    parameter = sheet.top[header][value]
    other = request.quantity == "temperature" and "temperatur" not in keys[value]
    if other or request.quantity in ("price", *POWER):
        raise sheet.error(f"holds SMHI's '{parameter}', not {request.quantity}.", header)
    body = sheet.below(header)
    # The notes to the right may run on below the data of a short file.
    body = body.keep((body.cells.loc[:, :value] != "").any(axis="columns"))
    if body.cells.empty:
        raise sheet.error("there are no rows under the header.", header)
    values = read_numbers(body, [value]).set_axis([request.quantity], axis="columns")
    if "representativtdygn" in keys:
        day = keys.index("representativtdygn")
        return [Record(body, day, read_stamps(body, day), sheet.reading.utc_offset_hours, values)]
    time = keys.index("tidutc")
    text = body.cells[time - 1].str.removesuffix(" 00:00:00") + " " + body.cells[time]
    return [Record(body, time - 1, read_stamps(body, time - 1, text), 0, values)]
