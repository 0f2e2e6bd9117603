"""How small and how large a plant may be."""

from dataclasses import dataclass

import numpy as np

from h2supply.supply.data.problem import Problem


@dataclass(frozen=True)
class Limits:
    """What a plant may be, in kg per hour."""

    smallest: float
    largest: float
    min_output: float


def limits_at(problem: Problem, kind: str, name: str | None = None) -> Limits:
    """Of a `central` or `onsite` plant at that site or station, or at one without limits."""
    supply, standing_mw = problem.supply, problem.existing_mw(kind, name) if name is not None else 0
    if kind == "central":
        smallest_mw = standing_mw or supply.central.min_mw
        largest_mw = np.fmin(
            supply.central.max_mw, problem.sites.get("max_mw", {}).get(name, np.nan)
        )
    else:
        smallest_mw, largest_mw = standing_mw, supply.onsite.max_mw * problem.units.get(name, 1)
    output_mw = getattr(supply, kind).min_output_mw if supply.minimum_output else 0
    sizes_mw = (max(smallest_mw, output_mw), max(largest_mw, smallest_mw), output_mw)
    return Limits(*(mw / problem.mw_per_kg_per_h for mw in sizes_mw))
