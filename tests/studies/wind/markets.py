"""Seeded markets, and the optimum of a small one by trying everything."""

from functools import cache

import numpy as np
import pandas as pd

from h2supply.config.load import load_config
from h2supply.studies.wind.distributions import Empirical, Normal, Uniform
from h2supply.studies.wind.inputs import plane_distances
from h2supply.studies.wind.problem import Market, Problem
from h2supply.studies.wind.settings import Wind


def configured(**overrides):
    return load_config(overrides={"wind": overrides}).study("wind", Wind)


@cache
def defaults():
    return configured()


def exact():
    return defaults().solver.model_copy(update={"gap": 0})


def distributions(kind, rng):
    """Wind that runs short for the larger plants, and prices on both sides of break-even."""
    if kind == "normal":
        return Normal(70, 45), Normal(39, 15.6)
    if kind == "uniform":
        return Uniform(5, 160), Uniform(5, 70)
    return Empirical(90 * rng.weibull(2, 300)), Empirical(rng.choice([-5, 8, 25, 40, 52, 60], 50))


def random_problem(seed, size, kind="normal", **model):
    rng = np.random.default_rng(seed)
    names = [f"city {number}" for number in range(size)]
    market = Market(
        pd.DataFrame({"demand_kg_per_h": rng.uniform(30, 260, size)}, names),
        plane_distances(pd.DataFrame(rng.uniform(0, rng.choice([40, 120, 400]), (size, 2)), names)),
        *distributions(kind, rng),
    )
    terms = {"hydrogen_price_eur_per_kg": rng.uniform(3.4, 4.2)} | model
    return Problem(market, defaults().model.but(**terms))


def subsets(size):
    """Every set but the empty one. Row k - 1 holds the bits of k."""
    return (np.arange(1, 2**size)[:, None] >> np.arange(size)) & 1 == 1


def site_profits(problem):
    """By site and subset; minus infinity where the site is not in the subset."""
    sets = subsets(problem.size)
    return np.array(
        [
            np.where(sets[:, j], problem.profit_eur_per_h(j, sets), -np.inf)
            for j in range(problem.size)
        ]
    )


def enumerated(problem):
    """The best of all partitions, in which under market selection a part may go unserved."""
    worth = site_profits(problem).max(axis=0)
    if problem.model.policy == "market_selection":
        worth = np.maximum(worth, 0)
    best = np.zeros(2**problem.size)
    for whole in range(1, len(best)):
        parts = np.arange(1, whole + 1)
        parts = parts[parts & whole == parts]
        best[whole] = (worth[parts - 1] + best[whole ^ parts]).max()
    return best[-1]
