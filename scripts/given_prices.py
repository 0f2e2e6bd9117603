import json

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.readers.timeseries.series import read_prices
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    reading = Reading(**settings["reading"])
    prices = read_prices(settings["files"], reading, settings["region"]["zones"])
    if settings["days"]:
        prices = prices.head(24 * settings["days"])
    files.write_series(prices, snakemake.output[0], reading.utc_offset_hours)
