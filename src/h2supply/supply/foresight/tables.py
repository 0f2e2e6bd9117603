"""The master problem's tables for a tree: all steps side by side, and their shared holdings."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from h2supply.errors import InfeasibleError
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.model.master_data import Growth, MasterProblem, StationChoice
from h2supply.supply.foresight.ranges import counting_size
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.plant.chords import tangents_at

if TYPE_CHECKING:
    from h2supply.siting.afir.covers import Need

LABEL = "Planning the build-out"


@dataclass(frozen=True, eq=False)
class Offer:
    """What the master may choose among. `ways` and `sales` are the steps', with a `step`."""

    ranges: pd.DataFrame
    ways: pd.DataFrame
    sales: pd.DataFrame | None
    settled: Collection[int] = ()  # the holdings that are to stand


def of_steps(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Return the steps' tables as one, with a column `step`."""
    return pd.concat([t.assign(step=step) for step, t in enumerate(tables)], ignore_index=True)


def master_problem(
    stock: Stock,
    offer: Offer,
    needs: Mapping[int, Sequence["Need"]],
    utilisations: Mapping[int, set[float]],
) -> MasterProblem:
    """Return the tables, or raise an `InfeasibleError` if the offer leaves a need without a way.

    `needs` are AFIR's, by decision. Each plant's cuts are exact at its `utilisations`.
    """
    holdings = _offered(stock, offer.ranges)
    holdings["is_required"] |= holdings.index.isin(offer.settled)
    ranges, of_ranges = _ranges(stock, offer.ranges[offer.ranges["holding"].isin(holdings.index)])
    links, of_links = _links(stock, offer, holdings)
    chords, cuts = _chords(stock, links, utilisations)
    links["chord"] = links.merge(chords.reset_index(), on=["step", "plant_number"], how="left")[
        "chord"
    ]
    demand = pd.concat(
        pd.Series(costs.most_kg_per_day, _labels(number, range(len(costs.most_kg_per_day))))
        for number, costs in enumerate(stock.costs)
    ).rename_axis("station")
    usage = of_ranges | of_links
    usage["size"] = stock.standing_shares("electrolyser_mw", holdings)
    usage["stands"] = sum(
        stock.standing_shares(of, holdings) for of in ("central_plants", "stations")
    )
    choice = None
    if offer.sales is not None:
        demand = demand[demand.index.isin(links["station"])]
        choice = _choice(stock, offer.sales, links, demand)
    else:
        del usage["flow"]
    is_unreached = not demand.index.isin(links["station"]).all()
    if is_unreached or links.empty or (choice and choice.sales.empty):
        raise InfeasibleError(f"{LABEL}: a station has no way to be supplied.")
    indexes = {"size": holdings, "stands": holdings, "serves": links, "flow": links}
    steps = {
        "decision": stock.tree.decision,
        "may_wait": [step.works is None for step in stock.tree.steps],
    }
    return MasterProblem(
        pd.DataFrame(),
        chords,
        cuts,
        links,
        demand,
        stock.fixed_eur,
        {
            name: pd.DataFrame(shares, indexes.get(name, ranges).index, stock.limits.index)
            for name, shares in usage.items()
        },
        stock.fixed_shares,
        choice,
        growth=Growth(
            holdings,
            ranges,
            _covers(stock, ranges, needs),
            pd.DataFrame(steps).rename_axis("step"),
        ),
    )


def _labels(step: Any, numbers: Any) -> pd.Index:
    """Return a name for each of a step's stations, points or plants, by its number."""
    pairs = zip(*np.broadcast_arrays(step, numbers), strict=True)
    return pd.Index([f"{each}/{number}" for each, number in pairs], dtype="str")


def _offered(stock: Stock, ranges: pd.DataFrame) -> pd.DataFrame:
    """Return the holdings of the facilities that have a range or stand already, and their hosts."""
    every = stock.holdings
    is_offered = every.index.isin(ranges["holding"]) | (every["existing_capacity"] > 0)
    is_offered |= every.index.isin(every.loc[is_offered, "host"])
    holdings = every[every["facility"].isin(every.loc[is_offered, "facility"])]
    if not every.loc[every["is_required"], "place"].isin(holdings["place"]).all():
        raise InfeasibleError(f"{LABEL}: a place that must be built has no range.")
    return holdings.assign(host=holdings["host"].where(holdings["host"].isin(holdings.index)))


def _ranges(stock: Stock, ranges: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the ranges with their lines, and what each adds to the limits."""
    holdings, ends = (
        stock.holdings.loc[ranges["holding"]],
        ranges[["left", "right"]].to_numpy(float),
    )
    amounts = np.dstack([stock.capital_eur(holdings, ends), stock.budget_shares(holdings, ends)])
    widths = np.diff(ends)
    slopes = np.divide(
        amounts[:, 1] - amounts[:, 0], widths, out=np.zeros_like(amounts[:, 0]), where=widths > 1e-9
    )
    fixed = amounts[:, 0] - slopes * ends[:, :1]
    table = ranges.assign(fixed_eur=fixed[:, 0], eur_per_capacity=slopes[:, 0])
    usage = {"on_range": fixed[:, 1:], "range_size": slopes[:, 1:]}
    return table.reset_index(drop=True).rename_axis("range"), usage


def _links(
    stock: Stock, offer: Offer, holdings: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the ways that the holdings allow as links, and what each adds to the limits."""
    ways, offered = offer.ways, holdings["facility"]
    is_possible = ways["plant"].isin(offered) & (
        ways["outlet"].isin(offered) | (ways["outlet"] < 0)
    )
    ways = ways[is_possible].reset_index(drop=True).rename_axis("link")
    shares = np.zeros((2, len(ways), len(stock.limits)))
    for step, limits in stock.limits.groupby("step"):
        own = ways[ways["step"] == step]
        shares[np.ix_([0, 1], own.index, limits.index)] = stock.costs[step].usage(own)
    step, weight = ways["step"].to_numpy(), stock.weights[ways["step"]]
    outlet = stock.holding_at(stock.tree.decision[step], ways["outlet"].to_numpy())
    links = ways.rename(columns={"station": "position", "plant": "plant_number"}).assign(
        station=_labels(step, ways["station"]),
        cost_eur=weight * ways["once_eur"],
        eur_per_throughput=weight * ways["eur_per_kg"],
        holding=np.where(outlet < 0, np.nan, outlet),
        peak=np.array([each.problem.peak for each in stock.tree.steps])[step],
    )
    return links, {"serves": shares[0], "flow": shares[1]}


def _chords(
    stock: Stock, links: pd.DataFrame, utilisations: Mapping[int, set[float]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return one chord without capital for each plant that a step could use, and its cuts."""
    rows, cuts = list[dict[str, float]](), []
    reached = links[["step", "plant_number", "position"]].drop_duplicates()
    for (step, plant), stations in reached.groupby(["step", "plant_number"])["position"]:
        costs, holding = stock.costs[step], stock.holding_at(stock.tree.decision[step], plant)
        planner, per_size = costs.planner(plant), costs.facilities.at[plant, "per_size"]
        curve, sold = stock.curve(planner), costs.most_kg_per_day[stations].sum() * (1 + 1e-9)
        lines = np.column_stack([curve.intercepts, curve.slopes])
        if touched := utilisations.get(plant):
            lines = np.vstack([lines, tangents_at(planner.running, touched)])
        cuts += [(len(rows), *line) for line in stock.weights[step] * lines]
        rows.append(
            {
                "step": step,
                "plant_number": plant,
                "holding": int(holding),
                "capacity_per_size": per_size,
                "most_capacity": stock.holdings.at[int(holding), "most_capacity"] * per_size,
                "most_throughput": min(costs.max_load[plant], sold),
                "max_utilisation": planner.running.loads[-1] / HOURS_PER_DAY * (1 + 1e-9),
            }
        )
    chords = pd.DataFrame(rows, columns=None if rows else ["step", "plant_number"])
    nothing = dict.fromkeys(
        ["least_capacity", "least_throughput", "fixed_eur", "eur_per_capacity"], 0.0
    )
    chords = chords.assign(plant=_labels(chords["step"], chords["plant_number"]), **nothing)
    table = pd.DataFrame(cuts, columns=["chord", "eur_per_capacity", "eur_per_throughput"])
    return chords.rename_axis("chord"), table.rename_axis("cut")


def _choice(
    stock: Stock, sales: pd.DataFrame, links: pd.DataFrame, most: pd.Series
) -> StationChoice:
    """Return the tables of the points, and a form without a cost for each mode of each station."""
    forms = links[["station", "mode"]].drop_duplicates(ignore_index=True).rename_axis("form")
    forms = forms.assign(
        least_throughput=0.0,
        most_throughput=forms["station"].map(most),
        fixed_eur=0.0,
        eur_per_throughput=0.0,
    )
    sales = sales.rename(columns={"point": "number", "station": "position"}).assign(
        point=_labels(sales["step"], sales["point"]),
        station=_labels(sales["step"], sales["station"]),
        cost_eur=stock.weights[sales["step"]] * sales["cost_eur"],
    )
    sales = sales[sales["station"].isin(most.index)].drop(columns="demand")
    parts = []
    for number, step in enumerate(stock.tree.steps):
        assert step.choice
        kg, worth = step.choice.points[["demand_kg_per_day", "unserved_eur_per_kg"]].to_numpy().T
        lost_eur = stock.weights[number] * DAYS_PER_YEAR * kg * worth
        parts.append(
            pd.DataFrame({"demand": kg, "cost_eur": lost_eur}, _labels(number, range(len(kg))))
        )
    points = pd.concat(parts).rename_axis("point")
    return StationChoice(
        forms, sales.reset_index(drop=True).rename_axis("sale"), points, pd.DataFrame()
    )


def _covers(
    stock: Stock, ranges: pd.DataFrame, needs: Mapping[int, Sequence["Need"]]
) -> pd.DataFrame:
    holdings = stock.holdings.loc[ranges["holding"]].set_axis(ranges.index).query("not is_plant")
    names = stock.names["name"].iloc[holdings["facility"]].set_axis(holdings.index)
    members = []
    for decision, own in needs.items():
        built = names[holdings["decision"] == decision]
        large = built[ranges.loc[built.index, "least_capacity"] >= counting_size(stock, decision)]
        for need in own:
            counted = large if need.on_corridor else built
            members.append(counted.index[counted.isin(need.candidates)])
    if not all(map(len, members)):
        raise InfeasibleError(f"{LABEL}: no station on offer meets a need of AFIR.")
    pairs = [(cover, each) for cover, own in enumerate(members) for each in own]
    return pd.DataFrame(pairs, columns=["cover", "range"]).rename_axis("member")
