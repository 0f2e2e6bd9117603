from h2supply.report import style
from h2supply.report.costs import cost_breakdown
from h2supply.report.summary import read_summary
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    style.save(cost_breakdown(read_summary(snakemake.input[0])), *snakemake.output)
