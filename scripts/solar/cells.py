from h2supply.config.reading import Reading
from h2supply.studies.solar import layers, tables
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.screening import screen
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Solar.of_job(snakemake.params.settings)
    reading = Reading.model_validate_json(snakemake.params.reading)
    grid = Grid(layers.region(settings.region, reading), settings.grid)
    tables.write_cells(screen(grid, settings, reading), **snakemake.output)
