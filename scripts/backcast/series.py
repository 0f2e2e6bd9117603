import json

from h2supply import files
from h2supply.config.region import Regression
from h2supply.config.settings import Settings
from h2supply.studies.backcast.observations import market_series, observed_prices
from h2supply.studies.backcast.settings import Observations
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings)
    observations = Observations.model_validate_json(snakemake.params.observations)
    past = (observations, int(snakemake.wildcards.year), settings.region.zones, settings.reading)
    shapes = {
        name: Regression(**each) for name, each in json.loads(snakemake.params.shapes).items()
    }
    for name, table in (
        market_series(*past, shapes) | {"observed": observed_prices(*past)}
    ).items():
        files.write_series(table, snakemake.output[name], settings.reading.utc_offset_hours)
