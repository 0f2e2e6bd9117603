from h2supply import files
from h2supply.config.settings import Settings
from h2supply.errors import listing
from h2supply.hooks import of_supply
from h2supply.readers.timeseries.series import read_price_years
from h2supply.supply.evaluation import try_plan
from h2supply.supply.results.archive import read_for_new_plans
from h2supply.supply.results.result import Result
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    hook, paths = of_supply(snakemake.params.hook), list(snakemake.input.prices)
    plan = read_for_new_plans(Result.beside(snakemake.input.summary), hook)
    prices = read_price_years(paths, settings.reading, plan.problem.priced_zones)
    scale = settings.evaluate.demand_scale
    trial = try_plan(plan, prices, settings.solver, source=listing(paths), demand_scale=scale)
    files.write_csv(trial.years.reset_index(), snakemake.output.years)
    files.write_csv(trial.unmet, snakemake.output.unmet)
