from pathlib import Path

from h2supply.appraisal.futures import write_futures_case
from h2supply.config.settings import Settings
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    build_out = StoredBuildOut(Path(snakemake.input[0]).parent)
    terms = Settings.of_job(snakemake.params.settings).business
    write_futures_case(build_out, terms, Path(snakemake.output[0]).parent)
