from h2supply.config.settings import Settings
from h2supply.workflow.job import job
from h2supply.workflow.jobs.handover import write_result
from h2supply.workflow.jobs.question import read_question

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    plan = read_question(settings, dict(snakemake.input.items())).answered(settings.solver)
    write_result(plan, snakemake.output.summary, snakemake.params.settings, snakemake.input)
