from pathlib import Path

from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.report.page import write_report
from h2supply.workflow.job import job, logger

with job(snakemake.log[0]):
    report = Path(snakemake.output[0])
    write_report(report.parent, Biomass.model_validate_json(snakemake.params.settings), report)
    logger.info("The report is %s", report.resolve())
