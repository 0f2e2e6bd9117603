# The checked configuration, and what all rules share.

import atexit
import gc
import json
import re
import time
from contextlib import contextmanager
from dataclasses import replace

from h2supply.config.base import BUNDLED_DIR, WORKFLOW_DIR
from h2supply.config.ignored import ignored_in_study, ignored_settings, not_shared_with
from h2supply.config.load import load_config
from h2supply.config.merge import with_nulls
from h2supply.errors import H2SupplyError
from h2supply.studies.backcast.settings import model_settings
from h2supply.supply.results.formats import FILE_NAMES
from h2supply.workflow import exhibits, folder, memory, runtime, stages
from h2supply.workflow.code import code_hash
from h2supply.workflow.layout import Layout, require_files
from h2supply.workflow.module import module_overrides
from h2supply.workflow.origins import caveat, origins
from h2supply.workflow.progress import show_progress

# What a workflow that uses this one as a module changes: its configuration, names and paths.
MODULE = workflow.modifier

if workflow.is_main_process:
    show_progress(logger, workflow.output_settings)
atexit.register(gc.freeze)  # Searching Snakemake's objects for garbage would delay its exit.


@contextmanager
def plain_errors():
    """Stop with the message alone, where Snakemake would add a traceback."""
    try:
        yield
    except H2SupplyError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def load(paper):
    """The files are read again here, because Snakemake's own YAML takes the zone NO for false."""
    given = workflow.config_settings
    files, overrides = given.configfiles, with_nulls(given.config)
    if MODULE.skip_configfile:
        files, overrides = [], module_overrides(config)
    layout = Layout(load_config(*files, overrides=overrides, paper=paper))
    return layout, exhibits.paper_figures(layout) if paper else {}


def warn(messages):
    """Print each once, and not again in a cluster's jobs. As an input function, it adds no file."""
    for message in messages:
        if workflow.is_main_process and message not in WARNED:
            WARNED.append(message)
            print(f"Warning: {message}", file=sys.stderr, flush=True)
    return []


with plain_errors():
    try:
        LAYOUT, PAPER_FIGURES = load(paper=True)
    except H2SupplyError:
        # A run of other scenarios, or of another region, does without the paper.
        LAYOUT, PAPER_FIGURES = load(paper=False)

STARTED = time.time()
CONFIG = LAYOUT.config
WARNED = []
warn(ignored_settings(CONFIG))
RESULTS, RESOURCES, LOGS = LAYOUT.results, LAYOUT.resources, LAYOUT.logs
MAIN_FIGURES = exhibits.main_figures(LAYOUT)
FIGURES = MAIN_FIGURES | PAPER_FIGURES
SENSITIVITIES = CONFIG.made_by(CONFIG.base.paper.sweeps) if PAPER_FIGURES else []
REPLICATION = f"{RESULTS}/tables/replication.csv"
HAD_PAPER = Path(MODULE.path_modifier.replace_prefix(REPLICATION)).exists()
PLAN = {Path(name).stem: f"{RESULTS}/{{scenario}}/{name}" for name in FILE_NAMES}
REPLANNED = [name for name, settings in CONFIG.scenarios.items() if settings.feedback.replans]
PLANNED_ONCE = [name for name in CONFIG.scenarios if name not in REPLANNED]
MARKET_MB = max(map(memory.market_mb, [CONFIG.base, *CONFIG.scenarios.values()]))


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    scenario=one_of(CONFIG.scenarios),
    sites=one_of(LAYOUT.sites.jobs),
    demand=one_of(LAYOUT.demand.jobs),
    market=one_of(LAYOUT.market.jobs),
    prices=one_of(LAYOUT.prices.jobs),
    distances=one_of(LAYOUT.distances.jobs),
    figure=one_of(FIGURES),


def requested(target):
    """Whether the command line asks for it. That is not known until the rules are read."""
    return MODULE.modify_rulename(target) in (workflow.dag_settings.targets or ())


def reached(rule):
    """Whether this run got as far as a rule, which `--until` and its like can prevent."""
    return any(job.rule.name == rule for job in workflow.dag.jobs)


def code_of(script):
    """The hash of a script's code, worked out only if a job of the run needs it."""
    return lambda wildcards: code_hash(script)


def growing(amount):
    """Memory or run time: what was measured, with room to spare, doubled on each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def solving(minutes):
    """A run time that a function of the wildcards gives, doubled on each retry."""
    return lambda wildcards, attempt: growing(minutes(wildcards))(wildcards, attempt)


def by_scenario(amount):
    """Memory or run time as a function of the scenario's settings, doubled on each retry."""
    return solving(lambda wildcards: amount(CONFIG.scenarios[wildcards.scenario]))


def solvers(wildcards):
    """The solver settings of a job's scenario, or of all the scenarios that share its market."""
    names = LAYOUT.market.scenarios_in(wildcards.get("market")) or [wildcards.get("scenario")]
    return [CONFIG.scenarios.get(name, CONFIG.base).solver for name in names]


def solver_threads(wildcards):
    return max(solver.threads for solver in solvers(wildcards))


def solver_minutes(wildcards):
    return max(map(runtime.minutes, solvers(wildcards)))


def as_named(paths):
    """The user's files lie where the configuration says, whatever `prefix` a module has."""
    return [local(path) for path in paths]


def present(named):
    """The files that some keys name, or else a message that says where to get them.

    A workflow that uses this one as a module may have rules of its own that make them.
    """
    others = [rule for rule in workflow.rules if rule not in MODULE.rules]
    with plain_errors():
        made = lambda path: any(rule.is_producer(path) for rule in others)
        return as_named(require_files(named, CONFIG, made))


def supply_inputs(wildcards):
    named = LAYOUT.supply[wildcards.scenario].named
    return {
        **LAYOUT.built_inputs(wildcards.scenario),
        "zones": LAYOUT.sites_file(wildcards.scenario, "zones.geojson"),
        **{role_of(key): present({key: paths})[0] for key, paths in named.items()},
    }


def role_of(key):
    """What a result calls the file that a key under `supply` names."""
    return re.sub(r"\W", "_", key.removeprefix("supply.").removesuffix(".file"))


def demand_inputs(wildcards):
    job = LAYOUT.demand.jobs[wildcards.demand]
    earlier = [f"{RESOURCES}/{folder}/stations.csv" for folder in job.after]
    return {"named": present(job.named), "earlier": earlier}


def distances_inputs(wildcards):
    job = LAYOUT.distances.jobs[wildcards.distances]
    sites, demand = job.after
    places = {"sites": f"{sites}/sites.csv", "stations": f"{demand}/stations.csv"}
    return {"roads": present(job.named)} | {k: f"{RESOURCES}/{file}" for k, file in places.items()}


def evaluation(wildcards):
    return stages.evaluate(CONFIG.scenarios[wildcards.scenario])


def past_market(wildcards):
    year = int(wildcards.year)
    prepared = MODULE.path_modifier.replace_prefix(PREPARED.format(year=year))
    with plain_errors():
        stage = stages.market(model_settings(CONFIG, BACKCAST, wildcards.model, year, prepared))
    return replace(stage, named={key: as_named(paths) for key, paths in stage.named.items()})


def summarised(scenarios):
    """What a table of these scenarios is made from."""
    return {
        "summaries": LAYOUT.scenario_files(scenarios),
        "prices_before": list(map(LAYOUT.prices_file, scenarios)),
        "prices_after": LAYOUT.scenario_files(filter(LAYOUT.has_market, scenarios), "prices.csv"),
    }


def pictures(names):
    return [f"{RESULTS}/figures/{name}.png" for name in names]


def figure_inputs(wildcards):
    inputs = FIGURES[wildcards.figure].inputs
    return inputs | {key: as_named(paths) for key, paths in inputs.items() if key == "sources"}


def paper_pictures(wildcards):
    with plain_errors():
        return pictures(PAPER_FIGURES or load(paper=True))  # which then says why there is no paper


def report_inputs(wildcards):
    """Once the paper is built, the report keeps its sections, and so keeps them up to date."""
    full = bool(PAPER_FIGURES) and (HAD_PAPER or requested("paper"))
    with_market = list(filter(LAYOUT.has_market, CONFIG.main))[:1]
    return {
        "summaries": [f"{RESULTS}/summary.csv"] + [f"{RESULTS}/sensitivities.csv"] * full,
        "results": LAYOUT.scenario_files(CONFIG.main + SENSITIVITIES * full),
        "figures": pictures([*MAIN_FIGURES] + ["tornado", "figure-5.11"] * full),
        "replication": [REPLICATION] * full,
        "zones": LAYOUT.sites_file(CONFIG.main[0], "zones.geojson"),
        "generation": [LAYOUT.market_file(name, "generation.csv") for name in with_market],
        "market_zones": [LAYOUT.market_file(name, "zones.csv") for name in with_market],
        "afir": [LAYOUT.demand_file(name, "afir.json") for name in exhibits.under_afir(LAYOUT)[:1]],
        "years": LAYOUT.scenario_files(exhibits.evaluated(LAYOUT), "evaluation/years.csv"),
        "pathway": [f"{RESULTS}/pathway.csv"] * bool(CONFIG.steps),
    }


def run_origins():
    return origins([CONFIG.scenarios[name] for name in CONFIG.main], CONFIG.base.retrieve.list)


def stand_ins(scenario):
    return caveat(origins([CONFIG.scenarios[scenario]], CONFIG.base.retrieve.list), ("stand-in",))


def report_facts(wildcards):
    """What the report takes from the configuration."""
    found = run_origins()
    facts = {
        "run": CONFIG.base.run,
        "declared": CONFIG.headline,
        "under_afir": exhibits.under_afir(LAYOUT)[:1],
        "afresh": CONFIG.afresh,
        "variants": {name: vars(variant) for name, variant in CONFIG.variants.items()},
        "captions": {name: figure.caption for name, figure in FIGURES.items()},
        "origins": found,
        "caveat": caveat(found),
    }
    return json.dumps(facts)


def print_results():
    from h2supply.report.tabular.summary import read_summary, terminal_table

    for message in WARNED:  # The jobs have pushed them off the screen.
        print(f"Warning: {message}")
    print(f"\n{terminal_table(read_summary(f'{RESULTS}/summary.csv'))}")
    print(f"\n{caveat(run_origins())}".rstrip())
    print(f"Results are in {Path(RESULTS).resolve()}. Start with report.html.")


onstart:
    global LOCK
    with plain_errors():
        LOCK = folder.claim()


onerror:
    # Other jobs may have pushed the cause off the screen, and a cluster job never showed it.
    for cause in folder.failures(Path("logs"), STARTED)[::-1]:
        atexit.register(print, cause, file=sys.stderr)


# What is registered to run at exit comes after Snakemake's own last words.
onsuccess:
    for study in ("backcast", "solar", "biomass", "wind"):
        if reached(f"{study}_report") and Path(f"results/{study}/report.html").exists():
            atexit.register(print, f"Results are in results/{study}. Start with report.html.")
    if reached("summary") and reached("report_page") and Path(RESULTS, "summary.csv").exists():
        atexit.register(print_results)
