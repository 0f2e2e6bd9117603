"""The offers that the master gets. A large tree's follow the Lagrangian relaxation's habits."""

import numpy as np
import pandas as pd

from h2supply.facility_location.growth.relaxation import Habits, Relaxation
from h2supply.supply.foresight import ranges
from h2supply.supply.foresight.master import Answer, TreeMaster
from h2supply.supply.foresight.network import Network
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.foresight.tables import Offer, of_steps

_SURE = 0.9  # of the relaxation's answers
_FOR_A_NEED = 3  # stations
_NEAREST = 1  # stations that a point may buy at, whatever its habits


def everything(master: TreeMaster) -> Offer:
    """Return all sizes, ways and sales, on which the master's optimum is a bound."""
    stock = master.stock
    ways = of_steps([costs.ways for costs in stock.costs])
    return Offer(ranges.chords(stock, master.exact_at), ways, _sales(stock))


def habitual(master: TreeMaster, network: Network, relaxed: Relaxation, least: float) -> Offer:
    """Return the holdings that were built in at least this share of the relaxation's answers."""
    stock, arrays = master.stock, relaxed.network
    plants = _habits(stock, network.plants, relaxed.plants)
    plants = plants[plants["grows"] >= least]
    sizes = [plants["added"] / plants["grows"]]
    if stock.are_chosen:
        stations = _habits(stock, network.depots, relaxed.depots)
        stations = stations[(stations["stands"] >= least) | _for_covers(master, stations)]
        sizes.append(stations["size"] / stations["stands"].clip(lower=1e-9))
    else:
        sizes.append(stock.holdings.query("not is_plant")["least_capacity"])
    sizes = _kept_later(stock, pd.concat(sizes))
    holdings = stock.holdings[
        stock.holdings.index.isin(sizes.index) | (stock.holdings["existing_capacity"] > 0)
    ]
    ways = network.ways[network.ways["plant"].isin(holdings["facility"])]
    if stock.are_chosen:
        outlet = stock.holding_at(stock.tree.decision[ways["step"]], ways["outlet"].to_numpy())
        ways = ways[np.isin(outlet, sizes.index)]
        # Shares of several forms would avoid what each costs once, so a station gets only one.
        sold = relaxed.links * arrays.demand[arrays.links.customer]
        of_form = np.bincount(arrays.links.facility, sold, network.ways["form"].max() + 1)
        ranked = ways.assign(sold=of_form[ways["form"]]).sort_values(
            ["sold", "once_eur"], ascending=[False, True]
        )
        ways = ways[ways["form"].isin(ranked.groupby(["step", "station"])["form"].first())]
        sales = _habitual_sales(stock, network, relaxed, ways, least)
        # What stands in nearly every answer is taken as settled, unless a limit may rule it out.
        sure = stations.index[(stations["stands"] >= _SURE) & stock.limits.empty]
        return Offer(ranges.tangents(stock, sizes), ways, sales, sure)
    return Offer(ranges.tangents(stock, sizes), ways, None)


def _habitual_sales(
    stock: Stock,
    network: Network,
    relaxed: Relaxation,
    ways: pd.DataFrame,
    least: float,
) -> pd.DataFrame:
    """Return the sales at the stations of these ways that are a habit, and each point's nearest."""
    keys, arrays, links = ["step", "point", "station"], relaxed.network, relaxed.network.links
    stations = network.ways.groupby("form")["station"].first().to_numpy()
    step = arrays.step[links.customer]
    ends = step, links.customer - arrays.step.searchsorted(step), stations[links.facility]
    habit = pd.Series(relaxed.links, name="habit").groupby(list(ends)).sum()
    sales = of_steps([costs.sales for costs in stock.costs])
    sales = sales.merge(ways[["step", "station"]].drop_duplicates())
    is_habit = sales.join(habit, on=keys)["habit"] >= least / 4
    is_near = sales.groupby(keys[:2])["cost_eur"].rank(method="first") <= _NEAREST
    return sales[is_habit | is_near]


def around(stock: Stock, answer: Answer, wider: Offer | None = None) -> Offer:
    """Return an answer's own ranges, ways and sales, with tangents where it lies.

    For an answer in shares to a `wider` offer, all of that one's sales stay, and a link may take
    any mode.
    """
    used = answer.links.rename(
        columns={"position": "station", "station": "label", "plant_number": "plant"}
    )
    keys = ["station", "plant"] if wider else ["station", "plant", "mode"]
    ways = [
        costs.ways.merge(used.loc[used["step"] == step, keys].drop_duplicates())
        for step, costs in enumerate(stock.costs)
    ]
    sales = _sales(stock)
    if wider:
        sales = wider.sales
    elif sales is not None and answer.sales is not None:
        bought = answer.sales[["step", "number", "position"]]
        sales = sales.merge(bought.set_axis(["step", "point", "station"], axis="columns"))
    sizes = answer.ranges.groupby("holding")["size"].sum()
    return Offer(ranges.tangents(stock, sizes), of_steps(ways), sales)


def _sales(stock: Stock) -> pd.DataFrame | None:
    return of_steps([costs.sales for costs in stock.costs]) if stock.are_chosen else None


def _habits(stock: Stock, facilities: np.ndarray, habits: Habits) -> pd.DataFrame:
    """Return the habits of a tier's facilities, by holding."""
    holdings = stock.holdings[stock.holdings["facility"].isin(facilities)]
    at = holdings["decision"].to_numpy(), facilities.searchsorted(holdings["facility"])
    return holdings.assign(**{name: means[at] for name, means in vars(habits).items()})


def _for_covers(master: TreeMaster, stations: pd.DataFrame) -> np.ndarray:
    """Return whether each station is among the likeliest to meet a need that no sure one meets.

    The needs that the likely stations leave unmet are learnt first, which spares the master rounds.
    """
    names = master.stock.names["name"].iloc[stations["facility"]].set_axis(stations.index)
    sizes = stations["size"] / stations["stands"].clip(lower=1e-9)
    master.learns(sizes[stations["stands"] >= 0.5])
    likeliest = []
    for decision, needs in master.needs.items():
        own = stations[stations["decision"] == decision].sort_values("size", ascending=False)
        for need in needs:
            members = own[names[own.index].isin(need.candidates)]
            likeliest += list(
                members.index[: 1 if members["stands"].iloc[0] >= _SURE else _FOR_A_NEED]
            )
    return np.asarray(stations.index.isin(likeliest))


def _kept_later(stock: Stock, sizes: pd.Series) -> pd.Series:
    """Return the holdings' sizes, with a station's in every later decision too."""
    found = sizes.to_dict()
    for holding, before in stock.holdings.query("not is_plant")["before"].dropna().items():
        if before in found:
            found.setdefault(holding, found[before])
    return pd.Series(found, dtype=float).sort_index()
