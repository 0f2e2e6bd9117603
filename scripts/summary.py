from h2supply import files
from h2supply.report.tabular.summary import summarise
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    summary = summarise(snakemake.input.summaries, snakemake.input.prices_before)
    files.write_csv(summary, snakemake.output[0])
