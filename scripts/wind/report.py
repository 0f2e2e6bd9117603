from pathlib import Path

from h2supply.studies.wind.report.page import write_report
from h2supply.studies.wind.settings import Wind
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    wind = Wind.model_validate_json(snakemake.params.settings)
    write_report(wind, Path(snakemake.output.page).parent, snakemake.params.run)
