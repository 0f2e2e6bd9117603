from h2supply.config.settings import Settings
from h2supply.market.network import build_network, write_network
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    network = build_network(Settings.of_job(snakemake.params.settings))
    write_network(network, snakemake.output[0])
