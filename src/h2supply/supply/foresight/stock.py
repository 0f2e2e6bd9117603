"""What each decision could build, and what that would cost and use in all the steps after it.

A holding is a facility as one decision leaves it. Costs are weighted with the steps' weights, as
shares of their sum, so that they are of the order of one year's.
"""

from functools import cache, cached_property

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve, thinned
from h2supply.facility_location.growth.tier import ROOT
from h2supply.finance import HOURS_PER_DAY
from h2supply.supply.cost import sunk
from h2supply.supply.foresight.costs import STATION, Facility, Planners, StepCosts, facilities_of
from h2supply.supply.foresight.tree import Tree
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import CurvePlanner

_OVERSIZE = 20  # No plant is larger than this many times what all of its offtakers need.
_UTILISATIONS = (0.97, 0.85, 0.65, 0.4)  # at which a running cost that takes a solver is found
_SOLVED_TOLERANCE = 0.002
_CURVE_EUR = 0.5  # a year and kg a day, by which a thinned running cost may be too low


class Stock:
    """`holdings` has the columns of the master's table, and each one's `facility`."""

    def __init__(self, tree: Tree, planners: Planners) -> None:
        self.tree, self.are_chosen = tree, tree.steps[0].choice is not None
        found = (each for s in tree.steps for each in facilities_of(s.problem, self.are_chosen))
        self.catalogue: list[Facility] = sorted(set(found))
        self.costs = [StepCosts(step, self.catalogue, planners) for step in tree.steps]
        self.total_weight = float(tree.weights.sum())
        self.weights = tree.weights / self.total_weight
        self.curve = cache(_unit_curve)
        self.names = pd.DataFrame(self.catalogue, columns=Facility._fields)
        self.is_plant = (self.names["kind"] != STATION).to_numpy()

    @cached_property
    def holdings(self) -> pd.DataFrame:
        tree = self.tree
        every = pd.concat([costs.facilities for costs in self.costs], keys=range(len(self.costs)))
        step, facility = (every.index.get_level_values(level) for level in (0, 1))
        every[["fixed_eur", "eur_per_size"]] *= self.weights[step, None]
        table = every.groupby([tree.decision[step], facility]).agg(
            least_capacity=("least", "max"),
            most_capacity=("most", "min"),
            existing_capacity=("existing", "max"),
            is_required=("is_required", "any"),
            fixed_eur=("fixed_eur", "sum"),
            eur_per_capacity=("eur_per_size", "sum"),
            **{
                name: (name, "first")
                for name in ("electrolyser_mw", "central_plants", "stations", "zone")
            },
        )
        decision, facility = (table.index.get_level_values(level) for level in (0, 1))
        useful = np.fmax(self._useful_sizes[facility], table["least_capacity"])
        table["most_capacity"] = np.minimum(table["most_capacity"], useful)
        table["existing_capacity"] *= decision == 0
        before = table.index.get_indexer(
            pd.MultiIndex.from_arrays([tree.parent[decision], facility])
        )
        names = self.names.iloc[facility]
        table = table.assign(
            before=np.where(before < 0, np.nan, before),
            place=(decision.astype(str) + names["kind"].to_numpy() + names["name"].to_numpy()),
            is_plant=self.is_plant[facility],
        )
        table = table.rename_axis(["decision", "facility"]).reset_index().rename_axis("holding")
        return table.assign(host=self._hosts(table))

    def holding_at(self, decision: np.ndarray, facility: np.ndarray) -> np.ndarray:
        """Return the number of each of these holdings, or -1 where there is none."""
        return np.where(facility < 0, -1, self._numbers[decision, facility])

    @cached_property
    def limits(self) -> pd.DataFrame:
        """A row for each limit in each `step`, with its ends as shares of its `scale`."""
        rows = [
            (number, name, limit, limit.of, limit.at_least or np.nan, limit.at_most)
            for number, step in enumerate(self.tree.steps)
            for name, limit in step.problem.limits.items()
        ]
        table = pd.DataFrame(rows, columns=["step", "name", "terms", "of", "at_least", "at_most"])
        ends = table[["at_least", "at_most"]].astype(float)
        table["scale"] = ends.max(axis=1).clip(lower=1)
        return table.assign(**ends.div(table["scale"], axis="index")).rename_axis("limit")

    def shares(self, measure: str, zones: pd.Series) -> np.ndarray:
        """Return what one unit of a measure in each of these zones adds to each limit (columns)."""
        shares = np.zeros((len(zones), len(self.limits)))
        for row in self.limits[self.limits["of"] == measure].itertuples():
            shares[:, row.Index] = (zones.isin(row.terms.zone) | (not row.terms.zone)) / row.scale
        return shares

    def standing_shares(self, measure: str, holdings: pd.DataFrame) -> np.ndarray:
        """Return what each holding, or each unit of its size, adds to its own steps' limits."""
        decisions = self.tree.decision[self.limits["step"].to_numpy(int)]
        is_own = holdings[["decision"]].to_numpy() == decisions
        return np.asarray(
            self.shares(measure, holdings["zone"]) * is_own * holdings[[measure]].to_numpy()
        )

    @cached_property
    def fixed_shares(self) -> pd.Series:
        """What is taken of each limit whatever is built, less the vehicles and tanks that stand."""
        shares = np.zeros(len(self.limits))
        for number, step in enumerate(self.tree.steps):
            first = self.tree.steps[self.tree.first_on_way_to(number)].problem
            invested = pd.Series(first.invested_before_eur or {}, dtype=float)
            used = invested.to_numpy() @ self.shares("investment_eur", invested.index.to_series())
            is_budget = (self.limits["of"] == "investment_eur") / self.limits["scale"]
            used = used - sunk.shared_investment_eur(first) * is_budget.to_numpy(float)
            if works := step.works:
                mw = works.plants["capacity_mw"].to_numpy()
                used = used + mw @ self.shares("electrolyser_mw", works.plants["zone"])
            shares += used * (self.limits["step"] == number).to_numpy()
        return pd.Series(shares, self.limits.index)

    @cached_property
    def fixed_eur(self) -> float:
        """The cost of what stood before the first decision."""
        yearly = (
            self.costs[self.tree.first_on_way_to(number)].existing_eur
            + sunk.standing_eur(step.problem)
            for number, step in enumerate(self.tree.steps)
        )
        return float(self.weights @ list(yearly))

    def capital_eur(self, holdings: pd.DataFrame, sizes: np.ndarray) -> np.ndarray:
        """Return the cost of a plant's vintage or of a station, at each of its row of sizes."""
        return self.over_time(holdings, sizes, self.weights[:, None], is_yearly=True)[..., 0]

    def budget_shares(self, holdings: pd.DataFrame, sizes: np.ndarray) -> np.ndarray:
        """Return the same as the share of each limit on investment, along a last axis."""
        counts = np.arange(len(self.costs))[:, None] == self.limits["step"].to_numpy(int)
        if not (shares := self.shares("investment_eur", holdings["zone"])).any():
            return np.zeros((*sizes.shape, len(self.limits)))
        return np.asarray(
            self.over_time(holdings, sizes, counts, is_yearly=False) * shares[:, None]
        )

    def over_time(
        self, holdings: pd.DataFrame, sizes: np.ndarray, weights: np.ndarray, is_yearly: bool
    ) -> np.ndarray:
        """Return the holdings' capital in all steps, for each column of the steps' `weights`.

        What a decision adds is paid at the prices of the step that follows it, from then on. So a
        station's size is paid from its step on, and credited again from the next.
        """
        tree, total = self.tree, np.zeros((*sizes.shape, weights.shape[1]))
        from_then_on = tree.leads_to.astype(float) @ weights
        decision, facility = holdings["decision"].to_numpy(), holdings["facility"].to_numpy()
        for number, costs in enumerate(self.costs):
            own = tree.decision[number]
            sign = (decision == own) * 1.0 - (decision == tree.parent[own]) * ~self.is_plant[
                facility
            ]
            if from_then_on[number].any() and len(rows := np.flatnonzero(sign)):
                eur = costs.capital(facility[rows], sizes[rows], is_yearly) * sign[rows, None]
                total[rows] += eur[..., None] * from_then_on[number]
        return total

    @cached_property
    def rising_price(self) -> str | None:
        """The name of an asset whose earlier price is below a later one, if there is any.

        Paying for it by use could then cost more than a plan does, so that no bound is valid.
        """
        for number, (step, costs) in enumerate(zip(self.tree.steps, self.costs, strict=True)):
            if step.before == ROOT:
                continue
            earlier = list(self.costs[step.before].unit_prices.items())
            if stood := self.tree.steps[self.tree.first_on_way_to(number)].problem.standing:
                rows = stood.rows.query(
                    f"asset != 'station' and built + lifetime_years < {step.year}"
                )
                prices = rows["eur_per_year"] / rows["quantity"]
                earlier += zip(
                    zip(rows["asset"], rows["carrier"], strict=True), prices, strict=True
                )
            for key, eur in earlier:
                if costs.unit_prices.get(key, 0) > eur * (1 + 1e-6):
                    return key[0]
        return None

    @cached_property
    def _numbers(self) -> np.ndarray:
        numbers = np.full((len(self.tree.parent), len(self.catalogue)), -1)
        numbers[self.holdings["decision"], self.holdings["facility"]] = self.holdings.index
        return numbers

    def _hosts(self, table: pd.DataFrame) -> pd.Series:
        """Return the holding of the station at which each new plant on site would stand."""
        named = table[["decision"]].join(self.names.iloc[table["facility"]].set_axis(table.index))
        stations = named.query("kind == @STATION and carrier == 'gas'").reset_index()
        plants = named[(named["kind"] == "onsite") & ~table["is_required"]]
        hosts = stations.set_index(["decision", "name"])["holding"]
        return plants.join(hosts, on=["decision", "name"])["holding"].reindex(table.index)

    @cached_property
    def _useful_sizes(self) -> np.ndarray:
        """A size for each facility beyond which nothing could be saved in any step.

        A plant's further capacity then costs more, at the least price that it ever has, than it
        would save in running if the plant supplied everyone whom it could.
        """
        count = len(self.catalogue)
        useful, least_eur = np.zeros(count), np.full(count, np.inf)
        for costs in self.costs:
            most = costs.facilities.loc[costs.max_load.index, "most"]
            ends = costs.capital(most.index.to_numpy(), np.outer(most + 1, [1, 2]), is_yearly=True)
            slope = np.diff(ends)[:, 0] / (most + 1) + costs.facilities["eur_per_size"][most.index]
            np.minimum.at(least_eur, most.index, slope)
        best = cache(_best_kg_per_day)
        for costs in self.costs:
            problem, table = costs.problem, costs.facilities
            sold = dict(zip(problem.offtakers.index, costs.most_kg_per_day, strict=True))
            buyers = costs.choice.points if costs.choice else problem.offtakers
            in_all = float(buyers["demand_kg_per_day"].sum())
            for number, max_load in costs.max_load[costs.max_load > 0].items():
                kind, name, _ = self.catalogue[number]
                load = min(max_load, in_all if kind == "central" else sold[name])
                per_size = table.at[number, "per_size"]
                kg = best(costs.planner(number), load, least_eur[number] / per_size) if load else 0
                useful[number] = max(useful[number], kg / per_size)
            rule = costs.choice.requirement if costs.choice else None
            for number in table.index[~self.is_plant[table.index]]:
                needed = problem.peak * sold.get(self.catalogue[number].name, 0)
                useful[number] = max(
                    useful[number], needed, rule.rule.min_kg_per_day if rule else 0
                )
        asked = self.limits.query("of == 'electrolyser_mw'")
        asked_kw = 1000 * np.nan_to_num((asked["at_least"] * asked["scale"]).max())
        return np.where(self.is_plant, np.maximum(useful, asked_kw), useful)


def _best_kg_per_day(planner: CurvePlanner, load: float, eur_per_kg_per_day: float) -> float:
    """Return the best capacity for this throughput, at that yearly cost of capacity."""
    largest = _OVERSIZE * load / planner.running.loads[-1]
    if planner.is_quick:
        linear = planner.costing(lambda kg_per_h: HOURS_PER_DAY * eur_per_kg_per_day * kg_per_h)
        largest = linear.size(load, Limits(0, largest, 0)).capacity_kg_per_h
    return float(HOURS_PER_DAY * largest * (1 + 1e-9))


def _unit_curve(planner: CurvePlanner) -> Curve:
    """Return a curve of few knots under the running cost of one kg a day of capacity."""
    for share in _UTILISATIONS:
        planner.refine(share * planner.running.loads[-1], Limits(1, 1, 0), _SOLVED_TOLERANCE)
    running = planner.running
    loads, costs = np.array(thinned(running, [0, running.loads[-1]], _CURVE_EUR)).T
    is_distinct = np.diff(loads, append=np.inf) > 1e-6 * loads[-1]
    return Curve(loads[is_distinct] / HOURS_PER_DAY, costs[is_distinct] / HOURS_PER_DAY)
