from h2supply.config.settings import Settings
from h2supply.market.dispatch import clear_market
from h2supply.market.network import build_network
from h2supply.market.outcome import write_results
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    network = build_network(settings)
    clear_market(network, settings.solver)
    write_results(network, settings.reading.utc_offset_hours, **snakemake.output)
