from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.report.figures import write_figures
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    write_figures(
        Path(snakemake.input.summary).parent,
        Biomass.model_validate_json(snakemake.params.settings),
        Reading.model_validate_json(snakemake.params.reading),
        Path(snakemake.output[0]),
    )
