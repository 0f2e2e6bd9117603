"""Deprecated: facility location for one carrier, in dense matrices. See `choices` and `milp`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from typing_extensions import deprecated

from h2supply.config.common import Solver
from h2supply.facility_location.curve import Curve, through
from h2supply.facility_location.instance import ONSITE as ONSITE
from h2supply.facility_location.instance import Choices, Links
from h2supply.facility_location.milp import best_sources


@dataclass(frozen=True, eq=False)
class Location:
    """Sites and stations by position. An infinite cost marks an option that does not exist."""

    demand: np.ndarray
    delivery_eur: np.ndarray  # site × station
    onsite_eur: np.ndarray
    fixed_eur: float
    zones: np.ndarray  # of the sites
    curves: dict[str, Curve]
    levels: dict[str, pd.Series] | None = None  # the true cost at each attainable load

    @cached_property
    def choices(self) -> Choices:
        curves = self.curves | {z: through(cost.items()) for z, cost in (self.levels or {}).items()}
        site, station = np.nonzero(np.isfinite(self.delivery_eur))
        return Choices(
            self.demand,
            self.onsite_eur,
            Links(site, station, self.delivery_eur[site, station]),
            site=np.arange(len(self.zones)),
            opening_eur=np.zeros(len(self.zones)),
            curve=pd.Index(curves).get_indexer(self.zones),
            curves=list(curves.values()),
            fixed_eur=self.fixed_eur,
        )

    def sites_of(self, sources: np.ndarray) -> np.ndarray:
        return np.where(sources == ONSITE, ONSITE, self.choices.links.candidate[sources])


@deprecated("Use h2supply.supply.milp.best_sources.")
def choose_sources(
    location: Location, allowed: np.ndarray, settings: Solver
) -> tuple[np.ndarray, float, bool]:
    choices, links = location.choices, location.choices.links
    rows = [
        (link, piece)
        for link in np.flatnonzero(allowed[links.candidate, links.station])
        for piece in range(len(choices.curves[choices.curve[links.candidate[link]]].convex_pieces))
    ]
    sources, *outcome = best_sources(
        choices, pd.DataFrame(rows, columns=["link", "piece"]), settings
    )
    return location.sites_of(sources), outcome[0], bool(outcome[1])
