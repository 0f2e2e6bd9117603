"""The stations, vehicles, tanks and pipelines that an earlier year of a build-out leaves.

Each is paid for until its life ends. What is then in use is renewed, like for like.
"""

from dataclasses import dataclass
from typing import IO

import numpy as np
import pandas as pd

from h2supply import files

# A `station` and its `buffer` stand at a `place`, and a `pipeline` leads there from a `source`. A
# `tank` stands at a place too, and its source is the kind of its plant. The rest serve all places.
KEY = ["asset", "carrier", "place", "source"]
AMOUNTS = ["quantity", "investment_eur", "eur_per_year"]
COLUMNS = [*KEY, "component", "built", "lifetime_years", *AMOUNTS, "in_use", "year"]


@dataclass(frozen=True, eq=False)
class Standing:
    rows: pd.DataFrame  # in the `COLUMNS`
    renewed_eur: pd.Series  # since the earlier year, by component
    since: float

    @property
    def quantities(self) -> pd.Series:
        return self.rows.groupby(KEY)["quantity"].sum()


def read_assets(path: files.PathLike | IO[bytes]) -> pd.DataFrame:
    table = files.read_csv(path, (*KEY, "component"))
    return table.astype(dict.fromkeys(KEY, "str") | dict.fromkeys(COLUMNS[5:], float)).fillna(
        dict.fromkeys(KEY, "")
    )


def standing_in(year: float, earlier: pd.DataFrame, keeps_stations: bool = False) -> Standing:
    """Return the assets of an earlier plan that stand in this year, and what renewals cost.

    An asset whose life ends in this very year is gone, and the plan is free to do without it. With
    `keeps_stations`, a station is renewed then too, and whether or not it is in use.
    """
    life, is_kept = earlier["lifetime_years"], (earlier["asset"] == "station") & keeps_stations
    lives = (year - earlier["built"]) / life
    renewals = np.ceil(lives + np.where(is_kept, 1e-9, -1e-9)).sub(1).clip(lower=0)
    rows = earlier.assign(built=earlier["built"] + renewals * life)
    rows[AMOUNTS] = rows[AMOUNTS].mul(
        rows["in_use"].where((renewals > 0) & ~is_kept, 1), axis="index"
    )
    renewed_eur = (rows["investment_eur"] * renewals).groupby(rows["component"]).sum()
    stands = (rows["built"] + life > year + 1e-9) & (rows["quantity"] > 0)
    return Standing(rows[stands].reset_index(drop=True), renewed_eur, earlier["year"].max())
