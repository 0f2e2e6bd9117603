"""Nord Pool's hourly files: prices, consumption, transfer capacities and exchange."""

import re

from h2supply.readers import units
from h2supply.readers.clock import CENTRAL_EUROPE
from h2supply.readers.numbers import read_numbers
from h2supply.readers.records import Record, Request
from h2supply.readers.sheet import Sheet
from h2supply.readers.stamps import read_stamps
from h2supply.readers.table import data_rows, key
from h2supply.readers.zones import zone_name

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
    return sheet.find_row(lambda row: [cell.lower() for cell in row[:2]] == ["", "hours"])


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    factor = _check_title(sheet, header, request.quantity)
    body = data_rows(sheet, header)
    names = {at: _name(heading) for at, heading in body.labels.items() if at > 1}
    wanted = [at for at, name in names.items() if request.wants(name)]
    values = read_numbers(body, wanted, beside=list(names)) * factor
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
    return [Record(body, 0, stamps, CENTRAL_EUROPE, values.rename(columns=names), others)]


def _check_title(sheet: Sheet, header: int, quantity: str) -> float:
    """Refuse a file of another quantity, and give the factor for the unit in its title."""
    for row, title in reversed(list(sheet.titles(header))):
        held = [name for name, words in _TITLES.items() if re.search(words, title.lower())]
        if held and quantity not in held:
            raise sheet.error(f"is Nord Pool's '{title}', not a file of {quantity}.", row)
        if held:
            return units.factor(sheet, quantity, title, row)
    return units.factor(sheet, quantity, "")


def _name(heading: str) -> str:
    heading = re.sub(r"(?i)\snet exchange$", " > abroad", heading)
    ends = re.split(r"\s-\s|\s?>\s?", heading)
    return ">".join(_CITIES.get(key(end), zone_name(end)) for end in ends)
