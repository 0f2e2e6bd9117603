from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs.buses import read_buses
from h2supply.inputs.outlines import study_outlines, write_outlines
from h2supply.inputs.sites import candidate_sites
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings)
    buses = next(map(read_buses, snakemake.input.buses), None)
    files.write_csv(candidate_sites(settings, buses).reset_index(), snakemake.output.sites)
    write_outlines(study_outlines(settings, buses), snakemake.output.zones)
