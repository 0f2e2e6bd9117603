from pathlib import Path

from h2supply.config.settings import Settings
from h2supply.inputs.region import zone_shapes
from h2supply.report import style
from h2supply.report.maps import supply_map
from h2supply.supply.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    result = Result(Path(snakemake.input.summary).parent)
    zones = zone_shapes(Settings.of_job(snakemake.params.settings))
    style.save(supply_map({result.name: result}, zones), *snakemake.output)
