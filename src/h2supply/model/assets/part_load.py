"""Stacks that run below full load, where they use less power for each kg.

So many MW of stacks, r, run at each load x of the curve. The rest of the electrolysis is at full
load, as `electrolyser` takes all of it to be. This module adds the difference:

    Σ x r ≤ electrolysis
    running = electrolysis + Σ (1 − x) r ≤ capacity
    made further = Σ x r (1 / MWh per kg at x − 1 / MWh per kg at full load)
"""

from functools import reduce
from operator import add
from typing import Any

import numpy as np

from h2supply.model.parts import Asset, Site, Values
from h2supply.model.rules import OperatingRules


class PartLoad(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return bool(rules.options.mwh_per_kg_by_load)

    def add_to(self, site: Site) -> None:
        loads = site.rules.options.mwh_per_kg_by_load
        at_part_load_mw = reduce(add, (load * site.add_hourly(stacks_at(load)) for load in loads))
        site.add_constraint("part_load_within_power", at_part_load_mw <= site["electrolysis_mw"])
        running = running_mw(site.rules, site.variables)
        site.add_constraint("running_within_capacity", running <= site.capacity_mw)
        for load, kg_per_mw in further_kg_per_mw(site.rules).items():
            site.hydrogen_kg.append(kg_per_mw * site[stacks_at(load)].sum("hour"))

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        made_kg = values(site["electrolysis_mw"]) / site.rules.electrolysis_mwh_per_kg
        for load, kg_per_mw in further_kg_per_mw(site.rules).items():
            made_kg = made_kg + kg_per_mw * values(site[stacks_at(load)])
        return {"production_kg": made_kg}


def stacks_at(load: float) -> str:
    """Return the name of the variable for the MW of stacks that run at this load."""
    return f"stacks_at_{load:g}_mw"


def running_mw(rules: OperatingRules, hourly: Any) -> Any:
    """Return the MW of stacks that run, from the variables or their values by name."""
    loads = rules.options.mwh_per_kg_by_load
    below_full = ((1 - load) * hourly[stacks_at(load)] for load in loads)
    return reduce(add, below_full, 1 * hourly["electrolysis_mw"])


def further_kg_per_mw(rules: OperatingRules) -> dict[float, float]:
    """Return by load what a MW of stacks makes in an hour, beyond its power's kg at full load."""
    return {
        load: load * (1 / mwh_per_kg - 1 / rules.electrolysis_mwh_per_kg)
        for load, mwh_per_kg in rules.options.mwh_per_kg_by_load.items()
    }
