# The power market before any hydrogen is made.


network_file = lambda wildcards: present(LAYOUT.networks[wildcards.network])


rule network:
    """Check the user's own network, and list its buses and branches. The file stays as it is."""
    input:
        network_file,
        began=RECORDS_BEGAN,
    output:
        network=f"{RESOURCES}/{{network}}/checked.nc",
        buses=f"{RESOURCES}/{{network}}/buses.csv",
        branches=f"{RESOURCES}/{{network}}/branches.csv",
    log:
        f"{LOGS}/network/{{network}}.log",
    threads: 1
    resources:
        mem_mb=growing(lambda w: memory.checking_mb(LAYOUT.networks[w.network].paths[0])),
        runtime=growing(10),
    params:
        settings=lambda wildcards: LAYOUT.networks[wildcards.network].settings,
        code=code_of("network"),
        contents=contents_of(network_file),
    script:
        "../scripts/network.py"


market_files = lambda wildcards: present(LAYOUT.market.jobs[wildcards.market])


rule market:
    """Build the PyPSA network, or take the user's, and clear its market in every hour. Prices are the duals."""
    input:
        named=market_files,
        began=RECORDS_BEGAN,
        own=lambda w: LAYOUT.network_files(LAYOUT.market.jobs[w.market], "checked.nc"),
        places=lambda w: list(map(ancient, LAYOUT.places_on_network(w.market))),
    output:
        unsolved=f"{RESOURCES}/{{market}}/network.nc",
        capacity=f"{RESULTS}/{{market}}/capacity.csv",
        network=f"{RESULTS}/{{market}}/network.nc",
        program=f"{RESULTS}/{{market}}/program.npz",
        prices=f"{RESULTS}/{{market}}/prices.csv",
        generation=f"{RESULTS}/{{market}}/generation.csv",
        reservoirs=f"{RESULTS}/{{market}}/reservoirs.csv",
        zones=f"{RESULTS}/{{market}}/zones.csv",
        uniform=f"{RESULTS}/{{market}}/uniform.csv",
        totals=f"{RESULTS}/{{market}}/totals.json",
    log:
        f"{LOGS}/market/{{market}}.log",
    benchmark:
        f"{LOGS}/market/{{market}}.tsv"
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=growing(lambda w: max(map(memory.market_mb, LAYOUT.sharing_market(w.market)))),
        runtime=growing(lambda w: max(map(runtime.market_minutes, LAYOUT.sharing_market(w.market)))),
    params:
        settings=lambda wildcards: LAYOUT.market.jobs[wildcards.market].settings,
        code=code_of("market"),
        contents=contents_of(market_files),
    script:
        "../scripts/market.py"


availability_files = lambda wildcards: present(LAYOUT.availability.jobs[wildcards.availability])


rule availability:
    """Hourly shares of capacity, for contracts that name a series."""
    input:
        availability_files,
        began=RECORDS_BEGAN,
    output:
        f"{RESOURCES}/{{availability}}/availability.csv",
    log:
        f"{LOGS}/availability/{{availability}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.availability.jobs[wildcards.availability].settings,
        code=code_of("availability"),
        contents=contents_of(availability_files),
    script:
        "../scripts/availability.py"
