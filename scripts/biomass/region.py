import json
from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.studies.biomass.config.geography import DemandLevel, Geography
from h2supply.studies.biomass.preparation.inputs import read_inputs
from h2supply.studies.biomass.preparation.prepare import prepare
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = json.loads(snakemake.params.settings)
    geography = Geography.model_validate(settings["geography"])
    inputs = read_inputs(geography, Reading.model_validate(settings["reading"]))
    level = DemandLevel.model_validate(settings["level"])
    region = prepare(inputs, geography, settings["demand_pct"], level)
    region.write(Path(snakemake.output[0]).parent)
