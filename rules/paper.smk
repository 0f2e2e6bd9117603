# The thesis's sensitivities and tables. Its figures are in `workflow/exhibits.py`.


rule sensitivities:
    """A row per sensitivity of the thesis, with the columns of summary.csv."""
    input:
        **LAYOUT.summarised(RUN.sensitivities),
    output:
        f"{RESULTS}/sensitivities.csv",
    log:
        f"{LOGS}/sensitivities/sensitivities.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        code=code_of("summary"),
    script:
        "../scripts/summary.py"


rule tables:
    """The thesis's tables as CSV and LaTeX, and its published values beside ours."""
    input:
        summaries=[f"{RESULTS}/summary.csv", *rules.sensitivities.output],
        generation=lambda wildcards: LAYOUT.market_file(CONFIG.main[0], "generation.csv"),
        published=BUNDLED_DIR / "sweden/published.yaml",
    output:
        expand(f"{RESULTS}/tables/table-{{n}}.{{kind}}", n=exhibits.TABLES, kind=["csv", "tex"]),
        replication=report(RUN.replication, caption="captions/exhibit.rst", category="Summary"),
    log:
        f"{LOGS}/tables/tables.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=lambda wildcards: LAYOUT.supply[CONFIG.main[0]].settings,
        sweeps=lambda wildcards: CONFIG.base.paper.model_dump_json(include={"sweeps"}),
        caption="The thesis's published values beside ours, with the reason for each difference.",
        code=code_of("tables"),
    script:
        "../scripts/tables.py"
