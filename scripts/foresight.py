from pathlib import Path

from h2supply.workflow.job import job
from h2supply.workflow.jobs.foresight import ForesightJob

with job(snakemake.log[0]):
    work = ForesightJob(snakemake.params.settings, dict(snakemake.input.items()), snakemake.threads)
    work.write(Path(snakemake.output[0]).parent)
