"""Refusing the demand that no network could meet, with the place at which it fails."""

import numpy as np
import pandas as pd
from scipy.sparse import csgraph, csr_array

from h2supply.errors import InputError, listing
from h2supply.supply.network.master import NetworkMaster

_PARTS = 1e8  # of all demand, since the largest flow is found in whole numbers


def require_reachable(master: NetworkMaster) -> None:
    """Raise an `InputError` unless the largest plants and the widest pipes can meet the demand."""
    if (short := _short_places(master)).empty:
        return
    problem = master.problem
    assert problem.network
    demand = problem.demand_kg_per_day[problem.offtakers.index.isin(short)]
    made_kg = sum(master.options[place].max_load for place in short if place in master.options)
    pipes = problem.network.pipes
    pipes = pipes[pipes["from"].isin(short) != pipes["to"].isin(short)]
    lead = (
        f"{problem.offtakers_name}: {listing(demand.index)} must get {demand.sum():,.0f} kg a day"
    )
    if pipes.empty and not made_kg:
        raise InputError(
            f"{lead}, but no pipe leads there from a place that can make or sell any. Add a pipe, "
            "or raise max_mw."
        )
    if pipes.empty:
        rule = ", the contracts of the renewable rule" if problem.matching else ""
        raise InputError(
            f"{lead}, but all plants and sources in reach supply at most {made_kg:,.0f}, within "
            f"their max_mw{rule} and max_kg_per_day. Raise those, or add a pipe to another place."
        )
    mm, widest = max(problem.supply.network.by_mm.items(), key=lambda each: each[1].kg_per_day)
    raise InputError(
        f"{lead}, of which {demand.sum() - made_kg:,.0f} must pass through "
        f"{listing(pipes['from'] + ' to ' + pipes['to'])}. The largest diameter, {mm} mm, carries "
        f"{widest.kg_per_day:,.0f}. Add a larger one to supply.network.diameters, or another pipe."
    )


def _short_places(master: NetworkMaster) -> pd.Index:
    """Return the places behind the narrowest cut, if the largest flow leaves any demand unmet."""
    places, demand = master.places, master.problem.demand_kg_per_day.to_numpy()
    supplier, buyer = len(places), len(places) + 1
    most = np.zeros((len(places) + 2, len(places) + 2))
    np.maximum.at(most, master.ends(master.lines), master.lines["most_throughput"].to_numpy())
    most[supplier, places.get_indexer(list(master.options))] = [
        option.max_load for option in master.options.values()
    ]
    most = np.ceil(_PARTS * (most / demand.sum()).clip(max=2))
    most[: len(demand), buyer] = np.maximum(np.floor(_PARTS * demand / demand.sum()), 1)
    flow = csgraph.maximum_flow(csr_array(most.astype(np.int32)), supplier, buyer).flow
    has_room = csr_array((most > flow.toarray()).T)
    behind = csgraph.breadth_first_order(has_room, buyer, return_predecessors=False)
    return places[np.sort(behind[behind < len(places)])]
