from h2supply import files
from h2supply.studies.biomass.config.settings import Sensitivity
from h2supply.studies.biomass.jobs import read_job
from h2supply.studies.biomass.results.sensitivity import sensitivity
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    problem, solver, settings = read_job(
        snakemake.input[0], snakemake.params.settings, snakemake.threads
    )
    swings = Sensitivity.model_validate(settings["sensitivity"]).swings
    files.write_csv(sensitivity(problem, swings, solver), snakemake.output[0])
