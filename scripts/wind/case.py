from h2supply import files
from h2supply.studies.wind.inputs import read_market
from h2supply.studies.wind.jobs import CaseJob
from h2supply.studies.wind.parts import PARTS
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = CaseJob.of(snakemake.params.settings, snakemake.threads)
    stations, hours = snakemake.input.get("stations"), snakemake.input.get("hours")
    market = read_market(settings.case, settings.reading, stations, hours)
    for name, table in PARTS[snakemake.params.part](market, settings).items():
        files.write_csv(table, snakemake.output[name])
