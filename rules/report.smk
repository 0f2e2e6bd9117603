"""What a person looks at."""


rule summary:
    """A row per scenario: cost, gap, components and price changes."""
    input:
        summaries=expand(rules.supply.output.summary, scenario=SCENARIOS),
        prices_before=[LAYOUT.market_file(scenario, "prices.csv") for scenario in SCENARIOS],
        prices_after=expand(rules.feedback.output, scenario=SCENARIOS),
    output:
        f"{RESULTS}/summary.csv",
    log:
        f"{LOGS}/report/summary.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        code=code_hash("summary"),
    script:
        "../scripts/summary.py"


rule cost_chart:
    """Every scenario's cost by component."""
    input:
        rules.summary.output,
    output:
        multiext(f"{RESULTS}/figures/costs", ".png", ".pdf"),
    log:
        f"{LOGS}/report/costs.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        code=code_hash("cost_chart"),
    script:
        "../scripts/cost_chart.py"


rule scenario_map:
    """A scenario's plants, stations and links on a map."""
    input:
        summary=rules.supply.output.summary,
        shapes=lambda wildcards: stages.maps(CONFIG.scenarios[wildcards.scenario]).paths,
    output:
        multiext(f"{RESULTS}/figures/map-{{scenario}}", ".png", ".pdf"),
    log:
        f"{LOGS}/scenario_map/{{scenario}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=settings_for(stages.maps),
        code=code_hash("scenario_map"),
    script:
        "../scripts/scenario_map.py"
