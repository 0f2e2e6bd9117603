"""Prices, load and generation from the ENTSO-E Transparency Platform, old and new website."""

import re

import pandas as pd

from h2supply.readers import units
from h2supply.readers.clock import CENTRAL_EUROPE, named_clock
from h2supply.readers.numbers import read_numbers
from h2supply.readers.records import Record, Request
from h2supply.readers.sheet import Sheet
from h2supply.readers.stamps import read_stamps
from h2supply.readers.table import data_rows, key
from h2supply.readers.zones import zone_name

_TIME = r"mtu|time"
_VALUES = {
    "price": r"dayaheadprice",
    "load": r"actualtotalload",
    "generation": r".*actualaggregated|generationmw",
}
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
    header = sheet.find_row(
        lambda row: _find(row, _TIME) and _find(row, "|".join(_VALUES.values()))
    )
    if header is None:
        return None
    time = sheet.top[header][_find(sheet.top[header], _TIME)[0]]
    return None if key(time) in ("time", "timestamp") else header


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    headings = sheet.top[header]
    kind = "generation" if request.quantity in _TYPES else request.quantity
    if kind not in _VALUES or not (columns := _find(headings, _VALUES[kind])):
        held = next(name for name, pattern in _VALUES.items() if _find(headings, pattern))
        raise sheet.error(f"is an ENTSO-E export of {held}, not of {request.quantity}.")
    body = data_rows(sheet, header)
    for at in _find(headings, "sequence"):  # a second auction is not the day-ahead price
        body = body.keep(~body.cells[at].str.contains("[2-9]"))
    records = []
    for zone, part, own in _areas(body, header, columns):
        if kind == "generation":
            records += _generation(part, own, zone, request.quantity)
        else:
            values = read_numbers(part, own[:1]) * _factor(part, header, own[0], kind)
            records.append(_record(part, values[own[0]], zone))
    if not records:
        raise sheet.error(f"has no values for {request.quantity}.")
    return records


def _find(headings: list[str], pattern: str) -> list[int]:
    return [at for at, heading in enumerate(headings) if re.match(pattern, key(heading))]


def _areas(body: Sheet, header: int, columns: list[int]) -> list[tuple[str, Sheet, list[int]]]:
    """Each zone with its rows and columns. It is named in a column, a heading or the file name."""
    for at in _find(body.headings, "area$"):
        groups = body.cells.groupby(at).groups
        return [(_zone(area), body.keep(rows), columns) for area, rows in groups.items()]
    after_unit = {at: re.search(r"[\])][-\s]+(\S.*)", body.labels[at]) for at in columns}
    if named_after := [(_zone(m[1]), body, [at]) for at, m in after_unit.items() if m]:
        return named_after
    for heading in body.labels.values():
        if "|" in heading:
            return [(_zone(heading), body, columns)]
    if named := re.search(r"(?<![A-Za-z])[A-Z]{2}[-_]?\d(?!\d)", body.path.stem):
        return [(zone_name(named[0]), body, columns)]
    raise body.error("names no bidding zone. Add a heading like BZN|SE3.", header)


def _zone(area: str) -> str:
    country = re.search(r"\(([A-Za-z]{2})\)$", area)
    return country[1].upper() if country else zone_name(area)


def _factor(body: Sheet, header: int, column: int, quantity: str) -> float:
    factor = units.factor(body, quantity, body.labels[column], header, column)
    for at, heading in body.labels.items():
        if key(heading) == "currency":
            money = body.cells[at][body.cells[at] != ""].drop_duplicates()
            found = {units.factor(body, quantity, f"{m}/MWh", row, at) for row, m in money.items()}
            if len(found) > 1:
                raise body.error("prices are in more than one currency.", money.index[-1], at)
            factor = found.pop() if found else factor
    return factor


def _generation(body: Sheet, columns: list[int], zone: str, carrier: str) -> list[Record]:
    """The sum of a carrier's types: columns in the old layout, rows in the new."""
    if types := _find(body.headings, "productiontype"):
        output = _output_by_row(body, types[0], columns[0], carrier)
    else:
        output = _output(
            body, [at for at in _find(body.headings, _TYPES[carrier]) if at in columns]
        )
    output = output.dropna(axis="columns", how="all")
    if output.empty:
        return []
    return [_record(body.keep(output.index), output.sum(axis=1, skipna=False), zone)]


def _output_by_row(body: Sheet, types: int, column: int, carrier: str) -> pd.DataFrame:
    """A column per type, indexed by the first row of each time step."""
    wanted = [name for name in body.cells[types].unique() if _find([name], _TYPES[carrier])]
    body = body.keep(body.cells[types].isin(wanted))
    stamp, kind = body.cells[_find(body.headings, _TIME)[0]], body.cells[types]
    turn = stamp.groupby([stamp, kind]).cumcount()
    row = stamp.index.to_series().groupby([stamp, turn]).transform("min")
    long = pd.DataFrame({"step": row, "type": kind, "mw": _output(body, [column])[column]})
    return long.pivot(index="step", columns="type", values="mw")


def _output(body: Sheet, columns: list[int]) -> pd.DataFrame:
    """Output in MW. `n/e`, not expected, is zero for a type that has no plants at the time."""
    output = read_numbers(body, columns)
    # Hours that have not come yet are `n/e` too, and stay missing.
    known = output.notna().any(axis="columns")
    reported = known[::-1].cummax()[::-1]
    for at in columns:
        if output[at].notna().any():
            output[at] = output[at].mask(reported & (body.cells[at] == "n/e"), 0)
    return output


def _record(body: Sheet, values: pd.Series, zone: str) -> Record:
    time = _find(body.headings, _TIME)[0]
    text = body.cells[time]
    # The old generation export names its clock after each stamp instead of in the heading.
    clock = named_clock(body.labels[time])
    if clock is None:
        clock = named_clock(text.iloc[0])
    stamps = read_stamps(body, time, order="dmy")
    return Record(
        body, time, stamps, CENTRAL_EUROPE if clock is None else clock, values.to_frame(zone)
    )
