"""One plant under market selection: which cities a given site should serve, and the best site.

The heuristics are those of section 2.4.1. They carry on from a site whose own city does not cover
the fixed cost, since its neighbours may.
"""

from collections.abc import Callable

import numpy as np

from h2supply.studies.wind.pricing import best_plants
from h2supply.studies.wind.problem import Plan, Problem

Method = Callable[[Problem, int], np.ndarray]


def nearest_node(problem: Problem, site: int) -> np.ndarray:
    """Return the cities for a site to serve, adding the nearest until that would lower profit."""
    distance = np.where(np.arange(problem.size) == site, -1, problem.distance_km[site])
    rank = np.argsort(np.argsort(distance, kind="stable"))
    runs = rank <= np.arange(problem.size)[:, None]
    profit = problem.profit_eur_per_h(site, runs)
    return runs[np.append(profit[1:] < profit[:-1], True).argmax()]


def greedy(problem: Problem, site: int) -> np.ndarray:
    """Return the cities for a site to serve, by adding the most profitable one at each step.

    Cities are added until all are in, and the best set on the way is kept.
    """
    single = np.eye(problem.size, dtype=bool)
    path = [single[site]]
    while not path[-1].all():
        path.append(_best(problem, site, path[-1] | single[~path[-1]]))
    return _best(problem, site, np.array(path))


def hybrid(problem: Problem, site: int) -> np.ndarray:
    """Return the cities for a site to serve, by local search from the nearest-node set.

    The best removal, addition or exchange of a city is made for as long as one pays.
    """
    single, stay = np.eye(problem.size, dtype=bool), np.zeros((1, problem.size), bool)
    members = nearest_node(problem, site)
    while True:
        leaving = np.vstack([stay, single[members & ~single[site]]])
        joining = np.vstack([stay, single[~members]])
        neighbours = (members ^ leaving[:, None] ^ joining).reshape(-1, problem.size)
        best = _best(problem, site, neighbours)
        gain = problem.profit_eur_per_h(site, np.array([members, best]))
        if gain[1] <= gain[0] + problem.rounding_eur_per_h:
            return members
        members = best


def enumeration(problem: Problem, site: int) -> np.ndarray:
    """Return the most profitable cities for a site to serve, by trying every set of them."""
    others = problem.size - 1
    subsets = (np.arange(2**others)[:, None] >> np.arange(others)) & 1 == 1
    return _best(problem, site, np.insert(subsets, site, True, axis=1))


HEURISTICS: dict[str, Method] = {"nearest node": nearest_node, "greedy": greedy, "hybrid": hybrid}


def best_site(problem: Problem, method: Method) -> Plan:
    plans = (Plan.alone(problem, site, method(problem, site)) for site in range(problem.size))
    return max(plans, key=lambda plan: plan.profit_eur_per_h)


def proven_best_site(problem: Problem, deadline: float = np.inf) -> Plan:
    """Return the best plan with one plant, and a proven bound on the profit of any such plan.

    It uses branch-and-bound, which can handle far more cities than enumeration.
    """
    offers, ceiling = best_plants(problem, deadline)
    site = int(offers.gain_eur_per_h.argmax())
    members = offers.members[site] | (np.arange(problem.size) == site)
    return Plan.alone(problem, site, members).bounded(ceiling.max())


def _best(problem: Problem, site: int, candidates: np.ndarray) -> np.ndarray:
    return candidates[problem.profit_eur_per_h(site, candidates).argmax()]
