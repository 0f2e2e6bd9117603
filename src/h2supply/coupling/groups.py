"""Plants that act as one in the market, and what they add to its linear program."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from linopy import LinearExpression, Model, Variable

from h2supply.finance import HOURS_PER_DAY, HOURS_PER_YEAR
from h2supply.model.assets import ppa
from h2supply.model.matching import Matching
from h2supply.model.site import add_site, cost_expression, results, running_costs, size_columns
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.plant.site_data import operating_rules, site_prices
from h2supply.supply.solution.plan import Plan

# A new contract grows beyond the plan's only where the rule leaves no other way. At its true price
# the market would build it to sell power, which is not what it is for.
_DETERRENT_EUR_PER_MWH = 500


class Group:
    """Plants that act as one in the market, each with a share in proportion to its throughput."""

    def __init__(
        self,
        plan: Plan,
        name: str,
        plants: pd.DataFrame,
        resize: bool,
        dear: Mapping[str, pd.Series],
    ) -> None:
        self.plan, self.name, self.plants, self.resize = plan, name, plants, resize
        self.zone: str = plan.plants.at[plants.index[0], "zone"]
        self.technology: Technology = plan.technologies[plants.index[0]]
        self.shares = plants["throughput"] / plants["throughput"].sum()
        self.rules = operating_rules(plan.problem, self.technology, self.zone)
        if (rule := self.rules.matching) and self.zone in dear:
            stricter = replace(rule, is_dear=rule.is_dear | dear[self.zone])
            self.rules = replace(self.rules, matching=stricter)
        self.new = plan.problem.supply.renewable.new if rule else []

    def add_to(self, model: Model) -> LinearExpression:
        """Add the group's site model, and return its cost over the horizon, in EUR.

        That cost leaves out the market price of power.
        """
        problem, plants = self.plan.problem, self.plants
        total = plants["throughput"].sum()
        throughput = model.add_variables(total, total, name=f"{self.name}_throughput_kg_per_day")
        self.site = add_site(model, self.name, self.rules, 1 * throughput, self._capacity_mw(model))

        costs = running_costs(self.site, site_prices(problem, self.technology, zone=None))
        for name, column in size_columns().items():
            if name in self.site and not self.resize:
                self.site[name].update(upper=self.plan.plants.loc[plants.index, column].sum())
                del costs[name]
        if rule := self.rules.matching:
            costs["ppa_mw"] = self._keep_planned_ppas(rule)
        yearly_eur = cost_expression(self.site, costs)
        if self.resize:
            eur_per_mw = plants["capital_eur"] @ self.shares / problem.mw_per_kg_per_h
            yearly_eur += self.site.capacity_mw * eur_per_mw
        # Plants that see twice the price weigh all else half as much against it.
        price_factor = max(problem.supply.price_factors.get(self.zone, 1), 1e-6)
        return yearly_eur * (problem.years / price_factor)

    @property
    def drawn_mw(self) -> LinearExpression:
        return 1 * self.site["import_mw"]

    @property
    def new_generation_mw(self) -> LinearExpression:
        """The most that the group's new PPAs yield, in MW, by period and hour."""
        return ppa.yield_mw(self.site, self.new)

    def solution(self) -> tuple[float, dict[str, np.ndarray]]:
        """Return the group's capacity in MW, and the results of its site model."""
        site = self.site
        if rule := self.rules.matching:  # Only a PPA that is free of cost is cut to what it needs.
            rule = replace(rule, eur_per_mw=rule.eur_per_mw.mask(self._is_kept(rule), np.inf))
            site = replace(site, rules=replace(self.rules, matching=rule))
        capacity = site.capacity_mw
        return capacity if isinstance(capacity, float) else float(capacity.solution), results(site)

    def _capacity_mw(self, model: Model) -> float | Variable:
        sizes_mw = (
            self.plants[["capacity", "smallest", "largest"]] * self.plan.problem.mw_per_kg_per_h
        )
        planned = float(sizes_mw["capacity"].sum())
        if not self.resize:
            return planned
        least = min((sizes_mw["smallest"] / self.shares).max(), planned)
        most = max((sizes_mw["largest"] / self.shares).min(), least)
        return model.add_variables(least, most, name=f"{self.name}_capacity_mw")

    def _is_kept(self, rule: Matching) -> np.ndarray:
        """Return whether each PPA keeps at least the size that was planned."""
        return rule.eur_per_mw.index.isin(self.new) | (not self.resize)

    def _keep_planned_ppas(self, rule: Matching) -> np.ndarray:
        """Hold the kept PPAs at their planned size or more, and return each PPA's cost per MW."""
        planned_mw = self.plan.contracts_mw.loc[self.plants.index, rule.eur_per_mw.index].sum()
        is_kept, sizes = self._is_kept(rule), self.site["ppa_mw"]
        sizes.update(lower=np.minimum(np.where(is_kept, planned_mw, 0.0), sizes.upper))
        deterrent = _DETERRENT_EUR_PER_MWH * HOURS_PER_YEAR * rule.availability.mean()
        return rule.eur_per_mw.mask(is_kept, deterrent).to_numpy()


def groups_of(plan: Plan, resize: bool, dear: Mapping[str, pd.Series]) -> list[list[Group]]:
    """Return the groups of plants that act as one, in a list for each of the plan's parts."""
    tables = [_running(part) for part in plan.parts]
    if plan.works:
        _share_limits(plan, *tables)
    return [
        [
            Group(part, f"plants_{at}_{number}", plants, resize, dear)
            for number, plants in enumerate(_alike(part, table, resize))
        ]
        for at, (part, table) in enumerate(zip(plan.parts, tables, strict=True))
    ]


def each_plant(plan: Plan, prefix: str) -> list[Group]:
    """Return a group for each electrolyser that serves an offtaker, under its own name."""
    plants, names = _running(plan), component_names(plan, prefix)
    return [Group(plan, names[name], plants.loc[[name]], False, {}) for name in plants.index]


def component_names(plan: Plan, prefix: str) -> dict[str, str]:
    """Return the name of each plant in a PyPSA network.

    Plants for stations and for works may stand at one place, so one of the two gets a suffix.
    """
    suffixes = {"extension": " (extension)"}
    if plan.pipes:
        suffixes = dict.fromkeys(["central", "source"], " (for works)")
    return {
        name: f"{prefix}{name}{suffixes.get(kind, '')}"
        for name, kind in plan.plants["kind"].items()
    }


def _running(plan: Plan) -> pd.DataFrame:
    """Return the electrolysers that serve an offtaker, with limits and sizes in kg per hour."""
    problem = plan.problem
    plants = pd.DataFrame(plan.limits.values(), plan.plants.index).assign(
        throughput=plan.throughput_kg_per_day,
        capacity=plan.plants["capacity_mw"] / problem.mw_per_kg_per_h,
        tank=plan.levels_kg.max(),
        stood=[problem.existing_kg_per_day(*plan.places[name]) for name in plan.plants.index],
    )
    plants = plants[(plants["throughput"] > 0) & (plants["capacity"] > 0)]
    added = plants["capacity"] - plants["stood"] / HOURS_PER_DAY
    plants["capital_eur"] = [
        coefficients.marginal_capital_eur(problem, plan.technologies[name], size)
        for name, size in np.maximum(added, 1e-4 * plants["capacity"]).items()
    ]
    return plants


def _share_limits(plan: Plan, plants: pd.DataFrame, works: pd.DataFrame) -> None:
    """Share one `max_mw` between a works and its extension, by changing their tables' limits.

    What is left of it goes to the works.
    """
    assert plan.works
    most_mw = plan.problem.sites.get("max_mw", pd.Series()).dropna()
    for own in works.index:
        name = plan.works.places[own][1]
        if name not in most_mw.index or name not in plan.plants.index:
            continue
        room = (most_mw[name] - plan.plants.at[name, "capacity_mw"]) / plan.problem.mw_per_kg_per_h
        works.loc[own, "largest"] = room
        if name in plants.index:
            plants.loc[name, "largest"] = plants.at[name, "capacity"]


def _alike(plan: Plan, plants: pd.DataFrame, resize: bool) -> Iterator[pd.DataFrame]:
    """Yield the sets of plants that can act as one.

    Those are of one zone and technology, and their sizes can follow their throughputs.
    """
    keys = [(plants[size] / plants["throughput"]).round(10) for size in ("capacity", "tank")]
    if resize:
        at_limit = np.isclose(plants[["capacity"]], plants[["smallest", "largest"]]).any(axis=1)
        similar_capital = np.round(20 * np.log1p(plants["capital_eur"].clip(lower=0)))
        keys = [keys[0].where(at_limit | (plants["stood"] > 0), 0), similar_capital]
    technology = pd.Series(plan.technologies)[plants.index].map(
        lambda plant: f"{plant.kind} {plant.carrier} {plant.tank.investment_eur_per_kg}"
    )
    return (group for _, group in plants.groupby([plan.plants["zone"], technology, *keys]))
