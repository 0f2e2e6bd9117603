import json

from h2supply.report import figures, style
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    draw = getattr(figures, snakemake.params.drawing)
    style.save(draw(**snakemake.input, **json.loads(snakemake.params.options)), *snakemake.output)
