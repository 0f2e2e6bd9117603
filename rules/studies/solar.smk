# The solar study: screen land, estimate demand, and site solar hydrogen hubs.

from h2supply.studies.solar import idle as solar_idle
from h2supply.studies.solar.settings import Solar

with plain_errors():
    SOLAR = CONFIG.study("solar", Solar)
warn(ignored_in_study(CONFIG, "solar", solar_idle.idle_keys(SOLAR)))

# Called from input functions, so that only this study stops for a missing layer.
solar_layers = lambda *sections: plain_errors()(lambda w: as_named(SOLAR.existing_files(*sections)))

SOLAR_FIGURES = ["irradiation", "screening", "demand", "ranking", "costs"]
SOLAR_FIGURES += [f"map-{case}" for case in SOLAR.cases]


rule solar:
    """The solar study, after Mah et al. (2021)."""
    input:
        "results/solar/summary.csv",
        "results/solar/report.html",
        lambda wildcards: warn(not_shared_with(CONFIG, "solar", solar_idle.INSTEAD)),
    localrule: True


rule solar_cells:
    """Lay a grid over the region, and screen its cells."""
    input:
        solar_layers("region", "irradiation", "screening", "roads"),
        began=RECORDS_BEGAN,
    output:
        table="results/solar/cells.csv",
        layer="results/solar/cells.geojson",
    log:
        "logs/solar/cells.log",
    threads: 1
    resources:
        mem_mb=growing(2500),
        runtime=growing(10),
    params:
        settings=SOLAR.for_job("region", "grid", "irradiation", "screening", "roads"),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("solar/cells"),
        contents=contents_of(solar_layers("region", "irradiation", "screening", "roads")),
    script:
        "../../scripts/solar/cells.py"


rule solar_demand:
    """Share the region's demand among its cells, and pick those to serve."""
    input:
        solar_layers("region", "demand"),
        began=RECORDS_BEGAN,
    output:
        "results/solar/demand.csv",
    log:
        "logs/solar/demand.log",
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        settings=SOLAR.for_job("region", "grid", "demand"),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("solar/demand"),
        contents=contents_of(solar_layers("region", "demand")),
    script:
        "../../scripts/solar/demand.py"


rule solar_distances:
    """The shortest way by road from each site to each served cell."""
    input:
        cells=rules.solar_cells.output.table,
        demand=rules.solar_demand.output[0],
        roads=solar_layers("roads"),
    output:
        "results/solar/distances.csv",
    log:
        "logs/solar/distances.log",
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=SOLAR.for_job("roads"),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("solar/distances"),
        contents=contents_of(solar_layers("roads")),
    script:
        "../../scripts/solar/distances.py"


rule solar_plan:
    """Choose a case's hubs, their sizes and their trucks, and check the plan."""
    input:
        cells=rules.solar_cells.output.table,
        demand=rules.solar_demand.output[0],
        distances=rules.solar_distances.output[0],
        roads=solar_layers("roads"),
    output:
        summary="results/solar/{case}/summary.json",
        hubs="results/solar/{case}/hubs.csv",
        routes="results/solar/{case}/routes.csv",
        layer="results/solar/{case}/routes.geojson",
    log:
        "logs/solar/{case}.log",
    benchmark:
        "logs/solar/{case}.tsv"
    wildcard_constraints:
        case=one_of(SOLAR.cases),
    threads: solver_threads
    resources:
        mem_mb=growing(2000),
        runtime=growing(solver_minutes),
    params:
        hubs=lambda wildcards: SOLAR.cases[wildcards.case],
        settings=SOLAR.for_job("roads", "hub", "truck", "economy"),
        solver=CONFIG.base.solver.model_dump_json(exclude={"threads"}),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("solar/plan"),
        contents=contents_of(solar_layers("roads")),
    script:
        "../../scripts/solar/plan.py"


rule solar_tables:
    """A row per case, the ranking of all sites, and the comparison with the paper."""
    input:
        cells=rules.solar_cells.output.table,
        demand=rules.solar_demand.output[0],
        distances=rules.solar_distances.output[0],
        summaries=expand(rules.solar_plan.output.summary, case=SOLAR.cases),
    output:
        summary="results/solar/summary.csv",
        ranking="results/solar/ranking.csv",
        comparison="results/solar/comparison.csv",
    log:
        "logs/solar/tables.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=SOLAR.for_job("region", "irradiation", "hub", "truck", "economy"),
        code=code_of("solar/tables"),
    script:
        "../../scripts/solar/tables.py"


rule solar_figures:
    """The maps and the cost breakdown."""
    input:
        summary=rules.solar_tables.output.summary,
        ranking=rules.solar_tables.output.ranking,
        cells=rules.solar_cells.output.layer,
        demand=rules.solar_demand.output[0],
        plans=expand(rules.solar_plan.output, case=SOLAR.cases),
        roads=solar_layers("roads"),
    output:
        expand(
            "results/solar/figures/{name}.{kind}",
            name=SOLAR_FIGURES,
            kind=["png", "pdf"],
        ),
    log:
        "logs/solar/figures.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        settings=SOLAR.for_job("irradiation", "roads", "demand"),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("solar/figures"),
        contents=contents_of(solar_layers("roads")),
    script:
        "../../scripts/solar/figures.py"


rule solar_report:
    """The study on one page."""
    input:
        rules.solar_tables.output,
        rules.solar_demand.output,
        rules.solar_figures.output,
        expand(rules.solar_plan.output, case=SOLAR.cases),
    output:
        "results/solar/report.html",
    log:
        "logs/solar/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=SOLAR.for_job(),
        code=code_of("solar/report"),
    script:
        "../../scripts/solar/report.py"
