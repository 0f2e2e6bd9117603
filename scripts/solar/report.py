from pathlib import Path

from h2supply.studies.solar.report.page import headlines, write_page
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job, logger

with job(snakemake.log[0]):
    settings = Solar.of_job(snakemake.params.settings)
    page = Path(snakemake.output[0])
    write_page(page.parent, settings, page)
    for line in headlines(page.parent, settings):
        logger.info("%s", line)
    logger.info("Open %s", page.resolve())
