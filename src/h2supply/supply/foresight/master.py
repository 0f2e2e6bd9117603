"""Solving the master problem for a tree, and making its chords and cuts exact where it lies."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.facility_location.growth.tier import ROOT
from h2supply.finance import HOURS_PER_DAY
from h2supply.model.master import Master
from h2supply.solving.deadline import Deadline
from h2supply.supply.foresight.costs import Facility
from h2supply.supply.foresight.plans import Built
from h2supply.supply.foresight.ranges import counting_size
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.foresight.tables import LABEL, Offer, master_problem
from h2supply.supply.plant.limits import Limits

if TYPE_CHECKING:
    from linopy import Model

    from h2supply.siting.afir.covers import Need

logger = logging.getLogger(__name__)

_AROUND = np.array([1, 0.97, 1.03, 0.85, 1.18])  # a size, for the chords beside it
_OF_A_STEP = ("serves", "on_chord", "on_form", "buys")
_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Answer:
    """The master's rows that are in use, each with its `share`. That is 1 unless it was relaxed."""

    ranges: pd.DataFrame  # with the `size` that each prices
    chords: pd.DataFrame  # with its `running_eur`
    links: pd.DataFrame
    sales: pd.DataFrame | None
    sizes: pd.Series  # of the holdings that stand
    usage: pd.Series  # the share of each limit
    cost_eur: float
    bound_eur: float
    timed_out: bool


class TreeMaster:
    """Builds and solves masters for one tree, and keeps what it learns from their answers."""

    def __init__(self, stock: Stock, solver: Solver, deadline: Deadline) -> None:
        self.stock, self.solver, self.deadline = stock, solver, deadline
        self.exact_at: dict[int, set[float]] = defaultdict(set)  # sizes, by holding
        self._utilisations: dict[int, set[float]] = defaultdict(set)  # by plant
        self.needs: dict[int, list[Need]] = defaultdict(list)  # of AFIR, by decision
        for decision, step in zip(stock.tree.decision, stock.tree.steps, strict=True):
            if step.choice and step.choice.requirement:
                self._learn(decision, step.choice.requirement.needs())

    @property
    def is_relaxation(self) -> bool:
        """Whether AFIR's sets so far ask for no more than the rule does, as a bound needs."""
        return not any(need.suffices for needs in self.needs.values() for need in needs)

    def solve(
        self, offer: Callable[[], Offer], gap: float, excess: pd.Series, is_relaxed: bool = False
    ) -> Answer:
        """Return the best answer that meets AFIR. It raises as `solver.solve` does.

        The `offer` is made anew whenever AFIR turns out to need more. `excess` is set aside of each
        limit. If it `is_relaxed`, a buyer may be served in shares.
        """
        while True:
            answer = self._solved(offer(), gap, excess, is_relaxed)
            if not self.learns(answer.sizes):
                return answer

    def learns(self, sizes: pd.Series) -> bool:
        """Add the needs of AFIR that these sizes leave unmet, and return whether there are any."""
        stock, is_unmet = self.stock, False
        stations = stock.holdings.loc[sizes.index].assign(size=sizes).query("stations > 0")
        for decision, step in zip(stock.tree.decision, stock.tree.steps, strict=True):
            if step.choice and (rule := step.choice.requirement):
                least = rule.rule.min_kg_per_day * (1 - _ROUNDING)
                large = stations[(stations["decision"] == decision) & (stations["size"] >= least)]
                is_unmet |= self._learn(
                    decision, rule.unmet(stock.names["name"][large["facility"]])
                )
        return is_unmet

    def refine(self, answer: Answer, tolerance: float) -> tuple[float, bool]:
        """Return an answer's cost at the true capital and running costs, and if any was too low.

        Wherever one was too low by more than the share `tolerance`, the next master is exact.
        """
        stock, ranges = self.stock, answer.ranges
        holdings = stock.holdings.loc[ranges["holding"]]
        true_eur = stock.capital_eur(holdings, ranges[["size"]].to_numpy())[:, 0]
        short_eur = true_eur - ranges["fixed_eur"] - ranges["eur_per_capacity"] * ranges["size"]
        too_low = ranges[
            short_eur > tolerance * np.abs(true_eur) + _ROUNDING * abs(answer.cost_eur)
        ]
        for holding, size in too_low[["holding", "size"]].itertuples(index=False):
            self.exact_at[holding].update(size * _AROUND)
        cost_eur, is_refined = answer.cost_eur + short_eur.sum(), len(too_low) > 0
        for chord in answer.chords.query("throughput > 1e-3").itertuples():
            planner = stock.costs[chord.step].planner(chord.plant_number)
            capacity = answer.sizes[chord.holding] * chord.capacity_per_size / HOURS_PER_DAY
            load = min(chord.throughput / capacity, planner.running.loads[-1])
            planner.refine(load, Limits(1, 1, 0), tolerance)
            running_eur = stock.weights[chord.step] * capacity * planner.running.at(load)
            cost_eur += running_eur - chord.running_eur
            is_new = load not in self._utilisations[chord.plant_number]
            if is_new and running_eur - chord.running_eur > tolerance * abs(running_eur):
                self._utilisations[chord.plant_number].add(load)
                is_refined = True
        return float(cost_eur), is_refined

    def built(self, answer: Answer) -> list[Built]:
        """Return what stands and who supplies whom in each step, without a solver's rounding."""
        stock, links, sales = self.stock, answer.links, answer.sales
        sold, supplies, purchases = [], [], []
        for number, costs in enumerate(stock.costs):
            names, buys_at = costs.problem.offtakers.index, {}
            kg = costs.problem.demand_kg_per_day
            if costs.choice and sales is not None:
                own = sales[sales["step"] == number]
                points = costs.choice.points.iloc[own["number"]]
                buys_at = dict(zip(points.index, names[own["position"]], strict=True))
                kg = points["demand_kg_per_day"].groupby(buys_at).sum()
            used = links[links["step"] == number]
            used = used.assign(name=names[used["position"]])
            used = used.assign(kg=used["name"].map(kg.to_dict())).dropna(subset="kg")
            plants = [stock.catalogue[plant] for plant in used["plant_number"]]
            supplies.append(
                dict(zip(used["name"], zip(plants, used["mode"], strict=True), strict=True))
            )
            sold.append(used)
            purchases.append(buys_at)
        sizes = self._sizes(answer, sold)
        parts = zip(stock.tree.decision, supplies, purchases, strict=True)
        return [Built(sizes[decision], supply, buys_at) for decision, supply, buys_at in parts]

    def _sizes(self, answer: Answer, sold: list[pd.DataFrame]) -> list[dict[Facility, float]]:
        """Return the sizes after each decision. No station is larger than it needs to be."""
        stock, needed = self.stock, defaultdict[int, float](float)
        for number, (costs, used) in enumerate(zip(stock.costs, sold, strict=True)):
            decision = stock.tree.decision[number]
            for plant, kg in used.groupby("plant_number")["kg"].sum().items():
                highest = costs.planner(plant).running.loads[-1] / HOURS_PER_DAY
                size = kg / highest / costs.facilities.at[plant, "per_size"]
                holding = int(stock.holding_at(decision, plant))
                needed[holding] = max(needed[holding], size)
            for holding, kg in used.dropna(subset="holding")[["holding", "kg"]].to_numpy():
                needed[int(holding)] = max(needed[int(holding)], costs.problem.peak * kg)
        counted = answer.ranges.groupby("holding")["least_capacity"].max()
        sizes: list[dict[Facility, float]] = [{} for _ in stock.tree.parent]
        for holding in stock.holdings.loc[answer.sizes.index].itertuples():
            facility, parent = (
                stock.catalogue[holding.facility],
                stock.tree.parent[holding.decision],
            )
            before = holding.existing_capacity if parent == ROOT else sizes[parent].get(facility, 0)
            least = max(needed[holding.Index], holding.least_capacity, before)
            if holding.is_plant:
                size = min(answer.sizes[holding.Index], holding.most_capacity)
                size = (
                    size
                    if size > least * (1 + _ROUNDING) + _ROUNDING * holding.most_capacity
                    else least
                )
                size = before if size < before * (1 + _ROUNDING) else size
            else:
                size = max(
                    least, min(counted[holding.Index], counting_size(stock, holding.decision))
                )
            if size > 0 and (holding.is_plant or holding.stations):
                sizes[holding.decision][facility] = float(size)
        return sizes

    def _learn(self, decision: int, needs: list[Need]) -> bool:
        new = [need for need in needs if need not in self.needs[decision]]
        self.needs[decision] += new
        return bool(new)

    def _solved(self, offer: Offer, gap: float, excess: pd.Series, is_relaxed: bool) -> Answer:
        tables = master_problem(self.stock, offer, self.needs, self._utilisations)
        tables = replace(tables, fixed_usage=tables.fixed_usage + excess)
        assert tables.growth

        def add_rows(model: Model) -> None:
            _add_limits(model, self.stock.limits)
            for name in _OF_A_STEP:
                if is_relaxed and name in model.variables:
                    model.variables[name].relax()

        master = Master(tables, add_rows, with_totals=False)
        found = master.solve(self.deadline.limiting(self.solver, gap=gap), LABEL)
        kg, eur, values = master.problem.unit_kg_per_day, master.problem.unit_eur, master.values
        least = 1e-5 if is_relaxed else 0.5
        logger.debug(
            "%d links cost %.0f, of at least %.0f.",
            len(tables.links),
            found.cost_eur,
            found.bound_eur,
        )

        def used(table: pd.DataFrame, name: str) -> pd.DataFrame:
            return table.assign(share=values(name))[values(name) > least]

        chords = tables.chords.assign(
            throughput=values("chord_throughput") * kg, running_eur=values("running_cost") * eur
        )
        ranges = tables.growth.ranges.assign(size=(values("range_size") * kg).clip(lower=0))
        return Answer(
            used(ranges, "on_range"),
            used(chords, "on_chord"),
            used(tables.links, "serves"),
            used(tables.choice.sales, "buys") if tables.choice else None,
            (values("size") * kg)[values("stands") > 0.5],
            found.usage,
            found.cost_eur,
            found.bound_eur,
            found.timed_out,
        )


def _add_limits(model: Model, limits: pd.DataFrame) -> None:
    if len(most := limits["at_most"].dropna()):
        model.add_constraints(model["limit_share"].sel(limit=most.index) <= most, name="at_most")
    if len(least := limits["at_least"].dropna()):
        model.add_constraints(model["limit_share"].sel(limit=least.index) >= least, name="at_least")
