import json

from h2supply import files
from h2supply.config.common import Solver
from h2supply.coupling.feedback import write_prices_with_load
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    solver = Solver.model_validate(settings["solver"] | {"threads": snakemake.threads})
    offset = settings["reading"]["utc_offset_hours"]
    totals = write_prices_with_load(snakemake.output.prices, solver, offset, **snakemake.input)
    files.write_json(totals, snakemake.output.totals)
