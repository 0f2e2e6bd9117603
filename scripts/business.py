import logging
from pathlib import Path

from h2supply.appraisal.business import Case, write_case
from h2supply.appraisal.idle import unused_terms
from h2supply.config.settings import Settings
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    results = list(map(Result.beside, snakemake.input))
    case = Case(list(map(read_plan, results)), Settings.of_job(snakemake.params.settings).business)
    for warning in unused_terms(case):
        logging.getLogger("h2supply").warning(warning)
    write_case(case, results, Path(snakemake.output[0]).parent)
