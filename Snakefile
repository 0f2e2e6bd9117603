"""h2supply: where to make and sell hydrogen, what it costs, and what it does to power prices."""

import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout runs its own library, whether or not one is installed.
if (library := Path(workflow.basedir, "src")).is_dir():
    sys.path.insert(0, str(library))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(library), os.getenv("PYTHONPATH")]))


include: "rules/common.smk"  # loads and checks the configuration
include: "rules/retrieve.smk"
include: "rules/demand.smk"
include: "rules/market.smk"
include: "rules/supply.smk"
include: "rules/coupling.smk"
include: "rules/paper.smk"
include: "rules/report.smk"
include: "rules/backcast.smk"
include: "rules/wind.smk"
include: "rules/biomass.smk"
include: "rules/solar.smk"


report: "rules/captions/workflow.rst"


rule all:
    """The main job: every scenario, its price feedback, the figures and the report."""
    default_target: True
    localrule: True
    input:
        f"{RESULTS}/summary.csv",
        f"{RESULTS}/report.html",
        pictures(exhibits.main_figures(LAYOUT)),
        pictures(f"map-{name}" for name in CONFIG.main),


rule paper:
    """The thesis again: its sensitivities, tables and figures, and a fuller report."""
    localrule: True
    input:
        rules.all.input,
        rules.tables.output,
        pictures(PAPER_FIGURES),


rule studies:
    """The three side studies."""
    localrule: True
    input:
        rules.wind.input,
        rules.biomass.input,
        rules.solar.input,


# One environment serves every rule, for those who deploy with `--sdm conda`.
for each in workflow.rules:
    each.conda_env = str(Path(workflow.basedir, "envs/environment.yaml"))
