"""Plants that stand already: a result's own table, or a user's list."""

import logging
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike
from h2supply.readers.geodata.points import LAT, LON, point_sheet
from h2supply.readers.geodata.shapes import is_gis
from h2supply.readers.summary import counted, number, tell
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, key, present
from h2supply.readers.tables.measures import MW
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate

log = logging.getLogger(__name__)


def _optional(name: str, *aliases: str, maximum: float | None = None) -> Column:
    return Column(name, "number", aliases, required=False, minimum=0, maximum=maximum)


def _dated(*events: str) -> list[str]:
    return [
        form.format(e)
        for e in events
        for form in ("{}", "{} year", "year {}", "{} date", "date {}")
    ]


_NAMES = ("site", "site_name", "plant", "station", "namn", "plant_name", "project_name", "project")
_TOWNS = ("location", "city", "town", "place")
_SIZES = (
    "capacity",
    "size",
    "power",
    "electrolyser_capacity",
    "electrolyzer_capacity",
    "installed_capacity",
    "normalised_capacity",
    "normalized_capacity",
    "p_nom",
)
_STARTS = _dated("built", "commissioned", "commissioning", "online", "start", "startup", "in")
_ENDS = _dated("retired", "retirement", "closed", "closure", "end", "out", "decommissioned")
_ENDS += _dated("decommissioning", "decommission", "decomission")
_COLUMNS = (
    Column("name", aliases=(*_NAMES, *_TOWNS)),
    Column("capacity_mw", "number", _SIZES, minimum=0, allow_empty=True, measure=MW, by_unit=True),
    Column("kind", required=False),
    Column("carrier", required=False),
    Column("built", "integer", (*_STARTS, "year"), False, False, 1900, 2200),
    _optional("lifetime_years", "lifetime", maximum=200),
    _optional("electrolyser_eur_per_year"),
    _optional("conversion_eur_per_year"),
    Column("retired", "integer", _ENDS, False, False, 1900, 2200),
    Column("status", aliases=("stage", "project_status", "project_stage"), required=False),
    Column("location", aliases=_TOWNS, required=False),
    *(replace(column, required=False) for column in (LAT, LON)),
    Column("zone", required=False),
    Column("country", required=False),
    _optional("capacity_kg_per_day"),  # of a source
)
_OF_RESULTS = (_optional("added_mw"), _optional("storage_kg"), _optional("contracted_mw"))
# The first that fits. Any other status, such as a concept or a study, is `other`.
_STATUS = {
    "closed": r"decomm?is|retired|closed|shut|dismantl|mothball|nedlag|stillgelegt",
    "other": r"\b(not|non|pre|before)\b|inactive|plan|cancel|on hold",
    "building": r"constr|\bfid\b|being built|commissioning|\bbau\b|bygg",
    "operating": r"opera|service|running|on-?line|commissioned|active|exist|built|demo"
    r"|drift|betrieb",
}


def is_existing(sheet: Sheet) -> bool:
    return has_columns(sheet, _COLUMNS)


def read_existing(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return the existing plants, with a row per vintage that has `name` and `capacity_mw`.

    A plant built in steps has several rows. A `status` is `operating`, `building`, `closed` or
    `other`. A result's plants.csv stands for the blocks.csv beside it, as long as the two agree,
    and for the plants of its industrial offtakers.
    """
    table, of_works = _blocks(path, reading), Path(path).parent / "works" / "plants.csv"
    if Path(path).name == "plants.csv" and of_works.is_file():
        table = pd.concat([table, _blocks(of_works, DEFAULT_READING)])
    plants = counted(len(table[["name", "kind"]].drop_duplicates()), "existing plants")
    by_status = table.groupby("status")["capacity_mw"].sum()
    states = ", ".join(f"{number(mw)} {status}" for status, mw in by_status.items())
    tell([path], plants, f"{number(_electrolysers(table)['capacity_mw'].sum())} MW", states)
    return table[[column.name for column in _COLUMNS]].reset_index(drop=True)


def _blocks(path: PathLike, reading: Reading) -> pd.DataFrame:
    table, beside = _table(path, reading), Path(path).with_name("blocks.csv")
    if table[["storage_kg", "contracted_mw"]].gt(0).any(axis=None):
        log.info(
            "%s: its plants stay, but the sizes of their tanks and PPAs are chosen anew.", path
        )
    if Path(path).name == "plants.csv" and beside.is_file():
        if _agree(table, blocks := _table(beside, DEFAULT_READING)):
            table = _with_sources_in_kg(blocks, table)
        else:
            log.warning(
                f"{beside}: is not used, since it has other plants or sizes than {path}. When the "
                "plants were built, and what they cost then, is therefore not known."
            )
    if table["added_mw"].notna().any():
        added = table["added_mw"].fillna(0).clip(upper=table["capacity_mw"])
        parts = table["capacity_mw"] - added, added
        sized = (table.assign(capacity_mw=mw)[mw > 1e-8] for mw in parts)
        table = pd.concat([*map(_electrolysers, sized), table[table["kind"] == "source"]])
    return table


def _with_sources_in_kg(blocks: pd.DataFrame, plants: pd.DataFrame) -> pd.DataFrame:
    """Return the vintages with the capacity of sources in kg per day.

    Format 3 gave a source's vintages in MW. They share out the kg per day that its plant has.
    """
    in_mw = (blocks["kind"] == "source") & blocks["capacity_kg_per_day"].isna()
    sources = plants[plants["kind"] == "source"].groupby("name")["capacity_kg_per_day"].sum()
    mw = blocks["capacity_mw"].where(in_mw)
    kg_per_day = blocks["name"].map(sources) * mw / mw.groupby(blocks["name"]).transform("sum")
    return blocks.assign(
        capacity_mw=blocks["capacity_mw"].mask(in_mw, 0),
        capacity_kg_per_day=blocks["capacity_kg_per_day"].fillna(kg_per_day.astype(float)),
    )


def _electrolysers(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["kind"] != "source"]


def _table(path: PathLike, reading: Reading) -> pd.DataFrame:
    columns = (*_COLUMNS, *_OF_RESULTS)
    sheet = point_sheet(path, reading) if is_gis(path) else read_sheet(path, reading, is_existing)
    body, positions = locate(sheet, columns)
    is_of_results = "kind" in positions  # Such a table lacks no column, so none is suggested.
    present(body, () if is_of_results else (*_COLUMNS[2:6], *_COLUMNS[8:10]), columns)
    cells = body.cells.copy()
    for at in (positions[name] for name in ("built", "retired") if name in positions):
        # As in 2027-03-01 or Q1 2027. A word like TBD is no year.
        year = cells[at].str.extract(r"(?<!\d)([12]\d{3})(?!\d)", expand=False)
        cells[at] = year.fillna(cells[at].where(cells[at].str.contains(r"\d"), ""))
    table = convert(replace(body, cells=cells), positions, columns)
    if "status" not in positions:
        body.refuse(table["capacity_mw"].isna(), positions["capacity_mw"], "the value is missing.")
    else:
        table["status"] = table["status"].fillna("").map(_status)
    return table.assign(
        **{name: table[name].map(key, na_action="ignore") for name in ("kind", "carrier")}
    )


def _status(text: str) -> str:
    return next(
        (name for name, words in _STATUS.items() if re.search(words, text.lower())), "other"
    )


def _agree(plants: pd.DataFrame, blocks: pd.DataFrame) -> bool:
    """Return whether the plants and their vintages agree on each plant's size and kind.

    They must also agree on its carrier, where the plants state one.
    """
    keys = ["name", *(each for each in ("kind", "carrier") if plants[each].notna().all())]
    one, other = (_electrolysers(t).groupby(keys)["capacity_mw"].sum() for t in (plants, blocks))
    return one.index.equals(other.index) and np.allclose(one, other, rtol=1e-8)
