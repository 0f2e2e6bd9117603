from h2supply import files
from h2supply.config.settings import Settings
from h2supply.coupling.rounds import run_rounds
from h2supply.market.cleared import read_cleared
from h2supply.market.network import read_network
from h2supply.workflow.job import job
from h2supply.workflow.jobs.handover import write_result
from h2supply.workflow.jobs.question import read_question

with job(snakemake.log[0]):
    settings = Settings.of_job(snakemake.params.settings, snakemake.threads)
    tables, output = dict(snakemake.input.items()), snakemake.output
    network, cleared = read_network(tables.pop("network")), read_cleared(tables.pop("program"))
    question = read_question(settings, tables).settled(settings.solver)
    rounds = run_rounds(question.problem, network, settings.feedback, settings.solver, cleared)
    plan = question.answered_by(rounds.plan, settings.solver)
    files.write_series(rounds.prices_eur_per_mwh, output.prices, settings.reading.utc_offset_hours)
    files.write_json(rounds.totals, output.totals)
    files.write_csv(rounds.table, output.rounds)
    write_result(plan, output.summary, snakemake.params.settings, tables, rounds.summary)
