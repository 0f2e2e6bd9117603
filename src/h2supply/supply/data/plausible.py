"""Holding a table of distances against the straight lines, and against a truck's speed."""

import logging

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.errors import listing
from h2supply.readers.tables.measures import HOURS, KM

logger = logging.getLogger(__name__)

_DETOUR = (0.95, 6)  # a way over the straight line
_SLACK_KM = 2  # since positions are rough
_KM_PER_H = (8, 140)
_LIKELY = {
    "distance_km": {"metres": KM["m"], "miles": KM["mi"]},
    "driving_h": {"minutes": HOURS["min"], "seconds": HOURS["s"]},
}


def in_likely_units(
    table: pd.DataFrame,
    sites: pd.DataFrame,
    stations: pd.DataFrame,
    unstated: set[str],
    source: str,
) -> pd.DataFrame:
    """Return the distances, with any column that is clearly in another unit converted.

    Only a column that states no unit is converted. Every implausible value draws a warning.
    """
    ends = sites.loc[table["site"]], stations.loc[table["station"]]
    degrees = (end[axis].to_numpy() for end in ends for axis in ("lat", "lon"))
    straight_km = pd.Series(geo.great_circle_km(*degrees), table.index)

    def held(name: str, least: pd.Series, most: pd.Series, against: str) -> pd.Series:
        values = table[name]
        judged = (straight_km > _SLACK_KM) & (values > 0) & least.notna()

        def share_fitting(worth: float) -> float:
            return (values * worth).between(least, most)[judged].mean()

        unit = max(_LIKELY[name], key=lambda unit: share_fitting(_LIKELY[name][unit]))
        if share_fitting(1) < 0.5 <= share_fitting(_LIKELY[name][unit]):
            lead = f"{source}: held against {against}, its {name} seems to be in {unit}"
            if name not in unstated:
                logger.warning(f"{lead}. It is read as the file states it: check its heading.")
                return values
            logger.warning(f"{lead}, and is read so. State the unit in its heading.")
            values = values * _LIKELY[name][unit]
        if len(odd := table[(values < least) | (values > most)]):
            pairs = listing(odd["site"].astype(str) + " to " + odd["station"].astype(str), 3)
            first = odd.index[0]
            logger.warning(
                f"{source}: held against {against}, {name} cannot be true from {pairs}. The first "
                f"is {values[first]:.4g}, where {max(least[first], 0):.3g} to "
                f"{most[first]:.4g} is plausible."
            )
        return values

    shortest, longest = (straight_km * share for share in _DETOUR)
    km = held("distance_km", shortest - _SLACK_KM, longest + 50, "the straight lines")
    by_road = km.where(np.nan_to_num(table["ferry_km"]) == 0)
    slowest, fastest = _KM_PER_H
    speeds = f"speeds of {slowest} to {fastest} km/h"
    hours = held("driving_h", by_road / fastest - 0.01, by_road / slowest + 0.25, speeds)
    return table.assign(distance_km=km, driving_h=hours)
