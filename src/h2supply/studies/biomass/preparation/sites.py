"""Pre-selecting sites by the torque measure, equation (20)."""

import logging

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.readers.geodata.places import unique_names
from h2supply.studies.biomass.config.geography import Sites

logger = logging.getLogger(__name__)


def torque_km(
    candidates: pd.DataFrame, points: pd.DataFrame, amounts: pd.Series, share: float = 1
) -> pd.Series:
    """Return each candidate's mean straight km to the nearest `share` of the points' amounts."""
    km = geo.distances_km(candidates, points).to_numpy()
    order = km.argsort(axis=1)
    reached = np.minimum(
        amounts[points.index].to_numpy()[order].cumsum(axis=1), share * amounts.sum()
    )
    taken = np.diff(reached, axis=1, prepend=0)
    return pd.Series(np.average(np.sort(km, axis=1), axis=1, weights=taken), candidates.index)


def select_sites(
    fields: pd.DataFrame, cities: pd.DataFrame, places: pd.DataFrame, settings: Sites
) -> pd.DataFrame:
    """Return the site that each search finds: the centre of a city or field with the least torque.

    The table has `lat, lon` by name. A city's centre can lie far from the town that names it, so it
    takes the nearest place's name.
    """
    towns = cities.set_axis(geo.distances_km(cities, places).idxmin(axis="columns"))
    centres = pd.concat([towns, fields])[["lat", "lon"]]
    centres.index = pd.Index(unique_names(centres.index.to_series()), name="name")
    free = centres
    chosen: list[str] = []
    for search in settings.searches:
        if free.empty:
            logger.warning(
                f"biomass.geography.sites.searches: only {len(chosen)} of {len(settings.searches)} "
                "found a site, since no other centre lies spacing_km from those."
            )
            break
        to_straw = torque_km(free, fields, fields["straw_tonnes_per_year"], search.share)
        to_demand = torque_km(free, cities, cities["demand_kg_per_day"], search.share)
        best = (search.straw_weight * to_straw + (1 - search.straw_weight) * to_demand).idxmin()
        chosen.append(best)
        free = free[geo.distances_km(free, centres.loc[[best]])[best] >= settings.spacing_km]
        free = free.drop(best, errors="ignore")
    return centres.loc[chosen]
