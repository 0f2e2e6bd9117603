# What the electrolysers do to power prices.


rule feedback:
    """Clear the market again, with the scenario's electrolysis and conversion load."""
    input:
        network=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "network.nc"),
        program=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "program.npz"),
        load=PLAN["load"],
    output:
        prices=f"{RESULTS}/{{scenario}}/prices.csv",
        totals=f"{RESULTS}/{{scenario}}/totals.json",
    log:
        f"{LOGS}/feedback/{{scenario}}.log",
    benchmark:
        f"{LOGS}/feedback/{{scenario}}.tsv"
    wildcard_constraints:
        scenario=one_of(filter(LAYOUT.feeds_back, PLANNED_ONCE)),
    priority: 1
    threads: solver_threads
    resources:
        mem_mb=by_scenario(memory.feedback_mb),
        runtime=by_scenario(runtime.market_minutes),
    params:
        settings=lambda wildcards: stages.feedback(CONFIG.scenarios[wildcards.scenario]).settings,
        code=code_of("feedback"),
    script:
        "../scripts/feedback.py"


rule feedback_rounds:
    """Supply chain and market in turn, in place of the rules `supply` and `feedback`."""
    input:
        unpack(supply_inputs),
        network=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "network.nc"),
        program=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "program.npz"),
    output:
        **PLAN,
        prices=f"{RESULTS}/{{scenario}}/prices.csv",
        totals=f"{RESULTS}/{{scenario}}/totals.json",
        rounds=f"{RESULTS}/{{scenario}}/rounds.csv",
    log:
        f"{LOGS}/feedback_rounds/{{scenario}}.log",
    benchmark:
        f"{LOGS}/feedback_rounds/{{scenario}}.tsv"
    wildcard_constraints:
        scenario=one_of(REPLANNED),
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=by_scenario(memory.rounds_mb),
        runtime=by_scenario(runtime.feedback_minutes),
    params:
        settings=lambda wildcards: LAYOUT.supply[wildcards.scenario].settings,
        code=code_of("feedback_rounds"),
        contents=contents_of(supply_inputs),
    script:
        "../scripts/feedback_rounds.py"
