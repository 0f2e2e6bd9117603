import json
from pathlib import Path

from h2supply.appraisal.futures import StoredFuturesCase
from h2supply.report.pages.foresight import write_report
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    build_out = StoredBuildOut(Path(snakemake.input.summary).parent)
    case = next((StoredFuturesCase(Path(path).parent) for path in snakemake.input.business), None)
    write_report(build_out, snakemake.output[0], case, **json.loads(snakemake.params.facts))
