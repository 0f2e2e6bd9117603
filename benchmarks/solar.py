"""Time the solar study's solves at the paper's size: python benchmarks/solar.py."""

import time

import numpy as np
import pandas as pd

from h2supply.config.load import load_config
from h2supply.studies.solar.problem import Problem
from h2supply.studies.solar.ranking import rank_sites
from h2supply.studies.solar.settings import Solar
from h2supply.studies.solar.solve import solve_hubs

SITES, DESTINATIONS, SEEDS = 119, 16, 3


def made_up_problem(seed: int, solar: Solar) -> Problem:
    """Places strewn over a square of 150 km, with about 55 tonnes of demand a day."""
    rng = np.random.default_rng(seed)
    sun, land = rng.uniform(4.4, 4.9, SITES), rng.uniform(1, 100, SITES)
    sites = pd.DataFrame({"irradiation_kwh_per_m2_day": sun, "land_km2": land})
    demand = pd.Series(1000 + rng.exponential(2500, DESTINATIONS))
    offsets = rng.uniform(0, 150, (SITES, 1, 2)) - rng.uniform(0, 150, (DESTINATIONS, 2))
    km = pd.DataFrame(solar.roads.detour_factor * np.linalg.norm(offsets, axis=2))
    return Problem(sites, demand, km, solar.hub, solar.truck, solar.economy)


def main() -> None:
    config = load_config()
    solar = config.study("solar", Solar)
    print("hubs  seed  wall s  CPU s      gap  cost against enumeration")
    for hubs in solar.hubs:
        for seed in range(SEEDS):
            problem = made_up_problem(seed, solar)
            wall, cpu = time.perf_counter(), time.process_time()
            plan = solve_hubs(problem, hubs, config.base.solver)
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            change = plan.cost_usd_per_year / rank_sites(problem)["cost_usd_per_year"].iloc[0] - 1
            print(f"{hubs:>4}  {seed:4}  {wall:6.2f}  {cpu:5.2f}  {plan.gap:7.3%}  {change:+.1e}")


if __name__ == "__main__":
    main()
