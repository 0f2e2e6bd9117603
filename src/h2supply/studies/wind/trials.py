"""The single-plant heuristics on random networks: Tables 2.3 and 2.4."""

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from h2supply.studies.wind import single
from h2supply.studies.wind.inputs import distribution, plane_distances
from h2supply.studies.wind.pricing import best_plants
from h2supply.studies.wind.problem import Market, Problem
from h2supply.studies.wind.settings import Heuristics, Search, Trial


def run_trials(heuristics: Heuristics, search: Search) -> pd.DataFrame:
    """Return the scores of each method in each trial, a row each.

    One of the `cases` that a row counts is one site of one network.
    """
    rows: list[dict[str, Any]] = []
    for name, trial in heuristics.trials.items():
        rng = np.random.default_rng([search.seed, trial.cities])
        problems = [random_problem(heuristics, trial, rng) for _ in range(trial.networks)]
        about = {"trial": name, "cities": trial.cities, "side_km": trial.side_km}
        rows += [about | row for row in _scores(problems, trial.cities <= search.enumerate_up_to)]
    return pd.DataFrame(rows)


def random_problem(heuristics: Heuristics, trial: Trial, rng: np.random.Generator) -> Problem:
    weights = 1 - rng.random(trial.cities)
    demand = heuristics.total_demand_kg_per_h * weights / weights.sum()
    market = Market(
        pd.DataFrame({"demand_kg_per_h": demand}),
        plane_distances(pd.DataFrame(rng.uniform(0, trial.side_km, (trial.cities, 2)))),
        distribution(heuristics.wind_mw),
        distribution(heuristics.price_eur_per_mwh),
    )
    price = trial.hydrogen_price_eur_per_kg
    return Problem(market, heuristics.model.selecting(hydrogen_price_eur_per_kg=price))


def _scores(problems: list[Problem], enumerable: bool) -> Iterator[dict[str, Any]]:
    exact = "enumeration" if enumerable else "branch-and-bound"
    profits, seconds = defaultdict[str, list[float]](list), dict[str, float]()
    for name in (*single.HEURISTICS, exact):
        started = time.process_time()
        for problem in problems:
            profits[name] += _profits(problem, name)
        seconds[name] = time.process_time() - started
    table = pd.DataFrame(profits).clip(lower=0)
    rounding = problems[0].rounding_eur_per_h
    best_heuristic = table[list(single.HEURISTICS)].max(axis="columns")
    for name, profit in table.items():
        missed = profit < table[exact] - rounding
        yield {
            "method": name,
            "cases": len(table),
            "optimal_pct": 100 * (~missed).mean(),
            "best_heuristic_pct": 100 * (profit >= best_heuristic - rounding).mean(),
            "shortfall_when_missed_pct": 100 * (1 - profit[missed] / table[exact][missed]).mean(),
            "cpu_ms_per_case": 1000 * seconds[str(name)] / len(table),
        }


def _profits(problem: Problem, method: str) -> list[float]:
    """Return the profit that a method reaches at each site, in EUR/h."""
    if method == "branch-and-bound":
        return list(best_plants(problem)[0].gain_eur_per_h)
    choose = single.HEURISTICS.get(method, single.enumeration)
    return [float(problem.profit_eur_per_h(j, choose(problem, j))) for j in range(problem.size)]
