# What a person looks at.


rule summary:
    """A row per scenario: cost, gap, components and price changes."""
    input:
        **LAYOUT.summarised(CONFIG.main),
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


rule why_not:
    """What other sites would cost than those of the best scenario, if that takes only seconds."""
    input:
        summary=f"{RESULTS}/summary.csv",
        results=LAYOUT.scenario_files(CONFIG.headline),
    output:
        f"{RESULTS}/why-not.csv",
    log:
        f"{LOGS}/why_not/why_not.log",
    benchmark:
        f"{LOGS}/why_not/why_not.tsv"
    priority: 1
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        code=code_of("why_not"),
    script:
        "../scripts/why_not.py"


reported = lambda name: report(
    LAYOUT.pictures([name])[0],
    category="Maps" if RUN.figures[name].scenario else "Figures",
    labels={"figure": name, "shows": RUN.figures[name].caption},
)
BATCHES = exhibits.batches(LAYOUT, RUN.main, RUN.paper)

for batch, names in BATCHES.items():

    rule:
        """Several figures, each as PNG and PDF."""
        name:
            batch
        input:
            unpack(lambda wildcards, names=names: RUN.drawn_from(names, as_named)),
        output:
            list(map(reported, names)),
            LAYOUT.pictures(names, "pdf"),
        log:
            f"{LOGS}/{batch}/{batch}.log",
        priority: 1
        localrule: True
        threads: 1
        resources:
            mem_mb=growing(500),
            runtime=growing(5),
        params:
            exhibits=lambda wildcards, names=names: RUN.drawings(names),
            code=code_of("figures"),
            contents=contents_of(RUN.drawn_from(names, as_named)),
        script:
            "../scripts/figures.py"


rule figure:
    """A map that no target asks for, such as that of a sensitivity."""
    input:
        unpack(lambda wildcards: RUN.drawn_from([wildcards.figure], as_named)),
    output:
        multiext(f"{RESULTS}/figures/{{figure}}", ".png", ".pdf"),
    log:
        f"{LOGS}/figure/{{figure}}.log",
    wildcard_constraints:
        figure=one_of(sorted(set(RUN.figures).difference(*BATCHES.values()))),
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        exhibits=lambda wildcards: RUN.drawings([wildcards.figure]),
        code=code_of("figures"),
    script:
        "../scripts/figures.py"


# Once the paper is built, the report keeps its sections, and so keeps them up to date.
HAD_PAPER = Path(MODULE.path_modifier.replace_prefix(RUN.replication)).exists()
wants_paper = lambda: MODULE.modify_rulename("paper") in (workflow.dag_settings.targets or ())


rule report_page:
    """One HTML file that works offline, and a workbook. The paper adds sections to the page."""
    input:
        unpack(lambda wildcards: RUN.report_inputs(with_paper=HAD_PAPER or wants_paper())),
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
        facts=lambda wildcards: RUN.report_facts(),
        caption="The answer, a map of every scenario, the assumptions and each input's origin.",
        code=code_of("report_page"),
    script:
        "../scripts/report_page.py"
