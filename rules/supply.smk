"""The supply chain."""


rule supply:
    """Choose plants, sizes, schedules and links, and check the plan."""
    input:
        sites=lambda wildcards: LAYOUT.sites_file(wildcards.scenario),
        stations=lambda wildcards: LAYOUT.demand_file(wildcards.scenario, "stations.csv"),
        profile=lambda wildcards: LAYOUT.demand_file(wildcards.scenario, "profile.csv"),
        prices=lambda wildcards: LAYOUT.market_file(wildcards.scenario, "prices.csv"),
    output:
        summary=f"{RESULTS}/{{scenario}}/summary.json",
        plants=f"{RESULTS}/{{scenario}}/plants.csv",
        links=f"{RESULTS}/{{scenario}}/links.csv",
        served=f"{RESULTS}/{{scenario}}/served.csv",
        production=f"{RESULTS}/{{scenario}}/production.csv",
        load=f"{RESULTS}/{{scenario}}/load.csv",
        network=f"{RESULTS}/{{scenario}}/network.geojson",
    log:
        f"{LOGS}/supply/{{scenario}}.log",
    benchmark:
        f"{LOGS}/supply/{{scenario}}.tsv"
    threads: solver_threads
    priority: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        settings=lambda wildcards: LAYOUT.supply[wildcards.scenario].settings,
        code=code_hash("supply"),
    script:
        "../scripts/supply.py"
