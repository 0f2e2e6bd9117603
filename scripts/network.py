from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs.region import with_areas
from h2supply.market import buses
from h2supply.market.clock import Clock
from h2supply.market.network import write_network
from h2supply.market.own import read_own_network
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings, output = Settings.of_job(snakemake.params.settings), snakemake.output
    clock, feeds_back = Clock.of(settings.reading), settings.feedback.rounds > 0
    network = read_own_network(settings.market.network, settings.market, clock, feeds_back)
    files.write_csv(with_areas(buses.places(network), settings).reset_index(), output.buses)
    files.write_csv(buses.branches(network).reset_index(), output.branches)
    write_network(network, output.network)
