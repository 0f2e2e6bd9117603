from h2supply import files
from h2supply.studies.biomass.config.settings import SupplyCurve
from h2supply.studies.biomass.jobs import read_job
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.results.curve import supply_curve
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    problem, solver, settings = read_job(
        snakemake.input[0], snakemake.params.settings, snakemake.threads
    )
    prices = SupplyCurve.model_validate(settings["supply_curve"])
    files.write_csv(supply_curve(Search(problem, solver), prices), snakemake.output[0])
