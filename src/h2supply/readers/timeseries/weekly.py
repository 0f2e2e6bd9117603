"""Weekly hydro data: Nord Pool's reservoir content and the inflow of the PECD."""

from pathlib import Path

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.readers.summary import number, tell
from h2supply.readers.tables.habits import without_totals
from h2supply.readers.tables.headings import Column
from h2supply.readers.tables.numbers import read_numbers
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.source import Paths, as_paths
from h2supply.readers.tables.table import data_rows, read_table
from h2supply.readers.words.zones import respell, zone_name

_WEEK_AND_YEAR = r"^(?P<week>\d\d?)\W+(?P<year>\d\d)$"
_INFLOW = (
    Column("zone"),
    Column("year", "integer"),
    Column("week", "integer", minimum=1, maximum=53),
    Column(
        "inflow_gwh",
        "number",
        ("Cumulated inflow into reservoirs per week in GWh",),
        allow_empty=True,
    ),
)


def read_reservoirs(paths: Paths, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return the reservoir content in GWh by `year` and `week`, with a column per country."""
    files = as_paths(paths)
    tables = [_reservoirs(read_sheet(path, reading)) for path in files]
    return _by_week(pd.concat(tables), "content_gwh", files)


def read_inflow(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return the inflow to the reservoirs in GWh by `year` and `week`, with a column per zone."""
    table = read_table(path, _INFLOW, reading)
    return _by_week(table.assign(zone=respell(table["zone"])), "inflow_gwh", [Path(path)])


def _reservoirs(sheet: Sheet) -> pd.DataFrame:
    header = sheet.find_row(lambda row: not row[0] and any(row[1:]))
    titles = "" if header is None else " ".join(title for _, title in sheet.titles(header))
    if header is None or "reservoir in gwh" not in titles.lower():
        raise sheet.error("is not Nord Pool's weekly 'Hydro reservoir in GWh'.")
    body = without_totals(data_rows(sheet, header))
    weeks = body.cells[0].str.extract(_WEEK_AND_YEAR).astype(float)
    body.refuse(~weeks["week"].between(1, 53), 0, "{} is not a week and year like 02 - 20.")
    weeks["year"] += 2000 - 100 * (weeks["year"] >= 70)
    content = read_numbers(body, list(body.labels)).rename(columns=body.labels)
    table = weeks.astype(int).join(content.rename(columns=zone_name))
    return table.melt(["year", "week"], var_name="zone", value_name="content_gwh")


def _by_week(table: pd.DataFrame, values: str, files: list[Path]) -> pd.DataFrame:
    table = table.dropna().drop_duplicates()
    clashes = table[table.duplicated(["zone", "year", "week"])]
    if len(clashes):
        weeks = listing(
            f"{row.zone} in week {row.week} of {row.year}" for row in clashes.itertuples()
        )
        raise InputError(f"{listing(files)}: conflicting duplicates for {weeks}.")
    wide = table.pivot(index=["year", "week"], columns="zone", values=values)
    tell(
        files,
        f"weekly {values.removesuffix('_gwh')} of {listing(wide)}",
        "GWh",
        f"{table['year'].min()} to {table['year'].max()}",
        f"mean {listing(map(number, wide.mean()))}",
    )
    return wide.sort_index().rename_axis(columns=None)
