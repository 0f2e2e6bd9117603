import pandas as pd

from h2supply import files
from h2supply.report.pages.ranking import rank_scenarios
from h2supply.report.tabular.summary import read_summary
from h2supply.supply.results.result import Result
from h2supply.supply.why_not import COLUMNS, explained_if_quick
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    declared = list(map(Result.beside, snakemake.input.results))
    ranking, _ = rank_scenarios(read_summary(snakemake.input.summary), declared)
    table = explained_if_quick(ranking.best)
    if table is None:
        table = pd.DataFrame(columns=COLUMNS).rename_axis("site")
    files.write_csv(table.reset_index(), snakemake.output[0])
