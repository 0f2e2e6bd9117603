from h2supply import files
from h2supply.config.settings import Settings
from h2supply.coupling.rounds import run_rounds
from h2supply.market.cleared import read_cleared
from h2supply.market.network import read_network
from h2supply.workflow.job import job
from h2supply.workflow.jobs.handover import read_problem, write_result

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    tables, output = dict(snakemake.input.items()), snakemake.output
    network, cleared = read_network(tables.pop("network")), read_cleared(tables.pop("program"))
    rounds = run_rounds(
        read_problem(settings, **tables), network, settings.feedback, settings.solver, cleared
    )
    files.write_series(rounds.prices_eur_per_mwh, output.prices, settings.reading.utc_offset_hours)
    files.write_csv(rounds.table, output.rounds)
    write_result(rounds.plan, output.summary, snakemake.params.settings, tables, rounds.summary)
