"""A plan's electrolysers inside the market, which chooses their hours, and perhaps their sizes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import LinearExpression, Model

from h2supply.config.common import Solver
from h2supply.finance import HOURS_PER_DAY
from h2supply.market.dispatch import clear_market
from h2supply.market.network import ELECTROLYSIS, pypsa_options
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.plant.balance import HOURS, Regime, add_operation
from h2supply.supply.solution.plan import Plan


@dataclass(frozen=True, eq=False)
class Schedule:
    production_kg: pd.DataFrame
    levels_kg: pd.DataFrame
    capacity_mw: pd.Series | None = None


@pypsa_options()
def dispatch_flexibly(
    network: pypsa.Network, plan: Plan, settings: Solver, resize: bool = False
) -> Schedule:
    """Clear the market with the plants in it. Their schedule is then the best at its prices.

    With `resize`, so are their sizes and tanks, at the cost of one more MW where each now stands.
    """
    groups = [
        _Group(plan, f"plants_{n}", plants, resize) for n, plants in enumerate(_alike(plan, resize))
    ]
    zones = list(plan.plants["zone"].unique())
    network.add("Carrier", ELECTROLYSIS)
    names = [f"{zone} {ELECTROLYSIS}" for zone in zones]
    network.add("Generator", names, bus=zones, carrier=ELECTROLYSIS, sign=-1, p_nom=np.inf)
    clear_market(network, settings, lambda network: _add_plants(network, groups))

    production, levels, capacity = zip(*(group.solution() for group in groups), strict=True)
    order = plan.plants.index
    return Schedule(
        pd.concat(production, axis=1)[order],
        pd.concat(levels, axis=1)[order],
        pd.concat(capacity)[order],
    )


def _alike(plan: Plan, resize: bool) -> Iterator[pd.DataFrame]:
    """Plants of one zone and technology act as one, if their sizes can follow their loads."""
    problem, load = plan.problem, plan.loads_kg_per_day
    plants = pd.DataFrame(plan.limits.values(), plan.plants.index).assign(
        load=load,
        capacity=plan.plants["capacity_mw"] / problem.mw_per_kg_per_h,
        tank=plan.levels_kg.max(),
    )
    plants["capital_eur"] = [
        coefficients.marginal_capital_eur(problem, plan.technologies[name], size)
        for name, size in plants["capacity"].items()
    ]
    keys = [(plants[size] / load).round(10) for size in ("capacity", "tank")]
    if resize:
        at_limit = np.isclose(plants[["capacity"]], plants[["smallest", "largest"]]).any(axis=1)
        similar_capital = np.round(20 * np.log1p(plants["capital_eur"].clip(lower=0)))
        keys = [keys[0].where(at_limit, 0), similar_capital]
    technology = pd.Series(plan.technologies).map(lambda plant: f"{plant.kind} {plant.carrier}")
    return (group for _, group in plants.groupby([plan.plants["zone"], technology, *keys]))


class _Group:
    """Plants that act as one, each with a share in proportion to its load."""

    def __init__(self, plan: Plan, name: str, plants: pd.DataFrame, resize: bool) -> None:
        self.plan, self.name, self.plants, self.resize = plan, name, plants, resize
        self.zone: str = plan.plants.at[plants.index[0], "zone"]
        self.technology: Technology = plan.technologies[plants.index[0]]
        self.shares = plants["load"] / plants["load"].sum()

    def add_to(self, model: Model) -> tuple[LinearExpression, LinearExpression]:
        """What the plants draw in MW, and what they cost over the horizon but for its price."""
        problem, plants, technology = self.plan.problem, self.plants, self.technology
        total = plants["load"].sum()
        load = model.add_variables(total, total, name=f"{self.name}_load")
        capacity: Any = float(plants["capacity"].sum())
        if self.resize:
            least = min((plants["smallest"] / self.shares).max(), capacity)
            most = max((plants["largest"] / self.shares).min(), least)
            capacity = model.add_variables(least, most, name=f"{self.name}_capacity")
        regime = Regime.of(problem, technology)
        self.capacity = capacity
        self.operated = operated = add_operation(model, self.name, regime, 1 * load, capacity)

        cost = operated.output.sum() * coefficients.wear_eur_per_kg(problem, technology)
        if self.resize:
            cost += capacity * (problem.years * plants["capital_eur"] @ self.shares)
        if operated.tank is not None and self.resize:
            cost += operated.tank * (
                problem.years * coefficients.storage_eur_per_kg(problem, technology)
            )
        elif operated.tank is not None:
            operated.tank.update(upper=plants["tank"].sum())
        # Plants that see twice the price weigh all else half as much against it.
        factor = max(problem.supply.price_factors.get(self.zone, 1), 1e-6)
        return operated.output * (technology.kwh_per_kg / 1000), cost / factor

    def solution(self) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
        """Each plant's output, its tank's levels, and its MW."""
        plan, operated = self.plan, self.operated

        def by_plant(values: np.ndarray, index: pd.Index) -> pd.DataFrame:
            return pd.DataFrame(np.outer(values.clip(min=0), self.shares), index, self.plants.index)

        days = plan.levels_kg.index
        level = (
            np.zeros(len(days)) if operated.level is None else operated.level.solution.to_numpy()
        )
        capacity = float(getattr(self.capacity, "solution", self.capacity))
        return (
            by_plant(operated.output.solution.to_numpy(), plan.production_kg.index),
            by_plant(level, days),
            self.shares * capacity * plan.problem.mw_per_kg_per_h,
        )


def _add_plants(network: pypsa.Network, groups: list[_Group]) -> None:
    model, by_day = network.model, network.snapshots.to_numpy().reshape(-1, HOURS_PER_DAY)
    snapshots = xr.DataArray(by_day, [pd.RangeIndex(len(by_day), name="date"), HOURS])
    drawn: dict[str, LinearExpression] = {}
    objective = model.objective.expression
    for group in groups:
        mw, eur = group.add_to(model)
        drawn[group.zone] = drawn[group.zone] + mw if group.zone in drawn else mw
        objective += eur
    model.add_objective(objective, overwrite=True)
    for number, (zone, mw) in enumerate(drawn.items()):
        bought = model["Generator-p"].sel(name=f"{zone} {ELECTROLYSIS}", snapshot=snapshots)
        model.add_constraints(bought == mw, name=f"electrolysis_in_zone_{number}")
