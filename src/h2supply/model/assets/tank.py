"""A tank, which carries hydrogen from one period to the next, and from the last to the first.

withdrawn = (1 − boil-off) × the level before − level
level ≤ size
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from h2supply.model.parts import Asset, Site, Values, before
from h2supply.model.rules import OperatingRules

if TYPE_CHECKING:
    from linopy import LinearExpression, Variable


class Tank(Asset):
    sizes: ClassVar = {"tank_kg": "storage_kg"}

    def is_used(self, rules: OperatingRules) -> bool:
        return rules.boil_off is not None

    def add_to(self, site: Site) -> None:
        level = site.add_variable("level_kg", site.rules.periods)
        size = site.add_variable("tank_kg", upper=site.rules.options.tank_max_kg)
        site.add_constraint("level_within_tank", level <= size)
        withdrawn = withdrawn_kg(level, site.rules.boil_off or 0)
        site.hydrogen_kg.append(withdrawn)
        if site.rules.converts_at_most:  # The tank holds liquid, so filling it takes the liquefier.
            converted_kg = site.demand_kg - site["unmet_kg"] - withdrawn
            most_kg = site.throughput_kg_per_day * site.rules.converts_at_most
            site.add_constraint("day_within_conversion", converted_kg <= most_kg)

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        """Return the tank's level in each period, and its size, in kg.

        A tank that costs nothing could have any size, so the highest level stands for its size.
        """
        level_kg = values(site["level_kg"])
        return {"level_kg": level_kg, "tank_kg": level_kg.max(axis=-1)}


def withdrawn_kg(level: Variable, boil_off: float, period: str = "period") -> LinearExpression:
    """Return the kg that the tank gives out in each period, which is negative while it fills.

    `period` names the dimension along which the periods run.
    """
    return (1 - boil_off) * before(level, period) - level
