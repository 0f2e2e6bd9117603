# Where hydrogen could be made, and where it is sold.


sites_files = lambda wildcards: present(LAYOUT.sites.jobs[wildcards.sites].named)


rule sites:
    """List the candidate sites for central plants, each with its zone, and the zones' outlines."""
    input:
        named=sites_files,
        began=RECORDS_BEGAN,
        buses=lambda w: LAYOUT.network_files(LAYOUT.sites.jobs[w.sites], "buses.csv"),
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
        contents=contents_of(sites_files),
    script:
        "../scripts/sites.py"


demand_files = lambda wildcards: present(LAYOUT.demand.jobs[wildcards.demand])


rule demand:
    """Share demand out to places and days, and site the stations or list their candidates."""
    input:
        named=demand_files,
        began=RECORDS_BEGAN,
        buses=lambda w: LAYOUT.network_files(LAYOUT.demand.jobs[w.demand], "buses.csv"),
        earlier=lambda w: expand(
            f"{RESOURCES}/{{f}}/stations.csv", f=LAYOUT.demand.jobs[w.demand].after
        ),
    output:
        stations=f"{RESOURCES}/{{demand}}/stations.csv",
        points=f"{RESOURCES}/{{demand}}/points.csv",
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
        limits=lambda wildcards: LAYOUT.siting(wildcards.demand),
        code=code_of("demand"),
        contents=contents_of(demand_files),
    script:
        "../scripts/demand.py"


road_files = lambda wildcards: present(LAYOUT.distances.jobs[wildcards.distances])


rule distances:
    """Measure the way by road from every site to every station."""
    input:
        roads=road_files,
        sites=lambda w: f"{RESOURCES}/{LAYOUT.distances.jobs[w.distances].after[0]}/sites.csv",
        stations=lambda w: f"{RESOURCES}/{LAYOUT.distances.jobs[w.distances].after[1]}/stations.csv",
        points=lambda w: f"{RESOURCES}/{LAYOUT.distances.jobs[w.distances].after[1]}/points.csv",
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
        contents=contents_of(road_files),
    script:
        "../scripts/distances.py"
