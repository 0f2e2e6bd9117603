"""Plants that act as one in the market, and what they add to its linear program."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Model, Variable

from h2supply.finance import HOURS_PER_YEAR
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.matching import Matching
from h2supply.supply.plant.balance import Regime, add_operation
from h2supply.supply.solution.plan import Plan

# A new contract grows beyond the plan's only where the rule leaves no other way. At its true price
# the market would build it to sell power, which is not what it is for.
_DETERRENT_EUR_PER_MWH = 500


class Group:
    """Each of its plants has a share in proportion to its load."""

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
        self.shares = plants["load"] / plants["load"].sum()
        self.regime = regime = Regime.of(plan.problem, self.technology, self.zone)
        if (rule := regime.matching) and self.zone in dear:
            stricter = replace(rule, is_dear=rule.is_dear | dear[self.zone])
            self.regime = replace(regime, matching=stricter)
        self.new = plan.problem.supply.renewable.new if rule else []

    def add_to(self, model: Model) -> LinearExpression:
        """Returns what the plants cost over the horizon, but for the price of their power."""
        problem, plants, technology = self.plan.problem, self.plants, self.technology
        total = plants["load"].sum()
        load = model.add_variables(total, total, name=f"{self.name}_load")
        capacity: Any = float(plants["capacity"].sum())
        if self.resize:
            least = min((plants["smallest"] / self.shares).max(), capacity)
            most = max((plants["largest"] / self.shares).min(), least)
            capacity = model.add_variables(least, most, name=f"{self.name}_capacity")
        self.capacity = capacity
        self.operated = operated = add_operation(model, self.name, self.regime, 1 * load, capacity)

        cost = operated.output.sum() * coefficients.wear_eur_per_kg(problem, technology)
        if self.resize:
            cost += capacity * (problem.years * plants["capital_eur"] @ self.shares)
        if operated.tank is not None and self.resize:
            tank_eur = coefficients.storage_eur_per_kg(problem, technology)
            cost += operated.tank * (problem.years * tank_eur)
        elif operated.tank is not None:
            operated.tank.update(upper=plants["tank"].sum())
        if operated.contracts is not None:
            cost += self._contracts_eur(operated.contracts)
        if operated.earning is not None and (rule := self.regime.matching):
            gain_eur = rule.gain_eur_per_mw * (problem.mw_per_kg_per_h * problem.years)
            cost -= (operated.earning * gain_eur).sum()
        # Plants that see twice the price weigh all else half as much against it.
        return cost / max(problem.supply.price_factors.get(self.zone, 1), 1e-6)

    @property
    def drawn_mw(self) -> LinearExpression:
        return self.operated.output * (self.technology.kwh_per_kg / 1000)

    @property
    def new_generation_mw(self) -> LinearExpression:
        """The most that its new contracts yield."""
        rule, contracts = self.regime.matching, self.operated.contracts
        assert rule and contracts is not None
        tables = [xr.DataArray(self.regime.by_date(rule.availability[name])) for name in self.new]
        shares = xr.concat(tables, pd.Index(self.new, name="contract"))
        mw = contracts.sel(contract=self.new) * self.plan.problem.mw_per_kg_per_h
        return (mw * shares).sum("contract")

    def solution(self) -> tuple[np.ndarray, np.ndarray, float, np.ndarray]:
        """Its output, its tank's levels, its MW and those of its contracts."""
        operated, rule, per_kg = (
            self.operated,
            self.regime.matching,
            self.plan.problem.mw_per_kg_per_h,
        )
        output = operated.output.solution.to_numpy().ravel().clip(min=0)
        level, contracts = np.zeros(len(self.regime.needed)), np.empty(0)
        if operated.level is not None:
            level = operated.level.solution.to_numpy().clip(min=0)
        capacity = float(getattr(self.capacity, "solution", self.capacity))
        if rule and operated.contracts is not None:
            contracts = operated.contracts.solution.to_numpy().clip(min=0) / capacity
            rule = replace(rule, eur_per_mw=rule.eur_per_mw.mask(self._is_kept(rule), np.inf))
            contracts = rule.without_spare(contracts, output / capacity) * capacity
        return output, level, capacity * per_kg, contracts * per_kg

    def _is_kept(self, rule: Matching) -> np.ndarray:
        """By contract: whether it keeps at least the size that was planned."""
        return rule.eur_per_mw.index.isin(self.new) | (not self.resize)

    def _contracts_eur(self, contracts: Variable) -> LinearExpression:
        """At the prices that were planned on."""
        problem, rule = self.plan.problem, self.regime.matching
        assert rule
        planned = self.plan.contracts_mw.loc[self.plants.index].sum() / problem.mw_per_kg_per_h
        is_kept = self._is_kept(rule)
        least = np.minimum(planned[rule.eur_per_mw.index].to_numpy() * is_kept, contracts.upper)
        contracts.update(lower=least)
        deterrent = _DETERRENT_EUR_PER_MWH * HOURS_PER_YEAR * rule.availability.mean()
        yearly_eur = rule.eur_per_mw.mask(is_kept, deterrent) * problem.mw_per_kg_per_h
        return (contracts * (yearly_eur * problem.years)).sum()


def groups_of(plan: Plan, resize: bool, dear: Mapping[str, pd.Series]) -> list[list[Group]]:
    """For each of the plan's parts."""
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
    """A group for each electrolyser that has a load, under its own name."""
    plants, names = _running(plan), component_names(plan, prefix)
    return [Group(plan, names[name], plants.loc[[name]], False, {}) for name in plants.index]


def component_names(plan: Plan, prefix: str) -> dict[str, str]:
    """What each plant is called in a network. A works's own plant has the works's name already."""
    return {
        name: f"{prefix}{name} (extension)" if kind == "extension" else f"{prefix}{name}"
        for name, kind in plan.plants["kind"].items()
    }


def _running(plan: Plan) -> pd.DataFrame:
    """The electrolysers that have a load, with their limits and sizes in kg per hour."""
    problem = plan.problem
    plants = pd.DataFrame(plan.limits.values(), plan.plants.index).assign(
        load=plan.loads_kg_per_day,
        capacity=plan.plants["capacity_mw"] / problem.mw_per_kg_per_h,
        tank=plan.levels_kg.max(),
        stood=[problem.existing_mw(*plan.places[name]) for name in plan.plants.index],
    )
    plants = plants[(plants["load"] > 0) & (plants["capacity"] > 0)]
    added = plants["capacity"] - plants["stood"] / problem.mw_per_kg_per_h
    plants["capital_eur"] = [
        coefficients.marginal_capital_eur(problem, plan.technologies[name], size)
        for name, size in np.maximum(added, 1e-4 * plants["capacity"]).items()
    ]
    return plants


def _share_limits(plan: Plan, plants: pd.DataFrame, works: pd.DataFrame) -> None:
    """A works and its extension have one `max_mw`. What is left of it goes to the works."""
    assert plan.works
    most_mw = plan.problem.sites.get("max_mw", pd.Series()).dropna()
    for name in plan.works.links.index.intersection(most_mw.index).intersection(plan.plants.index):
        room = (most_mw[name] - plan.plants.at[name, "capacity_mw"]) / plan.problem.mw_per_kg_per_h
        works.loc[plan.works.links.at[name, "plant"], "largest"] = room
        if name in plants.index:
            plants.loc[name, "largest"] = plants.at[name, "capacity"]


def _alike(plan: Plan, plants: pd.DataFrame, resize: bool) -> Iterator[pd.DataFrame]:
    """Plants of one zone and technology act as one, if their sizes can follow their loads."""
    keys = [(plants[size] / plants["load"]).round(10) for size in ("capacity", "tank")]
    if resize:
        at_limit = np.isclose(plants[["capacity"]], plants[["smallest", "largest"]]).any(axis=1)
        similar_capital = np.round(20 * np.log1p(plants["capital_eur"].clip(lower=0)))
        keys = [keys[0].where(at_limit | (plants["stood"] > 0), 0), similar_capital]
    technology = pd.Series(plan.technologies)[plants.index].map(
        lambda plant: f"{plant.kind} {plant.carrier} {plant.tank.investment_eur_per_kg}"
    )
    return (group for _, group in plants.groupby([plan.plants["zone"], technology, *keys]))
