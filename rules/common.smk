"""The checked configuration, and what all rules share."""

import atexit
import re
from contextlib import contextmanager

from h2supply.config.load import load_config
from h2supply.errors import H2SupplyError
from h2supply.workflow import stages
from h2supply.workflow.code import code_hash
from h2supply.workflow.layout import Layout


@contextmanager
def plain_errors():
    """Stop with the message alone, where Snakemake would add a traceback."""
    try:
        yield
    except H2SupplyError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


# The files are read again here, because Snakemake's own YAML takes the zone NO for false.
with plain_errors():
    CONFIG = load_config(
        *workflow.config_settings.configfiles, overrides=workflow.config_settings.config
    )
    LAYOUT = Layout(CONFIG)
    LAYOUT.require_input_files()

RESULTS, RESOURCES, LOGS = LAYOUT.results, LAYOUT.resources, LAYOUT.logs
SCENARIOS = list(CONFIG.scenarios)


def one_of(names):
    return "|".join(map(re.escape, names))


wildcard_constraints:
    scenario=one_of(CONFIG.scenarios),
    sites=one_of(LAYOUT.sites.jobs),
    demand=one_of(LAYOUT.demand.jobs),
    market=one_of(LAYOUT.market.jobs),


def growing(amount):
    """Memory or run time: what was measured, with room to spare, doubled on each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def settings_for(stage):
    """What a stage needs of its scenario's settings."""
    return lambda wildcards: stage(CONFIG.scenarios[wildcards.scenario]).settings


def solver_threads(wildcards):
    return CONFIG.scenarios.get(wildcards.get("scenario"), CONFIG.base).solver.threads


def print_results():
    from h2supply.report.summary import read_summary, terminal_table

    print(f"\n{terminal_table(read_summary(f'{RESULTS}/summary.csv'))}")
    print(f"\nResults are in {Path(RESULTS).resolve()}")


onsuccess:
    atexit.register(print_results)  # after Snakemake's own last words
