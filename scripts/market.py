from h2supply import files
from h2supply.config.settings import Settings
from h2supply.market import dispatch
from h2supply.market.network import read_network, write_network
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    network = read_network(snakemake.input[0])
    dispatch.clear_market(network, settings.solver)
    prices = dispatch.prices_eur_per_mwh(network)
    write_network(network, snakemake.output.network)
    files.write_series(prices, snakemake.output.prices, settings.reading.utc_offset_hours)
    files.write_csv(dispatch.generation(network), snakemake.output.generation)
    files.write_csv(dispatch.zone_summary(network), snakemake.output.zones)
