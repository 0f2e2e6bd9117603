from pathlib import Path

from h2supply.studies.biomass.jobs import read_job
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.results.output import write_most_profit
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    problem, solver, settings = read_job(
        snakemake.input[0], snakemake.params.settings, snakemake.threads
    )
    prices = problem.prices(settings["price_usd_per_kg"])
    solution = Search(problem, solver).most_profit(prices)
    write_most_profit(solution, prices, Path(snakemake.output[0]).parent, settings)
