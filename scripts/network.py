from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs.region import with_areas
from h2supply.market import buses
from h2supply.market.network import write_network
from h2supply.market.own import read_own_network
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings)
    network = read_own_network(snakemake.input[0], settings.market.shedding_eur_per_mwh)
    files.write_csv(
        with_areas(buses.places(network), settings).reset_index(), snakemake.output.buses
    )
    write_network(network, snakemake.output.network)
