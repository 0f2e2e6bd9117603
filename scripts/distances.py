from h2supply import files
from h2supply.workflow.job import job
from h2supply.workflow.jobs.places import road_distances

with job(snakemake.log[0]):
    table = road_distances(
        snakemake.params.settings, snakemake.input.sites, snakemake.input.stations
    )
    files.write_csv(table, snakemake.output[0])
