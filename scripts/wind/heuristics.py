from h2supply import files
from h2supply.studies.wind.settings import Heuristics, Search
from h2supply.studies.wind.trials import run_trials
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    heuristics = Heuristics.model_validate_json(snakemake.params.settings)
    search = Search.model_validate_json(snakemake.params.search)
    files.write_csv(run_trials(heuristics, search), snakemake.output[0])
