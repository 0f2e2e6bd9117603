import json

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.market.system import availability_table
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    given = json.loads(snakemake.params.settings)
    from_weather, settings = given.pop("from_weather", []), Settings.of_job(json.dumps(given))
    offset = settings.reading.utc_offset_hours
    files.write_series(availability_table(settings, from_weather), snakemake.output[0], offset)
