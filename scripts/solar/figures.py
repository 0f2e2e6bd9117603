from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.report import style
from h2supply.studies.solar import tables
from h2supply.studies.solar.report.figures import figures
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Solar.of_job(snakemake.params.settings)
    reading = Reading.model_validate_json(snakemake.params.reading)
    folder = Path(snakemake.input.summary).parent
    for name, figure in figures(folder, settings, tables.read_roads(settings.roads, reading)):
        style.save(figure, *(path for path in snakemake.output if Path(path).stem == name))
