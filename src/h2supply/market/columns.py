"""Series in MW whose columns may name any of the zones or connections, and need not name all."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches

import pandas as pd

from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs import named_series
from h2supply.inputs.calendar import study_hours
from h2supply.readers.words.zones import zone_key

logger = logging.getLogger(__name__)

# How alike two names must be for one to count as a misspelling of the other.
_ALIKE = 0.75


def by_zone(name: str, settings: Settings) -> pd.DataFrame:
    """Return the named series in MW over the study's hours, for the zones that its files have."""
    table = _matched(name, settings.region.zones, "zone of the region", settings)
    if table.columns.empty:
        raise InputError(f"series.{name}: its files have none of the region's zones.")
    return table


def by_connection(name: str, directions: Iterable[str], settings: Settings) -> pd.DataFrame:
    """Return the named series in MW over the study's hours, with a column per direction.

    Only those of the `directions`, written `A>B`, that its files have are returned.
    """
    directions = list(directions)
    table = _matched(name, directions, "link or cable", settings)
    if table.columns.empty:
        raise InputError(
            f"market.hourly_limits: no column of the series '{name}' names a connection "
            f"as A>B. Known: {listing(directions, 12) or 'none'}."
        )
    return table


def _matched(name: str, known: list[str], what: str, settings: Settings) -> pd.DataFrame:
    """Return the columns of the named series that have a `known` name, over the study's hours.

    Publishers' files cover more than a model does, so any other column is refused only if it is a
    likely misspelling.
    """
    table = named_series.as_given(name, settings).loc[study_hours(settings.horizon)]
    spelling = {zone_key(each): each for each in known}
    table = table.rename(columns=lambda column: spelling.get(zone_key(column), column))
    lacking = [key for key, each in spelling.items() if each not in table]
    spare = [column for column in table if column not in known]
    for column in spare:
        meant = get_close_matches(zone_key(column), lacking, n=1, cutoff=_ALIKE)
        start, arrow, end = column.partition(">")
        if meant and not (arrow and f"{end}>{start}" in spare):
            raise InputError(
                f"series.{name}: the column '{column}' names no {what}. "
                f"Did you mean '{spelling[meant[0]]}'? If not, remove it."
            )
    if spare:
        without = (
            f" There is none for {listing(map(spelling.get, lacking), 12)}." if lacking else ""
        )
        message = "series.%s: ignored the columns that name no %s: %s.%s"
        logger.warning(message, name, what, listing(spare, 12), without)
    return table[[each for each in known if each in table]]
