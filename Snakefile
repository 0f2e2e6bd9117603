# h2supply: where to make and sell hydrogen, what it costs, and what it does to power prices.

import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
os.environ.update(H2SUPPLY_WORKFLOW="1")  # for a quicker import: see config/base.py

# A checkout runs its own library, whether or not one is installed.
if (library := Path(str(workflow.current_basedir), "src")).is_dir():
    sys.path.insert(0, str(library))
    paths = [str(library), os.getenv("PYTHONPATH")]
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, paths)))

# As a module, this workflow leaves the default target to one that has rules of its own already.
COMES_FIRST = not workflow.default_target


include: "rules/common.smk"  # loads and checks the configuration
include: "rules/retrieve.smk"
include: "rules/demand.smk"
include: "rules/market.smk"
include: "rules/supply.smk"
include: "rules/coupling.smk"
include: "rules/years.smk"
include: "rules/appraisal.smk"
include: "rules/paper.smk"
include: "rules/report.smk"
include: "rules/foresight.smk"
include: "rules/studies/backcast.smk"
include: "rules/studies/wind.smk"
include: "rules/studies/biomass.smk"
include: "rules/studies/solar.smk"


report: "rules/captions/workflow.rst"


rule all:
    """The main job: every scenario, its price feedback, the figures and the report."""
    default_target: COMES_FIRST
    input:
        [f"{RESULTS}/summary.csv", f"{RESULTS}/report.html"] if CONFIG.main else [],
        [FORESIGHT.page] if CONFIG.futures else [],
        LAYOUT.pictures(RUN.main),
        LAYOUT.pictures(f"map-{name}" for name in LAYOUT.mapped),
    localrule: True


rule paper:
    """The thesis again: its sensitivities, tables and figures, and a fuller report."""
    input:
        plain_errors()(lambda wildcards: RUN.paper_pictures()),
        rules.tables.output,
        rules.all.input,
    localrule: True


rule studies:
    """The three side studies."""
    input:
        rules.wind.input,
        rules.biomass.input,
        rules.solar.input,
    localrule: True


# One environment serves every rule, for those who deploy with `--sdm conda`.
for each in workflow.modifier.rules:
    each.conda_env = str(WORKFLOW_DIR / "envs/environment.yaml")
