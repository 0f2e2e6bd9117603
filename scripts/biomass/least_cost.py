from pathlib import Path

from h2supply.studies.biomass.jobs import read_job
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.results.output import write_least_cost
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    problem, solver, settings = read_job(
        snakemake.input[0], snakemake.params.settings, snakemake.threads
    )
    solution = Search(problem, solver).least_cost()
    write_least_cost(solution, Path(snakemake.output[0]).parent, settings)
