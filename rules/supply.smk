# The supply chain.


rule supply:
    """Choose plants, sizes, schedules and links, and check the plan."""
    input:
        unpack(supply_inputs),
    output:
        **PLAN,
    log:
        f"{LOGS}/supply/{{scenario}}.log",
    benchmark:
        f"{LOGS}/supply/{{scenario}}.tsv"
    wildcard_constraints:
        scenario=one_of(PLANNED_ONCE),
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=growing(1000),
        runtime=solving(solver_minutes),
    params:
        settings=lambda wildcards: LAYOUT.supply[wildcards.scenario].settings,
        code=code_of("supply"),
    script:
        "../scripts/supply.py"
