import json
from pathlib import Path

import pandas as pd

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.report.tabular.replication import replication
from h2supply.report.tabular.summary import read_summary
from h2supply.report.tabular.thesis import thesis_tables, write_table
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    summary = pd.concat(map(read_summary, snakemake.input.summaries)).drop_duplicates("scenario")
    steps = json.loads(snakemake.params.sweeps)["sweeps"].get("demand", {}).get("values", {})
    settings = Settings.of_job(snakemake.params.settings)
    tables = thesis_tables(summary, settings, steps)
    for number, table in tables.items():
        write_table(number, table, Path(snakemake.output.replication).parent)
    generation = files.read_csv(snakemake.input.generation, ("carrier",))
    kwh_per_kg = settings.supply.electrolyser.kwh_per_kg
    compared = replication(snakemake.input.published, tables, summary, generation, kwh_per_kg)
    files.write_csv(compared, snakemake.output.replication)
