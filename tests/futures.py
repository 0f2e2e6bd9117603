"""Small build-outs with foresight, and their optimum by trying everything."""

import math
from collections import Counter
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from builders import hours, places
from choosing import Whole
from h2supply.config.futures import Row, checked_futures
from h2supply.config.load import load_settings, varied
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.choice import Places, make_choice
from h2supply.supply.foresight.study import Study

PRICE = "supply.electrolyser.investment_eur_per_kw"
# Nothing but plants and stations lasts, so that the search's cost is the true one.
SIMPLE = {
    "use": ["planning", "fitted-stations"],
    "supply": {
        "design": "centralised",
        "carrier": "gas",
        "pipeline": {"enabled": False},
        "transport": {"leased": True},
    },
}
TWO = {"slow": (0.6, [0.4, 0.5]), "fast": (0.4, [0.9, 2])}


def table_of(futures, years=(2030, 2033)):
    """A table of futures, from each one's probability and its scale of demand in each year."""
    rows = [
        (name, probability, year, scale)
        for name, (probability, scales) in futures.items()
        for year, scale in zip(years, scales, strict=True)
    ]
    return pd.DataFrame(rows, columns=["future", "probability", "year", "demand.scale"])


def flat_tables(seed, sites=2, spots=2):
    """Sites, points, candidates, prices and a profile. Each point stands at its own candidate.

    Prices are flat, so that no plant is larger than some step needs.
    """
    rng = np.random.default_rng([seed, 7])
    candidates = places("spot", spots, rng, 0.4).assign(
        max_kg_per_day=np.nan, min_kg_per_day=np.nan, open=False
    )
    points = candidates[["lat", "lon"]].assign(
        demand_kg_per_day=rng.uniform(900, 2500, spots).round(),
        reach_km=120.0,
        access_eur_per_kg_km=0.02,
        unserved_eur_per_kg=rng.choice([11.0, 16.0], spots),
    )
    points.index = points.index.str.replace("spot", "point")
    sites = places("site", sites, rng).assign(connection_eur_per_year=rng.choice([5e4, 3e5], sites))
    prices = pd.DataFrame({"A": 40.0, "B": 48.0}, hours(2))
    return sites, points, candidates, prices, pd.Series([0.9, 1.1], prices.index[::24])


def stations_of(tables):
    _, points, candidates, _, _ = tables
    demand = points["demand_kg_per_day"].to_numpy()
    return candidates[["lat", "lon", "zone"]].assign(demand_kg_per_day=demand)


def arguments_of(tables, are_chosen):
    """The tables as `solve` takes them."""
    sites, points, candidates, prices, profile = tables
    buyers = {"demand": points, "candidates": candidates}
    buyers = buyers if are_chosen else {"stations": stations_of(tables)}
    return {"sites": sites, "prices": prices, "profile": profile} | buyers


def futures_of(table, until=2040, **changes):
    base = load_settings(overrides=SIMPLE | changes).model_dump(mode="json")
    rows = [
        Row(row.pop("future"), row.pop("probability"), row.pop("year"), row)
        for row in table.to_dict("records")
    ]
    return checked_futures(rows, until, partial(varied, base), "futures.csv")


def _asked(tables, are_chosen, settings):
    sites, points, candidates, prices, profile = tables

    def assemble(stations, distances=None):
        terms = settings.supply, settings.finance.wacc
        return make_problem(sites, stations, prices, profile, *terms, distances=distances)

    buyers = points if are_chosen else stations_of(tables)
    buyers = buyers.assign(demand_kg_per_day=buyers["demand_kg_per_day"] * settings.demand.scale)
    if are_chosen:
        return make_choice(Places(buyers, candidates, sites.index), settings, assemble)
    return assemble(buyers)


def study_of(tables, futures, are_chosen):
    return Study.of(futures, lambda key, settings: _asked(tables, are_chosen, settings))


class Foreseen:
    """The least expected present cost for `flat_tables` and `SIMPLE`, from the manual alone."""

    def __init__(self, tables, futures, are_chosen, most_mw=math.inf):
        self.futures, self.are_chosen, self.most_mw = futures, are_chosen, most_mw
        self.sites, self.spots = tables[0], list(tables[2].index)
        self.steps = {}
        for key, settings in futures.settings.items():
            choice = _asked(tables, True, settings)
            self.steps[key] = Whole(choice, (None, choice.points, tables[2]))
        self.uses, self.later_eur = cache(self._uses), cache(self._later_eur)
        self.plant_eur = cache(lambda key, mw: self.steps[key].capital_eur("gas", mw))

    def optimum_eur(self, known=None):
        names = (known,) if known else tuple(self.futures.probability)
        nothing = (0.0,) * len(self.sites), (0.0,) * len(self.spots)
        return self.later_eur(names, 0, *nothing) / sum(self.futures.probability[n] for n in names)

    def worth(self, first, last):
        rate, start = 1 + self.futures.first.finance.wacc, self.futures.years[0]
        return sum(rate ** (start - year - 1) for year in range(first, last + 1))

    def _uses(self, key):
        """Each way to run a step: what it costs, and the MW and the stations' sizes it needs."""
        step, found = self.steps[key], []
        buys = product([None, *self.spots], repeat=len(step.points))
        for spots in buys if self.are_chosen else [self.spots]:
            sold = Counter()
            for point, spot in zip(step.points.values(), spots, strict=True):
                sold[spot] += point["demand_kg_per_day"]
            buying_eur = sum(map(step.buying_eur, step.points, spots)) if self.are_chosen else 0
            selling = [spot for spot in self.spots if sold[spot]]
            sizes = tuple(max(sold[s] * step.peak, 500) if sold[s] else 0 for s in self.spots)
            for sources in product(self.sites.index, repeat=len(selling)):
                eur, mw = buying_eur, dict.fromkeys(self.sites.index, 0)
                for spot, site in zip(selling, sources, strict=True):
                    loads, costs = step.corners(self.sites.at[site, "zone"], "gas")
                    eur += step.fed_eur(spot, sold[spot], 0, site, "gas")
                    eur += sold[spot] * costs[-1] / loads[-1]
                    mw[site] += sold[spot] / loads[-1] * step.supply.electrolyser.kwh_per_kg / 1000
                if eur < math.inf and max(sizes) <= 8000:
                    found.append((eur, tuple(each and max(each, 2) for each in mw.values()), sizes))
        return found

    def _later_eur(self, names, stage, plants, stations):
        """The least weighted cost from one decision on, for futures with the same past."""
        years = self.futures.years
        if stage == len(years):
            return 0
        own = [use for name in names for use in self.uses((name, years[stage]))]
        ever = [use for name in names for year in years[stage:] for use in self.uses((name, year))]
        megawatts = ({mw} | {max(mw, use[1][at]) for use in ever} for at, mw in enumerate(plants))
        sizes = [{kg} | {max(kg, use[2][at]) for use in own} for at, kg in enumerate(stations)]
        alike = {}
        for name in names:
            alike.setdefault(str(self.futures.changes[name, years[stage]]), []).append(name)
        best = math.inf
        for built in product(product(*megawatts), product(*sizes)):
            if sum(built[0]) <= self.most_mw:
                groups = [tuple(group) for group in alike.values()]
                eur = sum(
                    self._step_eur(group, stage, (plants, stations), built) for group in groups
                )
                if eur < best:
                    best = min(
                        best, eur + sum(self.later_eur(g, stage + 1, *built) for g in groups)
                    )
        return best

    def _step_eur(self, names, stage, before, built):
        """What a step costs to run, and what its additions cost until the end."""
        years, until = self.futures.years, self.futures.until
        key, last = (names[0], years[stage]), [*years, until + 1][stage + 1] - 1
        possible = [
            (eur, any(mw))
            for eur, mw, kg in self.uses(key)
            if all(need <= has for need, has in zip(mw + kg, built[0] + built[1], strict=True))
        ]
        stands = any(built[0] + built[1])
        running_eur = min((eur for eur, sells in possible if sells or not stands), default=math.inf)
        step, added_eur = self.steps[key], 0
        for site, old, new in zip(self.sites.index, before[0], built[0], strict=True):
            added_eur += self.plant_eur(key, new - old)
            added_eur += self.sites.at[site, "connection_eur_per_year"] if new and not old else 0
        for spot, old, new in zip(self.spots, before[1], built[1], strict=True):
            added_eur += step.fed_eur(spot, 0, new, None, "gas") - step.fed_eur(
                spot, 0, old, None, "gas"
            )
        eur = self.worth(key[1], last) * running_eur + self.worth(key[1], until) * added_eur
        return sum(self.futures.probability[name] for name in names) * eur
