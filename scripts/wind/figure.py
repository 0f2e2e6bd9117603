from h2supply.report import style
from h2supply.studies.wind.jobs import CaseJob
from h2supply.studies.wind.report.figures import draw
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = CaseJob.of(snakemake.params.settings)
    style.save(
        draw(snakemake.wildcards.wind_figure, snakemake.input.table, settings), *snakemake.output
    )
