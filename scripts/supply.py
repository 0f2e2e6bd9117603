from h2supply.config.settings import Settings
from h2supply.supply.solve import solve_supply
from h2supply.workflow.job import job
from h2supply.workflow.jobs.handover import read_problem, write_result

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    plan = solve_supply(read_problem(settings, **snakemake.input), settings.solver)
    write_result(plan, snakemake.output.summary, snakemake.params.settings, snakemake.input)
