from h2supply import files
from h2supply.studies.solar import provenance, tables
from h2supply.studies.solar.ranking import rank_sites
from h2supply.studies.solar.settings import Solar
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    given, output = snakemake.input, snakemake.output
    settings = Solar.of_job(snakemake.params.settings)
    problem = tables.read_problem(settings, given.cells, given.demand, given.distances)
    ranking = rank_sites(problem)
    summary = tables.summary_table(given.summaries)
    summary["irradiation"] = "stand-in" if provenance.uses_stand_in(settings) else "own layer"
    comparison = provenance.comparison(settings, ranking, len(problem.demand_kg_per_day))
    files.write_csv(ranking.reset_index(), output.ranking)
    files.write_csv(comparison, output.comparison)
    files.write_csv(summary, output.summary)
