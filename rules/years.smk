# Other years: prices in place of the market, plans tried on other prices, and a build-out.


price_files = lambda wildcards: present(LAYOUT.prices.jobs[wildcards.prices])


rule given_prices:
    """Read the price files that stand in for the market."""
    input:
        prices=price_files,
        began=RECORDS_BEGAN,
    output:
        f"{RESOURCES}/{{prices}}/prices.csv",
    log:
        f"{LOGS}/given_prices/{{prices}}.log",
    priority: 2
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.prices.jobs[wildcards.prices].settings,
        code=code_of("given_prices"),
        contents=contents_of(price_files),
    script:
        "../scripts/given_prices.py"


evaluation = lambda wildcards: stages.evaluate(CONFIG.scenarios[wildcards.scenario])
tried_files = lambda wildcards: present(evaluation(wildcards))


rule evaluate:
    """Try a scenario's plan on other years' prices, each beside the best plan for that year."""
    input:
        summary=PLAN["summary"],
        prices=tried_files,
    output:
        years=f"{RESULTS}/{{scenario}}/evaluation/years.csv",
        unmet=f"{RESULTS}/{{scenario}}/evaluation/unmet.csv",
    log:
        f"{LOGS}/evaluate/{{scenario}}.log",
    benchmark:
        f"{LOGS}/evaluate/{{scenario}}.tsv"
    threads: solver_threads
    resources:
        mem_mb=growing(1000),
        runtime=by_scenario(runtime.evaluation_minutes),
    params:
        settings=lambda wildcards: evaluation(wildcards).settings,
        hook=hook_of,
        code=code_of("evaluate"),
        contents=contents_of(tried_files),
    script:
        "../scripts/evaluate.py"


rule pathway:
    """A row per year of the build-out: what is added and retired, the investment and the cost."""
    input:
        LAYOUT.scenario_files(CONFIG.steps),
    output:
        f"{RESULTS}/pathway.csv",
    log:
        f"{LOGS}/pathway/pathway.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        code=code_of("pathway"),
    script:
        "../scripts/pathway.py"
