# The checked configuration, and what the rules of several stages ask of Snakemake.

import atexit
import time
from contextlib import contextmanager

from h2supply.config.base import BUNDLED_DIR, WORKFLOW_DIR
from h2supply.config.ignored import ignored_in_study, ignored_settings, not_shared_with
from h2supply.config.merge import with_nulls
from h2supply.errors import H2SupplyError
from h2supply.workflow import exhibits, folder, memory, runtime, stages
from h2supply.workflow.directives import code_of, contents_of, growing, one_of
from h2supply.workflow.layout import require_files
from h2supply.workflow.module import module_overrides
from h2supply.workflow.progress import show_progress
from h2supply.workflow.run import Run

# What a workflow that uses this one as a module changes: its configuration, names and paths.
MODULE = workflow.modifier
STARTED, WARNED = time.time(), []

if workflow.is_main_process:
    show_progress(logger, workflow.output_settings)


@contextmanager
def plain_errors():
    """Stop with the message alone, where Snakemake would add a traceback."""
    try:
        yield
    except H2SupplyError as error:
        logger.error(f"Error: {error}")
        sys.exit(1)


def warn(messages):
    """Print each once, and not again in a cluster's jobs. As an input function, it adds no file."""
    for message in messages:
        if workflow.is_main_process and message not in WARNED:
            WARNED.append(message)
            print(f"Warning: {message}", file=sys.stderr, flush=True)
    return []


# The files are read again, because Snakemake's own YAML takes the zone NO for false.
with plain_errors():
    if MODULE.skip_configfile:
        RUN = Run([], module_overrides(config))
    else:
        RUN = Run(workflow.config_settings.configfiles, with_nulls(workflow.config_settings.config))

LAYOUT, CONFIG = RUN.layout, RUN.config
RESULTS, RESOURCES, LOGS = LAYOUT.results, LAYOUT.resources, LAYOUT.logs
warn(ignored_settings(CONFIG))


wildcard_constraints:
    scenario=one_of(CONFIG.scenarios),
    sites=one_of(LAYOUT.sites.jobs),
    demand=one_of(LAYOUT.demand.jobs),
    market=one_of(LAYOUT.market.jobs),
    network=one_of(LAYOUT.networks),
    availability=one_of(LAYOUT.availability.jobs),
    prices=one_of(LAYOUT.prices.jobs),
    distances=one_of(LAYOUT.distances.jobs),


# Every rule that starts from the user's files has this among its inputs. See `folder.records_began`.
with plain_errors():
    RECORDS_BEGAN = local(folder.records_began())


def by_scenario(amount):
    """Memory or run time as a function of the scenario's settings, doubled on each retry."""
    return growing(lambda wildcards: amount(CONFIG.scenarios[wildcards.scenario]))


def solver_threads(wildcards):
    return max(solver.threads for solver in LAYOUT.solvers(wildcards))


def solver_minutes(wildcards):
    return max(map(runtime.minutes, LAYOUT.solvers(wildcards)))


def is_made(path):
    """By a rule of this workflow, or of one that uses it as a module."""
    return any(rule.is_producer(path) for rule in workflow.rules)


def as_named(paths):
    """The user's files lie where the configuration says, whatever `prefix` a module has.

    Their dates say nothing, so a rule that reads one has its `contents` among its params.
    """
    plain = map(folder.without_braces, paths)
    return [local(path if is_made(path) else ancient(path)) for path in plain]


@plain_errors()
def present(job):
    """The files that a stage, or some keys, name. If one is missing, name all that are."""
    named = job.needed() if isinstance(job, stages.Stage) else job
    return as_named(require_files(named, CONFIG, is_made, LAYOUT.needed_files))


def reached(rule):
    """Whether this run got as far as a rule, which `--until` and its like can prevent."""
    return any(job.rule.name == rule for job in workflow.dag.jobs)


onstart:
    global LOCK
    with plain_errors():
        LOCK = folder.claim()
        if not MODULE.skip_configfile:
            RUN.keep_appraisal_settings()


onerror:
    # Other jobs may have pushed the cause off the screen, and a cluster job never showed it.
    for cause in folder.failures(Path("logs"), STARTED)[::-1]:
        atexit.register(print, cause, file=sys.stderr)


# What is registered to run at exit comes after Snakemake's own last words.
onsuccess:
    for study in ("backcast", "solar", "biomass", "wind"):
        if reached(f"{study}_report") and Path(f"results/{study}/report.html").exists():
            atexit.register(print, f"Results are in results/{study}. Start with report.html.")
    if reached("foresight_report") and Path(FORESIGHT.page).exists():
        atexit.register(print, RUN.words_on_foresight([] if CONFIG.main else WARNED))
    if reached("summary") and reached("report_page") and Path(RESULTS, "summary.csv").exists():
        atexit.register(print, RUN.last_words(WARNED))
