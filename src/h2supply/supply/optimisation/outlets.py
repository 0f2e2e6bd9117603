"""Stations and plants as a network of two tiers.

A depot is a candidate. One that AFIR could count is two depots at one site: a small station, and
one large enough to count. Its forms are the ways of delivery, and a pipeline from each near site.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import OUTSIDE, Instance, Links, equal_to
from h2supply.facility_location.tiers.network import Cover, TwoTierNetwork, TwoTierPlan
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import investment_eur, total_eur
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import Mode, undelivered
from h2supply.supply.data.choice import SLACK, ChoiceProblem
from h2supply.supply.optimisation.selection import Selection
from h2supply.supply.plant.envelope import envelope
from h2supply.supply.plant.operation import CurvePlanner
from h2supply.supply.plant.planners import PlantOption, Plants
from h2supply.supply.solution.plan import Plan

if TYPE_CHECKING:
    from h2supply.siting.afir.covers import Need

LP_TOLERANCE = 0.002  # of a running cost that takes a solver to find
_OWN_PIPELINES = 2  # of a depot, that are a form each
_NEVER_EUR = 1e9
_TYPICAL_EUR_PER_KG = 5  # of which a curve's tolerance is a share


class _Shape(NamedTuple):
    """All that a form's cost curve depends on. A form without a mode is idle."""

    mode: Mode | None
    least_kg: float  # of the station's capacity
    most_load: float  # that it, and the largest plant of its kind, can meet
    plant: PlantOption | None = None  # on site
    dispenses: bool = True
    investment_price: float = 0  # any surcharge on each EUR that it takes


class Outlets:
    """Builds the two-tier network of a problem in which the stations are to be chosen.

    `depots` has each depot's `candidate`, its `least` and `most` capacity, and whether it `counts`
    for AFIR.
    """

    def __init__(self, choice: ChoiceProblem, plants: Plants) -> None:
        self.choice, self.problem, self.plants = choice, choice.problem, plants
        self.demand = choice.points["demand_kg_per_day"].to_numpy(float)
        self.depots = self._depots()
        modes = [mode for mode in self.problem.modes.values() if mode.way != "onsite"]
        sites = self.problem.sites.index
        self._specs_of = {m.plant: [plants.at_site(site, m.plant) for site in sites] for m in modes}
        self._specs = [spec for specs in self._specs_of.values() for spec in specs]
        self._is_possible = np.array([s.max_load > self.demand.min() for s in self._specs], bool)
        self._forms, self._feeds = self._tables(modes)
        self._links = self._customers()

    def network(self, tolerance: float) -> TwoTierNetwork:
        """Return the network, with curves under the true costs.

        They are too low by at most about the share `tolerance` of the whole cost.
        """
        problem, points, forms = self.problem, self.choice.points, self._forms
        eur_per_load = tolerance * _TYPICAL_EUR_PER_KG * DAYS_PER_YEAR
        plant_curve = cache(lambda spec, most: self._plant_curve(spec, most, eur_per_load))
        shape, shapes = pd.factorize(forms["shape"])
        curves = []
        for each in shapes:
            onsite = plant_curve(each.plant, each.most_load) if each.plant else None
            curves.append(self._station_curve(each, eur_per_load, onsite))
        worth_eur = DAYS_PER_YEAR * self.demand * points["unserved_eur_per_kg"].to_numpy()
        site = self.depots["candidate"].to_numpy()[forms["depot"]]
        opening_eur, fixed_eur = forms["opening_eur"].to_numpy(), sunk.fixed_eur(problem)
        fixed_eur += self.plants.surcharge.fixed_eur
        stations = Instance(
            self.demand, worth_eur, self._links, site, opening_eur, shape, curves, fixed_eur
        )

        specs = [s for s, possible in zip(self._specs, self._is_possible, strict=True) if possible]
        numbers = {spec: number for number, spec in enumerate(dict.fromkeys(specs))}
        site = np.tile(np.arange(len(problem.sites)), len(self._specs_of))[self._is_possible]
        plants = Instance(
            np.ones(len(forms)),
            np.full(len(forms), np.inf),
            self._feeds,
            site,
            coefficients.new_connection_eur(problem)[site],
            np.array([numbers[spec] for spec in specs], int),
            [plant_curve(spec, self.demand.sum()) for spec in numbers],
        )
        return TwoTierNetwork(stations, forms["depot"].to_numpy(), plants, self.first_covers)

    def plants_of(self, plan: Plan) -> np.ndarray:
        """Return the numbers that a plan's central plants have in the network."""
        sites = self.problem.sites.index
        built = {name: t.carrier for name, t in plan.technologies.items() if t.kind == "central"}
        is_built = [built.get(site) == kind.carrier for kind in self._specs_of for site in sites]
        return np.flatnonzero(np.array(is_built, bool)[self._is_possible])

    def unmet(self, depots: np.ndarray) -> tuple[Cover, ...]:
        """Return the further covers that AFIR asks for when these depots are open."""
        rule, counting = self.choice.requirement, depots[self.depots["counts"].to_numpy()[depots]]
        return self._covers(rule.unmet(self._names[counting])) if rule else ()

    def selection(self, network: TwoTierNetwork, layout: TwoTierPlan) -> Selection:
        """Return the stations that a layout opens, and who buys at each."""
        served = np.flatnonzero(layout.serving != OUTSIDE)
        depot = network.depot[network.forms.links.facility[layout.serving[served]]]
        buys_at = pd.Series(self.depots["candidate"].to_numpy()[depot], served)
        depots = self.depots.iloc[network.depot[layout.opened]]
        return Selection(self.choice, depots, buys_at, network.gains_eur(layout))

    @cached_property
    def _names(self) -> pd.Index:
        """The name of each depot's candidate."""
        return self.choice.candidates.index[self.depots["candidate"]]

    @cached_property
    def first_covers(self) -> tuple[Cover, ...]:
        rule, candidates = self.choice.requirement, self.choice.candidates
        given = candidates.index[candidates["open"]]
        covers = tuple(Cover(np.flatnonzero(self._names == name)) for name in given)
        needs = rule.needs() if rule else []
        return covers + self._covers(
            n for n in needs if n.on_corridor or n.candidates.isdisjoint(given)
        )

    def _covers(self, needs: Iterable["Need"]) -> tuple[Cover, ...]:
        names, counts = self._names, self.depots["counts"].to_numpy()
        return tuple(
            Cover(np.flatnonzero(names.isin(n.candidates) & (counts >= n.on_corridor)), n.suffices)
            for n in needs
        )

    def _depots(self) -> pd.DataFrame:
        candidates, requirement = self.choice.candidates, self.choice.requirement
        table = candidates[["least", "most"]].assign(candidate=range(len(candidates)), counts=False)
        if requirement:
            least_kg = requirement.rule.min_kg_per_day
            may_count = table.index.isin(requirement.corridors.stops.index)
            large = table.assign(counts=True, least=table["least"].clip(lower=least_kg))[may_count]
            table.loc[may_count, "most"] = least_kg / SLACK**3
            table = pd.concat([table, large])
        table = table[table["least"] <= table["most"] * SLACK]
        return table.sort_values("candidate", kind="stable", ignore_index=True)

    def _tables(self, modes: list[Mode]) -> tuple[pd.DataFrame, Links]:
        """Return the forms' `depot, shape, opening_eur`, and the links from the plants to them."""
        problem, depots = self.problem, self.depots
        everywhere = np.arange(len(depots))
        parts = [self._rows(None, everywhere)]
        if mode := problem.modes.get("onsite"):
            parts.append(self._rows(mode, everywhere))
        feeds, count = [], sum(map(len, parts))
        for mode in modes:
            rows, plant, form, eur = self._fed(mode)
            feeds.append((plant, count + form, eur))
            parts.append(rows)
            count += len(rows)
        table = pd.concat(parts, ignore_index=True).sort_values("depot", kind="stable")
        nothing = np.empty(0, int), np.empty(0, int), np.empty(0)
        plant, form, eur = map(np.concatenate, zip(nothing, *feeds, strict=True))
        form = np.argsort(table.index)[form]
        order = np.lexsort((form, plant))
        plant = (self._is_possible.cumsum() - 1)[plant[order]] if len(plant) else plant
        links = Links(plant.astype(np.int32), form[order].astype(np.int32), eur[order])
        return table.reset_index(drop=True), links

    def _fed(self, mode: Mode) -> tuple[pd.DataFrame, np.ndarray, np.ndarray, np.ndarray]:
        """Return a mode's forms, and the plant, the form and the cost of each feed.

        That cost is in EUR a year for each kg a day of throughput.
        """
        problem, candidate = self.problem, self.depots["candidate"].to_numpy()
        links = problem.links
        plant = [*self._specs_of].index(mode.plant) * len(problem.sites) + links["site"].to_numpy()
        usable = problem.usable(mode) & self._is_possible[plant]
        if mode.way == "pipeline":
            usable &= self._may_pay(mode)
        rows = np.flatnonzero(usable)
        depot, counts = equal_to(candidate, links["station"].to_numpy()[rows])
        rows = rows.repeat(counts)
        way = [links[name].to_numpy()[rows] for name in ("distance_km", "driving_h", "ferry_km")]
        site, station = links["site"].to_numpy()[rows], links["station"].to_numpy()[rows]
        added_eur = self._per_kg_per_day(mode, station, site, *way)
        if mode.way == "pipeline":
            forms, form, eur = self._few(self._rows(mode, depot, way[0], site))
            return forms, plant[rows], form, eur + added_eur
        price = self.plants.surcharge.per_invested_eur(station)
        eur = self._eur(mode, price, 1, 0, *way) - self._eur(mode, price, 1, 0)
        fed, form = np.unique(depot, return_inverse=True)
        return self._rows(mode, fed), plant[rows], form, eur + added_eur

    def _few(self, pipelines: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """Merge each depot's more expensive pipelines into one form.

        Return the forms that are left, each pipeline's form, and its extra cost per kg a day. That
        cost is spread over the depot's largest throughput, which never overstates it.
        """
        opening_eur, depot = pipelines["opening_eur"], pipelines["depot"]
        rank = opening_eur.groupby(depot).rank(method="first").clip(upper=_OWN_PIPELINES + 1)
        shared = opening_eur.groupby([depot, rank])
        most = self.depots["most"].to_numpy()[depot] / self.problem.peak * SLACK
        eur = (opening_eur - shared.transform("min")) / most
        return pipelines.loc[shared.idxmin()], shared.ngroup().to_numpy(), eur.to_numpy()

    def _may_pay(self, pipeline: Mode) -> np.ndarray:
        """Return whether a pipeline may pay on each link.

        It cannot where trailers from the same plant are cheaper at every size.
        """
        problem, trailers = self.problem, self.problem.modes["gas"]
        site, station, km, hours, ferry_km = (each.to_numpy() for _, each in problem.links.items())
        most_kg = self.choice.candidates["most"].to_numpy()[station]
        may_pay, dispenses = np.zeros(len(site), bool), problem.dispenses[station]
        for load in (0 * most_kg, most_kg / problem.peak):
            piped = Delivery(pipeline, load, 1, km, hours, ferry_km, most_kg, dispenses)
            saved = sunk.saved_eur(problem, piped, station, site)
            piped_eur, trucked_eur = (
                total_eur(problem, to) + self.plants.surcharge.delivery_eur(to, station, site)
                for to in (piped, replace(piped, mode=trailers))
            )
            may_pay |= piped_eur - saved < trucked_eur
        return may_pay | ~trailers.can_join(hours, ferry_km)

    def _rows(
        self, mode: Mode | None, depot: np.ndarray, km: Amount = 0.0, site: Amount = -1
    ) -> pd.DataFrame:
        """Return the `depot, opening_eur, shape` of these depots' forms for one mode.

        What stands from earlier years is taken to be all of use, which keeps a lower bound valid.
        """
        problem, depots = self.problem, self.depots.iloc[depot]
        station, least, most = (depots[name].to_numpy() for name in ("candidate", "least", "most"))
        names, dispenses = problem.stations.index[station], problem.dispenses[station]
        price = self.plants.surcharge.per_invested_eur(station)
        if mode is None:
            stands = names.isin(sunk.standing_stations(problem))
            opening_eur = np.where(
                stands, 0, self._eur(undelivered(problem.supply), price, 0, least)
            )
            is_raised = least > self.choice.candidates["least"].to_numpy()[station]
            opening_eur[stands & is_raised] = _NEVER_EUR  # One that stands grows only to sell.
            opening_eur[~dispenses] = _NEVER_EUR
            shapes = [_Shape(None, 0, 0)] * len(depot)
        else:
            largest = Delivery(mode, most / problem.peak, 1, km, capacity_kg_per_day=most)
            opening_eur = self._eur(mode, price, 0, 0, km) - self._eur(mode, price, 0, 0)
            opening_eur = opening_eur - sunk.saved_eur(problem, largest, station, site)
            if price.any():
                opening_eur -= price * sunk.saved_investment_eur(problem, largest, station, site)
            own = [self.plants.at_station(n) if mode.way == "onsite" else None for n in names]
            central = [s.max_load for s in self._specs_of.get(mode.plant, ())]
            made = [spec.max_load if spec else max(central) for spec in own]
            loads = np.minimum(most / problem.peak * SLACK, made)
            shapes = [
                _Shape(mode, *each)
                for each in zip(least, loads, own, dispenses, price, strict=True)
            ]
        opening_eur = opening_eur + self.plants.surcharge.per_station(station)
        table = pd.DataFrame({"depot": depot, "opening_eur": opening_eur})
        table["shape"] = pd.Series(shapes, dtype=object)
        return table[
            np.array([not s.plant or s.most_load > self.demand.min() for s in shapes], bool)
        ]

    def _customers(self) -> Links:
        """Return the links from each form to the points of demand in its reach that fit in it.

        A link costs its point's way to the station, in EUR a year.
        """
        found, points, forms = self.choice.ways, self.choice.points, self._forms
        point = found["point"].to_numpy()
        eur_per_kg = found["distance_km"] * points["access_eur_per_kg_km"].to_numpy()[point]
        candidate = self.depots["candidate"].to_numpy()[forms["depot"]]
        most = np.array([shape.most_load for shape in forms["shape"]])
        rows, counts = equal_to(found["candidate"].to_numpy(), candidate)
        form = np.arange(len(forms), dtype=np.int32).repeat(counts)
        fits = self.demand[point[rows]] <= most[form]
        rows, form = rows[fits], form[fits]
        eur = DAYS_PER_YEAR * self.demand[point] * eur_per_kg.to_numpy()
        added_eur = np.zeros(len(forms))  # A fed form has any such surcharge on its feeds.
        if onsite := self.problem.modes.get("onsite"):
            is_own = np.array([shape.plant is not None for shape in forms["shape"]])
            added_eur[is_own] = self._per_kg_per_day(onsite, candidate[is_own])
        eur = eur[rows] + added_eur[form] * self.demand[point[rows]]
        return Links(form, point[rows].astype(np.int32), eur)

    def _eur(
        self, mode: Mode, investment_price: Amount, load: Amount, capacity_kg: Amount, *way: Amount
    ) -> Amount:
        to = replace(Delivery(mode, load, 1, *way), capacity_kg_per_day=capacity_kg)
        return self._priced_eur(to, investment_price)

    def _priced_eur(self, to: Delivery, investment_price: Amount) -> Amount:
        """Return a delivery's yearly cost, with any surcharge on its investment."""
        if not np.any(investment_price):
            return total_eur(self.problem, to)
        return total_eur(self.problem, to) + investment_price * investment_eur(self.problem, to)

    def _per_kg_per_day(
        self, mode: Mode, stations: np.ndarray, sites: Amount = -1, *way: Amount
    ) -> Amount:
        """Return any surcharge on each kg a day that is sold in this way."""
        to = replace(Delivery(mode, 1.0, 1, *way), dispenses=self.problem.dispenses[stations])
        return self.plants.surcharge.per_kg_per_day(to, stations, sites)

    def _station_curve(self, shape: _Shape, eur_per_load: float, plant: Curve | None) -> Curve:
        """Return a curve under a form's yearly cost by throughput, with any on-site plant's.

        A station's cost is linear up to its least size and concave above it, where chords lie under
        it.
        """
        if (mode := shape.mode) is None:
            return Curve(np.array([0, 1e-3 * self.demand.mean()]), np.zeros(2))
        peak, most = self.problem.peak, shape.most_load

        def eur(load: Amount) -> Amount:
            size = np.maximum(peak * load, shape.least_kg)
            to = Delivery(mode, load, 1, capacity_kg_per_day=size, dispenses=shape.dispenses)
            return self._priced_eur(to, shape.investment_price)

        def halved(low: float, high: float) -> Iterator[float]:
            middle = np.sqrt(low * high)
            if eur(middle) - np.interp(middle, [low, high], eur(np.array([low, high]))) > (
                eur_per_load * middle
            ):
                yield from (*halved(low, middle), middle, *halved(middle, high))

        start = min(max(shape.least_kg / peak, self.demand.min()), most)
        loads = np.array([0, start, *halved(start, most), most])
        costs = eur(loads)
        if plant is not None:
            knots = np.union1d(loads, plant.loads[plant.loads < most])
            loads, costs = knots, np.interp(knots, loads, costs) + plant.at(knots)
        distinct = np.diff(loads, append=np.inf) > 1e-9 * loads
        return Curve(loads[distinct], costs[distinct])

    def _plant_curve(self, spec: PlantOption, most: float, eur_per_load: float) -> Curve:
        low, high = self.demand.min(), min(spec.max_load, most * SLACK)
        for load in np.geomspace(low, max(high, low), 6):
            spec.planner.refine(load, spec.limits, LP_TOLERANCE)
        assert isinstance(spec.planner, CurvePlanner)
        return envelope(spec.planner, spec.limits, (min(low, high), high), eur_per_load)
