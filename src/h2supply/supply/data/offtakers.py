"""Those who take hydrogen: refuelling stations, and works, which are industrial offtakers.

One core plans for both. They differ by the data here, and by their plants and modes in `carriers`.
"""

from dataclasses import dataclass

import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.network import Network


@dataclass(frozen=True)
class Offtake:
    """How one kind of offtaker takes its hydrogen."""

    plural: str  # in messages and reports
    balance_h: int  # the hours over which what is made must meet what is taken
    has_own_tank: bool  # whatever the settings say of storage
    size_limit: str  # what limits a plant of its own, in messages


STATIONS = Offtake("stations", HOURS_PER_DAY, has_own_tank=False, size_limit="supply.onsite.max_mw")
WORKS = Offtake("works", 1, has_own_tank=True, size_limit="its max_mw")


@dataclass(frozen=True, eq=False)
class Works:
    """A problem's works, and what stands at them already."""

    table: pd.DataFrame  # by name, with `demand_kg_per_day`, `max_mw` and `tank_eur_per_kg`
    existing: pd.DataFrame | None = None  # the blocks of their own plants
    assets: pd.DataFrame | None = None  # their tanks from an earlier year of a build-out
    network: Network | None = None  # the pipes that they may share
