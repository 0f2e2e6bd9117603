from h2supply import files
from h2supply.config.settings import Settings
from h2supply.coupling.feedback import prices_with_load
from h2supply.market.network import read_network
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    network = read_network(snakemake.input.network)
    prices = prices_with_load(network, files.read_series(snakemake.input.load), settings.solver)
    files.write_series(prices, snakemake.output[0], settings.reading.utc_offset_hours)
