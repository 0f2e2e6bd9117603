"""People per municipality or region, from Statistics Sweden (SCB) or a plain table."""

import logging
import re

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike, from_text
from h2supply.readers.summary import tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, key, matches
from h2supply.readers.tables.numbers import is_number, read_numbers
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

log = logging.getLogger(__name__)

_TOTALS = ("total", "totalt", "sum", "summa", "riket")
_NAME = Column(
    "name",
    aliases=("kommunnamn", "municipality", "kommun", "region", "county", "län", "namn", "area"),
    unique=True,
)
_PEOPLE = Column(
    "population", "number", ("folkmängd", "befolkning", "inhabitants", "people", "pop"), minimum=0
)
_YEAR = Column("year", "integer", ("år",), required=False)
_YEAR_HEADING = re.compile(r"(?:\D+ )?((?:19|20)\d\d)")
_CODED_NAME = r"^(?P<code>\d{2}|\d{4}) +(?P<name>\D.*)"


def read_population(
    path: PathLike, reading: Reading = DEFAULT_READING, year: int | None = None
) -> pd.Series:
    """Return `population` by `name`, in `year` or else the latest year of the file.

    Where SCB mixes country, counties and municipalities, only the smallest units are kept.
    """
    sheet = read_sheet(path, reading, lambda s: _is_list(s) or _year_header(s) is not None)
    if (header := sheet.find_row(_is_annual_report)) is not None:
        people = _annual_report(sheet, header, year)
    elif not _is_list(sheet) and (header := _year_header(sheet)) is not None:
        people = _by_year(sheet, header, year)
    else:
        people = _plain(sheet, year)
    totals = people.index.map(key).isin(_TOTALS)
    if totals.any() and not totals.all():
        log.warning("%s: left out '%s' as a sum of the other rows.", path, people.index[totals][0])
        people = people[~totals]
    tell([path], f"population of {len(people):,} areas", f"{people.sum():,.0f} people")
    return people.rename("population").rename_axis("name")


def _is_list(sheet: Sheet) -> bool:
    return has_columns(sheet, [_NAME, _PEOPLE])


def _is_annual_report(row: list[str]) -> bool:
    return [key(cell) for cell in row[:3]] == ["kommun", "kommunnamn", "folkmangd"]


def _year_header(sheet: Sheet) -> int | None:
    """Return the number of the header row if it has a column per year, and otherwise None."""
    for number, row in sheet.top.items():
        years = sum(bool(_YEAR_HEADING.fullmatch(cell)) for cell in row)
        if matches(row, _NAME) and sum(map(bool, row)) > 1:
            return number if years else None
        if years > 1:
            return number
    return None


def _choose_year(sheet: Sheet, years: list[int], year: int | None) -> int:
    if year is not None and year not in years:
        span = f"{min(years)} to {max(years)}" if len(set(years)) > 1 else str(years[0])
        raise sheet.error(f"has no population for {year}, only for {span}.")
    return max(years) if year is None else year


def _plain(sheet: Sheet, year: int | None) -> pd.Series:
    body, positions = locate(sheet, [_NAME, _PEOPLE, _YEAR])
    years = convert(body, positions, [_YEAR])["year"]
    if years.notna().any():
        body.refuse(years.isna(), positions["year"], "the year is missing.")
        body = body.keep(years == _choose_year(sheet, years.tolist(), year))
    return convert(body, positions, [_NAME, _PEOPLE]).set_index("name")["population"]


def _annual_report(sheet: Sheet, header: int, year: int | None) -> pd.Series:
    """Return the population by municipality from SCB's "Folkmängd i riket, län och kommuner".

    That report has a code, a name and the number of people at the end of one year.
    """
    titles = " ".join(title for _, title in sheet.titles(header))
    if stated := re.search(r"(?:19|20)\d\d", titles):
        _choose_year(sheet, [int(stated[0])], year)
    body = sheet.below(header)
    # A spreadsheet drops the leading zero, which leaves three digits to a municipality.
    body = body.keep(body.cells[0].str.fullmatch(r"\d{3,4}"))
    if body.cells.empty:
        raise sheet.error("no row has the code of a municipality.", header)
    table = convert(body, {"name": 1, "population": 2}, [_NAME, _PEOPLE])
    return table.set_index("name")["population"]


def _by_year(sheet: Sheet, header: int, year: int | None) -> pd.Series:
    """Return the population by name from a table that has a column per year.

    SCB's time series and the exports of its database are laid out like this.
    """
    body = sheet.below(header)
    found = {at: _YEAR_HEADING.fullmatch(heading) for at, heading in body.labels.items()}
    years = {int(match[1]): at for at, match in found.items() if match}
    column = years[_choose_year(sheet, list(years), year)]
    name = next(iter(matches(body.headings, _NAME)), 0)
    numeric = body.cells[list(years.values())].apply(is_number).any(axis="columns")
    if not numeric.any():
        raise sheet.error("there are no numbers under the header.", header)
    body = body.keep(numeric[::-1].cummax()[::-1])  # notes follow the last row of numbers
    coded = body.cells[name].str.extract(_CODED_NAME)
    digits = coded["code"].str.len().mask(coded["code"] == "00", 1)
    body = body.keep(~(digits < digits.max()))
    names = coded["name"].fillna(body.cells[name].map(from_text))[body.cells.index]
    people = read_numbers(body, [column], beside=list(years.values()))[column]
    body.refuse(names == "", name, "the name is missing.")
    body.refuse(
        names.duplicated(),
        name,
        "{} has several rows. Export one total per region, not split by age, sex or the like.",
    )
    body.refuse(~(people >= 0), column, "{} is not a number of people.")
    return people.set_axis(names)
