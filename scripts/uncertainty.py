from pathlib import Path

from h2supply.appraisal.draws import Study
from h2supply.appraisal.findings import write_findings
from h2supply.config.settings import Settings
from h2supply.hooks import of_supply
from h2supply.supply.results.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    study = Study(
        Result.beside(snakemake.input.summary), settings, hook=of_supply(snakemake.params.hook)
    )
    write_findings(study, snakemake.input.batches, Path(snakemake.output[0]).parent)
