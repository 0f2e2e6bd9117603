from h2supply import files
from h2supply.config.settings import Settings
from h2supply.demand.stage import build_demand
from h2supply.inputs.buses import read_buses
from h2supply.workflow.job import job
from h2supply.workflow.jobs.places import read_places

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings)
    if limits := snakemake.params.limits:
        settings = settings.model_copy(update={"solver": settings.solver.model_copy(update=limits)})
    earlier = next(map(read_places, snakemake.input.earlier), None)
    buses = next(map(read_buses, snakemake.input.buses), None)
    demand = build_demand(settings, snakemake.params.station_kg_per_day, earlier, buses)
    files.write_csv(demand.stations.reset_index(), snakemake.output.stations)
    files.write_csv(demand.points.reset_index(names="name"), snakemake.output.points)
    files.write_csv(demand.factors.reset_index(), snakemake.output.profile)
    files.write_csv(demand.counties.reset_index(), snakemake.output.counties)
    files.write_json(demand.afir, snakemake.output.afir, indent=None)
