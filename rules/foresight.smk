# A build-out with foresight, over one or more futures.

from h2supply.workflow.foresight import Jobs

FORESIGHT = Jobs(LAYOUT)
step_inputs = lambda wildcards: FORESIGHT.inputs(present)


rule foresight_part:
    """One part: the plan for all futures, the myopic one, or that of a future which is known."""
    input:
        unpack(step_inputs),
        works=lambda wildcards: FORESIGHT.works(wildcards.part),
    output:
        f"{RESOURCES}/foresight/{{part}}.json",
    log:
        f"{LOGS}/foresight_part/{{part}}.log",
    benchmark:
        f"{LOGS}/foresight_part/{{part}}.tsv"
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=growing(lambda wildcards: memory.foresight_mb(CONFIG)),
        runtime=growing(solver_minutes),
    params:
        settings=lambda wildcards: FORESIGHT.settings(),
        code=code_of("foresight_part"),
        contents=contents_of(step_inputs),
    script:
        "../scripts/foresight_part.py"


rule foresight:
    """The better of the plans with and without foresight, checked, with a result for each step."""
    input:
        unpack(step_inputs),
        parts=lambda wildcards: FORESIGHT.parts(),
        works=lambda wildcards: FORESIGHT.works(),
    output:
        multiext(f"{FORESIGHT.folder}/", "foresight.json", "steps.csv", "built.csv"),
    log:
        f"{LOGS}/foresight/foresight.log",
    threads: solver_threads
    resources:
        mem_mb=growing(lambda wildcards: memory.foresight_mb(CONFIG)),
        runtime=growing(solver_minutes),
    params:
        settings=lambda wildcards: FORESIGHT.settings(),
        code=code_of("foresight"),
    script:
        "../scripts/foresight.py"


rule foresight_business:
    """A cash flow for each future, and the support needed in each year and at each station."""
    input:
        f"{FORESIGHT.folder}/foresight.json",
    output:
        multiext(f"{FORESIGHT.folder}/business/", "business.json", "cash_flow.csv", "ranking.csv"),
    log:
        f"{LOGS}/foresight_business/foresight.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        settings=lambda wildcards: stages.business(CONFIG.base).settings,
        code=code_of("foresight_business"),
    script:
        "../scripts/foresight_business.py"


rule foresight_report:
    """One HTML file on the build-out, which leads with its first step, and a workbook."""
    input:
        summary=f"{FORESIGHT.folder}/foresight.json",
        business=FORESIGHT.business(),
    output:
        FORESIGHT.page,
        FORESIGHT.page.replace("report.html", "results.xlsx"),
    log:
        f"{LOGS}/foresight_report/foresight.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        facts=lambda wildcards: FORESIGHT.facts(),
        code=code_of("foresight_report"),
    script:
        "../scripts/foresight_report.py"


ruleorder: foresight_report > report_page
