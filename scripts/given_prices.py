import json

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.readers.timeseries.series import read_observed, read_prices
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    reading = Reading(**settings["reading"])
    zones = settings["region"]["zones"]
    if not settings.get("needs_every_zone", True):
        offered = read_observed(settings["files"], "price", reading)
        zones = [zone for zone in zones if zone in offered] or zones
    prices = read_prices(settings["files"], reading, zones)
    if settings["days"]:
        prices = prices.head(24 * settings["days"])
    files.write_series(prices, snakemake.output[0], reading.utc_offset_hours)
