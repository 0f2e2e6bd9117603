"""Prices on a plan's totals, as surcharges for the search."""

from functools import cached_property

import numpy as np
import pandas as pd

from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.constrained.rows import Rows, Totals
from h2supply.supply.constrained.usage import Usage
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.existing import Place
from h2supply.supply.plant.operation import Capital, Planner
from h2supply.supply.plant.planners import Plants
from h2supply.supply.plant.surcharge import Surcharge


class Prices(Surcharge):
    """`prices` are in EUR a year for one unit of each total. One that is left out has no price.

    A negative price may make a plant pay that serves no station. The search knows no such plant,
    so it stands in the fixed cost, and a plant that serves stations there pays to take its place.
    """

    def __init__(self, prices: Totals, usage: Usage, rows: Rows, unpriced: Plants) -> None:
        self._usage, self._rows, self._unpriced = usage, rows, unpriced
        problem = self._problem = usage.problem
        self._of_limits = prices.get("limit_share", 0 * usage.scale).to_numpy()
        of_plants = ["is_built", "capacity_mw", "throughput_kg_per_day"]
        self._of_plants = _table(prices, of_plants, rows.plants.index)
        self._of_stations = _table(
            prices, ["is_open", "station_kg_per_day"], problem.offtakers.index
        )
        self._at_place = dict(zip(rows.plants["place"], self._of_plants.to_numpy(), strict=True))
        self._planners: dict[tuple[object, ...], Planner] = {}
        standing = rows.plants["stands"]
        self.fixed_eur = float(
            usage.fixed.to_numpy() @ self._of_limits
            + self._of_plants["is_built"][standing].sum()
            + self._of_plants["capacity_mw"] @ rows.plants["idle_mw"]
            + sum(eur for _, eur in self.idle_plants.values())
        )

    @cached_property
    def idle_plants(self) -> dict[str, tuple[float, float]]:
        """By site where it pays: the kg an hour of an idle plant, and its priced cost."""
        is_paid = (self._of_limits < 0).any() or (self._of_plants < 0).any(axis=None)
        if not (is_paid and self._rows.may_need_idle_plants):
            return {}
        problem, found = self._problem, {}
        connection_eur = pd.Series(coefficients.new_connection_eur(problem), problem.sites.index)
        for site in self._rows.plants.index[self._rows.plants["kind"] == "central"]:
            plant = sunk.idle_plant(problem, "central", site).technology
            planner, limits = self._unpriced.at_site(site, problem.modes[plant.carrier].plant)
            sizes = np.array([max(limits.smallest, 1e-6), limits.largest])  # Its cost is concave.
            eur = self._capital(("central", site), plant, planner, 0)(sizes) + connection_eur[site]
            if eur.min() < 0:
                found[site] = float(sizes[eur.argmin()]), float(eur.min())
        return found

    def planner(self, place: Place, plant: Technology, planner: Planner) -> Planner:
        own = self._at_place[place][:2]
        idle_eur = self.idle_plants.get(place[1], (0, 0))[1] if place[0] == "central" else 0
        if not (own.any() or idle_eur or self._of_limits.any()):
            return planner
        # Plants at like prices share a planner, and so a curve.
        key = planner, plant, self._problem.kind_at(*place), *own, idle_eur
        if key not in self._planners:
            self._planners[key] = planner.costing(self._capital(place, plant, planner, -idle_eur))
        return self._planners[key]

    def delivery_eur(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> Amount:
        of_limits = self._usage.of_deliveries(to, stations, sites) @ self._of_limits
        of_totals = self._on_throughput(to, stations, sites) * to.kg_per_day
        return of_limits + of_totals + self._of_stations["is_open"].to_numpy()[stations]

    def per_kg_per_day(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> Amount:
        of_limits = self._usage.per_kg_per_day(to, stations, sites) @ self._of_limits
        return of_limits + self._on_throughput(to, stations, sites)

    def per_invested_eur(self, stations: np.ndarray) -> np.ndarray:
        return np.asarray(self._usage.per_invested_eur(stations) @ self._of_limits)

    def per_station(self, stations: np.ndarray) -> Amount:
        of_limits = self._usage.per_station(stations) @ self._of_limits
        return of_limits + self._of_stations["is_open"].to_numpy()[stations]

    def _on_throughput(self, to: Delivery, stations: np.ndarray, sites: Amount) -> Amount:
        """Return the price on each kg a day at these stations, and at their suppliers."""
        prices, problem = self._of_plants["throughput_kg_per_day"], self._problem
        at_stations = self._of_stations["station_kg_per_day"].to_numpy()[stations]
        if to.mode.way != "onsite":
            return at_stations + prices.to_numpy()[sites]  # The sites' plants come first.
        own = [self._rows.plant_at["onsite", name] for name in problem.offtakers.index]
        return at_stations + prices[own].to_numpy()[stations]

    def _capital(self, place: Place, plant: Technology, planner: Planner, eur: float) -> Capital:
        name = self._rows.plant_at[place]
        built_eur, eur_per_mw, _ = self._at_place[place]
        stands, idle_mw = self._rows.plants.loc[name, ["stands", "idle_mw"]]
        fixed_eur = eur + (0 if stands else built_eur) - eur_per_mw * idle_mw

        def priced_eur(kg_per_h: Amount) -> Amount:
            kg_per_day = HOURS_PER_DAY * kg_per_h
            added_eur = fixed_eur + eur_per_mw * plant.electrolyser_mw(kg_per_day)
            if self._of_limits.any():
                added_eur += self._usage.of_plant(place, plant, kg_per_day) @ self._of_limits
            return planner.capital_eur(kg_per_h) + added_eur

        return priced_eur


def _table(prices: Totals, names: list[str], index: pd.Index) -> pd.DataFrame:
    return pd.DataFrame({name: prices.get(name, 0.0) for name in names}, index).fillna(0)
