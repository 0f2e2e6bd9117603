from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs.sites import candidate_sites
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    sites = candidate_sites(Settings.of_job(snakemake.params.settings))
    files.write_csv(sites.reset_index(), snakemake.output[0])
