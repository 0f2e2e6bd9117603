import json
from pathlib import Path

from h2supply.config.common import Solver
from h2supply.config.reading import Reading
from h2supply.studies.solar import tables
from h2supply.studies.solar.output import route_layer, write_plan
from h2supply.studies.solar.settings import Solar
from h2supply.studies.solar.solve import solve_hubs
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    params, given = snakemake.params, snakemake.input
    settings = Solar.of_job(params.settings)
    solver = Solver(**json.loads(params.solver), threads=snakemake.threads)
    inputs = {"cells": given.cells, "demand": given.demand, "distances": given.distances}
    problem = tables.read_problem(settings, **inputs)
    plan = solve_hubs(problem, params.hubs, solver)
    roads = tables.read_roads(settings.roads, Reading.model_validate_json(params.reading))
    destinations = tables.read_destinations(given.demand)
    routes = route_layer(plan, destinations, roads, settings.roads.detour_factor)
    used = json.loads(params.settings) | {"solver": solver.model_dump()}
    write_plan(plan, problem, routes, Path(snakemake.output.summary).parent, used, inputs)
