from h2supply import files
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    files.write_csv(files.read_csv(snakemake.input[0], ("scenario",)), snakemake.output[0])
