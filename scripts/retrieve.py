from pathlib import Path

from h2supply.config.run import Retrieve
from h2supply.inputs.retrieve import retrieve
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Retrieve.model_validate_json(snakemake.params.settings)
    retrieve(settings, Path(snakemake.params.data_dir).expanduser())
