# The wind study: where a wind producer should make hydrogen.

from h2supply.studies.wind import idle as wind_idle
from h2supply.studies.wind import jobs as wind_jobs
from h2supply.studies.wind.settings import Wind

with plain_errors():
    WIND = CONFIG.study("wind", Wind)
warn(ignored_in_study(CONFIG, "wind", wind_idle.idle_keys(WIND)))

WIND_STATIONS, WIND_HOURS = f"{RESOURCES}/demand/stations.csv", f"{RESOURCES}/wind/hours.csv"
WIND_SETTINGS = {
    name: wind_jobs.CaseJob.text(WIND, name, CONFIG.base.reading) for name in WIND.cases
}
# A case's files are looked for only when one of its jobs is wanted.
wind_inputs = plain_errors()(
    lambda w: wind_jobs.case_inputs(WIND, w.wind_case, WIND_STATIONS, WIND_HOURS)
    | {"named": as_named(WIND.cases[w.wind_case].files), "began": RECORDS_BEGAN}
)
wind_runtime = lambda part: growing(
    lambda w: runtime.minutes(WIND.solver, wind_jobs.solves(WIND, w.wind_case)[part])
)


wildcard_constraints:
    wind_case=one_of(WIND.cases),
    wind_figure=one_of(wind_jobs.FIGURE_TABLES),


rule wind:
    """The wind study: every case, the trials of the heuristics and the report."""
    input:
        "results/wind/summary.csv",
        "results/wind/report.html",
        lambda wildcards: warn(not_shared_with(CONFIG, "wind", wind_idle.INSTEAD)),
    localrule: True


rule wind_market:
    """The wind fleet's output and the power price in each hour of the market run."""
    input:
        network=f"{RESULTS}/market/network.nc",
        prices=f"{RESULTS}/market/prices.csv",
        stations=WIND_STATIONS,
    output:
        WIND_HOURS,
    log:
        f"logs/wind/hours-{CONFIG.base.run}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(700),
        runtime=growing(5),
    params:
        utc_offset_hours=CONFIG.base.reading.utc_offset_hours,
        code=code_of("wind/market"),
    script:
        "../../scripts/wind/market.py"


rule wind_scenarios:
    """Design a case's network in each scenario, and check it by simulation."""
    input:
        unpack(wind_inputs),
    output:
        summary="results/wind/{wind_case}/summary.csv",
        plants="results/wind/{wind_case}/plants.csv",
        links="results/wind/{wind_case}/links.csv",
        simulation="results/wind/{wind_case}/simulation.csv",
    log:
        "logs/wind/{wind_case}/scenarios.log",
    benchmark:
        "logs/wind/{wind_case}/scenarios.tsv"
    threads: WIND.solver.threads
    resources:
        mem_mb=growing(700),
        runtime=wind_runtime("scenarios"),
    params:
        part="scenarios",
        settings=lambda wildcards: WIND_SETTINGS[wildcards.wind_case],
        code=code_of("wind/case"),
        contents=contents_of(wind_inputs),
    script:
        "../../scripts/wind/case.py"


rule wind_methods:
    """Every heuristic and exact method on one case, under both policies."""
    input:
        unpack(wind_inputs),
    output:
        methods="results/wind/{wind_case}/methods.csv",
    log:
        "logs/wind/{wind_case}/methods.log",
    benchmark:
        "logs/wind/{wind_case}/methods.tsv"
    threads: WIND.solver.threads
    resources:
        mem_mb=growing(700),
        runtime=wind_runtime("methods"),
    params:
        part="methods",
        settings=lambda wildcards: WIND_SETTINGS[wildcards.wind_case],
        code=code_of("wind/case"),
        contents=contents_of(wind_inputs),
    script:
        "../../scripts/wind/case.py"


rule wind_subsidies:
    """Coverage and the regulator's cost over a grid of price and equipment subsidies."""
    input:
        unpack(wind_inputs),
    output:
        subsidies="results/wind/{wind_case}/subsidies.csv",
        full_coverage="results/wind/{wind_case}/full_coverage.csv",
    log:
        "logs/wind/{wind_case}/subsidies.log",
    benchmark:
        "logs/wind/{wind_case}/subsidies.tsv"
    threads: WIND.solver.threads
    resources:
        mem_mb=growing(700),
        runtime=wind_runtime("subsidies"),
    params:
        part="subsidies",
        settings=lambda wildcards: WIND_SETTINGS[wildcards.wind_case],
        code=code_of("wind/case"),
        contents=contents_of(wind_inputs),
    script:
        "../../scripts/wind/case.py"


rule wind_policies:
    """Market selection against proportional allocation of the same output."""
    input:
        unpack(wind_inputs),
    output:
        policies="results/wind/{wind_case}/policies.csv",
    log:
        "logs/wind/{wind_case}/policies.log",
    benchmark:
        "logs/wind/{wind_case}/policies.tsv"
    threads: WIND.solver.threads
    resources:
        mem_mb=growing(700),
        runtime=wind_runtime("policies"),
    params:
        part="policies",
        settings=lambda wildcards: WIND_SETTINGS[wildcards.wind_case],
        code=code_of("wind/case"),
        contents=contents_of(wind_inputs),
    script:
        "../../scripts/wind/case.py"


rule wind_heuristics:
    """The single-plant heuristics against the optimum, on seeded random networks."""
    input:
        began=RECORDS_BEGAN,
    output:
        "results/wind/heuristics.csv",
    log:
        "logs/wind/heuristics.log",
    benchmark:
        "logs/wind/heuristics.tsv"
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=WIND.heuristics and WIND.heuristics.model_dump_json(),
        search=WIND.search.model_dump_json(),
        code=code_of("wind/heuristics"),
    script:
        "../../scripts/wind/heuristics.py"


rule wind_summary:
    """The first case's scenarios. By default that is Table 4.1."""
    input:
        f"results/wind/{next(iter(WIND.cases))}/summary.csv",
    output:
        "results/wind/summary.csv",
    log:
        "logs/wind/summary.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(300),
        runtime=growing(5),
    params:
        code=code_of("wind/summary"),
    script:
        "../../scripts/wind/summary.py"


wind_outline = lambda wildcards: as_named(filter(None, [WIND.cases[wildcards.wind_case].outline]))


rule wind_figure:
    """A case's map, or its chart of subsidies or of policies."""
    input:
        table=lambda wildcards: "results/wind/{}/{}.csv".format(
            wildcards.wind_case, wind_jobs.FIGURE_TABLES[wildcards.wind_figure]
        ),
        outline=wind_outline,
    output:
        multiext("results/wind/figures/{wind_case}-{wind_figure}", ".png", ".pdf"),
    log:
        "logs/wind/{wind_case}/figure-{wind_figure}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=lambda wildcards: WIND_SETTINGS[wildcards.wind_case],
        code=code_of("wind/figure"),
        contents=contents_of(wind_outline),
    script:
        "../../scripts/wind/figure.py"


rule wind_report:
    """The study's page, and its results beside the published ones."""
    input:
        [f"results/wind/{name}" for name in wind_jobs.report_inputs(WIND)],
        published=wind_jobs.PUBLISHED,
    output:
        page="results/wind/report.html",
        comparison="results/wind/comparison.csv",
    log:
        "logs/wind/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=WIND.model_dump_json(),
        run=CONFIG.base.run,
        code=code_of("wind/report"),
    script:
        "../../scripts/wind/report.py"
