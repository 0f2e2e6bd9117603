import json

from h2supply.report.pages.main import write_report
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    write_report(snakemake.output[0], json.loads(snakemake.params.facts), **snakemake.input)
