"""The two tiers in turn, at the plants' marginal costs, and then moves that change both."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.facility_location.instance import Instance
from h2supply.facility_location.search import locate
from h2supply.facility_location.tiers.annealing import annealed
from h2supply.facility_location.tiers.network import (
    Cover,
    DepotTier,
    PlantTier,
    TwoTierNetwork,
    TwoTierPlan,
)
from h2supply.solving.deadline import Deadline

logger = logging.getLogger(__name__)

Unmet = Callable[[np.ndarray], Sequence[Cover]]  # the further covers that these depots call for

FIRST_GAP = 0.02  # of the depots at the least prices, which are only a start
_LABEL = "Choosing stations"


def locate_in_tiers(
    network: TwoTierNetwork, settings: Solver, unmet: Unmet = lambda depots: ()
) -> tuple[TwoTierPlan, tuple[Cover, ...]]:
    """Return a good plan for both tiers, and the covers that it had to meet.

    A customer that must be served is left outside only if no way was found to serve it. It raises
    as `locate` does.
    """
    search = _Search(_with_last_resort(network), settings, unmet)
    layout = search.alternated(search.round(network.least_prices, None, FIRST_GAP))
    while (moved := annealed(search.network, layout, search.deadline)) is not layout:
        if not search.learns(moved.opened):
            is_new = moved.cost_eur < layout.cost_eur - search.least_gain_eur(layout)
            return search.alternated(moved) if is_new else moved, search.network.covers
        if not search.is_covered(layout):
            break
    return layout, search.network.covers


def _with_last_resort(network: TwoTierNetwork) -> TwoTierNetwork:
    """Return the network with an outside option for each customer that must be served.

    That option costs more than any way to serve one more customer.
    """
    forms, feeds = network.forms, network.plants.links
    dearest_eur = forms.links.cost_eur.max(initial=0)
    dearest_eur += feeds.cost_eur.max(initial=0) * forms.demand.max()
    for tier in (forms, network.plants):
        costs_eur = [np.abs(curve.costs_eur).max() for curve in tier.curves]
        dearest_eur += max(costs_eur, default=0) + np.abs(tier.opening_eur).max(initial=0)
    outside_eur = np.nan_to_num(forms.outside_eur, posinf=10 * dearest_eur + 1)
    return replace(network, forms=replace(forms, outside_eur=outside_eur))


class _Search:
    def __init__(self, network: TwoTierNetwork, settings: Solver, unmet: Unmet) -> None:
        self.network, self.settings, self.unmet = network, settings, unmet
        self.deadline = Deadline.of(settings)

    def alternated(self, layout: TwoTierPlan) -> TwoTierPlan:
        """Return the plan after solving the tiers in turn, until a round gains next to nothing."""
        with suppress(InfeasibleError, NoSolutionInTimeError):
            while not self.deadline.has_passed:
                last, found = layout, self.round(self.network.marginal_prices(layout), layout)
                layout = found if found.cost_eur < last.cost_eur else last
                if layout.cost_eur > last.cost_eur - self.least_gain_eur(last):
                    break
        return layout

    def least_gain_eur(self, layout: TwoTierPlan) -> float:
        return max(self.settings.gap / 2, 1e-9) * abs(layout.cost_eur)

    def round(self, prices: np.ndarray, last: TwoTierPlan | None, gap: float = 0) -> TwoTierPlan:
        """Choose depots at these prices and then their plants, until no cover is left unmet."""
        while True:
            depots = DepotTier(self.network, prices, last)
            serving, opened = depots.chosen(self._located(depots.instance, gap, depots.start))
            if self.learns(opened):
                continue
            plants = PlantTier(self.network, serving, opened)
            layout = plants.layout(self._located(plants.instance, 0))
            if not self.learns(layout.opened):
                logger.debug("%d depots cost %.0f.", len(layout.opened), layout.cost_eur)
                return layout

    def learns(self, opened: np.ndarray) -> bool:
        """Add the covers that these forms leave unmet, and return whether there were any."""
        if more := self.unmet(self.network.depot[opened]):
            self.network = replace(self.network, covers=(*self.network.covers, *more))
        return bool(more)

    def is_covered(self, layout: TwoTierPlan) -> bool:
        depots = self.network.depot[layout.opened]
        return all(np.isin(cover.depots, depots).any() for cover in self.network.covers)

    def _located(
        self, instance: Instance, gap: float, start: np.ndarray | None = None
    ) -> np.ndarray:
        """Return an assignment for one tier.

        No tier needs a proof of its own, so the solver is asked only for a first plan.
        """
        reached = np.bincount(instance.links.customer, minlength=len(instance.demand))
        if np.isinf(instance.outside_eur[reached == 0]).any():
            raise InfeasibleError(f"{_LABEL}: a customer has no link.")
        if not len(instance.demand):
            return np.empty(0, int)
        settings = self.deadline.limiting(self.settings, gap=max(2 * self.settings.gap, gap, 1e-4))
        return locate(instance, settings, _LABEL, start, is_proof_needed=False).assignment
