"""A schedule in which the whole electrolyser is on, on standby or off in each hour.

One MILP for a year would take hours. So the linear program's solution is made whole two days at a
time, each by a MILP that also looks a day ahead, with the sizes and all other hours held.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from math import inf

import numpy as np

from h2supply.finance import HOURS_PER_YEAR
from h2supply.model.assets.minimum_load import STATES
from h2supply.solving.backends.linear import Program
from h2supply.solving.deadline import Deadline
from h2supply.solving.parts import Parts
from h2supply.supply.optimisation.projects.program import UNMET_EUR_PER_KG, ProjectProgram, Solved

ON, STANDBY, OFF = range(len(STATES))
_WINDOW_H, _AHEAD_H, _AT_ONCE_H = 48, 24, 96
_MOST_NODES = 100


def whole_states(
    program: ProjectProgram, relaxed: Solved, gap_eur: float, deadline: Deadline
) -> np.ndarray:
    """Return the state of each hour, with the MILPs together solved to within `gap_eur` a year."""
    site, mw = program.site, relaxed.capacity_mw
    hours = len(site.rules.periods)
    labels = {name: each.labels.to_numpy().ravel() for name, each in site.variables.items()}
    states = np.column_stack([labels[name] for name in STATES])
    others = [labels[n] for n in labels if "period" in site[n].dims and n not in STATES]
    window_h = hours if hours <= _AT_ONCE_H else _WINDOW_H
    options = {"mip_abs_gap": gap_eur * window_h / hours, "mip_max_nodes": _MOST_NODES}
    parts = Parts(_elastic(program), relaxed.values, program.program.options | options)
    for start in range(0, hours, window_h):
        within = np.arange(start, min(start + window_h, hours))
        ahead = np.arange(within[-1] + 1, min(within[-1] + 1 + _AHEAD_H, hours))
        is_whole = np.isclose(parts.values[states[within]].max(axis=1), mw, rtol=1e-6).all()
        if is_whole or deadline.has_passed:
            continue
        free = np.concatenate([within, ahead, [] if len(ahead) or not start else [0]]).astype(int)
        columns = [states[within].ravel(), states[ahead].ravel(), *(each[free] for each in others)]
        is_switch = np.arange(sum(map(len, columns))) < states[within].size
        parts.solve(np.concatenate(columns), is_switch, mw)
    # Where no MILP was solved, an hour below the minimum load is off.
    found = parts.values[states]
    reaches = parts.values[labels["electrolysis_mw"]] >= site.rules.options.min_load * mw * (
        1 - 1e-5
    )
    return np.where(reaches, ON, np.where(found[:, STANDBY] >= mw * (1 - 1e-5), STANDBY, OFF))


@contextmanager
def in_states(program: ProjectProgram, states: np.ndarray) -> Iterator[None]:
    """Hold each hour to its state within the block, at whatever size."""
    with ExitStack() as stack:
        for state, name in enumerate(STATES):
            most = np.where(states == state, inf, 0.0)
            stack.enter_context(program.program.within(program.site[name], 0, most))
        yield


def _elastic(program: ProjectProgram) -> Program:
    """Return the program's arrays, with unmet demand allowed at a high price."""
    arrays, unmet = program.program.arrays, program.site["unmet_kg"].labels.to_numpy()
    cost, upper = arrays.cost.copy(), arrays.upper.copy()
    shortfall_eur = 2 * program.costs.get("shortfall_kg", 0)
    cost[unmet] = max(UNMET_EUR_PER_KG * HOURS_PER_YEAR / len(unmet), shortfall_eur)
    upper[unmet] = inf
    return replace(arrays, cost=cost, upper=upper)
