from h2supply import files
from h2supply.report.tabular.build_out import pathway_table
from h2supply.supply.results.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    files.write_csv(pathway_table(list(map(Result.beside, snakemake.input))), snakemake.output[0])
