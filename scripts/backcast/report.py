from pathlib import Path

from h2supply import files
from h2supply.studies.backcast.report import write_backcast
from h2supply.studies.backcast.score import median_baselines, scores, with_baseline
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    params = snakemake.params

    def by_year(paths: list[str]) -> dict:
        return dict(zip(params.years, map(files.read_series, paths), strict=True))

    observed = by_year(snakemake.input.observed)
    modelled = {
        model: by_year(
            [path for path in snakemake.input.modelled if Path(path).parent.name == model]
        )
        for model in params.models
    }
    neighbours = by_year(snakemake.input.neighbours)
    modelled |= median_baselines(observed, neighbours)
    modelled, best = with_baseline(modelled, observed, neighbours, params.calibration_year)
    files.write_csv(summary := scores(modelled, observed), snakemake.output.summary)
    folder = Path(snakemake.output.page).parent
    write_backcast(folder, summary, modelled, observed, best, params.calibration_year, neighbours)
