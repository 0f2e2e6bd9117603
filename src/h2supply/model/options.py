"""What a site may have beyond an electrolyser, a tank, PPAs and an unlimited grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np


class OwnGenerator(NamedTuple):
    availability: np.ndarray  # by hour, as a share of its size
    least_mw: float
    most_mw: float


@dataclass(frozen=True, eq=False)
class SiteOptions:
    """Each default leaves its asset out.

    These limits do not scale with the plant, and the assets balance by the hour. So only a works
    has them, and its model is solved at its true size.
    """

    generators: Mapping[str, OwnGenerator] = field(default_factory=dict)
    round_trip_efficiency: float | None = None  # of a battery
    import_mw: float = inf
    export_mw: float = 0
    mwh_per_kg_by_load: Mapping[float, float] = field(default_factory=dict)  # below full load
    min_load: float = 0
    standby_share: float = 0
    heat_share: float = 0
    heat_mw: float = inf
    reserve_shares: Mapping[str, float] = field(default_factory=dict)  # by `up` and `down`
    may_fall_short: bool = False
    tank_max_kg: float = inf
    delivery_h: int = 1

    @property
    def has_own_power(self) -> bool:
        return bool(self.generators) or self.round_trip_efficiency is not None


NO_OPTIONS = SiteOptions()
