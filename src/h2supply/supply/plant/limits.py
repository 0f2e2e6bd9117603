"""How small and how large a plant may be."""

from dataclasses import dataclass
from math import inf

import numpy as np

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.industry import UNLIMITED_MW
from h2supply.supply.data.problem import Problem


@dataclass(frozen=True)
class Limits:
    """What a plant may be, in kg per hour."""

    smallest: float
    largest: float
    min_output: float
    usable: float = inf  # A source may sell less than the steps that stand there could take.


def limits_at(problem: Problem, kind: str, name: str | None = None) -> Limits:
    """Of a `central` or `onsite` plant at that site or station, or at one without limits."""
    supply, places = problem.supply, problem.sites if kind == "central" else problem.stations

    def own(column: str) -> float:
        return float(places.get(column, {}).get(name, np.nan))

    smallest_mw, usable_mw = problem.least_mw(kind, name or ""), inf
    if problem.kind_at(kind, name or "") == "source":
        sold_mw = own("max_kg_per_day") / HOURS_PER_DAY * problem.mw_per_kg_per_h
        largest_mw = usable_mw = float(np.fmin(UNLIMITED_MW, sold_mw))
    elif kind == "central":
        largest_mw = np.fmin(supply.central.max_mw, own("max_mw") - np.nan_to_num(own("own_mw")))
    else:
        largest_mw = np.fmin(supply.onsite.max_mw * problem.units.get(name, 1), own("max_mw"))
    output_mw = getattr(supply, kind).min_output_mw if supply.minimum_output else 0
    sizes_mw = (max(smallest_mw, output_mw), max(largest_mw, smallest_mw), output_mw, usable_mw)
    return Limits(*(mw / problem.mw_per_kg_per_h for mw in sizes_mw))
