import json

from h2supply import files
from h2supply.studies.biomass.config.economics import Economics
from h2supply.studies.biomass.jobs import read_result
from h2supply.studies.biomass.results.published import beside_published, recomputed_tables
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    cities = dict(
        zip(settings["demand_pct"], map(read_result, snakemake.input.cities), strict=True)
    )
    summary = read_result(snakemake.input.summary)
    files.write_csv(beside_published(summary, cities), snakemake.output.plans)
    economics = Economics.model_validate(settings["economics"])
    files.write_csv(recomputed_tables(economics), snakemake.output.functions)
