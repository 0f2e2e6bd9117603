import h2supply.workflow.short_lived  # noqa: F401
from h2supply.workflow.imports import without
from h2supply.workflow.job import job

with without("pyarrow"):
    from h2supply.inputs.outlines import read_outlines
    from h2supply.report import style
    from h2supply.report.mapping.maps import supply_map
    from h2supply.supply.results.result import Result

with job(snakemake.log[0]):
    result = Result.beside(snakemake.input.summary)
    zones = read_outlines(snakemake.input.zones)
    figure = supply_map({result.name: result}, zones)
    style.footnote(figure, snakemake.params.note)
    style.save(figure, *snakemake.output)
