"""How small and how large a plant may be."""

from dataclasses import dataclass
from math import inf

import numpy as np

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.data.industry import UNLIMITED_KG_PER_DAY, UNLIMITED_MW
from h2supply.supply.data.offtakers import WORKS
from h2supply.supply.data.problem import Problem


@dataclass(frozen=True)
class Limits:
    """The limits on a plant's capacity and output, in kg per hour."""

    smallest: float
    largest: float
    min_output: float
    usable: float = inf  # A source may sell less than the steps that stand there could take.


def limits_at(problem: Problem, kind: str, name: str | None = None) -> Limits:
    """Return the limits of a `central` or `onsite` plant at the named place.

    Without a name, they are those of a place that has no limits of its own.
    """
    supply, places = problem.supply, problem.places_of(kind)

    def own(column: str) -> float:
        return float(places.get(column, {}).get(name, np.nan))

    smallest = problem.least_kg_per_day(kind, name or "") / HOURS_PER_DAY
    match problem.kind_at(kind, name or ""):
        case "source":
            sold = float(np.fmin(UNLIMITED_KG_PER_DAY, own("max_kg_per_day"))) / HOURS_PER_DAY
            return Limits(smallest, max(sold, smallest), min_output=0, usable=sold)
        case _ if problem.offtake is WORKS:
            largest_mw = np.fmin(UNLIMITED_MW, own("max_mw"))
        case "extension" if np.isnan(own("own_mw")):  # The works has no plant to extend.
            largest_mw = 0
        case "onsite":
            units = problem.units.get(name) or problem.idle_units.get(name, 1)
            largest_mw = np.fmin(supply.onsite.max_mw * units, own("max_mw"))
        case _:
            left_mw = own("max_mw") - np.nan_to_num(own("own_mw"))  # beside a works' own plant
            largest_mw = np.fmin(supply.central.max_mw, left_mw)
    output_mw = getattr(supply, kind).min_output_mw if supply.minimum_output else 0
    largest, min_output = (float(mw) / problem.mw_per_kg_per_h for mw in (largest_mw, output_mw))
    return Limits(max(smallest, min_output), max(largest, smallest), min_output)
