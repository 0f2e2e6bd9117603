"""What the electrolysers do to power prices."""


rule feedback:
    """Clear the market again, with the scenario's electrolysis and conversion load."""
    input:
        network=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "network.nc"),
        load=rules.supply.output.load,
    output:
        f"{RESULTS}/{{scenario}}/prices.csv",
    log:
        f"{LOGS}/feedback/{{scenario}}.log",
    benchmark:
        f"{LOGS}/feedback/{{scenario}}.tsv"
    threads: solver_threads
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        settings=settings_for(stages.feedback),
        code=code_hash("feedback"),
    script:
        "../scripts/feedback.py"
