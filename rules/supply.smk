# The supply chain.

from h2supply.supply.results.formats import FILE_NAMES

PLAN = {Path(name).stem: f"{RESULTS}/{{scenario}}/{name}" for name in FILE_NAMES}
REPLANNED = [name for name, settings in CONFIG.scenarios.items() if settings.feedback.replans]
PLANNED_ONCE = [name for name in CONFIG.scenarios if name not in REPLANNED]

supply_inputs = lambda wildcards: LAYOUT.supply_inputs(wildcards.scenario, present)
# Jobs that plan again from a scenario's result run its hook too. That result depends on the file.
hook_of = lambda wildcards: CONFIG.scenarios[wildcards.scenario].supply.extra_functionality


rule supply:
    """Choose plants, sizes, schedules and links, perhaps stations too, and check the plan."""
    input:
        unpack(supply_inputs),
    output:
        **PLAN,
    log:
        f"{LOGS}/supply/{{scenario}}.log",
    benchmark:
        f"{LOGS}/supply/{{scenario}}.tsv"
    wildcard_constraints:
        scenario=one_of(PLANNED_ONCE),
    priority: 2
    threads: solver_threads
    resources:
        mem_mb=by_scenario(memory.supply_mb),
        runtime=growing(solver_minutes),
    params:
        settings=lambda wildcards: LAYOUT.supply[wildcards.scenario].settings,
        code=code_of("supply"),
        contents=contents_of(supply_inputs),
    script:
        "../scripts/supply.py"


rule alternatives:
    """Other plans that cost little more than a scenario's, and differ in where the plants stand."""
    input:
        summary=PLAN["summary"],
    output:
        f"{RESULTS}/{{scenario}}/alternatives/alternatives.json",
        multiext(f"{RESULTS}/{{scenario}}/alternatives/", "alternatives.csv", "ranges.csv"),
    log:
        f"{LOGS}/alternatives/{{scenario}}.log",
    benchmark:
        f"{LOGS}/alternatives/{{scenario}}.tsv"
    priority: 1
    threads: solver_threads
    resources:
        mem_mb=by_scenario(memory.supply_mb),
        runtime=by_scenario(runtime.batch_minutes),
    params:
        settings=lambda wildcards: stages.alternatives(
            CONFIG.scenarios[wildcards.scenario]
        ).settings,
        hook=hook_of,
        code=code_of("alternatives"),
    script:
        "../scripts/alternatives.py"
