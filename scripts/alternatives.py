from pathlib import Path

from h2supply.config.settings import Settings
from h2supply.hooks import of_supply
from h2supply.supply.alternatives import find_alternatives
from h2supply.supply.results.alternatives import write_alternatives
from h2supply.supply.results.archive import read_for_new_plans
from h2supply.supply.results.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    result = Result.beside(snakemake.input.summary)
    best = read_for_new_plans(result, of_supply(snakemake.params.hook))
    found = find_alternatives(best, settings.alternatives, settings.solver)
    write_alternatives(found, result, Path(snakemake.output[0]).parent)
