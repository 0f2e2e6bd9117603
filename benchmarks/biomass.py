"""Time the biomass study's solves on the bundled region: python benchmarks/biomass.py."""

import argparse
import time

from h2supply.config.load import load_config
from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.optimisation.problem import Problem
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.preparation.inputs import read_inputs
from h2supply.studies.biomass.preparation.prepare import prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("configfile", nargs="*", help="changes to the default configuration")
    settings = load_config(*parser.parse_args().configfile).study("biomass", Biomass)
    inputs = read_inputs(settings.geography)
    print(
        "demand straw fields sites cities objective             value rounds    gap  wall_s  cpu_s"
    )
    for demand_pct in settings.demand_pct:
        region = prepare(inputs, settings.geography, demand_pct, settings.demand_levels[demand_pct])
        size = "".join(
            f"{len(places):7}" for places in (region.fields, region.sites, region.cities)
        )
        for straw_pct in settings.straw_pct:
            for objective in ("least_cost", "most_profit"):
                wall, cpu = time.perf_counter(), time.process_time()
                problem = Problem(region, settings.economics, straw_pct)
                search, prices = (
                    Search(problem, settings.solver),
                    problem.prices(settings.price_usd_per_kg),
                )
                solution = (
                    search.least_cost() if objective == "least_cost" else search.most_profit(prices)
                )
                print(
                    f"{demand_pct:5}%{straw_pct:4}%{size} {objective:12}"
                    f"{solution.value:15.7g}{solution.rounds:7}"
                    f"{solution.gap:7.2%}{time.perf_counter() - wall:8.1f}"
                    f"{time.process_time() - cpu:7.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
