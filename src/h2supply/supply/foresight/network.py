"""A tree's stock as the Lagrangian relaxation takes it: plants and depots on grids of sizes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.growth.network import Covers, Depots, GrowingNetwork
from h2supply.facility_location.growth.tier import CLOSED, Measure, Tier
from h2supply.facility_location.instance import Links
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.foresight.costs import StepCosts
from h2supply.supply.foresight.ranges import counting_size
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.foresight.tables import of_steps

if TYPE_CHECKING:
    from h2supply.siting.afir.covers import Need

_PLANT_LEVELS, _STATION_LEVELS = 40, 16
_OWN_FORMS = 2  # of a station's pipelines. The dearer ones share a third.
_NOTHING = Curve(np.array([0.0, 1.0]), np.zeros(2))


class Network:
    """`plants` and `depots` are the tiers' facilities, and `ways` has each way's `form`."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.plants, self.depots = np.flatnonzero(stock.is_plant), np.flatnonzero(~stock.is_plant)
        limits = stock.limits
        # A limit's lower end is an upper one on its negative.
        sides = pd.concat([limits["at_most"], -limits["at_least"]], keys=[1, -1]).dropna()
        self._sign, self._limit = (sides.index.get_level_values(at).to_numpy(int) for at in (0, 1))
        self._room = sides.to_numpy(float) - self._sign * stock.fixed_shares.to_numpy()[self._limit]
        self.ways = of_steps([costs.ways for costs in stock.costs])

    def arrays(self, needs: Mapping[int, Sequence["Need"]]) -> GrowingNetwork:
        stock = self.stock
        plants, existing = self._tier(self.plants, self._plant_sizes())
        room = self._room - existing
        curves, curve, per_size, price = self._running()
        buyers = of_steps([self._buyers(number) for number in range(len(stock.costs))])
        first_buyer = buyers["step"].searchsorted(np.arange(len(stock.costs)))
        depots, covers = None, None
        if stock.are_chosen:
            feed_eur, forms, fixed_eur = self._forms()
            links = self._sales(forms, first_buyer, buyers, feed_eur, curves, curve)
            tier, _ = self._tier(self.depots, self._station_sizes())
            peaks = np.array([step.problem.peak for step in stock.tree.steps])
            depot = self.depots.searchsorted(forms["outlet"])
            depots = Depots(tier, depot, forms["once_eur"].to_numpy(), 1 / peaks)
            covers = self._covers(needs)
        else:
            self.ways["form"] = first_buyer[self.ways["step"]] + self.ways["station"]
            extra_eur, fixed_eur, invested = self._given_stations()
            room = room - self._sign * invested[self._limit]
            demand = buyers["demand"].to_numpy()[self.ways["form"]]
            feed_eur = (self.ways["once_eur"].to_numpy() + extra_eur) / demand
            every = np.arange(len(buyers))
            links = Links(every, every, np.zeros(len(every)))
        order = np.argsort(self.ways["plant"], kind="stable")
        plant = self.plants.searchsorted(self.ways["plant"])
        return GrowingNetwork(
            stock.tree.decision,
            stock.weights,
            buyers["step"].to_numpy(),
            buyers["demand"].to_numpy(),
            buyers["outside_eur"].to_numpy(),
            links,
            Links(plant[order], self.ways["form"].to_numpy()[order], feed_eur[order]),
            plants,
            per_size,
            curve,
            price,
            curves,
            stock.fixed_eur + fixed_eur,
            room,
            depots,
            covers,
        )

    def _buyers(self, step: int) -> pd.DataFrame:
        costs = self.stock.costs[step]
        table = costs.choice.points if costs.choice else costs.problem.offtakers
        demand = table["demand_kg_per_day"].to_numpy(float)
        worth = table["unserved_eur_per_kg"].to_numpy() if costs.choice else np.inf
        return pd.DataFrame({"demand": demand, "outside_eur": DAYS_PER_YEAR * demand * worth})

    def _ends(self, facilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        by_facility = self.stock.holdings.groupby("facility")
        least = by_facility["least_capacity"].min()[facilities].to_numpy()
        return least, np.maximum(by_facility["most_capacity"].max()[facilities].to_numpy(), least)

    def _plant_sizes(self) -> np.ndarray:
        least, most = self._ends(self.plants)
        return np.asarray(
            least[:, None] + np.outer(most - least, np.linspace(0, 1, _PLANT_LEVELS) ** 2)
        )

    def _station_sizes(self) -> np.ndarray:
        """Return sizes that include each at which a station starts to count for AFIR."""
        least, most = self._ends(self.depots)
        counting = {counting_size(self.stock, each) for each in range(len(self.stock.tree.parent))}
        sizes = least[:, None] + np.outer(most - least, np.linspace(0, 1, _STATION_LEVELS) ** 1.5)
        steps = [np.clip(size, least, most) for size in counting if size]
        return np.sort(np.column_stack([sizes, *steps]), axis=1)

    def _tier(self, facilities: np.ndarray, sizes: np.ndarray) -> tuple[Tier, np.ndarray]:
        """Return these facilities as a tier, and what their existing MW add to each limit."""
        stock, tree = self.stock, self.stock.tree
        holdings = stock.holdings[stock.holdings["facility"].isin(facilities)]
        own = holdings.groupby("facility").first().loc[facilities]
        existing = own[["existing_capacity"]].to_numpy()
        sizes = np.column_stack([0 * existing, sizes])
        added = (sizes[:, None, :] - np.maximum(sizes, existing)[:, :, None]).clip(min=0)
        levels = np.arange(sizes.shape[1])
        shape = len(tree.parent), *added.shape
        cost_eur, invested_eur = np.zeros(shape), np.full(shape, np.inf)
        has_budget = (stock.limits["of"] == "investment_eur").any()
        for number, costs in enumerate(stock.costs):
            decision, later = tree.decision[number], tree.leads_to[number] @ stock.weights
            there = np.flatnonzero(np.isin(facilities, costs.facilities.index))
            for is_yearly in (True, False) if has_budget else (True,):
                if stock.is_plant[facilities[0]]:
                    eur = _by_kind(costs, facilities[there], added[there], is_yearly)
                else:
                    whole = costs.capital(facilities[there], sizes[there], is_yearly)
                    eur = (whole[:, None, :] - whole[:, :, None]).clip(min=0)
                if is_yearly:
                    cost_eur[decision, there] += later * eur
                else:
                    invested_eur[decision, there] = np.minimum(invested_eur[decision, there], eur)
        standing_eur = np.full((*shape[:2], len(levels)), np.inf)
        standing_eur[..., CLOSED] = 0
        decision, at = (
            holdings["decision"].to_numpy(),
            facilities.searchsorted(holdings["facility"]),
        )
        eur = (
            holdings[["fixed_eur"]].to_numpy()
            + holdings[["eur_per_capacity"]].to_numpy() * sizes[at]
        )
        eur[holdings["least_capacity"] > holdings["most_capacity"] * (1 + 1e-9)] = np.inf
        eur[:, CLOSED] = np.where(holdings["is_required"], np.inf, 0)
        standing_eur[decision, at] = eur
        cost_eur += standing_eur[:, :, None, :] + np.where(levels[:, None] > levels, np.inf, 0)

        opens = np.broadcast_to((levels[:, None] == CLOSED) & (levels != CLOSED), added.shape)
        amounts = {
            "investment_eur": np.nan_to_num(invested_eur, posinf=0) if has_budget else 0,
            "electrolyser_mw": added * own[["electrolyser_mw"]].to_numpy()[..., None],
            **{
                of: opens * own[[of]].to_numpy()[..., None] for of in ("central_plants", "stations")
            },
        }
        steps = stock.limits["step"].to_numpy(int)[self._limit]
        comes_before = np.array(
            [tree.leads_to[each][:, steps].any(axis=0) for each in tree.following]
        )
        measures = []
        for measure, amount in amounts.items():
            shares = stock.shares(measure, own["zone"])[:, self._limit] * self._sign
            if shares.any() and np.any(amount):
                by_decision = shares.T[:, None, :] * comes_before.T[:, :, None]
                measures.append(Measure(np.broadcast_to(amount, shape), by_decision))
        names = stock.names.iloc[facilities]
        site = pd.factorize(names["kind"] + names["name"])[0]
        existing_mw = existing[:, 0] * own["electrolyser_mw"].to_numpy()
        used = (
            existing_mw @ stock.shares("electrolyser_mw", own["zone"])[:, self._limit] * self._sign
        )
        return Tier(tree.parent, site, sizes, cost_eur, measures), used

    def _running(self) -> tuple[list[Curve], np.ndarray, np.ndarray, np.ndarray]:
        """Return the running costs, and each plant's curve, capacity per size and price by step."""
        stock, shape = self.stock, (len(self.stock.costs), len(self.plants))
        numbers, curve = {_NOTHING: 0}, np.zeros(shape, int)
        per_size, price = np.ones(shape), np.full(shape, np.inf)
        _, most = self._ends(self.plants)
        for step, costs in enumerate(stock.costs):
            used = np.unique(costs.ways["plant"])
            at, table = self.plants.searchsorted(used), costs.facilities.loc[used]
            capital_eur = (
                costs.capital(used, most[at, None], is_yearly=True)[:, 0] + table["fixed_eur"]
            )
            unit_eur = (capital_eur / most[at] + table["eur_per_size"]) / table["per_size"]
            per_size[step, at] = table["per_size"]
            for plant, number, eur in zip(used, at, unit_eur, strict=True):
                own = stock.curve(costs.planner(plant))
                curve[step, number] = numbers.setdefault(own, len(numbers))
                price[step, number] = ((eur + own.costs_eur[1:]) / own.loads[1:]).min()
        return list(numbers), curve, per_size, price

    def _given_stations(self) -> tuple[np.ndarray, float, np.ndarray]:
        """Return what each way's station costs beyond its cheapest carrier, and all at theirs.

        The third result is the least share of each limit that the stations' investment takes.
        """
        stock, ways = self.stock, self.ways
        holdings = stock.holdings.query("not is_plant")
        sizes, facility = holdings[["least_capacity"]].to_numpy(), holdings["facility"].to_numpy()
        each_step = np.eye(len(stock.costs))
        yearly = (
            pd.DataFrame(stock.over_time(holdings, sizes, each_step, True)[:, 0])
            .groupby(facility)
            .sum()
        )
        shares = pd.DataFrame(stock.budget_shares(holdings, sizes)[:, 0]).groupby(facility).sum()
        names = stock.names["name"]
        extra = (yearly - yearly.groupby(names).transform("min")).reindex(
            [*names.index, -1], fill_value=0
        )
        fixed_eur = yearly.groupby(names).min().sum().to_numpy() @ stock.weights
        invested = shares.groupby(names).min().sum().to_numpy(float)
        return extra.to_numpy()[ways["outlet"], ways["step"]], float(fixed_eur), invested

    def _forms(self) -> tuple[np.ndarray, pd.DataFrame, float]:
        """Group each station's ways by mode and by what they cost once, and number those forms.

        Return each way's cost per kg a day, the forms, and what was taken off their cost so that
        none is negative. What a way costs once beyond its form is spread over its largest
        throughput, which never overstates it.
        """
        stock, ways = self.stock, self.ways
        keys = ["step", "outlet", "station", "mode"]
        once_eur = ways["once_eur"].round(2)
        rank = (
            once_eur.groupby([ways[key] for key in keys]).rank("dense").clip(upper=_OWN_FORMS + 1)
        )
        groups = ways.groupby([*keys, rank.rename("rank")])
        ways["form"], forms = groups.ngroup(), groups["once_eur"].min().reset_index()
        most = np.array([costs.most_kg_per_day for costs in stock.costs])[
            ways["step"], ways["station"]
        ]
        beyond_eur = ways["once_eur"] - forms["once_eur"].to_numpy()[ways["form"]]
        by_station = forms["once_eur"].clip(upper=0).groupby([forms["step"], forms["station"]])
        forms["once_eur"] -= by_station.transform("min")
        refunds = by_station.min()
        fixed_eur = float(stock.weights[refunds.index.get_level_values("step")] @ refunds)
        return (ways["eur_per_kg"] + beyond_eur / most).to_numpy(), forms, fixed_eur

    def _sales(
        self,
        forms: pd.DataFrame,
        first_buyer: np.ndarray,
        buyers: pd.DataFrame,
        feed_eur: np.ndarray,
        curves: list[Curve],
        curve: np.ndarray,
    ) -> Links:
        """Return the links from the forms to the points that could be worth serving there."""
        ways, sales = self.ways, of_steps([costs.sales for costs in self.stock.costs])
        least_slope = np.array([each.slopes[0] for each in curves])
        least_eur = (
            feed_eur + least_slope[curve[ways["step"], self.plants.searchsorted(ways["plant"])]]
        )
        forms = forms.assign(least_eur=pd.Series(least_eur).groupby(ways["form"]).min())
        links = forms.reset_index(names="form").merge(sales, on=["step", "station"])
        buyer = first_buyer[links["step"]] + links["point"].to_numpy()
        cost_eur = links["cost_eur"] + links["least_eur"] * links["demand"]
        kept = np.flatnonzero(cost_eur < buyers["outside_eur"].to_numpy()[buyer])
        return Links(
            links["form"].to_numpy()[kept], buyer[kept], links["cost_eur"].to_numpy()[kept]
        )

    def _covers(self, needs: Mapping[int, Sequence["Need"]]) -> Covers:
        names = self.stock.names["name"].iloc[self.depots]
        every = [(decision, need) for decision, own in needs.items() for need in own]
        members = [np.flatnonzero(names.isin(need.candidates)) for _, need in every]
        depot = np.concatenate([np.empty(0, int), *members])
        cover = np.arange(len(every)).repeat([len(each) for each in members])
        order = np.argsort(depot, kind="stable")
        return Covers(
            np.array([decision for decision, _ in every], int),
            np.array([counting_size(self.stock, d) * need.on_corridor for d, need in every]),
            Links(depot[order], cover[order], np.zeros(len(depot))),
        )


def _by_kind(
    costs: StepCosts, plants: np.ndarray, added: np.ndarray, is_yearly: bool
) -> np.ndarray:
    """Return the capital of these additions, worked out once for plants that are alike."""
    flat = added.reshape(len(plants), -1)
    kinds = zip(
        costs.facilities.loc[plants, "technology"], added[:, 0, 1], added[:, 0, -1], strict=True
    )
    kind, _ = pd.factorize(pd.Series(list(kinds)))
    first = np.unique(kind, return_index=True)[1]
    return costs.capital(plants[first], flat[first], is_yearly)[kind].reshape(added.shape)
