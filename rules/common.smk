# The checked configuration, and what all rules share.

import atexit
import json
import re
import time
from contextlib import contextmanager

from h2supply.config.base import BUNDLED_DIR
from h2supply.config.load import load_config
from h2supply.config.merge import with_nulls
from h2supply.errors import H2SupplyError
from h2supply.studies.backcast.settings import model_settings
from h2supply.supply.formats import FILE_NAMES
from h2supply.workflow import exhibits, folder, stages
from h2supply.workflow.code import code_hash
from h2supply.workflow.layout import Layout, require_files
from h2supply.workflow.origins import caveat, origins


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
    overrides = with_nulls(given.config)
    layout = Layout(load_config(*given.configfiles, overrides=overrides, paper=paper))
    return layout, exhibits.paper_figures(layout) if paper else {}


with plain_errors():
    try:
        LAYOUT, PAPER_FIGURES = load(paper=True)
    except H2SupplyError:
        # A run of other scenarios, or of another region, does without the paper.
        LAYOUT, PAPER_FIGURES = load(paper=False)

STARTED = time.time()
CONFIG = LAYOUT.config
RESULTS, RESOURCES, LOGS = LAYOUT.results, LAYOUT.resources, LAYOUT.logs
MAIN_FIGURES = exhibits.main_figures(LAYOUT)
FIGURES = MAIN_FIGURES | PAPER_FIGURES
SENSITIVITIES = CONFIG.made_by(CONFIG.base.paper.sweeps) if PAPER_FIGURES else []
REPLICATION = f"{RESULTS}/tables/replication.csv"
HAD_PAPER = Path(REPLICATION).exists()
PLAN = {Path(name).stem: f"{RESULTS}/{{scenario}}/{name}" for name in FILE_NAMES}
REPLANNED = [name for name, settings in CONFIG.scenarios.items() if settings.feedback.replans]
PLANNED_ONCE = [name for name in CONFIG.scenarios if name not in REPLANNED]
# Reservoirs tie the hours together, which doubles the memory that a market needs.
MARKET_MB = 3200 if any(s.market.reservoirs for s in CONFIG.scenarios.values()) else 1300


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    scenario=one_of(CONFIG.scenarios),
    sites=one_of(LAYOUT.sites.jobs),
    demand=one_of(LAYOUT.demand.jobs),
    market=one_of(LAYOUT.market.jobs),
    figure=one_of(FIGURES),


def requested(*targets):
    """Whether the command line asks for one of these. It is not known until the rules are read."""
    return bool(set(workflow.dag_settings.targets or ["all"]) & set(targets))


def growing(amount):
    """Memory or run time: what was measured, with room to spare, doubled on each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def solver_threads(wildcards):
    return CONFIG.scenarios.get(wildcards.get("scenario"), CONFIG.base).solver.threads


def present(named):
    """The files that some keys name, or else a message that says where to get them."""
    with plain_errors():
        return require_files(named, CONFIG)


def supply_inputs(wildcards):
    return {
        "sites": LAYOUT.sites_file(wildcards.scenario),
        "stations": LAYOUT.demand_file(wildcards.scenario, "stations.csv"),
        "profile": LAYOUT.demand_file(wildcards.scenario, "profile.csv"),
        "prices": LAYOUT.market_file(wildcards.scenario, "prices.csv"),
    }


def past_market(wildcards):
    year = int(wildcards.year)
    with plain_errors():
        past = model_settings(CONFIG, BACKCAST, wildcards.model, year, PREPARED.format(year=year))
        return stages.market(past)


def summarised(scenarios):
    """What a table of these scenarios is made from."""
    return {
        "summaries": LAYOUT.scenario_files(scenarios),
        "prices_before": [LAYOUT.market_file(name, "prices.csv") for name in scenarios],
        "prices_after": LAYOUT.scenario_files(scenarios, "prices.csv"),
    }


def pictures(names):
    return [f"{RESULTS}/figures/{name}.png" for name in names]


def paper_pictures(wildcards):
    with plain_errors():
        return pictures(PAPER_FIGURES or load(paper=True))  # which then says why there is no paper


def report_inputs(wildcards):
    """Once the paper is built, the report keeps its sections, and so keeps them up to date."""
    full = bool(PAPER_FIGURES) and (HAD_PAPER or requested("paper"))
    return {
        "summaries": [f"{RESULTS}/summary.csv"] + [f"{RESULTS}/sensitivities.csv"] * full,
        "results": LAYOUT.scenario_files(CONFIG.main + SENSITIVITIES * full),
        "figures": pictures([*MAIN_FIGURES] + ["tornado", "figure-5.11"] * full),
        "replication": [REPLICATION] * full,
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
        "declared": list(CONFIG.base.scenarios),
        "variants": {name: vars(variant) for name, variant in CONFIG.variants.items()},
        "captions": {name: figure.caption for name, figure in FIGURES.items()},
        "origins": found,
        "caveat": caveat(found),
    }
    return json.dumps(facts)


def print_results():
    from h2supply.report.summary import read_summary, terminal_table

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
        if requested(study) or (requested("studies") and study != "backcast"):
            atexit.register(print, f"Results are in results/{study}. Start with report.html.")
    if requested("all", "paper"):
        atexit.register(print_results)
