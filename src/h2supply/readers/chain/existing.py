"""Plants that stand already: a result's own table, or a user's list."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.files import PathLike
from h2supply.readers.summary import counted, number, tell
from h2supply.readers.tables.sheet import read_sheet
from h2supply.readers.tables.table import Column, convert, has_columns, key, locate, present

log = logging.getLogger(__name__)


def _optional(name: str, *aliases: str, maximum: float | None = None) -> Column:
    return Column(name, "number", aliases, required=False, minimum=0, maximum=maximum)


_COLUMNS = (
    Column("name", aliases=("site", "site_name", "plant", "station", "namn", "location")),
    Column("capacity_mw", "number", ("mw", "size_mw", "power_mw", "capacity"), minimum=0),
    Column("kind", required=False),
    Column("carrier", required=False),
    Column("built", "integer", ("year_built", "year", "commissioned"), False, False, 1900, 2200),
    _optional("lifetime_years", "lifetime", maximum=200),
    _optional("electrolyser_eur_per_year"),
    _optional("conversion_eur_per_year"),
)
_OF_RESULTS = (_optional("added_mw"), _optional("storage_kg"), _optional("contracted_mw"))


def read_existing(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """A row per block, with `name` and `capacity_mw`. A plant built in steps has several.

    A result's plants.csv stands for the blocks.csv beside it, as long as the two agree.
    """
    table, beside = _table(path, reading), Path(path).with_name("blocks.csv")
    if table[["storage_kg", "contracted_mw"]].gt(0).any(axis=None):
        log.info("%s: its plants stay, but their tanks and contracts are chosen anew.", path)
    if Path(path).name == "plants.csv" and beside.is_file():
        if _agree(table, blocks := _table(beside, DEFAULT_READING)):
            table = blocks
        else:
            log.warning(
                f"{beside}: is not used, since it has other plants or sizes than {path}. When the "
                "plants were built, and what they cost then, is therefore not known."
            )
    if table["added_mw"].notna().any():
        added = table["added_mw"].fillna(0).clip(upper=table["capacity_mw"])
        parts = table["capacity_mw"] - added, added
        table = pd.concat(table.assign(capacity_mw=mw)[mw > 1e-8] for mw in parts)
    plants = counted(len(table[["name", "kind"]].drop_duplicates()), "existing plants")
    tell([path], plants, f"{number(table['capacity_mw'].sum())} MW")
    return table[[column.name for column in _COLUMNS]].reset_index(drop=True)


def _table(path: PathLike, reading: Reading) -> pd.DataFrame:
    columns = (*_COLUMNS, *_OF_RESULTS)
    body, positions = locate(read_sheet(path, reading, lambda s: has_columns(s, _COLUMNS)), columns)
    present(body, _COLUMNS[2:6] * ("kind" not in positions), columns)
    table = convert(body, positions, columns)
    return table.assign(
        **{name: table[name].map(key, na_action="ignore") for name in ("kind", "carrier")}
    )


def _agree(plants: pd.DataFrame, blocks: pd.DataFrame) -> bool:
    """On each plant's size and kind, and on its carrier where the plants state one."""
    keys = ["name", *(each for each in ("kind", "carrier") if plants[each].notna().all())]
    one, other = (table.groupby(keys)["capacity_mw"].sum() for table in (plants, blocks))
    return one.index.equals(other.index) and np.allclose(one, other, rtol=1e-8)
