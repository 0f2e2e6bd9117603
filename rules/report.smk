# What a person looks at.


rule summary:
    """A row per scenario: cost, gap, components and price changes."""
    input:
        **summarised(CONFIG.main),
    output:
        report(f"{RESULTS}/summary.csv", caption="captions/exhibit.rst", category="Summary"),
    log:
        f"{LOGS}/summary/summary.log",
    priority: 1
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        caption="A row per scenario: cost, gap, components and the change in power prices.",
        code=code_of("summary"),
    script:
        "../scripts/summary.py"


rule figure:
    """One figure, as PNG and PDF."""
    input:
        unpack(figure_inputs),
    output:
        report(
            f"{RESULTS}/figures/{{figure}}.png",
            caption="captions/exhibit.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        f"{RESULTS}/figures/{{figure}}.pdf",
    log:
        f"{LOGS}/figure/{{figure}}.log",
    priority: 1
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        drawing=lambda wildcards: FIGURES[wildcards.figure].drawing,
        options=lambda wildcards: json.dumps(FIGURES[wildcards.figure].options),
        caption=lambda wildcards: FIGURES[wildcards.figure].caption,
        note=lambda wildcards: stand_ins(CONFIG.main[0]) * FIGURES[wildcards.figure].shows_places,
        code=code_of("figure"),
    script:
        "../scripts/figure.py"


rule scenario_map:
    """A scenario's plants, stations and links on a map."""
    input:
        summary=PLAN["summary"],
        zones=lambda wildcards: LAYOUT.sites_file(wildcards.scenario, "zones.geojson"),
    output:
        report(
            f"{RESULTS}/figures/map-{{scenario}}.png",
            caption="captions/exhibit.rst",
            category="Maps",
            labels={"scenario": "{scenario}"},
        ),
        f"{RESULTS}/figures/map-{{scenario}}.pdf",
    log:
        f"{LOGS}/scenario_map/{{scenario}}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        caption="Plants, stations and truck routes of {scenario}.",
        note=lambda wildcards: stand_ins(wildcards.scenario),
        code=code_of("scenario_map"),
    script:
        "../scripts/scenario_map.py"


rule report_page:
    """One HTML file that works offline, and a workbook. The paper adds sections to the page."""
    input:
        unpack(report_inputs),
    output:
        report(f"{RESULTS}/report.html", caption="captions/exhibit.rst", category="Summary"),
        f"{RESULTS}/results.xlsx",
    log:
        f"{LOGS}/report_page/report.log",
    priority: 1
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        facts=report_facts,
        caption="The answer, a map of every scenario, the assumptions and each input's origin.",
        code=code_of("report_page"),
    script:
        "../scripts/report_page.py"
