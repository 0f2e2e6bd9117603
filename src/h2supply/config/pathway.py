"""A build-out: years that are planned one after the other, each as a scenario."""

from itertools import pairwise
from typing import Any

from h2supply.errors import listing


def in_order(years: dict[int, Any]) -> dict[int, Any]:
    if odd := [year for year in years if not 1900 <= year <= 2200]:
        raise ValueError(f"{odd[0]} is not a year")
    if any(earlier > later for earlier, later in pairwise(years)):
        raise ValueError(
            f"the years are out of order: {listing(years, 12)}. Put the earliest first"
        )
    return years


def step_name(year: int) -> str:
    return f"pathway-{year}"


def afresh_name(year: int) -> str:
    """Return the name of the scenario that plans a pathway's last year afresh.

    That scenario has the same stations, but none of the earlier years' plants.
    """
    return f"{step_name(year)}-afresh"
