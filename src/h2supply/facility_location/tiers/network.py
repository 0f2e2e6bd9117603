"""A problem of two tiers, and each tier as an instance while the other stands still."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from h2supply.facility_location.instance import OUTSIDE, Instance, Links, equal_to

TOKEN = 1e-7  # of the mean demand: the size of a customer that stands for a cover
NONE = -1


class Cover(NamedTuple):
    """A set of depots of which at least one must be open.

    If that only `suffices` for a rule, and is not necessary for it, no lower bound may use it.
    """

    depots: np.ndarray
    suffices: bool = False


@dataclass(frozen=True, eq=False)
class TwoTierPlan:
    serving: np.ndarray  # each customer's link in `TwoTierNetwork.forms`, or OUTSIDE
    opened: np.ndarray  # forms, in order
    feed: np.ndarray  # for each of those, its link in `TwoTierNetwork.plants`, or NONE
    cost_eur: float


@dataclass(frozen=True, eq=False)
class TwoTierNetwork:
    """A depot takes one of several forms: fed by a plant, making its own, or standing idle.

    The facilities of `forms` are those, in order of `depot`, and the customers are the real ones.
    Each depot's first is idle, and has no links. The customers of `plants` are the forms,
    and the cost of such a link is for each unit of the form's load.
    """

    forms: Instance
    depot: np.ndarray
    plants: Instance
    covers: tuple[Cover, ...] = ()

    @cached_property
    def is_fed(self) -> np.ndarray:
        return np.bincount(self.plants.links.customer, minlength=len(self.depot)) > 0

    @cached_property
    def cover_links(self) -> Links:
        """The links from each form to each cover that it would meet."""
        forms = [self.forms_of(cover.depots) for cover in self.covers]
        cover = np.arange(len(forms)).repeat([len(each) for each in forms])
        form = np.concatenate([np.empty(0, int), *forms])
        order = np.argsort(form, kind="stable")
        return Links(form[order], cover[order], np.zeros(len(form)))

    def forms_of(self, depots: np.ndarray) -> np.ndarray:
        return equal_to(self.depot, depots)[0]

    @cached_property
    def idle(self) -> np.ndarray:
        """The idle form of each form's depot."""
        return self.depot.searchsorted(self.depot)

    def delivered_eur(self, prices: np.ndarray) -> np.ndarray:
        """Return what a unit of load costs each form, from its cheapest plant at these prices."""
        feeds, least = self.plants.links, np.where(self.is_fed, np.inf, 0)
        np.minimum.at(least, feeds.customer, feeds.cost_eur + prices[feeds.facility])
        return least

    @property
    def least_prices(self) -> np.ndarray:
        """For each plant, a price per unit of load below which it cannot produce."""
        return self.plants.least_eur_per_load

    def plant_loads(self, layout: TwoTierPlan) -> np.ndarray:
        fed = layout.feed != NONE
        loads = self.forms.loads(layout.serving)[layout.opened[fed]]
        plants = self.plants.links.facility[layout.feed[fed]]
        return np.bincount(plants, loads, len(self.plants.site)).astype(float)

    def marginal_prices(self, layout: TwoTierPlan) -> np.ndarray:
        """Return what one more unit costs at each plant, which is infinite at a closed one."""
        loads = self.plant_loads(layout)
        return np.where(loads > 0, _slopes(self.plants, loads), np.inf)

    def gains_eur(self, layout: TwoTierPlan) -> np.ndarray:
        """Return roughly what each open form saves, against its customers' next best options.

        Those options are priced at marginal costs.
        """
        forms, loads = self.forms, self.forms.loads(layout.serving)
        price = self.delivered_eur(self.marginal_prices(layout))
        links = forms.links.of(layout.opened)
        form, customer = forms.links.facility[links], forms.links.customer[links]
        is_used, size = layout.serving[customer] == links, forms.demand[customer]
        eur = forms.links.cost_eur[links] + price[form] * size
        has_room = ~is_used & (loads[form] + size <= forms.max_load[form])
        elsewhere = forms.outside_eur.copy()
        marginal_eur = eur + _slopes(forms, loads)[form] * size
        np.minimum.at(elsewhere, customer[has_room], marginal_eur[has_room])
        saved = np.bincount(form[is_used], (elsewhere[customer] - eur)[is_used], len(loads))
        return saved[layout.opened] - forms.open_eur(layout.opened, loads[layout.opened])

    def layout(self, serving: np.ndarray, opened: np.ndarray, feed: np.ndarray) -> TwoTierPlan:
        """Return the plan with its cost, which is infinite if a form or a plant is overfilled."""
        order = np.argsort(opened)
        found = TwoTierPlan(serving, opened[order], feed[order], np.inf)
        loads, made, fed = self.forms.loads(serving), self.plant_loads(found), feed != NONE
        idle, built = opened[loads[opened] == 0], np.flatnonzero(made)
        cost = self.forms.cost_eur(serving) + self.forms.open_eur(idle, loads[idle]).sum()
        cost += self.plants.links.cost_eur[feed[fed]] @ loads[opened[fed]]
        cost += self.plants.facility_eur(built, made[built]).sum() if len(built) else 0
        return replace(found, cost_eur=float(cost))


class DepotTier:
    """The problem of which depots to open, with the plants selling at given prices.

    A cover is one more customer, of next to no size, that only its depots can serve.
    """

    def __init__(
        self, network: TwoTierNetwork, prices: np.ndarray, start: TwoTierPlan | None
    ) -> None:
        self.network, forms, covers = network, network.forms, network.cover_links
        links, count = forms.links, len(forms.demand)
        price, size = network.delivered_eur(prices), forms.demand[links.customer]
        cost = links.cost_eur + price[links.facility] * size
        least_eur = cost + forms.least_slope[links.facility] * size
        useful = np.flatnonzero(least_eur < forms.outside_eur[links.customer])
        met = np.flatnonzero(np.isfinite(price[covers.facility]))

        facility = np.append(links.facility[useful], covers.facility[met]).astype(np.int32)
        order = np.argsort(facility, kind="stable")
        customer = np.append(links.customer[useful], count + covers.customer[met])
        self._link = np.append(useful, np.full(len(met), OUTSIDE))[order]
        tokens = np.ones(len(network.covers))
        self.instance = replace(
            forms,
            demand=np.append(forms.demand, TOKEN * forms.demand.mean() * tokens),
            outside_eur=np.append(forms.outside_eur, np.inf * tokens),
            links=Links(
                facility[order],
                customer[order].astype(np.int32),
                np.append(cost[useful], covers.cost_eur[met])[order],
            ),
            weight=np.append(forms.demand, forms.demand.mean() * tokens),
        )
        self.start = self._assignment(start) if start else None

    def chosen(self, assignment: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each real customer's link in the network, and the forms that are open."""
        opened = np.unique(self.instance.links.facility[assignment[assignment != OUTSIDE]])
        real = assignment[: len(self.network.forms.demand)]
        return np.append(self._link, OUTSIDE)[real], opened

    def _assignment(self, layout: TwoTierPlan) -> np.ndarray:
        """Return as much of a plan as this tier's links allow, as an assignment.

        Each cover is assigned to its busiest depot.
        """
        links, loads = self.instance.links, self.network.forms.loads(layout.serving)
        own = links.of(layout.opened)
        own = own[np.isin(self._link[own], [*layout.serving, OUTSIDE])]
        own = own[np.argsort(-loads[links.facility[own]], kind="stable")]
        customers, first = np.unique(links.customer[own], return_index=True)
        assignment = np.full(len(self.instance.demand), OUTSIDE)
        assignment[customers] = own[first]
        return assignment


class PlantTier:
    """The problem of which plants feed the open depots, and so which form each depot takes.

    A depot's outside option is to make its own, or else to let its customers go.
    """

    def __init__(self, network: TwoTierNetwork, serving: np.ndarray, opened: np.ndarray) -> None:
        self.network, self.serving, forms = network, serving, network.forms
        self._depots, loads = network.depot[opened], forms.loads(serving)[opened]
        options = network.forms_of(self._depots)
        at = np.searchsorted(self._depots, network.depot[options])
        eur = np.full(len(network.depot), np.inf)
        self._idle = network.idle[opened]
        fits = (loads[at] <= forms.max_load[options]) & (options != self._idle[at])
        eur[options[fits]] = forms.open_eur(options[fits], loads[at[fits]])

        self._own = _cheapest(options, at, np.where(network.is_fed, np.inf, eur)[options])
        self._is_needed = np.isin(opened, network.cover_links.facility)
        linked = np.flatnonzero(serving != OUTSIDE)
        lost = forms.outside_eur[linked] - forms.links.cost_eur[serving[linked]]
        where = np.searchsorted(opened, forms.links.facility[serving[linked]])
        gone_eur = np.bincount(where, lost, len(opened))
        gone_eur = gone_eur + self._is_needed * forms.open_eur(self._idle, 0 * loads)
        own_eur = np.where(network.is_fed[self._own], np.inf, eur[self._own])
        self._gives_up = (gone_eur < own_eur) | (loads == 0)
        self._where, self._selling = dict(zip(linked, where, strict=True)), np.flatnonzero(loads)

        feeds = network.plants.links
        usable = feeds.to(options[fits & (loads[at] > 0)])
        form, plant = feeds.customer[usable], feeds.facility[usable]
        buyer = np.searchsorted(self._depots[self._selling], network.depot[form])
        cost = eur[form] + feeds.cost_eur[usable] * loads[self._selling][buyer]
        best = _cheapest(np.arange(len(cost)), plant * len(opened) + buyer, cost)
        self._feed = usable[best]
        self.instance = replace(
            network.plants,
            demand=loads[self._selling],
            outside_eur=np.minimum(gone_eur, own_eur)[self._selling],
            links=Links(plant[best], buyer[best].astype(np.int32), cost[best]),
        )

    def layout(self, assignment: np.ndarray) -> TwoTierPlan:
        network, links = self.network, self.network.forms.links
        feed = np.full(len(self._depots), NONE)
        feed[self._selling] = np.append(self._feed, NONE)[assignment]
        is_empty = self._gives_up & (feed == NONE)
        form = np.where(is_empty, self._idle, self._own)
        form[feed != NONE] = network.plants.links.customer[feed[feed != NONE]]
        serving = np.full(len(self.serving), OUTSIDE)
        for customer, at in self._where.items():
            if not is_empty[at]:
                own = links.of(form[[at]])
                serving[customer] = own[np.searchsorted(links.customer[own], customer)]
        stays = ~is_empty | self._is_needed
        return network.layout(serving, form[stays], feed[stays])


def _slopes(tier: Instance, loads: np.ndarray) -> np.ndarray:
    """Return the slope of each facility's curve at its load, or zero if it has no load."""
    slopes = np.zeros(len(loads))
    for facility in np.flatnonzero(loads):
        curve = tier.curves[tier.curve[facility]]
        slopes[facility] = curve.slopes[curve.segment(loads[facility])]
    return slopes


def _cheapest(items: np.ndarray, group: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """Return the cheapest item of each group, in the order of the groups."""
    order = np.lexsort((cost, group))
    return items[order[np.unique(group[order], return_index=True)[1]]]
