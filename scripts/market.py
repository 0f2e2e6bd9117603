from h2supply import files
from h2supply.config.settings import Settings
from h2supply.market import system
from h2supply.market.cleared import write_cleared
from h2supply.market.dispatch import clear_without_load
from h2supply.market.network import build_network, read_network, write_network
from h2supply.market.outcome import write_results
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    own, tables = snakemake.input.own, dict(snakemake.output.items())
    fleets = {} if own else system.fleets(settings)
    network = read_network(own[0]) if own else build_network(settings, fleets)
    files.write_csv(system.capacity_table(fleets), tables.pop("capacity"))
    write_network(network, tables.pop("unsolved"))
    cleared, totals = clear_without_load(network, settings.solver)
    write_cleared(cleared, tables.pop("program"))
    write_network(network, tables.pop("network"))
    files.write_json(totals, tables.pop("totals"))
    write_results(network, settings.reading.utc_offset_hours, **tables)
