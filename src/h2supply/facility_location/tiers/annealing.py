"""Random moves that change both tiers, at their true cost. A price would miss a plant's limits.

This is simulated annealing from a fixed seed. A small problem is heated enough to forget its start,
several times over. A large one has too few moves for that, and is only polished.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from math import inf, log
from random import Random
from typing import NamedTuple

import numpy as np

from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.facility_location.tiers.network import NONE, TwoTierNetwork, TwoTierPlan
from h2supply.solving.deadline import Deadline

MOVES_PER_CUSTOMER = 500  # in one cooling
MOST_MOVES = 60_000
COOLINGS = 12
HEAT = 0.25, 0.01  # the first and the last temperature, in what a customer costs
_NEAR_PLANTS = 8


class _Depot(NamedTuple):
    form: int
    feed: int
    plant: int
    customers: frozenset[int]
    load: float
    cost_eur: float  # but for its plant's


_Move = dict[int, _Depot | None]  # by site


def annealed(network: TwoTierNetwork, layout: TwoTierPlan, deadline: Deadline) -> TwoTierPlan:
    """Return the cheapest plan that simulated annealing finds, which may be `layout` itself."""
    state, count = _State(network), len(network.forms.demand)
    coolings = min(COOLINGS, MOST_MOVES // (MOVES_PER_CUSTOMER * count))
    heats = np.full(MOST_MOVES // 4, HEAT[1] / 100)
    if coolings:
        heats = np.geomspace(*HEAT, MOVES_PER_CUSTOMER * count)
    for _ in range(max(coolings, 1)):
        state.take(layout)
        each_eur = abs(layout.cost_eur - network.forms.fixed_eur) / count
        least_eur, best = -1e-9 * abs(layout.cost_eur), None
        for number, heat in enumerate((heats * each_eur).tolist()):
            if number % 500 == 0 and deadline.has_passed:
                break
            if state.tries(-heat * log(1 - state.random())) and state.added_eur < least_eur:
                least_eur, best = state.added_eur, dict(state.depots)
        layout = layout if best is None else state.layout(best)
    return layout


class _State:
    def __init__(self, network: TwoTierNetwork) -> None:
        self.network, forms, covers = network, network.forms, network.cover_links
        self.random = Random(0).random
        self.demand, self.outside_eur = forms.demand.tolist(), forms.outside_eur.tolist()
        self.site, self.plant_site = forms.site.tolist(), network.plants.site.tolist()
        self.form_eur, self.plant_eur = _costing(forms), _costing(network.plants)
        self.links, self.feeds = cache(self._links), cache(self._feeds)
        self.forms_for = cache(
            lambda c: forms.links.facility[forms.links.to(np.array([c]))].tolist()
        )
        self.covers = cache(lambda form: covers.customer[covers.of(np.array([form]))].tolist())

    def take(self, layout: TwoTierPlan) -> None:
        links = self.network.forms.links
        serving = np.append(links.facility, NONE)[layout.serving]
        plants = np.append(self.network.plants.links.facility, NONE)[layout.feed]
        self.at = np.append(self.network.forms.site, NONE)[serving].tolist()
        self.depots: dict[int, _Depot] = {}
        self.made: dict[int, float] = defaultdict(float)
        for form, plant in zip(layout.opened.tolist(), plants.tolist(), strict=True):
            customers = frozenset(np.flatnonzero(serving == form).tolist())
            self.depots[self.site[form]] = depot = self._depot(form, plant, customers)
            self.made[plant] += depot.load
        self.made.pop(NONE, None)
        self.met = Counter(c for depot in self.depots.values() for c in self.covers(depot.form))
        self.added_eur = 0.0

    def layout(self, depots: dict[int, _Depot]) -> TwoTierPlan:
        serving = np.full(len(self.demand), OUTSIDE)
        for depot in depots.values():
            for customer in depot.customers:
                serving[customer] = self.links(depot.form)[customer][0]
        opened, feed = np.array([depot[:2] for depot in depots.values()], int).reshape(-1, 2).T
        return self.network.layout(serving, opened, feed)

    def tries(self, allowed_eur: float) -> bool:
        """Draw a move, and make it unless it adds more than `allowed_eur`.

        Return whether it was made.
        """
        move, made, met = self._drawn(), dict[int, float](), Counter[int]()
        added_eur, moved = 0.0, dict[int, int]()
        for sign, depots in ((-1, map(self.depots.get, move)), (1, move.values())):
            for depot in filter(None, depots):
                added_eur += sign * depot.cost_eur
                if depot.plant != NONE:
                    before = made.get(depot.plant, self.made.get(depot.plant, 0))
                    made[depot.plant] = before + sign * depot.load
                for cover in self.covers(depot.form):
                    met[cover] += sign
                moved |= dict.fromkeys(depot.customers, self.site[depot.form] if sign > 0 else NONE)
        if not move or added_eur == inf:
            return False
        for customer, site in moved.items():
            if (site == NONE) != (self.at[customer] == NONE):
                added_eur += self.outside_eur[customer] * (1 if site == NONE else -1)
        made = {plant: load if load > 1e-9 else 0.0 for plant, load in made.items()}
        for plant, load in made.items():
            before = self.made.get(plant, 0)
            added_eur += self.plant_eur(plant, load) if load else 0
            added_eur -= self.plant_eur(plant, before) if before else 0
        if not added_eur <= allowed_eur or any(self.met[c] + n < 1 for c, n in met.items()):
            return False
        made = {plant: load for plant, load in (self.made | made).items() if load}
        if len({self.plant_site[plant] for plant in made}) < len(made):
            return False
        self.made, self.added_eur = made, self.added_eur + added_eur
        self.depots = {site: depot for site, depot in (self.depots | move).items() if depot}
        self.met.update(met)
        for customer, site in moved.items():
            self.at[customer] = site
        return True

    def _drawn(self) -> _Move:
        """Return a random move, in which a customer goes elsewhere.

        It may take all its depot's customers with it, or go in exchange for another.
        """
        customer, luck = self._one_of(range(len(self.demand))), self.random()
        origin = self.depots.get(home := self.at[customer])
        going = origin.customers if origin and luck < 0.2 else frozenset([customer])
        if not (forms := self.forms_for(customer)) or self.random() < 0.08:
            return {home: self._left(origin, origin.customers - going)} if origin else {}
        form = self._one_of(forms)
        there, plant = self.depots.get(site := self.site[form]), None
        if there and there.load and site != home and self.random() < 0.75:
            form, plant = there.form, there.plant
        staying = there.customers if there else frozenset()
        back = frozenset([self._one_of(sorted(staying))] if staying and luck > 0.6 else [])
        coming = (staying - back | going).intersection(self.links(form))
        move: _Move = {
            site: self._depot(form, self._plant(form) if plant is None else plant, coming)
        }
        if origin and site != home:
            back = back.intersection(self.links(origin.form))
            return move | {home: self._left(origin, origin.customers - going | back, form)}
        return move

    def _left(self, depot: _Depot, customers: frozenset[int], rival: int = NONE) -> _Depot | None:
        """Return the depot with only these customers, or None if it closes.

        Without customers it closes, or else stands idle if a cover would be unmet without it.
        """
        if customers:
            return self._depot(depot.form, depot.plant, customers)
        if all(self.met[c] > 1 or c in self.covers(rival) for c in self.covers(depot.form)):
            return None
        return self._depot(int(self.network.idle[depot.form]), NONE, customers)

    def _plant(self, form: int) -> int:
        """Draw a plant to feed this form: mostly an open one, and else one of the nearest."""
        feeds = self.feeds(form)
        built = [plant for plant in self.made if plant in feeds] if self.random() < 0.6 else []
        return self._one_of(built or [*feeds][:_NEAR_PLANTS])

    def _depot(self, form: int, plant: int, customers: frozenset[int]) -> _Depot:
        links, (feed, feed_eur) = self.links(form), self.feeds(form)[plant]
        load = sum(map(self.demand.__getitem__, customers))
        eur = self.form_eur(form, load) + feed_eur * load + sum(links[c][1] for c in customers)
        return _Depot(form, feed, plant, customers, load, eur)

    def _one_of(self, options: range | list[int]) -> int:
        return options[int(self.random() * len(options))]

    def _links(self, form: int) -> dict[int, tuple[int, float]]:
        """Return the number and the cost of each of this form's links, by customer."""
        links = self.network.forms.links
        own = links.of(np.array([form]))
        return _by(links.customer[own], own, links.cost_eur[own])

    def _feeds(self, form: int) -> dict[int, tuple[int, float]]:
        """Return the number and the cost of each feed to this form, by plant, cheapest first."""
        feeds = self.network.plants.links
        own = feeds.to(np.array([form]))
        least = feeds.cost_eur[own] + self.network.least_prices[feeds.facility[own]]
        own = own[np.argsort(least, kind="stable")]
        return _by(feeds.facility[own], own, feeds.cost_eur[own]) or {NONE: (NONE, 0.0)}


def _by(keys: np.ndarray, links: np.ndarray, eur: np.ndarray) -> dict[int, tuple[int, float]]:
    return dict(zip(keys.tolist(), zip(links.tolist(), eur.tolist(), strict=True), strict=True))


def _costing(instance: Instance) -> Callable[[int, float], float]:
    """Return a function like `Instance.open_eur` for one facility, without arrays' overhead."""
    lines = [(c.loads.tolist(), c.intercepts.tolist(), c.slopes.tolist()) for c in instance.curves]
    curve, opening_eur = instance.curve.tolist(), instance.opening_eur.tolist()

    def eur(facility: int, load: float) -> float:
        loads, intercepts, slopes = lines[curve[facility]]
        if load > loads[-1]:
            return inf
        at = min(bisect(loads, load), len(slopes)) - 1
        return float(opening_eur[facility] + intercepts[at] + slopes[at] * load)

    return eur
