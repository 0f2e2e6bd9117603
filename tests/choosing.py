"""Small problems in which stations are chosen, and their optimum by trying everything."""

import math
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from builders import places, planning_tables
from enumeration import Enumeration
from h2supply.config.load import load_settings
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.choice import Places, make_choice


def choice_tables(seed, sites=2, candidates=3, points=5):
    """Limits that often bind, at sites and candidates, and points with terms of their own."""
    rng = np.random.default_rng([seed, 3])
    sites, _, prices, profile = planning_tables(seed, sites)
    sites["max_mw"] = rng.choice([6, 12, np.nan], len(sites))
    spots = places("spot", candidates, rng, 0.6).assign(
        max_kg_per_day=rng.choice([2500, 4000, np.nan], candidates),
        min_kg_per_day=rng.choice([1500, np.nan, np.nan], candidates),
        open=rng.random(candidates) < 0.15,
    )
    spots.loc["spot0", ["lat", "lon"]] = sites.loc["site1", ["lat", "lon"]].astype(float) + 0.01
    is_truck = rng.random(points) < 0.6
    near = spots.iloc[rng.integers(candidates, size=points)][["lat", "lon"]].to_numpy()
    demand = pd.DataFrame(
        near + rng.normal(0, 0.12, near.shape), [f"point{n}" for n in range(points)], ["lat", "lon"]
    ).assign(
        demand_kg_per_day=np.where(is_truck, *rng.uniform([900, 80], [1900, 400], (points, 2)).T),
        reach_km=np.where(is_truck, 120, np.nan),
        access_eur_per_kg_km=np.where(is_truck, 0.01, np.nan),
        unserved_eur_per_kg=rng.choice([9, 25, np.nan], points),
    )
    return sites, demand.rename_axis("name"), spots, prices / 2, profile / profile.mean()


def choice_of(tables, corridors=None, nodes=None, given=None, **changes):
    sites, points, candidates, prices, profile = tables
    overrides = {"use": ["planning", "fitted-stations"], "supply.design": "mixed"} | changes
    settings = load_settings(overrides=overrides)

    def assemble(stations, distances):
        terms = settings.supply, settings.finance.wacc
        more = {"distances": distances} | (given or {})
        return make_problem(sites, stations, prices, profile, *terms, **more)

    found = Places(points, candidates, sites.index, corridors, nodes)
    return make_choice(found, settings, assemble)


class Whole(Enumeration):
    """Written from the manual alone. `meets_rule` is asked about the open stations' capacities."""

    def __init__(self, choice, tables, meets_rule=None):
        super().__init__(choice.problem)
        self.terms, self.meets_rule = choice.terms, meets_rule
        self.points, self.spots = (table.to_dict("index") for table in tables[1:3])
        self.units = dict.fromkeys(self.spots, 1)
        self.plant_eur, self.buying_eur = cache(self.plant_eur), cache(self._buying_eur)
        self.fed_eur = cache(self._fed_eur)

    def optimum_eur(self):
        options = [
            [spot for spot in (None, *self.spots) if self.buying_eur(point, spot) < math.inf]
            for point in self.points
        ]
        best = math.inf
        for chosen in product(*options):
            sold, eur = dict.fromkeys(self.spots, 0), 0
            for (name, point), spot in zip(self.points.items(), chosen, strict=True):
                eur += self.buying_eur(name, spot)
                if spot:
                    sold[spot] += point["demand_kg_per_day"]
            for sizes in product(*(self.sizes(name, kg) for name, kg in sold.items())):
                built = {name: kg for name, kg in zip(sold, sizes, strict=True) if kg is not None}
                if not self.meets_rule or self.meets_rule(built):
                    best = min(best, eur + self.supply_eur(sold, built))
        return best

    def sizes(self, name, kg):
        """None if it is not built. Under the rule it may be built large enough to count."""
        spot = self.spots[name]
        size = np.nanmax(
            [kg * self.peak, self.supply.station.min_kg_per_day, spot["min_kg_per_day"]]
        )
        most = np.nan_to_num(spot["max_kg_per_day"], nan=self.terms.max_kg_per_day)
        sizes = {size, max(size, 1000)} if self.meets_rule else {size}
        unbuilt = [None] * (not kg and not spot["open"])
        return unbuilt + [s for s in sizes if s <= most and (kg or spot["open"] or self.meets_rule)]

    def supply_eur(self, sold, built):
        selling = [name for name in built if sold[name]]
        idle = sum(
            self.fed_eur(name, 0, built[name], None, "gas") for name in built if not sold[name]
        )
        supply, best = self.supply, math.inf
        sites = list(self.problem.sites.index) + [None] * (supply.design != "centralised")
        for sources in product(sites, repeat=len(selling)):
            eur = 0
            for site in set(sources):
                own = [
                    (n, sold[n], built[n])
                    for n, s in zip(selling, sources, strict=True)
                    if s == site
                ]
                eur += min(
                    sum(self.fed_eur(*each, site, carrier) for each in own)
                    + ((site and self.central_eur(site, carrier, sum(kg for _, kg, _ in own))) or 0)
                    for carrier in (supply.carriers if site else ["gas"])
                )
            best = min(best, eur)
        return idle + best

    def central_eur(self, site, carrier, load):
        if not hasattr(self, "rows"):
            self.rows = {
                name: row.dropna().to_dict() for name, row in self.problem.sites.iterrows()
            }
        row, central = self.rows[site], self.supply.central
        sizes = central.min_mw, min(central.max_mw, row.get("max_mw", math.inf))
        eur = self.plant_eur(row["zone"], carrier, round(load, 9), sizes)
        return eur + row.get("connection_eur_per_year", 0)

    def _fed_eur(self, name, kg, size, site, carrier):
        """A station, with its delivery or with its own plant."""
        self.demand[name], self.size = kg, size
        if site:
            return self.delivered_eur(site, name, carrier)
        return self.onsite_eur(name, True) if kg else self.station_eur(name, "gas", piped=True)

    def station_investment_eur(self, name, held):
        station = self.supply.station
        scale = (self.size / station.reference_kg_per_day) ** held.station_scale_exponent
        reference = station.installation_factor * station.reference_investment_eur
        return reference * held.station_cost_factor * scale

    def _buying_eur(self, name, spot):
        point = {k: v for k, v in self.points[name].items() if not pd.isna(v)}
        point = self.terms.model_dump() | point
        yearly_kg, worth = 365 * point["demand_kg_per_day"], point["unserved_eur_per_kg"]
        if spot is None:
            return math.inf if worth is None else yearly_kg * worth
        (a, x), (b, y) = (np.radians([p["lat"], p["lon"]]) for p in (point, self.spots[spot]))
        km = (
            1.3
            * 6371
            * math.acos(min(1, np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(x - y)))
        )
        return (
            yearly_kg * km * point["access_eur_per_kg_km"] if km <= point["reach_km"] else math.inf
        )
