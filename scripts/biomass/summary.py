import json

from h2supply import files
from h2supply.studies.biomass.jobs import gathered
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    for name, path in snakemake.output.items():
        files.write_csv(gathered(snakemake.input[name], **settings), path)
