from h2supply import files
from h2supply.workflow.job import job
from h2supply.workflow.jobs.places import road_distances

with job(snakemake.log[0]):
    places = snakemake.input.sites, snakemake.input.stations, snakemake.input.points
    files.write_csv(road_distances(snakemake.params.settings, *places), snakemake.output[0])
