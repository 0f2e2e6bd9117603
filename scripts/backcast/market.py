import h2supply.workflow.short_lived  # noqa: F401
from h2supply.config.settings import Settings
from h2supply.workflow.imports import quick_imports
from h2supply.workflow.job import job

with quick_imports():
    from h2supply.market.dispatch import clear_market, write_results
    from h2supply.market.network import build_network

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    network = build_network(settings)
    clear_market(network, settings.solver)
    write_results(network, settings.reading.utc_offset_hours, **snakemake.output)
