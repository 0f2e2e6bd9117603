"""Small problems with works, sources, customers and decided sites, and their enumeration."""

import math

import numpy as np

from builders import places, planning_tables, wind_for
from enumeration import STEPS, Enumeration
from h2supply.config.load import load_settings
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.industry import Industry


def industry_tables(seed, stations=4, days=2):
    """The usual four tables, and the works and sources. Some limits bind, and some do not."""
    rng = np.random.default_rng([seed, 4])
    sites, buyers, prices, profile = planning_tables(seed, 2, stations, days)
    buyers["kind"] = rng.choice(["station", "customer"], stations)
    sites["build_mw"] = [rng.choice([np.nan, np.nan, 5, 25]), np.nan]
    works = places("works", 1, rng).assign(
        demand_kg_per_day=12_000,
        max_mw=rng.choice([np.nan, 30, 45]),
        tank_eur_per_kg=rng.choice([np.nan, 60]),
    )
    sources = places("source", 1, rng).assign(
        price_eur_per_kg=rng.uniform(1, 7),
        max_kg_per_day=rng.choice([np.nan, 3000, 5000]),
        kg_co2e_per_kg=1.0,
        renewable=True,
        connection_eur_per_year=rng.choice([np.nan, 1e5]),
    )
    return (sites, buyers, prices, profile / profile.mean()), Industry(works, sources)


def industry_problem(tables, industry, wind_seed=None, existing=None, assets=None, **supply):
    if wind_seed is not None:
        contracts = {"wind": {"availability": "wind.csv", "price_eur_per_mwh": 110}}
        supply["renewable"] = {"matching": "hourly", "contracts": contracts}
    settings = load_settings(overrides={"use": "planning", "supply": {"design": "mixed"} | supply})
    given = {"existing": existing, "assets": assets, "industry": industry}
    given["availability"] = None if wind_seed is None else {"wind": wind_for(tables, wind_seed)}
    return make_problem(*tables, settings.supply, settings.finance.wacc, **given)


class WithIndustry(Enumeration):
    """Written from the manual alone."""

    def __init__(self, problem, tables, industry):
        super().__init__(problem)
        self.sites, self.kinds = tables[0], tables[1]["kind"].to_dict()
        self.works, self.sources = industry.works, industry.sources

    def works_plant(self, name):
        """Its yearly cost and its MW."""
        row, per_mw = self.works.loc[name].dropna(), 1000 / self.supply.electrolyser.kwh_per_kg
        loads, costs = self.corners(row["zone"], ("works", row.get("tank_eur_per_kg")))
        kg, most = row["demand_kg_per_day"], row.get("max_mw", math.inf)
        return min(
            (
                self.electrolyser_eur(mw) + mw * per_mw * np.interp(kg / mw / per_mw, loads, costs),
                mw,
            )
            for mw in np.minimum(kg / loads[1:] / per_mw, most)
        )

    def electrolyser_eur(self, mw):
        """With the central fee on its capacity, and no steps."""
        fees = self.supply.central.grid_eur_per_kw_year - self.supply.onsite.grid_eur_per_kw_year
        return self.capital_eur("onsite", mw) + 1000 * mw * fees

    def program(self, zone, kind):
        if isinstance(kind, str):
            return super().program(zone, kind)
        unit, tank = self.supply.electrolyser, self.supply.storage.gas
        prices = self.problem.prices_eur_per_mwh[zone].to_numpy()
        wear = unit.stack_eur_per_kw * unit.kwh_per_kg / unit.stack_hours + unit.water_eur_per_kg
        hourly = unit.kwh_per_kg / 1000 * (prices + self.supply.central.grid_eur_per_mwh) + wear
        count = len(prices)
        eye, one = np.eye(count), np.ones((count, 1))
        carried = (1 - tank.boil_off_per_day) ** (1 / 24) * np.roll(eye, 1, axis=0) - eye
        tank_eur = self.yearly(kind[1] or tank.investment_eur_per_kg, tank)
        return {
            "c": np.concatenate([[0], hourly * 8760 / count, [0] * count, [tank_eur]]),
            "A_eq": np.hstack([-one / 24, eye, carried, 0 * one]),
            "b_eq": np.zeros(count),
            "A_ub": np.hstack([0 * one, 0 * eye, eye, -one]),
            "b_ub": np.zeros(count),
            "bounds": [(0, None)] + [(0, 1)] * count + [(0, None)] * (count + 1),
        }

    def _site_eur(self, site, stations):
        if site == "own":
            return super()._site_eur(site, stations)
        load = sum(self.demand[name] for name in stations)
        if site in self.sources.index:
            row, plant = self.sources.loc[site].dropna(), self.source_eur
        elif site in self.works.index:
            row, plant = self.works.loc[site].dropna(), self.extension_eur
        else:
            row, plant = self.sites.loc[site].dropna(), self.central_eur
        if not (stations or row.get("build_mw")):
            return 0
        return row.get("connection_eur_per_year", 0) + min(
            plant(row, carrier, load)
            + sum(self.delivered_eur(site, name, carrier) for name in stations)
            for carrier in self.supply.carriers
        )

    def central_eur(self, row, carrier, load):
        least = max(self.supply.central.min_mw, row.get("build_mw", 0))
        most = min(self.supply.central.max_mw, row.get("max_mw", math.inf))
        return self.plant_eur(row["zone"], carrier, load, (least, most))

    def extension_eur(self, row, carrier, load):
        own_mw, per_mw = self.works_plant(row.name)[1], 1000 / self.supply.electrolyser.kwh_per_kg
        most = min(self.supply.central.max_mw, row.get("max_mw", math.inf) - own_mw)
        loads, costs = self.corners(row["zone"], carrier)
        options = [math.inf]
        for mw in np.minimum(load / loads[1:] / per_mw, most):
            if load <= mw * per_mw * loads[-1] * (1 + 1e-12):
                eur = self.capital_eur(carrier, mw) - self.electrolyser_eur(mw)
                eur += self.electrolyser_eur(own_mw + mw) - self.electrolyser_eur(own_mw)
                options.append(eur + mw * per_mw * np.interp(load / mw / per_mw, loads, costs))
        return min(options)

    def source_eur(self, row, carrier, load):
        supply = self.supply
        steps = [getattr(supply, name) for name in STEPS[carrier]]
        kept = (1 - getattr(supply, carrier).station_loss) * math.prod(1 - s.loss for s in steps)
        daily_kg = load / kept * self.factors
        if daily_kg.max() > row.get("max_kg_per_day", math.inf):
            return math.inf
        means = self.problem.prices_eur_per_mwh[row["zone"]].resample("D").mean().to_numpy()
        eur = 365 * daily_kg.mean() * row["price_eur_per_kg"]
        for step in steps:
            scale = (daily_kg.max() / 1000 / step.reference_t_per_day) ** step.scale_exponent
            power = daily_kg * step.kwh_per_kg / 1000 * (means + supply.central.grid_eur_per_mwh)
            eur += self.yearly(step.reference_investment_eur * scale, step) + 365 * power.mean()
        return eur

    def station_eur(self, name, carrier, piped):
        if self.kinds[name] == "station":
            return super().station_eur(name, carrier, piped)
        buffer_kg = piped * self.supply.onsite.buffer_days * self.demand[name] * self.peak
        tank = self.supply.storage.gas
        eur = self.yearly(buffer_kg * tank.investment_eur_per_kg, tank)
        return math.inf if carrier == "lohc" else eur
