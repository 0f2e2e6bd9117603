# The power market before any hydrogen is made.


rule power_network:
    """Build the PyPSA network: zones, load, generators and transfer limits."""
    input:
        lambda wildcards: present(LAYOUT.market.jobs[wildcards.market].named),
    output:
        network=f"{RESOURCES}/{{market}}/network.nc",
        capacity=f"{RESULTS}/{{market}}/capacity.csv",
    log:
        f"{LOGS}/power_network/{{market}}.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.market.jobs[wildcards.market].settings,
        code=code_of("power_network"),
    script:
        "../scripts/power_network.py"


rule market:
    """Clear the market in every hour. Prices are the duals."""
    input:
        rules.power_network.output.network,
    output:
        network=f"{RESULTS}/{{market}}/network.nc",
        program=f"{RESULTS}/{{market}}/program.npz",
        prices=f"{RESULTS}/{{market}}/prices.csv",
        generation=f"{RESULTS}/{{market}}/generation.csv",
        reservoirs=f"{RESULTS}/{{market}}/reservoirs.csv",
        zones=f"{RESULTS}/{{market}}/zones.csv",
    log:
        f"{LOGS}/market/{{market}}.log",
    benchmark:
        f"{LOGS}/market/{{market}}.tsv"
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=growing(MARKET_MB),
        runtime=solving(solver_minutes),
    params:
        settings=lambda wildcards: LAYOUT.market.jobs[wildcards.market].settings,
        code=code_of("market"),
    script:
        "../scripts/market.py"


rule availability:
    """The generators' hourly shares of capacity, for contracts that name their series."""
    input:
        lambda wildcards: present(LAYOUT.market.jobs[wildcards.market].named),
    output:
        f"{RESOURCES}/{{market}}/availability.csv",
    log:
        f"{LOGS}/availability/{{market}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.market.jobs[wildcards.market].settings,
        code=code_of("availability"),
    script:
        "../scripts/availability.py"
