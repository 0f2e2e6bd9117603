"""A solved supply chain, in the tables that users get."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.inputs.calendar import cost_years
from h2supply.model.matching import Matching, PowerUse
from h2supply.solving.solver import Outcome
from h2supply.supply.cost import coefficients, sunk, terms
from h2supply.supply.cost.uses import Delivery, PipeUse, PlantUse, Use
from h2supply.supply.data.assets import KEY
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.existing import STANDS_AT, Place, host_of
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.limits import Limits, limits_at
from h2supply.supply.solution.columns import link_modes, plant_carriers
from h2supply.supply.solution.flows import yearly_flows
from h2supply.supply.solution.network import FLOW, Flows, Pipes
from h2supply.supply.solution.sales import Sales

_PLACED = ("tank", "pipe")  # the assets with a place that belong to no station


class Unconstrained(NamedTuple):
    """The best plan that was found without the limits and the hook."""

    cost_eur: float
    bound_eur: float
    values: Mapping[str, float]  # of each limit's sum
    is_whole: bool = False  # whether its stations were chosen too, so that the cost is the total


class ShadowPrice(NamedTuple):
    """What one unit of a limit's slack would do, with the plan's sites and links as they are."""

    saved_eur_per_year: float
    added_mw: float


@dataclass(frozen=True, eq=False)
class Plan:
    """A solved supply chain: its plants, their schedules, and the supplier of each offtaker.

    Under the costing for planning, `plants` has a `carrier` and `links` a `mode`. The thesis's
    costing has no such choice. Works that share `pipes` may each have several suppliers, of which
    `links` names the largest, and their `plants` then state each `throughput_kg_per_day`.
    """

    problem: Problem
    plants: pd.DataFrame
    links: pd.DataFrame
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame  # in each plant's tank at the end of each of the problem's periods
    objective_eur: float
    bound_eur: float
    timed_out: bool
    target_gap: float
    contracts_mw: pd.DataFrame = field(default_factory=pd.DataFrame)  # by plant and contract
    sales: Sales | None = None  # if its stations were chosen
    works: "Plan | None" = None  # their own plants, which stay out of all its costs
    unconstrained: Unconstrained | None = None  # if it has limits or a hook
    shadow_prices: Mapping[str, ShadowPrice] = field(default_factory=dict)  # by limit
    # For projects, by plant: each hourly flow, and the site's yearly cost without any hydrogen.
    flows: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    power_only_eur: Mapping[str, float] = field(default_factory=dict)
    pipes: Pipes | None = None  # if its works could share any

    @property
    def parts(self) -> list["Plan"]:
        return [self, self.works] if self.works else [self]

    @cached_property
    def capacity_kg_per_day(self) -> pd.Series:
        """The kg a day that each plant can make at full output, or at a source can take in."""
        of_sources = self.plants.reindex(columns=["capacity_kg_per_day"])["capacity_kg_per_day"]
        return of_sources.fillna(self.plants["capacity_mw"] / self.problem.mw_per_kg_per_day)

    @cached_property
    def places(self) -> dict[str, Place]:
        """The kind of each plant, and the site or station at which it stands."""
        hosts = {} if self.pipes else {plant: at for at, plant in self.links["plant"].items()}
        stations = self.problem.offtakers.index.union(self.problem.idle_stations.index)
        return {
            name: (kind, name if kind == "central" else hosts.get(name) or host_of(name, stations))
            for name, kind in self.plants["kind"].map(STANDS_AT).items()
        }

    def by_place(self, column: str) -> pd.Series:
        """Return a column of `plants`, by the name of each plant's place."""
        return self.plants[column].rename(lambda plant: self.places[plant][1])

    @cached_property
    def modes(self) -> pd.Series:
        """The mode by which each station gets its hydrogen."""
        return link_modes(self.links, self.plants, self.problem.supply.carrier)

    @cached_property
    def technologies(self) -> dict[str, Technology]:
        """The technology of each plant, by name."""
        problem, carriers = self.problem, plant_carriers(self.plants, self.problem.supply.carrier)
        return {name: problem.plant_at(*at, carriers[name]) for name, at in self.places.items()}

    @cached_property
    def throughput_kg_per_day(self) -> pd.Series:
        """The kg a day that each plant's offtakers take."""
        if self.pipes:
            return self.plants["throughput_kg_per_day"]
        sold = self.problem.demand_kg_per_day.groupby(self.links["plant"]).sum()
        return sold.reindex(self.plants.index, fill_value=0.0)

    @cached_property
    def pipe_flows(self) -> Flows:
        assert self.pipes
        places = self.problem.offtakers.index.append(self.problem.sites.index)
        return Flows(self.problem.demand_kg_per_day, self.pipes.table, places)

    @cached_property
    def supplier_shares(self) -> pd.DataFrame:
        """Where works share pipes, the share of each one's hydrogen that each plant makes."""
        made = self.by_place("throughput_kg_per_day")
        reaching = (self.pipe_flows.destinations[made.index] * made).set_axis(
            self.plants.index, axis="columns"
        )
        return reaching.div(self.problem.demand_kg_per_day, axis="index")

    def at_offtakers(self, per_kg: pd.Series) -> pd.Series:
        """Return what an amount per kg at each plant comes to per kg at each offtaker."""
        if not self.pipes:
            return self.links["plant"].map(per_kg)
        shares = self.supplier_shares
        return (shares * per_kg).where(shares > 0, 0).sum(axis=1, skipna=False)

    @property
    def pipe_use(self) -> PipeUse:
        assert self.pipes
        table = self.pipes.table
        return coefficients.pipe_use(self.problem, table, table[FLOW].to_numpy(float))

    @cached_property
    def pipes_eur(self) -> pd.DataFrame:
        """The yearly cost of each shared pipe, in EUR, by component."""
        if not self.pipes:
            return pd.DataFrame()
        return pd.DataFrame(terms.itemised(self.problem, self.pipe_use), self.pipes.table.index)

    @cached_property
    def limits(self) -> dict[str, Limits]:
        """The limits on each plant's capacity and output, by name."""
        return {name: limits_at(self.problem, *place) for name, place in self.places.items()}

    @cached_property
    def uses(self) -> dict[str, PlantUse]:
        """Each plant's sizes and what it makes in a year, as the cost terms take them."""
        problem, prices = self.problem, self.problem.prices_eur_per_mwh
        connections = coefficients.connection_eur(problem)
        contracts, uses = self.contracts_mw.to_dict("index"), {}
        gains_eur = self.counted_gain_eur()
        for name, plant in self.plants.to_dict("index").items():
            yearly_kg = self.production_kg[name].to_numpy() / problem.years
            uses[name] = PlantUse(
                self.technologies[name],
                float(self.capacity_kg_per_day[name]),
                made_kg=yearly_kg.sum(),
                price_weighted_kg=yearly_kg @ prices[plant["zone"]].to_numpy() / 1000,
                columns=plant,
                connection_eur=connections[name] if self.places[name][0] == "central" else 0,
                zone=plant["zone"],
                contracts_mw=contracts.get(name, {}),
                blocks=problem.blocks.get(self.places[name], ()),
                contracts_gain_eur=gains_eur.get(name, 0.0),
            )
        for name, hourly in self.flows.items():
            flows = yearly_flows(problem, self.places[name][1], hourly, self.power_only_eur[name])
            uses[name] = replace(uses[name], flows=flows)
        return uses

    def power_use(self, plant: str) -> PowerUse:
        """Return a plant's hourly MW, as the renewable rule counts them."""
        supply = self.problem.supply
        if plant in self.flows:
            return PowerUse.of(
                self.flows[plant], supply.generators, supply.electrolyser.standby_share
            )
        return PowerUse.of(
            {"electrolysis_mw": self.production_kg[plant] * self.problem.mw_per_kg_per_h}
        )

    @property
    def supplied_kg_per_day(self) -> pd.Series:
        """What each offtaker gets from its plant, which is its demand less any shortfall."""
        supplied = self.problem.demand_kg_per_day.astype(float)
        for name, hourly in self.flows.items():
            if "shortfall_kg" in hourly:
                supplied[self.places[name][1]] -= HOURS_PER_DAY * hourly["shortfall_kg"].mean()
        return supplied

    @cached_property
    def plants_eur(self) -> pd.DataFrame:
        """The yearly cost of each plant, in EUR, by component."""
        rows = {name: terms.itemised(self.problem, use) for name, use in self.uses.items()}
        return pd.DataFrame.from_dict(rows, orient="index").astype(float)

    @cached_property
    def deliveries(self) -> list[tuple[pd.Index, Delivery]]:
        """The stations of each mode in use, with their `Delivery`."""
        problem, found = self.problem, []
        for name, links in self.links.groupby(self.modes):
            stations = problem.offtakers.index.get_indexer(links.index)
            hours, ferry_km = np.zeros((2, len(links)))
            if problem.modes[name].way != "onsite":
                sites = problem.sites.index.get_indexer(links["plant"])
                ways = problem.link_rows(sites, stations)
                hours, ferry_km = ways["driving_h"].to_numpy(), ways["ferry_km"].to_numpy()
            km = links["distance_km"].to_numpy()
            to = coefficients.delivery(problem, problem.modes[name], stations, km, hours, ferry_km)
            found.append((links.index, to))
        return found

    @cached_property
    def deliveries_eur(self) -> pd.DataFrame:
        """The yearly cost of each station and its delivery, in EUR, by component."""
        tables = (pd.DataFrame(terms.itemised(self.problem, to), at) for at, to in self.deliveries)
        return pd.concat(tables).fillna(0).loc[self.links.index]

    @cached_property
    def needs_by_place(self) -> pd.DataFrame:
        """The assets that each offtaker and each plant uses, at today's prices, with its `zone`."""
        problem, parts = self.problem, []
        zones = pd.concat([problem.offtakers, problem.idle_stations])["zone"]
        users: list[tuple[Any, Any, Any, Use]] = [
            (at, self.links.loc[at, "plant"].to_numpy(), zones[at].to_numpy(), to)
            for at, to in self.deliveries
        ]
        users += [(at, "", zones[at].to_numpy(), to) for at, to in sunk.idle_stations(problem)]
        if problem.has_tanks:
            for name, (kind, at) in self.places.items():
                users.append(([at], kind, self.uses[name].zone, self.uses[name]))
        if self.pipes:  # Half of each counts in the zone of either end.
            start, end = (self.pipes.table[each].to_numpy() for each in ("from", "to"))
            half = replace(self.pipe_use, km=self.pipe_use.km / 2)
            zones = pd.concat([zones, problem.sites["zone"]])
            users += [(end, start, zones[at].to_numpy(), half) for at in (start, end)]
        for places, sources, zone, use in users:
            for code, each in terms.holdings(problem, use):
                investment = each.quantity * each.unit_eur
                row = {
                    "asset": each.asset,
                    "carrier": each.carrier,
                    "place": places if each.asset in (*sunk.OF_ONE_STATION, *_PLACED) else "",
                    "source": sources if each.asset in ("pipeline", *_PLACED) else "",
                    "zone": zone,
                    "component": code,
                    "lifetime_years": each.terms.lifetime_years,
                    "quantity": each.quantity,
                    "investment_eur": investment,
                    "eur_per_year": terms.yearly_eur(problem, investment, each.terms),
                }
                parts.append(pd.DataFrame(row, range(len(places))))
        return pd.concat(parts, ignore_index=True).query("quantity > 0")

    @cached_property
    def needs(self) -> pd.DataFrame:
        """Those assets added up by `assets.KEY`."""
        table = self.needs_by_place.drop(columns="zone")
        table = table.groupby([*KEY, "component", "lifetime_years"]).sum()
        return table.reset_index(["component", "lifetime_years"])

    @cached_property
    def share_standing(self) -> pd.Series:
        """The share of each row of `needs` that an earlier year has built."""
        if not self.problem.standing:
            return pd.Series(0.0, self.needs.index)
        stands = self.problem.standing.quantities.reindex(self.needs.index, fill_value=0)
        return (stands / self.needs["quantity"]).clip(upper=1)

    @cached_property
    def idle_stations_eur(self) -> pd.Series:
        """The yearly cost of the stations that are built but sell nothing, in EUR, by component."""
        paid = (terms.itemised(self.problem, to) for _, to in sunk.idle_stations(self.problem))
        by_carrier = pd.DataFrame([pd.DataFrame(each).sum() for each in paid])
        return by_carrier.sum().astype(float).loc[lambda eur: eur != 0]

    @cached_property
    def overheads_eur(self) -> pd.Series:
        """The yearly costs that belong to no plant or delivery, in EUR, by component.

        They are those of the idle stations, and what the assets of earlier years cost more than the
        plan's use of them would today.
        """
        if not self.problem.standing:
            return self.idle_stations_eur
        paid = self.problem.standing.rows.groupby("component")["eur_per_year"].sum()
        saved = (self.needs["eur_per_year"] * self.share_standing).groupby(self.needs["component"])
        return paid.sub(saved.sum(), fill_value=0).add(self.idle_stations_eur, fill_value=0)

    @property
    def spare_eur(self) -> float:
        """The EUR a year, at today's prices, of earlier vehicles and tanks that go unused."""
        if not self.problem.standing:
            return 0.0
        spare = self.problem.standing.quantities.sub(self.needs["quantity"], fill_value=0).clip(
            lower=0
        )
        return float(spare @ sunk.shared_eur_per_unit(self.problem, spare.reset_index()))

    @cached_property
    def contracts_at_limit(self) -> pd.DataFrame:
        """Whether each PPA (columns) of each plant (rows) is at its limit, `max_mw_per_mw`."""
        offered, mw = self.problem.supply.renewable.contracts, self.contracts_mw.astype(float)
        per_mw = mw.div(self.plants["capacity_mw"][mw.index], axis="index")
        return per_mw >= [offered[name].max_mw_per_mw * (1 - 1e-6) for name in mw]

    def counted_gain_eur(self, share_sold: float = 1) -> pd.Series:
        """Return what each plant's PPAs below the market price earn on its own use, in EUR a year.

        The plant is taken to make `share_sold` of what was planned.
        """
        gains = {}
        for plant, rule, contracts_mw in self._contracted():
            use = self.power_use(plant)
            bought_mw = share_sold * use.electrolysis - use.own_output
            gains[plant] = rule.counted_gain_eur(contracts_mw, bought_mw)
        return pd.Series(gains, dtype=float)

    @property
    def uncounted_gain_eur(self) -> float:
        """The EUR a year that the PPAs earn beyond the plants' own use, by selling power.

        The plan's cost leaves this out.
        """
        whole_eur = sum(mw @ rule.gain_eur_per_mw.sum() for _, rule, mw in self._contracted())
        return max(round(float(whole_eur - self.counted_gain_eur().sum()), 2), 0.0)

    def _contracted(self) -> Iterator[tuple[str, Matching, np.ndarray]]:
        """Yield each plant under the renewable rule, with that rule and the MW of its PPAs."""
        for plant, mw in self.contracts_mw.iterrows():
            if rule := self.problem.matching.get(self.plants.at[plant, "zone"]):
                yield str(plant), rule, mw[rule.eur_per_mw.index].to_numpy(float)

    @cached_property
    def components_eur(self) -> dict[str, float]:
        sums = self.plants_eur.sum().add(self.deliveries_eur.sum(), fill_value=0)
        sums = sums.add(self.overheads_eur, fill_value=0).add(self.pipes_eur.sum(), fill_value=0)
        codes = dict.fromkeys([*terms.codes(self.problem), *self.overheads_eur.index])
        return {code: float(sums.get(code, 0)) + 0.0 for code in codes}  # no negative zero

    @property
    def gate_eur_per_kg(self) -> pd.Series:
        """Each plant's cost in EUR per kg that its stations sell, or NaN for an idle plant."""
        sold_kg = DAYS_PER_YEAR * self.throughput_kg_per_day
        return self.plants_eur.sum(axis=1) / sold_kg.where(sold_kg > 0)

    @property
    def mean_gate_eur_per_kg(self) -> float:
        """The cost of all plants, in EUR per kg sold."""
        return float(self.plants_eur.sum(axis=None)) / self.problem.yearly_kg

    @property
    def station_eur_per_kg(self) -> pd.Series:
        """The LCOH at each station, in EUR per kg.

        It holds the station's own cost, its delivery's, and its supplier's in proportion to demand.
        All stations share the overheads, and the cost of an existing plant that stands idle.
        """
        if self.pipes:
            return self.works_eur / (DAYS_PER_YEAR * self.problem.demand_kg_per_day)
        idle_eur = self.plants_eur[self.throughput_kg_per_day == 0].to_numpy().sum()
        idle_eur += self.overheads_eur.sum()
        own = self.deliveries_eur.sum(axis=1) / (DAYS_PER_YEAR * self.problem.demand_kg_per_day)
        return (
            own + self.links["plant"].map(self.gate_eur_per_kg) + idle_eur / self.problem.yearly_kg
        )

    @property
    def works_eur(self) -> pd.Series:
        """The yearly cost of each works that could share pipes, which follows the flows to it.

        A works pays for an idle plant of its own, and all share those at sites.
        """
        flows, demand = self.pipe_flows, self.problem.demand_kg_per_day
        plants_eur = self.plants_eur.sum(axis=1).rename(lambda plant: self.places[plant][1])
        is_idle = self.by_place("throughput_kg_per_day") == 0
        own_idle_eur = plants_eur[is_idle].reindex(demand.index, fill_value=0)
        shared_eur = plants_eur[is_idle].sum() - own_idle_eur.sum()
        arising_eur = flows.at("to", self.pipes_eur.sum(axis=1))
        arising_eur = arising_eur.add(plants_eur[~is_idle], fill_value=0)
        return flows.reaching_works(arising_eur) + own_idle_eur + shared_eur * demand / demand.sum()

    @property
    def yearly_eur_per_kg(self) -> pd.Series:
        """The LCOH in each year of the horizon, in EUR per kg.

        Plants run at each year's prices, while stations and deliveries cost their mean.
        """
        problem, costs_by_year = self.problem, {}
        delivery = self.deliveries_eur.to_numpy().sum() + self.overheads_eur.sum()
        delivery = (delivery + self.pipes_eur.to_numpy().sum()) / problem.yearly_kg
        for year, factors in problem.factors.groupby(cost_years(problem.factors.index)):
            hours = slice(factors.index[0], factors.index[-1] + pd.Timedelta(hours=23))
            part = replace(
                problem,
                prices_eur_per_mwh=problem.prices_eur_per_mwh.loc[hours],
                factors=factors,
                availability={
                    name: table.loc[hours] for name, table in problem.availability.items()
                },
                series={name: table.loc[hours] for name, table in problem.series.items()},
            )
            flows = {name: hourly.loc[hours] for name, hourly in self.flows.items()}
            plan = replace(
                self, problem=part, production_kg=self.production_kg.loc[hours], flows=flows
            )
            costs_by_year[year] = plan.mean_gate_eur_per_kg / factors.mean() + delivery
        return pd.Series(costs_by_year, name="cost_eur_per_kg").rename_axis("year")

    @property
    def cost_eur(self) -> float:
        """The yearly cost of the hydrogen. A project's has no credit for its power business."""
        return sum(self.components_eur.values())

    @property
    def net_cost_eur(self) -> float:
        """The yearly cost less all revenue but that of the hydrogen."""
        return self.cost_eur + sum(self.power_only_eur.values())

    @property
    def cost_eur_per_kg(self) -> float:
        return self.cost_eur / self.problem.yearly_kg

    @property
    def outcome(self) -> Outcome:
        return Outcome.of_cost(self.cost_eur, self.bound_eur, self.timed_out)

    @property
    def gap(self) -> float:
        """The plan's true cost less the proven lower bound, as a share of that cost."""
        return round(self.outcome.gap, 12)

    @property
    def status(self) -> str:
        return self.outcome.status(self.target_gap)

    @property
    def surplus_kg_per_year(self) -> float:
        """The kg a year that the minimum output forces the plants to make beyond demand."""
        if not self.problem.supply.minimum_output:
            return 0.0
        boiled_off = self.problem.supply.tank.boil_off_per_day * self.levels_kg.to_numpy().sum()
        made = (self.production_kg.to_numpy().sum() - boiled_off) / self.problem.years
        return max(float(made) - self.problem.yearly_kg, 0.0)

    @property
    def plants_mw(self) -> pd.DataFrame:
        """The MW that each plant's electrolysis and conversion draw, or a project's net import."""
        if self.flows:
            net = {name: each["import_mw"] - each["export_mw"] for name, each in self.flows.items()}
            return pd.DataFrame(net)
        mwh_per_kg = [self.technologies[name].kwh_per_kg / 1000 for name in self.production_kg]
        return self.production_kg * mwh_per_kg

    @property
    def load_mw(self) -> pd.DataFrame:
        """The MW that the plants draw, by hour and zone, with those of the works."""
        own = self.plants_mw.T.groupby(self.plants["zone"]).sum().T
        return own.add(self.works.load_mw, fill_value=0) if self.works else own

    @property
    def new_generation_mw(self) -> pd.DataFrame:
        """The MW that the `new` PPAs could yield, by hour and zone, with those of the works."""
        total = pd.DataFrame(index=self.production_kg.index)
        for part in self.parts:
            sizes = part.contracts_mw.filter(part.problem.supply.renewable.new).stack()
            for (plant, contract), mw in sizes[sizes > 0].items():
                zone = part.plants.at[plant, "zone"]
                total[zone] = total.get(zone, 0) + mw * part.problem.availability[contract][zone]
        return total
