"""The planning model's optimum by trying everything, written from the manual alone."""

import math
from functools import cache
from itertools import pairwise, product

import numpy as np
from scipy.optimize import linprog

STEPS = {
    "gas": ["compression"],
    "liquid": ["liquefaction", "evaporation"],
    "lohc": ["hydrogenation"],
    "onsite": [],
}


class Enumeration:
    def __init__(self, problem):
        self.problem, self.supply = problem, problem.supply
        self.factors = problem.factors.to_numpy()
        self.demand = problem.stations["demand_kg_per_day"].to_dict()
        standard = self.supply.station.capacity_kg_per_day
        self.peak = self.factors.max()
        self.units = {
            name: math.ceil(kg * self.peak / standard) for name, kg in self.demand.items()
        }
        rows = [] if problem.existing is None else problem.existing.itertuples()
        self.existing = {row.name: (row.capacity_mw, row.carrier) for row in rows}
        self.corners = cache(self._corners)
        self.site_eur = cache(self._site_eur)

    def optimum_eur(self):
        places = list(self.problem.sites.index) + ["own"] * (self.supply.design != "centralised")
        best = math.inf
        for sources in product(places, repeat=len(self.demand)):
            served = dict.fromkeys(places, ())
            for station, place in zip(self.demand, sources, strict=True):
                served[place] += (station,)
            best = min(best, sum(self.site_eur(*pair) for pair in served.items()))
        return best

    def yearly(self, investment, asset):
        r = self.problem.wacc
        return investment * (r / (1 - (1 + r) ** -asset.lifetime_years) + asset.om_share)

    def _site_eur(self, site, stations):
        supply = self.supply
        if site == "own":
            return sum(self.onsite_eur(name, name in stations) for name in self.demand)
        had_mw, carrier = self.existing.get(site, (0, supply.carrier))
        if not (stations or had_mw):
            return 0
        row = self.problem.sites.loc[site].dropna()
        sizes = (
            had_mw or supply.central.min_mw,
            min(supply.central.max_mw, row.get("max_mw", math.inf)),
        )
        load = sum(self.demand[name] for name in stations)
        return row.get("connection_eur_per_year", 0) + min(
            self.plant_eur(row["zone"], carrier, load, sizes, had_mw)
            + sum(self.delivered_eur(site, name, carrier) for name in stations)
            for carrier in (["gas", "liquid", "lohc"] if carrier == "best" else [carrier])
        )

    def onsite_eur(self, name, is_used):
        had_mw, _ = self.existing.get(name, (0, "gas"))
        if not is_used:
            return self.capital_eur("onsite", had_mw)
        sizes = had_mw, self.supply.onsite.max_mw * self.units[name]
        zone = self.problem.stations.at[name, "zone"]
        plant = self.plant_eur(zone, "onsite", self.demand[name], sizes, had_mw)
        return plant + self.station_eur(name, "gas", piped=True)

    def station_eur(self, name, carrier, piped):
        supply, station, kg = self.supply, self.supply.station, self.demand[name]
        held = getattr(supply, carrier)
        eur = self.yearly(self.station_investment_eur(name, held), station)
        kwh = (supply.pipeline if piped else held).station_kwh_per_kg
        eur += 365 * kg * kwh * station.electricity_eur_per_kwh
        eur += 365 * kg * held.station_heat_kwh_per_kg * station.heat_eur_per_kwh
        buffer_kg, tank = piped * supply.onsite.buffer_days * kg * self.peak, supply.storage.gas
        return eur + self.yearly(buffer_kg * tank.investment_eur_per_kg, tank)

    def station_investment_eur(self, name, held):
        station = self.supply.station
        size = station.capacity_kg_per_day / station.reference_kg_per_day
        doublings = math.log2(size * sum(self.units.values()) / station.reference_count)
        one = station.reference_investment_eur * station.installation_factor
        one *= held.station_cost_factor * size**held.station_scale_exponent
        return self.units[name] * one * (1 - station.learning_rate) ** doublings

    def delivered_eur(self, site, name, carrier):
        return min(self.deliveries_eur(site, name, carrier).values(), default=math.inf)

    def deliveries_eur(self, site, name, carrier):
        """The cost of each way that can join the two."""
        supply, transport, held = self.supply, self.supply.transport, getattr(self.supply, carrier)
        km, h = self.problem.road_km.at[site, name], self.problem.driving_h.at[site, name]
        options = {}
        if h <= transport.max_driving_h:
            truck, trailer = (
                self.yearly(v.investment_eur, v) for v in (transport.truck, held.trailer)
            )
            trips = 365 * self.demand[name] / (1 - held.station_loss) / held.payload_kg
            hours = trips * (2 * h + held.handling_h)
            fleet = hours * self.peak / transport.hours_per_year * (truck + trailer)
            fleet += self.units[name] * held.parked_trailers * trailer
            per_km = (
                transport.fuel_kg_per_km * transport.fuel_eur_per_kg + transport.toll_eur_per_km
            )
            driving = hours * transport.wage_eur_per_h + trips * 2 * km * per_km
            eur = transport.cost_factor * (fleet + driving)
            options["truck"] = eur + self.station_eur(name, carrier, piped=False)
        if carrier == "gas" and supply.pipeline.enabled and km < math.inf:
            pipe = supply.pipeline
            line = self.yearly(max(km, pipe.min_km) * pipe.investment_eur_per_km, pipe)
            options["pipeline"] = line + self.station_eur(name, "gas", piped=True)
        return options

    def plant_eur(self, zone, kind, load, sizes_mw, had_mw=0):
        """The capital is concave, so the best size is a corner of the running cost, or a limit."""
        kwh_per_kg = self.supply.electrolyser.kwh_per_kg
        loads, costs = self.corners(zone, kind)
        best = math.inf
        for mw in [*sizes_mw, *(load / loads[1:] * kwh_per_kg / 1000)]:
            kg_per_h = 1000 * mw / kwh_per_kg
            if sizes_mw[0] <= mw <= sizes_mw[1] and load <= kg_per_h * loads[-1] * (1 + 1e-12):
                eur = self.capital_eur(kind, had_mw) + self.capital_eur(kind, mw - had_mw)
                best = min(best, eur + kg_per_h * np.interp(load / kg_per_h, loads, costs))
        return best

    def capital_eur(self, kind, mw):
        unit = self.supply.electrolyser
        fees = self.supply.onsite if kind == "onsite" else self.supply.central
        end_mw = min(mw, unit.scale_ends_mw or mw)
        scale = (end_mw / unit.reference_mw) ** unit.scale_exponent
        if mw > end_mw:
            scale += scale * unit.scale_exponent / end_mw * (mw - end_mw)
        eur = self.yearly(1000 * unit.investment_eur_per_kw * unit.reference_mw * scale, unit)
        for step in (getattr(self.supply, name) for name in STEPS[kind]):
            scale = (24 * mw / unit.kwh_per_kg / step.reference_t_per_day) ** step.scale_exponent
            eur += self.yearly(step.reference_investment_eur * scale, step)
        return eur + 1000 * mw * fees.grid_eur_per_kw_year

    def _corners(self, zone, kind):
        """Every corner of the running cost of one kg an hour, by halving on the slope."""
        program = self.with_contracts(self.program(zone, kind), zone)
        cost = program.pop("c")

        def corner(slope, weight=1, bounds=(0, None)):
            solved = linprog(
                np.append(-slope, weight * cost[1:]),
                **program | {"bounds": [bounds, *program["bounds"][1:]]},
            )
            return solved.x[0], cost @ solved.x

        highest = corner(1, weight=0)[0]
        found = [corner(0, bounds=(0, 0)), corner(0, bounds=(highest * (1 - 1e-13),) * 2)]
        pending = list(pairwise(found))
        while pending:
            (x0, y0), (x1, y1) = ends = pending.pop()
            slope = (y1 - y0) / (x1 - x0)
            x, y = corner(slope)
            if y < y0 + slope * (x - x0) - 1e-10 * (abs(y0) + abs(y1)):
                found.append((x, y))
                pending += [(ends[0], (x, y)), ((x, y), ends[1])]
        return np.array(sorted(found)).T

    def with_contracts(self, program, zone):
        """A variable more for each, and a row for each period and for each calendar year."""
        rule, price = self.supply.renewable, self.problem.prices_eur_per_mwh[zone]
        if rule.matching == "none" or zone in rule.exempt_zones:
            return program
        shares = np.array([self.problem.availability[name][zone] for name in rule.contracts])
        stamps = [f"{time:%Y-%m-%d %H}" for time in price.index]
        rows = []
        for letters, counted in (
            (
                {"hourly": 13, "monthly": 7, "yearly": 4}[rule.matching],
                price > rule.cheap_eur_per_mwh,
            ),
            (4, price.notna()),
        ):
            for period in {stamp[:letters] for stamp in stamps}:
                within = np.array([stamp.startswith(period) for stamp in stamps])
                row = np.zeros(len(program["c"]))
                row[1 : 1 + len(price)] = within & counted
                rows.append([*row, *-(shares @ within)])
        mwh = self.supply.electrolyser.kwh_per_kg / 1000 * 8760 / len(price)
        terms = list(rule.contracts.values())
        margins = mwh * np.array(
            [s @ (c.price_eur_per_mwh - price) for s, c in zip(shares, terms, strict=True)]
        )
        # After each contract's size comes the part of it that earns, within the plant's own use.
        count, first = len(terms), len(program["c"])
        rows = [[*row, *np.zeros(count)] for row in rows]
        rows += np.hstack([np.zeros((count, first)), -np.eye(count), np.eye(count)]).tolist()
        used = np.isin(np.arange(first + count), 1 + np.arange(len(price)))
        rows.append([*-1.0 * used, *shares.sum(axis=1)])
        gains = margins.clip(max=0) * (rule.gain == "own_use")
        wider = ((0, 0), (0, 2 * count))
        return {
            "c": np.concatenate([program["c"], margins.clip(min=0), gains]),
            "A_eq": np.pad(program["A_eq"], wider),
            "b_eq": program["b_eq"],
            "A_ub": np.vstack([np.pad(program["A_ub"], wider), rows]),
            "b_ub": np.append(program["b_ub"], np.zeros(len(rows))),
            "bounds": program["bounds"]
            + [(0, c.max_mw_per_mw) for c in terms]
            + [(0, None)] * count,
        }

    def program(self, zone, kind):
        """Its variables are the load, each hour's output, each day's level, and the tank."""
        supply, unit, days = self.supply, self.supply.electrolyser, len(self.factors)
        carrier = "gas" if kind == "onsite" else kind
        steps, tank = [getattr(supply, n) for n in STEPS[kind]], getattr(supply.storage, carrier)
        fees = supply.onsite if kind == "onsite" else supply.central
        kept = (1 - getattr(supply, carrier).station_loss) * math.prod(1 - s.loss for s in steps)
        mwh = (unit.kwh_per_kg + sum(step.kwh_per_kg for step in steps)) / 1000
        wear = unit.stack_eur_per_kw * unit.kwh_per_kg / unit.stack_hours + unit.water_eur_per_kg
        prices = self.problem.prices_eur_per_mwh[zone].to_numpy()
        hourly = (mwh * (prices + fees.grid_eur_per_mwh) + wear) * 365 / days
        eye, one = np.eye(days), np.ones((days, 1))
        carried = (1 - tank.boil_off_per_day) * np.roll(eye, 1, axis=0) - eye
        by_day = np.kron(eye, np.ones(24))
        return {
            "c": np.concatenate(
                [[0], hourly, [0] * days, [self.yearly(tank.investment_eur_per_kg, tank)]]
            ),
            "A_eq": np.hstack([-self.factors[:, None] / kept, by_day, carried, 0 * one]),
            "b_eq": np.zeros(days),
            "A_ub": np.hstack([0 * one, 0 * by_day, eye, -one]),
            "b_ub": np.zeros(days),
            "bounds": [(0, None)]
            + [(0, 1)] * 24 * days
            + [(0, None)] * days
            + [(0, None if supply.storage.enabled else 0)],
        }
