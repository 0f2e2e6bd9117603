# Whether a plan pays, and how sure that is.


rule business:
    """A scenario's cash flow at its price."""
    input:
        PLAN["summary"],
    output:
        f"{RESULTS}/{{scenario}}/business/business.json",
        f"{RESULTS}/{{scenario}}/business/cash_flow.csv",
        f"{RESULTS}/{{scenario}}/business/depreciation.csv",
    log:
        f"{LOGS}/business/{{scenario}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=lambda wildcards: stages.business(CONFIG.scenarios[wildcards.scenario]).settings,
        code=code_of("business"),
    script:
        "../scripts/business.py"


rule pathway_business:
    """One cash flow over all the years of the build-out, on the terms of its last."""
    input:
        LAYOUT.scenario_files(CONFIG.steps),
    output:
        f"{RESULTS}/business/business.json",
        f"{RESULTS}/business/cash_flow.csv",
        f"{RESULTS}/business/depreciation.csv",
    log:
        f"{LOGS}/pathway_business/pathway.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=lambda wildcards: stages.business(CONFIG.scenarios[CONFIG.steps[-1]]).settings,
        code=code_of("business"),
    script:
        "../scripts/business.py"


drawing = lambda wildcards: stages.uncertainty(CONFIG.scenarios[wildcards.scenario])
drawn_prices = lambda wildcards: present(drawing(wildcards))


rule draws:
    """A batch of draws: in each, the plan as built beside the best plan."""
    input:
        summary=PLAN["summary"],
        prices=drawn_prices,
    output:
        f"{RESOURCES}/draws/{{scenario}}/{{batch,[0-9]+}}.csv",
    log:
        f"{LOGS}/draws/{{scenario}}-{{batch}}.log",
    benchmark:
        f"{LOGS}/draws/{{scenario}}-{{batch}}.tsv"
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=growing(1000),
        runtime=by_scenario(runtime.batch_minutes),
    params:
        settings=lambda wildcards: drawing(wildcards).settings,
        hook=hook_of,
        code=code_of("draws"),
        contents=contents_of(drawn_prices),
    script:
        "../scripts/draws.py"


rule uncertainty:
    """What the draws come to, and what drives them."""
    input:
        summary=PLAN["summary"],
        prices=drawn_prices,
        batches=lambda wildcards: LAYOUT.batch_files(wildcards.scenario),
    output:
        f"{RESULTS}/{{scenario}}/uncertainty/uncertainty.json",
        multiext(f"{RESULTS}/{{scenario}}/uncertainty/", "draws.csv", "drivers.csv", "kept.csv"),
    log:
        f"{LOGS}/uncertainty/{{scenario}}.log",
    threads: solver_threads
    resources:
        mem_mb=growing(1000),
        runtime=by_scenario(runtime.batch_minutes),
    params:
        settings=lambda wildcards: drawing(wildcards).settings,
        hook=hook_of,
        code=code_of("uncertainty"),
    script:
        "../scripts/uncertainty.py"
