"""Tables of the ways in which offtakers may be supplied.

Each has the `site` and the `station` by position, and the `mode`. A plant on site has the site -1.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from h2supply.supply.cost import coefficients
from h2supply.supply.cost.uses import Delivery
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.plan import Plan

ON_SITE = -1
COLUMNS = ["site", "station", "mode"]
_FEW = 400


def are_few(problem: Problem, most: int | None = None) -> bool:
    """Return whether the master can take every way at once, or there are at `most` so many."""
    modes = sum(mode.way != "onsite" for mode in problem.modes.values())
    return len(problem.links) * modes <= (_FEW if most is None else most)


def every_way(problem: Problem) -> pd.DataFrame:
    pairs, parts = problem.links[["site", "station"]], [on_site(problem)]
    for mode in problem.modes.values():
        if mode.way != "onsite":
            parts.append(pairs[problem.usable(mode)].assign(mode=mode.name))
    return joined(parts)


def on_site(problem: Problem) -> pd.DataFrame:
    stations = np.arange(len(problem.offtakers) if problem.allows_onsite else 0)
    return pd.DataFrame({"site": ON_SITE, "station": stations, "mode": "onsite"})


def of_plan(plan: Plan, problem: Problem) -> pd.DataFrame:
    """Return the ways that a plan uses, by their positions in this problem."""
    sites = problem.sites.index.get_indexer(plan.links["plant"])
    return pd.DataFrame(
        {
            "site": np.where(plan.modes == "onsite", ON_SITE, sites),
            "station": problem.offtakers.index.get_indexer(plan.links.index),
            "mode": plan.modes.to_numpy(),
        }
    )


def shape_of(plan: Plan) -> tuple[pd.DataFrame, list[str]]:
    """Return a plan's ways, and the sites at which it has a central plant that is not used."""
    is_idle = (plan.throughput_kg_per_day == 0) & (plan.plants["kind"] == "central")
    return of_plan(plan, plan.problem), list(plan.plants.index[is_idle])


def in_every_mode(ways: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """Return them with the other modes that the same plants have: a pipeline beside trailers."""
    if "pipeline" not in problem.modes:
        return ways
    pairs = ways.loc[ways["mode"].isin(["gas", "pipeline"]), ["site", "station"]]
    links = problem.link_rows(pairs["site"].to_numpy(), pairs["station"].to_numpy())
    parts = [ways]
    for mode in (problem.modes["gas"], problem.modes["pipeline"]):
        can_join = mode.can_join(links["driving_h"].to_numpy(), links["ferry_km"].to_numpy())
        parts.append(pairs[can_join].assign(mode=mode.name))
    return joined(parts)


def joined(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    ways = pd.concat(table[COLUMNS] for table in tables).astype({"site": int, "station": int})
    return ways.drop_duplicates().sort_values(COLUMNS, ignore_index=True)


def deliveries(
    ways: pd.DataFrame, problem: Problem
) -> Iterator[tuple[pd.Index, Delivery, np.ndarray, np.ndarray]]:
    """Yield for each mode its rows of the table, their delivery, their stations and their sites."""
    for name, rows in ways.groupby("mode"):
        stations, sites, way = rows["station"].to_numpy(), rows["site"].to_numpy(), []
        if name != "onsite":
            links = problem.link_rows(sites, stations)
            way = [links[column].to_numpy() for column in ("distance_km", "driving_h", "ferry_km")]
        to = coefficients.delivery(problem, problem.modes[name], stations, *way)
        yield rows.index, to, stations, sites
