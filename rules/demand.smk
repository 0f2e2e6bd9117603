# Where hydrogen could be made, and where it is sold.


rule sites:
    """List the candidate sites for central plants, each with its zone, and the zones' outlines."""
    input:
        lambda wildcards: present(LAYOUT.sites.jobs[wildcards.sites].named),
    output:
        sites=f"{RESOURCES}/{{sites}}/sites.csv",
        zones=f"{RESOURCES}/{{sites}}/zones.geojson",
    log:
        f"{LOGS}/sites/{{sites}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.sites.jobs[wildcards.sites].settings,
        code=code_of("sites"),
    script:
        "../scripts/sites.py"


rule demand:
    """Share demand out to counties and days, and site the stations."""
    input:
        named=lambda w: present(LAYOUT.demand.jobs[w.demand].named),
        earlier=lambda w: expand(
            f"{RESOURCES}/{{f}}/stations.csv", f=LAYOUT.demand.jobs[w.demand].after
        ),
    output:
        stations=f"{RESOURCES}/{{demand}}/stations.csv",
        profile=f"{RESOURCES}/{{demand}}/profile.csv",
        counties=f"{RESOURCES}/{{demand}}/counties.csv",
        afir=f"{RESOURCES}/{{demand}}/afir.json",
    log:
        f"{LOGS}/demand/{{demand}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.demand.jobs[wildcards.demand].settings,
        station_kg_per_day=lambda wildcards: LAYOUT.demand.jobs[wildcards.demand].station_kg_per_day,
        code=code_of("demand"),
    script:
        "../scripts/demand.py"


rule distances:
    """Measure the way by road from every site to every station."""
    input:
        roads=lambda w: present(LAYOUT.distances.jobs[w.distances].named),
        sites=lambda w: f"{RESOURCES}/{LAYOUT.distances.jobs[w.distances].after[0]}/sites.csv",
        stations=lambda w: f"{RESOURCES}/{LAYOUT.distances.jobs[w.distances].after[1]}/stations.csv",
    output:
        f"{RESOURCES}/{{distances}}/distances.csv",
    log:
        f"{LOGS}/distances/{{distances}}.log",
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.distances.jobs[wildcards.distances].settings,
        code=code_of("distances"),
    script:
        "../scripts/distances.py"
