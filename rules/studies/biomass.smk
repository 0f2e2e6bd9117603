# The biomass study: hydrogen from crop residue by gas truck, liquid truck or pipeline.

from dataclasses import asdict

from h2supply.studies.biomass.config import idle as biomass_idle
from h2supply.studies.biomass.config.settings import (
    PLAN_FILES,
    PUBLISHED_FILE,
    REGION_FILES,
    Biomass,
)

with plain_errors():
    BIOMASS = CONFIG.study("biomass", Biomass)
    BIOMASS.require_files()
warn(ignored_in_study(CONFIG, "biomass", biomass_idle.idle_keys(BIOMASS)))
biomass_files = lambda wildcards: as_named(BIOMASS.geography.files.values())


wildcard_constraints:
    biomass_level=one_of(map(str, BIOMASS.demand_pct)),
    biomass_case=one_of(BIOMASS.scenarios),


rule biomass_region:
    """Cluster fields and demand, choose candidate sites and pipelines, and measure distances."""
    input:
        biomass_files,
        began=RECORDS_BEGAN,
    output:
        expand("results/biomass/regions/demand{{biomass_level}}/{name}", name=REGION_FILES),
    log:
        "logs/biomass/region/demand{biomass_level}.log",
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        settings=lambda w: BIOMASS.region_json(int(w.biomass_level), CONFIG.base.reading),
        code=code_of("biomass/region"),
        contents=contents_of(biomass_files),
    script:
        "../../scripts/biomass/region.py"


rule biomass_least_cost:
    """Find the chain of least cost per kg."""
    input:
        lambda w: BIOMASS.region_files(w.biomass_case, "results/biomass/regions"),
    output:
        expand("results/biomass/{{biomass_case}}/least_cost/{name}", name=PLAN_FILES),
    log:
        "logs/biomass/least_cost/{biomass_case}.log",
    benchmark:
        "logs/biomass/least_cost/{biomass_case}.tsv"
    threads: BIOMASS.solver.threads
    resources:
        mem_mb=growing(500),
        runtime=growing(runtime.minutes(BIOMASS.solver)),
    params:
        settings=lambda w: BIOMASS.solve_json(w.biomass_case),
        code=code_of("biomass/least_cost"),
    script:
        "../../scripts/biomass/least_cost.py"


rule biomass_most_profit:
    """Find the chain of most profit at the cities' prices."""
    input:
        lambda w: BIOMASS.region_files(w.biomass_case, "results/biomass/regions"),
    output:
        expand("results/biomass/{{biomass_case}}/most_profit/{name}", name=PLAN_FILES),
    log:
        "logs/biomass/most_profit/{biomass_case}.log",
    benchmark:
        "logs/biomass/most_profit/{biomass_case}.tsv"
    threads: BIOMASS.solver.threads
    resources:
        mem_mb=growing(500),
        runtime=growing(runtime.minutes(BIOMASS.solver)),
    params:
        settings=lambda w: BIOMASS.solve_json(w.biomass_case, "price_usd_per_kg"),
        code=code_of("biomass/most_profit"),
    script:
        "../../scripts/biomass/most_profit.py"


rule biomass_supply_curve:
    """Find what is worth selling at each price."""
    input:
        lambda w: BIOMASS.region_files(w.biomass_case, "results/biomass/regions"),
    output:
        "results/biomass/{biomass_case}/supply_curve.csv",
    log:
        "logs/biomass/supply_curve/{biomass_case}.log",
    benchmark:
        "logs/biomass/supply_curve/{biomass_case}.tsv"
    threads: BIOMASS.solver.threads
    resources:
        mem_mb=growing(500),
        runtime=growing(runtime.minutes(BIOMASS.solver, 1 + BIOMASS.supply_curve.prices)),
    params:
        settings=lambda w: BIOMASS.solve_json(w.biomass_case, "supply_curve"),
        code=code_of("biomass/supply_curve"),
    script:
        "../../scripts/biomass/supply_curve.py"


rule biomass_sensitivity:
    """Find the least cost again with one setting changed at a time."""
    input:
        lambda w: BIOMASS.region_files(w.biomass_case, "results/biomass/regions"),
    output:
        "results/biomass/{biomass_case}/sensitivity.csv",
    log:
        "logs/biomass/sensitivity/{biomass_case}.log",
    benchmark:
        "logs/biomass/sensitivity/{biomass_case}.tsv"
    threads: BIOMASS.solver.threads
    resources:
        mem_mb=growing(500),
        runtime=growing(runtime.minutes(BIOMASS.solver, 2 * len(BIOMASS.sensitivity.swings))),
    params:
        settings=lambda w: BIOMASS.solve_json(w.biomass_case, "sensitivity"),
        code=code_of("biomass/sensitivity"),
    script:
        "../../scripts/biomass/sensitivity.py"


rule biomass_summary:
    """Gather the scenarios' plans and supply curves into a table each."""
    input:
        summary=expand("results/biomass/{case}/least_cost/summary.json", case=BIOMASS.scenarios),
        profit=expand("results/biomass/{case}/most_profit/summary.json", case=BIOMASS.scenarios),
        curves=expand(rules.biomass_supply_curve.output, biomass_case=BIOMASS.scenarios),
    output:
        summary="results/biomass/summary.csv",
        profit="results/biomass/profit.csv",
        curves="results/biomass/supply_curves.csv",
    log:
        "logs/biomass/summary.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=BIOMASS.as_json(
            scenarios={name: asdict(case) for name, case in BIOMASS.scenarios.items()},
            stand_ins=BIOMASS.geography.stand_ins,
        ),
        code=code_of("biomass/summary"),
    script:
        "../../scripts/biomass/summary.py"


rule biomass_comparison:
    """Set the plans and the cost functions beside the published tables."""
    input:
        summary=rules.biomass_summary.output.summary,
        cities=expand("results/biomass/regions/demand{pct}/cities.csv", pct=BIOMASS.demand_pct),
        published=PUBLISHED_FILE,
    output:
        plans="results/biomass/comparison.csv",
        functions="results/biomass/cost_functions.csv",
    log:
        "logs/biomass/comparison.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=BIOMASS.as_json("demand_pct", "economics"),
        code=code_of("biomass/comparison"),
    script:
        "../../scripts/biomass/comparison.py"


rule biomass_figures:
    """Cost breakdown, supply curves, tornadoes and maps."""
    input:
        expand(rules.biomass_region.output, biomass_level=BIOMASS.demand_pct),
        expand(rules.biomass_least_cost.output, biomass_case=BIOMASS.scenarios),
        expand(rules.biomass_sensitivity.output, biomass_case=BIOMASS.swung),
        rules.biomass_comparison.output if BIOMASS.is_thesis_case else [],
        biomass_files,
        summary=rules.biomass_summary.output.summary,
        curves=rules.biomass_summary.output.curves,
    output:
        directory("results/biomass/figures"),
    log:
        "logs/biomass/figures.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=BIOMASS.model_dump_json(),
        reading=CONFIG.base.reading.model_dump_json(),
        code=code_of("biomass/figures"),
        contents=contents_of(biomass_files),
    script:
        "../../scripts/biomass/figures.py"


rule biomass_report:
    """One self-contained page."""
    input:
        rules.biomass_summary.output,
        expand(rules.biomass_most_profit.output, biomass_case=BIOMASS.scenarios),
        expand(rules.biomass_sensitivity.output, biomass_case=BIOMASS.swung),
        rules.biomass_comparison.output if BIOMASS.is_thesis_case else [],
        rules.biomass_figures.output,
    output:
        "results/biomass/report.html",
    log:
        "logs/biomass/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        settings=BIOMASS.model_dump_json(),
        code=code_of("biomass/report"),
    script:
        "../../scripts/biomass/report.py"


rule biomass:
    """The biomass study: every scenario, its supply curve, the sensitivities and the report."""
    input:
        rules.biomass_summary.output,
        rules.biomass_report.output,
        lambda w: warn(not_shared_with(CONFIG, "biomass", biomass_idle.INSTEAD)),
    localrule: True
