"""Electrolyser stacks that are paid for when their hours run out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from h2supply.appraisal.steps import ROUNDING_YEARS, Step
from h2supply.supply.data.existing import Place

_ROUNDING = 1e-9  # of a stack's life


@dataclass
class _Vintage:
    """An electrolyser that a step has built, and the state of its stacks."""

    place: Place
    mw: float
    built: int | None  # the calendar year
    life_years: float
    age_years: float = 0
    worn: float = 0  # the share of its present stacks' hours

    def run_for_a_year(self, wear: float) -> int:
        """Use up this share of a stack's hours, and return how often the stacks are replaced.

        An electrolyser that is bought again comes with new stacks.
        """
        replaced, left_years = 0, 1.0
        while left_years > ROUNDING_YEARS:
            if self.age_years > self.life_years - ROUNDING_YEARS:
                self.age_years = self.worn = 0
            years = min(left_years, self.life_years - self.age_years)
            self.worn += wear * years
            # Stacks that last just to the end of this time are replaced only if it runs on.
            due = max(ceil(self.worn - _ROUNDING) - 1, 0)
            self.worn -= due
            self.age_years += years
            replaced, left_years = replaced + due, left_years - years
        return replaced


def stacks_eur(steps: Sequence[Step], shares_sold: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the EUR in each year of the even wear cost, and of the replacements in its place.

    Both are for the electrolysers that the steps build. The hours of older ones are not known, so
    those keep their wear cost. A plant's vintages all run for the same full-load hours.
    """
    wear_eur, replaced_eur = np.zeros((2, len(shares_sold)))
    vintages: list[_Vintage] = []
    for step in steps:
        plan, unit = step.plan, step.plan.problem.supply.electrolyser
        vintages = [*(each for each in vintages if _is_kept(each, step)), *_built_in(step)]
        uses = {plan.places[name]: use for name, use in plan.uses.items()}
        for vintage in (each for each in vintages if each.place in uses):
            use = uses[vintage.place]
            running_mwh = use.flows.running_mwh or use.made_kg * unit.kwh_per_kg / 1000
            full_load_hours = running_mwh / use.capacity_mw
            price_eur = 1000 * vintage.mw * unit.stack_eur_per_kw
            for year in range(step.start + 1, step.end + 1):
                wear = shares_sold[year] * full_load_hours / unit.stack_hours
                wear_eur[year] += price_eur * wear
                replaced_eur[year] += price_eur * vintage.run_for_a_year(wear)
    return wear_eur, replaced_eur


def _is_kept(vintage: _Vintage, step: Step) -> bool:
    blocks = step.plan.problem.blocks.get(vintage.place, ())
    return any(block.built == vintage.built for block in blocks)


def _built_in(step: Step) -> Iterator[_Vintage]:
    supply = step.plan.problem.supply
    for name, use in step.plan.uses.items():
        if (mw := float(use.technology.electrolyser_mw(use.added_kg_per_day))) > 0:
            place = step.plan.places[name]
            yield _Vintage(place, mw, supply.year, supply.electrolyser.lifetime_years)
