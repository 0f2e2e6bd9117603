from h2supply import files
from h2supply.config.reading import Reading
from h2supply.roads import road_distances_km
from h2supply.studies.solar import tables
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    roads = Solar.of_job(snakemake.params.settings).roads
    km = road_distances_km(
        tables.read_sites(snakemake.input.cells),
        tables.read_destinations(snakemake.input.demand),
        tables.read_roads(roads, Reading.model_validate_json(snakemake.params.reading)),
        roads.detour_factor,
    )
    files.write_csv(km.reset_index(), snakemake.output[0])
