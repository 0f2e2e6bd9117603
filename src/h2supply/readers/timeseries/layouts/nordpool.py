"""Nord Pool's hourly files: prices, consumption, transfer capacities and exchange."""

import re
from dataclasses import replace

from h2supply.readers.tables.habits import without_totals
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.stamps import read_stamps
from h2supply.readers.tables.table import data_rows
from h2supply.readers.timeseries.clock import CENTRAL_EUROPE
from h2supply.readers.timeseries.layouts.header import check_titles
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import OtherQuantityError, meaning
from h2supply.readers.words.zones import usual_name, zone_name

_TITLES = {
    "price": "price",
    "load": "consumption",
    "transfer_capacity": "capacit",
    "exchange": "exchange|flow",
    "wind": "wind",
}
# Molde lies in NO3 too, and repeats Trondheim's price.
_CITIES = {"oslo": "NO1", "krsand": "NO2", "trheim": "NO3", "molde": "NO3", "bergen": "NO5"}
_CITIES |= {"tromsø": "NO4", "tromso": "NO4", "troms": "NO4"}


def find_header(sheet: Sheet) -> int | None:
    """Return the number of the row with `Hours` in a Nord Pool file, or else None.

    The hours must be spelt like `00 - 01`, or the titles must be Nord Pool's.
    """
    header = sheet.find_row(lambda row: [cell.lower() for cell in row[:2]] == ["", "hours"])
    if header is None:
        return None
    spans = any(re.fullmatch(r"\d\d? ?[-–] ?\d\d?", row[1]) for row in sheet.top.values())
    titled = any("last updated" in title for _, title in sheet.titles(header))
    return header if spans or titled else None


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    row, title = _title(sheet, header, request.quantity)
    body = without_totals(data_rows(sheet, header))
    names = {at: _name(heading) for at, heading in body.labels.items() if at > 1}
    wanted = [at for at, name in names.items() if request.wants(name)]
    values = read_numbers(body, wanted, beside=list(names))
    values *= units.factor(sheet, request.quantity, title, row)
    if request.quantity == "exchange":
        # Nord Pool counts what A imports from B; a column A>B counts what it sends.
        sign = [1 if ">" in body.labels[at] else -1 for at in wanted]
        values = values * sign + 0
    hours = body.cells[1]
    body.refuse(~hours.str.match(r"\d\d?\D"), 1, "{} is not an hour like 00 - 01.")
    start = hours.str.replace(r"\D.*", ":00", regex=True)
    text = body.cells[0].str.removesuffix(" 00:00:00") + " " + start
    stamps = read_stamps(body, 0, text, order="dmy")
    others = tuple(name for at, name in names.items() if at not in wanted)
    record = Record(body, 0, stamps, CENTRAL_EUROPE, values.rename(columns=names), others)
    unit = units.describe(request.quantity, title, sheet.reading)
    return [replace(record, layout="Nord Pool", unit=unit)]


def _title(sheet: Sheet, header: int, quantity: str) -> tuple[int | None, str]:
    """Return the row number and text of the title that names the quantity and its unit.

    A file of another quantity is refused.
    """
    titles = list(sheet.titles(header))
    for row, title in reversed(titles):
        held = [name for name, words in _TITLES.items() if re.search(words, title.lower())]
        if held and (quantity not in held or f"not {quantity}" in meaning(title).marks):
            cause = f"is Nord Pool's '{title}', not a file of {quantity}."
            raise OtherQuantityError(f"{sheet.place(row)}: {cause}")
        if held:
            return row, title
    check_titles(sheet, titles, quantity)
    return next(((row, title) for row, title in titles if units.states_unit(title)), (None, ""))


def _name(heading: str) -> str:
    heading = re.sub(r"(?i)\snet exchange$", " > abroad", heading)
    ends = re.split(r"\s-\s|\s?>\s?", heading)
    spell = zone_name if len(ends) > 1 else usual_name
    return ">".join(_CITIES.get(key(end), spell(end)) for end in ends)
