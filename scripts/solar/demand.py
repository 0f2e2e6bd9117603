from h2supply import files
from h2supply.config.reading import Reading
from h2supply.studies.solar import layers, provenance
from h2supply.studies.solar.demand import cell_demand
from h2supply.studies.solar.grid import Grid
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job, logger

with job(snakemake.log[0]):
    settings = Solar.of_job(snakemake.params.settings)
    reading = Reading.model_validate_json(snakemake.params.reading)
    grid = Grid(layers.region(settings.region, reading), settings.grid)
    files.write_csv(cell_demand(grid, settings.demand, reading).reset_index(), snakemake.output[0])
    if provenance.borrows_johors_fleet(settings):
        logger.warning("solar.demand.vehicles is still Johor's. Set it for this region.")
