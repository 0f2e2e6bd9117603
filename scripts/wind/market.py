from h2supply import files
from h2supply.market.network import read_network
from h2supply.studies.wind.inputs import hours_of_market
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    hours = hours_of_market(
        read_network(snakemake.input.network),
        files.read_series(snakemake.input.prices),
        files.read_csv(snakemake.input.stations, ("name", "zone")),
    )
    files.write_series(hours, snakemake.output[0], snakemake.params.utc_offset_hours)
