# The market for past years, against the observed prices.

import json

from h2supply.studies.backcast.settings import SERIES, Backcast, fitted_shapes, model_settings

PREPARED = "resources/backcast/{year}"

with plain_errors():
    BACKCAST = CONFIG.study("backcast", Backcast)


rule backcast:
    """Past years in each market model, scored against the observed prices. Needs `data_dir`."""
    input:
        "results/backcast/report.html",
    localrule: True


past_files = lambda wildcards: present(BACKCAST.files.of_year(wildcards.year).named())


rule backcast_series:
    """Turn a year's downloads into plain hourly tables. Observed prices are kept apart."""
    input:
        past_files,
        began=RECORDS_BEGAN,
    output:
        **{name: f"{PREPARED}/{name}.csv" for name in (*SERIES, "observed")},
    log:
        "logs/backcast/series/{year}.log",
    wildcard_constraints:
        year=r"\d+",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=lambda wildcards: stages.sites(CONFIG.base).settings,
        observations=lambda wildcards: BACKCAST.model_dump_json(
            exclude={"years", "calibration_year", "models", "shapes"}
        ),
        shapes=plain_errors()(lambda wildcards: json.dumps(fitted_shapes(CONFIG, BACKCAST))),
        code=code_of("backcast/series"),
        contents=contents_of(past_files),
    script:
        "../../scripts/backcast/series.py"


prepared = lambda year: MODULE.path_modifier.replace_prefix(PREPARED.format(year=year))
past_market = plain_errors()(
    lambda w: stages.market(
        model_settings(CONFIG, BACKCAST, w.model, int(w.year), prepared(w.year))
    )
)
past_market_files = lambda wildcards: present(past_market(wildcards))


rule backcast_market:
    """Clear one model's market for one year."""
    input:
        past_market_files,
        began=RECORDS_BEGAN,
    output:
        prices="results/backcast/{year}/{model}/prices.csv",
        generation="results/backcast/{year}/{model}/generation.csv",
        zones="results/backcast/{year}/{model}/zones.csv",
        reservoirs="results/backcast/{year}/{model}/reservoirs.csv",
    log:
        "logs/backcast/market/{year}-{model}.log",
    benchmark:
        "logs/backcast/market/{year}-{model}.tsv"
    threads: solver_threads
    resources:
        mem_mb=growing(memory.market_mb(CONFIG.base, reservoirs=True)),
        runtime=growing(solver_minutes),
    params:
        settings=lambda wildcards: past_market(wildcards).settings,
        code=code_of("backcast/market"),
        contents=contents_of(past_market_files),
    script:
        "../../scripts/backcast/market.py"


rule backcast_report:
    """Score every model and the baselines, and plot them against the observed prices."""
    input:
        observed=expand(f"{PREPARED}/observed.csv", year=BACKCAST.years),
        neighbours=expand(f"{PREPARED}/neighbour_prices.csv", year=BACKCAST.years),
        modelled=expand(
            rules.backcast_market.output.prices, model=BACKCAST.runs, year=BACKCAST.years
        ),
    output:
        expand(
            "results/backcast/figures/prices-{year}.{kind}",
            year=BACKCAST.years,
            kind=["png", "pdf"],
        ),
        summary="results/backcast/summary.csv",
        page="results/backcast/report.html",
    log:
        "logs/backcast/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        years=BACKCAST.years,
        models=BACKCAST.runs,
        calibration_year=BACKCAST.calibration_year,
        code=code_of("backcast/report"),
    script:
        "../../scripts/backcast/report.py"
