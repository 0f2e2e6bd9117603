from h2supply import files
from h2supply.config.settings import Settings
from h2supply.market.system import availability_table
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings)
    offset = settings.reading.utc_offset_hours
    files.write_series(availability_table(settings), snakemake.output[0], offset)
